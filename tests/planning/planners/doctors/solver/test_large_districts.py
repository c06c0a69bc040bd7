"""The start by transport, the quick swaps, the work by parts and the recombining of months."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.doctors.plan import Month, months_of, plan_of
from planning.planners.doctors.planner import PLANNER
from planning.planners.doctors.solver import auto
from planning.planners.doctors.solver.search.annealer import Annealer, roads_of, rules_of
from planning.planners.doctors.solver.search.annealing import anneal
from planning.planners.doctors.solver.search.recombining import MonthPool
from planning.planners.doctors.solver.search.start import shared_start
from planning.planners.doctors.solver.search.state import KM
from planning.planners.doctors.solver.search.transport import share_work
from planning.toolkit.search import Search
from tests.planning.planners.doctors.brute_force import RULES, problem_of
from tests.situations import random_situation, situation_at

LOCKS = [Lock(place="F2", role="base"), Lock(place="F3", role="base", rule="must_not")]


def started(problem):
    annealer = Annealer(problem, roads_of(problem), rules_of(problem), [0])
    annealer.start_from(shared_start(problem, annealer.doctors, annealer.random), 20.0)
    annealer.run(1, 1.0, 0.0, 0.0)
    return annealer


def judged(annealer):
    return PLANNER.evaluate(annealer.problem, plan_of(annealer.problem.places, annealer.best_months()), {})


@pytest.mark.parametrize("seed", range(10))
def test_work_is_shared_at_least_cost_and_no_doctor_is_better_elsewhere(seed):
    costs = np.random.default_rng(seed).uniform(0, 10, (15, 4))
    costs[-2:] = 0
    staff, least = np.array([1, 0, 4, 0]), np.array([1, 0, 0, 0])

    def best(staff):
        table = costs.repeat(3 * staff, axis=1)
        return table[linear_sum_assignment(table)].sum()

    owners = share_work(costs, staff, least, 3, 2000, np.array([seed], dtype=np.uint64))
    assert (staff >= least).all() and np.bincount(owners, minlength=4).tolist() == (3 * staff).tolist()
    assert costs[range(15), owners].sum() == pytest.approx(best(staff))
    moved = [staff - one + other for one, other in itertools.permutations(np.eye(4, dtype=int), 2)]
    assert min(best(each) for each in moved if (each >= least).all()) >= best(staff) - 1e-9


def test_the_start_gives_each_valley_the_doctors_that_it_needs():
    villages = [(x + step / 100, 1, 50) for x, count in ((0, 78), (100, 39)) for step in range(count)]
    problem = problem_of(situation_at(villages, [(0, 0), (50, 0), (100, 0)]))
    months = shared_start(problem, 3, np.random.default_rng(0))
    assert sorted((month.base, month.half_days) for month in months) == [(117, 39), (117, 39), (119, 39)]


@pytest.mark.parametrize("rules", [rules for rules in RULES if "return_daily" not in rules])
def test_swaps_alone_shorten_a_plan_and_keep_every_rule_on_lopsided_roads(rules):
    situation = random_situation(3, 70, 4, people=(30, 1100), locks=LOCKS)
    km = situation.travel.km * np.random.default_rng(0).uniform(0.8, 1.3, situation.travel.km.shape)
    annealer = started(problem_of(replace(situation, travel=Travel(km, km / 30, km)), **rules))
    for _ in range(20):
        annealer.run(200, 10.0, 0.0, 0.05)
    annealer.return_to_best()
    before = annealer.best_km
    after = anneal(annealer.roads, annealer.rules, annealer.state, 0, 50_000, 0.01, 0.0, annealer.best, before)
    assert after < before
    assert (judged(annealer).breaches, judged(annealer).objective) == ((), pytest.approx(after))


@pytest.mark.parametrize("rules", [*RULES, {"bases": 2}, {"doctors": 90}])
def test_work_by_parts_keeps_every_rule_and_counts_its_kilometres_right(rules):
    annealer = started(problem_of(random_situation(1, 120, 6, people=(30, 1300), locks=LOCKS), **rules))
    with ThreadPoolExecutor(1) as helpers:
        for _ in range(30):
            annealer.run_in_parts(200, 1.0, 0.0, 0.05, helpers)
    assert (judged(annealer).breaches, judged(annealer).objective) == ((), pytest.approx(annealer.best_km))


def search_for(problem, **options):
    return Search(lambda plan: PLANNER.evaluate(problem, plan, {}), time_limit=3600, **options)


@pytest.mark.parametrize(("bases", "km"), [(None, 2 + 2), (1, 2 + 198)])
def test_the_best_months_of_two_plans_are_put_together_within_the_limit_on_bases(bases, km):
    problem = problem_of(situation_at([(1, 0, 50), (99, 0, 50)], [(0, 0), (100, 0), (-50, 0)]), doctors=2, bases=bases)
    annealer, pool = Annealer(problem, roads_of(problem), rules_of(problem), [0]), MonthPool(problem)
    for base in (2, 3, 4):
        months = [Month.of(base, [(village, 1)]) for village in (0, 1)]
        annealer.start_from(months, 1.0)
        anneal(annealer.roads, annealer.rules, annealer.state, 0, 0, 1.0, 0.0, annealer.best, np.inf)
        pool.add(annealer.state.rows, annealer.state.costs[KM])
    search = search_for(problem)
    assert search.offer(plan_of(problem.places, months))
    pool.offer_best(search, 3600)
    assert search.objective == pytest.approx(km)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_large_district_gets_a_plan_and_a_bound_and_stops_when_told(threads):
    problem = problem_of(random_situation(2, 130, 5, people=(500, 1300)))
    search = search_for(problem, threads=threads, cancelled=lambda: search.bound is not None)
    auto.solve(problem, search)
    assert len(months_of(problem.places, search.best)) >= 20
    assert 0 < search.bound < search.objective
