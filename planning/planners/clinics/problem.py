"""The clinics problem as plain arrays, and the arithmetic that every part of the planner shares."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.caching import cached_by_language
from geodata.language.messages import tr, tr_later
from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.served import ServedAlready, served_already
from planning.contract.situation import LockRole, Rule, Situation
from planning.contract.what_ifs import WhatIf
from planning.planners.clinics.clusters import cluster_villages
from planning.planners.clinics.columns import read_costs, read_score
from planning.planners.clinics.parameters import ClinicsParameters

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

DEPOT = LockRole("depot", tr_later("a depot"), "facilities")
STOP = LockRole("stop", tr_later("a clinic stop"), "villages")
SLACK = 1e-7  # by how much minutes or money may pass a limit, for rounding


@dataclass(frozen=True, eq=False)
class Problem:
    """`weight`, `split_weight` and `cluster` are by village. `fixed_cost`, `required` and `barred` are by place."""

    places: Places
    travel: Travel
    parameters: ClinicsParameters
    weight: Floats
    split_weight: Floats
    fixed_cost: Floats
    required: Flags
    barred: Flags
    curve: Floats  # the share of its weight that a village earns when everybody is seen 0, 1, 2… times
    cluster: Integers
    notes: tuple[str, ...]
    served: ServedAlready

    @property
    def village_count(self) -> int:
        return len(self.weight)

    @property
    def budget(self) -> float:
        return math.inf if self.parameters.budget is None else self.parameters.budget

    @property
    def care_minutes(self) -> float:
        return self.parameters.patients_per_day * self.parameters.patient_minutes

    @property
    def free_minutes(self) -> float:
        """What the consultations leave of a day, for driving and setting up."""
        return self.parameters.day_minutes - self.care_minutes

    @property
    def most_stops(self) -> int:
        """No loop has more stops than this."""
        setup = self.parameters.setup_minutes
        by_time = (self.free_minutes + SLACK) // setup if setup else math.inf
        return int(max(0, min(by_time, self.parameters.patients_per_day, self.village_count)))

    @property
    def most_visits(self) -> int:
        """The most visits that the rest days allow one village."""
        days, spacing = self.parameters.days, self.parameters.rest_days + 1
        return days // spacing if self.parameters.repeat else -(-days // spacing)

    @cached_property
    def most_points(self) -> float:
        """No plan earns more than if every village had every visit to itself."""
        day = np.minimum(self.parameters.patients_per_day, self.places.population)
        points = self.care_points(self.most_visits * day) + self.parameters.coverage_benefit
        return float(points[self.eligible].sum())

    @cached_property
    def visit_points(self) -> Floats:
        """What each village earns from its first visit, if it has the day to itself."""
        day = np.minimum(self.parameters.patients_per_day, self.places.population)
        return self.care_points(day) + self.parameters.coverage_benefit

    @cached_property
    def day_points(self) -> float:
        """Roughly what a clinic earns in a day: the mean over as many of the best villages as the fleet needs."""
        needed = math.ceil(2 * self.parameters.clinics * self.parameters.days / max(2, self.most_visits))
        best = np.sort(self.visit_points[self.servable])[-needed:]
        return (float(best.mean()) if len(best) else 0) or 1.0

    @cached_property
    def day_cost(self) -> float:
        """Roughly what a clinic spends in a day, and never 0."""
        return float(self.fixed_cost[: self.village_count].mean() / 2 + 30 * self.parameters.cost_per_km) or 1.0

    @cached_property
    def too_close(self) -> Flags:
        """For each pair of days, whether one village cannot be visited on both. A day is too close to itself."""
        days = np.arange(self.parameters.days)
        apart = np.abs(days[:, None] - days)
        if self.parameters.repeat:
            apart = np.minimum(apart, len(days) - apart)
        return np.asarray(apart <= self.parameters.rest_days)

    @cached_property
    def depots(self) -> Integers:
        """The facilities that may be depots."""
        return self.village_count + np.flatnonzero(~self.barred[self.village_count :])

    @cached_property
    def eligible(self) -> Flags:
        """The villages where a stop is allowed and would see somebody."""
        allowed = ~self.barred[: self.village_count] & ~self.served.flags
        return np.asarray((self.places.population > 0) & (self.split_weight > 0) & allowed)

    @property
    def driving_tables(self) -> tuple[Floats, Floats]:
        """Hours and kilometres, as the one type of array that the loops are compiled for."""
        hours, km = (np.require(table, np.float64, ["C", "W"]) for table in (self.travel.hours, self.travel.drive_km))
        return hours, km

    @cached_property
    def return_minutes(self) -> Floats:
        """The drive from each of `depots` (rows) to each village and back."""
        hours, count = self.travel.hours, self.village_count
        return 60 * (hours[self.depots, :count] + hours[:count, self.depots].T)

    @cached_property
    def in_reach(self) -> Flags:
        """Whether each of `depots` (rows) can serve each village as the only stop of a day."""
        return self.return_minutes + self.parameters.setup_minutes <= self.free_minutes + SLACK

    @cached_property
    def servable(self) -> Flags:
        """The eligible villages that are in reach of some depot."""
        return np.asarray(self.eligible & self.in_reach.any(axis=0))

    @cached_property
    def day_needed(self) -> Floats:
        """For each village, the shortest working day in which a clinic could visit it alone, in minutes."""
        driving = self.return_minutes.min(axis=0, initial=np.inf)
        return np.asarray(driving + self.parameters.setup_minutes + self.care_minutes)

    @cached_by_language
    def labels(self) -> list[str]:
        """Names of places, with the id added where a name is repeated."""
        uses = Counter(self.places.names)
        return [
            n if uses[n] == 1 else f"{n} ({key})" for n, key in zip(self.places.names, self.places.ids, strict=True)
        ]

    def patients(self, stops: Sequence[int]) -> list[float]:
        """The consultations at each stop of one day."""
        weights = [float(self.split_weight[stop]) for stop in stops]
        total, people = sum(weights) or 1, self.places.population
        shares = [math.floor(self.parameters.patients_per_day * weight / total + 1e-9) for weight in weights]
        return [float(min(share, people[stop])) for share, stop in zip(shares, stops, strict=True)]

    def care_points(self, consultations: Floats) -> Floats:
        """What each village earns for so many consultations, apart from the coverage benefit."""
        people = self.places.population
        rounds = consultations / np.where(people > 0, people, 1)
        return np.asarray(self.weight * np.interp(rounds, np.arange(len(self.curve)), self.curve))

    def what_ifs(self, places: Iterable[int]) -> list[WhatIf]:
        rules: tuple[tuple[Rule, Flags], ...] = ("must", self.required), ("must_not", self.barred)
        return [
            (STOP if place < self.village_count else DEPOT, place, rule)
            for place in places
            for rule, locked in rules
            if locked[place]
        ]


def prepare(situation: Situation, parameters: ClinicsParameters) -> Problem:
    places = situation.places
    if not len(places.facilities):
        raise InputError(
            tr(
                "Mobile clinics start from depots, which are chosen among the facilities, and this data has none. "
                "Add a file of facilities: health centres, hospitals or stores where a vehicle can be kept."
            )
        )
    notes: list[str] = []
    ones = np.ones(len(places.villages))
    score = read_score(places, "score", notes)
    if score is None:
        notes.append(
            tr('The villages have no "score" column of health needs, so every person counts the same.')
            if parameters.score_per == "person"
            else tr('The villages have no "score" column of health needs, so every village counts the same.')
        )
    if parameters.split in ("vulnerability", "access"):
        split_weight = read_score(places, parameters.split, notes)
    else:
        split_weight = {"equal": ones, "population": places.population, "score": score}[parameters.split]
    if split_weight is None:
        notes.append(
            tr(
                'With no "{column}" column, a day\'s patients are shared equally between its stops.',
                column=parameters.split,
            )
        )
    costs = [
        read_costs(places, "villages", parameters.village_cost_column, parameters.village_cost, notes),
        read_costs(places, "facilities", parameters.depot_cost_column, parameters.depot_cost, notes),
    ]
    required, barred = np.zeros((2, len(places)), dtype=bool)
    for role in (DEPOT, STOP):
        required[situation.locked(role, "must")] = True
        barred[situation.locked(role, "must_not")] = True
    served = served_already(situation, parameters.facility_km, keep=situation.locked(STOP, "must"))
    return Problem(
        places,
        situation.travel,
        parameters,
        weight=(ones if score is None else score) * (places.population if parameters.score_per == "person" else 1),
        split_weight=ones if split_weight is None else split_weight,
        fixed_cost=np.concatenate(costs),
        required=required,
        barred=barred,
        curve=benefit_curve(parameters.benefit_curve, parameters.max_visits),
        cluster=cluster_villages(places, parameters.clusters),
        notes=(*served.notes(), *notes),
        served=served,
    )


def benefit_curve(name: str, max_visits: int) -> Floats:
    """The worth of seeing a person 0 to `max_visits` times, from 0 to 1. Every curve is concave."""
    times = np.arange(max_visits + 1, dtype=np.float64)
    curve = {
        "linear": times / max_visits,
        "smooth": np.where(times == 1, 0.5, np.minimum(1, 0.5 * np.sqrt(times) + 0.1)),
        "steep": 1 - 0.2 * 0.5 ** (times - 1),
    }[name]
    curve[0], curve[-1] = 0, 1
    return curve
