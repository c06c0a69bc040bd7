from itertools import islice

import numpy as np
import pytest

from geodata.errors import InputError
from planning.planners.tours.fronts.merging import front_hypervolume, merge_fronts
from planning.planners.tours.fronts.pareto import beaten_by, hypervolume
from planning.planners.tours.solver import auto
from planning.planners.tours.solver.proof.subsets import whole_front
from planning.planners.tours.study import exact, moga, vega
from planning.planners.tours.study.genetic import order_crossover
from tests.planning.planners.tours.districts import (
    SHORT_STUDY,
    awkward,
    checked_costs,
    front_by_hand,
    instance_of,
    locked,
    searched,
)
from tests.situations import random_situation, solve

STUDY = ("p-aco", "vega", "moga")


def settings(seed):
    return {"depot": "V1", "period_hours": 2 + seed % 3, "walk_km": 3 + seed % 4, "count_facilities": seed % 4 == 3}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_complete_front_is_the_one_found_by_trying_every_tour(method, seed, monkeypatch):
    monkeypatch.setattr(exact, "_GUESSING_TURNS", 0)  # so that the integer program must find every tour itself
    situation, required = awkward(seed, 7), [1] * (seed % 2)
    situation = locked(situation, *[("V2", "stop", "must")] * len(required))
    result = solve("tours", situation, method=method, time_limit=600, **settings(seed))
    expected = front_by_hand(situation, result.parameters, required=required)
    assert result.status == ("optimal" if len(expected) else "infeasible")
    assert result.objective is None and result.bound is None
    if len(expected):
        np.testing.assert_allclose(checked_costs(situation, result), expected, atol=1e-7)


def test_exact_agrees_with_auto_on_a_front_of_many_tours():
    situation = random_situation(3, 10)
    results = [solve("tours", situation, method=m, time_limit=600, **settings(2)) for m in ("auto", "exact")]
    assert [result.status for result in results] == ["optimal", "optimal"] and results[0].figures["tours"] > 20
    np.testing.assert_allclose(*(checked_costs(situation, result) for result in results), atol=1e-7)


def test_exact_turns_down_a_large_area():
    with pytest.raises(InputError, match=r'up to 30 possible stops .* Use the method "auto"'):
        solve("tours", random_situation(0, 40), method="exact")


@pytest.mark.parametrize("seed", range(3))
def test_the_local_search_reaches_the_whole_front_of_a_middling_area(seed):
    instance, levels = instance_of(awkward(seed, 17), depot="V1", period_hours=6, walk_km=4), (0.9, 6, 0.6)
    listing = whole_front(instance.tables)
    with pytest.raises(StopIteration) as ended:
        while True:
            next(listing)
    method = auto.Auto(instance, levels, 1000, [np.random.default_rng(seed)])
    for _ in islice(method.search(0), 15):
        found = method.front().costs
    best = ended.value.value.costs
    assert not beaten_by(best, found + 1e-8).any()
    assert hypervolume(found, levels) >= 0.999 * hypervolume(best, levels) > 0


@pytest.mark.parametrize("method", STUDY)
def test_the_studys_methods_keep_the_rules_and_repeat_for_a_seed(method):
    situation = locked(awkward(5, 25), ("V2", "stop", "must"))
    first, again, other = (
        solve("tours", situation, method=method, seed=seed, time_limit=600, depot="V1", period_hours=5, **SHORT_STUDY)
        for seed in (1, 1, 2)
    )
    costs, can_stop = checked_costs(situation, first), situation.places.villages.set_index("id")["can_stop"]
    assert first.status == "feasible" and len(costs) > 3 and not beaten_by(costs, costs).any()
    for tour in first.plan["areas"][0]["front"]:
        assert "V2" in tour["stops"] and set(can_stop[tour["stops"]]) == {"1"}
    assert first.plan == again.plan != other.plan


