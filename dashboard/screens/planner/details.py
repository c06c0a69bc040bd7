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
from dashboard.screens.tabs import open_tab
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.budget import budget_notes, budget_summary, budget_table
from dashboard.views.fieldwork.timetable import timetable
from dashboard.workspace import state
from geodata.language.messages import in_english, tr, tr_later
from planning.contract.description import Calendar, Table

_EXPLORE = tr_later("Curves")
_MOST_CALENDARS = 12


def show(session: PlannerSession, described: DescribedPlan | None) -> None:
    page_state, parts = session.page_state, _parts(session, described)
    titles, explorer = {in_english(title): title for title in parts}, in_english(_EXPLORE)
    # The open tab stays open when others come and go.
    opened = page_state.detail if page_state.detail in titles else next(iter(titles)) if described else explorer
    # The browser would keep Curves open, with nothing in it, when the first plan brings the other tabs.
    key = f"{session.name}.detail" if described else f"{session.name}.detail.no-plan"
    with open_tab(key, titles, opened, partial(setattr, page_state, "detail")):
        if described or page_state.detail == opened:
            parts[titles[opened]]()
    if opened != explorer:
        state.tab().solve_queue.explore(curves.BELOW, None)
    credits = described.geography.region.credits if described else ()
    study = tr("After {citation}", citation=session.planner.citation)
    proof = described.proven.front_proof if described and not described.evaluation.breaches else None
    notes = [*([proof.explanation] if proof else ()), *(described.notes if described else ())]
    text.say([*notes, study, *credits], "small")


def _parts(session: PlannerSession, described: DescribedPlan | None) -> dict[str, Callable[[], None]]:
    """What draws each tab, by its title."""
    parts: dict[str, Callable[[], None]] = {}
    if described:
        description = described.description
        if described.evaluation.breaches:
            parts[tr("Broken rules")] = partial(_table, described.breaches_table)
        if description.calendars:
            parts[tr("Calendar")] = partial(_calendars, session, description.calendars)
        parts |= {table.title: partial(text.table, table.rows) for table in description.tables}
        if not described.fieldwork.schedule.dated and described.work.teams:
            parts[tr("Timetable")] = partial(_timetable, described)
        parts |= {title: partial(_table, make) for title, make in described.dated_tables.items()}
        parts[tr("Budget by month")] = partial(_budget, described)
        parts[tr("Against today")] = partial(against_today, described)
        parts[tr("Not reached")] = partial(_unserved, described)
        parts[tr("All figures")] = partial(_figures, session, described)
    parts[_EXPLORE] = partial(curves.explorer, session, described)
    parts[tr("Score our current plan")] = partial(current_plan.show, session, described)
    return parts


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
    st.button(
        tr("Set the dates"), key="set-dates", icon=":material/event:", on_click=actions.open_dialog, args=("field",)
    )
    text.table(timetable(described.fieldwork).rows)


def _budget(described: DescribedPlan) -> None:
    field = described.fieldwork
    with st.container(horizontal=True, vertical_alignment="center"):
        text.say(budget_summary(field))
        st.button(tr("Set the prices"), key="set-prices", on_click=actions.open_dialog, args=("field",))
    text.table(budget_table(field).rows)
    text.say([words for words in budget_notes(field) if words not in described.notes], "small")


def _unserved(described: DescribedPlan) -> None:
    rows = described.unserved_table().rows
    if rows.empty:
        text.say(tr("Every village that needs this service gets it."))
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
