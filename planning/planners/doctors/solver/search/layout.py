"""A doctor's month as an ordered list of stays, each of which starts as early as those before it allow.

The order alone settles the routes, so a stay can be slipped in anywhere and the rest move up. A list that runs past
Friday is not refused: it has an excess, which the search pays for until it is gone.

A doctor is one row of integers: a few header fields, then the stays, with the base before and after them. A stay packs
a village, a shape and its times into one. `lay_out` fills in the header, the base and the times after any change.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import EVERY_WEEK, SPLIT_GAP, WEEK, WEEKS, Shape
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.toolkit.compiled import inner

Integers = NDArray[np.int64]
Dice = NDArray[np.uint64]  # the state of one search's random numbers

# LOADS has a byte for each week, and SPAN is the half-days from the first start to the last end.
COUNT, BASE, LOAD, OVERRUN, SPLITS, SPAN, LOADS, MEMBERS = range(8)
FIRST = MEMBERS + WEEKS + 1  # from MEMBERS on, each week has its positions as bits, those of the base included
MOST_STAYS = 48
ROW = FIRST + MOST_STAYS + 1

# A stay's times are its start, and the half-days that are needed from then on.
LENGTH_SHIFT, START_SHIFT, NEEDED_SHIFT, VILLAGE_SHIFT = 4, 9, 17, 25
MORNING, AFTERNOON, SPLIT = 1 << 6, 1 << 7, 1 << 8
BYTE = 255

# A scratch array holds, for each week, its first free half-day, its last place and its load.
END, LAST, WEEK_LOAD, SCRATCH = 0, WEEKS, 2 * WEEKS, 3 * WEEKS


class Roads(NamedTuple):
    km: Matrix
    hours: Matrix
    midday_hours: float
    daily: bool


def shape_code(shape: Shape, half: int = 0) -> int:
    """`half` is MORNING or AFTERNOON for a stay that must start then."""
    return shape.weeks | shape.length << LENGTH_SHIFT | half | SPLIT * shape.split


def shape_of(stay: int) -> Shape:
    return Shape(stay & EVERY_WEEK, stay >> LENGTH_SHIFT & 3, bool(stay & SPLIT))


@inner
def village_of(stay: int) -> int:
    return stay >> VILLAGE_SHIFT & 0xFFFFFFF  # the mask tells the compiler that an index is not negative


@inner
def length_of(stay: int) -> int:
    return stay >> LENGTH_SHIFT & 3


@inner
def start_of(stay: int) -> int:
    return stay >> START_SHIFT & BYTE


@inner
def starting_at(stay: int, start: int) -> int:
    return stay & ~(BYTE << START_SHIFT) | (start & BYTE) << START_SHIFT


@inner
def shifted(stay: int, shift: int) -> int:
    """The same stay some weeks later, round the month."""
    weeks = stay & EVERY_WEEK
    return stay & ~EVERY_WEEK | (weeks << shift | weeks >> WEEKS - shift) & EVERY_WEEK


@inner
def lowest_bit(bits: int) -> int:
    return int(trailing_zeros(bits)) & 63  # type: ignore[call-arg]


@inner
def highest_bit(bits: int) -> int:
    return 63 - int(leading_zeros(bits)) & 63  # type: ignore[call-arg]


@inner
def aligned(half_days: int, stay: int) -> int:
    """The same count of half-days or one more, whichever puts the stay's start in its half of the day."""
    return half_days + 1 if stay & (MORNING if half_days & 1 else AFTERNOON) else half_days


@inner
def earliest_start(roads: Roads, stay: int, scratch: Integers) -> int:
    start = 0
    for week in range(WEEKS):
        if stay >> week & 1:
            start = max(start, scratch[END + week])
    if start & 1 and roads.midday_hours < np.inf and not stay & MORNING:
        village, afternoon = stay >> VILLAGE_SHIFT, start
        for week in range(WEEKS):
            follows = stay >> week & 1 and scratch[END + week] == afternoon
            if follows and roads.hours[scratch[LAST + week], village] > roads.midday_hours:
                start = afternoon + 1
    return aligned(start, stay)


