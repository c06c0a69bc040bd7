"""A lower bound on driving + opening stops + walking, by Wong's (1984) dual ascent for Steiner arborescences.

A tour and its walks hold a path from the depot to every village: some drives, a stop that is opened, and a walk. So
each village may raise its price as long as it can charge the rise to the slack of every arc into the set of places
that reach it at no slack. No tour costs less than the sum of the prices.

A tree pays for no way back. But adding `height[end] - height[start]` to every drive leaves the cost of a loop as it
is. With each stop's drive home as its height, the way out costs double, which is exact where the roads are a tree.

All costs are whole numbers, rounded down, so that the sums are exact. The unit may pass a stop without opening it.
"""

from typing import NamedTuple

import numpy as np

from planning.planners.tours.problem import Floats, Numbers, as_int
from planning.planners.tours.solver.instance import Stops
from planning.toolkit.compiled import compiled, inner

UNIT = 2**24  # to a period
DEAREST = 2**28
_PASSED, OPENED = 1, 2
_FAR = 2**30
_GROWTH = 1.5
_WALK_SIZE = 2  # what a walk counts for in the size of a set, where a stop counts 1


class Walks(NamedTuple):
    """By village. A required stop is one more, which has no row here and can only be served at itself."""

    near: Stops  # as in `Tables`
    km: Floats  # no more than the true walks, and never falling along a row
    covering: Numbers  # how many of the nearest stops are within the limit
    per_km: Floats
    per_miss: Floats


class Ascent(NamedTuple):
    slack: Stops  # of the drive from the column's stop to the row's
    opening: Stops  # the slack of opening each stop
    price: Numbers  # this and the next are by village
    size: Numbers  # of its set when last seen; its last entry is the size up to which sets now grow
    order: Numbers
    rooted: Stops  # this and the rest are by stop: 0 until the depot reaches it at no slack
    charged: Numbers  # the rises of all the sets that it was in
    space: Stops


def new_ascent(drive: Stops, height: Stops, opening: Stops, walks: Walks, required: int) -> Ascent:
    """No drive may be shorter than the fall in height along it: see `level_off`."""
    stops, villages = len(drive), len(walks.near)
    order = np.concatenate([np.arange(villages, villages + required - 1), np.argsort(walks.per_miss + walks.per_km)])
    price, size = np.zeros(len(order), np.int64), np.zeros(len(order) + 1, np.int64)
    slack, rooted = np.ascontiguousarray(drive.T + height[:, None] - height), np.zeros(stops, np.int32)
    rooted[0] = OPENED
    charged, space = np.zeros(stops, np.int64), np.zeros((6, stops), np.int32)
    return Ascent(slack, opening, price, size, order, rooted, charged, space)


def level_off(drive: Stops, height: Stops) -> Stops:
    """The greatest heights, up to these, that fall along no drive by more than its cost."""
    lowered = np.arange(len(height))
    while len(lowered):
        least = (drive[:, lowered] + height[lowered]).min(axis=1)
        lowered, height = np.flatnonzero(least < height), np.minimum(height, least)
    return height


@compiled
def ascend(ascent: Ascent, walks: Walks, budget: int) -> bool:
    """Go on for about so much work, and say whether every village is reached. Small sets waste least, so go first."""
    size = ascent.size
    while True:
        smallest = _FAR
        for village in ascent.order:
            if size[village] <= size[-1]:
                if budget <= 0:
                    return False
                budget -= _raise_price(ascent, walks, village) * len(ascent.rooted)
            smallest = min(smallest, size[village])
        if smallest == _FAR:
            return True
        size[-1] = max(smallest, int(_GROWTH * size[-1]))


@inner
def _walk_slack(walks: Walks, village: int, rank: int, price: int) -> int:
    if village >= len(walks.near) or rank >= walks.near.shape[1]:
        return _FAR
    cost = walks.per_km[village] * walks.km[village, rank]
    cost += walks.per_miss[village] if rank >= walks.covering[village] else 0.0
    return max(0, int(cost if cost < DEAREST else DEAREST) - price)


@inner
def _raise_price(ascent: Ascent, walks: Walks, village: int) -> int:
    """Grow a village's set backwards, as Dijkstra would, until it is too large or the depot reaches it."""
    slack, opening, price, sizes, _, rooted, _, space = ascent
    away, shut, direct, members, joined_at = space[0], space[1], space[2], space[3], space[4]
    for stop in range(len(away)):
        away[stop], shut[stop], direct[stop] = _FAR, 0, _FAR
    count, rank, size, nearest, least = as_int(0), as_int(0), 0, as_int(0), as_int(_FAR)
    if village >= len(walks.near):
        nearest = village - len(walks.near) + 1
        away[nearest] = direct[nearest] = least = 0
    while True:
        walk = _walk_slack(walks, village, rank, price[village])
        rise = min(walk, least)
        if least <= walk and rooted[nearest]:
            size = _FAR
            _root(ascent, nearest, least)
            break
        size += _WALK_SIZE if walk < least else 1
        if size > sizes[-1] and rise:
            break
        if walk < least:
            stop = as_int(walks.near[village, rank])
            direct[stop], rank = walk + opening[stop], rank + 1
            if not shut[stop] and direct[stop] < away[stop]:
                away[stop] = direct[stop]
                if away[stop] < least:
                    nearest, least = stop, as_int(away[stop])
        else:
            members[count], joined_at[count], shut[nearest], count = nearest, least, _FAR, count + 1
            least, nearest = _reach_back(slack[nearest], least, away, shut), as_int(0)
            while away[nearest] != least:
                nearest += 1
    sizes[village] = size
    if rise:
        _charge(ascent, walks, village, rise, count, rank)
    return int(count + 1)


@inner
def _reach_back(slack: Stops, reached: int, away: Stops, shut: Stops) -> int:
    least = np.int32(_FAR)
    for stop in range(len(away)):
        own = max(min(away[stop], np.int32(reached + slack[stop])), shut[stop])
        away[stop], least = own, min(least, own)
    return as_int(least)


@inner
def _root(ascent: Ascent, stop: int, away: int) -> None:
    """Mark the way from a stop that the depot reaches to the village, on which no slack will be left."""
    direct, members, joined_at = ascent.space[2], ascent.space[3], ascent.space[4]
    while direct[stop] != away:
        member = 0
        while joined_at[member] + ascent.slack[members[member], stop] != away:
            member += 1
        stop, away = as_int(members[member]), as_int(joined_at[member])
        ascent.rooted[stop] = max(ascent.rooted[stop], _PASSED)
    ascent.rooted[stop] = OPENED


@inner
def _charge(ascent: Ascent, walks: Walks, village: int, rise: int, count: int, ranks: int) -> None:
    """An arc pays for the part of the rise during which its end was in the set, and its start was not."""
    members, joined_at, inside = ascent.space[3][:count], ascent.space[4], ascent.space[5]
    for member in range(count):
        inside[members[member]] = rise - joined_at[member]
    for rank in range(ranks):
        stop = walks.near[village, rank]
        ascent.opening[stop] -= max(0, rise - _walk_slack(walks, village, rank, ascent.price[village]) - inside[stop])
    for end in members:
        slack, own = ascent.slack[end], inside[end]
        ascent.charged[end] += own
        for start in range(len(slack) if own else 0):
            slack[start] -= max(np.int32(0), np.int32(own - inside[start]))
    for end in members:
        inside[end] = 0
    ascent.price[village] += rise
