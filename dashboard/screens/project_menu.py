"""Saving and opening a project, from the sidebar of every page."""

import streamlit as st

from dashboard.screens import text
from dashboard.workspace import state
from dashboard.workspace.pins import saved_pins
from dashboard.workspace.project import SUFFIX, Project
from dashboard.workspace.tabs import last_other_work
from dashboard.workspace.workspace import Workspace
from geodata.language.messages import (
    tr,
)


def project_menu() -> None:
    tab = state.tab()
    menu = st.popover(
        tr("Save or open a project"), icon=":material/folder:", width="stretch", key="project", on_change="rerun"
    )
    if not menu.open:
        return
    with menu:
        text.say(tr("One file holds the data, settings, what-ifs and plans. It opens on any computer."), "small")
        st.download_button(
            tr("Save project"),
            lambda: Project.gather(tab.workspace, tab.solve_queue.known_plans, saved_pins()).pack(),
            file_name=f"project{SUFFIX}",
            mime="application/octet-stream",
            type="primary",
            icon=":material/download:",
            key="save-project",
            on_click="ignore",
        )
        st.file_uploader(tr("Open a project"), type=[SUFFIX], key="project-file", on_change=_open_upload)
        if earlier := last_other_work(tab.workspace):
            words = tr("Go back to the last work on {file}", file=earlier.data.people_file.name)
            st.button(text.label(words), icon=":material/history:", key="last-work", on_click=_open, args=(earlier,))


def _open_upload() -> None:
    if upload := st.session_state["project-file"]:
        st.session_state["project"] = False
        with state.reporting_faults():
            _open(Project.unpack(upload.getvalue(), upload.name).install(state.tab().solve_queue.known_plans))


def _open(workspace: Workspace) -> None:
    tab = state.tab()
    tab.solve_queue.close()
    tab.page_states.clear()
    state.set_workspace(workspace)
    tab.go_to = workspace.planner
    st.session_state["project"] = False
