"""Small random problems, and their best plans by trying every calendar. It shares no code with the planner."""

import itertools
import math
from dataclasses import replace

import numpy as np

from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from tests.situations import random_situation


def random_case(seed):
    """A situation, with one-way detours, cut roads and locks in some, and every setting drawn at random."""
    random = np.random.default_rng(seed)
    clinics = int(random.integers(1, 3))
    count = 5 - clinics
    columns = {name: random.integers(1, 9, count) for name in ("score", "vulnerability", "access")}
    situation = random_situation(seed, count, 2, side_km=30, people=(8, 130), village_columns=columns)
    km, hours = situation.travel.km, situation.travel.hours
    if seed % 2:
        km, hours = (table * random.uniform(0.4, 1.6, km.shape) for table in (km, hours))
        cut = (random.random(km.shape) < 0.15) & (km > 0)
        km, hours = np.where(cut, np.inf, km), np.where(cut, np.inf, hours)
    locks = [
        Lock(place=place, role=role, rule=str(random.choice(["must", "must_not"])))
        for place, role in (("V1", "stop"), ("V2", "stop"), ("F1", "depot"))
        if random.random() < 0.2
    ]
    settings = {
        "clinics": clinics,
        "days": int(random.integers(3, 6 - clinics)),
        "rest_days": int(random.integers(0, 3)),
        "repeat": bool(random.random() < 0.3),
        "day_minutes": int(random.choice([340, 380, 440])),
        "budget": [None, 200, 300, 450][random.integers(4)],
        "depot_cost": 60,
        "village_cost": 20,
        "coverage_benefit": int(random.choice([0, 3, 100])),
        "max_visits": int(random.integers(1, 5)),
        "benefit_curve": str(random.choice(["linear", "smooth", "steep"])),
        "split": str(random.choice(["equal", "population", "score", "vulnerability", "access"])),
        "score_per": str(random.choice(["person", "village"])),
    }
    return replace(situation, travel=Travel(km, hours, km), locks=tuple(locks)), settings


def every_outcome(situation, parameters):
    """The benefit and cost of every plan that visits a village and keeps the rules and locks, whatever the budget."""
    places, travel = situation.places, situation.travel
    must, must_not = (
        {places.ids.index(lock.place) for lock in situation.locks if lock.rule == rule} for rule in ("must", "must_not")
    )
    count = len(places.villages)
    depots = [depot for depot in range(count, len(places)) if depot not in must_not]
    choices = {depot: [(depot, 0, {}), *_loops(situation, parameters, depot, must_not)] for depot in depots}
    for origin, target in itertools.permutations(depots, 2):
        if 60 * travel.hours[origin, target] <= parameters.day_minutes:
            choices[origin].append((target, travel.drive_km[origin, target], {}))
    # Of the calendars that agree in all that matters from here on, only the shortest is kept.
    least_km = {
        (fleet, frozenset(fleet), (None,) * count): 0
        for fleet in itertools.combinations_with_replacement(depots, parameters.clinics)
    }
    for day, clinic in itertools.product(range(parameters.days), range(parameters.clinics)):
        before, least_km = least_km, {}
        for (fleet, opened, visits), km in before.items():
            for end, length, patients in choices[fleet[clinic]]:
                if (after := _visit(visits, patients, day, parameters)) is not None:
                    key = (*fleet[:clinic], end, *fleet[clinic + 1 :]), opened | {end}, after
                    least_km[key] = min(least_km.get(key, math.inf), km + float(length))
    weights = places.villages["score"].to_numpy() * (places.population if parameters.score_per == "person" else 1)
    for (_, opened, visits), km in least_km.items():
        seen = {village: visit[2] for village, visit in enumerate(visits) if visit}
        if seen and all(place in seen for place in must if place < count):
            cost = parameters.depot_cost * len(opened | {place for place in must if place >= count})
            cost += parameters.village_cost * len(seen) + parameters.cost_per_km * km
            care = sum(weights[v] * _worth(given / places.population[v], parameters) for v, given in seen.items())
            yield parameters.coverage_benefit * len(seen) + care, cost


def _loops(situation, parameters, depot, barred):
    villages, travel = situation.places.villages, situation.travel
    weights = [1] * len(villages) if parameters.split == "equal" else villages[parameters.split].tolist()
    people = villages["population"].tolist()
    allowed = [village for village in range(len(villages)) if village not in barred]
    for size in range(1, len(allowed) + 1):
        for stops in itertools.combinations(allowed, size):
            total = sum(weights[stop] for stop in stops)
            shares = {stop: parameters.patients_per_day * weights[stop] // total for stop in stops}
            working = size * parameters.setup_minutes + parameters.patients_per_day * parameters.patient_minutes
            lengths = [
                sum(travel.drive_km[leg] for leg in legs)
                for legs in (
                    list(itertools.pairwise((depot, *order, depot))) for order in itertools.permutations(stops)
                )
                if working + 60 * sum(travel.hours[leg] for leg in legs) <= parameters.day_minutes
            ]
            if lengths and min(shares.values()) >= 1:
                yield depot, min(lengths), {v: min(share, people[v]) for v, share in shares.items()}


def _visit(visits, patients, day, parameters):
    """Each village's first day, last day and consultations after one more loop. None if that comes too soon."""
    visits = list(visits)
    for village, count in patients.items():
        first, last, given = visits[village] or (day, -math.inf, 0)
        if day - last <= parameters.rest_days:
            return None
        if parameters.repeat and first + parameters.days - day <= parameters.rest_days:
            return None
        visits[village] = first * parameters.repeat, day, given + count
    return tuple(visits)


def _worth(rounds, parameters):
    top, curve = parameters.max_visits, [0]
    for times in range(1, top):
        smooth = 0.5 if times == 1 else min(1, 0.5 * math.sqrt(times) + 0.1)
        steep = 0.8 if times == 1 else (1 + curve[-1]) / 2
        curve.append({"linear": times / top, "smooth": smooth, "steep": steep}[parameters.benefit_curve])
    return sum((b - a) * min(1, max(0, rounds - v)) for v, (a, b) in enumerate(itertools.pairwise([*curve, 1])))
