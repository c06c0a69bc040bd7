"""Where in one doctor's month a village costs least."""

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import DAY, EVERY_WEEK, WEEK, WEEKS
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.layout import (
    BASE,
    COUNT,
    FIRST,
    LENGTH_SHIFT,
    OVERRUN,
    SPLIT,
    SPLITS,
    STARTS,
    VILLAGE_SHIFT,
    Dice,
    Integers,
    Roads,
    aligned,
    chance,
    copy_row,
    lay_out,
    put,
)
from planning.toolkit.compiled import inner

_BLINK = 0.02  # the share of best places that are passed over, so that the same ruin is rebuilt in different ways
# The columns of `ahead`, which has a row for each position: for each week, the half-days needed from there on and the
# next stay with its start. Its first row, which no position uses, holds the weeks' loads.
_NEEDED, _NEXT = 0, WEEKS
AHEAD = 2 * WEEKS
_START_SHIFT = 40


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
    that price is only an estimate, and a promising place is laid out in full, in the spare last row of `rows`.
    """
    km, base, stop = roads.km, rows[doctor, BASE], FIRST + rows[doctor, COUNT]
    if roads.daily:
        lay_out(roads, rows, doctor, scratch)
    for week in range(WEEKS):
        ahead[stop, _NEEDED + week] = ahead[0, week] = 0
        ahead[stop, _NEXT + week] = base << VILLAGE_SHIFT
    for position in range(stop - 1, FIRST - 1, -1):
        stay, needed = rows[doctor, position], 0
        length = stay >> LENGTH_SHIFT & 3
        for week in range(WEEKS):
            needed = max(needed, ahead[position + 1, _NEEDED + week] * (stay >> week & 1))
        needed = aligned(needed + length, stay)
        timed = stay | scratch[STARTS + position] << _START_SHIFT if roads.daily else stay
        for week in range(WEEKS):
            here = stay >> week & 1
            ahead[position, _NEEDED + week] = needed if here else ahead[position + 1, _NEEDED + week]
            ahead[position, _NEXT + week] = timed if here else ahead[position + 1, _NEXT + week]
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
        exact = plain and not (shape & SPLIT or rows[doctor, SPLITS])
        end0 = end1 = end2 = end3 = 0
        last0 = last1 = last2 = last3 = base
        for position in range(FIRST, stop + 1):
            if position > FIRST:
                stay = rows[doctor, position - 1]
                end = _latest(stay, end0, end1, end2, end3)
                end, last = aligned(end, stay) + (stay >> LENGTH_SHIFT & 3), stay >> VILLAGE_SHIFT
                end0, last0 = (end, last) if stay & 1 else (end0, last0)
                end1, last1 = (end, last) if stay & 2 else (end1, last1)
                end2, last2 = (end, last) if stay & 4 else (end2, last2)
                end3, last3 = (end, last) if stay & 8 else (end3, last3)
                if not stay & shape & EVERY_WEEK:  # the same month as at the position before
                    continue
            cost = floor
            if not shape & SPLIT:
                start = _latest(shape, end0, end1, end2, end3)
                start, needed, cost = aligned(start, shape), 0, 0.0
                for week, end, last in ((0, end0, last0), (1, end1, last1), (2, end2, last2), (3, end3, last3)):
                    if shape >> week & 1:
                        after, needed = ahead[position, _NEXT + week], max(needed, ahead[position, _NEEDED + week])
                        if roads.daily:
                            cost += _daily_detour(km, base, last, end, village, start, length, after)
                        else:
                            following = after >> VILLAGE_SHIFT
                            cost += min(km[last, village], NO_ROUTE_KM) + min(km[village, following], NO_ROUTE_KM)
                            cost -= min(km[last, following], NO_ROUTE_KM)
                cost += weight * (crowding + max(span, start + length + needed) - WEEK - rows[doctor, OVERRUN])
            if cost < best and not exact:
                spare = len(rows) - 1
                copy_row(rows, doctor, rows, spare)
                put(rows, spare, position, village << VILLAGE_SHIFT | shape)
                cost = lay_out(roads, rows, spare, scratch) - km_now
                cost += weight * (rows[spare, OVERRUN] - rows[doctor, OVERRUN])
            if cost < best and (best == np.inf or chance(random) > _BLINK):
                best, best_position, best_stay = cost, position, village << VILLAGE_SHIFT | shape
    return best, best_position, best_stay


@inner
def _daily_detour(
    km: Matrix, base: int, last: int, end: int, village: int, start: int, length: int, after: int
) -> float:
    """What a stay adds to one week of day trips, between a stay that runs until `end` and the stay `after`."""
    following, due = (after & (1 << _START_SHIFT) - 1) >> VILLAGE_SHIFT, after >> _START_SHIFT
    total = _link(km, base, last, village, start & 1 == 1 and end == start)
    total += _link(km, base, village, following, due & (start + length) & 1 == 1 and start + length >= due)
    total -= _link(km, base, last, following, end & 1 == 1 and end == due)
    return total + _link(km, base, village, village, length + (start & 1) <= DAY)


@inner
def _latest(stay: int, end0: int, end1: int, end2: int, end3: int) -> int:
    """The last of the ends of the stay's weeks. They are kept apart, and not in an array, to stay in registers."""
    return max(end0 * (stay & 1), end1 * (stay >> 1 & 1), end2 * (stay >> 2 & 1), end3 * (stay >> 3 & 1))


@inner
def _link(km: Matrix, base: int, start: int, end: int, same_day: bool) -> float:
    return float(min(km[start, end] if same_day else km[start, base] + km[base, end], NO_ROUTE_KM))
