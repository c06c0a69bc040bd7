"""Legs that pass through other villages, for districts that are too large for the exact `Ways`.

Between hamlets off the road, a chain of short rides across country is often half as long as the drive in the table.
Each leg gets the one way that takes the least of a day's km and spare hours together. Only hops between neighbours are
tried, so these ways can be ridden but prove nothing.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_array

from geodata.travel.tables import Matrix
from planning.planners.chw.problem import ChwProblem, Flags, Numbers, Values

HOPS = 16  # from each village
REACH = 300  # about how many villages each gets ways to, at the most
HOP_KM = 0.1  # what passing through a village must save
_BLOCK = 128


@dataclass(frozen=True, eq=False)
class Shortcuts:
    """Ways from each underserved village, sorted by `keys`: the start times the count of villages, plus the end."""

    count: int
    order: Numbers  # of all villages, in which neighbours are close
    keys: Numbers
    before: Numbers  # the last village on the way
    km: Values
    hours: Values
    is_better: Flags  # than the direct leg

    def through(self, start: int, end: int) -> tuple[int, ...]:
        """The villages to pass through, if that beats the direct leg."""
        at = int(self.keys.searchsorted(key := start * self.count + end))
        if at == len(self.keys) or self.keys[at] != key or not self.is_better[at]:
            return ()
        villages: list[int] = []
        while (village := int(self.before[at])) != start:
            villages.append(village)
            at = int(self.keys.searchsorted(start * self.count + village))
        return tuple(reversed(villages))


def find_shortcuts(problem: ChwProblem) -> Shortcuts:
    limits, count = problem.parameters, len(problem.people)
    km, hours = problem.travel.drive_km[:count, :count], problem.travel.hours[:count, :count]
    spare_hours = limits.day_hours - limits.visit_hours * max(0, problem.visits_within() - 1)
    km_an_hour = max(limits.max_route_km, HOP_KM) / spare_hours
    hops, limit = _hops(km, hours, km_an_hour)
    limit = min(limit, 1.25 * limits.max_route_km)  # half of a day's km, and most of its spare hours
    sources, parts = np.flatnonzero(problem.underserved), []
    for some in np.array_split(sources, 1 + len(sources) // _BLOCK):
        effort, before = csgraph.dijkstra(hops, indices=some, limit=limit, return_predecessors=True)
        source, end = np.nonzero(before >= 0)
        start, last = some[source], before[source, end].astype(np.int64)
        # Sum along each way by jumping to ever earlier villages. Entry 0 is the start.
        entry = np.zeros(before.shape, dtype=np.int64)
        entry[source, end] = np.arange(1, len(end) + 1)
        earlier, total = np.r_[0, entry[source, last]], np.r_[0, km[last, end] + 1j * hours[last, end]]
        while earlier.any():
            total, earlier = total + total[earlier], earlier[earlier]
        direct = km[start, end] + km_an_hour * hours[start, end] + HOP_KM
        parts.append((start * count + end, last, total.real[1:], total.imag[1:], effort[source, end] < direct - 1e-9))
    keys, last, way_km, way_hours, is_better = map(np.concatenate, zip(*parts, strict=True))
    return Shortcuts(count, csgraph.reverse_cuthill_mckee(hops), keys, last, way_km, way_hours, is_better)


def _hops(km: Matrix, hours: Matrix, km_an_hour: float) -> tuple[csr_array, float]:
    """The effort of the rides between neighbours, either way, and that within which a usual village has `REACH`."""
    count, nearest, reaches = len(km), [], []
    for first in range(0, count, _BLOCK):
        effort = km[first : first + _BLOCK] + km_an_hour * hours[first : first + _BLOCK]
        nearest.append(np.argpartition(effort, width := min(HOPS, count - 1), axis=1)[:, : width + 1].copy())
        reaches.append(np.sort(effort[::16], axis=1)[:, min(REACH, count - 1)])
    ends = np.vstack(nearest)
    one, other = np.repeat(np.arange(count), ends.shape[1]), ends.ravel()
    start, end = np.divmod(np.unique(np.r_[one * count + other, other * count + one]), count)
    effort = km[start, end] + km_an_hour * hours[start, end] + HOP_KM
    usable = np.isfinite(effort) & (start != end)
    hops = csr_array((effort[usable], (start[usable], end[usable])), shape=(count, count))
    return hops, float(np.median(np.concatenate(reaches))) + HOP_KM
