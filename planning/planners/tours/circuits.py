"""The picked tours, worked out afresh on the problem's own roads and settings."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np

from geodata.travel.tables import loop_total
from planning.contract.description import View
from planning.planners.tours.days.timetable import Day, as_it_comes, from_the_depot, on_the_road, shared
from planning.planners.tours.fronts.picks import clicked_tour, named_picks, pick_in
from planning.planners.tours.parameters import USUAL_DAY_HOURS
from planning.planners.tours.plan import Area, ToursPlan
from planning.planners.tours.problem import Flags, Floats, Numbers, ToursProblem
from planning.planners.tours.walks import attendance, busy_hours, fits, ratio, route_of, walking_totals, walks_to


@dataclass(frozen=True, eq=False)
class Circuit:
    """One unit's picked tour. `stops` are the `planned` ones that it can drive to, and everything else follows them."""

    area: Area
    name: str  # of the area, for people
    position: int  # of the area in the plan
    costs: Floats  # of the whole front, as stored
    index: int  # of the tour in the front
    clicked: bool
    planned: tuple[int, ...]
    stops: tuple[int, ...]
    villages: Numbers
    goes_to: Numbers  # for each of `villages`: a stop, a facility or -1
    walk_km: Floats
    covered: Flags
    walked_km: float
    walkers: float
    busy_hours: float
    drive_km: float
    loop: tuple[int, ...]  # from the depot back to it, by way of any nights there
    first: int  # the position of the first stop with patients
    stop_people: Floats
    stop_attendance: Floats
    attendance: Floats  # for each of `villages`
    timetable: list[Day]

    @property
    def mean_walk_km(self) -> float:
        return ratio(self.walked_km, self.walkers)

    @property
    def visits(self) -> int:
        """The number of stops with patients."""
        return len(self.stops) - self.first

    @cached_property
    def stay_hours(self) -> Floats:
        """The time with patients at each stop, over all days."""
        hours = np.zeros(len(self.stops))
        for call in chain.from_iterable(self.timetable):
            hours[call.position] += call.hours
        return hours

    @property
    def patient_hours(self) -> float:
        return float(self.stay_hours.sum())


# Figures, tables, the map and the timetable all start from these.
_last: WeakKeyDictionary[ToursProblem, tuple[ToursPlan, View, list[Circuit]]] = WeakKeyDictionary()


def circuits_in(problem: ToursProblem, plan: ToursPlan, view: View) -> list[Circuit]:
    """One for each area that has a tour. The stored costs decide the pick, so it is the same in every season."""
    last = _last.get(problem)
    if last is None or last[0] is not plan or last[1] != view:
        found = [_circuit(problem, area, position, view) for position, area in enumerate(plan.areas) if area.front]
        last = _last[problem] = plan, dict(view), found
    return list(last[2])


def _circuit(problem: ToursProblem, area: Area, position: int, view: View) -> Circuit:
    costs = area.costs()
    clicked = clicked_tour(costs, view, position)
    index = named_picks(costs, problem.parameters.levels)[pick_in(view)] if clicked is None else clicked
    planned = tuple(problem.number(key) for key in area.front[index].stops or (area.depot,))
    stops = _passable(problem, planned)
    villages = village_numbers(problem, area)
    goes_to, walk_km, covered = walks_to(problem, villages, stops)
    covered &= ~problem.served.flags[villages]
    arriving = np.bincount(goes_to[covered], problem.people[villages[covered]], len(problem.places))
    coming = np.where(covered & np.isin(goes_to, stops), attendance(problem, villages, goes_to), 0)
    busy, route = busy_hours(problem, stops), route_of(problem, stops)
    people = arriving[list(stops)].astype(np.float64)
    return Circuit(
        area,
        problem.area_name(area.name),
        position,
        costs,
        index,
        clicked is not None,
        planned,
        stops,
        villages,
        goes_to,
        walk_km,
        covered,
        *walking_totals(problem, villages, stops[0], walk_km),
        busy_hours=busy,
        drive_km=loop_total(problem.travel.drive_km, route),
        loop=(*route, stops[0]),
        first=problem.days_from(stops[0]).first,
        stop_people=people,
        stop_attendance=np.array([coming[goes_to == stop].sum() for stop in stops]),
        attendance=coming,
        timetable=_timetable(problem, stops, people, busy),
    )


def _timetable(problem: ToursProblem, stops: tuple[int, ...], people: Floats, busy: float) -> list[Day]:
    """The time with patients goes by the people who walk to each stop, as far as the days and the least stay allow."""
    days, hours, number = problem.days_from(stops[0]), problem.travel.hours, problem.parameters.days
    if days.at_depot:
        return from_the_depot(hours, stops, days, people)
    if number and fits(problem, stops):
        return on_the_road(hours, stops, days, people)
    stays, cared = np.zeros(len(stops)), people[days.first :]
    stays[days.first :] = shared(days.period - busy, cared, np.full(len(cared), days.stay))
    return as_it_comes(hours, stops, days, stays, days.period / number if number else USUAL_DAY_HOURS)


def village_numbers(problem: ToursProblem, area: Area) -> Numbers:
    numbers = np.array([problem.number(key) for key in area.villages], dtype=np.int64)
    return np.unique(numbers[numbers < len(problem.people)])


def _passable(problem: ToursProblem, planned: tuple[int, ...]) -> tuple[int, ...]:
    """The tour as it can be driven, passing over any stop that is cut off or comes a second time."""
    hours, stops = problem.travel.hours, [planned[0]]
    if problem.parameters.nights == "depot" and fits(problem, once := tuple(dict.fromkeys(planned))):
        return once  # it may never drive from one day's last stop to the next day's first
    for stop in list(dict.fromkeys(planned))[1:]:
        if np.isfinite(hours[stops[-1], stop]):
            stops.append(stop)
    while len(stops) > 1 and not np.isfinite(hours[stops[-1], stops[0]]):
        stops.pop()
    return tuple(stops)
