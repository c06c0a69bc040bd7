"""What every page has: the look, the way to the other pages, and a last guard against tracebacks."""

import importlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.screens import text
from dashboard.screens.compare import page as compare_page
from dashboard.screens.damage_notice import damage_notice
from dashboard.screens.language_menu import language_menu
from dashboard.screens.planner import page as planner_page
from dashboard.screens.project_menu import project_menu
from dashboard.workspace import state
from geodata.language.messages import (
    tr,
)
from geodata.language.reader import reading_in
from planning.contract.planner import PLANNER_NAMES, planner_named

_LOOK = Path(__file__).parent / "look"


def show() -> None:
    st.set_page_config("CareReach", page_icon=str(_LOOK / "icon.svg"), layout="wide", initial_sidebar_state=285)
    st.logo(str(_LOOK / "logo.svg"), icon_image=str(_LOOK / "icon.svg"), size="large")
    st.html(_LOOK / "page.css")
    with reading_in(state.tab().locale):
        _show_page(state.tab())


def _show_page(tab: state.Tab) -> None:
    contents: dict[str, tuple[str, Callable[[], None]]] = {
        "data": (tr("Data"), lambda: importlib.import_module("dashboard.screens.data.page").show()),
        "access": (tr("Access today"), lambda: importlib.import_module("dashboard.screens.access.page").show()),
        **{name: (planner_named(name).title, partial(planner_page.show, name)) for name in PLANNER_NAMES},
        "district": (tr("District"), lambda: importlib.import_module("dashboard.screens.district.page").show()),
        "compare": (tr("Compare"), compare_page.show),
    }
    pages = {name: st.Page(draw, title=str(title), url_path=name) for name, (title, draw) in contents.items()}
    # The bare address belongs to no planner: it leads to the one that was last used, or that the file names.
    door = st.Page(lambda: None, title="CareReach", url_path="start", default=True, visibility="hidden")
    page = st.navigation([door, *pages.values()], position="top")
    target, tab.go_to = tab.go_to or (tab.workspace.planner if page == door else ""), ""
    if target and pages[target] != page:
        st.switch_page(pages[target], query_params=state.address())
    if st.query_params.to_dict() != state.address():
        st.query_params.from_dict(state.address())
    if page.url_path not in (*PLANNER_NAMES, "district"):
        tab.solve_queue.close()

    language_menu()
    notices = st.container(key="notices")
    with state.reporting_faults():
        page.run()
    with st.sidebar:
        project_menu()
    with notices:
        with state.reporting_faults():
            damage_notice()
        text.say(dict.fromkeys(tab.faults), "error")
    tab.faults = []
