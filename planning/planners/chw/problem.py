"""Who needs a health worker, and what the rules allow."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geodata.language.caching import cached_by_language
from geodata.language.messages import tr_later
from geodata.travel.tables import Travel
from geodata.wording import limit_words, walk_words
from planning.contract.people import inhabited
from planning.contract.situation import LockRole, Served, Situation
from planning.planners.chw.parameters import ChwParameters

WORKER = LockRole("worker", tr_later("a health worker"), "villages")
BASE = LockRole("base", tr_later("a supervisor's base"), "villages")
LOCK_ROLES = {role.key: role for role in (WORKER, BASE)}
SLACK = 1e-7  # km or hours by which a sum of legs may pass its limit, through rounding alone

Flags = NDArray[np.bool_]
Numbers = NDArray[np.int64]
Values = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class ChwProblem:
    """Every array has one entry a village. The `may_` and `must_` ones hold the locks; a base needs a worker."""

    situation: Situation
    parameters: ChwParameters
    people: Values
    facility_km: Values  # the length of the walk to the facility that is quickest to get to
    facility_flat_km: Values  # that walk, as it is compared with a limit
    underserved: Flags
    may_work: Flags
    must_work: Flags
    may_base: Flags
    must_base: Flags
    facility: Numbers  # the one that is quickest to get to, where `facility_km` is finite
    served: Mapping[int, Served]  # the villages that are far from a facility, but have care from an earlier plan

    @property
    def travel(self) -> Travel:
        return self.situation.travel

    @property
    def service_km(self) -> Values:
        """What `radius_km` is compared with, by the workers' home and then by village. A time is towards care."""
        return self.travel.flat_km.T if self.travel.is_timed else self.travel.km

    def service_words(self, home: int, village: int) -> str:
        return walk_words(self.travel, *((village, home) if self.travel.is_timed else (home, village)))

    @property
    def radius_words(self) -> str:
        return limit_words(self.parameters.radius_km, self.travel)

    @property
    def facility_words(self) -> str:
        return limit_words(self.parameters.facility_km, self.travel)

    @cached_by_language
    def names(self) -> list[str]:
        """Village names, with the id after any that is repeated."""
        places = self.situation.places
        names = places.names[: len(self.people)]
        uses = Counter(name.casefold() for name in names)
        return [name if uses[name.casefold()] == 1 else f"{name} [{places.ids[n]}]" for n, name in enumerate(names)]

    @cached_property
    def empty(self) -> Flags:
        """The villages that are far from a facility, but take no part because nobody lives there."""
        left_out = (self.facility_flat_km > self.parameters.facility_km) & ~self.underserved
        left_out[list(self.served)] = False
        return left_out

    @property
    def most_supervisors(self) -> int:
        """In one village."""
        return self.parameters.max_supervisors_per_village or 1_000_000

    def workers_for(self, people: float) -> int:
        """How many workers a village needs if it serves anybody, and these people in all."""
        return max(1, math.ceil(people / self.parameters.max_people - 1e-12))

    def visits_within(self, road_hours: float = 0) -> int:
        """How many visits fit into a day with this much riding."""
        return math.floor((self.parameters.day_hours + SLACK - road_hours) / self.parameters.visit_hours)

    def possible_homes(self, villages: Iterable[int], among: Iterable[int] | None = None) -> dict[int, list[int]]:
        """For each village, those whose workers may serve it, nearest first."""
        clients = np.fromiter(villages, dtype=np.int64)
        found: dict[int, list[tuple[float, bool, int]]] = {village: [] for village in clients.tolist()}
        for home in range(len(self.people)) if among is None else among:
            if self.may_work[home]:
                km = self.service_km[home]
                near = clients[km[clients] <= self.parameters.radius_km]
                near = near[self.people[near] <= self.people[home]]
                for village, walk_km in zip(near.tolist(), km[near].tolist(), strict=True):
                    found[village].append((walk_km, village != home, home))
        return {village: [home for _, _, home in sorted(homes)] for village, homes in found.items()}


def prepare(situation: Situation, parameters: ChwParameters) -> ChwProblem:
    people = situation.places.population
    count = len(people)
    walks = situation.facility_walks()
    facility_flat_km = walks.min(axis=1, initial=math.inf)
    facility_km, facility = facility_flat_km, count + walks.argmin(axis=1) if walks.size else np.full(count, -1)
    if situation.travel.is_timed and walks.size:
        facility_km = np.where(np.isfinite(facility_km), situation.travel.km[np.arange(count), facility], math.inf)

    def flags(villages: list[int]) -> Flags:
        return np.isin(np.arange(count), villages)

    must_base = flags(situation.locked(BASE, "must"))
    must_work = flags(situation.locked(WORKER, "must")) | must_base
    far = facility_flat_km > parameters.facility_km
    served = {each.village: each for each in situation.served if far[each.village] and not must_work[each.village]}
    underserved = far & (inhabited(situation.places) | must_work) & ~flags(list(served))
    may_work = underserved & ~flags(situation.locked(WORKER, "must_not"))
    return ChwProblem(
        situation,
        parameters,
        people,
        facility_km,
        facility_flat_km,
        underserved,
        may_work=may_work,
        must_work=must_work,
        may_base=may_work & ~flags(situation.locked(BASE, "must_not")),
        must_base=must_base,
        facility=facility,
        served=served,
    )
