"""Groups of villages that no walk and no round can link, so that each can be planned alone."""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from geodata.travel.tables import Matrix, loop_total
from planning.planners.chw.problem import SLACK, ChwProblem, Numbers
from planning.planners.chw.roster import Day
from planning.planners.chw.solver.shortcuts import Shortcuts, find_shortcuts

MOST_VILLAGES = 1200  # above this, or the next, working out the shortest ways takes longer than it is worth
MOST_STEPS = 4e7
WORTH_KM = 0.01  # a smaller saving is the table's rounding, and no reason to send anybody through a village
SHORTCUT_VILLAGES = range(251, 4001)  # underserved: with fewer a tree finds the ways, and more need over 250 MB


class Legs(NamedTuple):
    """One km and one time a leg that `Ways.ride` can always match. A village's row and column are `row[village]`."""

    km: Matrix
    hours: Matrix
    row: Numbers


@dataclass(frozen=True, eq=False)
class Ways:
    """The least km and the least hours between villages, passing through any others.

    The fastest road is not always the shortest, and a user's table may have gaps, so a day can gain by passing through
    a village without a visit. Bounds must allow for that. `known` is false if the district was too large to tell.
    """

    problem: ChwProblem
    km: Matrix
    hours: Matrix
    known: bool = True
    before: tuple[NDArray[np.int32], ...] = ()  # the last village on each shortest way, and on each quickest
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def legs(self) -> Legs:
        with self._lock:  # the searches share one copy
            return self._legs

    @cached_property
    def _legs(self) -> Legs:
        travel, row, shortcuts = self.problem.travel, np.arange(len(self.problem.people)), self._shortcuts
        if shortcuts is None:
            km, hours = (np.require(table, np.float64, ["C", "W"]) for table in self._plain_legs())
            return Legs(km, hours, row)
        underserved = self.problem.underserved
        villages = shortcuts.order[underserved[shortcuts.order]]  # so that a step's legs are close in memory
        row[villages] = np.arange(len(villages))
        km, hours = (table[np.ix_(villages, villages)] for table in (travel.drive_km, travel.hours))
        chosen = shortcuts.is_better & underserved[shortcuts.keys % shortcuts.count]
        cells = tuple(row[ends] for ends in np.divmod(shortcuts.keys[chosen], shortcuts.count))
        km[cells], hours[cells] = shortcuts.km[chosen], shortcuts.hours[chosen]
        return Legs(km, hours, row)

    @cached_property
    def _shortcuts(self) -> Shortcuts | None:
        is_wanted = self.problem.travel.basis != "straight" and int(self.problem.underserved.sum()) in SHORTCUT_VILLAGES
        return find_shortcuts(self.problem) if is_wanted else None

    def _plain_legs(self) -> tuple[Matrix, Matrix]:
        """Direct, or through villages if that is too long."""
        travel, limits, count = self.problem.travel, self.problem.parameters, len(self.km)
        if not self.before:
            return travel.drive_km, travel.hours
        km, hours = travel.drive_km[:count, :count].copy(), travel.hours[:count, :count].copy()
        barred = ((km > limits.max_route_km) | (hours > limits.day_hours)) & np.isfinite(self.km)
        for start, end in np.argwhere(barred).tolist():
            way = [start, *self._through(0, start, end), end]
            km[start, end] = self.km[start, end]
            hours[start, end] = sum(travel.hours[leg] for leg in pairwise(way))
        return km, hours

    def ride(self, day: Day) -> Day:
        """The day with the villages put in that are worth passing through."""
        if not (self.before or self._shortcuts) or len(day.route) == 1:
            return day
        legs = list(pairwise((*day.route, day.route[0])))
        if self.before and day.fits(self.problem) and day.km(self.problem) <= loop_total(self.km, day.route) + WORTH_KM:
            return day
        travel, limits = self.problem.travel, self.problem.parameters
        hours_left = limits.day_hours + SLACK - limits.visit_hours * day.visit_count
        # Each partial route is its km, its hours, its km with a charge for every village passed, and its villages.
        partial: list[tuple[float, float, float, tuple[int, ...]]] = [(0, 0, 0, ())]
        for start, end in legs:
            longer = []
            options = {(), *(self._through(measure, start, end) for measure in range(len(self.before)))}
            for through in options | {self._leg(start, end)}:
                steps = list(pairwise((start, *through, end)))
                km, hours = (sum(table[step] for step in steps) for table in (travel.drive_km, travel.hours))
                longer += [
                    (so_far + km, spent + hours, charged + km + WORTH_KM * len(through), (*route, start, *through))
                    for so_far, spent, charged, route in partial
                    if so_far + km <= limits.max_route_km + SLACK and spent + hours <= hours_left
                ]
            longer.sort(key=lambda option: option[2])
            partial = longer if len(longer) <= 40 else [*longer[:30], *sorted(longer[30:], key=lambda o: o[1])[:10]]
        if partial:
            return Day(partial[0][3], day.visits)
        return Day(tuple(village for start, end in legs for village in (start, *self._leg(start, end))), day.visits)

    def _leg(self, start: int, end: int) -> tuple[int, ...]:
        """The villages that the way in `legs` passes through."""
        if self._shortcuts:
            return self._shortcuts.through(start, end)
        travel, limits = self.problem.travel, self.problem.parameters
        is_barred = travel.drive_km[start, end] > limits.max_route_km or travel.hours[start, end] > limits.day_hours
        return self._through(0, start, end) if is_barred else ()

    def _through(self, measure: int, start: int, end: int) -> tuple[int, ...]:
        villages: list[int] = []
        while (end := int(self.before[measure][start, end])) >= 0 and end != start:
            villages.append(end)
        return tuple(reversed(villages))


