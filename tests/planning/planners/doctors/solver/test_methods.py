import itertools
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from planning.contract.situation import Lock
from planning.planners.doctors.plan import months_of
from planning.planners.doctors.planner import PLANNER
from planning.planners.doctors.solver import auto
from planning.planners.doctors.solver.proof.flows import prove_flow_bound
from planning.planners.doctors.solver.proof.partition import prove_best
from planning.planners.doctors.solver.proof.radial import prove_radial_bound
from planning.planners.doctors.solver.search.annealer import roads_of, rules_of
from planning.planners.doctors.solver.search.rounds import Rounds
from planning.planners.doctors.study.clusters import Clustering
from planning.toolkit.search import Search
from tests.planning.planners.doctors.brute_force import RULES, least_km, problem_of, solved_case
from tests.situations import random_situation, situation_at, solve

NO_HURRY = 3600


def search_for(problem, **options):
    return Search(lambda plan: PLANNER.evaluate(problem, plan, {}), time_limit=NO_HURRY, **options)


def annealed(problem, steps, **options):
    search = search_for(problem, **options)
    rounds = Rounds(problem, search, roads_of(problem), rules_of(problem), 0)
    rounds.first(steps)
    return search, rounds


@pytest.mark.parametrize("seed", range(42))
def test_auto_proves_what_brute_force_finds(seed):
    situation, settings, least = solved_case(seed)
    result = solve("doctors", situation, time_limit=NO_HURRY, **settings)
    if np.isfinite(least):
        assert (result.status, result.objective) == ("optimal", pytest.approx(least, rel=1e-4))
        assert result.bound <= least + 1e-6
    else:
        assert result.status == "infeasible"
        assert solve("doctors", situation, **settings | result.remedies[0].changes).status == "optimal"


@pytest.mark.parametrize("seed", range(42))
def test_each_part_of_auto_agrees_with_brute_force_on_its_own(seed):
    situation, settings, least = solved_case(seed)
    problem = problem_of(situation, **settings)
    search, _ = annealed(problem, 500)
    if not np.isfinite(least):
        assert search.best is None
        return
    assert least - 1e-6 <= search.objective <= least * 1.25

    search = search_for(problem)
    prove_best(problem, search, lambda: False)
    assert search.proven and search.objective == pytest.approx(least, rel=1e-4)

    search = search_for(problem)
    prove_flow_bound(problem, search, lambda: False)
    assert 0.3 * least < search.bound <= least + 1e-6


@pytest.mark.parametrize("seed", range(42))
def test_the_radial_bound_never_passes_what_brute_force_finds(seed):
    situation, settings, least = solved_case(seed)
    problem = problem_of(situation, **settings)
    search = search_for(problem)
    prove_radial_bound(problem, search, lambda: False)
    if problem.most_bases < len(problem.bases):
        assert 0 < search.bound <= least + 1e-6
    else:
        assert search.bound is None


@pytest.mark.parametrize("seed", range(8))
def test_the_radial_bound_is_near_that_of_the_best_choice_of_bases(seed):
    situation, bases = random_situation(seed, 40, 8), 1 + seed % 4
    problem = problem_of(situation, bases=bases)
    charges = 2 * situation.travel.drive_km[np.ix_(problem.bases, problem.villages)] * problem.visits / 10
    least = min(charges[list(chosen)].min(axis=0).sum() for chosen in itertools.combinations(range(8), bases))
    search = search_for(problem)
    prove_radial_bound(problem, search, lambda: False)
    assert 0.97 * least < search.bound <= least


@pytest.mark.parametrize("seed", range(7))
def test_the_study_model_proves_what_brute_force_finds(seed):
    visits = ((12, 8, 4), (12, 4), (8, 2), (12, 8, 4), (12, 8), (12, 1), (8, 8))[seed]
    locks = [Lock(place="F2", role="base")] * (seed == 6)
    situation = random_situation(
        seed, len(visits), 1 + (seed in (4, 6)), village_columns={"visits": visits}, locks=locks
    )
    settings = {"doctors": 1 + (seed == 4), "bases": 1, **RULES[seed % len(RULES)]}
    least = least_km(situation, settings)
    result = solve("doctors", situation, method="paper", time_limit=NO_HURRY, **settings)
    assert (result.status, result.objective) == ("optimal", pytest.approx(least, rel=1e-4))


@pytest.mark.parametrize(("method", "villages"), [("paper", 80), ("cluster-first", 501)])
def test_the_study_methods_refuse_what_they_cannot_hold(method, villages):
    with pytest.raises(InputError, match=r'too many for the study.*"auto"'):
        solve("doctors", random_situation(0, villages, 2), method=method)


