"""Least stays, working days and nights, against trying every tour and every place to end a day."""

from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

from geodata.errors import InputError
from planning.planners.tours.fronts.pareto import beaten_by
from planning.planners.tours.planner import PLANNER
from planning.planners.tours.study import exact
from tests.planning.planners.tours.districts import (
    COSTS,
    SHORT_STUDY,
    awkward,
    locked,
    plan_of,
    problem_of,
    searched,
    valley,
)
from tests.situations import random_situation, situation_at, solve

RULES = (
    {"min_stay_minutes": 40, "period_hours": 4},
    {"min_stay_minutes": 45, "period_hours": 6, "day_hours": 2},
    {"min_stay_minutes": 20, "period_hours": 5, "day_hours": 2.5, "nights": "depot"},
)


def settings(seed):
    return {
        "depot": "V1",
        "walk_km": 4,
        "count_facilities": True,
        "facility_km": (None, 6)[seed % 2],
        **RULES[seed % 3],
    }


def served(situation, given):
    count = len(situation.places.villages)
    return situation.travel.km[:count, count] <= (given.get("facility_km") or -1)


def busy_by_hand(situation, given, tour):
    """Infinite if no way of ending the days fits."""
    hours, setup, stay = situation.travel.hours, 1 / 6, given["min_stay_minutes"] / 60
    days = round(given["period_hours"] / given.get("day_hours", given["period_hours"]))
    length, first = given["period_hours"] / days + 1e-9, int(served(situation, given)[0])
    if given.get("nights") == "depot":
        cared, best = tour[first:], np.inf
        for cuts in combinations(range(1, len(cared)), min(days, len(cared)) - 1) if cared else ():
            trips = [cared[start:end] for start, end in pairwise((0, *cuts, len(cared)))]
            drives = [sum(hours[leg] for leg in pairwise((0, *trip, 0))) for trip in trips]
            whole = [drive + len(trip) * (setup + stay) for drive, trip in zip(drives, trips, strict=True)]
            if max(whole[0] + first * setup, *whole) <= length:
                best = min(best, sum(drives))
        return (best if cared else 0) + len(tour) * setup
    legs = [hours[leg] for leg in pairwise((*tour, 0))]
    pieces = [piece for at, leg in enumerate(legs) for piece in (setup + stay * (at >= first), leg)]
    for cuts in product(range(len(pieces) + 1), repeat=days - 1) if sum(pieces) <= days * length else ():
        if all(start <= end and sum(pieces[start:end]) <= length for start, end in pairwise((0, *cuts, len(pieces)))):
            return sum(legs) + len(tour) * setup
    return np.inf


def costs_by_hand(situation, given, tour):
    near, count = served(situation, given), len(situation.places.villages)
    people = np.where(near, 0, situation.places.population)
    walks = situation.travel.km[:count, [count, *(stop for stop in tour if not near[stop])]].min(axis=1)
    time = busy_by_hand(situation, given, tour) / given["period_hours"]
    return time, walks @ people / people.sum(), people[walks > given["walk_km"]].sum() / people.sum()


def front_by_hand(situation, given):
    allowed = (situation.places.villages["can_stop"] == "1") & ~served(situation, given)
    others = [village for village in np.flatnonzero(allowed).tolist() if village]
    tours = [(0, *rest) for size in range(len(others) + 1) for rest in permutations(others, size)]
    costs = np.unique(np.round([costs_by_hand(situation, given, tour) for tour in tours], 9), axis=0)
    costs = costs[costs[:, 0] <= 1]
    return costs[[(costs <= row).all(axis=1).sum() == 1 for row in costs]]


def checked_costs(situation, given, result):
    """Also checks the timetable of every tour of the front."""
    problem, rows = problem_of(situation, **given), []
    (area,) = result.plan["areas"]
    for tour in area["front"]:
        stops = tuple(situation.places.village_numbers[key] for key in tour["stops"])
        rows.append([tour[name] for name in COSTS])
        np.testing.assert_allclose(rows[-1], costs_by_hand(situation, given, stops), atol=1e-8)
        plan = plan_of(situation, *tour["stops"])
        evaluation, work = PLANNER.evaluate(problem, plan, {}), PLANNER.work(problem, plan, {})
        figures = {figure.key: figure.value for figure in evaluation.figures}
        assert not evaluation.breaches and figures["unproductive"] == pytest.approx(tour["unproductive"])
        days, stays = work.teams[0].days, {}
        for day in days:
            assert day.stops[-1].leave <= 60 * given.get("day_hours", 8) + 1e-5 if day.stops else day.night_away
            assert day.day * given.get("day_hours", 8) < given["period_hours"]
            assert not (day.night_away and given.get("nights") == "depot")
            for stop in day.stops:
                if stop.patients is not None:
                    stays.setdefault(stop.place, stop.leave - stop.arrive - stop.setup_minutes)
        assert list(stays) == [stop for stop in stops if stop not in problem.served]
        assert min(stays.values(), default=np.inf) >= given["min_stay_minutes"] - 1e-5
        assert not days or days[-1].end == 0
        assert sum(day.km for day in days) == pytest.approx(figures["drive_km"])
    return np.array(sorted(rows))


