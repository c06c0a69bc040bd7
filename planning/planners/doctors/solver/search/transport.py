"""How many doctors each base should have, and which work goes to it, if only the distance to the base counted.

For given numbers of doctors that is a transportation problem, solved by shortest paths from base to base. Moving one
doctor takes only a few more paths, so thousands of such moves can be tried.
"""

from typing import NamedTuple

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.solver.search.layout import Dice, Integers, below
from planning.toolkit.compiled import compiled, inner


class _Flow(NamedTuple):
    owners: Integers  # by piece of work, its base
    room: Integers
    prices: Matrix
    extra: Matrix  # by two bases, the least that it costs to hand a piece from one to the other
    handed: Integers  # that piece


@compiled
def share_work(costs: Matrix, staff: Integers, least: Integers, pieces: int, trials: int, random: Dice) -> Integers:
    """The base of each row of `costs`. There are `pieces` rows for each doctor, with rows of 0 for free time.

    `staff` has the doctors at each base, never below `least`. So many `trials` move one, and are kept if that pays.
    """
    count, bases = costs.shape
    flow, kept = _empty_flow(count, bases), _empty_flow(count, bases)
    reach, trail = np.zeros(bases), np.zeros((2, bases), dtype=np.int64)
    for piece in range(count):
        for base in range(bases):
            if costs[piece, base] < costs[piece, flow.owners[piece]]:
                flow.owners[piece] = base
        flow.room[flow.owners[piece]] -= 1
    for base in range(bases):
        flow.room[base] += pieces * staff[base]
        _price_handovers(costs, flow, base)
    for base in range(bases):
        while flow.room[base] < 0:
            _relieve(costs, flow, base, reach, trail)
    _copy(flow, kept)
    for _ in range(trials):
        piece = below(random, count)
        source, target, other = flow.owners[piece], below(random, bases), below(random, bases)
        if costs[piece, other] < costs[piece, target] and other != source:
            target = other
        if flow.prices[source] >= flow.prices[target] or staff[source] <= least[source]:
            continue
        flow.room[source], flow.room[target] = -pieces, pieces
        allowance = 0.0
        while flow.room[source] < 0:
            cost = _relieve(costs, flow, source, reach, trail)
            allowance -= cost
            if -flow.room[source] * cost > allowance:  # each path costs at least as much as the last
                _copy(kept, flow)
                break
        else:
            staff[source] -= 1
            staff[target] += 1
            _copy(flow, kept)
    return flow.owners


@compiled
def _empty_flow(count: int, bases: int) -> _Flow:
    owners, room = np.zeros(count, dtype=np.int64), np.zeros(bases, dtype=np.int64)
    return _Flow(owners, room, np.zeros(bases), np.zeros((bases, bases)), np.zeros((bases, bases), dtype=np.int64))


@inner
def _copy(source: _Flow, target: _Flow) -> None:
    for piece in range(len(source.owners)):
        target.owners[piece] = source.owners[piece]
    for base in range(len(source.room)):
        target.room[base], target.prices[base] = source.room[base], source.prices[base]
        for other in range(len(source.room)):
            target.extra[base, other] = source.extra[base, other]
            target.handed[base, other] = source.handed[base, other]


@inner
def _price_handovers(costs: Matrix, flow: _Flow, base: int) -> None:
    for other in range(len(flow.room)):
        flow.extra[base, other] = np.inf
    for piece in range(len(costs)):
        if flow.owners[piece] == base:
            for other in range(len(flow.room)):
                extra = costs[piece, other] - costs[piece, base]
                if extra < flow.extra[base, other]:
                    flow.extra[base, other], flow.handed[base, other] = extra, piece


@inner
def _relieve(costs: Matrix, flow: _Flow, source: int, reach: Matrix, trail: Integers) -> float:
    """Hand pieces along the cheapest chain from `source` to a base with room, and return what that costs."""
    bases, prices, earlier, settled = len(reach), flow.prices, trail[0], trail[1]
    for base in range(bases):
        reach[base], settled[base] = np.inf, 0
    reach[source], base = 0, source
    while flow.room[base] <= 0:
        settled[base], nearest, least = 1, base, np.inf
        for other in range(bases):
            if not settled[other]:
                way = reach[base] + flow.extra[base, other] + prices[other] - prices[base]
                if way < reach[other]:
                    reach[other], earlier[other] = way, base
                if reach[other] < least:
                    nearest, least = other, reach[other]
        base = nearest
    for other in range(bases):
        prices[other] += max(0.0, reach[base] - reach[other])
    flow.room[base] -= 1
    flow.room[source] += 1
    cost = 0.0
    while base != source:
        cost += flow.extra[earlier[base], base]
        flow.owners[flow.handed[earlier[base], base]] = base
        _price_handovers(costs, flow, base)
        base = earlier[base]
    _price_handovers(costs, flow, source)
    return cost