@pytest.mark.parametrize("variant", [1, 2])
@pytest.mark.parametrize("seed", [1, 4, 6, 10, 14, 24])
def test_cluster_first_is_valid_and_claims_nothing(seed, variant):
    situation, settings, least = solved_case(seed)
    settings = settings | {"cluster_variant": variant}
    one, many = (
        solve("doctors", situation, method="cluster-first", time_limit=NO_HURRY, cluster_rounds=rounds, **settings)
        for rounds in (1, 4)
    )
    assert (many.status, many.bound) == ("feasible", None)
    assert least - 1e-6 <= many.objective <= one.objective + 1e-6


def test_cluster_first_finds_the_best_month_for_each_valley():
    villages = [(x + step, step % 2, people) for x in (0, 100) for step, people in enumerate((900, 500, 200, 1500))]
    situation = situation_at(villages, [(0, 3), (100, 3), (50, 50)])
    heuristic = solve("doctors", situation, method="cluster-first", time_limit=NO_HURRY, cluster_rounds=1)
    assert heuristic.objective == pytest.approx(solve("doctors", situation, time_limit=NO_HURRY).objective)


def test_clusterings_come_in_order_of_cost_and_a_broken_cluster_stays_apart():
    problem = problem_of(random_situation(3, 5, 1, people=(800, 2000)), doctors=2)
    km, search = problem.travel.drive_km, search_for(problem)

    def costs(villages):
        return [km[villages, origin] @ problem.visits[villages] + 8 * km[5, origin] for origin in villages]

    splits = [([0, *rest], [v for v in range(1, 5) if v not in rest]) for size in (1, 2) for rest in
              itertools.combinations(range(1, 5), size)]  # fmt: skip
    ranked = sorted((one + two, sorted([a, b])) for a, b in splits for one in costs(a) for two in costs(b))
    clustering = Clustering(problem, [])
    for _, expected in ranked[:4]:
        found = clustering.next_best(search, NO_HURRY)
        assert sorted(list(cluster.villages) for cluster in found) == expected
    clustering.break_up(found[0])
    for _ in range(4):
        later = clustering.next_best(search, NO_HURRY)
        assert later and not any(set(found[0].villages) <= set(cluster.villages) for cluster in later)


@pytest.mark.parametrize("rules", RULES)
def test_annealing_keeps_every_rule_and_counts_its_kilometres_right(rules):
    locks = [Lock(place="F2", role="base"), Lock(place="F3", role="base", rule="must_not")]
    problem = problem_of(random_situation(1, 90, 6, people=(30, 1300), locks=locks), bases=3, **rules)
    search, rounds = annealed(problem, 50)
    assert search.objective == pytest.approx(rounds.annealer.best_km)
    assert len(months_of(problem.places, search.best)) <= problem.doctors


def test_a_neighbouring_plan_is_repaired_for_new_settings():
    situation = random_situation(2, 40, 4, people=(30, 1300))
    neighbour, _ = annealed(problem_of(situation, doctors=9, bases=4), 200)
    problem = problem_of(situation, bases=2, max_people_4=500)
    assert PLANNER.evaluate(problem, neighbour.best, {}).breaches
    _, rounds = annealed(problem, 1)
    rounds.annealer.start_from(months_of(problem.places, neighbour.best), 10.0)
    rounds.annealer.run(4000, 1.0, 0.05, 0.05)
    assert sum(month.half_days for month in rounds.annealer.best_months()) == problem.visits.sum()
    assert len({month.base for month in rounds.annealer.best_months()}) <= 2


def test_there_is_a_fair_plan_while_the_loops_compile():
    class Compiling(Future):
        polls = 0

        def done(self):
            self.polls += 1
            return False

    compiling = Compiling()
    problem = problem_of(random_situation(4, 60, 5, side_km=60, people=(30, 1300)))
    search = search_for(problem, cancelled=lambda: compiling.polls >= 5, compiler=compiling)
    auto.solve(problem, search)
    assert search.objective < 2.5 * annealed(problem, 100)[0].objective


def test_a_cancelled_search_returns_its_plain_plan():
    problem = problem_of(random_situation(5, 60, 5))
    search = search_for(problem, cancelled=lambda: True)
    auto.solve(problem, search)
    assert search.best is not None and search.bound is None


def test_a_missing_link_between_villages_is_driven_round():
    situation = situation_at([(1, 0, 1500), (2, 0, 1500), (3, 0, 1500)], [(0, 0)])
    km = situation.travel.km.copy()
    km[0, 1] = km[1, 0] = np.inf
    result = solve("doctors", replace(situation, travel=replace(situation.travel, drive_km=km)), time_limit=NO_HURRY)
    assert (result.status, result.objective) == ("optimal", pytest.approx(4 * 6))
    assert result.plan["doctors"][0]["weeks"][0][4] == "V3"


def test_the_plain_plan_is_not_shown_where_a_good_one_comes_at_once():
    problem, shown = problem_of(random_situation(5, 60, 5)), []
    search = search_for(problem, on_change=lambda: shown.append(search.objective), cancelled=lambda: bool(shown))
    plain = search_for(problem, cancelled=lambda: True)
    for each in (search, plain):
        auto.solve(problem, each)
    assert shown[0] < plain.objective
