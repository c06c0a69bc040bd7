"""The buttons that settle a finding."""

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from geodata.reading.question import Fix, answered
from geodata.region import Finding


def fix_buttons(finding: Finding, key: str) -> None:
    def apply(fix: Fix) -> None:
        intake.change(lambda data: answered(data, fix.kind, fix.changes))

    if finding.fixes:
        with st.container(horizontal=True, gap="xsmall"):
            for number, fix in enumerate(finding.fixes):
                st.button(text.label(fix.label), key=f"{key}.{number}", on_click=apply, args=(fix,))