def test_auto_beats_the_studys_methods_together():
    situation, given = random_situation(1, 50, side_km=40), {"walk_km": 4, "period_hours": 24}
    theirs = [solve("tours", situation, method=method, time_limit=600, **given, **SHORT_STUDY) for method in STUDY]
    assert len({str(result.plan) for result in theirs}) == 3
    target = 1.05 * front_hypervolume(merge_fronts(*theirs))
    ours = searched(situation, until=lambda result: front_hypervolume(result) > target, **given)
    assert ours.status == "feasible" and front_hypervolume(ours) > target > 0
    costs = checked_costs(situation, ours)
    assert not beaten_by(costs, costs).any()


def test_a_further_search_starts_with_all_that_the_last_one_found():
    situation, given = random_situation(2, 60, side_km=40), {"walk_km": 4}
    first = searched(situation, until=lambda result: result.figures["tours"] > 300, **given)
    further = searched(situation, starts=[first.plan], **given)
    assert front_hypervolume(further) >= 0.9995 * front_hypervolume(first)


def test_tours_made_for_other_settings_are_repaired():
    situation = random_situation(2, 60, side_km=40)
    first = searched(situation, offers=2)
    situation = locked(situation, ("V5", "stop", "must"), ("V6", "stop", "must_not"))
    result = searched(situation, offers=2, starts=[first.plan], units=2, period_hours=8)
    checked_costs(situation, result)
    for area in result.plan["areas"]:
        assert all(("V5" in t["stops"]) == ("V5" in area["villages"]) and "V6" not in t["stops"] for t in area["front"])


def test_there_is_a_front_while_the_search_is_being_compiled(monkeypatch):
    monkeypatch.setattr(auto, "warm_up", lambda: None)
    monkeypatch.setattr("planning.toolkit.search.Search.compiling", True)
    monkeypatch.setattr("planning.toolkit.search.Search.wait_for_compiler", lambda _: False)
    monkeypatch.setattr(auto, "Auto", None)
    situation = awkward(4, 40)
    result = searched(situation, until=lambda result: result.figures["tours"] > 15, depot="V1", walk_km=3)
    assert len(checked_costs(situation, result)) > 15


def test_the_compiled_search_takes_over_without_losing_the_guess(monkeypatch):
    monkeypatch.setattr("planning.toolkit.search.Search.compiling", True)
    monkeypatch.setattr("planning.toolkit.search.Search.wait_for_compiler", lambda _: True)
    monkeypatch.setattr(auto.Auto, "lanes", lambda _: [])  # as if time ran out at that very moment
    result = searched(awkward(4, 40), until=lambda _: False, depot="V1", walk_km=3)
    assert result.figures["tours"] > 15


@pytest.mark.parametrize("villages", [48, 160])
def test_the_first_plan_has_real_tours_in_every_area(villages, monkeypatch):
    monkeypatch.setattr("planning.planners.tours.solver.area_search._FIRST_ROUND_S", 0)
    result = searched(random_situation(3, villages), units=4, walk_km=1)
    assert all(max(len(tour["stops"]) for tour in area["front"]) > 1 for area in result.plan["areas"])


def test_order_crossover_keeps_the_middle_and_fills_from_the_second_cut(monkeypatch):
    monkeypatch.setattr("planning.planners.tours.study.genetic.holds", lambda tour, stop: stop in tour)
    child = np.zeros(7, dtype=int)
    order_crossover.py_func(np.array([0, 1, 2, 3, 4, 5, 6]), np.array([0, 4, 9, 6, 3, 8, 1]), 3, 5, child)
    assert child.tolist() == [0, 9, 6, 3, 4, 8, 1]


def test_vega_judges_each_third_on_its_own_cost():
    costs = np.ones((9, 3))
    costs[1, 0] = costs[5, 1] = costs[6, 2] = costs[0, 1] = 0
    assert vega.select(costs, np.random.default_rng(0)).tolist() == [1, 1, 1, 5, 5, 5, 6, 6, 6]


def test_moga_ranks_by_dominance_and_shares_fitness_within_a_niche():
    twins, alone, beaten = [[0, 1, 0], [0, 1, 0]], [1, 0, 0], [1, 1, 1]
    # The best three have 4 + 3 + 2 between them, and the twins split one niche.
    assert moga.fitness(np.array([*twins, alone, beaten], dtype=float)) == pytest.approx([2.25, 2.25, 4.5, 1])
