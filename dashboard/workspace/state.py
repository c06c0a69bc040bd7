"""What one browser tab remembers between reruns. The solver processes and the plans found are shared by all tabs."""

import logging
import os
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.launch import LANGUAGE_VARIABLE, OPEN_VARIABLE
from dashboard.live_map.live import Click
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace.damage import Damage
from dashboard.workspace.examples import district_workspace
from dashboard.workspace.recovery import damaged_work, rebuild_copies
from dashboard.workspace.services import first_workspace, services
from dashboard.workspace.tabs import damaged_tabs, load_tab, save_tab
from dashboard.workspace.workspace import Workspace
from geodata.errors import InputError
from geodata.language.locales import nearest_locale
from geodata.language.messages import (
    tr,
)
from geodata.language.reader import ENGLISH, find_reader_with, reader_locale, reading_in
from planning.contract.evaluation import Figure
from planning.runtime.solve_queue import SolveQueue
from planning.sweeps.sweep import Sweep


@dataclass
class PageState:
    """What one planner's page is showing, apart from its settings."""

    described: DescribedPlan | None = None  # the latest plan, which stays up while the next is sought
    clicked: Click = field(default_factory=Click)
    panel: str = "chart"  # what stands beside the map
    detail: str = ""  # the open tab below it
    moved: str = ""  # the key of the slider last moved
    test_season: str = ""
    test_margin: float = 0  # the share more people that the plan is being tested with
    current_plan_file: Path | None = None  # the spreadsheet of her current plan
    baseline: str | None = None  # the id of the pin that figures are set against; "" for none, None for the latest
    longer: tuple[str, float] = ("", 0)  # a request's key, and the time that she asked to spend on it
    explored: dict[str, tuple[Sweep, tuple[Figure, ...]]] = field(default_factory=dict)  # by title, for the report

    @property
    def testing(self) -> bool:
        return bool(self.test_season or self.test_margin)


@dataclass
class Tab:
    workspace: Workspace
    solve_queue: SolveQueue
    name: str = field(default_factory=lambda: uuid.uuid4().hex[:8])
    locale: str = ENGLISH
    page_states: dict[str, PageState] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # shown once, at the top of the page
    go_to: str = ""  # the page to switch to: "data", "compare" or a planner
    awaited: str = ""  # the key of the earlier plan that is being searched for, for later ones to build on
    tiles: bool = False
    damaged_tabs: list[Damage] = field(default_factory=list)  # the earlier work that it could not open
    acknowledged: set[Damage] = field(default_factory=set)  # the damage that she needs no more telling of

    def page_state(self, planner: str) -> PageState:
        return self.page_states.setdefault(planner, PageState())


def tab() -> Tab:
    if "tab" not in st.session_state:
        st.session_state["tab"] = _new_tab(st.query_params.get("tab", ""))
        if "tab" in st.query_params:  # under a name of its own, in case the tab it was copied from is still open
            with reporting_faults():
                save_tab(tab().name, workspace())
    current: Tab = st.session_state["tab"]
    return current


def _new_tab(earlier: str) -> Tab:
    """It carries on from the tab called `earlier`, if there was one."""
    solve_queue, faults = _solve_queue(), []
    rebuild_copies(damaged := damaged_work(earlier))
    try:
        first = load_tab(earlier) or first_workspace(os.environ.get(OPEN_VARIABLE, ""), solve_queue.known_plans)
    except InputError as error:
        first, faults = district_workspace(), [*error.faults, tr("The example is shown instead.")]
    if damaged:
        rebuild_copies(damaged_work(earlier), first)
    locale = nearest_locale(st.query_params.get("language", "")) or usual_locale()
    return Tab(first, solve_queue, locale=locale, faults=faults, damaged_tabs=damaged_tabs(earlier) if damaged else [])


def usual_locale() -> str:
    """What a tab starts in, unless its address says otherwise."""
    return os.environ.get(LANGUAGE_VARIABLE) or nearest_locale(st.context.locale or "") or ENGLISH


def address() -> dict[str, str]:
    """What a reload needs, to carry on as this tab."""
    current = tab()
    return {"tab": current.name} | ({} if current.locale == usual_locale() else {"language": current.locale})


def _tab_locale() -> str:
    return tab().locale if get_script_run_ctx(suppress_warning=True) and "tab" in st.session_state else ""


find_reader_with(_tab_locale)


def workspace() -> Workspace:
    return tab().workspace


def set_workspace(new: Workspace) -> None:
    current = tab()
    if new == current.workspace:
        return
    if new.data != current.workspace.data:
        current.page_states.clear()
    current.workspace = new
    with reporting_faults():
        save_tab(current.name, new)


@contextmanager
def reporting_faults() -> Iterator[None]:
    """Whatever goes wrong becomes a message on the page, which carries on."""
    try:
        with reading_in(reader_locale()):  # looked up once: Streamlit may end a run wherever the session is read
            yield
    except InputError as error:
        tab().faults += error.faults
    except Exception as error:
        logging.getLogger(__name__).exception("The page met a fault")
        tab().faults.append(
            tr(
                "Something went wrong ({fault}). Your data and pinned plans are safe. "
                "Undo the last change, or reload the page. The terminal has the details.",
                fault=type(error).__name__,
            )
        )


def bind(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a slider, switch or box that shows `value`, wherever that was set, and passes changes to `apply`.

    The value is the widget's default too: a slow browser can miss the one run that sets it, and would then report
    the default as her change.
    """
    return _bound(key, value, apply) | {"value": value}


def bind_choice(key: str, value: Any, apply: Callable[[Any], object], options: Iterable[Any]) -> dict[str, Any]:
    """The same for a select box or radio buttons."""
    listed = list(options)
    return _bound(key, value, apply) | {"options": listed, "index": listed.index(value) if value in listed else None}


def bind_buttons(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """The same for a segmented control, a multiselect or tabs."""
    return _bound(key, value, apply) | {"default": value}


def _bound(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    if key in st.session_state and st.session_state[key] != value:  # writing it every time would disturb a drag
        st.session_state[key] = value

    def changed() -> None:
        with reporting_faults():
            apply(st.session_state[key])

    return {"key": key, "on_change": changed}


@st.cache_resource(scope="session", on_release=SolveQueue.close, show_spinner=False)
def _solve_queue() -> SolveQueue:
    """A closed tab's searches stop with it."""
    return SolveQueue(*services())
