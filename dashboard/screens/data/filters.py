"""Keeping only some of a file's rows, such as one district's."""

from contextlib import suppress
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.filters import filter_columns, health_filter, kept_rows, value_counts
from geodata.reading.raw import RawTable
from geodata.reading.words import fold
from geodata.sources import DataSources, FileKind
from geodata.travel.cache import digest
from geodata.wording import counted, listed


def show(data: DataSources, kind: FileKind, raw: RawTable) -> None:
    keep = {raw.column_named(name): values for name, values in data.options_for(kind).keep.items()}
    for words, column, values in suggestions(data, kind):
        suggestion_button(kind, words, column, values, f"data.{kind}.suggested.{column}")
    key = f"data.{kind}.filter.{intake.intake().edition}"
    free = {name: f"{name}: {listed(values)}" for name, values in filter_columns(raw).items() if name not in keep}
    for column in keep:
        _values(kind, raw, column, keep)
    words = "Keep only some rows, such as one district" if not keep else "Narrow it further"
    if free and (new := st.selectbox(words, list(free), None, free.__getitem__, key, placeholder="Choose a column")):
        _values(kind, raw, new, keep)


def suggestions(data: DataSources, kind: FileKind) -> list[tuple[str, str, list[str]]]:
    """Filters for the facilities that she probably wants: the words for each, its column and its values."""
    found = []
    if kind == "facilities" and data.facilities:
        options = data.options_for(kind)
        raw = open_table(data.facilities, kind, options)
        raw = raw.take(kept_rows(raw, options.keep))
        if health := health_filter(raw):
            found.append((f"Keep only {listed(health[1])}", *health))
        for column, values in data.options.villages.keep.items():
            with suppress(InputError):
                if len(kept_rows(raw, {column: values})) < len(raw):
                    found.append((f"Keep only {column} {listed(values)}, like the villages", column, values))
    return found


def suggestion_button(kind: FileKind, words: str, column: str, values: list[str], key: str) -> None:
    st.button(text.label(words), key=key, icon=":material/filter_alt:", on_click=_keep, args=(kind, column, values))


def _values(kind: FileKind, raw: RawTable, column: str, keep: dict[str, list[str]]) -> None:
    counts = value_counts(raw, column, keep)
    wanted = {fold(value) for value in keep.get(column, [])}
    chosen = [value for value in counts if fold(value) in wanted]
    # The browser knows a value by its words, so other counts need another box.
    key = f"data.{kind}.keep.{column}.{digest(counts)}"
    st.multiselect(
        text.label(f"Keep the rows where {column} is"),
        list(counts),
        format_func=lambda value: f"{value or '(empty)'} ({counted(counts.get(value, 0), 'row')})",
        placeholder="Choose one or more",
        **state.bind_buttons(key, chosen, partial(_keep, kind, column)),
    )


def _keep(kind: FileKind, column: str, values: list[str]) -> None:
    def narrowed(data: DataSources) -> DataSources:
        options = data.options_for(kind)
        raw = open_table(data.paths()[kind], kind, options)
        keep = {raw.column_named(name): kept for name, kept in options.keep.items()} | {
            raw.column_named(column): values
        }
        keep = {name: kept for name, kept in keep.items() if kept}
        kept_rows(raw, keep)  # refuses a filter that leaves nothing
        return data.with_options(kind, keep=keep)

    intake.change(narrowed)
