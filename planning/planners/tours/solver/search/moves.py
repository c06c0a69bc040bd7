"""Price every tour that is one added, dropped or swapped stop away from a given tour."""

from typing import NamedTuple

import numpy as np

from planning.planners.tours.problem import Floats
from planning.planners.tours.solver.instance import Stops, Tables, length_of
from planning.toolkit.compiled import inner


class Moves(NamedTuple):
    """Room for a list of moves: the stop that each adds and the one it drops, or 0, and the three costs after it."""

    added: Stops
    dropped: Stops
    costs: Floats
    marks: Stops  # this and the next two are working space: by stop, by village and by stop
    links: Stops
    sums: Floats


def room_for_moves(tables: Tables) -> Moves:
    stops = len(tables.leg)
    added, dropped = np.zeros((2, 16 * stops), np.int32)
    marks, links = np.zeros((5, stops), np.int32), np.zeros((2, len(tables.near)), np.int32)
    return Moves(added, dropped, np.zeros((len(added), 3)), marks, links, np.zeros((5, stops)))


@inner
def list_moves(tables: Tables, tour: Stops, moves: Moves) -> tuple[int, int]:
    """Fill `moves`, the first with the tour itself. Returns how many there are, and roughly the work that it took.

    A village matters only to the stops that are nearer to it than its second-nearest stop on the tour, so one pass
    over those prices every move. A stop is swapped only for one that would take over some of its villages.
    """
    leg, leg_back, near, near_km, walk_weight, cover_weight, limit, required, _, _, _ = tables
    added, dropped, costs, marks, links, sums = moves
    stops, length = len(leg), len(tour)
    on_tour, detour_from, chain, rivals, rival_of = marks[0], marks[1], marks[2], marks[3], marks[4]
    detour, walk_gain, cover_gain, walk_back, cover_back = sums[0], sums[1], sums[2], sums[3], sums[4]
    for stop in range(stops):
        on_tour[stop] = chain[stop] = rival_of[stop] = 0
        detour[stop], walk_gain[stop], cover_gain[stop] = np.inf, 0.0, 0.0
    for position in range(length):
        here, then = tour[position - 1], tour[position]
        on_tour[here] = 1
        direct = leg[here, then]
        for stop in range(stops):
            extra = leg[here, stop] + leg_back[then, stop] - direct
            detour_from[stop] = here if extra < detour[stop] else detour_from[stop]
            detour[stop] = extra if extra < detour[stop] else detour[stop]

    # The villages of each stop form a chain, which holds their numbers plus one and ends in 0.
    next_in_chain, ranks = links[0], links[1]
    time, walk, uncovered, work = length_of(leg, tour), 0.0, 0.0, stops * length // 4
    for village in range(len(near)):
        rank = 0
        while not on_tour[near[village, rank]]:
            rank += 1
        km, own = near_km[village, rank], near[village, rank]
        ranks[village], next_in_chain[village], chain[own] = rank, chain[own], village + 1
        missed = cover_weight[village] if km > limit else 0.0
        walk += walk_weight[village] * km
        uncovered += missed
        work += 3 * rank + 10
        for nearer in range(rank):
            walk_gain[near[village, nearer]] += walk_weight[village] * (km - near_km[village, nearer])
            if near_km[village, nearer] <= limit:
                cover_gain[near[village, nearer]] += missed

    count = 0
    for stop in range(stops):
        if not stop or not on_tour[stop]:
            added[count], dropped[count] = stop, 0
            costs[count, 0] = time + (detour[stop] if stop else 0.0)
            costs[count, 1], costs[count, 2] = walk - walk_gain[stop], uncovered - cover_gain[stop]
            count += 1

    for position in range(1, length):
        before, own, then = tour[position - 1], tour[position], tour[position + 1 if position + 1 < length else 0]
        if own < required or count + stops > len(added):
            continue
        less_time = time + leg[before, then] - leg[before, own] - leg[own, then]
        more_walk, more_uncovered, rival_count = walk, uncovered, 0
        village = chain[own] - 1
        while village >= 0:
            rank = second = ranks[village]
            second += 1
            while not on_tour[near[village, second]]:
                second += 1
            km, second_km = near_km[village, rank], near_km[village, second]
            at_risk = cover_weight[village] if km <= limit < second_km else 0.0
            more_walk += walk_weight[village] * (second_km - km)
            more_uncovered += at_risk
            work += 2 * second
            for nearer in range(second):
                stop, stop_km = near[village, nearer], near_km[village, nearer]
                if stop_km >= second_km:
                    break
                if stop == own:
                    continue
                if rival_of[stop] != own:
                    rival_of[stop], rivals[rival_count], walk_back[stop], cover_back[stop] = own, stop, 0.0, 0.0
                    rival_count += 1
                walk_back[stop] += walk_weight[village] * (second_km - (stop_km if stop_km > km else km))
                if stop_km <= limit:
                    cover_back[stop] += at_risk
            village = next_in_chain[village] - 1
        added[count], dropped[count] = 0, own
        costs[count, 0], costs[count, 1], costs[count, 2] = less_time, more_walk, more_uncovered
        count += 1
        for stop in rivals[:rival_count]:
            extra = leg[before, stop] + leg_back[then, stop] - leg[before, then]
            if detour[stop] < extra and detour_from[stop] != before and detour_from[stop] != own:
                extra = detour[stop]
            added[count], dropped[count] = stop, own
            costs[count, 0] = less_time + extra
            costs[count, 1] = more_walk - walk_gain[stop] - walk_back[stop]
            costs[count, 2] = more_uncovered - cover_gain[stop] - cover_back[stop]
            count += 1
    return count, work + 10 * count + 500