def find_ways(problem: ChwProblem) -> Ways:
    travel, limits, count = problem.travel, problem.parameters, len(problem.people)
    if travel.basis == "straight" or count > MOST_VILLAGES:
        return Ways(problem, travel.drive_km, travel.hours, known=travel.basis == "straight")
    most = limits.max_route_km + SLACK, limits.day_hours - limits.visit_hours + SLACK
    tables = travel.drive_km[:count, :count], travel.hours[:count, :count]
    usable = (tables[0] <= most[0]) & (tables[1] <= most[1])
    if (usable.sum(axis=1) ** 2).sum() > MOST_STEPS:
        return Ways(problem, travel.drive_km, travel.hours, known=False)
    starts, ends = usable.nonzero()
    (km, shortest), (hours, quickest) = (
        csgraph.dijkstra(
            csr_array((table[starts, ends], (starts, ends)), shape=(count, count)),
            limit=max(limit, 0),
            return_predecessors=True,
        )
        for table, limit in zip(tables, most, strict=True)
    )
    return Ways(problem, km, hours, before=(shortest, quickest))


def reach_between(ways: Ways, bases: Numbers, villages: Numbers) -> NDArray[np.bool_]:
    """Whether a day from each base could hold a visit to each village."""
    limits, there, back = ways.problem.parameters, np.ix_(bases, villages), np.ix_(villages, bases)
    near = ways.km[there] + ways.km[back].T <= limits.max_route_km + SLACK
    return near & (ways.hours[there] + ways.hours[back].T + limits.visit_hours <= limits.day_hours + SLACK)


def service_between(problem: ChwProblem, homes: Numbers, villages: Numbers) -> NDArray[np.bool_]:
    """Whether workers in each home may serve each village."""
    near = problem.service_km[np.ix_(homes, villages)] <= problem.parameters.radius_km
    allowed = problem.may_work[homes, None] & (problem.people[homes, None] >= problem.people[villages])
    return np.asarray(near & allowed, dtype=np.bool_)


def split(links: NDArray[np.bool_] | csr_array) -> list[Numbers]:
    """The connected parts of a square table of links, smallest first."""
    count, labels = csgraph.connected_components(csr_array(links), directed=False)
    ends = np.cumsum(np.bincount(labels, minlength=count))[:-1]
    return sorted(np.split(np.argsort(labels, kind="stable"), ends), key=len)


def find_groups(ways: Ways) -> list[Numbers]:
    """Smallest first. A budget ties all villages together, and a very large district is not worth splitting."""
    problem = ways.problem
    villages = np.flatnonzero(problem.underserved)
    if problem.parameters.budget is not None or not ways.known or len(villages) > MOST_VILLAGES:
        return [villages]
    links = reach_between(ways, villages, villages) | service_between(problem, villages, villages)
    return [villages[part] for part in split(links)]