@inner
def stay_km(roads: Roads, base: int, stay: int, start: int, scratch: Integers) -> float:
    """Append a stay to its weeks, and return the driving that it adds, short of the last drive home."""
    km, village, length = roads.km, stay >> VILLAGE_SHIFT, stay >> LENGTH_SHIFT & 3
    total = 0.0
    for week in range(WEEKS):
        if stay >> week & 1:
            last = scratch[LAST + week]
            if roads.daily:
                if not (start & 1 and scratch[END + week] == start):
                    total += min(km[last, base], NO_ROUTE_KM)
                    last = base
                if length + (start & 1) > 2:
                    total += min(km[village, base] + km[base, village], NO_ROUTE_KM)
            total += min(km[last, village], NO_ROUTE_KM)
            scratch[LAST + week] = village
            scratch[END + week] = start + length
            scratch[WEEK_LOAD + week] += length
    return total


@inner
def lay_out(roads: Roads, rows: Integers, doctor: int, scratch: Integers) -> float:
    """Time every stay, fill in the row's header, and return its kilometres."""
    _count_back(rows, doctor)
    if rows[doctor, SPLITS] or roads.daily or roads.midday_hours < np.inf:
        return _time_with_waits(roads, rows, doctor, scratch)
    end0 = end1 = end2 = end3 = 0
    for position in range(FIRST, FIRST + rows[doctor, COUNT]):
        stay = rows[doctor, position]
        start = aligned(_latest(stay, end0, end1, end2, end3), stay)
        rows[doctor, position] = starting_at(stay, start)
        end0, end1, end2, end3 = _moved(stay, start + length_of(stay), end0, end1, end2, end3)
    rows[doctor, OVERRUN] = crowding(rows[doctor, LOADS]) + max(WEEK, end0, end1, end2, end3) - WEEK
    total = 0.0
    for week in range(WEEKS):
        last, members = village_of(rows[doctor, FIRST - 1]), rows[doctor, MEMBERS + week]
        while members := members & members - 1:
            place = village_of(rows[doctor, lowest_bit(members)])
            total += min(roads.km[last, place], NO_ROUTE_KM)
            last = place
    return total


@inner
def week_loads(stay: int) -> int:
    """The half-days that a stay takes, in a byte for each week."""
    return ((stay & EVERY_WEEK) * 0x204081 & 0x01010101) * (length_of(stay) << int(stay & SPLIT > 0))


@inner
def crowding(loads: int) -> int:
    """The half-days that the weeks have no room for."""
    total = 0
    for week in range(WEEKS):
        total += max(0, (loads >> 8 * week & BYTE) - WEEK)
    return total


@inner
def _latest(stay: int, end0: int, end1: int, end2: int, end3: int) -> int:
    """The last of the ends of the stay's weeks. They are kept apart, and not in an array, to stay in registers."""
    return max(max(end0 & -(stay & 1), end1 & -(stay >> 1 & 1)), max(end2 & -(stay >> 2 & 1), end3 & -(stay >> 3 & 1)))


@inner
def _moved(stay: int, end: int, end0: int, end1: int, end2: int, end3: int) -> tuple[int, int, int, int]:
    """The ends, with those of the stay's weeks put off to `end`."""
    end0, end1 = max(end0, end & -(stay & 1)), max(end1, end & -(stay >> 1 & 1))
    return end0, end1, max(end2, end & -(stay >> 2 & 1)), max(end3, end & -(stay >> 3 & 1))


