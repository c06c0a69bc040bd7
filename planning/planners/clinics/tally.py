"""A plan read into place numbers and added up. Figures, tables and stories all start from this."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.region import PlaceKind
from geodata.travel.tables import loop_total
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import Floats, Integers, Problem


@dataclass(frozen=True)
class Trip:
    """One clinic's loop or move on one day. Clinics and days count from 0, and a move has no stops."""

    clinic: int
    day: int
    start: int
    stops: tuple[int, ...]
    end: int
    patients: tuple[float, ...]
    km: float
    driving_minutes: float
    minutes: float

    @property
    def places(self) -> tuple[int, ...]:
        return self.start, *self.stops, self.end

    @property
    def passable(self) -> bool:
        return math.isfinite(self.km + self.minutes)

    @property
    def title(self) -> str:
        return tr("Clinic {number}, day {day}", number=self.clinic + 1, day=self.day + 1)


@dataclass(frozen=True, eq=False)
class Tally:
    """A trip that cannot be driven is among `trips`, but gives no care and costs nothing."""

    problem: Problem
    depots: tuple[int, ...]
    starts: tuple[int, ...]
    trips: tuple[Trip, ...]
    consultations: Floats
    visit_days: dict[int, list[int]]

    @cached_property
    def visited(self) -> Integers:
        return np.array(sorted(self.visit_days), dtype=np.int64)

    @cached_property
    def visits(self) -> Integers:
        counts = np.zeros(self.problem.village_count, dtype=np.int64)
        counts[self.visited] = [len(self.visit_days[village]) for village in self.visited.tolist()]
        return counts

    @cached_property
    def km(self) -> float:
        return sum(trip.km for trip in self.trips if trip.passable)

    @cached_property
    def costs(self) -> tuple[float, float, float]:
        """Of depots, villages and driving."""
        fixed, per_km = self.problem.fixed_cost, self.problem.parameters.cost_per_km
        return float(fixed[list(self.depots)].sum()), float(fixed[self.visited].sum()), self.km * per_km

    @cached_property
    def nearest_visited(self) -> tuple[Integers, Floats]:
        """For each village, the visited one that is the quickest walk away, and that walk in km."""
        count = self.problem.village_count
        if not len(self.visited):
            return np.zeros(count, dtype=np.int64), np.full(count, np.inf)
        nearest = self.visited[self.problem.travel.flat_km[:count, self.visited].argmin(axis=1)]
        return nearest, self.problem.travel.km[np.arange(count), nearest]

    def seen(self, times: int) -> Floats:
        """People of each village seen at least so often, if all are seen once before anybody is seen again."""
        people = self.problem.places.population
        return np.clip(self.consultations - (times - 1) * people, 0, people)


def tally_plan(problem: Problem, plan: ClinicsPlan) -> Tally:
    travel, parameters = problem.travel, problem.parameters

    def number(key: str, kind: PlaceKind) -> int:
        known = problem.places.numbers(kind)
        if key not in known:
            hint = suggest(key, known)
            if kind == "villages":
                raise InputError(
                    tr('The plan names "{key}", which is not an id of the villages. {hint}', key=key, hint=hint)
                )
            raise InputError(
                tr('The plan names "{key}", which is not an id of the facilities. {hint}', key=key, hint=hint)
            )
        return known[key]

    trips = []
    starts = tuple(number(clinic.start, "facilities") for clinic in plan.clinics)
    for index, clinic in enumerate(plan.clinics):
        here = starts[index]
        for day, work in enumerate(clinic.days):
            if work.route and len(work.route) > 1:
                depot = number(work.route[0], "facilities")
                stops = tuple(number(key, "villages") for key in work.route[1:])
                km, hours = (loop_total(table, (depot, *stops)) for table in (travel.drive_km, travel.hours))
                minutes = 60 * hours + len(stops) * parameters.setup_minutes + problem.care_minutes
                patients = tuple(problem.patients(stops))
                trips.append(Trip(index, day, depot, stops, depot, patients, km, 60 * hours, minutes))
            if work.move is not None:
                there = number(work.move, "facilities")
                km, minutes = float(travel.drive_km[here, there]), 60 * float(travel.hours[here, there])
                trips.append(Trip(index, day, here, (), there, (), km, minutes, minutes))
                here = there
    consultations = np.zeros(problem.village_count)
    visit_days: dict[int, list[int]] = {}
    for trip in sorted(trips, key=lambda trip: trip.day):
        for stop, count in zip(trip.stops, trip.patients, strict=True):
            if trip.passable and count > 0:
                consultations[stop] += count
                visit_days.setdefault(stop, []).append(trip.day)
    depots = tuple(dict.fromkeys(number(key, "facilities") for key in plan.depots))
    return Tally(problem, depots, starts, tuple(trips), consultations, visit_days)
