"""Shorten the route through a fixed set of stops. Legs may differ by direction, and the depot stays first."""

import numpy as np
from numpy.random import Generator

from planning.compiled import compiled
from planning.tours.ground import Stops, length_of
from planning.tours.problem import Floats

_GAIN = 1e-9
_LONGEST_RUN = 3


@compiled
def reverse(tour: Stops, first: int, last: int) -> None:
    while first < last:
        tour[first], tour[last] = tour[last], tour[first]
        first += 1
        last -= 1


@compiled
def improved(leg: Floats, tour: Stops, parent: Stops, or_opt: bool) -> Stops:
    """A copy of `tour` after 2-opt, and or-opt if asked. The legs of `parent` are taken as already tried."""
    count = len(tour)
    loop = np.zeros(count + 1, np.int32)
    for position in range(count):
        loop[position] = tour[position]
    if count < 3:
        return loop[:count]
    tried = np.zeros(len(leg), np.int32)  # one more than the stop at the other end of a leg that gave nothing
    for position in range(len(parent)):
        tried[parent[position - 1]] = parent[position] + 1
    cost, turned = np.empty(count + 1), np.empty(count + 1)  # `turned` sums what driving the legs backwards adds
    moved = True
    while moved:
        moved = False
        turned[0] = 0.0
        for at in range(count):
            cost[at] = leg[loop[at], loop[at + 1]]
            turned[at + 1] = turned[at] + leg[loop[at + 1], loop[at]] - cost[at]
        for at in range(count):
            here, then = loop[at], loop[at + 1]
            if tried[here] == then + 1 or tried[then] == here + 1:
                continue
            best, first, last, target, flip = -_GAIN, 0, 0, -1, False
            for other in range(count):
                low, high = (at, other) if at < other else (other, at)
                if high - low > 1:
                    change = leg[loop[low], loop[high]] + leg[loop[low + 1], loop[high + 1]] - cost[low] - cost[high]
                    change += turned[high] - turned[low + 1]
                    if change < best:
                        best, first, last = change, low + 1, high
            for run in range(2 * _LONGEST_RUN if or_opt else 0):
                start, end = (at + 1, at + 1 + run // 2) if run % 2 else (at - run // 2, at)
                if start < 1 or end >= count:
                    continue
                head, tail = loop[start], loop[end]
                closed = leg[loop[start - 1], loop[end + 1]] - cost[start - 1] - cost[end]
                backwards = turned[end] - turned[start]
                for other in range(count):
                    if other < start - 1 or other > end:
                        left, right = loop[other], loop[other + 1]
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
                reverse(loop, np.int64(first), np.int64(last))
            if target >= 0:
                low, high = (last + 1, target) if target > last else (target + 1, first - 1)
                reverse(loop, low, high)
                reverse(loop, first if target > last else low, high if target > last else last)
            moved = True
            break
    return loop[:count]


@compiled
def rerouted(leg: Floats, tour: Stops, tries: int, random: Generator) -> Stops:
    """Iterated local search: swap two neighbouring stretches, improve, and keep the result unless it is longer."""
    count = len(tour)
    best = improved(leg, tour, tour[:0], count > 0)
    least = length_of(leg, best)
    for _ in range(tries if count > 4 else 0):
        first = 1 + int(random.random() * (count - 2))
        middle = first + int(random.random() * (count - 1 - first))
        last = middle + 1 + int(random.random() * (count - 1 - middle))
        shaken = best.copy()
        reverse(shaken, first, middle)
        reverse(shaken, middle + 1, last)
        reverse(shaken, first, last)
        shaken = improved(leg, shaken, best, count > 0)
        length = length_of(leg, shaken)
        if length < least + _GAIN:
            best, least = shaken, length
    return best


@compiled
def with_stop(leg: Floats, tour: Stops, stop: int) -> Stops:
    """A copy of `tour` with `stop` put in where it adds least."""
    count, least, after = len(tour), np.inf, 0
    for position in range(count):
        here, then = tour[position], tour[position + 1 if position + 1 < count else 0]
        added = leg[here, stop] + leg[stop, then] - leg[here, then]
        if added < least:
            least, after = added, position
    longer = np.zeros(count + 1, np.int32)
    for position in range(count):
        longer[position + (position > after)] = tour[position]
    longer[after + 1] = stop
    return longer
