"""The cheapest trips from a base and back, when each half-day in a village earns that village's price.

A trip remembers only the last villages that lie near where it is, and may return to any other (the ng-routes of
Baldacci, Mingozzi and Roberti, 2011). Every real trip is among these, so none is cheaper than the cheapest of them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import WEEK
from planning.toolkit.compiled import compiled, inner
from planning.toolkit.neighbours import nearest_columns

_NEAR, _REMEMBERED = 12, 5
# By half-days a month, the shortest and the longest stay within one trip: weekly, and daily.
_LENGTHS = {1: (1, 1), 2: (1, 2), 4: (1, 2), 8: (1, 2), 12: (3, 3)}
_DAILY_LENGTHS = {**_LENGTHS, 12: (1, 2)}
_SPLIT_VISITS = 8  # such a village may have two single half-days in one week


class Trips(NamedTuple):
    """A row for each trip: its villages from last to first, and its half-days in each. Both end in 0 half-days."""

    stops: Numbers
    lengths: Numbers
    bases: Numbers


class _Links(NamedTuple):
    near: Numbers
    carried: NDArray[np.int8]  # by village, near village and memory: the memory there, inverted if it holds that place
    lengths: Numbers
    visits: Numbers


class _Labels(NamedTuple):
    """By half-days used, last village and memory: the least cost, and the label that it came from."""

    costs: Matrix
    sources: NDArray[np.int32]
    arrivals: Matrix  # by half-days used and village: the least cost of getting there next


class Pricing:
    """Villages are numbered from 0 here. `km` between them is the same both ways."""

    def __init__(self, km: Matrix, visits: Numbers, trip: int) -> None:
        count, self.trip = len(visits), trip
        blocks = np.array_split(km, 1 + count // 200)
        near = np.vstack([nearest_columns(block, min(_NEAR, count)) for block in blocks])
        kept = near[:, :_REMEMBERED]
        memories = np.arange(1 << kept.shape[1])
        carried = np.zeros((*near.shape, len(memories)), dtype=np.int64)
        bits = 1 << np.arange(kept.shape[1])
        carried |= ((kept[near] == np.arange(count)[:, None, None]) @ bits)[:, :, None]
        for rank, bit in enumerate(bits):
            carried |= ((kept[near] == kept[:, rank, None, None]) @ bits)[:, :, None] * (memories & bit > 0)
        for rank, bit in enumerate(bits):
            carried[:, rank, memories & bit > 0] ^= -1
        lengths = np.array([(_LENGTHS if trip == WEEK else _DAILY_LENGTHS)[size] for size in visits.tolist()])
        self._links = _Links(near.astype(np.int64), carried.astype(np.int8), lengths, visits)
        shape = trip + 1, count, len(memories)
        self._labels = _Labels(np.zeros(shape), np.zeros(shape, dtype=np.int32), np.zeros(shape[:2]))

    def cheapest(
        self, km: Matrix, home: Matrix, prices: Matrix, stop: Callable[[], bool]
    ) -> tuple[Matrix, Trips] | None:
        """For each village, the cheapest trip that ends with it and its cost, if that is below 0. Else the cost is 0.

        `home` is the cost between each base and each village. The answer is None if it was stopped.
        """
        count, labels = len(prices), self._labels
        costs = np.zeros(count)
        stops, lengths = np.zeros((2, count, self.trip), dtype=np.int64)
        trips = Trips(stops, lengths, np.zeros(count, dtype=np.int64))

        def extend(out: Matrix, rest: Matrix) -> bool:
            for used in range(self.trip):
                if stop():
                    return False
                _extend(km, out, prices, self._links, labels, rest, used)
            return True

        # A way out from any base, read backwards, is the best that can come of the rest of a trip.
        rest = np.full(labels.arrivals.shape, -np.inf)
        if len(home) > 1:
            if not extend(home.min(axis=0), rest):
                return None
            rest = np.minimum.accumulate(labels.arrivals)[::-1].copy()
        for base, out in enumerate(home):
            if not extend(out, rest):
                return None
            _close(out, base, labels, costs, trips)
        return costs, trips


@compiled
def _extend(km: Matrix, out: Matrix, prices: Matrix, links: _Links, labels: _Labels, rest: Matrix, used: int) -> None:
    """Add a stay to each trip that has used so many half-days, and that its `rest` could still bring below 0."""
    costs, near = labels.costs, links.near
    _, count, memories = costs.shape
    far, sources = np.full(count, np.inf), np.full(count, -1)
    if used == 0:
        costs.fill(np.inf)
        labels.arrivals.fill(np.inf)
        far = out.copy()
    spared, spared_sources = np.zeros(near.shape[1]), np.zeros(near.shape[1], dtype=np.int64)
    for village in range(count):
        least, best = np.inf, 0
        for memory in range(memories):
            cost, label = costs[used, village, memory], (used * count + village) * memories + memory
            if not cost < -rest[used, village]:
                continue
            if cost < least:
                least, best = cost, label
            for rank in range(near.shape[1]):
                other, carried = near[village, rank], int(links.carried[village, rank, memory])
                _stay(prices, links, labels, rest, used, other, carried, cost + km[village, other], label)
        if least == np.inf:
            continue
        # Any other village is reached with an empty memory.
        for rank in range(near.shape[1]):
            spared[rank], spared_sources[rank] = far[near[village, rank]], sources[near[village, rank]]
        onward = km[village]
        for other in range(count):
            cost = least + onward[other]
            sources[other] = best if cost < far[other] else sources[other]
            far[other] = min(cost, far[other])
        for rank in range(near.shape[1]):
            far[near[village, rank]], sources[near[village, rank]] = spared[rank], spared_sources[rank]
    for village in range(count):
        _stay(prices, links, labels, rest, used, village, 0, far[village], sources[village])


@inner
def _stay(
    prices: Matrix,
    links: _Links,
    labels: _Labels,
    rest: Matrix,
    used: int,
    village: int,
    memory: int,
    cost: float,
    source: int,
) -> None:
    longest = links.lengths[village, 1]
    if memory < 0:
        if links.visits[village] != _SPLIT_VISITS:
            return
        memory, longest = ~memory, 1
    labels.arrivals[used, village] = min(labels.arrivals[used, village], cost)
    for length in range(links.lengths[village, 0], min(longest, len(rest) - 1 - used) + 1):
        total = cost - length * prices[village]
        if total < -rest[used + length, village] and total < labels.costs[used + length, village, memory]:
            labels.costs[used + length, village, memory] = total
            labels.sources[used + length, village, memory] = source


@compiled
def _close(out: Matrix, base: int, labels: _Labels, costs: Matrix, trips: Trips) -> None:
    """Drive home from each village, and keep the trip if it is cheaper than `costs`."""
    levels, count, memories = labels.costs.shape
    sources = labels.sources.ravel()
    for village in range(count):
        label = -1
        for used in range(1, levels):
            for memory in range(memories):
                if labels.costs[used, village, memory] + out[village] < costs[village]:
                    costs[village] = labels.costs[used, village, memory] + out[village]
                    label = (used * count + village) * memories + memory
        if label < 0:
            continue
        trips.bases[village] = base
        for position in range(levels - 1):
            trips.lengths[village, position] = 0
            if label >= 0:
                trips.stops[village, position] = label // memories % count
                trips.lengths[village, position] = (
                    label // memories // count - max(sources[label], 0) // memories // count
                )
                label = sources[label]
