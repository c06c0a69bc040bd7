"""One planner's scenario as it stands in this tab. It is worked out anew for each run of the page."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import streamlit as st

from dashboard.screens.district.replanning import Waiting, replan
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import tr
from planning.contract.controls import Control, controls_for
from planning.contract.planner import AnyPlanner, planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.contract.situation import Situation
from planning.runtime.known_plans import SolveRequest
from planning.runtime.loading import situation_for


@dataclass(frozen=True, eq=False)
class PlannerSession:
    """`fault` says why the planner cannot use the data with these settings, and is empty if it can."""

    planner: AnyPlanner
    request: SolveRequest
    situation: Situation
    controls: Mapping[str, Control]
    usual_s: float
    fault: str
    waiting: Waiting | None = None  # for a plan that this one builds on

    @property
    def name(self) -> str:
        return self.planner.name

    @property
    def scenario(self) -> Scenario:
        return self.request.scenario

    @property
    def page_state(self) -> state.PageState:
        return state.tab().page_state(self.name)

    @property
    def seconds(self) -> float:
        key, longer_s = self.page_state.longer
        return longer_s if key == self.request.key else self.usual_s

    def described(self, result: Result) -> DescribedPlan:
        """The last one again if nothing has changed, so that a rerun works nothing out twice."""
        view, last = state.workspace().setup(self.name).view, self.page_state.described
        if last and last.result is result and last.scenario == self.scenario and last.view == view:
            return last
        self.page_state.described = DescribedPlan(self.scenario, result, view)
        return self.page_state.described


def open_session(name: str) -> PlannerSession:
    """Read the data and work out travel, which is a wait only the first time."""
    slot = st.empty()

    def progress(share: float) -> None:
        slot.progress(min(1.0, share), tr("Working out travel between all places…"))

    with slot, st.spinner(tr("Reading the data and repairing the roads…")):
        state.set_workspace(state.workspace().opened(name, progress))
        waiting = replan(state.workspace().before(name))
        scenario = state.workspace().scenario(name)
        situation = situation_for(scenario, progress)
    slot.empty()
    planner, problem, fault = planner_named(name), None, ""
    try:
        problem = planner.prepare(situation, scenario.parameters)
    except InputError as error:
        fault = str(error)
    request = SolveRequest(scenario, state.workspace().setup(name).method)
    usual_s = 0 if fault else planner.usual_seconds(problem)
    controls = {
        key: replace(control, setting=control.setting.on(situation.travel))
        for key, control in controls_for(planner, scenario.parameters, problem, scenario.money.currency).items()
    }
    return PlannerSession(planner, request, situation, controls, usual_s, fault, waiting)
