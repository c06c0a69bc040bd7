"""A doctor's month on the clock, and the time with patients that driving takes away.

A day is a morning and an afternoon, with `between_minutes` for driving before, between and after them. A longer drive
uses a free half-day before it, if there is one. Otherwise the visit starts late or, before the drive home, ends early.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix
from planning.contract.work import Stop, WorkDay
from planning.planners.doctors.month.driving import Driving
from planning.planners.doctors.month.patterns import DAY, MONTH
from planning.planners.doctors.plan import FREE, Month
from planning.planners.doctors.problem import Problem

_EATEN_SHARE = 0.5


@dataclass(frozen=True)
class Clock:
    """A day's `stops` have one with a village for each half-day of visits, in order. `lost_minutes` is by half-day."""

    days: tuple[WorkDay, ...]
    lost_minutes: tuple[float, ...]
    eaten: tuple[int, ...]  # the half-days of which driving takes half or more


def clock_of(problem: Problem, month: Month) -> Clock:
    days = [day for first in range(0, MONTH, problem.trip) for day in _trip(problem, month, first)]
    lost = _lost(problem, month, days)
    return Clock(tuple(days), tuple(lost), tuple(np.flatnonzero(is_eaten(problem, np.array(lost))).tolist()))


def lost_minutes(problem: Problem, months: Sequence[Month], driving: Driving) -> Matrix:
    """By doctor and half-day, as on their clocks. A trip whose drives all fit between the visits is not timed."""
    late = np.asarray((driving.cut | (60 * driving.hours > problem.parameters.between_minutes)).any(axis=2))
    lost = np.zeros((len(months), MONTH))
    for doctor, month in enumerate(months):
        firsts = (problem.trip * np.flatnonzero(late[doctor])).tolist()
        lost[doctor] = _lost(problem, month, [day for first in firsts for day in _trip(problem, month, first)])
    return lost


def is_eaten(problem: Problem, lost: Matrix) -> NDArray[np.bool_]:
    return lost >= _EATEN_SHARE * 60 * problem.parameters.half_day_hours


def _lost(problem: Problem, month: Month, days: Sequence[WorkDay]) -> list[float]:
    whole, lost = 60 * problem.parameters.half_day_hours, [0.0] * MONTH
    for day in days:
        slots = (slot for slot in range(DAY * day.day, DAY * day.day + DAY) if month.cells[slot] != FREE)
        for slot, stop in zip(slots, day.stops, strict=False):
            if math.isfinite(stop.leave):  # a road that is cut is another matter
                lost[slot] = round(whole - (stop.leave - stop.arrive), 6)
    return lost


def _trip(problem: Problem, month: Month, first: int) -> list[WorkDay]:
    parameters, cells, end = problem.parameters, month.cells, first + problem.trip
    between, whole = parameters.between_minutes, 60 * parameters.half_day_hours
    days, here, clock = [], month.base, 0.0
    for morning in range(first, end, DAY):
        start, stops, clock = here, [], 0 if math.isfinite(clock) else math.inf
        for half, village in enumerate(cells[morning : morning + DAY]):
            if village != FREE:
                opens = between + half * (whole + between)
                drive = _drive(problem, here, village, clock)
                arrive = max(opens, drive.arrive)
                here, clock = village, max(arrive, opens + whole)
                stops.append(replace(drive, arrive=arrive, leave=clock, villages=(village,)))
        later = cells[morning + DAY : end]
        if all(village == FREE for village in later):
            if here != month.base:
                stops = _with_drive_home(problem, stops, _drive(problem, here, month.base, clock), may_wait=bool(later))
        elif cells[morning + 1] == FREE and later[0] != FREE:
            ahead = _drive(problem, here, later[0], clock)
            if ahead.drive_minutes > between and ahead.arrive <= parameters.day_minutes:
                stops.append(ahead)
        here = stops[-1].place if stops else here
        if stops or here != month.base:
            days.append(WorkDay(morning // DAY, start, tuple(stops), night_away=here != month.base))
    return days


def _drive(problem: Problem, start: int, end: int, clock: float) -> Stop:
    if start == end:
        return Stop(end, clock, clock)
    minutes = 60 * float(problem.roads.hours[start, end])
    return Stop(end, clock + minutes, clock + minutes, float(problem.roads.drive_km[start, end]), minutes)


def _with_drive_home(problem: Problem, stops: list[Stop], home: Stop, *, may_wait: bool) -> list[Stop]:
    """A drive that would end after the day does waits for the next morning, or else cuts the last visits short."""
    latest = problem.parameters.day_minutes - home.drive_minutes
    if not stops or stops[-1].leave <= latest or not math.isfinite(home.arrive):
        return [*stops, home]
    if may_wait:
        return stops
    first = next(position for position, stop in enumerate(stops) if stop.place == stops[-1].place)
    leave = max(latest, stops[first].arrive)
    cut_short = [replace(stop, arrive=min(stop.arrive, leave), leave=min(stop.leave, leave)) for stop in stops[first:]]
    back = cut_short[-1].leave + home.drive_minutes
    return [*stops[:first], *cut_short, replace(home, arrive=back, leave=back)]
