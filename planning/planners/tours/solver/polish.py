"""The order of a tour's stops, by iterated 3-opt over lists of near stops. Drives may differ by direction.

Leg `at` of a tour leads from position `at` to the next. A move cuts three legs, and may turn round or exchange the
two stretches between them, so the depot stays first.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from planning.planners.tours.problem import Floats, Numbers, as_int
from planning.planners.tours.solver.instance import Stops, length_of
from planning.planners.tours.solver.routes import GAIN, load, new_draft, reverse, store
from planning.toolkit.compiled import compiled, inner

_NEAR = 7
_KICK_SPAN = 30  # positions
_TURN_FIRST, _TURN_SECOND, _EXCHANGE = 1, 2, 4


class Bench(NamedTuple):
    """Working space for `polish`."""

    tour: Stops  # this and the next are drafts
    kept: Stops
    position: Stops  # this and the next three are by stop
    near: Stops
    near_cost: Floats  # in the cheaper direction
    waiting: Stops
    stack: Stops  # of the stops whose legs are to be tried, with its height last
    turned: Floats  # the running sum of what driving the legs backwards adds
    cuts: Stops


def new_bench(leg: Floats) -> Bench:
    tour, kept, position, waiting, stack = (new_draft(leg) for _ in range(5))
    near = np.zeros((len(leg), _NEAR), np.int32)
    cuts = np.zeros(4, np.int32)
    return Bench(tour, kept, position, near, np.zeros(near.shape), waiting, stack, np.zeros(len(leg) + 1), cuts)


@inner
def polish(leg: Floats, draft: Stops, bench: Bench, kicks: int, heat: float, random: Generator) -> None:
    """Leave the shortest order found in `draft`, and the last one accepted in `bench.kept`.

    A longer order is accepted now and then: `heat` is its usual excess, as a share of the mean drive between stops.
    """
    tour, kept, count = bench.tour, bench.kept, as_int(draft[-1])
    load(kept, draft[:count])
    if count < 3:
        return
    one_way = _list_near(leg, draft[:count], bench)
    least = present = np.inf
    for kick in range(1 + kicks):
        load(tour, kept[:count])
        tour[count] = 0
        if kick:
            _kick(bench, count, random)
        else:
            for at in range(count):
                _wake(bench, at)
        _measure(leg, bench, as_int(0), count, one_way)
        _descend(leg, bench, count, one_way)
        length = length_of(leg, tour[:count])
        if length < present + GAIN - heat * (length / count - leg[0, 0]) * math.log(1 - random.random()):
            load(kept, tour[:count])
            present = length
            if length < least + GAIN:
                load(draft, tour[:count])
                least = length


@inner
def _list_near(leg: Floats, stops: Stops, bench: Bench) -> bool:
    """Also says whether any drive differs by direction."""
    near, near_cost, one_way = bench.near, bench.near_cost, False
    for stop in stops:
        for rank in range(_NEAR):
            near_cost[stop, rank] = np.inf
        for other in stops:
            there, back = leg[stop, other], leg[other, stop]
            one_way |= abs(there - back) > 1e-13
            cost, rank = there if there < back else back, _NEAR - 1
            if other != stop and cost < near_cost[stop, rank]:
                while rank and cost < near_cost[stop, rank - 1]:
                    near[stop, rank], near_cost[stop, rank] = near[stop, rank - 1], near_cost[stop, rank - 1]
                    rank -= 1
                near[stop, rank], near_cost[stop, rank] = other, cost
    return one_way


@inner
def _measure(leg: Floats, bench: Bench, first: int, count: int, one_way: bool) -> None:
    tour, position, turned = bench.tour, bench.position, bench.turned
    for at in range(first, count):
        position[tour[at]] = at
        turned[at + 1] = turned[at] + leg[tour[at + 1], tour[at]] - leg[tour[at], tour[at + 1]] if one_way else 0.0


@inner
def _wake(bench: Bench, at: int) -> None:
    """Have both ends of a leg tried again."""
    waiting, stack = bench.waiting, bench.stack
    for stop in bench.tour[at : at + 2]:
        if not waiting[stop]:
            waiting[stop], stack[stack[-1]] = 1, stop
            stack[-1] += 1


@inner
def _kick(bench: Bench, count: int, random: Generator) -> None:
    """A double bridge, which no one move undoes. Its four legs are close along the tour, or else on the map."""
    tour, cuts = bench.tour, bench.cuts
    on_map, at = count > _KICK_SPAN and random.random() < 0.5, int(random.random() * count)
    for done in range(4):
        cut = (at + int(random.random() * _KICK_SPAN)) % count
        if on_map:
            stop = tour[at]
            for _ in range(4):
                stop = bench.near[stop, int(random.random() * _NEAR)]
            cut = at = as_int(bench.position[stop])
        _wake(bench, cut)
        rank = done
        while rank and cuts[rank - 1] > cut:
            cuts[rank] = cuts[rank - 1]
            rank -= 1
        cuts[rank] = cut
    for stretch in range(3):
        reverse(tour[cuts[stretch] + 1 : cuts[stretch + 1] + 1])
    reverse(tour[cuts[0] + 1 : cuts[3] + 1])


@inner
def _descend(leg: Floats, bench: Bench, count: int, one_way: bool) -> None:
    tour, stack = bench.tour, bench.stack
    while stack[-1]:
        stack[-1] -= 1
        stop = as_int(stack[stack[-1]])
        bench.waiting[stop] = 0
        low, middle, high, way = _find_move(leg, bench, count, stop)
        if way:
            for at in (low, middle, high):
                _wake(bench, at)
            exchange = way & _EXCHANGE > 0  # by turning both round together, and so each once more or less
            if (way & _TURN_FIRST > 0) != exchange:
                reverse(tour[low + 1 : middle + 1])
            if (way & _TURN_SECOND > 0) != exchange:
                reverse(tour[middle + 1 : high + 1])
            if exchange:
                reverse(tour[low + 1 : high + 1])
            _measure(leg, bench, low, count, one_way)


@inner
def _find_move(leg: Floats, bench: Bench, count: int, stop: int) -> tuple[int, int, int, int]:
    """Cut a leg of `stop`, link it to a near stop, cut a leg there, and so on while that gains (Lin and Kernighan)."""
    tour, position, near, near_cost = bench.tour, bench.position, bench.near, bench.near_cost
    for side in range(2):
        first, loose = _leg_of(tour, position[stop], side, count)
        for rank in range(_NEAR):
            gain = leg[tour[first], tour[first + 1]] - near_cost[stop, rank]
            if gain <= GAIN:
                break
            for second_side in range(2):
                second, end = _leg_of(tour, position[near[stop, rank]], second_side, count)
                if second == first:
                    continue
                low, high = (first, second) if first < second else (second, first)
                if second_side == side and _turning(leg, bench, low, high) < -GAIN:
                    return low, high, high, _TURN_FIRST
                more = gain + leg[tour[second], tour[second + 1]]
                for last_rank in range(_NEAR):
                    left = more - near_cost[end, last_rank]
                    if left <= GAIN:
                        break
                    for third_side in range(2):
                        third, last = _leg_of(tour, position[near[end, last_rank]], third_side, count)
                        closing = leg[loose, last] if leg[loose, last] < leg[last, loose] else leg[last, loose]
                        if left + leg[tour[third], tour[third + 1]] - closing <= GAIN:
                            continue
                        start, middle, finish = min(low, third), min(max(low, third), high), max(high, third)
                        if start < middle < finish:
                            way = _best_way(leg, bench, start, middle, finish)
                            if way:
                                return start, middle, finish, way
    return 0, 0, 0, 0


@inner
def _leg_of(tour: Stops, at: int, backwards: int, count: int) -> tuple[int, int]:
    """The leg out of a position or the one into it, and the stop at its other end."""
    cut = at - backwards if at >= backwards else count - 1
    return cut, tour[cut + 1 - backwards]


@inner
def _turning(leg: Floats, bench: Bench, low: int, high: int) -> float:
    """What it adds to drive the stretch between two legs backwards."""
    before, head, tail, after = bench.tour[low], bench.tour[low + 1], bench.tour[high], bench.tour[high + 1]
    change = leg[before, tail] + leg[head, after] - leg[before, head] - leg[tail, after]
    return float(change + bench.turned[high] - bench.turned[low + 1])


@inner
def _best_way(leg: Floats, bench: Bench, low: int, middle: int, high: int) -> int:
    """Of the four ways to join up with three new legs, the one that gains most, or 0."""
    tour, turned = bench.tour, bench.turned
    a, b, c, d, e, f = tour[low], tour[low + 1], tour[middle], tour[middle + 1], tour[high], tour[high + 1]
    first, second = turned[middle] - turned[low + 1], turned[high] - turned[middle + 1]
    best, least = 0, leg[a, b] + leg[c, d] + leg[e, f] - GAIN
    for way, cost in (
        (_EXCHANGE, leg[a, d] + leg[e, b] + leg[c, f]),
        (_EXCHANGE | _TURN_FIRST, leg[a, d] + leg[e, c] + leg[b, f] + first),
        (_EXCHANGE | _TURN_SECOND, leg[a, e] + leg[d, b] + leg[c, f] + second),
        (_TURN_FIRST | _TURN_SECOND, leg[a, c] + leg[b, e] + leg[d, f] + first + second),
    ):
        if cost < least:
            best, least = way, cost
    return best


@compiled
def polish_all(
    leg: Floats, stops: Stops, lengths: Numbers, draft: Stops, bench: Bench, kicks: int, heat: float, random: Generator
) -> None:
    for row in range(len(lengths)):
        load(draft, stops[row, : lengths[row]])
        polish(leg, draft, bench, kicks, heat, random)
        store(stops, lengths, row, draft[: draft[-1]])


def polished(leg: Floats, tour: Stops, kicks: int, random: Generator, heat: float = 0.0) -> tuple[Stops, Stops]:
    """The shortest order found, and the last one accepted, from which to go on."""
    shorter, bench = tour.copy(), new_bench(leg)
    polish_all(leg, shorter[None], np.full(1, len(tour), np.int64), new_draft(leg), bench, kicks, heat, random)
    return shorter, bench.kept[: len(tour)]
