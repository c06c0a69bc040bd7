"""Ways through other villages, as the search of a large district uses them."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from geodata.travel.tables import Travel
from planning.planners.chw.planner import PLANNER
from planning.planners.chw.solver import groups
from planning.planners.chw.solver.greedy import greedy_roster
from planning.planners.chw.solver.search.annealer import Aim, Annealer
from planning.planners.chw.solver.shortcuts import HOP_KM, find_shortcuts
from tests.planning.planners.chw.districts import problem_of
from tests.situations import random_situation, situation_at


@pytest.fixture(autouse=True)
def every_district_is_large(monkeypatch):
    monkeypatch.setattr(groups, "SHORTCUT_VILLAGES", range(1, 1000))
    monkeypatch.setattr(groups, "MOST_VILLAGES", 0)


def winding(situation, seed):
    """Rides that differ by direction and in speed, with long detours and some gaps."""
    km, random = situation.travel.km, np.random.default_rng(seed)
    drive_km = km * random.choice([1, 1.2, 3, 1e9], km.shape)
    drive_km[drive_km > 1e6] = np.inf
    return replace(situation, travel=Travel(km, drive_km / random.uniform(10, 40, km.shape), drive_km))


def annealed(problem, steps):
    villages = np.flatnonzero(problem.underserved)
    annealer = Annealer(groups.find_ways(problem), villages, 0)
    roster = annealer.run(greedy_roster(problem, villages.tolist()), Aim.EXPLORE, steps, np.inf, lambda: False)
    return roster, PLANNER.evaluate(problem, roster.to_plan(problem), {})


@pytest.mark.parametrize("seed", range(4))
def test_among_few_villages_every_way_is_the_least_effort(seed):
    problem = problem_of(winding(random_situation(seed, 14, 1, side_km=9), seed), facility_km=2)
    km, hours = problem.travel.drive_km[:14, :14], problem.travel.hours[:14, :14]
    least = km + 15 * hours + HOP_KM * (1 - np.eye(14))  # a day has 30 km, and 2 hours beside three visits
    for via in range(14):
        least = np.minimum(least, least[:, [via]] + least[[via]])
    shortcuts, legs = find_shortcuts(problem), groups.find_ways(problem).legs
    assert shortcuts.is_better.any()
    for start, end in np.argwhere(np.outer(problem.underserved, problem.underserved) & (least > 0)).tolist():
        steps, cell = list(pairwise((start, *shortcuts.through(start, end), end))), (legs.row[start], legs.row[end])
        assert legs.km[cell] == pytest.approx(sum(km[step] for step in steps))
        assert legs.hours[cell] == pytest.approx(sum(hours[step] for step in steps))
        if least[start, end] < np.median(least):
            assert legs.km[cell] + 15 * legs.hours[cell] + HOP_KM * len(steps) == pytest.approx(least[start, end])


def test_a_supervisor_rides_through_a_hamlet_to_spare_a_colleague():
    """The ends are 10 km apart through the middle, which is beside a facility, and 24 km by the table."""
    situation = situation_at([(0, 0, 100), (5, 0, 100), (10, 0, 100)], [(5, 0.1)])
    drive_km = situation.travel.km.copy()
    drive_km[0, 2] = drive_km[2, 0] = 24
    situation = replace(situation, travel=Travel(situation.travel.km, drive_km / 30, drive_km))
    roster, evaluation = annealed(problem_of(situation, facility_km=1), 3000)
    assert evaluation.objective == pytest.approx(2 * 15 + 60 + 20 * 0.05)
    assert any(day.route.count(1) == 2 for day in roster.supervisors[0].days)


@pytest.mark.parametrize("most_villages", [0, 1000])
@pytest.mark.parametrize("settings", [{}, {"visit_hours": 0.4, "max_route_km": 60}, {"max_route_km": 0}])
def test_every_day_can_be_ridden(settings, most_villages, monkeypatch):
    monkeypatch.setattr(groups, "MOST_VILLAGES", most_villages)
    problem = problem_of(winding(random_situation(1, 60, 1, side_km=25), 1), **settings)
    assert not annealed(problem, 4000)[1].breaches


def test_the_search_for_hundreds_of_villages_beats_the_first_plan():
    problem = problem_of(winding(random_situation(2, 420, side_km=70, people=(20, 120)), 2))
    evaluation = annealed(problem, 10_000)[1]
    assert not evaluation.breaches
    assert evaluation.objective < 0.95 * greedy_roster(problem, list(range(420))).cost(problem)
