"""Where in one doctor's month a village costs least."""

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import DAY, EVERY_WEEK, WEEK, WEEKS
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.layout import (
    BASE,
    BYTE,
    COUNT,
    FIRST,
    LOADS,
    MEMBERS,
    NEEDED_SHIFT,
    OVERRUN,
    SPAN,
    SPLIT,
    SPLITS,
    VILLAGE_SHIFT,
    Dice,
    Integers,
    Roads,
    aligned,
    chance,
    copy_row,
    crowding,
    highest_bit,
    lay_out,
    length_of,
    lowest_bit,
    put,
    start_of,
    village_of,
    week_loads,
)
from planning.toolkit.compiled import inner

_BLINK = 0.02  # the share of best places that are passed over, so that the same ruin is rebuilt in different ways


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
    scratch: Integers,
    random: Dice,
) -> tuple[float, int, int]:
    """The added cost, the position and the stay. The position is 0 if nothing costs less than `to_beat`.

    `weight` is the price of overrun. Under `plain` rules each place is priced from its neighbours alone. Otherwise
    that price is only an estimate, and a promising place is laid out in full, in the spare last row of `rows`.
    """
    km, base, span, village = roads.km, rows[doctor, BASE], rows[doctor, SPAN], village & 0xFFFFFFF
    home = 1 << FIRST + rows[doctor, COUNT]
    best, best_position, best_stay = to_beat, 0, 0
    for shape in shapes:
        if shape == 0:
            break
        length, crowded = length_of(shape), crowding(rows[doctor, LOADS] + week_loads(shape))
        floor = weight * (crowded + max(span - WEEK, min(crowded, 1)) - rows[doctor, OVERRUN])
        if floor >= best:
            continue
        exact = plain and not (shape & SPLIT or rows[doctor, SPLITS])
        earlier = 0  # a place after a stay in other weeks gives the same month as the place before that stay
        for week in range(WEEKS):
            earlier |= rows[doctor, MEMBERS + week] & -(shape >> week & 1)
        while earlier != home:
            position = lowest_bit(earlier) + 1
            earlier &= earlier - 1
            cost = floor
            if not shape & SPLIT:
                start, needed, cost, weeks = 0, 0, 0.0, shape & EVERY_WEEK
                while weeks:
                    before, after = _around(rows, doctor, lowest_bit(weeks), position)
                    weeks &= weeks - 1
                    start = max(start, start_of(before) + length_of(before))
                    needed = max(needed, after >> NEEDED_SHIFT & BYTE)
                    last, following = village_of(before), village_of(after)
                    cost += min(km[last, village], NO_ROUTE_KM) + min(km[village, following], NO_ROUTE_KM)
                    cost -= min(km[last, following], NO_ROUTE_KM)
                start = aligned(start, shape)
                if roads.daily:
                    cost = 0.0
                    for week in range(WEEKS):
                        if shape >> week & 1:
                            before, after = _around(rows, doctor, week, position)
                            cost += _daily_detour(km, base, before, village, start, length, after)
                cost += weight * (crowded + max(span, start + length + needed) - WEEK - rows[doctor, OVERRUN])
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
def _around(rows: Integers, doctor: int, week: int, position: int) -> tuple[int, int]:
    """The week's last stay before a position, and its first from there on. Either may be the base."""
    members = rows[doctor, MEMBERS + week]
    return rows[doctor, highest_bit(members & (1 << position) - 1)], rows[doctor, lowest_bit(members & -1 << position)]


@inner
def _daily_detour(km: Matrix, base: int, before: int, village: int, start: int, length: int, after: int) -> float:
    """What a stay adds to one week of day trips, between two others."""
    last, end = village_of(before), start_of(before) + length_of(before)
    following, due = village_of(after), start_of(after)
    total = _link(km, base, last, village, start & 1 == 1 and end == start)
    total += _link(km, base, village, following, due & (start + length) & 1 == 1 and start + length >= due)
    total -= _link(km, base, last, following, end & 1 == 1 and end == due)
    return total + _link(km, base, village, village, length + (start & 1) <= DAY)


@inner
def _link(km: Matrix, base: int, start: int, end: int, same_day: bool) -> float:
    return float(min(km[start, end] if same_day else km[start, base] + km[base, end], NO_ROUTE_KM))
