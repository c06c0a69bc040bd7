"""A bound that needs no list of routes, for settings that allow too many.

Each village chooses its own number of visits and consultations, and pays a price for what those use at the least of
the fleet's patients, stops, minutes and money. Any prices give a valid bound, and cutting planes find the best ones.
"""

from collections.abc import Callable, Generator

import numpy as np
from numpy.typing import ArrayLike

from planning.planners.clinics.problem import SLACK, Floats, Problem
from planning.toolkit.mip import Model

_BLOCK = 250
_ROUNDS = 60


def rough_bounds(problem: Problem, prove: Callable[[float], object]) -> Generator[None, None, None]:
    """Prove ever better bounds, pausing often."""
    nothing = np.zeros(problem.village_count)
    yield from _price(problem, prove, (nothing, nothing), (nothing, nothing))
    hours = yield from _least_travel(problem, problem.travel.hours)
    km = yield from _least_travel(problem, problem.travel.drive_km)
    yield from _price(problem, prove, (60 * hours[0], 60 * hours[1]), km)


def _least_travel(problem: Problem, table: Floats) -> Generator[None, None, tuple[Floats, Floats]]:
    """For each village, the least that a loop through it can total, and its shortest leg onwards."""
    count, depots = problem.village_count, problem.depots
    outward, homeward = table[depots, :count].min(axis=0), table[:count, depots].min(axis=1)
    leg = homeward.copy()
    # Bellman-Ford, since a way through other villages may be shorter than the direct one.
    for sweep in range(max(1, problem.most_stops)):
        before = outward + homeward
        for first in range(0, count, _BLOCK):
            rows = slice(first, min(count, first + _BLOCK))
            block = table[rows, :count]
            outward = np.minimum(outward, (outward[rows, None] + block).min(axis=0))
            homeward[rows] = np.minimum(homeward[rows], (block + homeward).min(axis=1))
            if not sweep:
                itself = np.arange(count) == np.arange(count)[rows, None]
                leg[rows] = np.minimum(leg[rows], np.where(itself, np.inf, block).min(axis=1))
            yield
        if np.allclose(before, outward + homeward, rtol=1e-12, atol=0):
            break
    return outward + homeward, leg


def _price(
    problem: Problem, prove: Callable[[float], object], minutes: tuple[Floats, Floats], km: tuple[Floats, Floats]
) -> Generator[None, None, None]:
    parameters, depots = problem.parameters, problem.depots
    setup, day, slots = parameters.setup_minutes, parameters.patients_per_day, parameters.clinics * parameters.days
    chosen = np.flatnonzero(problem.eligible & (minutes[0] + setup <= problem.free_minutes + SLACK) & (km[0] < np.inf))
    people, weight, fixed = problem.places.population[chosen], problem.weight[chosen], problem.fixed_cost[chosen]
    depot_costs = problem.fixed_cost[depots]
    money = problem.budget - max(depot_costs.min(), depot_costs[problem.required[depots]].sum())
    # Each limit, and its use by a village, a visit and a consultation. A loop is no shorter than the least loop
    # through any one of its stops, and so than the mean of those by patients.
    limits: list[tuple[float, ArrayLike, ArrayLike, ArrayLike]] = [
        (slots * day, 0, 0, 1),
        (slots * problem.most_stops, 0, 1, 0),
        (slots * problem.free_minutes, 0, setup + minutes[1][chosen], 0),
        (slots * problem.free_minutes, 0, setup, minutes[0][chosen] / day),
        (money, fixed, parameters.cost_per_km * km[1][chosen], 0),
        (money, fixed, 0, parameters.cost_per_km * km[0][chosen] / day),
    ]
    uses = np.array(
        [
            [np.broadcast_to(use, len(chosen)) / (limit + 1e-5) for use in row]
            for limit, *row in limits
            if 0 <= limit < np.inf
        ]
    )
    visits, slopes = np.arange(1, problem.most_visits + 1)[:, None], np.diff(problem.curve)[:, None]
    model, prices, best = Model(), np.zeros(len(uses)), np.inf
    variables = model.add_variables(len(uses) + 1, cost=np.arange(len(uses) + 1) == len(uses))
    for _ in range(_ROUNDS):
        village_price, visit_price, patient_price = np.tensordot(prices, uses, 1)
        wanted = people * (slopes * weight / people > patient_price).sum(axis=0)
        seen = np.minimum(wanted, visits * np.minimum(day, people))
        points = parameters.coverage_benefit + weight * np.interp(
            seen / people, np.arange(len(problem.curve)), problem.curve
        )
        gains = points - village_price - visits * visit_price - seen * patient_price
        pick = gains.argmax(axis=0), np.arange(len(chosen))
        taken = gains[pick] > 0
        if (bound := float(prices.sum() + gains[pick][taken].sum())) < best:
            best = bound
        used = (uses * np.array([taken, taken * (pick[0] + 1), taken * seen[pick]])).sum(axis=(1, 2))
        model.add_row(variables, [*(used - 1), 1], lower=float(points[pick][taken].sum()))
        outcome = model.solve(1)
        if outcome.values is None or outcome.status != "optimal" or best - outcome.bound <= 1e-6 * best:
            break
        prices = outcome.values[:-1].clip(min=0)
        yield
    prove(best)
