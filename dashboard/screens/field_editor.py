"""Dates, money, the microplan's figures, and her title and logo. They belong to the project, and call for no solve."""

import math
from datetime import date, time
from typing import Any

import pandas as pd
import streamlit as st
from pydantic import ValidationError

from dashboard.screens import text
from dashboard.views.fieldwork.fieldwork import date_words
from dashboard.views.logo import embedded, logo_png, small_png
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import compose, tr
from geodata.language.number_marks import number_marks
from geodata.reading.meaning.numbers import parse_number
from planning.contract.field_settings import FIELD_TABLES, WEEKDAYS
from planning.contract.scenario import explain
from planning.microplan.catchments import target_groups

_YEARS: dict[str, Any] = {"min_value": date(1970, 1, 1), "max_value": date(2200, 12, 31), "format": "YYYY-MM-DD"}


def field_editor() -> None:
    parts = {tr("Dates"): _dates, tr("Money"): _money, tr("Microplan"): _microplan, tr("Title and logo"): _report}
    for part, draw in zip(st.tabs(list(parts)), parts.values(), strict=True):
        with part:
            draw()
    text.say(state.tab().faults, "error")  # the page's own notices are hidden behind the dialog
    state.tab().faults = []


def first_day() -> None:
    _widget(st.date_input, "calendar", "start", **_YEARS)


def _dates() -> None:
    calendar = state.workspace().calendar
    left, middle, right = st.columns(3)
    with left:
        first_day()
    with middle:
        _number("calendar", "weeks", whole=True, placeholder=tr("Once"))
    with right:
        _widget(st.time_input, "calendar", "start_time")
    names = {name: compose("{day:EEE}", day=date(2001, 1, number)) for number, name in enumerate(WEEKDAYS, start=1)}
    st.pills(
        _title("calendar", "weekdays"),
        WEEKDAYS,
        selection_mode="multi",
        format_func=names.__getitem__,
        **state.bind_buttons("field.weekdays", list(calendar.weekdays), lambda days: _set("calendar", weekdays=days)),
    )

    def add(day: date | None) -> None:
        if day:
            _set("calendar", holidays=[*state.workspace().calendar.holidays, day])

    left, right = st.columns([1, 2])
    left.date_input(tr("Add a holiday"), **_YEARS, **state.bind(f"field.holiday.{len(calendar.holidays)}", None, add))
    if days := list(calendar.holidays):
        bound = state.bind_buttons(f"field.holidays.{days}", days, lambda kept: _set("calendar", holidays=kept))
        right.multiselect(_title("calendar", "holidays"), days, format_func=date_words, **bound)


def _money() -> None:
    text.say(tr("Leave a cost empty if you do not know it, and give 0 if it costs nothing."), "small")
    keys = (
        ("currency", "day_allowance", "night_allowance"),
        ("fuel_price", "vehicle_litres_per_100_km", "motorbike_litres_per_100_km"),
        ("team_size", "team_pay"),
        ("doctor_team_size", "doctor_pay"),
    )
    for row in keys:
        for column, key in zip(st.columns(3, vertical_alignment="bottom"), row, strict=False):
            with column:
                if key == "currency":
                    _widget(st.text_input, "money", key, max_chars=12)
                else:
                    _number("money", key, whole=key.endswith("team_size"), placeholder=tr("Not known"))
    text.say(tr("The pay of health workers and supervisors, and the costs of posts, are under More settings."), "small")


def _microplan() -> None:
    limits = state.workspace().microplan
    for column, key in zip(st.columns(3), ("fixed_km", "outreach_km", "contacts_per_session"), strict=True):
        with column:
            _number("microplan", key)
    if not limits.groups:
        text.say(tr("These groups are invented examples. Put in your programme's own figures."), "small")
    shown = [(str(group.name), round(100 * group.share, 6), group.contacts) for group in target_groups(limits)]
    columns = list(map(str, (tr("Target group"), tr("Share of the people (%)"), tr("Contacts a year, each"))))
    frame = pd.DataFrame(shown, columns=columns).astype(dict.fromkeys(columns[1:], float))
    numbers = {name: st.column_config.NumberColumn(format="localized") for name in columns[1:]}
    edited = st.data_editor(
        frame, hide_index=True, column_config=numbers, num_rows="dynamic", key=f"field.groups.{shown}"
    )
    rows = list(edited.dropna(how="all").itertuples(index=False, name=None))
    if rows != shown and all(isinstance(name, str) and not math.isnan(share + each) for name, share, each in rows):
        with state.reporting_faults():
            _set("microplan", groups=[{"name": name, "share": share / 100, "contacts": n} for name, share, n in rows])


def _report() -> None:
    for key in ("title", "district", "organisation"):
        _widget(st.text_input, "report", key, max_chars=150)

    def load() -> None:
        if upload := st.session_state["field.logo"]:
            with state.reporting_faults():
                _set("report", logo=embedded(small_png(upload.getvalue(), upload.name)))

    with state.reporting_faults():
        if logo := logo_png(state.workspace().report):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.image(logo, width=90)
                st.button(tr("Remove the logo"), key="field.no-logo", on_click=lambda: _set("report", logo=""))
            return
    st.file_uploader(_title("report", "logo"), type=["png", "jpg", "jpeg"], key="field.logo", on_change=load)


def _number(table: str, key: str, *, whole: bool = False, placeholder: str = "") -> None:
    """A box of text, since a number box that has a value cannot be emptied."""

    def typed(words: str) -> None:
        number, usual = parse_number(words, number_marks()["decimal"]), FIELD_TABLES[table].model_fields[key].default
        _set(table, **{key: number if not math.isnan(number) else words.strip() or usual})

    value = getattr(getattr(state.workspace(), table), key)
    shown = "" if value is None else str(compose("{value:.0f}" if whole else "{value:.12g}", value=value))
    bound = state.bind(f"field.{table}.{key}", shown, typed)
    st.text_input(_title(table, key), help=_help(table, key), placeholder=placeholder, **bound)


def _widget(draw: Any, table: str, key: str, **options: Any) -> None:
    value: str | date | time | None = getattr(getattr(state.workspace(), table), key)
    bound = state.bind(f"field.{table}.{key}", value, lambda new: _set(table, **{key: new}))
    draw(_title(table, key), help=_help(table, key), **options, **bound)


def _title(table: str, key: str) -> str:
    return text.label(FIELD_TABLES[table].model_fields[key].title)


def _help(table: str, key: str) -> str:
    return text.label(FIELD_TABLES[table].model_fields[key].description)


def _set(table: str, **changes: Any) -> None:
    workspace, kind = state.workspace(), FIELD_TABLES[table]
    try:
        changed = getattr(workspace, table).changed(**changes)
    except ValidationError as error:
        title = kind.model_fields[next(iter(changes))].title
        raise InputError(
            *(compose("{title}: {fault}", title=title, fault=each) for each in explain(error, kind))
        ) from None
    state.set_workspace(workspace.model_copy(update={table: changed}))


def field_dialog() -> None:
    st.dialog(tr("Dates, money and titles"), width="medium", on_dismiss="rerun")(_dialog)()


def _dialog() -> None:
    field_editor()
    if st.button(tr("Done"), key="field.done", type="primary"):
        st.rerun()
