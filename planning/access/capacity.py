"""Who can be served within the facilities' capacities: a minimum-cost flow from homes to facilities.

It serves the most people that can be served, and among such answers has the least travel. A home may be shared
between facilities. Homes are added one at a time along shortest augmenting paths, with a price on each full facility
(successive shortest paths: Ahuja, Magnanti and Orlin, Network Flows, 1993, section 9.7). Going without is one more
facility, which has no limit and is farther than any chain of moves.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from planning.access.trips import Floats, Numbers, Pairs
from planning.toolkit.compiled import compiled

Whole = NDArray[np.int64]
_PARTS = 10_000  # of a person, so that flows are whole numbers
_TICKS = 600  # in a minute
_UNLIMITED = 2**62
_MOST_HOMES_A_FACILITY = 300
_BANDS = 12


def share_out(people: Floats, pairs: Pairs, capacity: Floats) -> Floats:
    """The people on each of the trips. `capacity` is by the numbers in `pairs.facility`, and may be infinite."""
    if not len(pairs.home):
        return np.zeros(0)
    used, facility = np.unique(pairs.facility, return_inverse=True)
    group = _alike(len(people), pairs.home, facility, pairs.minutes)
    keys, trip = np.unique(group[pairs.home] * len(used) + facility, return_inverse=True)
    weights = people[pairs.home]
    totals = np.bincount(trip, weights)
    minutes = np.bincount(trip, weights * pairs.minutes) / np.where(totals > 0, totals, 1)
    supply = np.bincount(group, people).astype(np.float64)
    flows = _solve(supply, keys // len(used), keys % len(used), minutes, capacity[used])
    return np.asarray(weights * np.minimum(flows / np.where(totals > 0, totals, 1), 1)[trip])


def _alike(count: int, home: Numbers, facility: Numbers, minutes: Floats) -> Numbers:
    """Where homes are as many as a raster's cells, those with the same facilities at about the same times are one.

    That leaves the number served exact.
    """
    if count <= _MOST_HOMES_A_FACILITY * (facility.max() + 1):
        return np.arange(count)
    band = (minutes * _BANDS / max(minutes.max(), 1e-9)).astype(np.intp)
    marks = np.random.default_rng(0).integers(2**63, size=(facility.max() + 1, _BANDS + 1), dtype=np.uint64)
    signature = np.zeros(count, dtype=np.uint64)
    np.add.at(signature, home, marks[facility, band])
    return np.asarray(np.unique(signature, return_inverse=True)[1])


def _solve(people: Floats, home: Numbers, facility: Numbers, minutes: Floats, capacity: Floats) -> Floats:
    """The trips are sorted by home."""
    homes, nowhere = np.unique(home), len(capacity)
    cost = np.rint(minutes * _TICKS).astype(np.int64)
    firsts = np.searchsorted(home, homes)
    nearest_first = homes[np.argsort(np.minimum.reduceat(cost, firsts), kind="stable")]  # fewer are then moved again
    home, facility = np.insert(home, firsts, homes), np.insert(facility, firsts, nowhere)
    cost = np.insert(cost, firsts, (cost.max() + 1) * (nowhere + 1))
    room = np.append(np.minimum(capacity * _PARTS, _UNLIMITED), _UNLIMITED).round().astype(np.int64)
    starts = np.searchsorted(home, np.arange(len(people) + 1))
    shelves = np.concatenate([[0], np.cumsum(np.bincount(facility))])
    supply = np.rint(people * _PARTS).astype(np.int64)
    flows = _augment(nearest_first, supply, starts, home, facility, cost, room, shelves)
    return np.asarray(flows[facility != nowhere] / _PARTS)


@compiled
def _augment(
    order: Numbers,
    supply: Whole,
    starts: Numbers,
    home: Numbers,
    facility: Numbers,
    cost: Whole,
    room: Whole,
    shelves: Numbers,
) -> Whole:
    """`carrying` lists each facility's trips with people on them, from its entry in `shelves` to that in `ends`."""
    count = len(room)
    flow, carrying, slot = np.zeros(len(home), np.int64), np.zeros(len(home), np.int64), np.zeros(len(home), np.int64)
    ends = shelves[:-1].copy()
    price, distance = np.zeros(count, np.int64), np.full(count, _UNLIMITED, np.int64)
    gains, loses, seen = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    for start in order:
        while supply[start] > 0:
            heap = [(cost[starts[start]] + price[facility[starts[start]]], facility[starts[start]])]
            heap.pop()
            seen_count = 0
            for trip in range(starts[start], starts[start + 1]):
                there = facility[trip]
                distance[there], gains[there], loses[there] = cost[trip] + price[there], trip, -1
                seen[seen_count] = there
                seen_count += 1
                heapq.heappush(heap, (distance[there], there))
            while True:
                length, here = heapq.heappop(heap)
                if length > distance[here]:
                    continue
                if room[here] > 0:
                    break
                for old in carrying[shelves[here] : ends[here]]:
                    base = length - cost[old] - price[here]
                    for trip in range(starts[home[old]], starts[home[old] + 1]):
                        there = facility[trip]
                        through = base + cost[trip] + price[there]
                        if through < distance[there]:
                            if distance[there] == _UNLIMITED:
                                seen[seen_count] = there
                                seen_count += 1
                            distance[there], gains[there], loses[there] = through, trip, old
                            heapq.heappush(heap, (through, there))
            for there in seen[:seen_count]:
                price[there] += max(length - distance[there], 0)
                distance[there] = _UNLIMITED
            amount, there = min(supply[start], room[here]), here
            while loses[there] >= 0:
                amount, there = min(amount, flow[loses[there]]), facility[loses[there]]
            supply[start] -= amount
            room[here] -= amount
            while True:
                trip, old = gains[here], loses[here]
                if flow[trip] == 0:
                    carrying[ends[here]], slot[trip] = trip, ends[here]
                    ends[here] += 1
                flow[trip] += amount
                if old < 0:
                    break
                here = facility[old]
                flow[old] -= amount
                if flow[old] == 0:
                    ends[here] -= 1
                    last = carrying[ends[here]]
                    carrying[slot[old]], slot[last] = last, slot[old]
    return flow
