"""Change a tour's stops and shorten its route. Legs may differ by direction, and the depot stays first.

Compiled code edits a tour in place as a `draft`: an array with room for every stop, whose last entry is their number.
"""

from typing import NamedTuple

import numpy as np

from planning.planners.tours.problem import Floats, Numbers
from planning.planners.tours.solver.instance import Stops
from planning.toolkit.compiled import inner

GAIN = 1e-9


class Slate(NamedTuple):
    """Working space for `improve`."""

    tried: Stops  # by stop: one more than the stop at the other end of a leg that gave nothing
    cost: Floats  # of each leg of the tour
    turned: Floats  # the running sum of what driving the legs backwards adds
    spare: Stops  # a draft
    longest_run: int  # of stops that or-opt moves; 0 leaves 2-opt alone


def new_draft(leg: Floats) -> Stops:
    return np.zeros(len(leg) + 2, np.int32)


def new_slate(leg: Floats, longest_run: int = 3) -> Slate:
    return Slate(new_draft(leg), np.zeros(len(leg) + 1), np.zeros(len(leg) + 1), new_draft(leg), longest_run)


def with_stop(leg: Floats, tour: Stops, stop: int) -> Stops:
    """A copy of `tour` with `stop` put in where it adds least. This is `add_stop` for code that is not compiled."""
    following = np.roll(tour, -1)
    return np.insert(tour, (leg[tour, stop] + leg[stop, following] - leg[tour, following]).argmin() + 1, stop)


@inner
def load(draft: Stops, tour: Stops) -> None:
    draft[-1] = len(tour)
    for position in range(len(tour)):
        draft[position] = tour[position]


@inner
def store(stops: Stops, lengths: Numbers, row: int, tour: Stops) -> None:
    lengths[row] = len(tour)
    for position in range(len(tour)):
        stops[row, position] = tour[position]


@inner
def holds(tour: Stops, stop: int) -> bool:
    found = False
    for other in tour:
        found |= other == stop
    return found


@inner
def add_stop(leg: Floats, draft: Stops, stop: int) -> None:
    """Put `stop` in where it adds least."""
    count, least, after = draft[-1], np.inf, 0
    draft[count] = 0
    for position in range(count):
        here, then = draft[position], draft[position + 1]
        added = leg[here, stop] + leg[stop, then] - leg[here, then]
        if added < least:
            least, after = added, position
    for position in range(count, after + 1, -1):
        draft[position] = draft[position - 1]
    draft[after + 1], draft[-1] = stop, count + 1


@inner
def drop_stop(draft: Stops, stop: int) -> None:
    count = 1
    for position in range(1, draft[-1]):
        draft[count] = draft[position]
        count += draft[position] != stop
    draft[-1] = count


@inner
def reverse(stretch: Stops) -> None:
    for position in range(len(stretch) // 2):
        stretch[position], stretch[-1 - position] = stretch[-1 - position], stretch[position]


@inner
def trust(slate: Slate, parent: Stops) -> None:
    """Have the next `improve` take the legs of `parent` as already tried, and no others."""
    tried = slate.tried
    for stop in range(len(tried)):
        tried[stop] = 0
    for position in range(len(parent)):
        tried[parent[position - 1]] = parent[position] + 1


@inner
def improve(leg: Floats, draft: Stops, slate: Slate) -> None:
    """2-opt and or-opt, on the legs that `trust` left open."""
    tried, cost, turned, _, longest_run = slate
    count = draft[-1]
    draft[count] = 0
    moved = count > 2
    while moved:
        moved = False
        for at in range(count):
            cost[at] = leg[draft[at], draft[at + 1]]
            turned[at + 1] = turned[at] + leg[draft[at + 1], draft[at]] - cost[at]
        for at in range(count):
            here, then = draft[at], draft[at + 1]
            if tried[here] == then + 1 or tried[then] == here + 1:
                continue
            best, first, last, target, flip = -GAIN, 0, 0, -1, False
            for other in range(count):
                low, high = (at, other) if at < other else (other, at)
                if high - low > 1:
                    change = leg[draft[low], draft[high]] + leg[draft[low + 1], draft[high + 1]]
                    change += turned[high] - turned[low + 1] - cost[low] - cost[high]
                    if change < best:
                        best, first, last = change, low + 1, high
            for run in range(2 * longest_run):
                start, end = (at + 1, at + 1 + (run >> 1)) if run & 1 else (at - (run >> 1), at)
                if start < 1 or end >= count:
                    continue
                head, tail = draft[start], draft[end]
                closed = leg[draft[start - 1], draft[end + 1]] - cost[start - 1] - cost[end]
                backwards = turned[end] - turned[start]
                for other in range(count):
                    if other < start - 1 or other > end:
                        left, right = draft[other], draft[other + 1]
                        change = closed - cost[other] + leg[left, head] + leg[tail, right]
                        if change < best:
                            best, first, last, target, flip = change, start, end, other, False
                        change = closed - cost[other] + leg[left, tail] + leg[head, right] + backwards
                        if change < best:
                            best, first, last, target, flip = change, start, end, other, True
            if not first:
                tried[here] = then + 1
                continue
            # A run changes places with its neighbour by three reversals, or by two if it is to end up backwards.
            if not flip:
                reverse(draft[first : last + 1])
            if target >= 0:
                low, high = (last + 1, target) if target > last else (target + 1, first - 1)
                reverse(draft[low : high + 1])
                reverse(draft[first if target > last else low : (high if target > last else last) + 1])
            moved = True
            break
