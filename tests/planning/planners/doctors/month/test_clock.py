"""The clock of a doctor's day, and the limit on the morning and evening drives."""

import numpy as np
import pytest

from planning.planners.doctors.month.clock import clock_of, lost_minutes
from planning.planners.doctors.month.driving import driving_of
from planning.planners.doctors.plan import Doctor, DoctorsPlan, plan_of
from planning.planners.doctors.planner import PLANNER
from tests.planning.planners.doctors.brute_force import least_km, problem_of, small_case
from tests.situations import random_situation, situation_at, solve


def far_valley():
    """Villages half an hour, 3 hours and 4 hours from the hospital."""
    return situation_at([(15, 0, 50), (90, 0, 60), (120, 0, 70)], [(0, 0)])


def first_week(**slots):
    week = tuple({slot: village for village, slot in slots.items()}.get(slot) for slot in range(10))
    return DoctorsPlan(doctors=(Doctor(base="F1", weeks=(week, *[(None,) * 10] * 3)),))


def times(plan, **settings):
    days = PLANNER.work(problem_of(far_valley(), **settings), plan, {}).teams[0].days
    return [(day.day, day.night_away, [(stop.place, stop.arrive, stop.leave) for stop in day.stops]) for day in days]


def test_a_long_midday_drive_eats_the_afternoon_and_is_marked():
    problem, plan = problem_of(far_valley()), first_week(V1=0, V2=1, V3=2)
    assert times(plan) == [(0, True, [(0, 60, 240), (1, 390, 480)]), (1, False, [(2, 60, 240), (3, 480, 480)])]
    figures = {figure.key: figure.value for figure in PLANNER.evaluate(problem, plan, {}).figures}
    assert (figures["lost_hours"], figures["eaten_half_days"], figures["most_people"]) == (1.5, 1, 180)
    cells = PLANNER.describe(problem, plan, {}).calendars[0].cells[0]
    assert [cell.text for cell in cells[:3]] == ["Village 1", "Village 2 (mostly driving)", "Village 3"]
    assert PLANNER.work(problem, plan, {}).teams[0].days[0].stops[1].task == "Driving takes 90 minutes of this half-day"


def test_a_free_afternoon_is_used_for_driving_ahead_and_a_free_morning_for_driving_home():
    assert times(first_week(V2=2, V3=3)) == [
        (0, True, [(1, 180, 180)]),
        (1, True, [(1, 60, 240), (2, 300, 480)]),
        (2, False, [(3, 240, 240)]),
    ]


def test_on_friday_the_drive_home_cuts_the_visit_short():
    assert times(first_week(V2=9)) == [(4, False, [(1, 300, 360), (3, 540, 540)])]


def test_a_drive_over_the_limit_is_a_breach_and_a_village_beyond_it_is_listed():
    problem = problem_of(far_valley(), max_drive_minutes=200)
    breaches = PLANNER.evaluate(problem, first_week(V1=0, V2=2, V3=4), {}).breaches
    assert [each.message for each in breaches] == [
        "Doctor 1 drives 240 minutes from Village 3 to Facility 1, and the limit is 200."
    ]
    (left,) = solve("doctors", far_valley(), max_drive_minutes=200).unserved
    assert left.reason == "The drive from the nearest hospital takes 240 minutes, which is over the limit."


@pytest.mark.parametrize(
    ("method", "seed"), [*(("auto", seed) for seed in range(21)), ("paper", 5), ("paper", 6), ("cluster-first", 6)]
)
def test_the_limit_and_the_facilities_against_trying_every_calendar(method, seed):
    situation, settings = small_case(seed)
    settings |= {"max_drive_minutes": (18, 24)[seed % 2]} | ({"facility_km": 3} if seed % 3 == 0 else {})
    best, result = least_km(situation, settings), solve("doctors", situation, method=method, **settings)
    if np.isinf(best):
        assert result.status == "infeasible" and result.remedies
    elif method == "cluster-first":
        assert result.objective >= best - 1e-6 and result.figures["drive_minutes"] <= settings["max_drive_minutes"]
    else:
        assert result.status == "optimal" and result.objective == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_doctors_that_are_said_to_suffice_have_a_plan_under_the_limit(seed):
    situation = random_situation(seed, 40, 5, side_km=70, people=(30, 1200))
    problem = problem_of(situation, max_drive_minutes=45, max_midday_minutes=(None, 20)[seed % 2])
    assert problem.limits_drives and len(problem.packed) == problem.doctors
    assert not PLANNER.evaluate(problem, plan_of(problem.places, problem.packed), {}).breaches


@pytest.mark.parametrize("daily", [False, True])
def test_the_time_lost_is_that_on_each_doctors_clock(daily):
    problem = problem_of(random_situation(2, 60, 3, side_km=30, people=(30, 1300)), return_daily=daily)
    lost = lost_minutes(problem, problem.packed, driving_of(problem, problem.packed))
    assert lost.any()
    assert lost.tolist() == [list(clock_of(problem, month).lost_minutes) for month in problem.packed]
