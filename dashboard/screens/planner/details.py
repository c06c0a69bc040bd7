"""Below the map: schedules, tables, who is not reached, and the tools for a closer look."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.charts import show_calendar, show_chart
from dashboard.screens.planner import actions, current_plan, curves
from dashboard.screens.planner.heading import figure_html
from dashboard.screens.planner.session import Sitting
from dashboard.views.described_plan import Shown
from dashboard.workspace import state
from geodata.wording import counted
from planning.contract.description import Calendar

_EXPLORE = "Curves"
_MOST_CALENDARS = 12


def show(sitting: Sitting, shown: Shown | None) -> None:
    parts: dict[str, Callable[[], None]] = {}
    if shown:
        description = shown.description
        if shown.evaluation.breaches:
            parts["Broken rules"] = partial(text.table, shown.breaches_table().rows)
        if description.calendars:
            parts["Calendar"] = partial(_calendars, sitting, description.calendars)
        parts |= {text.label(table.title): partial(text.table, table.rows) for table in description.tables}
        parts["Not reached"] = partial(_unserved, shown)
        parts["All figures"] = partial(_figures, sitting, shown)
    parts[_EXPLORE] = partial(curves.explorer, sitting, shown)
    parts["Score our current plan"] = partial(current_plan.show, sitting, shown)
    # Only the open tab is drawn, and it stays open when others come and go.
    opened = sitting.screen.detail if sitting.screen.detail in parts else next(iter(parts)) if shown else _EXPLORE
    bound = state.bind_buttons(f"{sitting.name}.detail", opened, lambda title: setattr(sitting.screen, "detail", title))
    with dict(zip(parts, st.tabs(list(parts), **bound), strict=True))[opened]:
        if shown or sitting.screen.detail == opened:
            parts[opened]()
    if opened != _EXPLORE:
        state.tab().desk.explore(curves.BELOW, None)
    credits = shown.geography.region.credits if shown else ()
    text.say([*(shown.notes if shown else ()), f"After {sitting.planner.citation}", *credits], "small")


def _calendars(sitting: Sitting, calendars: Sequence[Calendar]) -> None:
    if len(calendars) > _MOST_CALENDARS:
        pages = -(-len(calendars) // _MOST_CALENDARS)
        first = (st.pagination(pages, key=f"{sitting.name}.calendars.{pages}") - 1) * _MOST_CALENDARS
        calendars = calendars[first : first + _MOST_CALENDARS]
    for calendar in calendars:
        show_calendar(calendar)


def _unserved(shown: Shown) -> None:
    rows = shown.unserved_table().rows
    if rows.empty:
        text.say("Every village that needs this service gets it.")
        return
    text.say(f"{counted(len(rows), 'village')}, with {counted(rows['People'].sum(), 'person', 'people')}.")
    text.table(rows)


def _figures(sitting: Sitting, shown: Shown) -> None:
    baseline = actions.baseline(sitting)
    figures = "".join(figure_html(figure, baseline) for figure in shown.evaluation.figures)
    st.html(f'<div class="figures all">{figures}</div>')
    for number, chart in enumerate(shown.description.charts[1:]):
        text.say(chart.title, "title")
        show_chart(chart, key=f"{sitting.name}.chart.{number}")
