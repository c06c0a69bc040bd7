"""How one file is read: its layer, the rows to keep, its columns, and the rarer options."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import filters, intake
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import tr, tr_later, trn
from geodata.language.reader import reader_locale
from geodata.reading.formats.decoding import ENCODINGS
from geodata.reading.formats.detection import open_table
from geodata.reading.formats.layer_choice import layer_label
from geodata.reading.meaning.columns import MEANINGS, guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.meaning.headers import FACILITY_COLUMNS, PLANNER_COLUMNS
from geodata.reading.meaning.projection import PLANE, WGS84, utm_zones
from geodata.reading.raw import RawTable
from geodata.sources import TERRAIN_KINDS, DataSources, FileKind, FileOptions

_PREVIEW_ROWS = 50
_COORDINATES = ("lon", "lat", "position")
_COMMON = {
    "name": tr_later("Name"),
    "population": tr_later("Population"),
    "households": tr_later("Or households"),
    "type": tr_later("Type"),
    "status": tr_later("Status"),
    "capacity": tr_later("Capacity"),
    "class": tr_later("Road class"),
    "id": tr_later("Id"),
    "lon": tr_later("Longitude, or x"),
    "lat": tr_later("Latitude, or y"),
    "position": tr_later("Or both in one column"),
}
_RARE = {
    "score": tr_later("Need score"),
    "can_stop": tr_later("A mobile unit can stop"),
    "area": tr_later("Service area"),
    "visits": tr_later("Doctor's visits"),
    "min_workload": tr_later("Least workload"),
    "existing": tr_later("Already open"),
    "layer": tr_later("Level, above or below ground"),
    "closed_in": tr_later("Closed in season"),
    "drive_km": tr_later("Driving km"),
    "vulnerability": tr_later("Vulnerability"),
    "access": tr_later("Access"),
    "season": tr_later("Season"),
    "group": tr_later("Group"),
    "opening_cost": tr_later("Opening cost"),
    "operating_cost": tr_later("Operating cost"),
    "depot_cost": tr_later("Depot cost"),
    "village_cost": tr_later("Village cost"),
    "bridge": tr_later("Bridge"),
    "tunnel": tr_later("Tunnel"),
    "from": tr_later("From"),
    "to": tr_later("To"),
    "km": tr_later("Km"),
    "hours": tr_later("Hours"),
    "minutes": tr_later("Minutes"),
    "walk_hours": tr_later("Walk hours"),
    "kind": tr_later("Kind of water"),
    "level": tr_later("Level"),
}
_UNSAID = tr_later("Work it out from the file")
_CRS = {"": _UNSAID, WGS84: tr_later("Longitude and latitude"), PLANE: tr_later("Kilometres, on no map"), **utm_zones()}
_CHOICES: dict[str, tuple[str, Mapping[str, str]]] = {
    "encoding": (tr_later("Letters and accents"), {"utf-8": "Unicode (UTF-8)", **ENCODINGS}),
    "decimal": (tr_later("Decimal mark"), {".": tr_later("Point: 1,234.5"), ",": tr_later("Comma: 1.234,5")}),
    "order": (
        tr_later("Two coordinates in one cell"),
        {"lat,lon": tr_later("Latitude first"), "lon,lat": tr_later("Longitude first")},
    ),
    "swapped_rows": (
        tr_later("Rows with their coordinates in the other order"),
        {"turn": tr_later("Turn them"), "keep": tr_later("Leave them")},
    ),
}


def show(data: DataSources, kind: FileKind) -> None:
    options = data.options_for(kind)
    try:
        raw = open_table(data.paths()[kind], kind, options)
        rows, chosen = len(wanted_rows(raw, options)), guess_columns(raw, kind, options).chosen
    except InputError:  # the page says why
        show_title(data, kind)
        _rare_options(kind, options)
        return
    kept = trn("{count:,.0f} row", "{count:,.0f} rows", rows)
    if rows < len(raw):
        kept = trn(
            "{count:,} of its {total:,} rows is kept", "{count:,} of its {total:,} rows are kept", rows, total=len(raw)
        )
    show_title(data, kind, tr("Read as {format}: {rows}.", format=raw.format, rows=kept))
    if len(raw.layers) > 1:
        layer = state.bind_choice(f"data.{kind}.layer", raw.layer, partial(_set_layer, kind), raw.layers)
        layer["format_func"] = layer_label
        st.selectbox(tr("Layer or sheet"), **layer)
    filters.show(data, kind, raw)
    text.say(tr("Columns"), "title")
    # Columns of coordinates matter only where the file has no shapes of its own.
    unused = _COORDINATES if raw.shapes is not None else ()
    common = [name for name in _COMMON if name in MEANINGS[kind] and name not in unused and _suits(name, kind)]
    common = [*MEANINGS[kind]] if not common or kind in TERRAIN_KINDS else common
    _columns(kind, raw, chosen, common)
    if "households" in chosen:
        household_box(kind, options.household_size, f"data.{kind}.household_size")
    if rare := [name for name in MEANINGS[kind] if name not in common and _suits(name, kind)]:
        more = st.expander(tr("More columns"), key=f"data.{kind}.more", on_change="rerun")
        if more.open:
            with more:
                _columns(kind, raw, chosen, rare)
    _rare_options(kind, options)


def show_title(data: DataSources, kind: FileKind, about: str = "") -> None:
    def remove(present: DataSources) -> DataSources:
        return present.with_file(kind, intake.NOTHING.villages if kind == "villages" else None)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            text.say(data.paths()[kind].name, "title")
            text.say(about, "small")
        st.button(
            tr("Remove"),
            type="tertiary",
            icon=":material/close:",
            key=f"data.{kind}.remove",
            on_click=intake.change,
            args=(remove,),
        )


def show_rows(data: DataSources, kind: FileKind) -> None:
    """The top of the file as it is, if it can be opened."""
    try:
        raw = open_table(data.paths()[kind], kind, data.options_for(kind))
    except InputError:
        return
    if raw.columns:
        text.say(tr("The first rows of {file}", file=raw.file), "small")
        text.table(pd.DataFrame({name: list(map(str, cells[:_PREVIEW_ROWS])) for name, cells in raw.columns.items()}))


def crs_box(kind: FileKind, crs: str, key: str) -> None:
    key = f"{key}.{reader_locale()}"  # or the words of another language would pass for a code that she has typed
    bound = state.bind_choice(
        key, crs, lambda new: intake.change_options(kind, crs=(new or "").strip()), {**_CRS, crs: ""}
    )
    words = tr("Coordinate system, if the file does not say (choose one, or type an EPSG code)")
    st.selectbox(words, format_func=lambda code: str(_CRS.get(code, code)), accept_new_options=True, **bound)


def household_box(kind: FileKind, size: float | None, key: str) -> None:
    bound = state.bind(key, size, lambda new: intake.change_options(kind, household_size=new))
    words = tr("People in a household, where the population is not given")
    st.number_input(words, 0.1, 100.0, step=0.5, format="%g", placeholder=tr("The average from your census"), **bound)


def _suits(meaning: str, kind: FileKind) -> bool:
    return meaning not in PLANNER_COLUMNS or (meaning in FACILITY_COLUMNS) == (kind == "facilities")


def _set_layer(kind: FileKind, layer: str) -> None:
    intake.change(lambda data: data.with_file(kind, *data.paths_of(kind)).with_options(kind, layer=layer))


def _columns(kind: FileKind, raw: RawTable, chosen: Mapping[str, str], meanings: list[str]) -> None:
    def choose(meaning: str, column: str) -> None:
        given = intake.sources().options_for(kind).columns
        # Coordinates come from two columns or from one, so choosing one way gives up the other.
        rivals = {"position": ("lon", "lat"), "lon": ("position",), "lat": ("position",)}.get(meaning, ())
        kept = {key: name for key, name in given.items() if not (column and key in rivals)}
        if column and meaning in ("lon", "lat"):
            kept |= {axis: chosen[axis] for axis in ("lon", "lat") if chosen.get(axis, column) != column}
        intake.change_options(kind, columns=kept | {meaning: column})

    for first in range(0, len(meanings), 3):
        for box, meaning in zip(st.columns(3, gap="xsmall"), meanings[first : first + 3], strict=False):
            key, column = f"data.{kind}.column.{meaning}", chosen.get(meaning, "")
            bound = state.bind_choice(key, column, partial(choose, meaning), ["", *raw.columns])
            words = str((_COMMON | _RARE).get(meaning, meaning.replace("_", " ").capitalize()))
            words = tr("Line, as WKT") if (kind, meaning) == ("roads", "position") else words
            box.selectbox(words, format_func=lambda name: name or tr("(none)"), **bound)


def _rare_options(kind: FileKind, options: FileOptions) -> None:
    def set_option(name: str, value: object) -> None:
        intake.change_options(kind, **{name: value})

    more = st.expander(tr("Wrong place, letters or numbers?"), key=f"data.{kind}.options", on_change="rerun")
    if not more.open:
        return
    switches = {"skip_unreadable": tr("Treat cells that cannot be read as empty")}
    if "population" in MEANINGS[kind]:
        switches["zero_is_unknown"] = tr("A population of 0 means unknown")
    with more:
        if mapped := "position" in MEANINGS[kind] or kind in TERRAIN_KINDS:
            crs_box(kind, options.crs, f"data.{kind}.crs")
            switches = {"swap": tr("Swap longitude and latitude"), **switches}
        for name, (title, known) in _CHOICES.items():
            value = getattr(options, name)
            words = {option: str(said) for option, said in {"": _UNSAID, **known}.items()}
            words.setdefault(value, value)
            if {"order": mapped, "swapped_rows": "lon" in MEANINGS[kind]}.get(name, True):
                bound = state.bind_choice(f"data.{kind}.{name}", value, partial(set_option, name), words)
                st.selectbox(str(title), format_func=words.__getitem__, **bound)
        for name, title in switches.items():
            st.toggle(title, **state.bind(f"data.{kind}.{name}", getattr(options, name), partial(set_option, name)))
        st.button(
            tr("Forget my choices for this file"),
            key=f"data.{kind}.forget",
            on_click=lambda: intake.change_options(kind, **FileOptions().model_dump()),
        )
