"""Small invented problems for the posts planner, and their best cost by trying every plan."""

import itertools
import math
from dataclasses import replace

import numpy as np

from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.posts.planner import PLANNER
from tests.situations import situation_at

SEASONS = ("dry", "rainy")


def valley(locks=(), **facility_columns):
    """On a line: a town of 300 at 0 km, and 100 herders who camp at 10 km when it is dry and at 30 km in the rains.

    Sites stand at 0, 10 and 30 km. Each costs 500 to open and 100 a season to operate.
    """
    return situation_at(
        [(0, 0, 300), (10, 0, 100), (30, 0, 100)],
        [(0, 0), (10, 0), (30, 0)],
        locks=locks,
        village_columns={"season": ["", *SEASONS], "group": ["", "Herders", "Herders"]},
        facility_columns={"opening_cost": 500, "operating_cost": 100, **facility_columns},
    )


def herders(seed, groups, sites, workloads=(2000, 5600)):
    random = np.random.default_rng(seed)
    dry = random.uniform(0, 300, (groups, 2))
    camps = np.stack([dry, dry + random.normal(0, 25, dry.shape)], axis=1).reshape(-1, 2)
    return situation_at(
        np.column_stack([camps, random.integers(200, 900, len(camps))]),
        camps[random.choice(len(camps), sites, replace=False)],
        village_columns={"season": SEASONS * groups},
        facility_columns={
            "min_workload": random.integers(*workloads, sites),
            "opening_cost": random.integers(50_000, 200_000, sites),
            **{f"operating_cost_{season}": random.integers(20_000, 90_000, sites) for season in SEASONS},
        },
    )


def with_km(situation, km):
    return replace(situation, travel=Travel(km, km / 30, km.copy(), "table"))


def problem_of(situation, **settings):
    return PLANNER.prepare(situation, PLANNER.parameters.read(settings))


def tangled(seed):
    """Six places and four sites, with one-way and missing journeys, and a random mix of every rule."""
    random = np.random.default_rng(seed)

    def sometimes(odds, value):
        return value if random.random() < odds else None

    rules = (("must", 0.2), ("must_not", 0.2))
    situation = situation_at(
        np.column_stack([random.uniform(0, 20, (6, 2)), random.integers(1, 30, 6) * 10]),
        random.uniform(0, 20, (4, 2)),
        locks=[
            Lock(place=f"F{random.integers(1, 5)}", role="post", rule=rule)
            for rule, odds in rules
            if random.random() < odds
        ],
        village_columns={"season": [*SEASONS, *random.choice(["", *SEASONS], 4)]},
        facility_columns={
            "min_workload": random.integers(0, 350, 4) * (random.random() < 0.7),
            "opening_cost": random.integers(0, 900, 4),
            "existing": random.choice(["yes", "no"], 4, p=[0.3, 0.7]),
            **{f"operating_cost_{season}": random.integers(0, 500, 4) for season in SEASONS},
        },
    )
    km = situation.travel.km * random.uniform(1, 1.5, situation.travel.km.shape)
    km[random.random(km.shape) < 0.1] = np.inf
    at_least = random.random() < 0.3
    return with_km(situation, km), {
        "max_open": sometimes(0.6, int(random.integers(1, 5))),
        "operated": {season: sometimes(0.6, int(random.integers(1, 4))) for season in SEASONS},
        "operated_rule": "at_least" if at_least else "at_most",
        "opening_costs": bool(random.random() < 0.7),
        "cost_per_person_km": float(random.choice([0, 0.3, 1, 1, 3])),
        "max_journey_km": sometimes(0.3, int(random.integers(10, 25))),
        "budget": sometimes(0.3, int(random.integers(800, 3000))),
        "capacity": sometimes(0.3, int(random.integers(250, 600))),
        "keep_existing": bool(random.random() < 0.3),
    }


def valley_of_clinics(locks=(), **facility_columns):
    """On a line: clinics at 0 and 50 km, and villages of 100, 200, 300, 400 and 50 at 2, 20, 24, 28 and 70 km."""
    villages = [(2, 0, 100), (20, 0, 200), (24, 0, 300), (28, 0, 400), (70, 0, 50)]
    return situation_at(villages, [(0, 0), (50, 0)], locks=locks, facility_columns=facility_columns)


def brute_force(problem):
    """The lowest cost of any plan, which is infinite if there is none. For coverage, minus the most people covered."""
    covers = problem.parameters.goal == "coverage"
    sites, best = np.flatnonzero(problem.candidate & ~problem.barred).tolist(), math.inf
    options = [
        (_covering_options if covers else _season_options)(problem, season, sites)
        for season in range(len(problem.seasons))
    ]
    for choice in itertools.product(*options):
        used = set().union(*(posts for posts, _ in choice))
        opened = used | set(np.flatnonzero(problem.kept))
        spending = sum(problem.opening_cost[site] for site in opened)
        spending += sum(problem.operating_cost[k, site] for k, (posts, _) in enumerate(choice) for site in posts)
        asked_for = set(np.flatnonzero(problem.required))
        if len(opened) <= problem.max_open and spending <= problem.budget and asked_for <= used:
            best = min(best, spending * (not covers) + sum(travel for _, travel in choice))
    return best


def _season_options(problem, season, sites):
    """Each set of posts that can work in the season, with its lowest cost of travel."""
    villages = np.flatnonzero(problem.to_serve[season])
    people, options = problem.people[season, villages], []
    for count in range(int(problem.fewest_operated[season]), int(min(problem.most_operated[season], len(sites))) + 1):
        for posts in itertools.combinations(sites, count):
            if not (ways := list(itertools.product(posts, repeat=len(villages)))):
                continue
            goes = np.array(ways, dtype=int)
            km = problem.km[season][villages, goes]
            valid = (np.isfinite(km) & (km <= problem.max_journey_km)).all(axis=1)
            for post in posts:
                load = (goes == post) @ people
                valid &= (load >= problem.min_workload[post]) & (load <= problem.capacity[post])
            if valid.any():
                options.append((posts, problem.parameters.cost_per_person_km * (km[valid] @ people).min()))
    return options


def _covering_options(problem, season, sites):
    """Each set of posts that can work in the season, with minus its share of the most people that it covers."""
    villages = np.flatnonzero(problem.people[season])
    people, options = problem.people[season, villages], []
    limit_km = min(problem.parameters.coverage_km, problem.max_journey_km)
    for count in range(int(problem.fewest_operated[season]), int(min(problem.most_operated[season], len(sites))) + 1):
        for posts in itertools.combinations(sites, count):
            near = [[-1, *(post for post in posts if problem.flat_km[season][v, post] <= limit_km)] for v in villages]
            goes = np.array(list(itertools.product(*near)), dtype=int)
            valid = np.ones(len(goes), dtype=bool)
            for post in posts:
                load = (goes == post) @ people
                valid &= (load >= problem.min_workload[post]) & (load <= problem.capacity[post])
            if valid.any():
                options.append((posts, -((goes[valid] >= 0) @ people).max() / len(problem.seasons)))
    return options
