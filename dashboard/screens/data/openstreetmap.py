"""Asking for a download from OpenStreetMap, and waiting for it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.workspace import state
from dashboard.workspace.kept_files import kept_path
from geodata.download.areas import Area, SeveralAreasError
from geodata.download.pause import pause_left_s
from geodata.download.request import Download, Request, area_km2, bounds_around, kinds_in, none_words
from geodata.errors import InputError
from geodata.language.messages import compose, join, tr, tr_later, trn
from geodata.load import read_draft
from geodata.reading.meaning.projection import PLANE, Points
from geodata.sources import DataSources, FileKind

_MENU = "data.openstreetmap"
_CHOICE = f"{_MENU}.choice"  # the download that found several areas, and those areas
_KINDS: dict[FileKind, str] = {
    "roads": tr_later("Roads, tracks and paths"),
    "villages": tr_later("Villages"),
    "facilities": tr_later("Health facilities"),
}
_GROUND: tuple[FileKind, ...] = ("water", "areas")  # many an area has none, which is no fault
_POLL_S = 0.5


def show_menu(reading: intake.Reading) -> None:
    busy = intake.intake().download is not None
    menu = st.popover(
        tr("Get from OpenStreetMap"),
        icon=":material/public:",
        width="stretch",
        disabled=busy,
        key=_MENU,
        on_change="rerun",
    )
    if not menu.open or busy:
        return
    points = _village_points(reading.sources)
    bounds = bounds_around(points) if len(points) else None
    around = tr("Around my villages ({km2:,.0f} km²)", km2=area_km2(bounds)) if bounds else ""

    def start() -> None:
        form = {name: st.session_state.get(f"{_MENU}.{name}") for name in ("place", "again", "ground", *_KINDS)}
        place, kinds = str(form["place"]).strip(), tuple(kind for kind in _KINDS if form[kind])
        kinds += _GROUND if form["ground"] else ()
        st.session_state[_MENU] = False
        st.session_state.pop(_CHOICE, None)
        with state.reporting_faults():
            if not kinds:
                raise InputError(tr("Tick at least one of roads, villages and health facilities to download."))
            request = Request(None if place else bounds, place, kinds)
            intake.intake().download = Download(request, again=bool(form["again"]))

    with menu, st.form(f"{_MENU}.form", border=False, width=340), st.container(gap="xsmall"):
        st.text_input(tr("Area: a district or an island, and its country"), placeholder=around, key=f"{_MENU}.place")
        for kind, words in _KINDS.items():
            st.checkbox(str(words), kind == "roads" or not bounds, key=f"{_MENU}.{kind}")
        has_own = not intake.is_example(reading.sources) and reading.sources.paths_of(*_GROUND)
        st.checkbox(tr("Rivers, lakes, coast and boundaries"), not has_own, key=f"{_MENU}.ground")
        st.checkbox(tr("Download again, even if it is on this computer"), key=f"{_MENU}.again")
        text.say(tr("This needs the internet once. Only the area's name or limits are sent."), "small")
        st.form_submit_button(tr("Download"), key=f"{_MENU}.start", type="primary", on_click=start)


def collect() -> None:
    """Make a finished download the draft."""
    current = intake.intake()
    if (download := current.download) is None or not download.done():
        return
    current.download = None
    with state.reporting_faults():
        try:
            path = kept_path(download.result())
        except SeveralAreasError as several:
            st.session_state[_CHOICE] = download, several.areas
            return
        found = kinds_in(path)
        intake.change(lambda data: _with_download(data, path, found))
        current.part = "check"
        if missing := [kind for kind in download.request.kinds if kind not in (*found, *_GROUND)]:
            raise InputError(
                tr("OpenStreetMap has no {kinds} in this area. The rest was loaded.", kinds=none_words(missing))
            )


def show_progress() -> None:
    current = intake.intake()
    if (download := current.download) is None:
        if _CHOICE in st.session_state:
            _choose_area(*st.session_state[_CHOICE])
        return

    @st.fragment(run_every=_POLL_S)
    def watch() -> None:
        if download.done():
            st.rerun()
        if seconds := pause_left_s():
            text.say(
                tr(
                    "OpenStreetMap is busy, and asked for a pause. The download goes on in {seconds:.0f} s.",
                    seconds=seconds,
                ),
                "note",
            )
        else:
            text.say(
                tr(
                    "Downloading from OpenStreetMap: {seconds:,.0f} s. A district can take minutes.",
                    seconds=download.seconds,
                ),
                "note",
            )

    def cancel() -> None:
        download.cancel()
        current.download = None

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        watch()
        st.button(tr("Cancel the download"), key=f"{_MENU}.cancel", on_click=cancel)


def _choose_area(asked: Download, areas: list[Area]) -> None:
    def start() -> None:
        del st.session_state[_CHOICE]
        request = replace(asked.request, area=st.session_state[f"{_MENU}.area"])
        with state.reporting_faults():
            intake.intake().download = Download(request, again=asked.again)

    words = {area.key: _described(area) for area in areas}
    text.say(
        trn(
            'OpenStreetMap has {count} area called "{place}". Is it yours?',
            'OpenStreetMap has {count} areas called "{place}". Which is yours?',
            len(areas),
            place=asked.request.place,
        ),
        "note",
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        chosen = st.selectbox(
            tr("Your area"),
            list(words),
            index=None,
            format_func=words.__getitem__,
            key=f"{_MENU}.area",
            placeholder=tr("Choose an area"),
            label_visibility="collapsed",
        )
        st.button(
            tr("Download this area"), key=f"{_MENU}.chosen", type="primary", disabled=chosen is None, on_click=start
        )
        st.button(tr("None of these"), key=f"{_MENU}.none", on_click=st.session_state.pop, args=(_CHOICE, None))


def _described(area: Area) -> str:
    return f"{area.name} ({join(', ', [area.kind, compose('{km2:,.0f} km²', km2=area.km2)])})"


def _village_points(data: DataSources) -> Points:
    """Where her own villages are, even if they cannot be planned yet."""
    if "villages" in intake.files_of(data) and not intake.is_example(data):
        try:
            points: Points = read_draft(data, "villages").table[["x", "y"]].dropna().to_numpy(dtype=np.float64)
        except InputError:
            pass
        else:
            return points[:0] if data.options_for("villages").crs.lower() == PLANE else points
    return np.zeros((0, 2))


def _with_download(data: DataSources, path: Path, kinds: list[FileKind]) -> DataSources:
    for kind in kinds:
        data = intake.with_file(data, kind, path).with_options(kind, layer=kind)
    return data
