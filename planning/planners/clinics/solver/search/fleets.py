"""Where the fleet might stand: first guesses, and random changes to a timetable's depots and moves."""

import math

import numpy as np

from planning.planners.clinics.problem import Integers, Problem
from planning.planners.clinics.solver.timetable import Timetable, stationed

_SHORTLIST = 150


class Fleets:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        parameters, count, visit_points = problem.parameters, problem.village_count, problem.visit_points
        self._villages_a_clinic = math.ceil(parameters.days / problem.most_visits)
        reach = problem.in_reach & problem.eligible
        points = visit_points + problem.required[:count] * 10 * (visit_points.max() + 1)
        nearness = 1 - 0.3 * problem.return_minutes.clip(max=1e6) / max(problem.free_minutes, 1)
        # Each depot's most promising villages stand for all that it can reach.
        promise, most = np.where(reach, (points + 1e-9) * nearness, 0), min(_SHORTLIST, count)
        self._villages = np.argpartition(-promise, most - 1, axis=1)[:, :most]
        self._points = np.take_along_axis(promise, self._villages, axis=1)
        km, depots = problem.travel.drive_km, problem.depots[:, None]
        self._costs = parameters.cost_per_km * (km[depots, self._villages] + km[self._villages, depots]).clip(max=1e6)
        self._costs += problem.fixed_cost[self._villages] / problem.most_visits

    def guess(self, price: float, depot_price: float) -> Timetable:
        """Clinic by clinic, the depot with the best villages left, when money has these prices in points."""
        problem, chosen = self._problem, list[int]()
        net = np.where(self._points > 0, self._points / (1 + price * self._costs / self._points.max(initial=1e-9)), 0)
        opening = np.where(problem.required, 0, problem.fixed_cost)[problem.depots]
        taken = np.zeros(problem.village_count, dtype=bool)
        for _ in range(problem.parameters.clinics):
            left = np.where(taken[self._villages], 0, net)
            best = np.argsort(-left, axis=1)[:, : self._villages_a_clinic]
            gains = np.take_along_axis(left, best, axis=1).sum(axis=1) * problem.most_visits
            row = int(np.argmax(np.where(self._points.any(axis=1), gains - depot_price * opening, -np.inf)))
            chosen.append(row)
            opening[row], taken[self._villages[row, best[row]]] = 0, True
        return Timetable(stationed(problem, problem.depots[chosen]))

    def changed(self, timetable: Timetable) -> Timetable:
        """One clinic, or all of one depot, stand elsewhere for all or some days. Loops stay, as far as they fit."""
        random, days = self._random, self._problem.parameters.days
        standing = timetable.standing.copy()
        clinic, way = int(random.integers(len(standing))), random.random()
        here = int(standing[clinic, random.choice([0, -1])])
        if way < 0.3:  # a depot with few clinics is as likely to close as one with many
            here = int(random.choice(np.unique(standing)))
        there = self._other_depot(timetable, here)
        moves = np.argwhere(standing[:, :-1] != standing[:, 1:])
        if len(moves) and random.random() < 0.25:  # a move comes a day sooner or later
            clinic, day = random.choice(moves)
            later = int(random.integers(2))
            standing[clinic, day + later] = standing[clinic, day + 1 - later]
        elif way < 0.3:
            standing[standing == here] = there
        elif way < 0.85 or days < 3:
            standing[clinic] = there
        else:
            moving_day = int(random.integers(1, days - 1))
            standing[clinic, slice(moving_day + 1, None) if random.random() < 0.5 else slice(moving_day + 1)] = there
        loops = {
            slot: stops for slot, stops in timetable.loops.items() if standing[slot] == standing[slot[0], slot[1] + 1]
        }
        return Timetable(standing, loops)

    def without(self, timetable: Timetable, depot: int) -> Timetable | None:
        """The clinics of `depot` go to the nearest other one that is open, if there is one."""
        others = np.setdiff1d(timetable.depots(self._problem), depot)
        if not len(others):
            return None
        nearest = others[self._problem.travel.hours[depot, others].argmin()]
        return Timetable(np.where(timetable.standing == depot, nearest, timetable.standing), timetable.loops)

    def around(self, before: Timetable, after: Timetable, others: int) -> Integers:
        """The clinics that stand differently, or else any one, and so many `others`, mostly from near them."""
        differs = before.standing != after.standing
        if not differs.any():
            differs[self._random.integers(len(differs))] = True
        chosen, depots = differs.any(axis=1), np.union1d(before.standing[differs], after.standing[differs])
        hours = self._problem.travel.hours[depots[:, None, None], after.standing[:, [0, -1]]].min(axis=(0, 2))
        # Clinics far apart still share the budget, so any may be drawn.
        remoteness = (60 * hours.clip(max=10) + 10) * self._random.lognormal(0, 0.8, len(hours))
        return np.argsort(np.where(chosen, 0, remoteness))[: chosen.sum() + others]

    def _other_depot(self, timetable: Timetable, here: int) -> int:
        """One that is open already, one near `here`, or one with good villages that have no visit."""
        problem, random, way = self._problem, self._random, self._random.random()
        ranked: Integers
        if way < 0.35:
            ranked = random.permutation(timetable.depots(problem))
        elif way < 0.6:
            ranked = problem.depots[np.argsort(problem.travel.hours[here, problem.depots])]
        else:
            visited = np.zeros(problem.village_count, dtype=bool)
            visited[[stop for stops in timetable.loops.values() for stop in stops]] = True
            left = np.sort(np.where(visited[self._villages], 0, self._points), axis=1)
            ranked = problem.depots[np.argsort(-left[:, -3 * self._villages_a_clinic :].sum(axis=1))]
        ranked = ranked[ranked != here]
        return int(ranked[(random.geometric(0.3) - 1) % len(ranked)]) if len(ranked) else here
