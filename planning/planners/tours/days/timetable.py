"""A tour's stops and stays, day by day. Times are in hours."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geodata.travel.tables import Matrix, loop_total
from planning.planners.tours.days.rules import ROUNDING, Days, day_trips_time, room_for_trips
from planning.planners.tours.problem import Floats

_LEAST_CARRIED_HOURS = 1.0  # a stay runs on into the next morning only for this long or longer


class Call(NamedTuple):
    """The unit at a position of its tour on one day. Without `care` it only loads, or arrives for the night."""

    position: int
    sets_up: bool = False
    care: bool = False
    hours: float = 0


Day = list[Call]


def shared(hours: float, weights: Floats, least: Floats) -> Floats:
    """In proportion to the weights, but with none under its least. If there is not enough, those shrink alike."""
    if least.sum() >= hours:
        return np.asarray(least * max(hours, 0) / (least.sum() or 1))
    weights = weights if weights.any() else np.ones(len(weights))
    held = np.zeros(len(weights), dtype=bool)
    while True:
        shares = np.where(held, least, weights * (hours - least[held].sum()) / (weights[~held].sum() or 1))
        if not (short := shares < least).any():
            return shares
        held |= short


def day_trips(drive: Matrix, stops: Sequence[int], days: Days) -> list[range]:
    """The positions that each day's trip takes in. A tour that does not fit gets as many trips as it needs."""
    first, length = days.first, days.period * (1 / days.number + ROUNDING)

    def driving(trip: range) -> float:
        return loop_total(drive, [stops[0], *(stops[position] for position in trip if position)])

    def fits(trip: range) -> bool:
        return driving(trip) + len(trip) * (days.setup + days.stay) + first * (trip[0] == first) * days.setup <= length

    least, ends = room_for_trips(days, len(stops)), [len(stops)]
    if math.isfinite(day_trips_time(drive, stops, days, least)):
        for before in reversed(range(min(days.number, len(stops) - first))):
            trips = [range(start, ends[0]) for start in range(first + before, ends[0])]
            best = min(trips, key=lambda trip: (not fits(trip), least[before, trip[0] - first] + driving(trip)))
            ends.insert(0, best[0])
    else:
        ends = [first]
        for position in range(first + 1, len(stops)):
            ends += [] if fits(range(ends[-1], position + 1)) else [position]
        ends.append(len(stops))
    return [range(start, end) for start, end in pairwise(ends) if start < end]


def from_the_depot(drive: Matrix, stops: Sequence[int], days: Days, people: Floats) -> list[Day]:
    """Days that no trip needs go to the depot's own patients, if it has any."""
    timetable = [
        [*(Call(position, True, True) for position in trip), *([Call(0)] if trip[-1] else [])]
        for trip in day_trips(drive, stops, days)
    ]
    if days.first and timetable:
        timetable[0].insert(0, Call(0, sets_up=True))
    elif not days.first:
        timetable += [[Call(0, care=True)] for _ in range(days.number - len(timetable))]
    planned = [[call._replace(hours=float(people[call.position])) for call in day] for day in timetable]
    return _filled(drive, stops, days, planned)


def on_the_road(drive: Matrix, stops: Sequence[int], days: Days, people: Floats) -> list[Day]:
    """For a tour that fits. Each stay is as near to its people's share as the stops after it allow."""
    length, slack, count = days.period / days.number, 2 * ROUNDING * days.period, len(stops)
    drives, least = _drives(drive, stops), np.where(np.arange(count) >= days.first, days.stay, 0.0)
    latest = _latest_departures(days, drives, least)
    timetable: list[Day] = [[] for _ in range(days.number)]
    day, clock = 0, 0.0
    for position in range(count):
        if clock + days.setup + least[position] > length + slack:
            timetable[day].append(Call(position))
            day, clock = day + 1, 0
        clock += days.setup
        now, hours = day * length + clock, 0.0
        if cares := position >= days.first:
            left = days.period - now - sum(drives[position:]) - (count - 1 - position) * days.setup
            wanted = float(shared(left, people[position:], least[position:])[0])
            hours = max(least[position], min(wanted, latest[position] - now))
        today = min(hours, length - clock)
        timetable[day].append(Call(position, True, cares, today))
        clock, hours = clock + today, hours - today
        while hours >= _LEAST_CARRIED_HOURS:
            day, clock = day + 1, min(hours, length)
            timetable[day].append(Call(position, False, True, clock))
            hours -= clock
        if clock + drives[position] > length + slack:
            day, clock = day + 1, 0
        clock += drives[position]
    timetable[day] += [Call(0)] if count > 1 else []
    return _filled(drive, stops, days, timetable[: day + 1])


def as_it_comes(drive: Matrix, stops: Sequence[int], days: Days, stays: Floats, length: float) -> list[Day]:
    """These very stays, in as many days as they take. Only a drive or a setting up that is longer overruns its day."""
    timetable: list[Day] = [[]]
    clock = 0.0
    for position, (hours, onward) in enumerate(zip(stays.tolist(), _drives(drive, stops), strict=True)):
        if clock and clock + days.setup + min(hours, max(days.stay, _LEAST_CARRIED_HOURS)) > length + 1e-6:
            timetable[-1].append(Call(position))
            timetable.append([])
            clock = 0
        clock += days.setup
        left, today = hours, min(hours, max(0, length - clock))
        timetable[-1].append(Call(position, True, position >= days.first, today))
        while (left := left - today) > 1e-6:
            clock, today = 0, min(left, length)
            timetable.append([Call(position, False, True, today)])
        clock += today
        if onward and clock + onward > length + 1e-6:
            timetable.append([])
            clock = 0
        clock += onward
    timetable[-1] += [Call(0)] if len(stops) > 1 else []
    return timetable


def _drives(drive: Matrix, stops: Sequence[int]) -> list[float]:
    """The drive on from each stop."""
    return [float(drive[start, end]) if start != end else 0 for start, end in pairwise([*stops, stops[0]])]


def _latest_departures(days: Days, drives: Sequence[float], least: Floats) -> list[float]:
    """The working hour by which the unit must leave each stop, if all later ones are to get their least stays."""
    length = days.period / days.number
    day, clock, starts = days.number - 1, length, []
    for position in reversed(range(len(drives))):
        for needed in (drives[position], days.setup + least[position]):
            if needed > clock + ROUNDING * days.period:
                day, clock = day - 1, length
            clock -= needed
            starts.append(day * length + clock)
    return starts[::2][::-1]


def _filled(drive: Matrix, stops: Sequence[int], days: Days, timetable: list[Day]) -> list[Day]:
    """All that each day's driving and setting up leave goes to its patients, in proportion to the calls' hours."""
    here, filled = stops[0], []
    for day in timetable:
        path = [here, *(stops[call.position] for call in day)]
        busy = sum(drive[start, end] for start, end in pairwise(path) if start != end)
        busy += days.setup * sum(call.sets_up for call in day)
        cared = [call for call in day if call.care]
        weights, least = np.array([(call.hours, days.stay * call.sets_up) for call in cared]).reshape(-1, 2).T
        shares = iter(shared(days.period / days.number - busy, weights, least).tolist())
        filled.append([call._replace(hours=next(shares) if call.care else 0) for call in day])
        here = path[-1]
    return filled
