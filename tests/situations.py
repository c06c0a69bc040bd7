"""Small invented situations for the planners' tests."""

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.planner import planner_named
from planning.contract.situation import Situation
from planning.runtime.solving import Task, solve_task


def situation_at(villages, facilities=(), *, speed_kmh=30, locks=(), village_columns=None, facility_columns=None):
    """Villages V1, V2… at (x, y, population) and facilities F1, F2… at (x, y), with straight-line travel in km."""

    def table(rows, columns, word, extra):
        frame = pd.DataFrame(np.array(rows, dtype=float).reshape(-1, len(columns)), columns=columns)
        numbers = range(1, len(frame) + 1)
        ids, names = (pd.Series([f"{prefix}{n}" for n in numbers], dtype=str) for prefix in (word[0], f"{word} "))
        return frame.assign(id=ids, name=names, **(extra or {}))

    places = Places(
        table(villages, ["x", "y", "population"], "Village", village_columns),
        table(facilities, ["x", "y"], "Facility", facility_columns),
        plane=True,
    )
    km = np.linalg.norm(places.xy[:, None] - places.xy[None], axis=2)
    return Situation(places, Travel(km, km / speed_kmh, km.copy(), "straight"), locks=tuple(locks))


def random_situation(seed, villages, facilities=0, *, side_km=20, people=(30, 600), **options):
    random = np.random.default_rng(seed)
    rows = np.column_stack([random.uniform(0, side_km, (villages, 2)), random.integers(*people, villages)])
    return situation_at(rows, random.uniform(0, side_km, (facilities, 2)), **options)


def solve(planner, situation, *, method="auto", time_limit=30, seed=0, starts=(), **parameters):
    values = planner_named(planner).parameters.read(parameters)
    return solve_task(Task(planner, situation, values, method, time_limit, seed, starts=starts))
