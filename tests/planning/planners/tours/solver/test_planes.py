"""The bound on a front, against trying every tour."""

from collections import deque
from dataclasses import replace
from itertools import islice, permutations

import numpy as np
import pytest

from planning.contract.result import Result
from planning.planners.tours.fronts.ceiling import ceiling
from planning.planners.tours.fronts.merging import merge_fronts
from planning.planners.tours.fronts.pareto import hypervolume
from planning.planners.tours.planner import PLANNER
from planning.planners.tours.solver import auto, instance
from planning.planners.tours.solver.areas import service_areas
from planning.planners.tours.solver.instance import area_instance, front_of
from planning.planners.tours.solver.proof.planes import Prover
from planning.planners.tours.walks import fits, tour_costs
from planning.toolkit.search import ImpossibleError
from tests.planning.planners.tours.districts import COSTS, awkward, cut_off, locked, problem_of, searched
from tests.situations import random_situation, situation_at, solve

RULES = (
    {"period_hours": 3},
    {"period_hours": 4, "min_stay_minutes": 40},
    {"period_hours": 6, "min_stay_minutes": 45, "day_hours": 2},
    {"period_hours": 5, "min_stay_minutes": 20, "day_hours": 2.5, "nights": "depot"},
    {"period_hours": 4.5, "day_hours": 1.5, "nights": "depot", "setup_minutes": 0},
    {"period_hours": 9, "min_stay_minutes": 30, "day_hours": 3, "nights": "depot"},
    {"period_hours": 5, "min_stay_minutes": 10, "day_hours": 1, "setup_minutes": 25},
)


def mixed(seed):
    """Each rule in turn, with a random choice of all else that bears on the costs."""
    random = np.random.default_rng(seed)
    has = dict(zip(("plain", "hills", "island", "lock", "bar", "care", "near"), random.random(7) < 0.4, strict=True))
    situation = random_situation(seed, 6, 1) if has["plain"] else awkward(seed, 6)
    if has["island"]:
        situation = cut_off(situation, [5], on_foot=seed % 2)
    if has["hills"]:
        timed_km = situation.travel.km * random.uniform(0.5, 3, situation.travel.km.shape)
        situation = replace(situation, travel=replace(situation.travel, timed_km=timed_km))
    locks = [("V2", "stop", "must")] * int(has["lock"]) + [("V3", "stop", "must_not")] * int(has["bar"])
    given = {"walk_km": 4 + seed % 6, "count_facilities": bool(has["care"]), "facility_km": 6 if has["near"] else None}
    return problem_of(locked(situation, *locks), depot="V1", **given, **RULES[seed % len(RULES)])


def every_tour(problem, area):
    depot, *others = area.stops.tolist()
    tours = ((depot, *rest) for size in range(len(others) + 1) for rest in permutations(others, size))
    return [tour for tour in tours if set(area.stops[: area.required]) <= set(tour) and fits(problem, tour)]


def planes_and_costs(problem, levels):
    try:
        (area,) = service_areas(problem)
    except ImpossibleError:  # no road leads to the locked stop
        return None
    if not (tours := every_tour(problem, area)):
        return None
    own = area_instance(problem, area, np.array(tours[0]), lambda: False)
    number = {place: stop for stop, place in enumerate(own.places.tolist())}
    prover = Prover(own, levels, front_of(own.tables, [[number[place] for place in tour] for tour in tours]))
    deque(islice(prover.steps(50), 400))
    return np.array(prover.planes), np.array([tour_costs(problem, area.villages, tour) for tour in tours])


@pytest.mark.parametrize("first", range(0, 84, 21))
def test_no_tour_passes_a_plane_under_any_rules(first):
    levels = (1, 12, 1)
    cases = [case for seed in range(first, first + 21) if (case := planes_and_costs(mixed(seed), levels))]
    assert len(cases) >= 15
    for planes, costs in cases:
        assert (costs @ planes[:, :3].T >= planes[:, 3]).all()
        for box in (levels, (0.6, 5, 0.5)):
            assert ceiling(planes, box) >= hypervolume(costs, box)


def test_along_one_road_every_plane_touches_a_tour():
    road = situation_at([(km, 0, people) for km, people in ((0, 50), (4, 300), (9, 80), (15, 200), (24, 400))])
    planes, costs = planes_and_costs(problem_of(road, depot="V1", period_hours=4, walk_km=3), (0.9, 9, 0.9))
    assert len(planes) > 4
    np.testing.assert_allclose((costs @ planes[:, :3].T).min(axis=0), planes[:, 3], atol=1e-5)


@pytest.mark.parametrize(
    ("planes", "volume"),
    [([(1, 1, 1, 1)], 5 / 6), ([(1, 1, 1, 2)], 1 / 6), ([(0, 1, 1, 1), (1, 0, 0, 0.5)], 1 / 4), ([(0, 1, 0, 2)], 0)],
)
def test_the_ceiling_is_just_above_the_true_volume(planes, volume):
    assert volume <= ceiling(np.array(planes, dtype=float), (1, 1, 1)) <= 1.04 * volume


def volume(result, levels):
    fronts = ([[tour[key] for key in COSTS] for tour in area["front"]] for area in result.plan["areas"])
    return sum(hypervolume(np.array(front), levels) for front in fronts)


def with_proof(situation, **given):
    return searched(situation, until=lambda result: result.front_proof, **given)


def test_the_stated_gap_of_several_areas_holds_for_any_limits(monkeypatch):
    situation, given = awkward(3, 24), {"units": 2, "period_hours": 5, "walk_km": 4, "min_stay_minutes": 15}
    whole = solve("tours", situation, **given)
    assert whole.status == "optimal" and whole.front_proof is None
    monkeypatch.setattr(auto, "can_list", lambda _: False)
    result = Result.model_validate_json(with_proof(situation, **given).model_dump_json())
    assert (result.status, result.objective, result.bound) == ("feasible", None, None)
    assert result.quality.endswith("% of the best possible trade-offs") and merge_fronts(result).gap == result.gap
    gaps = set()
    for limits in ({}, {"max_mean_walk_km": 6}, {"max_unproductive": 0.6, "max_mean_walk_km": 5}):
        parameters = PLANNER.parameters.read(given | limits)
        gaps.add(gap := result.read_with(parameters).gap)
        assert volume(result, parameters.levels) >= (1 - gap) * volume(whole, parameters.levels)
    assert len(gaps) == 3 and result.unproven().quality == "Best found so far"


def test_limits_that_no_tour_meets_leave_a_proof_over_all_trade_offs():
    proof = with_proof(random_situation(1, 30), period_hours=3, max_mean_walk_km=0.1).front_proof
    assert not proof.within_limits and 0 < proof.gap < 1 and "all the ways to set" in proof.explanation


def test_nothing_is_claimed_where_some_stops_were_never_tried(monkeypatch):
    monkeypatch.setattr(instance, "_MOST_WALKS", 0)
    monkeypatch.setattr(instance, "_FEWEST_KEPT", 8)
    result = solve("tours", random_situation(1, 30))
    assert result.front_proof is None and result.quality == "Best found so far"
