"""Beside the map: the plan's chart, the curve of the slider last moved, or what was clicked."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.live_map.live import Click
from dashboard.screens import text
from dashboard.screens.charts import show_chart
from dashboard.screens.planner import curves, edits, picture, seasons, what_ifs
from dashboard.screens.planner.session import PlannerSession
from dashboard.screens.roads import drawing
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.language.messages import tr
from planning.runtime.loading import geography_for

_CHART_HEIGHT = 400


def container() -> DeltaGenerator:
    """It scrolls, and page.css makes it as high as the map."""
    return st.container(height=_CHART_HEIGHT, border=False, gap="xsmall", key="panel")


def trying_what_if(session: PlannerSession) -> bool:
    return session.page_state.clicked != Click() or drawing.is_on(geography_for(session.scenario))


def show(session: PlannerSession, described: DescribedPlan | None, fresh: DescribedPlan | None) -> None:
    page_state, count = session.page_state, what_ifs.count(session)
    if drawing.is_on(geography_for(session.scenario)):
        page_state.panel, page_state.clicked = "place", Click()
    if picture.paired_choice(session, described) and not (page_state.panel == "place" and trying_what_if(session)):
        state.tab().solve_queue.explore(curves.BESIDE, None)
        return  # maps side by side need the whole width
    what_if = tr("What-ifs ({count})", count=count) if count else tr("What-ifs")
    panels = {"chart": tr("Chart"), "curve": tr("Curve"), "place": what_if}
    if page_state.testing and fresh:
        panels["test"] = tr("Test")
    current = page_state.panel if page_state.panel in panels else "chart"
    st.segmented_control(
        tr("Beside the map"),
        list(panels),
        format_func=panels.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **state.bind_buttons(f"{session.name}.panel", current, lambda panel: setattr(page_state, "panel", panel)),
    )
    if current != "curve":
        state.tab().solve_queue.explore(curves.BESIDE, None)
    with container():
        if current == "curve":
            curves.beside_map(session, described)
        elif current == "place":
            what_ifs.show(session, described)
        elif current == "test" and described:
            seasons.test_panel(session, described)
        elif described and described.description.charts:
            chart = described.description.charts[0]
            text.say(chart.title, "title")
            show_chart(
                chart,
                key=f"{session.name}.chart",
                height=_CHART_HEIGHT,
                on_pick=lambda value: edits.set_view(session.name, {chart.selects: value}),
            )
        else:
            text.say(tr("Click a place on the map to try a what-if."), "small")
