"""A stored plan under today's travel. A later release may correct a distance, and the old proof then proves nothing."""

import math

from geodata.errors import InputError
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.runtime.loading import task_for
from planning.runtime.solving import judge


def rechecked(scenario: Scenario, result: Result) -> Result:
    """The same result if its value still holds. If not, its plan with today's figures and no claim to be best."""
    if result.plan is None:
        return result
    try:
        today = judge(task_for(scenario), result.plan)
    except InputError:  # the page reports it
        return result
    if today is None:  # it breaks a rule, so any plan that keeps them all is better
        return result.unproven().model_copy(update={"objective": None})
    if _same(today.objective, result.objective) and (
        result.objective is not None
        or all(_same(today.figures.get(key, old), old) for key, old in result.figures.items())
    ):
        return result
    return result.unproven().model_copy(
        update={"objective": today.objective, "figures": today.figures, "unserved": today.unserved}
    )


def _same(first: float | None, second: float | None) -> bool:
    return first == second if first is None or second is None else math.isclose(first, second, rel_tol=1e-6)
