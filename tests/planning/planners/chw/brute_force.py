"""The best plan of a tiny district, found by trying everything. It shares no code with the planner."""

import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from tests.situations import random_situation

MOST_WORKERS = 5  # in one village
MOST_SUPERVISORS = 4  # in all
MOST_LEGS = 6


def random_case(seed, *, locks=0):
    """Four villages and their settings. Every other case has a lopsided travel table with gaps and short cuts."""
    random = np.random.default_rng(seed)
    situation = random_situation(seed, 4, side_km=9, people=(0, 330))
    if seed % 2:
        km, drive_km = situation.travel.km * random.uniform(1, 1.8, (2, 4, 4))
        drive_km[(random.random((4, 4)) < 0.15) & (km > 0)] = np.inf
        situation = replace(situation, travel=Travel(km, drive_km / random.uniform(8, 30, (4, 4)), drive_km))
    roles, rules = random.choice(["worker", "base"], 4).tolist(), random.choice(["must", "must_not"], 4).tolist()
    chosen = [Lock(place=f"V{v + 1}", role=roles[v], rule=rules[v]) for v in random.permutation(4)[:locks]]
    settings = {
        "radius_km": float(random.choice([1, 3, 5])),
        "max_people": int(random.choice([200, 250, 400])),
        "max_route_km": float(random.choice([10, 18, 30])),
        "visit_hours": float(random.choice([1.5, 2, 3])),
        "days_per_week": int(random.choice([1, 2])),
        "cost_per_km": float(random.choice([0.05, 1, 4])),
        "max_supervisors_per_village": 1 if random.random() < 0.3 else None,
    }
    return replace(situation, locks=tuple(chosen)), settings


def best_objective(situation, limits):
    """The least cost, or under a budget the most people. None if there is no plan."""
    people, count = situation.places.population, len(situation.places.villages)
    costs, workers = _costs_by_workers(situation, limits), np.indices((MOST_WORKERS + 1,) * count)
    may_serve = (situation.travel.km <= limits.radius_km) & (people[:, None] >= people)
    options = [[*np.flatnonzero(homes), *([] if limits.budget is None else [None])] for homes in may_serve.T]
    wanted = {lock.place for lock in situation.locks if lock.rule == "must"}
    for village in range(count):
        if not people[village] and f"V{village + 1}" not in wanted:  # an empty village takes no part
            options[village], costs = [None], np.where(workers[village], math.inf, costs)
    values = []
    for homes in product(*options):
        enough = np.ones(costs.shape, dtype=bool)
        for home in set(homes) - {None}:
            load = sum(people[village] for village in range(count) if homes[village] == home)
            enough &= workers[home] >= max(1, math.ceil(load / limits.max_people))
        cost = costs[enough].min(initial=math.inf)
        if limits.budget is None and math.isfinite(cost):
            values.append(cost)
        elif limits.budget is not None and cost <= limits.budget:
            values.append(sum(people[village] for village in range(count) if homes[village] is not None))
    return (min if limits.budget is None else max)(values, default=None)


def _costs_by_workers(situation, limits):
    """The least weekly cost of each number of workers in each village, with their supervision."""
    count = len(situation.places.villages)
    workers = np.indices((MOST_WORKERS + 1,) * count)
    rules = {(int(lock.place[1:]) - 1, lock.role): lock.rule for lock in situation.locks}
    days = [_days_from(base, situation, limits) for base in range(count)]

    def housing(base, costs, allowed, spare):
        if base == count:
            return np.where(allowed, costs, math.inf)
        best = np.full(costs.shape, math.inf)
        for housed in range(1 + min(spare, limits.max_supervisors_per_village or spare)):
            if housed:
                costs = costs + limits.supervisor_salary
                for _ in range(limits.days_per_week):
                    costs = _with_one_more_day(costs, days[base])
            if rules.get((base, "base")) != ("must_not" if housed else "must"):
                best = np.minimum(best, housing(base + 1, costs, allowed & (workers[base] >= housed), spare - housed))
        return best

    allowed = np.ones(workers.shape[1:], dtype=bool)
    for (village, role), rule in rules.items():
        if role == "worker":
            allowed &= (workers[village] > 0) == (rule == "must")
    nobody = np.where(workers.sum(axis=0) == 0, 0, math.inf)
    return housing(0, nobody, allowed, MOST_SUPERVISORS) + limits.chw_salary * workers.sum(axis=0)


def _with_one_more_day(costs, days):
    result = costs.copy()
    for visits, cost in days.items():
        target = result[tuple(slice(number, None) for number in visits)]
        np.minimum(target, costs[tuple(slice(size) for size in target.shape)] + cost, out=target)
    return result


def _days_from(base, situation, limits):
    """The cost of the cheapest ride for each way to share out a day's visits."""
    travel, count, rides, days = situation.travel, len(situation.places.villages), {}, {}
    for length in range(MOST_LEGS):
        for through in product(range(count), repeat=length):
            legs = list(pairwise((base, *through, base)))
            km, hours = (sum(table[leg] for leg in legs) for table in (travel.drive_km, travel.hours))
            if km <= limits.max_route_km and hours <= limits.day_hours:
                kind = frozenset((base, *through)), int((limits.day_hours - hours) / limits.visit_hours)
                rides[kind] = min(km, rides.get(kind, math.inf))
    for (passed, room), km in rides.items():
        for visits in product(*(range(1 + min(room, MOST_WORKERS) * (v in passed)) for v in range(count))):
            if 0 < sum(visits) <= room:
                days[visits] = min(limits.cost_per_km * km, days.get(visits, math.inf))
    return days
