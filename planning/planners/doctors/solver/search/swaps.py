"""Quick steps on the calendar itself: two equally long times swap their visits, or one time is turned round.

No other visit moves, so a step is priced from its ends alone, some fifty times sooner than a ruin is rebuilt. That
does not hold for doctors who return daily, and they take no such steps.
"""

import math
from typing import NamedTuple

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import DAY, EVERY_WEEK, WEEK, WEEKS
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.layout import (
    BASE,
    COUNT,
    FIRST,
    LOAD,
    OVERRUN,
    SPLITS,
    VILLAGE_SHIFT,
    Integers,
    Roads,
    below,
    chance,
    length_of,
    lowest_bit,
    put,
    shifted,
    start_of,
    starting_at,
    village_of,
)
from planning.planners.doctors.solver.search.state import DOCTOR_OF, Rules, State, unevenness
from planning.toolkit.compiled import inner

_PARTNERS = 24
_MOST_HEATS = 6  # a step whose first end adds more than so many temperatures is not looked into
_WIDER = 0.15  # the share of steps that take in more weeks than the village's own


class Grid(NamedTuple):
    """`cells` has a row for each week of each doctor: the base, the stay of each half-day, and the base.

    A free half-day is a stay in no week, at the place before it. It starts out as zeros.
    """

    cells: Integers
    km: Matrix  # by week
    stays: Integers  # by village: its stay, with its doctor in place of itself, or 0 if it cannot move


class _Time(NamedTuple):
    """Half-days in some weeks of one month, from the column `first` on in the direction `step`."""

    row: int  # of the month's first week
    weeks: int
    first: int
    step: int


@inner
def swap_times(roads: Roads, rules: Rules, state: State, grid: Grid, steps: int, heat: float) -> None:
    """Take steps at one temperature, among doctors with no overrun and no split stay. The rows are left untimed."""
    rows, doctors = state.rows, len(state.rows) - 1
    if roads.daily or rules.near.shape[1] < 2:
        return
    for doctor in range(doctors):
        if not (rows[doctor, OVERRUN] or rows[doctor, SPLITS]):
            _spread(rows, doctor, grid.cells)
            for week in range(WEEKS * doctor, WEEKS * doctor + WEEKS):
                grid.km[week] = _week_km(roads, rules.whole_days, grid.cells, week)
                _note(grid.cells, week, grid.stays)
    _take_steps(roads, rules, state, grid, steps, heat)
    for doctor in range(doctors):
        if not (rows[doctor, OVERRUN] or rows[doctor, SPLITS]):
            _gather(grid.cells, doctor, rows, state.marks)


@inner
def _take_steps(roads: Roads, rules: Rules, state: State, grid: Grid, steps: int, heat: float) -> None:
    """Each would bring one village next to a partner: its time runs on from it, and the other from beside the partner.

    The price takes drives to be as long both ways, and only picks what is worth trying.
    """
    km, cells, random, partners = roads.km, grid.cells, state.random, min(_PARTNERS, rules.near.shape[1] - 1)
    turn = below(random, len(rules.villages))
    for _ in range(steps):
        turn = (turn or len(rules.villages)) - 1
        seed = rules.villages[turn]
        own, met = grid.stays[seed], grid.stays[rules.near[seed, 1 + int(chance(random) ** 2 * partners)]]
        if own == 0 or met == 0:
            continue
        dice, weeks = below(random, 16), own & EVERY_WEEK
        while weeks != EVERY_WEEK and chance(random) < _WIDER:
            weeks |= shifted(weeks, 1 if weeks & shifted(weeks, 2) else 2)
        shift, ahead, onward = dice & 3, (dice >> 1 & 2) - 1, (dice >> 2 & 2) - 1
        while not shifted(own, shift) & met & EVERY_WEEK:
            shift = shift + 1 & 3
        turning = village_of(own) == village_of(met) and weeks & shifted(weeks, shift) > 0
        if turning:
            ahead = 1 if start_of(met) > start_of(own) else -1
            shift, onward = 0, -ahead
        first = start_of(own) + (1 if ahead > 0 else length_of(own))
        second = start_of(met) + (1 + length_of(met) if onward > 0 else 0)
        one = _Time(WEEKS * village_of(own), weeks, first, ahead)
        two = _Time(WEEKS * village_of(met), shifted(weeks, shift), second, onward)
        opening, length = _rejoined(km, cells, one, two, shift, -1), 0
        if not opening < _MOST_HEATS * heat:
            continue
        allowance = -heat * math.log(1 - chance(random))
        if opening > allowance:
            continue
        if turning:
            apart = (second - first) * ahead
            length = (apart + 2) // 2 if 0 < apart < _reach(cells, one) else 0
        else:
            best = allowance - opening
            for offset in range(min(_reach(cells, one), _reach(cells, two))):
                closing = _rejoined(km, cells, one, two, shift, offset)
                if closing < best:
                    best, length = closing, offset + 1
        if length:
            _try(roads, rules, state.rows, grid, one, two, shift, length, allowance)


