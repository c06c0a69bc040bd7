"""The buttons that settle a finding."""

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.workspace import state
from geodata.reading.question import Fix, TravelFix, answered
from geodata.region import Finding


def fix_buttons(finding: Finding, key: str) -> None:
    def apply(fix: Fix) -> None:
        if isinstance(fix, TravelFix):
            state.set_workspace(state.workspace().with_travel(state.workspace().travel.changed(**fix.changes)))
        else:
            intake.change(lambda data: answered(data, fix.kind, fix.changes))

    if finding.fixes:
        with st.container(horizontal=True, gap="xsmall"):
            for number, fix in enumerate(finding.fixes):
                st.button(text.label(fix.label), key=f"{key}.{number}", on_click=apply, args=(fix,))
