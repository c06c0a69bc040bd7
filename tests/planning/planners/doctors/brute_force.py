"""Small random districts, and their least driving found by trying every calendar."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np

from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.doctors.planner import PLANNER
from tests.situations import random_situation

RULES = (
    {},
    {"return_daily": True},
    {"whole_days": True},
    {"max_midday_minutes": 15},
    {"even_workloads": True},
    {"return_daily": True, "whole_days": True, "max_midday_minutes": 25},
)
MIXES = ((12, 8, 4, 2), (12, 12, 8, 4, 8), (8, 8, 12, 1), (12, 12, 12, 8, 2), (4, 4, 8, 12), (1, 2, 12), (8, 8, 8, 4))


def problem_of(situation, **settings):
    return PLANNER.prepare(situation, PLANNER.parameters.read(settings))


def small_case(seed):
    """A situation and settings. Some tables are lopsided and break the triangle inequality. Some bases are locked."""
    random = np.random.default_rng(seed)
    visits = MIXES[seed % len(MIXES)]
    locks = [Lock(place="F1", role="base", rule=("must", "must_not")[seed // 5 % 2])] if seed % 5 == 4 else []
    situation = random_situation(seed, len(visits), 3, village_columns={"visits": visits}, locks=locks)
    if random.random() < 0.4:
        km = situation.travel.km * random.uniform(0.3, 2, situation.travel.km.shape)
        situation = replace(situation, travel=Travel(km, km / 30, km))
    doctors = 2 if sum(visits) > 32 else int(random.integers(1, 3))
    return situation, {"doctors": doctors, "bases": int(random.integers(1, 3)), **RULES[seed % len(RULES)]}


@cache
def patterns(visits, whole_days=False):
    def run(length, every):
        starts = [
            start
            for start in range(every)
            if start % 10 + length <= 10 and not (whole_days and length == 2 and start % 2)
        ]
        return [[at + step for at in range(start, 40, every) for step in range(length)] for start in starts]

    return {
        1: run(1, 40),
        2: run(2, 40) + run(1, 20),
        4: run(2, 20) + run(1, 10),
        8: run(2, 10) + run(1, 5),
        12: run(3, 10),
    }[visits]


def calendars(visits, whole_days=False):
    """Every month for villages with these half-days, as rows of 40 village numbers, with -1 for a free half-day."""
    months = np.full((1, 40), -1, dtype=np.int8)
    for village, due in sorted(visits.items(), key=lambda pair: -pair[1]):
        grown = []
        for slots in patterns(due, whole_days):
            grown.append(months[(months[:, slots] < 0).all(axis=1)])
            grown[-1][:, slots] = village
        months = np.concatenate(grown)
    return months


def least_km(situation, settings):
    """Infinite if there is no plan."""
    problem = problem_of(situation, **settings)
    km, hours, count = situation.travel.drive_km, situation.travel.hours, len(problem.visits)
    km = np.where(60 * hours > settings.get("max_drive_minutes", np.inf), np.inf, km)
    bases = [base for base in range(count, len(km)) if base not in problem.forbidden]

    @cache
    def month_km(villages):
        months = calendars({v: problem.visits[v] for v in villages}, settings.get("whole_days", False))
        mornings, afternoons = months[:, ::2], months[:, 1::2]
        late = 60 * hours[mornings, afternoons] > settings.get("max_midday_minutes", np.inf)
        months = months[~(late & (mornings >= 0) & (afternoons >= 0)).any(axis=1)]
        least = {}
        for base in bases:
            total, here = np.zeros(len(months)), np.full(len(months), base)
            for slot in range(40):
                there = np.where(months[:, slot] < 0, here, months[:, slot])
                total, here = total + km[here, there], there
                if (slot + 1) % (2 if settings.get("return_daily") else 10) == 0:
                    total, here = total + km[here, base], np.full(len(months), base)
            low, high = problem.workloads(base)
            least[base] = total.min(initial=np.inf) if low <= problem.visits[list(villages)].sum() <= high else np.inf
        return least

    best, near = np.inf, situation.travel.km[:count, count:].min(axis=1) <= settings.get("facility_km", -1)
    due = [v for v in range(count) if not near[v] and any(km[base, v] + km[v, base] < np.inf for base in bases)]
    for doctor_of in itertools.product(range(settings["doctors"]), repeat=len(due)):
        shares = [tuple(v for v, own in zip(due, doctor_of, strict=True) if own == doctor) for doctor in set(doctor_of)]
        if settings.get("even_workloads") and len(shares) < settings["doctors"]:
            continue
        for homes in itertools.product(bases, repeat=len(shares)):
            if len(set(homes)) <= settings["bases"] and set(problem.required) <= set(homes):
                best = min(best, sum(month_km(share)[home] for share, home in zip(shares, homes, strict=True)))
    return best


@cache
def solved_case(seed):
    situation, settings = small_case(seed)
    return situation, settings, least_km(situation, settings)
