"""A plan against today, on a page."""

import streamlit as st

from dashboard.screens import text
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.language.messages import tr


def tile_html(described: DescribedPlan) -> str:
    """One more figure for the row above the map."""
    label, value = map(text.escape, described.yardstick.shares)
    about = text.escape(tr("Today, and as planned. See “Against today”, below the map."))
    return f'<div title="{about}"><div class="figure-label">{label}</div><div class="figure-value">{value}</div></div>'


def against_today(described: DescribedPlan) -> None:
    first, *steps = described.yardstick_tables()
    left, right = st.columns([1.7, 1], gap="medium")
    with left:
        text.table(first.rows)
    with right:
        if not described.is_whole:  # the District page has it in the sidebar
            limit_box("yardstick.limit")
        text.say(map(str, described.yardstick.notes), "small")
    for table in steps:
        text.say(str(table.title), "title")
        text.table(table.rows)


def prices_button() -> bool:
    """Whether it has opened its dialog."""
    if asked := st.button(
        str(tr("Dates, money and titles")), key="open-field", icon=":material/event:", width="stretch"
    ):
        from dashboard.screens.field_editor import field_dialog

        field_dialog()
    return asked


def limit_box(key: str) -> None:
    """The same limit as on the page Access today."""

    def apply(minutes: float) -> None:
        workspace = state.workspace()
        access = workspace.access.changed({"limit_minutes": minutes})
        state.set_workspace(workspace.model_copy(update={"access": access}))

    st.number_input(
        str(tr("Time limit (minutes)")),
        step=15.0,
        format="%.10g",
        help=str(tr("People within this walk count as near care, on every page.")),
        **state.bind(key, float(state.workspace().access.limit_minutes), apply),
    )
