"""Adding, correcting and removing villages and facilities: one at a time from the map, or many in a grid."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

import streamlit as st

from dashboard.live_map.live import Click
from dashboard.screens import text
from dashboard.screens.data import intake
from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_later
from geodata.load import read_draft
from geodata.reading.meaning.completion import check_edits
from geodata.region import PlaceKind, Places
from geodata.sources import DataSources, Edit

_FIELDS = {"name": "name", "population": "population", "y": "lat", "x": "lon"}  # a table's column, and an edit's key


class _Words(NamedTuple):
    one: str
    add: str
    remove: str
    needs_position: str


_WORDS: dict[PlaceKind, _Words] = {
    "villages": _Words(
        tr_later("Village"),
        tr_later("Add this village"),
        tr_later("Remove this village"),
        tr_later("A new village needs both of its coordinates. Fill them in, and save again."),
    ),
    "facilities": _Words(
        tr_later("Facility"),
        tr_later("Add this facility"),
        tr_later("Remove this facility"),
        tr_later("A new facility needs both of its coordinates. Fill them in, and save again."),
    ),
}


def show_clicked(data: DataSources, places: Places, click: Click) -> None:
    """A form for the place that was clicked, or for a new one on that spot."""
    row: dict[str, Any]
    if click.place is None:
        text.say(tr("Add a place here"), "title")
        kind = st.segmented_control(
            tr("Kind"),
            list(_WORDS),
            default="villages",
            required=True,
            format_func=lambda kind: str(_WORDS[kind].one),
            label_visibility="collapsed",
            key="data.new.kind",
        )
        row = {"id": None, "name": "", "population": math.nan} | dict(zip("xy", click.at or (0.0, 0.0), strict=True))
    else:
        kind = "villages" if click.place < len(places.villages) else "facilities"
        table = read_draft(data, kind).table
        row = table[table["id"] == places.ids[click.place]].iloc[0].to_dict()
        named = {"name": row["name"], "id": row["id"]}
        title = tr("{name} (village {id})", **named) if kind == "villages" else tr("{name} (facility {id})", **named)
        text.say(title, "title")
    assert kind is not None
    labels, key = _labels(kind, plane=places.plane), f"data.place.{intake.intake().edition}.{click.place}.{click.at}"

    def save() -> None:
        typed = {column: st.session_state[f"{key}.{column}"] for column in labels}
        changed = {column: value for column, value in typed.items() if row["id"] is None or value != row[column]}
        _save(kind, [(row["id"], changed)], plane=places.plane)

    with st.form(key, border=False):
        st.text_input(labels["name"], row["name"], key=f"{key}.name")
        numbers = [column for column in labels if column != "name"]
        for box, column in zip(st.columns(len(numbers), gap="xsmall"), numbers, strict=True):
            value, people = None if math.isnan(row[column]) else float(row[column]), column == "population"
            box.number_input(
                labels[column],
                0.0 if people else None,
                value=value,
                step=1.0 if people else 0.001,
                format="%.0f" if people else "%.5f",
                key=f"{key}.{column}",
            )
        with st.container(horizontal=True):
            st.form_submit_button(
                tr("Save") if row["id"] else str(_WORDS[kind].add), key=f"{key}.save", type="primary", on_click=save
            )
            if row["id"]:
                st.form_submit_button(
                    str(_WORDS[kind].remove),
                    key=f"{key}.remove",
                    on_click=lambda: _save(kind, [(row["id"], None)], plane=places.plane),
                )
            st.form_submit_button(
                tr("Close"), key=f"{key}.close", on_click=setattr, args=(intake.intake(), "clicked", None)
            )


def show_grid(data: DataSources, places: Places, kind: PlaceKind) -> None:
    """Every place of one kind, with those that lack a position or a population first."""
    current, labels = intake.intake(), _labels(kind, plane=places.plane)
    rows = read_draft(data, kind).table[["id", *labels]]
    rows = rows.iloc[rows.notna().all(axis=1).argsort(kind="stable")]
    words = tr("Type over a cell, add a row at the end, or tick rows and press Delete. Your file is not changed.")
    if current.finding:
        marked = set(current.finding.points)
        among = rows[[xy in marked for xy in zip(rows["x"], rows["y"], strict=True)]]
        if len(among):
            rows, words = among, join(" ", [tr("Only those that are marked on the map."), words])
    key = f"data.grid.{kind}.{current.edition}.{hash(current.finding)}"

    def save() -> None:
        _save(kind, grid_changes(list(rows["id"]), st.session_state[key]), plane=places.plane)

    columns: dict[str, Any] = {
        "id": st.column_config.TextColumn(tr("Id"), disabled=True),
        "name": st.column_config.TextColumn(labels["name"]),
        **{axis: st.column_config.NumberColumn(labels[axis], format="%.5f") for axis in "xy"},
        "population": st.column_config.NumberColumn(labels.get("population"), min_value=0, format="localized"),
    }
    with st.form(f"{key}.form", border=False):
        text.say(words, "small")
        st.data_editor(
            rows.reset_index(drop=True),
            column_config=columns,
            num_rows="dynamic",
            hide_index=True,
            placeholder=tr("empty"),
            on_change="ignore",  # otherwise the grid holds an edit back for a moment, and a quick Save misses it
            key=key,
        )
        with st.container(horizontal=True):
            st.form_submit_button(tr("Save changes"), key=f"{key}.save", type="primary", on_click=save)
            if getattr(data.edits, kind):
                none = data.edits.model_copy(update={kind: []})
                st.form_submit_button(
                    tr("Take back all my changes"), key=f"{key}.reset", on_click=lambda: intake.change_keys(edits=none)
                )


Change = tuple[str | None, Mapping[str, Any] | None]  # an id, or None to add; new cells by column, or None to remove


def grid_changes(ids: list[str], grid: Mapping[str, Any]) -> list[Change]:
    """What the grid reports, by id instead of by row."""
    return [
        *((ids[int(row)], cells) for row, cells in grid["edited_rows"].items()),
        *((ids[int(row)], None) for row in grid["deleted_rows"]),
        *((None, cells) for cells in grid["added_rows"] if any(cell is not None for cell in cells.values())),
    ]


def _save(kind: PlaceKind, changes: Iterable[Change], *, plane: bool) -> None:
    def changed(data: DataSources) -> DataSources:
        edits = list(_edits(data, kind, changes))
        if not plane:
            check_edits(edits)
        return data.with_edits(kind, edits)

    intake.change(changed)
    intake.intake().focus = intake.intake().view  # the map is loaded anew, and she has more to correct nearby


def _edits(data: DataSources, kind: PlaceKind, changes: Iterable[Change]) -> Iterator[Edit]:
    taken = {*read_draft(data, kind).table["id"], *(edit.id for edit in getattr(data.edits, kind))}
    new_ids = (f"new-{number}" for number in count(1) if f"new-{number}" not in taken)
    for key, cells in changes:
        typed = {
            _FIELDS[name]: cell for name, cell in (cells or {}).items() if name in _FIELDS and cell not in (None, "")
        }
        if key is None and not {"lon", "lat"} <= typed.keys():
            raise InputError(_WORDS[kind].needs_position)
        if typed or cells is None:
            yield Edit(id=key or next(new_ids), remove=cells is None, **typed)


def _labels(kind: PlaceKind, *, plane: bool) -> dict[str, str]:
    position = {"x": "x (km)", "y": "y (km)"} if plane else {"y": tr("Latitude"), "x": tr("Longitude")}
    return {"name": tr("Name"), **({"population": tr("People")} if kind == "villages" else {}), **position}
