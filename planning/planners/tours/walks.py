"""Where a unit can go, who walks where, and the three costs that follow."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from geodata.travel.tables import Matrix, loop_total
from planning.planners.tours.days.rules import busy_time
from planning.planners.tours.days.timetable import day_trips
from planning.planners.tours.problem import Flags, Floats, Numbers, ToursProblem

_CELLS_AT_ONCE = 500_000


def blocks(table: Matrix, rows: Numbers, columns: Numbers) -> Iterator[Matrix]:
    """Part of a travel table, some rows at a time, so that a large one is never copied whole."""
    return (table[trips] for trips in _parts(rows, columns))


def _parts(rows: Numbers, columns: Numbers) -> Iterator[tuple[Numbers, ...]]:
    step = max(1, _CELLS_AT_ONCE // max(1, len(columns)))
    for first in range(0, max(1, len(rows)), step):
        yield np.ix_(rows[first : first + step], columns)


def drivable(hours: Matrix, depot: int, villages: Numbers) -> Flags:
    """Which of `villages` can be driven to and back from, if need be by way of each other."""
    return _reached(hours, depot, villages) & _reached(hours.T, depot, villages)


def _reached(hours: Matrix, depot: int, villages: Numbers) -> Flags:
    reached = np.isfinite(hours[depot, villages])
    newest = villages[reached]
    while len(newest) and not reached.all():
        rest = np.flatnonzero(~reached)
        linked = np.any([np.isfinite(block).any(axis=0) for block in blocks(hours, newest, villages[rest])], axis=0)
        reached[rest[linked]] = True
        newest = villages[rest[linked]]
    return np.asarray(reached)


def can_leave(hours: Matrix, villages: Numbers) -> Flags:
    """Which of `villages` have a drive to any other place."""
    everywhere = np.arange(len(hours))
    trips = np.concatenate([np.isfinite(block).sum(axis=1) for block in blocks(hours, villages, everywhere)])
    return np.asarray(trips > np.isfinite(hours[villages, villages]))


def possible_stops(problem: ToursProblem, villages: Numbers, depot: int) -> Numbers:
    """The depot, and then every village of the area in which its unit could stop."""
    allowed = villages[problem.may_stop[villages] & (villages != depot)]
    return np.concatenate([[depot], allowed[drivable(problem.travel.hours, depot, allowed)]])


def nearest(km: Matrix, villages: Numbers, stops: Numbers) -> tuple[Numbers, Floats]:
    """For each village, the position in `stops` of the nearest one, and the walk to it."""
    return _least(blocks(km, villages, stops))


def _least(walks: Iterator[Matrix]) -> tuple[Numbers, Floats]:
    parts = [(block.argmin(axis=1), block.min(axis=1)) for block in walks]
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def ranked_blocks(problem: ToursProblem, villages: Numbers, stops: Numbers) -> Iterator[Matrix]:
    """The walks as `Travel.ranked_km` gives them, some villages at a time. Nobody walks to a mere depot."""
    closed = np.where(problem.has_patients[stops], 0, np.inf)
    return (problem.travel.ranked_km(trips, problem.parameters.walk_km) + closed for trips in _parts(villages, stops))


def walks_to(problem: ToursProblem, villages: Numbers, stops: Sequence[int]) -> tuple[Numbers, Floats, Flags]:
    """The stop or facility that each village walks to, or -1, how far that is, and whether it is within the limit.

    People take the shortest of the walks that are within the limit, and failing that the shortest of all.
    """
    places = np.array(stops, dtype=np.int64)
    position, ranked = _least(ranked_blocks(problem, villages, places))
    goes_to = np.where(problem.facility_km[villages] < ranked, problem.facility[villages], places[position])
    ranked = np.minimum(problem.facility_km[villages], ranked)
    covered = ranked <= problem.parameters.walk_km
    km = np.where(np.isfinite(ranked), problem.travel.km[villages, goes_to], np.inf)
    return np.where(np.isfinite(ranked), goes_to, -1), km, covered


def attendance(problem: ToursProblem, villages: Numbers, stops: Numbers) -> Floats:
    """How many people of each village can be expected at its stop in one tour."""
    parameters = problem.parameters
    halvings = problem.travel.flat_km[villages, stops] / parameters.attendance_half_km
    curves = {"exponential": 0.5**halvings, "bell": 0.5 ** (halvings**2), "linear": np.maximum(0, 1 - halvings / 2)}
    return np.asarray(problem.people[villages] * parameters.attendance_share * curves[parameters.attendance_curve])


def can_walk(problem: ToursProblem, villages: Numbers, stops: Numbers) -> Flags:
    """Which villages have a path to a facility or to any of `stops`. Only their people count in the average walk."""
    linked = np.isfinite(problem.travel.km[villages, stops[0]]) | np.isfinite(problem.facility_km[villages])
    linked[~linked] = np.isfinite(nearest(problem.travel.km, villages[~linked], stops)[1])
    return np.asarray(linked)


def no_path_km(problem: ToursProblem, villages: Numbers, stops: Numbers) -> float:
    """What a village counts as walking if it has a path to some possible stop, but to none of a tour's.

    It is longer than any real walk, or else a tour could better its average by stranding people.
    """
    longest = max(
        block.max(initial=0, where=np.isfinite(block)) for block in blocks(problem.travel.km, villages, stops)
    )
    to_facility = problem.facility_km[villages]
    return float(
        max(longest, to_facility.max(initial=0, where=np.isfinite(to_facility)), problem.parameters.walk_km) + 1
    )


def walking_totals(problem: ToursProblem, villages: Numbers, depot: int, km: Floats) -> tuple[float, float]:
    """The kilometres that an area's people walk in all, and how many people that is."""
    people, counted = problem.people[villages], np.isfinite(km)
    if not counted.all():
        stops = possible_stops(problem, villages, depot)
        stranded = ~counted & can_walk(problem, villages, stops)
        km = np.where(counted, km, no_path_km(problem, villages, stops) if stranded.any() else 0)
        counted |= stranded
    return float(people @ km), float(people[counted].sum())


def busy_hours(problem: ToursProblem, stops: Sequence[int]) -> float:
    """Driving and setting up, whether or not they fit."""
    return len(stops) * problem.setup_hours + loop_total(problem.travel.hours, route_of(problem, stops))


def route_of(problem: ToursProblem, stops: Sequence[int]) -> list[int]:
    """The stops, with the depot again wherever the unit comes back for the night."""
    if problem.parameters.nights != "depot":
        return list(stops)
    trips = day_trips(problem.travel.hours, stops, problem.days_from(stops[0]))
    starts = {trip[0] for trip in trips if trip[0] > 1}
    return [place for position, stop in enumerate(stops) for place in (stops[0], stop)[position not in starts :]]


def fits(problem: ToursProblem, stops: Sequence[int]) -> bool:
    """Whether the tour leaves every stop its least stay, within the working time and its days."""
    return math.isfinite(busy_time(problem.travel.hours, stops, problem.days_from(stops[0])))


def tour_costs(problem: ToursProblem, villages: Numbers, stops: Sequence[int]) -> tuple[float, float, float]:
    """The unproductive share, the mean walk and the uncovered share."""
    people, (_, km, covered) = problem.people[villages], walks_to(problem, villages, stops)
    return (
        busy_hours(problem, stops) / problem.parameters.period_hours,
        ratio(*walking_totals(problem, villages, stops[0], km)),
        ratio(people[~covered].sum(), people.sum()),
    )


def ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0
