import math
from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.clinics.parameters import ClinicsParameters
from tests.planning.planners.clinics.brute_force import every_outcome, random_case
from tests.situations import situation_at, solve


def stop(village, rule="must"):
    return Lock(place=village, role="stop", rule=rule)


def depot(facility, rule="must"):
    return Lock(place=facility, role="depot", rule=rule)


def refused(situation, **settings):
    """The answer to a problem that has no plan, after checking that each of its remedies gives one."""
    settings = {"clinics": 1, "days": 2} | settings
    result = solve("clinics", situation, **settings)
    assert result.status == "infeasible"
    assert result.remedies
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(lock for lock in situation.locks if lock not in remedy.unlock))
        assert solve("clinics", eased, **settings | remedy.changes).plan, remedy.label
    return result


def test_a_budget_too_small_for_a_depot_names_the_least_that_works():
    result = refused(situation_at([(10, 0, 80), (4, 0, 80)], [(0, 0)]), budget=100)
    assert "least workable budget is 302" in result.reason  # 250 + 40 + 8 km × 1.5
    assert result.remedies[0].changes == {"budget": 302}


@pytest.mark.parametrize("seed", range(16))
def test_the_least_budget_is_that_of_the_cheapest_of_all_calendars(seed):
    situation, settings = random_case(seed)
    costs = [cost for _, cost in every_outcome(situation, ClinicsParameters.read(settings))]
    result = solve("clinics", situation, **settings | {"budget": 10})
    assert result.status == "infeasible"
    if costs:
        assert min(costs) <= result.remedies[0].changes["budget"] <= math.ceil(min(costs))


def test_a_day_too_short_for_any_village_offers_a_longer_one_or_fewer_patients():
    result = refused(situation_at([(30, 0, 80)], [(0, 0)]))
    assert [remedy.changes for remedy in result.remedies] == [{"day_minutes": 400}, {"patients_per_day": 42}]


def test_a_locked_stop_out_of_reach_is_named():
    result = refused(situation_at([(1, 0, 80), (30, 0, 80)], [(0, 0)], locks=[stop("V2")]))
    assert '"Village 2 must have a clinic stop" cannot hold' in result.reason
    assert result.remedies[-1].unlock == (stop("V2"),)


def test_a_locked_stop_without_a_road_can_only_be_undone():
    situation = situation_at([(1, 0, 80), (2, 0, 80)], [(0, 0)], locks=[stop("V2")])
    km = situation.travel.km.copy()
    km[[0, 2], 1] = np.inf
    result = refused(replace(situation, travel=Travel(km, km / 30, km)))
    assert "no open road" in result.reason
    assert [remedy.unlock for remedy in result.remedies] == [(stop("V2"),)]


def test_more_locked_stops_than_days_ask_for_another_clinic():
    villages = [(15, 0, 80), (-15, 0, 80), (0, 15, 80)]
    result = refused(situation_at(villages, [(0, 0)], locks=[stop("V1"), stop("V2"), stop("V3")]))
    assert result.remedies[0].changes == {"clinics": 2}


def test_locked_depots_that_the_budget_cannot_pay_for_are_named():
    result = refused(situation_at([(1, 0, 80)], [(0, 0), (9, 0)], locks=[depot("F1"), depot("F2")]), budget=400)
    assert "Facility 2 must have a depot" in result.reason
    assert result.remedies[0].changes == {"budget": 543}


@pytest.mark.parametrize(
    ("locks", "words"),
    [
        ([stop("V1"), stop("V1", "must_not")], "contradict each other"),
        ([depot("F1", "must_not"), depot("F2", "must_not")], "every facility is ruled out"),
        ([depot("F1", "must_not")], "Depots are ruled out"),
        ([stop("V2")], "would see nobody"),
    ],
)
def test_locks_that_cannot_hold(locks, words):
    situation = situation_at([(1, 0, 80), (2, 0, 0), (3, 0, 50)], [(0, 0), (90, 0)], locks=locks)
    assert words in refused(situation).reason


def test_a_repeating_plan_must_be_longer_than_the_rest():
    result = refused(situation_at([(1, 0, 80)], [(0, 0)]), repeat=True, rest_days=2)
    assert result.remedies[0].changes == {"rest_days": 1}


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("villages", [[], [(1, 0, 0)]])
def test_with_nobody_to_see_the_empty_plan_is_best(villages, method):
    result = solve("clinics", situation_at(villages, [(0, 0)]), method=method)
    assert (result.status, result.objective, result.plan) == ("optimal", 0, {"depots": [], "clinics": []})


def test_without_facilities_it_asks_for_some():
    with pytest.raises(InputError, match="Add a file of facilities"):
        solve("clinics", situation_at([(1, 0, 80)]))
