"""Runs the compiled annealing on timetables."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planning.planners.clinics.problem import Integers, Problem
from planning.planners.clinics.solver.search.annealing import anneal, load
from planning.planners.clinics.solver.search.walk import (
    MOST_DRAFTS,
    MOST_STOPS,
    NEIGHBOURS,
    NOBODY,
    SLOT,
    STATE,
    VILLAGE,
    Walk,
)
from planning.planners.clinics.solver.timetable import Timetable
from planning.toolkit.neighbours import nearest_columns

_THRIFT = 1e-6  # what saving a day's cost is worth, next to a day's points
_STEPS_A_CALL = 50_000


@dataclass(frozen=True, eq=False)
class Scored:
    """A timetable within the budget. Its score is its benefit, a large bonus for each locked stop, less a trifle
    for its cost."""

    timetable: Timetable
    score: float


class Annealer:
    """For one thread. Temperatures are in units of the problem's `day_points`."""

    def __init__(self, problem: Problem, seed: int, stopped: Callable[[], bool]) -> None:
        parameters, count = problem.parameters, problem.village_count
        self._problem, self._stopped = problem, stopped
        slots = parameters.clinics * parameters.days

        villages = np.zeros(count, VILLAGE)
        villages["people"], villages["weight"] = problem.places.population, problem.weight
        villages["split_weight"], villages["cost"] = problem.split_weight, problem.fixed_cost[:count]
        bonus = 2 * problem.most_points + 1
        villages["reward"] = parameters.coverage_benefit + bonus * problem.required[:count]
        villages["near_count"] = -1

        state = np.zeros(1, STATE)
        state["patients"], state["most_stops"] = parameters.patients_per_day, problem.most_stops
        state["free_minutes"], state["setup_minutes"] = problem.free_minutes, parameters.setup_minutes
        state["cost_per_km"], state["budget"] = parameters.cost_per_km, problem.budget
        state["overspend_price"] = state["usual_price"] = problem.day_points / problem.day_cost
        state["thrift"] = _THRIFT * state["usual_price"]
        state["days"], state["spacing"] = parameters.days, parameters.rest_days + 1
        state["most_visits"] = problem.most_visits
        state["give"] = min(2 * problem.day_cost, 0.05 * problem.budget + 1e-6)
        state["random"] = np.random.default_rng(seed % 2**63).integers(1, 2**63)
        state["clashes"][0, : parameters.days] = problem.too_close @ (1 << np.arange(parameters.days, dtype=np.int64))

        hours, km = problem.driving_tables
        self._walk = Walk(
            state,
            np.zeros(slots, SLOT),
            np.zeros(slots, dtype=np.int64),
            np.zeros(slots, SLOT),
            np.zeros(MOST_DRAFTS, SLOT),
            villages,
            np.zeros(count, dtype=np.int64),
            np.zeros((count, parameters.days), dtype=np.int32),
            np.zeros((len(problem.places.facilities), count + 1), dtype=np.int32),
            hours,
            km,
            problem.curve,
        )
        self._walk.slots["slot"] = np.arange(slots)
        self._walk.slots["day"] = np.arange(slots) % parameters.days
        self._known_depots: set[int] = set()

    def run(
        self, start: Timetable, steps: int, hot: float, cold: float, clinics: Integers | None = None
    ) -> Scored | None:
        """The best timetable met while cooling from `hot` to `cold`. None if its depots and moves allow none.

        Only the loops of `clinics` change, if those are given.
        """
        walk, state = self._walk, self._walk.state
        if not self._load(start):
            return None
        self._open(clinics)
        cooling = (cold / hot) ** (1 / max(1, steps))
        for done in range(0, steps, _STEPS_A_CALL):
            anneal(walk, min(_STEPS_A_CALL, steps - done), hot * self._problem.day_points * cooling**done, cooling)
            if self._stopped():
                break
        days, best = self._problem.parameters.days, walk.best
        counts = best["count"].tolist()
        stops = best["stops"][:, : max(counts)].tolist()
        loops = {divmod(slot, days): tuple(stops[slot][:count]) for slot, count in enumerate(counts) if count}
        if not loops:
            return None
        tidy = Timetable(start.standing, loops).tidied()
        saved = start.standing_cost(self._problem) - tidy.standing_cost(self._problem)
        return Scored(tidy, float(state["best_score"][0] + saved * state["thrift"][0]))

    def economise(self, start: Timetable, steps: int) -> Scored | None:
        """Cool so far down that no benefit is given up, and only the cost still moves."""
        return self.run(start, steps, 0.15 * _THRIFT, 0.005 * _THRIFT)

    def _load(self, start: Timetable) -> bool:
        problem, walk, state = self._problem, self._walk, self._walk.state
        cost = start.standing_cost(problem)
        if math.isinf(cost) or cost > problem.budget:
            return False
        for depot in set(np.unique(start.standing).tolist()) - self._known_depots:
            self._learn(depot)
        before, after = start.standing[:, :-1].ravel(), start.standing[:, 1:].ravel()
        walk.slots["depot"] = np.where(before == after, before, NOBODY)
        walk.slots["count"] = walk.slots["km"] = walk.slots["frozen"] = 0
        walk.villages["seen"] = walk.villages["points"] = walk.villages["days"] = 0
        state["points"], state["cost"], state["best_score"] = 0, cost, -np.inf
        wanted = np.zeros(len(walk.slots), SLOT)
        counts, rows = wanted["count"], wanted["stops"]
        for (clinic, day), stops in start.loops.items():
            slot, count = clinic * problem.parameters.days + day, min(len(stops), MOST_STOPS)
            counts[slot], rows[slot, :count] = count, stops[:count]
        load(walk, wanted)
        return True

    def _open(self, clinics: Integers | None) -> None:
        walk = self._walk
        if clinics is not None:
            walk.slots["frozen"] = ~np.isin(walk.slots["slot"] // self._problem.parameters.days, clinics)
        chosen = np.flatnonzero((walk.slots["frozen"] == 0) & (walk.slots["depot"] != NOBODY))
        walk.open_slots[: len(chosen)], walk.state["open_count"] = chosen, len(chosen)

    def _learn(self, depot: int) -> None:
        """List the villages in reach of a depot, and their neighbours. Most depots of a large area never need it."""
        problem, walk, count = self._problem, self._walk, self._problem.village_count
        self._known_depots.add(depot)
        row = int(np.searchsorted(problem.depots, depot))
        reach = np.flatnonzero(problem.in_reach[row] & problem.eligible)
        near_first = 1 - 0.5 * problem.return_minutes[row, reach] / max(problem.free_minutes, 1)
        promise = (problem.visit_points[reach] + walk.villages["reward"][reach] * problem.required[reach]) * near_first
        walk.reach[depot - count, : len(reach) + 1] = len(reach), *reach[np.argsort(-promise, kind="stable")]
        new = reach[walk.villages["near_count"][reach] < 0]
        most = min(NEIGHBOURS, int(problem.eligible.sum()) - 1)
        for first in range(0, len(new) if most > 0 else 0, 200):
            if self._stopped():
                return
            villages = new[first : first + 200]
            hours = np.where(problem.eligible, walk.hours[villages, :count], np.inf)
            hours[np.arange(len(villages)), villages] = np.inf
            walk.villages["near"][villages, :most] = near = nearest_columns(hours, most)
            hours = np.take_along_axis(hours, near, axis=1)
            walk.villages["near_count"][villages] = (60 * hours <= problem.free_minutes).sum(axis=1)
