"""One planner's scenario as it stands in this tab, and the ways to change it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.errors import InputError
from planning.contract.controls import Control, controls_for
from planning.contract.planner import AnyPlanner, planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.contract.situation import Lock, Situation
from planning.runtime.known_plans import Question
from planning.runtime.loading import situation_for


@dataclass(frozen=True, eq=False)
class PlannerSession:
    """`fault` says why the planner cannot use the data with these settings, and is empty if it can."""

    planner: AnyPlanner
    question: Question
    situation: Situation
    controls: Mapping[str, Control]
    usual_s: float
    fault: str

    @property
    def name(self) -> str:
        return self.planner.name

    @property
    def scenario(self) -> Scenario:
        return self.question.scenario

    @property
    def screen(self) -> state.Screen:
        return state.tab().screen(self.name)

    @property
    def seconds(self) -> float:
        key, longer_s = self.screen.longer
        return longer_s if key == self.question.key else self.usual_s

    def described(self, result: Result) -> DescribedPlan:
        """The last one again if nothing has changed, so that a rerun works nothing out twice."""
        view, last = state.workspace().setup(self.name).view, self.screen.described
        if last and last.result is result and last.scenario == self.scenario and last.view == view:
            return last
        self.screen.described = DescribedPlan(self.scenario, result, view)
        return self.screen.described

    def change(self, changes: Mapping[str, Any]) -> None:
        with state.reporting_faults():
            state.set_workspace(state.workspace().with_settings(self.name, changes))
            self.look({}, keep_clicked=False)  # a point that was clicked belongs to the old plan

    def look(self, choices: Mapping[str, str], *, keep_clicked: bool = True) -> None:
        """Change the view, which holds her choices and the points that she clicked on a chart."""
        described, view = self.screen.described, state.workspace().setup(self.name).view
        if described and not keep_clicked:
            view = {choice.key: view[choice.key] for choice in described.description.choices if choice.key in view}
        self.update(view=view | dict(choices))

    def update(self, **changes: Any) -> None:
        state.set_workspace(state.workspace().with_setup(self.name, **changes))

    def lock(self, lock: Lock) -> None:
        kept = [old for old in self._locks() if (old.place, old.role) != (lock.place, lock.role)]
        self.update(locks=(*kept, lock))

    def unlock(self, *locks: Lock) -> None:
        self.update(locks=tuple(old for old in self._locks() if old not in locks))

    def _locks(self) -> tuple[Lock, ...]:
        return state.workspace().setup(self.name).locks


def open_session(name: str) -> PlannerSession:
    """Read the data and work out travel, which is a wait only the first time."""
    slot = st.empty()

    def progress(share: float) -> None:
        slot.progress(min(1.0, share), "Working out travel between all places…")

    with slot, st.spinner("Reading the data and repairing the roads…"):
        state.set_workspace(state.workspace().opened(name, progress))
        scenario = state.workspace().scenario(name)
        situation = situation_for(scenario, progress)
    slot.empty()
    planner, problem, fault = planner_named(name), None, ""
    try:
        problem = planner.prepare(situation, scenario.parameters)
    except InputError as error:
        fault = str(error)
    question = Question(scenario, state.workspace().setup(name).method)
    usual_s = 0 if fault else planner.usual_seconds(problem)
    return PlannerSession(
        planner, question, situation, controls_for(planner, scenario.parameters, problem), usual_s, fault
    )


def set_season(season: str) -> None:
    for screen in state.tab().screens.values():
        screen.test_season = ""
    state.set_workspace(state.workspace().model_copy(update={"season": season}))


def set_population(village: str, people: float | None) -> None:
    """None goes back to the figure in the file."""
    others = {key: value for key, value in state.workspace().populations.items() if key != village}
    populations = others if people is None else {**others, village: people}
    state.set_workspace(state.workspace().model_copy(update={"populations": populations}))


def set_road(road: str, season: str, closed: bool) -> None:
    state.set_workspace(state.workspace().with_travel(state.workspace().travel.with_road(road, season, closed=closed)))