@pytest.mark.parametrize(("method", "seed"), [*product(["auto"], range(12)), *product(["exact"], range(0, 12, 3))])
def test_a_complete_front_is_the_one_found_by_trying_every_tour(method, seed, monkeypatch):
    monkeypatch.setattr(exact, "_GUESSING_TURNS", 0)
    situation, given = awkward(seed, 6), settings(seed)
    result = solve("tours", situation, method=method, time_limit=600, **given)
    assert result.status == "optimal"
    np.testing.assert_allclose(checked_costs(situation, given, result), front_by_hand(situation, given), atol=1e-7)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", ["p-aco", "vega", "moga"])
def test_the_studys_searches_keep_the_rules(method, seed):
    situation, given = awkward(seed, 9), settings(seed)
    result = solve("tours", situation, method=method, time_limit=600, **given, **SHORT_STUDY)
    assert result.status == "feasible" and len(checked_costs(situation, given, result)) > 1


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_the_local_search_keeps_the_rules_and_claims_no_proof(seed):
    situation, given = random_situation(seed, 24, 1), settings(seed)
    result = searched(situation, offers=2, **given)
    costs = checked_costs(situation, given, result)
    assert result.status == "feasible" and len(costs) > 3 and not beaten_by(costs, costs).any()


def test_the_integer_program_refuses_working_days():
    with pytest.raises(InputError, match='"exact" knows no working days'):
        solve("tours", valley(), method="exact", day_hours=8)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"period_hours": 4}, "with 60 minutes for patients at each stop, 4 hours leave no time for"),
        ({"period_hours": 6, "day_hours": 2, "nights": "depot"}, "3 days of 2 hours leave no time for"),
    ],
)
def test_a_tour_that_does_not_fit_names_the_stop_and_who_loses(given, message):
    problem, plan = problem_of(valley(), min_stay_minutes=60, **given), plan_of(valley(), "V1", "V2", "V4")
    (breach,) = PLANNER.evaluate(problem, plan, {}).breaches
    assert breach.message.endswith(f'{message} "Village 4".') and breach.villages == (3,)
    assert "Village 4" in PLANNER.describe(problem, plan, {}).tables[0].rows["Place"].tolist()


def test_a_long_stay_runs_on_after_the_night_with_no_second_setting_up():
    situation = situation_at([(0, 0, 100), (30, 0, 300)])
    problem = problem_of(situation, period_hours=16, day_hours=8, setup_minutes=60)
    first, second = PLANNER.work(problem, plan_of(situation, "V1", "V2"), {}).teams[0].days
    assert [(stop.place, stop.arrive, stop.leave) for stop in first.stops] == [(0, 0, 240), (1, 300, 480)]
    assert [(stop.place, stop.arrive, stop.leave) for stop in second.stops] == [(1, 0, 420), (0, 480, 480)]
    assert first.night_away and not second.night_away and not second.stops[0].setup_minutes


def test_settings_or_what_ifs_that_leave_no_tour_offer_a_change_that_works():
    result = solve("tours", valley(), day_hours=2, min_stay_minutes=120)
    assert result.status == "infeasible" and solve("tours", valley(), day_hours=2, **result.remedies[0].changes).plan
    situation = locked(valley(), ("V2", "stop", "must"), ("V4", "stop", "must"))
    result = solve("tours", situation, day_hours=2, nights="depot", min_stay_minutes=30)
    assert result.plan is None and [lock.place for lock in result.remedies[0].unlock] == ["V4"]


@pytest.mark.parametrize(("curve", "share"), [("exponential", 0.25), ("bell", 0.0625), ("linear", 0)])
def test_attendance_falls_with_the_walk_and_ends_at_the_walking_limit(curve, share):
    situation = situation_at([(0, 0, 1000), (3, 0, 400), (6, 0, 800), (9, 0, 500)])
    problem = problem_of(situation, attendance_share=0.1, attendance_half_km=3, attendance_curve=curve)
    figures = {figure.key: figure.value for figure in PLANNER.evaluate(problem, plan_of(situation, "V1"), {}).figures}
    assert figures["attendance"] == pytest.approx(100 + 20 + 80 * share)
