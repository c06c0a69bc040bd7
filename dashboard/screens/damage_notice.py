"""The notice of pins and tabs that cannot be opened. It stays on every page until she answers it."""

import streamlit as st

from dashboard.screens import text
from dashboard.workspace import state
from dashboard.workspace.damage import Damage, set_aside_folder
from dashboard.workspace.pins import damaged_pins
from geodata.language.messages import tr

_MOST_LISTED = 3


def damage_notice() -> None:
    tab = state.tab()
    damaged = [each for each in (*tab.damaged_tabs, *damaged_pins()) if each not in tab.acknowledged]
    if not damaged:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            text.say(text.first([each.message for each in damaged], _MOST_LISTED), "warning")
        st.button(tr("Remind me later"), key="damage.later", on_click=tab.acknowledged.update, args=(damaged,))
        where = text.label(tr("Nothing is deleted. The files move to {folder}.", folder=str(set_aside_folder())))
        st.button(tr("Set aside"), key="damage.aside", help=where, on_click=_set_aside, args=(damaged,))


def _set_aside(damaged: list[Damage]) -> None:
    with state.reporting_faults():
        for each in damaged:
            each.set_aside()
            state.tab().acknowledged.add(each)
