"""The default number of doctors and the range of an even workload are exact, or else nothing is claimed."""

import itertools
import math
from collections import Counter
from functools import cache

import numpy as np
import pytest

from planning.planners.doctors import staffing
from planning.planners.doctors.month.fitting import Fitting
from planning.planners.doctors.month.patterns import allowed_patterns
from planning.planners.doctors.month.sharing import even_range
from planning.planners.doctors.plan import Month, plan_of
from planning.planners.doctors.planner import PLANNER
from tests.planning.planners.doctors.brute_force import calendars, problem_of
from tests.planning.planners.doctors.test_limits import due, on_islands, refusal
from tests.situations import random_situation, situation_at, solve


def test_the_even_range_is_the_narrowest_of_every_way_to_share():
    random = np.random.default_rng(0)
    for _ in range(150):
        doctors = int(random.integers(1, 5))
        sizes = random.choice(
            [1, 2, 4, 8, 12], random.integers(doctors, 4 * doctors), p=random.dirichlet([1, 1, 1, 3, 3])
        )
        ways = {(0,) * doctors}
        for size in sorted(sizes.tolist(), reverse=True):
            grown = ((*way[:at], way[at] + size, *way[at + 1 :]) for way in ways for at in range(doctors))
            ways = {tuple(sorted(way)) for way in grown if max(way) <= 40}
        if ways := [way for way in ways if way[0]]:
            mean = sizes.sum() / doctors
            most, least = min((max(way[-1], math.floor(mean + 2)), -min(way[0], math.ceil(mean - 2))) for way in ways)
            assert even_range(Counter(sizes.tolist()), doctors) == (max(1, -least), min(40, most)), sizes


@pytest.mark.parametrize("minutes", [None, 600, 8, 0])
def test_a_midday_limit_does_not_widen_what_counts_as_even(minutes):
    result = solve("doctors", due([12, 12, 2, 2, 2, 12]), doctors=3, even_workloads=True, max_midday_minutes=minutes)
    assert result.status == "optimal"
    assert 12 <= result.figures["least_half_days"] <= result.figures["most_half_days"] <= 16


def test_a_midday_limit_does_not_leave_a_doctor_idle_under_even_workloads():
    result = solve("doctors", due([1] * 4), doctors=4, even_workloads=True, max_midday_minutes=4)
    assert result.figures["doctors"] == 4


def test_each_island_has_its_own_even_range():
    situation = on_islands(due([12, 12, 8, 8, 4], [(0, 0), (5, 0)]), [0, 0, 0, 0, 1, 0, 1])
    problem = problem_of(situation, doctors=3, even_workloads=True, max_midday_minutes=0)
    assert [problem.workloads(base) for base in (5, 6)] == [(18, 22), (2, 6)]


def test_even_workloads_that_the_midday_limit_rules_out_are_refused():
    # With no shared days the loads can only be 32, 32 and 36, and 32, 34 and 34 would be even.
    situation = due([12] * 5 + [8] * 4 + [4, 2, 2])
    assert solve("doctors", situation, doctors=3, max_midday_minutes=0).plan
    result = refusal(situation, doctors=3, even_workloads=True, max_midday_minutes=0)
    assert "midday stands in the way of even workloads" in result.reason and len(result.remedies) == 2


@pytest.mark.parametrize("seed", range(30))
def test_fitting_agrees_with_every_calendar(seed):
    random, whole_days = np.random.default_rng(seed), seed % 3 == 0
    visits = [(12, 12, 8, 8), (12, 12, 12, 4), (12, 12, 8, 4, 4), (12, 8, 8, 8, 2, 1), (12, 12, 12, 1, 2)][seed % 5]
    follows = (random.random((len(visits),) * 2) < 0.25) | np.eye(len(visits), dtype=bool)

    def keep_the_limit(months):
        mornings, afternoons = months[:, ::2], months[:, 1::2]
        return (follows[mornings, afternoons] | (mornings < 0) | (afternoons < 0)).all(axis=1)

    found = Fitting(visits, follows, whole_days=whole_days, steps=10**7).months(1)
    assert (found is not None) == keep_the_limit(every_calendar(visits, whole_days)).any()
    if found:
        month = Month.of(0, found[0])
        assert keep_the_limit(np.array([month.cells])).all()
        assert all(month.patterns[v] in allowed_patterns(size, whole_days) for v, size in enumerate(visits))


@cache
def every_calendar(visits, whole_days):
    return calendars(dict(enumerate(visits)), whole_days)


def test_the_default_is_the_fewest_doctors_even_where_a_run_must_cross_a_night():
    # The two large villages are too far apart to share a day, but each can share one with the village between them.
    villages = [(0, 0, 1500), (10, 0, 1500), (5, 0, 900), (30, 0, 900)]
    result = solve("doctors", situation_at(villages, [(5, 1)]), max_midday_minutes=10)
    assert (result.status, result.figures["doctors"]) == ("optimal", 1)


def test_no_plan_is_proven_best_while_fewer_doctors_might_do(monkeypatch):
    monkeypatch.setattr(staffing, "_FITTING_STEPS", 0)
    situation = situation_at([(0, 0, 1500), (10, 0, 1500), (5, 0, 900), (30, 0, 900)], [(5, 2)])
    assert not problem_of(situation, max_midday_minutes=10).is_settled
    for method in ("auto", "paper"):
        result = solve("doctors", situation, method=method, time_limit=0.3, max_midday_minutes=10)
        assert (result.status, result.bound) == ("feasible", None)


@pytest.mark.parametrize(("seed", "whole_days"), list(itertools.product(range(6), (False, True))))
def test_one_doctor_fewer_than_the_default_has_no_plan(seed, whole_days):
    visits = np.random.default_rng(seed).choice([4, 8, 12], 7, p=(0.15, 0.25, 0.6))
    situation = random_situation(seed, 7, 1, village_columns={"visits": visits})
    settings = {"max_midday_minutes": 14, "whole_days": whole_days}
    problem = problem_of(situation, **settings)
    hours = situation.travel.hours

    @cache
    def fits(share):
        months = every_calendar(tuple(visits[list(share)].tolist()), whole_days) if share else np.full((1, 40), -1)
        places = np.array([*share, 0])[months]
        late = (60 * hours[places[:, ::2], places[:, 1::2]] > 14) & (months[:, ::2] >= 0) & (months[:, 1::2] >= 0)
        return not late.any(axis=1).all()

    def suffice(doctors):
        return any(
            all(fits(tuple(v for v in range(7) if way[v] == doctor)) for doctor in range(doctors))
            for way in itertools.product(range(doctors), repeat=7)
        )

    assert problem.is_settled and suffice(problem.doctors) and not suffice(problem.doctors - 1)


def test_a_number_of_doctors_is_not_called_the_fewest_unless_that_is_proven():
    situation = situation_at([(0, 1, 50), (100, 1, 50), (50, 1, 50)], [(25, 0), (75, 0)])
    problem = problem_of(situation, max_drive_minutes=60)
    assert (problem.staffing.at_least, problem.staffing.enough) == (1, 2)
    plan = plan_of(problem.places, [Month.of(base, [(village, 1)]) for village, base in enumerate((3, 4, 3))])
    assert [breach.message for breach in PLANNER.evaluate(problem, plan, {}).breaches] == [
        "The plan has 3 doctors, and the limit is 2."
    ]
