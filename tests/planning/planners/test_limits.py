"""Whatever the other settings: a limit that cannot bind changes nothing, and easing one never worsens an optimum."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.situation import Lock
from planning.runtime.solving import Task, solve_task
from planning.toolkit.search import PROVEN_GAP
from tests.planning.planners.limits import LIMITS

CASES = [(name, seed) for name in LIMITS for seed in (0, 2)]


@cache
def case(name, seed):
    """A district with some locks, settings under which it has a plan, and its optimum."""
    limits, random = LIMITS[name], np.random.default_rng([seed, 1])
    while True:
        situation, settings = drawn(limits, seed, random)
        if len(best := optimum(limits, situation, settings)):
            return situation, settings, best


def drawn(limits, seed, random):
    values = limits.all_ladders() | limits.choices
    settings = {key: options[random.integers(len(options))] for key, options in values.items()}
    rules = random.choice(["must", "must_not", "", ""], len(limits.locks))
    locks = [
        Lock(place=p, role=role, rule=str(rule)) for (p, role), rule in zip(limits.locks, rules, strict=True) if rule
    ]
    return replace(limits.district(seed), locks=tuple(locks)), settings


def optimum(limits, situation, settings):
    """A row of costs for each proven best plan: none if there is no plan, and several for a set of trade-offs."""
    planner = planner_named(limits.planner)
    parameters = planner.parameters.read(settings)
    result = solve_task(Task(limits.planner, situation, parameters, time_limit=60, threads=1))
    assert result.status in ("optimal", "infeasible"), settings
    if result.plan is None:
        return []
    if result.objective is None:
        (area,) = planner.plan.model_validate(result.plan).areas
        return area.costs()
    return np.array([[-result.objective if planner.maximises(parameters) else result.objective]])


def is_no_worse(new, old):
    return all(any((row <= beaten + 2 * PROVEN_GAP * abs(beaten) + 1e-9).all() for row in new) for beaten in old)


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_a_limit_that_cannot_bind_changes_nothing(name, seed):
    limits = LIMITS[name]
    situation, settings, _ = case(name, seed)
    for key, values in limits.idle.items():
        first, *others = (optimum(limits, situation, settings | {key: value}) for value in values)
        assert all(is_no_worse(first, other) and is_no_worse(other, first) for other in others), (key, settings)


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_easing_a_limit_never_worsens_a_proven_optimum(name, seed):
    limits = LIMITS[name]
    situation, settings, middle = case(name, seed)
    for key, ladder in limits.all_ladders().items():
        if len(ladder) > 1 and not limits.exempt(key, settings):
            step = ladder.index(settings[key])
            can_ease = step + 1 < len(ladder)
            other = optimum(limits, situation, settings | {key: ladder[step + 1 if can_ease else step - 1]})
            assert is_no_worse(other, middle) if can_ease else is_no_worse(middle, other), (key, settings)
    if situation.locks:
        assert is_no_worse(optimum(limits, replace(situation, locks=()), settings), middle), situation.locks


def test_every_planner_has_its_limits_listed():
    assert {limits.planner for limits in LIMITS.values()} == set(PLANNER_NAMES)
