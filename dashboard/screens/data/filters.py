"""Keeping only some of a file's rows, such as one district's."""

from contextlib import suppress
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.screens.data.fixes import fix_buttons
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.load import read_draft
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.filters import ANY_VALUE, filter_columns, kept_rows, value_counts
from geodata.reading.raw import RawTable
from geodata.reading.words import fold
from geodata.sources import DataSources, FileKind
from geodata.travel.cache import digest
from geodata.wording import listed


def show(data: DataSources, kind: FileKind, raw: RawTable) -> None:
    keep = {raw.column_named(name): values for name, values in data.options_for(kind).keep.items()}
    if kind == "facilities":
        with suppress(InputError):  # the page says why
            for number, finding in enumerate(read_draft(data, kind).findings):
                if finding.kind in ("not health", "not in service", "mixed levels"):
                    text.say(str(finding.message), "small")
                    fix_buttons(finding, f"data.{kind}.fix.{number}")
        for column, values in _like_the_villages(data, raw):
            st.button(
                text.label(tr("Keep only {column} {values}, like the villages", column=column, values=listed(values))),
                key=f"data.{kind}.suggested.{column}",
                icon=":material/filter_alt:",
                on_click=_keep,
                args=(kind, column, values),
            )
    _left_out(kind, raw, data.options_for(kind).leave_out)
    key = f"data.{kind}.filter.{intake.intake().edition}"
    free = {name: f"{name}: {listed(values)}" for name, values in filter_columns(raw).items() if name not in keep}
    for column in keep:
        _values(kind, raw, column, keep)
    words = tr("Keep only some rows, such as one district") if not keep else tr("Narrow it further")
    if free and (
        new := st.selectbox(words, list(free), None, free.__getitem__, key, placeholder=tr("Choose a column"))
    ):
        _values(kind, raw, new, keep)


def _like_the_villages(data: DataSources, raw: RawTable) -> list[tuple[str, list[str]]]:
    """The villages' filters that would narrow the facilities too."""
    found, raw = [], raw.take(kept_rows(raw, data.options.facilities.keep))
    for column, values in data.options.villages.keep.items():
        with suppress(InputError):
            if len(kept_rows(raw, {column: values})) < len(raw):
                found.append((column, values))
    return found


def _left_out(kind: FileKind, raw: RawTable, leave_out: dict[str, list[str]]) -> None:
    def change(column: str, values: list[str]) -> None:
        intake.change_options(kind, leave_out={k: v for k, v in (leave_out | {column: values}).items() if v})

    for column, values in leave_out.items():
        options = list(dict.fromkeys([*values, *sorted(map(str, set(raw.columns[raw.column_named(column)])))]))
        st.multiselect(
            text.label(tr("Leave out the rows where {column} is", column=column)),
            options,
            placeholder=tr("Choose one or more"),
            format_func=lambda value: tr("(filled in)") if value == ANY_VALUE else value or tr("(empty)"),
            **state.bind_buttons(f"data.{kind}.leave.{column}.{digest(options)}", values, partial(change, column)),
        )


def _values(kind: FileKind, raw: RawTable, column: str, keep: dict[str, list[str]]) -> None:
    counts = value_counts(raw, column, keep)
    wanted = {fold(value) for value in keep.get(column, [])}
    chosen = [value for value in counts if fold(value) in wanted]
    # The browser knows a value by its words, so other counts need another box.
    key = f"data.{kind}.keep.{column}.{digest(counts)}"
    st.multiselect(
        text.label(tr("Keep the rows where {column} is", column=column)),
        list(counts),
        format_func=lambda value: trn(
            "{value} ({count:,.0f} row)",
            "{value} ({count:,.0f} rows)",
            counts.get(value, 0),
            value=value or tr("(empty)"),
        ),
        placeholder=tr("Choose one or more"),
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
