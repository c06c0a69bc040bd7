"""Choosing a count that the linear program leaves fractional, and that every plan has whole."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from planning.chw.problem import Numbers, Values
from planning.chw.proof.relaxation import Relaxation, Solution
from planning.mip import Indices

WHOLE = 1e-5


class Kind(IntEnum):
    """What is counted. The first are sums of variables, and those from ALL_DAYS on are numbers of rounds."""

    TOTAL = auto()  # all supervisors
    AREA = auto()  # the supervisors of an area
    WORKERS = auto()  # those of a village, of villages that can share them, or all
    SURPLUS = auto()
    SERVES = auto()
    ALL_DAYS = auto()  # days away from home
    DAYS = auto()  # the same, from one base
    STOPS = auto()  # at one village
    STOPS_FROM = auto()  # at one village, from one base
    TOGETHER = auto()  # at two villages
    ROUND = auto()


# How much a branch of each kind is expected to raise the bound, relative to the others, before it has been tried.
PROMISE = dict(zip(Kind, (1, 1, 0.5, 0.5, 0.001, 3, 0.5, 0.3, 0.1, 0.1, 0.001), strict=True))
Key = tuple[Kind, int, int]
Limits = dict[int, tuple[float, float]]  # by row
_TOTAL: Key = Kind.TOTAL, 0, 0


@dataclass(frozen=True)
class Branch:
    key: Key
    row: int
    value: float


class Brancher:
    """Prefers the counts whose branches have raised the bound most so far."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, staffing = relaxation, relaxation.staffing
        workers, supervisors, surplus = staffing.workers, relaxation.supervisors, relaxation.surplus
        shared = [workers[part] for part in relaxation.walking_groups if len(part) > 1]
        kinds: dict[Kind, list[Indices]] = {
            Kind.TOTAL: [np.r_[supervisors, surplus]],
            Kind.AREA: [supervisors[area] for area in _nested_areas(relaxation)],
            Kind.WORKERS: [workers, *shared, *workers[:, None]],
            Kind.SURPLUS: [surplus, *np.r_[relaxation.is_full, surplus][:, None]],
            Kind.SERVES: list(staffing.serves[:, None]),
        }
        self._sums = [(kind, variables) for kind, sums in kinds.items() for variables in sums]
        self._terms = np.concatenate([variables for _, variables in self._sums])
        self._starts = np.cumsum([0, *(len(variables) for _, variables in self._sums[:-1])])
        self._rows: dict[Key, int] = {_TOTAL: relaxation.add_sum(self._sums[0][1])}
        self._rises: dict[tuple[Key | None, bool], list[float]] = defaultdict(lambda: [0.0, 0.0])

    def choose(self, solution: Solution, limits: Limits) -> Branch | None:
        """None if the solution is whole."""
        counts = [*self._variable_counts(solution), *self._round_counts(solution)]
        if not counts:
            return None
        row, pay = self._rows[_TOTAL], self._relaxation.ways.problem.parameters
        total = float(solution.values[self._sums[0][1]].sum())
        if abs(total - round(total)) >= WHOLE:
            return Branch(_TOTAL, row, total)
        # Plans with a supervisor more are set apart at the top, or every branch below would search them again.
        is_open = limits.keys() <= {row} and limits.get(row, (0, math.inf))[1] > total + 0.5
        if is_open and pay.supervisor_salary > max(pay.chw_salary, pay.cost_per_km * pay.max_route_km):
            return Branch(_TOTAL, row, round(total) + WHOLE)
        scale = self._mean(None, False, 1) + self._mean(None, True, 1) + 1e-9

        def score(count: tuple[Key, float]) -> float:
            key, value = count
            untried, least = 0.3 * PROMISE[key[0]] * scale, 0.02 * min(1, PROMISE[key[0]]) * scale
            down = self._mean(key, False, untried) * (value % 1) + least
            up = self._mean(key, True, untried) * (-value % 1) + least
            return down * up

        key, value = max(counts, key=score)
        if key not in self._rows:
            if key[0] < Kind.ALL_DAYS:
                self._rows[key] = self._relaxation.add_sum(self._sums[key[1]][1])
            else:
                self._rows[key] = self._relaxation.add_sum(weights=self._members(key))
        return Branch(key, self._rows[key], value)

    def learn(self, branch: Branch, is_up: bool, rise: float) -> None:
        distance = max(0.1, (-branch.value if is_up else branch.value) % 1)
        for subject in (branch.key, None) if branch.key != _TOTAL else ():
            self._rises[subject, is_up][0] += rise / distance
            self._rises[subject, is_up][1] += 1

    def _mean(self, subject: Key | None, is_up: bool, untried: float) -> float:
        total, count = self._rises.get((subject, is_up), (0, 0))
        return total / count if count else untried

    def _variable_counts(self, solution: Solution) -> Iterator[tuple[Key, float]]:
        sums = np.add.reduceat(solution.values[self._terms], self._starts)
        for number in np.flatnonzero(np.abs(sums - np.round(sums)) >= WHOLE).tolist():
            yield (self._sums[number][0], number, 0), float(sums[number])

    def _round_counts(self, solution: Solution) -> Iterator[tuple[Key, float]]:
        if not self._relaxation.is_exact:
            return
        rounds, sums = self._relaxation.rounds, dict[Key, float]()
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
        (kind, first, second), rounds = key, self._relaxation.rounds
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
