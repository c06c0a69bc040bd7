"""What one browser tab remembers between reruns. The solver processes and the plans found are shared by all tabs."""

import atexit
import os
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.examples import district_workspace
from dashboard.launch import OPEN_VARIABLE
from dashboard.maps.live import Click
from dashboard.saved.project import SUFFIX, Project
from dashboard.saved.tabs import load_tab, save_tab
from dashboard.shown import Shown
from dashboard.workspace import Workspace
from geodata.errors import InputError
from planning.book import Book
from planning.desk import Desk
from planning.evaluation import Figure
from planning.pool import Pool, compile_ahead
from planning.scenario import load_scenario
from planning.sweep import Sweep

_COMPILE_AFTER_S = 6  # the first plan gets the computer first
_starting = threading.Lock()


@dataclass
class Screen:
    """What one planner's page is showing, apart from its settings."""

    shown: Shown | None = None  # the latest plan, which stays up while the next is sought
    clicked: Click = field(default_factory=Click)
    panel: str = "chart"  # what stands beside the map
    detail: str = ""  # the open tab below it
    moved: str = ""  # the key of the slider last moved
    test_season: str = ""
    baseline: str | None = None  # the id of the pin that figures are set against; "" for none, None for the latest
    longer: tuple[str, float] = ("", 0)  # a question's key, and the time that she asked to spend on it
    explored: dict[str, tuple[Sweep, tuple[Figure, ...]]] = field(default_factory=dict)  # by title, for the report


@dataclass
class Tab:
    workspace: Workspace
    desk: Desk
    name: str = field(default_factory=lambda: uuid.uuid4().hex[:8])
    screens: dict[str, Screen] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # shown once, at the top of the page
    go_to: str = ""  # the page to switch to: "data", "compare" or a planner
    tiles: bool = False

    def screen(self, planner: str) -> Screen:
        return self.screens.setdefault(planner, Screen())


def tab() -> Tab:
    if "tab" not in st.session_state:
        desk, faults = _desk(), []
        workspace = load_tab(st.query_params.get("tab", ""))
        try:
            workspace = workspace or first_workspace(os.environ.get(OPEN_VARIABLE, ""), desk.book)
        except InputError as error:
            workspace, faults = district_workspace(), [*error.faults, "The example is shown instead."]
        st.session_state["tab"] = Tab(workspace, desk, faults=faults)
        if "tab" in st.query_params:  # under a name of its own, in case the tab it was copied from is still open
            save_tab(st.session_state["tab"].name, workspace)
    current: Tab = st.session_state["tab"]
    return current


def workspace() -> Workspace:
    return tab().workspace


def set_workspace(new: Workspace) -> None:
    current = tab()
    if new == current.workspace:
        return
    if new.data != current.workspace.data:
        current.screens.clear()
    current.workspace = new
    with reporting_faults():
        save_tab(current.name, new)


@contextmanager
def reporting_faults() -> Iterator[None]:
    """For callbacks: bad input becomes a message on the page, which carries on."""
    try:
        yield
    except InputError as error:
        tab().faults += error.faults


def bind(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, wherever that was set, and passes her changes to `apply`."""
    if key not in st.session_state or st.session_state[key] != value:  # writing it every time would disturb a drag
        st.session_state[key] = value

    def changed() -> None:
        with reporting_faults():
            apply(st.session_state[key])

    return {"key": key, "on_change": changed}


def first_workspace(path: str, book: Book) -> Workspace:
    """What a new tab opens on: the file named at launch, or else the example."""
    if not path:
        return district_workspace()
    if Path(path).suffix.lower() != SUFFIX:
        scenario = load_scenario(path)
        return Workspace(data=scenario.data).with_scenario(scenario)
    try:
        return Project.unpack(Path(path).read_bytes(), Path(path).name).install(book)
    except OSError as fault:
        raise InputError(f"Cannot read the project {path}: {fault.strerror}. Check its path.") from fault


def services() -> tuple[Pool, Book]:
    with _starting:
        return _services()


@cache
def _services() -> tuple[Pool, Book]:
    pool = Pool()
    atexit.register(pool.close)
    compiler = threading.Timer(_COMPILE_AFTER_S, compile_ahead)
    compiler.daemon = True
    compiler.start()
    return pool, Book()


@st.cache_resource(scope="session", on_release=Desk.close, show_spinner=False)
def _desk() -> Desk:
    """A closed tab's searches stop with it."""
    return Desk(*services())
