"""The part about the ground: heights, water, boundaries and, for those who have them, land cover and speeds."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import cover_table, district, file_panel, intake, uploads
from dashboard.screens.data.intake import Reading
from geodata.language.messages import join, tr, tr_later, trn
from geodata.region import Region
from geodata.sources import MANY_FILE_KINDS, RASTER_KINDS, DataSources, FileKind
from geodata.terrain.wording import TERRAIN_WORDS

_INVITATIONS: dict[FileKind, str] = {
    "elevation": tr_later("For slopes in every walk. A GeoTIFF, or SRTM tiles as they come."),
    "water": tr_later("Nobody crosses them off the road. Lines or polygons."),
    "areas": tr_later("To pick your district, and name each village's area."),
    "land_cover": tr_later("A GeoTIFF of codes, such as ESA WorldCover. You set the speed for each."),
    "walk_speeds": tr_later("A GeoTIFF of km/h on the flat, if you have made one. It comes before land cover."),
}
_WATER_WORDS: dict[str, Callable[[int], str]] = {
    "river": lambda count: trn("{count:,.0f} stretch of river", "{count:,.0f} stretches of river", count),
    "stream": lambda count: trn("{count:,.0f} stream", "{count:,.0f} streams", count),
    "lake": lambda count: trn("{count:,.0f} lake", "{count:,.0f} lakes", count),
    "wetland": lambda count: trn("{count:,.0f} wetland", "{count:,.0f} wetlands", count),
    "coast": lambda _: tr("the coast"),
    "sea": lambda _: tr("the sea"),
}


def show(reading: Reading) -> None:
    data, region = reading.sources, reading.geography.region if reading.geography else None
    _layer(data, "elevation", region)
    _layer(data, "water", region)
    _layer(data, "areas", region)
    if data.areas:
        district.show(data, region)
    if data.land_cover:
        _layer(data, "land_cover", region)
        if reading.geography:
            cover_table.show(data, reading.geography)
    if data.walk_speeds:
        _layer(data, "walk_speeds", region)
    more = st.expander(tr("More settings"), key="data.ground.more", on_change="rerun")
    if more.open:
        with more:
            for kind in ("land_cover", "walk_speeds"):
                if not data.paths_of(kind):
                    _layer(data, kind, region)
            _options(data)


def _layer(data: DataSources, kind: FileKind, region: Region | None) -> None:
    title, paths = str(TERRAIN_WORDS[kind]), data.paths_of(kind)
    with st.container(key=f"ground-{kind}", gap=None):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container(gap=None):
                text.say(title, "title")
                text.say(_summary(kind, region) if paths else str(_INVITATIONS[kind]), "small")
            if not paths or kind in MANY_FILE_KINDS:
                uploads.uploader(kind, title, width=112)
        with st.container(horizontal=True, gap="xsmall"):
            for number, path in enumerate(paths):
                st.button(
                    text.label(path.name),
                    type="tertiary",
                    icon=":material/close:",
                    icon_position="right",
                    help=tr("Remove this file"),
                    key=f"data.{kind}.remove.{number}",
                    on_click=_remove,
                    args=(kind, path),
                )
        if not paths and kind not in RASTER_KINDS:
            uploads.offer_loaded_file(data, kind)


def _summary(kind: FileKind, region: Region | None) -> str:
    if region is None or (terrain := region.terrain) is None:
        return ""
    if kind == "water" and terrain.water is not None:
        counts = terrain.water["kind"].value_counts()
        parts = [words(int(counts[key])) for key, words in _WATER_WORDS.items() if key in counts]
        return join(", ", parts) or tr("None near the villages.")
    if kind == "areas" and terrain.areas is not None:
        return trn("{count:,.0f} area near the villages", "{count:,.0f} areas near the villages", len(terrain.areas))
    if (raster := getattr(terrain, kind)) is None:
        return tr("Not in use. The check says why.")
    if not raster.covers(region.places.xy[: len(region.places.villages)]).all():
        return tr("Some villages are not covered. The check says which.")
    return tr("Cells of about {metres:,.0f} m", metres=float(f"{raster.cell_m:.2g}"))


def _remove(kind: FileKind, path: Path) -> None:
    def without(data: DataSources) -> DataSources:
        others = tuple(other for other in data.paths_of(kind) if other != path)
        return data.model_copy(update={kind: others}) if others else data.with_file(kind, None)

    intake.change(without)


def _options(data: DataSources) -> None:
    """How one of the loaded files is read."""
    if not (loaded := [kind for kind in data.paths() if kind in TERRAIN_WORDS]):
        return
    words = {kind: str(TERRAIN_WORDS[kind]) for kind in loaded}
    kind = st.selectbox(
        tr("Change how a file is read"),
        loaded,
        None,
        words.__getitem__,
        "data.ground.options",
        placeholder=tr("Choose a file"),
    )
    if kind in RASTER_KINDS:
        file_panel.crs_box(kind, data.options_for(kind).crs, f"data.{kind}.crs")
    elif kind:
        file_panel.show(data, kind)
