"""A doctor's month as an ordered list of stays, each of which starts as early as those before it allow.

The order alone settles the routes, so a stay can be slipped in anywhere and the rest move up. A list that runs past
Friday is not refused: it has an excess, which the search pays for until it is gone.

A doctor is one row of integers: a few header fields, then the stays. A stay packs a village and a shape into one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import EVERY_WEEK, SPLIT_GAP, WEEK, WEEKS, Shape
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.toolkit.compiled import compiled, inner

Integers = NDArray[np.int64]
Dice = NDArray[np.uint64]  # the state of one search's random numbers

COUNT, BASE, LOAD, OVERRUN, SPLITS, FIRST = range(6)
ROW = FIRST + 48

LENGTH_SHIFT, VILLAGE_SHIFT = 4, 9
MORNING, AFTERNOON, SPLIT = 1 << 6, 1 << 7, 1 << 8

# A scratch array holds, for each week, its first free half-day, its last place and its load; then the stays' starts.
END, LAST, WEEK_LOAD, STARTS = 0, WEEKS, 2 * WEEKS, 3 * WEEKS
SCRATCH = STARTS + ROW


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
    base, stop = rows[doctor, BASE], FIRST + rows[doctor, COUNT]
    for week in range(WEEKS):
        scratch[END + week] = scratch[WEEK_LOAD + week] = 0
        scratch[LAST + week] = base
    total, overrun, splits, owed = 0.0, 0, 0, 0
    position = recurring = FIRST  # the next stay, and the first split one whose second half is owed
    while position < stop or owed:
        stay = rows[doctor, min(position, stop - 1)]
        start = earliest_start(roads, stay, scratch)
        due = 0
        if owed:
            while not rows[doctor, recurring] & SPLIT:
                recurring += 1
            due = scratch[STARTS + recurring] + SPLIT_GAP
        if owed and (position == stop or start + (stay >> LENGTH_SHIFT & 3) > due):
            stay = rows[doctor, recurring] & ~(MORNING | AFTERNOON)
            start = max(due, earliest_start(roads, stay, scratch))
            overrun += start - due
            recurring += 1
            owed -= 1
        else:
            scratch[STARTS + position] = start
            position += 1
            if stay & SPLIT:
                splits += 1
                owed += 1
        total += stay_km(roads, base, stay, start, scratch)
    load, end = 0, WEEK
    for week in range(WEEKS):
        total += min(roads.km[scratch[LAST + week], base], NO_ROUTE_KM)
        load += scratch[WEEK_LOAD + week]
        overrun += max(0, scratch[WEEK_LOAD + week] - WEEK)
        end = max(end, scratch[END + week])
    rows[doctor, LOAD], rows[doctor, OVERRUN], rows[doctor, SPLITS] = load, overrun + end - WEEK, splits
    return total


@compiled
def time_stays(roads: Roads, rows: Integers, doctor: int, scratch: Integers) -> None:
    """Leave the start of each stay in `scratch`, for Python to read."""
    lay_out(roads, rows, doctor, scratch)


@inner
def put(rows: Integers, doctor: int, position: int, stay: int) -> None:
    for later in range(FIRST + rows[doctor, COUNT], position, -1):
        rows[doctor, later] = rows[doctor, later - 1]
    rows[doctor, position] = stay
    rows[doctor, COUNT] += 1


@inner
def take(rows: Integers, doctor: int, position: int) -> int:
    stay: int = rows[doctor, position]
    rows[doctor, COUNT] -= 1
    for later in range(position, FIRST + rows[doctor, COUNT]):
        rows[doctor, later] = rows[doctor, later + 1]
    return stay


@inner
def copy_row(source: Integers, row: int, target: Integers, to: int) -> None:
    for field in range(FIRST + source[row, COUNT]):
        target[to, field] = source[row, field]


@inner
def chance(random: Dice) -> float:
    """A number from 0 up to 1, from a linear congruential generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(random[0] >> np.uint64(11))) / 2.0**53


@inner
def below(random: Dice, count: int) -> int:
    return int(chance(random) * count)
