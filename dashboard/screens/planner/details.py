"""Below the map: schedules, tables, who is not reached, and the tools for a closer look."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.charts import show_calendar, show_chart
from dashboard.screens.district.yardstick import against_today
from dashboard.screens.planner import actions, current_plan, curves
from dashboard.screens.planner.heading import figure_html
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.budget import budget_notes, budget_summary, budget_table
from dashboard.views.fieldwork.timetable import timetable
from dashboard.workspace import state
from geodata.language.messages import tr
from planning.contract.description import Calendar, Table

_EXPLORE = "Curves"
_MOST_CALENDARS = 12


def show(session: PlannerSession, described: DescribedPlan | None) -> None:
    parts: dict[str, Callable[[], None]] = {}
    if described:
        description = described.description
        if described.evaluation.breaches:
            parts["Broken rules"] = partial(text.table, described.breaches_table().rows)
        if description.calendars:
            parts["Calendar"] = partial(_calendars, session, description.calendars)
        parts |= {text.label(table.title): partial(text.table, table.rows) for table in description.tables}
        if not described.fieldwork.schedule.dated and described.work.teams:
            parts[tr("Timetable")] = partial(_timetable, described)
        parts |= {text.label(title): partial(_table, make) for title, make in described.dated_tables.items()}
        parts[tr("Budget by month")] = partial(_budget, described)
        parts[str(tr("Against today"))] = partial(against_today, described)
        parts["Not reached"] = partial(_unserved, described)
        parts["All figures"] = partial(_figures, session, described)
    parts[_EXPLORE] = partial(curves.explorer, session, described)
    parts["Score our current plan"] = partial(current_plan.show, session, described)
    # Only the open tab is drawn, and it stays open when others come and go.
    opened = (
        session.page_state.detail
        if session.page_state.detail in parts
        else next(iter(parts))
        if described
        else _EXPLORE
    )
    bound = state.bind_buttons(
        f"{session.name}.detail", opened, lambda title: setattr(session.page_state, "detail", title)
    )
    with dict(zip(parts, st.tabs(list(parts), **bound), strict=True))[opened]:
        if described or session.page_state.detail == opened:
            parts[opened]()
    if opened != _EXPLORE:
        state.tab().solve_queue.explore(curves.BELOW, None)
    credits = described.geography.region.credits if described else ()
    text.say([*(described.notes if described else ()), f"After {session.planner.citation}", *credits], "small")


def _calendars(session: PlannerSession, calendars: Sequence[Calendar]) -> None:
    if len(calendars) > _MOST_CALENDARS:
        pages = -(-len(calendars) // _MOST_CALENDARS)
        first = (st.pagination(pages, key=f"{session.name}.calendars.{pages}") - 1) * _MOST_CALENDARS
        calendars = calendars[first : first + _MOST_CALENDARS]
    for calendar in calendars:
        show_calendar(calendar)


def _table(make: Callable[[], Table]) -> None:
    text.table(make().rows)


def _timetable(described: DescribedPlan) -> None:
    st.button(tr("Set the dates"), icon=":material/event:", on_click=actions.open_dialog, args=("field",))
    text.table(timetable(described.fieldwork).rows)


def _budget(described: DescribedPlan) -> None:
    field = described.fieldwork
    with st.container(horizontal=True, vertical_alignment="center"):
        text.say(budget_summary(field))
        st.button(tr("Set the prices"), on_click=actions.open_dialog, args=("field",))
    text.table(budget_table(field).rows)
    text.say([words for words in budget_notes(field) if words not in described.notes], "small")


def _unserved(described: DescribedPlan) -> None:
    rows = described.unserved_table().rows
    if rows.empty:
        text.say("Every village that needs this service gets it.")
        return
    text.say(f"{described.not_reached}.")
    text.table(rows)


def _figures(session: PlannerSession, described: DescribedPlan) -> None:
    baseline = actions.baseline(session)
    figures = "".join(
        figure_html(figure, baseline.figures if baseline else None) for figure in described.evaluation.figures
    )
    st.html(f'<div class="figures all">{figures}</div>')
    for number, chart in enumerate(described.description.charts[1:]):
        text.say(chart.title, "title")
        show_chart(chart, key=f"{session.name}.chart.{number}")
