"""Where in one doctor's month a village costs least."""

import numpy as np

from planning.compiled import inner
from planning.doctors.bases import NO_ROUTE_KM
from planning.doctors.patterns import EVERY_WEEK, WEEK, WEEKS
from planning.doctors.search.layout import (
    BASE,
    COUNT,
    FIRST,
    LENGTH_SHIFT,
    OVERRUN,
    SPLIT,
    SPLITS,
    VILLAGE_SHIFT,
    Dice,
    Integers,
    Roads,
    chance,
    copy_row,
    lay_out,
    put,
)

_BLINK = 0.02  # the share of best places that are passed over, so that the same ruin is rebuilt in different ways
# The columns of `ahead`, which has a row for each position: for each week, the half-days needed from there on and the
# next place. Its first row, which no position uses, holds the weeks' loads.
_NEEDED, _NEXT = 0, WEEKS
AHEAD = 2 * WEEKS


@inner
def cheapest_place(
    roads: Roads,
    rows: Integers,
    doctor: int,
    km_now: float,
    village: int,
    shapes: Integers,
    weight: float,
    to_beat: float,
    plain: bool,
    ahead: Integers,
    scratch: Integers,
    random: Dice,
) -> tuple[float, int, int]:
    """The added cost, the position and the stay. The position is 0 if nothing costs less than `to_beat`.

    `weight` is the price of overrun. Under `plain` rules each place is priced from its neighbours alone. Otherwise
    that price is only a floor, and a promising place is laid out in full, in the spare last row of `rows`.
    """
    km, base, stop = roads.km, rows[doctor, BASE], FIRST + rows[doctor, COUNT]
    for week in range(WEEKS):
        ahead[stop, _NEEDED + week] = ahead[0, week] = 0
        ahead[stop, _NEXT + week] = base
    for position in range(stop - 1, FIRST - 1, -1):
        stay, needed = rows[doctor, position], 0
        length = stay >> LENGTH_SHIFT & 3
        for week in range(WEEKS):
            needed = max(needed, ahead[position + 1, _NEEDED + week] * (stay >> week & 1))
        for week in range(WEEKS):
            here = stay >> week & 1
            ahead[position, _NEEDED + week] = needed + length if here else ahead[position + 1, _NEEDED + week]
            ahead[position, _NEXT + week] = stay >> VILLAGE_SHIFT if here else ahead[position + 1, _NEXT + week]
            ahead[0, week] += here * length * (2 if stay & SPLIT else 1)
    span = max(WEEK, ahead[FIRST, 0], ahead[FIRST, 1], ahead[FIRST, 2], ahead[FIRST, 3])
    best, best_position, best_stay = to_beat, 0, 0
    for shape in shapes:
        if shape == 0:
            break
        length, crowding = shape >> LENGTH_SHIFT & 3, 0
        for week in range(WEEKS):
            crowding += max(0, ahead[0, week] + (shape >> week & 1) * length * (2 if shape & SPLIT else 1) - WEEK)
        floor = weight * (crowding + max(span - WEEK, min(crowding, 1)) - rows[doctor, OVERRUN])
        if floor >= best:
            continue
        priced = not (roads.daily or shape & SPLIT or rows[doctor, SPLITS])
        end0 = end1 = end2 = end3 = 0
        last0 = last1 = last2 = last3 = base
        for position in range(FIRST, stop + 1):
            if position > FIRST:
                stay = rows[doctor, position - 1]
                end = max(end0 * (stay & 1), end1 * (stay >> 1 & 1), end2 * (stay >> 2 & 1), end3 * (stay >> 3 & 1))
                end, last = end + (stay >> LENGTH_SHIFT & 3), stay >> VILLAGE_SHIFT
                end0, last0 = (end, last) if stay & 1 else (end0, last0)
                end1, last1 = (end, last) if stay & 2 else (end1, last1)
                end2, last2 = (end, last) if stay & 4 else (end2, last2)
                end3, last3 = (end, last) if stay & 8 else (end3, last3)
                if not stay & shape & EVERY_WEEK:  # the same month as at the position before
                    continue
            cost = floor
            if priced:
                start, needed, cost = 0, 0, 0.0
                for week, end, last in ((0, end0, last0), (1, end1, last1), (2, end2, last2), (3, end3, last3)):
                    if shape >> week & 1:
                        following = ahead[position, _NEXT + week]
                        start, needed = max(start, end), max(needed, ahead[position, _NEEDED + week])
                        cost += min(km[last, village], NO_ROUTE_KM) + min(km[village, following], NO_ROUTE_KM)
                        cost -= min(km[last, following], NO_ROUTE_KM)
                cost += weight * (crowding + max(span, start + length + needed) - WEEK - rows[doctor, OVERRUN])
            if cost < best and not (priced and plain):
                spare = len(rows) - 1
                copy_row(rows, doctor, rows, spare)
                put(rows, spare, position, village << VILLAGE_SHIFT | shape)
                cost = lay_out(roads, rows, spare, scratch) - km_now
                cost += weight * (rows[spare, OVERRUN] - rows[doctor, OVERRUN])
            if cost < best and (best == np.inf or chance(random) > _BLINK):
                best, best_position, best_stay = cost, position, village << VILLAGE_SHIFT | shape
    return best, best_position, best_stay
