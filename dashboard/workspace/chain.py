"""Keeping a workspace's chain of plans up to date. A plan is out of date once anything that it rests on has changed."""

import math
from collections.abc import Sequence
from dataclasses import replace

from dashboard.workspace.stored_plans import rechecked
from dashboard.workspace.workspace import KeptPlan, Setup, Workspace
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.contract.steps import result_in, result_text
from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.loading import stage_for


def with_chain(workspace: Workspace, planners: Sequence[str]) -> Workspace:
    """A planner that had data of its own, as the example's posts do, starts afresh on the district's."""
    for name in planners:
        if workspace.setup(name).data:
            workspace = workspace.model_copy(update={"setups": {**workspace.setups, name: Setup()}})
    for name in set(workspace.chain) - set(planners):
        workspace = workspace.with_setup(name, kept=None)
    return workspace.model_copy(update={"chain": tuple(dict.fromkeys(planners))})


def request_for(workspace: Workspace, planner: str) -> SolveRequest:
    return SolveRequest(workspace.scenario(planner), workspace.setup(planner).method)


def caught_up(
    workspace: Workspace, known_plans: KnownPlans, planners: Sequence[str], awaited: str = ""
) -> tuple[Workspace, SolveRequest | None]:
    """Keep each planner's best known plan, in order, as far as the first that has none. That request comes back too.

    `awaited` is the key of a request that is still being searched, whose plans so far are not to be built on.
    """
    for name in planners:
        workspace = workspace.opened(name).model_copy(update={"planner": workspace.planner})
        request, setup = request_for(workspace, name), workspace.setup(name)
        entry = known_plans.get(request)
        result = entry.result if entry else _revived(request, setup.kept, known_plans)
        if result is None or result.plan is None or request.key == awaited:
            return workspace, request
        kept = KeptPlan(
            solved=result_text(result), made_for=request.settings_key, view=_telling(request, result, setup)
        )
        workspace = workspace if kept == setup.kept else workspace.with_setup(name, kept=kept)
    return workspace, None


def install_earlier(scenario: Scenario, known_plans: KnownPlans) -> None:
    """Make the very plans that it builds on the known ones, as on going back to a pin."""
    for position, step in enumerate(scenario.builds_on):
        if step.result:
            earlier = scenario.earlier(position)
            result = rechecked(earlier, step.result)
            known_plans.record(SolveRequest(earlier, step.method), result, math.inf, replace=True)


def _revived(request: SolveRequest, kept: KeptPlan | None, known_plans: KnownPlans) -> Result | None:
    """After a restart, the plan that she built on, unless a search would now be given another problem."""
    if kept is None or kept.made_for != request.settings_key:
        return None
    result = result_in(kept.solved)
    if rechecked(request.scenario, result) is not result:
        return None
    known_plans.record(request, result, math.inf)
    return result


def _telling(request: SolveRequest, result: Result, setup: Setup) -> dict[str, str]:
    """Her view, if it picks another plan, as among tours. Looking at one day or one team changes nothing later."""
    if not setup.view:
        return {}
    stage = stage_for(request.scenario, result)
    return {} if replace(stage, view=setup.view).work == stage.work else setup.view
