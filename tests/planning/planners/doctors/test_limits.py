"""How many doctors are needed, and what is said when limits or locks allow no plan."""

import itertools
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from geodata.errors import InputError
from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.doctors.packing import fewest_doctors
from planning.planners.doctors.plan import plan_of
from planning.planners.doctors.planner import PLANNER
from planning.runtime.solving import Task, solve_task
from tests.planning.planners.doctors.brute_force import RULES, calendars, problem_of
from tests.situations import random_situation, situation_at, solve


def due(visits, facilities=((0, 0),), **options):
    villages = [(1 + number, number % 2, 100) for number in range(len(visits))]
    return situation_at(villages, facilities, village_columns={"visits": visits}, **options)


def on_islands(situation, island_of):
    island = np.array(island_of)
    km = np.where(island[:, None] == island, situation.travel.km, np.inf)
    return replace(situation, travel=Travel(km, km / 30, km))


def lock(place, rule="must"):
    return Lock(place=place, role="base", rule=rule)


def refusal(situation, **settings):
    """The result of impossible settings, once each of its remedies has been seen to work."""
    result = solve("doctors", situation, **settings)
    assert result.status == "infeasible" and result.remedies
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(kept for kept in situation.locks if kept not in remedy.unlock))
        assert solve("doctors", eased, **settings | remedy.changes).plan
    return result


def test_the_count_of_doctors_is_that_of_brute_force():
    @cache
    def fewest(twelves, eights):
        if twelves + eights == 0:
            return 0
        shares = itertools.product(range(twelves + 1), range(eights + 1))
        return 1 + min(fewest(twelves - a, eights - b) for a, b in shares if a + b and fits(a, b))

    @cache
    def fits(twelves, eights):
        return len(calendars(dict(enumerate([12] * twelves + [8] * eights)))) > 0

    for twelves, eights in itertools.product(range(11), range(8)):
        assert fewest_doctors({12: twelves, 8: eights}) == fewest(twelves, eights)


@pytest.mark.parametrize("seed", range(48))
def test_the_doctors_said_to_suffice_do(seed):
    random = np.random.default_rng(seed)
    visits = random.choice([1, 2, 4, 8, 12], int(random.integers(1, 70)), p=random.dirichlet(np.ones(5)))
    settings = RULES[seed % len(RULES)] | {"even_workloads": seed % 4 == 0}
    problem = problem_of(random_situation(seed, len(visits), 2, village_columns={"visits": visits}), **settings)
    if "max_midday_minutes" in settings:  # even workloads may then have no plan, or none that is found at once
        problem = replace(problem, parameters=problem.parameters.changed({"even_workloads": False}))
    assert not PLANNER.evaluate(problem, plan_of(problem.places, problem.packed), {}).breaches
    assert fewest_doctors(Counter(visits.tolist())) <= problem.staffing.at_least <= len(problem.packed)


def test_too_few_doctors_gets_the_fewest_that_work():
    result = refusal(due([12] * 4), doctors=1)
    assert "48 half-days a month" in result.reason
    assert result.remedies[0].changes == {"doctors": 2}


def test_patterns_can_need_more_doctors_than_the_half_days_suggest():
    result = refusal(due([12] * 10), doctors=3)
    assert "120 half-days would fit" in result.reason and "The fewest that work is 4" in result.reason


def test_a_midday_limit_can_need_another_doctor():
    result = refusal(due([12] * 3), doctors=1, max_midday_minutes=0)
    assert "midday" in result.reason and result.remedies[0].changes == {"doctors": 2}


def test_an_island_without_a_hospital_is_listed_and_the_rest_is_planned():
    result = solve("doctors", on_islands(due([4, 4, 8]), [0, 1, 0, 0]))
    assert result.status == "optimal" and result.figures["villages"] == 2
    assert [(left.id, left.population) for left in result.unserved] == [("V2", 100)]
    assert "No hospital has a road" in result.unserved[0].reason


def test_each_island_needs_its_own_doctor_and_base():
    situation = on_islands(due([4, 4], [(0, 0), (5, 0)]), [0, 1, 0, 1])
    assert solve("doctors", situation).figures["doctors"] == 2
    result = refusal(situation, doctors=1, bases=1)
    assert "2 areas with no road" in result.reason and result.remedies[0].changes == {"doctors": 2, "bases": 2}


@pytest.mark.parametrize(("locks", "base"), [((), "F1"), ([lock("F2")], "F2"), ([lock("F1", "must_not")], "F3")])
def test_locks_choose_the_base(locks, base):
    result = solve("doctors", due([4, 8], [(0, 0), (50, 0), (9, 0)], locks=locks))
    assert [doctor["base"] for doctor in result.plan["doctors"]] == [base]


@pytest.mark.parametrize(
    ("locks", "settings"),
    [
        ([lock("F1"), lock("F1", "must_not")], {}),
        ([lock("F1"), lock("F2")], {"bases": 1}),
        ([lock("F1"), lock("F2")], {"doctors": 1}),
        ([lock("F1"), lock("F2"), lock("F3")], {}),
        ([lock(place, "must_not") for place in ("F1", "F2", "F3")], {}),
    ],
)
def test_a_lock_that_cannot_hold_is_named_and_can_be_dropped(locks, settings):
    result = refusal(due([4, 8], [(0, 0), (50, 0), (9, 0)], locks=locks), **settings)
    assert "Facility 1 must" in result.reason and result.remedies[-1].unlock


def test_a_locked_base_with_no_road_is_named():
    situation = on_islands(due([4], [(0, 0), (5, 0)], locks=[lock("F2")]), [0, 0, 1])
    assert "Facility 2 must have" in refusal(situation).reason


def test_even_workloads_put_every_doctor_to_work():
    situation = due([8, 8, 4, 4, 4, 2, 2])
    assert solve("doctors", situation, doctors=2).figures["doctors"] == 1
    figures = solve("doctors", situation, doctors=2, even_workloads=True).figures
    assert figures["doctors"] == 2 and 14 <= figures["least_half_days"] <= figures["most_half_days"] <= 18


def test_unusable_data_is_explained():
    with pytest.raises(InputError, match="Add a file of facilities"):
        problem_of(due([1], []))
    with pytest.raises(InputError, match=r'Village 2 \(id V2\) has "3".*Give 0, 1, 2, 4, 8 or 12'):
        problem_of(due([1, 3]))


@pytest.mark.parametrize("method", PLANNER.methods)
@pytest.mark.parametrize("villages", [[], [(1, 1, 0)], [(1, 1, 1)], [(0, 0, 1), (0, 0, 1)]])
def test_next_to_nothing_is_planned_too(method, villages):
    result = solve("doctors", situation_at(villages, [(0, 0)]), method=method)
    assert result.figures["villages"] == sum(people > 0 for _, _, people in villages)


def test_every_slider_works_at_both_ends():
    situation = random_situation(0, 7, 2, people=(30, 1500))
    sliders = PLANNER.sliders(problem_of(situation))
    for key, setting in PLANNER.parameters.settings().items():
        for value in sliders.get(key, setting.slider or ())[:2]:
            parameters = PLANNER.parameters.read({key: value})
            result = solve_task(Task("doctors", situation, parameters), cancelled=lambda: True)
            assert result.plan or result.remedies, key
            if result.plan:
                problem = PLANNER.prepare(situation, parameters)
                assert PLANNER.describe(problem, PLANNER.plan.model_validate(result.plan), {}).headline
