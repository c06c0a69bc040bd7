"""Replanning the steps of the chain that are out of date, one after another, without holding up the page."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from dashboard.screens import text
from dashboard.workspace import state
from dashboard.workspace.chain import caught_up
from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.wording import joined
from planning.contract.planner import planner_named
from planning.runtime.loading import situation_for
from planning.runtime.solve_queue import Answer


@dataclass(frozen=True)
class Waiting:
    """The first step that has no plan to build on. Either `answer.job` is searching, or `answer.fault` says why not."""

    planner: str
    answer: Answer

    @property
    def title(self) -> str:
        return planner_named(self.planner).title


def replan(planners: Sequence[str]) -> Waiting | None:
    """None if all of them are up to date."""
    tab, queue = state.tab(), state.tab().solve_queue
    while True:
        workspace, request = caught_up(tab.workspace, queue.known_plans, planners, tab.awaited)
        state.set_workspace(workspace)
        if request is None:
            return None
        scenario = request.scenario
        planner = planner_named(scenario.planner)
        try:
            seconds = planner.usual_seconds(planner.prepare(situation_for(scenario), scenario.parameters))
            answer = queue.ask(request, seconds)
        except InputError as error:
            state.set_workspace(workspace.with_setup(planner.name, kept=None))  # it cannot even be drawn
            answer = Answer(None, queue.version, fault=str(error))
        tab.awaited = request.key if answer.job else ""
        if answer.job:
            return Waiting(planner.name, Answer(None, answer.version, answer.job))
        if answer.result is None or answer.result.plan is None:
            reason = answer.fault or (answer.result.reason if answer.result else "")
            fault = tr("{planner} has no plan to build on. {reason}", planner=planner.title, reason=reason)
            return Waiting(planner.name, Answer(None, answer.version, fault=fault))


def open_button(planner: str, *, key: str, primary: bool = False) -> None:
    st.button(
        text.label(tr("Go to {page}", page=planner_named(planner).title)),
        key=key,
        type="primary" if primary else "secondary",
        on_click=setattr,
        args=(state.tab(), "go_to", planner),
    )


def place_in_chain(planner: str) -> None:
    """A line for the planner's sidebar."""
    chain = state.workspace().chain
    if planner not in chain or len(chain) < 2:
        return
    at, titles = chain.index(planner), [planner_named(name).title for name in chain]
    if at:
        words = tr("Step {number} of the district plan, after {earlier}", number=at + 1, earlier=joined(titles[:at]))
    else:
        words = tr("Step 1 of the district plan. A change here replans {later}", later=joined(titles[1:]))
    text.say(str(words), "small")
