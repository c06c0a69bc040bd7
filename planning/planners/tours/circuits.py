"""The picked tours, worked out afresh on the problem's own roads and settings."""

from dataclasses import dataclass

import numpy as np

from geodata.travel.tables import loop_total
from planning.contract.description import View
from planning.planners.tours.fronts.picks import clicked_tour, named_picks, pick_in
from planning.planners.tours.plan import Area, ToursPlan
from planning.planners.tours.problem import Flags, Floats, Numbers, ToursProblem
from planning.planners.tours.walks import busy_hours, ratio, walking_totals, walks_to


@dataclass(frozen=True, eq=False)
class Circuit:
    """One unit's picked tour. `stops` are the `planned` ones that it can drive to, and everything else follows them."""

    area: Area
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
    patient_hours: float
    drive_km: float
    stop_people: Floats

    @property
    def mean_walk_km(self) -> float:
        return ratio(self.walked_km, self.walkers)

    @property
    def stay_hours(self) -> Floats:
        """The time with patients, shared between the stops in proportion to the people who walk to each."""
        weights = self.stop_people if self.stop_people.any() else np.ones(len(self.stops))
        return np.asarray(self.patient_hours * weights / weights.sum())

    @property
    def loop(self) -> tuple[int, ...]:
        return (*self.stops, self.stops[0])


def circuits_in(problem: ToursProblem, plan: ToursPlan, view: View) -> list[Circuit]:
    """One for each area that has a tour. The stored costs decide the pick, so it is the same in every season."""
    return [_circuit(problem, area, position, view) for position, area in enumerate(plan.areas) if area.front]


def _circuit(problem: ToursProblem, area: Area, position: int, view: View) -> Circuit:
    costs = area.costs()
    clicked = clicked_tour(costs, view, position)
    index = named_picks(costs, problem.parameters.levels)[pick_in(view)] if clicked is None else clicked
    planned = tuple(problem.number(key) for key in area.front[index].stops or (area.depot,))
    stops = _passable(problem, planned)
    villages = village_numbers(problem, area)
    goes_to, walk_km, covered = walks_to(problem, villages, stops)
    arriving = np.bincount(goes_to[covered], problem.people[villages[covered]], len(problem.places))
    busy = busy_hours(problem, stops)
    return Circuit(
        area,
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
        patient_hours=max(0.0, problem.parameters.period_hours - busy),
        drive_km=loop_total(problem.travel.drive_km, stops),
        stop_people=arriving[list(stops)].astype(np.float64),
    )


def village_numbers(problem: ToursProblem, area: Area) -> Numbers:
    numbers = np.array([problem.number(key) for key in area.villages], dtype=np.int64)
    return np.unique(numbers[numbers < len(problem.people)])


def _passable(problem: ToursProblem, planned: tuple[int, ...]) -> tuple[int, ...]:
    """The tour as it can be driven, passing over any stop that is cut off or comes a second time."""
    hours, stops = problem.travel.hours, [planned[0]]
    for stop in list(dict.fromkeys(planned))[1:]:
        if np.isfinite(hours[stops[-1], stop]):
            stops.append(stop)
    while len(stops) > 1 and not np.isfinite(hours[stops[-1], stops[0]]):
        stops.pop()
    return tuple(stops)
