"""Solving a chain of plans in order, and telling which of them are out of date."""

from collections.abc import Callable

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.wording import joined
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario

Solve = Callable[[Scenario, str], Result]  # of a scenario and a method


def with_earlier_solved(scenario: Scenario, solve: Solve) -> tuple[Scenario, Result | None]:
    """Solve the earlier plans that are missing. If one has no plan, the second value says why, for the whole chain."""
    for position, step in enumerate(scenario.builds_on):
        if step.solved:
            continue
        result = solve(scenario.earlier(position), step.method)
        if result.plan is None:
            return scenario, _blocked(scenario, result)
        scenario = scenario.with_earlier(position, result)
    return scenario, None


def with_earlier_of(scenario: Scenario, result: Result) -> Scenario:
    """The scenario with the very plans that `result` was built on."""
    wanted, made = [step.planner for step in scenario.builds_on], [each.planner for each in result.builds_on]
    if wanted == made:
        for position, earlier in enumerate(result.builds_on):
            scenario = scenario.with_earlier(position, earlier)
    elif made or not all(step.solved for step in scenario.builds_on):
        raise InputError(
            tr(
                "The plan builds on {made}, but the scenario builds on {wanted}. Give the plan's scenario, or solve "
                "this one again.",
                made=joined(made) or tr("no other plan"),
                wanted=joined(wanted) or tr("no other plan"),
            )
        )
    return scenario


def out_of_date(scenario: Scenario) -> str:
    """A warning if an earlier plan's settings or what-ifs have changed since it was made. Otherwise nothing."""
    for position, step in enumerate(scenario.builds_on):
        if (result := step.result) is None:
            continue
        now, settings = step.parameters.model_dump(mode="json"), step.parameters.settings()
        moved = any(key in now and settings[key].resolves and now[key] != old for key, old in result.parameters.items())
        if moved or set(result.locks) != set(step.locks):
            later = [*(each.planner for each in scenario.builds_on[position + 1 :]), scenario.planner]
            return tr(
                "Out of date: the settings of {changed} have changed since {later} built on that plan. Solve again.",
                changed=planner_named(step.planner).title,
                later=joined([planner_named(name).title for name in later]),
            )
    return ""


def _blocked(scenario: Scenario, earlier: Result) -> Result:
    prefix = f"builds_on.{earlier.planner}."
    remedies = [
        remedy.model_copy(update={"changes": {prefix + key: value for key, value in remedy.changes.items()}})
        for remedy in earlier.remedies
    ]
    title = planner_named(earlier.planner).title
    return Result(
        planner=scenario.planner,
        status=earlier.status,
        season=scenario.season_in_force,
        parameters=scenario.parameters.model_dump(mode="json"),
        locks=scenario.locks,
        reason=str(tr("It builds on {planner}, which has no plan. {reason}", planner=title, reason=earlier.reason)),
        remedies=tuple(remedies),
    )