@inner
def _count_back(rows: Integers, doctor: int) -> None:
    """All that does not depend on the starts."""
    stop = FIRST + rows[doctor, COUNT]
    rows[doctor, FIRST - 1] = rows[doctor, stop] = rows[doctor, BASE] << VILLAGE_SHIFT
    need0 = need1 = need2 = need3 = loads = splits = 0
    in0 = in1 = in2 = in3 = 1
    for position in range(stop - 1, FIRST - 1, -1):
        stay = rows[doctor, position & 63]
        needed = aligned(_latest(stay, need0, need1, need2, need3) + length_of(stay), stay)
        rows[doctor, position & 63] = stay & ~(BYTE << NEEDED_SHIFT) | needed << NEEDED_SHIFT
        need0, need1, need2, need3 = _moved(stay, needed, need0, need1, need2, need3)
        in0, in1 = 2 * in0 + (stay & 1), 2 * in1 + (stay >> 1 & 1)
        in2, in3 = 2 * in2 + (stay >> 2 & 1), 2 * in3 + (stay >> 3 & 1)
        loads += week_loads(stay)
        splits |= stay & SPLIT
    for week, members in ((0, in0), (1, in1), (2, in2), (3, in3)):
        rows[doctor, MEMBERS + week] = 2 * members + 1 << FIRST - 1
    rows[doctor, LOAD] = (loads & BYTE) + (loads >> 8 & BYTE) + (loads >> 16 & BYTE) + (loads >> 24)
    rows[doctor, LOADS], rows[doctor, SPLITS] = loads, splits
    rows[doctor, SPAN] = max(WEEK, need0, need1, need2, need3)


@inner
def _time_with_waits(roads: Roads, rows: Integers, doctor: int, scratch: Integers) -> float:
    base, stop = rows[doctor, BASE], FIRST + rows[doctor, COUNT]
    for week in range(WEEKS):
        scratch[END + week] = scratch[WEEK_LOAD + week] = 0
        scratch[LAST + week] = base
    total, overrun, owed = 0.0, 0, 0
    position = recurring = FIRST  # the next stay, and the first split one whose second half is owed
    while position < stop or owed:
        stay = rows[doctor, min(position, stop - 1)]
        start = earliest_start(roads, stay, scratch)
        due = 0
        if owed:
            while not rows[doctor, recurring] & SPLIT:
                recurring += 1
            due = start_of(rows[doctor, recurring]) + SPLIT_GAP
        if owed and (position == stop or start + (stay >> LENGTH_SHIFT & 3) > due):
            stay = rows[doctor, recurring] & ~(MORNING | AFTERNOON)
            start = max(due, earliest_start(roads, stay, scratch))
            overrun += start - due
            recurring += 1
            owed -= 1
        else:
            rows[doctor, position] = starting_at(stay, start)
            position += 1
            if stay & SPLIT:
                owed += 1
        total += stay_km(roads, base, stay, start, scratch)
    end = WEEK
    for week in range(WEEKS):
        total += min(roads.km[scratch[LAST + week], base], NO_ROUTE_KM)
        end = max(end, scratch[END + week])
    rows[doctor, OVERRUN] = overrun + crowding(rows[doctor, LOADS]) + end - WEEK
    return total


@inner
def sort_by_start(rows: Integers, doctor: int) -> None:
    for position in range(FIRST + 1, FIRST + rows[doctor, COUNT]):
        stay, to = rows[doctor, position], position
        while to > FIRST and start_of(rows[doctor, to - 1 & 63]) > start_of(stay):
            rows[doctor, to & 63] = rows[doctor, to - 1 & 63]
            to -= 1
        rows[doctor, to] = stay


@inner
def put(rows: Integers, doctor: int, position: int, stay: int) -> None:
    for later in range(FIRST + rows[doctor, COUNT], position, -1):
        rows[doctor, later & 63] = rows[doctor, later - 1 & 63]
    rows[doctor, position] = stay
    rows[doctor, COUNT] += 1


@inner
def take(rows: Integers, doctor: int, position: int) -> int:
    stay: int = rows[doctor, position]
    rows[doctor, COUNT] -= 1
    for later in range(position, FIRST + rows[doctor, COUNT]):
        rows[doctor, later & 63] = rows[doctor, later + 1 & 63]
    return stay


@inner
def copy_row(source: Integers, row: int, target: Integers, to: int) -> None:
    for field in range(FIRST + source[row, COUNT] + 1):
        target[to, field] = source[row, field]


@inner
def chance(random: Dice) -> float:
    """A number from 0 up to 1, from a linear congruential generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(random[0] >> np.uint64(11))) / 2.0**53


@inner
def below(random: Dice, count: int) -> int:
    return int(chance(random) * count)
