"""Choosing a count that the linear program leaves fractional, and that every plan has whole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from planning.planners.chw.problem import Numbers, Values
from planning.planners.chw.solver.proof.relaxation import Relaxation, Solution
from planning.toolkit.branching import differing
from planning.toolkit.mip import Indices

WHOLE = 1e-5


class Kind(IntEnum):
    """What is counted. The first are sums of variables, and those from ALL_DAYS on are numbers of rounds."""

    TOTAL = auto()  # all supervisors, or all workers
    AREA = auto()  # the supervisors of an area
    WORKERS = auto()  # the workers of a village, or of villages that can share them
    SURPLUS = auto()
    SERVES = auto()
    ALL_DAYS = auto()  # days away from home
    DAYS = auto()  # the same, from one base
    STOPS = auto()  # at one village
    STOPS_FROM = auto()  # at one village, from one base
    TOGETHER = auto()  # at two villages
    ROUND = auto()


# How much a branch of each kind is expected to raise the bound, relative to the others, before it has been tried.
PROMISE = dict(zip(Kind, (1.5, 3, 1.5, 1.5, 0.003, 9, 1.5, 0.9, 0.3, 0.3, 0.003), strict=True))
Key = tuple[Kind, int, int]
Limits = dict[Key, tuple[float, float]]
Rises = dict[tuple[Key | None, bool], tuple[float, int]]  # the sum and number of rises, going down and going up
FREE = (-math.inf, math.inf)
_SUPERVISORS: Key = Kind.TOTAL, 0, 0
_WORKERS: Key = Kind.TOTAL, 1, 0


@dataclass(frozen=True)
class Branch:
    key: Key
    value: float


class Brancher:
    """Sets limits on one linear program. It prefers the counts whose branches have raised the bound most so far."""

    def __init__(self, relaxation: Relaxation, rises: Rises) -> None:
        self.relaxation, self._rises, staffing = relaxation, rises, relaxation.staffing
        workers, supervisors, surplus = staffing.workers, relaxation.supervisors, relaxation.surplus
        shared = [workers[part] for part in relaxation.walking_groups if len(part) > 1]
        kinds: dict[Kind, list[Indices]] = {
            Kind.TOTAL: [np.r_[supervisors, surplus], workers],
            Kind.AREA: [supervisors[area] for area in _nested_areas(relaxation)],
            Kind.WORKERS: [*shared, *workers[:, None]],
            Kind.SURPLUS: [surplus, *np.r_[relaxation.is_full, surplus][:, None]],
            Kind.SERVES: list(staffing.serves[:, None]),
        }
        self._sums = [(kind, variables) for kind, sums in kinds.items() for variables in sums]
        self._terms = np.concatenate([variables for _, variables in self._sums])
        self._starts = np.cumsum([0, *(len(variables) for _, variables in self._sums[:-1])])
        self._rows: dict[Key, int] = {}
        self._applied: Limits = {}

    def apply(self, limits: Limits) -> None:
        for key in differing(self._applied, limits):
            if key not in self._rows and key[0] < Kind.ALL_DAYS:
                self._rows[key] = self.relaxation.add_sum(self._sums[key[1]][1])
            elif key not in self._rows:
                self._rows[key] = self.relaxation.add_sum(weights=self._members(key))
            self.relaxation.model.set_row_bounds(self._rows[key], *limits.get(key, FREE))
        self._applied = limits

    def choose(self, solution: Solution, limits: Limits, room: float) -> Branch | None:
        """None if the solution is whole. `room` is how far the bound has yet to rise."""
        counts = dict([*self._variable_counts(solution), *self._round_counts(solution)])
        if not counts:
            return None
        pay = self.relaxation.ways.problem.parameters
        if _SUPERVISORS in counts:
            return Branch(_SUPERVISORS, counts[_SUPERVISORS])
        # Plans with a supervisor more are set apart at the top, or every branch below would search them again.
        total = round(solution.values[self._sums[0][1]].sum())
        is_open = limits.keys() <= {_SUPERVISORS} and limits.get(_SUPERVISORS, FREE)[1] > total
        if is_open and pay.supervisor_salary > max(pay.chw_salary, pay.cost_per_km * pay.max_route_km):
            return Branch(_SUPERVISORS, total + WHOLE)
        if _WORKERS in counts and room < pay.chw_salary:  # the branch with a worker more will end at once
            return Branch(_WORKERS, counts[_WORKERS])
        scale = self._mean(None, False, 1) + self._mean(None, True, 1) + 1e-9

        def score(count: tuple[Key, float]) -> float:
            key, value = count
            untried, least = 0.3 * PROMISE[key[0]] * scale, 0.02 * min(1, PROMISE[key[0]]) * scale
            down = self._mean(key, False, untried) * (value % 1) + least
            up = self._mean(key, True, untried) * (-value % 1) + least
            return down * up

        return Branch(*max(counts.items(), key=score))

    def learn(self, branch: Branch, is_up: bool, rise: float) -> None:
        distance = max(0.1, (-branch.value if is_up else branch.value) % 1)
        for subject in (branch.key,) if branch.key[0] is Kind.TOTAL else (branch.key, None):
            total, count = self._rises.get((subject, is_up), (0, 0))
            self._rises[subject, is_up] = total + rise / distance, count + 1

    def _mean(self, subject: Key | None, is_up: bool, untried: float) -> float:
        total, count = self._rises.get((subject, is_up), (untried, 1))
        return total / count

    def _variable_counts(self, solution: Solution) -> Iterator[tuple[Key, float]]:
        sums = np.add.reduceat(solution.values[self._terms], self._starts)
        for number in np.flatnonzero(np.abs(sums - np.round(sums)) >= WHOLE).tolist():
            yield (self._sums[number][0], number, 0), float(sums[number])

    def _round_counts(self, solution: Solution) -> Iterator[tuple[Key, float]]:
        if not self.relaxation.is_exact:
            return
        rounds, sums = self.relaxation.rounds, dict[Key, float]()
        for number, times in zip(solution.used.tolist(), solution.times.tolist(), strict=True):
            base = int(rounds.stops[number, 0])
            stops = rounds.stops[number][rounds.visits[number] > 0].tolist()
            away = [stop for stop in stops if stop != base]
            keys = [(Kind.ROUND, number, 0), *([(Kind.DAYS, base, 0), (Kind.ALL_DAYS, 0, 0)] if away else [])]
            keys += [(Kind.STOPS, stop, 0) for stop in away]
            keys += [(Kind.STOPS_FROM, base, stop) for stop in stops]
            keys += [(Kind.TOGETHER, one, other) for one in away for other in away if one < other]
            for key in keys:
                sums[key] = sums.get(key, 0) + times
        yield from ((key, total) for key, total in sums.items() if abs(total - round(total)) >= WHOLE)

    def _members(self, key: Key) -> Values:
        (kind, first, second), rounds = key, self.relaxation.rounds
        bases, away = rounds.stops[:, 0], np.where(rounds.visits[:, 1:] > 0, rounds.stops[:, 1:], -1)
        if kind is Kind.ROUND:
            members = np.arange(len(bases)) == first
        elif kind is Kind.ALL_DAYS:
            members = (away >= 0).any(axis=1)
        elif kind is Kind.DAYS:
            members = (bases == first) & (away >= 0).any(axis=1)
        elif kind is Kind.STOPS_FROM:
            members = (bases == first) & ((rounds.stops == second) & (rounds.visits > 0)).any(axis=1)
        else:
            members = (away == first).any(axis=1) & ((away == second).any(axis=1) | (kind is Kind.STOPS))
        return np.asarray(members, dtype=np.float64)


def _nested_areas(relaxation: Relaxation) -> list[Numbers]:
    """Clusters of neighbouring villages, from the largest down to single ones."""
    villages, longest = relaxation.villages, relaxation.ways.problem.parameters.max_route_km + 1
    areas = list(np.arange(len(villages))[:, None])
    if len(villages) > 2:
        km = np.minimum(relaxation.ways.km[np.ix_(villages, villages)], longest)
        for first, second, *_ in linkage(squareform(km + km.T, checks=False), "average"):
            areas.append(np.r_[areas[int(first)], areas[int(second)]])
    return areas[::-1]