@inner
def _rejoined(km: Matrix, cells: Integers, one: _Time, two: _Time, shift: int, offset: int) -> float:
    """What it adds if the drives after these half-days swap their ends. Infinite if either is within a stay."""
    total, weeks, at, other_at = 0.0, one.weeks, one.first + offset * one.step, two.first + offset * two.step
    while weeks:
        week = lowest_bit(weeks)
        weeks &= weeks - 1
        row, other_row = one.row + week, two.row + (week + shift & 3)
        left, entered = cells[row, at & 15], cells[row, at + one.step & 15]
        other_left, other_entered = cells[other_row, other_at & 15], cells[other_row, other_at + two.step & 15]
        if (left == entered and left & EVERY_WEEK) or (other_left == other_entered and other_left & EVERY_WEEK):
            return np.inf
        start, other_start = village_of(left), village_of(other_left)
        end, other_end = village_of(entered), village_of(other_entered)
        total += km[start, other_end] + km[other_start, end] - km[start, end] - km[other_start, other_end]
    return total


@inner
def _reach(cells: Integers, time: _Time) -> int:
    """The half-days until the week ends, or until a stay that is in other weeks as well."""
    row, at = time.row + lowest_bit(time.weeks), time.first
    while 0 < at <= WEEK and not cells[row, at] & EVERY_WEEK & ~time.weeks:
        at += time.step
    return abs(at - time.first)


@inner
def _try(
    roads: Roads,
    rules: Rules,
    rows: Integers,
    grid: Grid,
    one: _Time,
    two: _Time,
    shift: int,
    length: int,
    allowance: float,
) -> None:
    """Swap, and swap back unless every rule holds and the true driving is within the allowance."""
    cells = grid.cells
    for undo in (False, True):
        gained = 0
        for week in range(WEEKS):
            for offset in range(length * (one.weeks >> week & 1)):
                row, at = one.row + week, one.first + offset * one.step
                other_row, other_at = two.row + (week + shift & 3), two.first + offset * two.step
                given, taken = cells[row, at], cells[other_row, other_at]
                cells[row, at], cells[other_row, other_at] = shifted(taken, -shift & 3), shifted(given, shift)
                gained += int(taken & EVERY_WEEK > 0) - int(given & EVERY_WEEK > 0)
        for time, more in ((one, gained), (two, -gained)):
            for week in range(WEEKS):
                if time.weeks >> week & 1:
                    km = _week_km(roads, rules.whole_days, cells, time.row + week)
                    allowance, grid.km[time.row + week] = allowance - km + grid.km[time.row + week], km
            if more and one.row != two.row:
                doctor = time.row // WEEKS
                rows[doctor, LOAD] += more
                if unevenness(rules.places, rows[doctor, BASE], rows[doctor, LOAD], doctor < rules.pinned):
                    allowance = -np.inf
        if allowance > 0 and not undo:
            for time in (one, two):
                for week in range(WEEKS):
                    if time.weeks >> week & 1:
                        _note(cells, time.row + week, grid.stays)
            return


@inner
def _week_km(roads: Roads, whole_days: bool, cells: Integers, week: int) -> float:
    """Infinite if a rule is broken. It also gives the free half-days their places."""
    base = last = village_of(cells[week, 0])
    total = 0.0
    for at in range(1, WEEK + 1):
        stay, before = cells[week, at], cells[week, at - 1]
        if not stay & EVERY_WEEK:
            cells[week, at] = last << VILLAGE_SHIFT
            continue
        village = village_of(stay)
        if whole_days and at % DAY == 0 and stay != before and length_of(stay) == DAY:
            total = np.inf
        if roads.midday_hours < np.inf and at % DAY == 0 and before & EVERY_WEEK:
            total += np.inf if roads.hours[last, village] > roads.midday_hours else 0
        total += min(roads.km[last, village], NO_ROUTE_KM)
        last = village
    return float(total + min(roads.km[last, base], NO_ROUTE_KM))


@inner
def _note(cells: Integers, week: int, stays: Integers) -> None:
    for at in range(WEEK, 0, -1):
        stay = cells[week, at]
        if stay & EVERY_WEEK:
            times = starting_at(stay & (1 << VILLAGE_SHIFT) - 1, at - 1)
            stays[village_of(stay)] = week // WEEKS << VILLAGE_SHIFT | times


@inner
def _spread(rows: Integers, doctor: int, cells: Integers) -> None:
    for week in range(WEEKS):
        cells[WEEKS * doctor + week, 0] = cells[WEEKS * doctor + week, -1] = rows[doctor, BASE] << VILLAGE_SHIFT
        for position in range(FIRST, FIRST + rows[doctor, COUNT]):
            stay = rows[doctor, position]
            for offset in range(length_of(stay) * (stay >> week & 1)):
                cells[WEEKS * doctor + week, 1 + start_of(stay) + offset] = stay


@inner
def _gather(cells: Integers, doctor: int, rows: Integers, marks: Integers) -> None:
    rows[doctor, COUNT] = 0
    for at in range(1, WEEK + 1):
        for week in range(WEEKS * doctor, WEEKS * doctor + WEEKS):
            stay = cells[week, at]
            if stay & EVERY_WEEK and lowest_bit(stay) == week % WEEKS and stay != cells[week, at - 1]:
                put(rows, doctor, FIRST + rows[doctor, COUNT], stay)
                marks[DOCTOR_OF, village_of(stay)] = doctor
