"""Beside the map: the plan's chart, the curve of the slider last moved, or what was clicked."""

import streamlit as st

from dashboard.screens import text
from dashboard.screens.charts import show_chart
from dashboard.screens.planner import curves, edits, picture, seasons, what_ifs
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state


def show(session: PlannerSession, described: DescribedPlan | None, fresh: DescribedPlan | None) -> None:
    page_state, count = session.page_state, what_ifs.count(session)
    panels = {"chart": "Chart", "curve": "Curve", "place": f"What-ifs ({count})" if count else "What-ifs"}
    if page_state.test_season and fresh:
        panels["test"] = "Test"
    current = page_state.panel if page_state.panel in panels else "chart"
    st.segmented_control(
        "Beside the map",
        list(panels),
        format_func=panels.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **state.bind_buttons(f"{session.name}.panel", current, lambda panel: setattr(page_state, "panel", panel)),
    )
    if current != "curve":
        state.tab().solve_queue.explore(curves.BESIDE, None)
    with st.container(height=picture.HEIGHT, border=False, gap="xsmall", key="panel"):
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
                height=picture.HEIGHT - 65,
                on_pick=lambda value: edits.set_view(session.name, {chart.selects: value}),
            )
        else:
            text.say("Click a place on the map to try a what-if.", "small")
