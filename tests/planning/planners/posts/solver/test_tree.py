import itertools
import math

import numpy as np
import pytest

from planning.contract.situation import Lock
from planning.planners.posts.planner import PLANNER
from planning.planners.posts.solver import improving
from planning.planners.posts.solver.instance import distances_of, instance_of, plan_from
from planning.planners.posts.solver.proof.tree import Tree, suits_tree
from planning.planners.posts.solver.search.descent import descend
from tests.planning.planners.posts.regions import problem_of, with_km
from tests.situations import random_situation, solve

SITES = 12


def scrambled(seed, villages=30):
    """Distances with no geography, which leave the bound a gap to close. Every other problem has whole numbers."""
    random = np.random.default_rng(seed)
    rules = [rule for rule in ("must", "must_not") if random.random() < 0.3]
    situation = random_situation(
        seed,
        villages,
        SITES,
        people=(1, 4),
        locks=[Lock(place=f"F{number + 2}", role="post", rule=rule) for number, rule in enumerate(rules)],
        facility_columns={"opening_cost": random.integers(0, 150, SITES), "existing": ["yes"] + ["no"] * (SITES - 1)},
    )
    km = random.uniform(1, 40, situation.travel.km.shape)
    return with_km(situation, km.round() if seed % 2 else km), {
        "max_open": int(random.integers(3, 6)),
        "opening_costs": bool(random.random() < 0.4),
        "keep_existing": bool(random.random() < 0.3),
        "max_journey_km": 30 if random.random() < 0.3 else None,
    }


def cheapest(problem):
    """By trying every set of posts."""
    people, fixed, best = problem.people[0], set(np.flatnonzero(problem.kept | problem.required)), math.inf
    km = np.where(problem.km[0] <= problem.max_journey_km, problem.km[0], np.inf)[: len(people)]
    for count in range(1, int(problem.max_open) + 1):
        for posts in itertools.combinations(np.flatnonzero(problem.candidate & ~problem.barred), count):
            if fixed <= set(posts):
                best = min(best, people @ km[:, posts].min(axis=1) + problem.opening_cost[list(posts)].sum())
    return best


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_holds_at_every_node_and_ends_at_the_best_plan(seed):
    situation, settings = scrambled(seed)
    problem = problem_of(situation, **settings)
    distances = distances_of(problem, np.flatnonzero(problem.candidate))
    instance, optimum = instance_of(problem, distances), cheapest(problem)
    first = descend(instance, np.zeros((1, SITES), dtype=bool), lambda: False, until_valid=True)
    assert suits_tree(instance, first)
    tree = Tree(instance, instance.allowed, np.zeros(len(instance.people)), 1e-7)
    cost = min(instance.penalty, 1.5 * optimum // 1)
    while not tree.exhausted:
        if found := tree.step(cost):
            evaluation = PLANNER.evaluate(problem, plan_from(problem, distances, found), {})
            assert not evaluation.breaches and evaluation.objective <= found.cost + 1e-6
            cost = found.cost
        assert tree.bound(cost) <= optimum + 1e-6
    assert tree.bound(cost) == pytest.approx(min(optimum, instance.penalty), rel=1e-6)


@pytest.mark.parametrize("seed", range(40, 46))
def test_a_search_that_branches_agrees_with_brute_force(monkeypatch, seed):
    monkeypatch.setattr(improving, "_FIRST_PAIRS", 10)
    situation, settings = scrambled(seed)
    settings["max_journey_km"] = None
    result, optimum = solve("posts", situation, time_limit=600, **settings), cheapest(problem_of(situation, **settings))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    assert result.bound <= optimum + 1e-6
