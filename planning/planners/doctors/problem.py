"""The doctors problem by place numbers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.language.caching import cached_by_language
from geodata.language.messages import tr, tr_later
from geodata.region import Places
from geodata.travel.cache import Recent, digest
from geodata.travel.tables import Travel
from planning.contract.columns import refuse, texts
from planning.contract.evaluation import Unserved
from planning.contract.people import inhabited
from planning.contract.served import ServedAlready, served_already
from planning.contract.situation import LockRole, Situation
from planning.planners.doctors.areas import Area, Numbers, Part, find_areas
from planning.planners.doctors.month.long_drives import without_long_drives
from planning.planners.doctors.month.patterns import DAY, MONTH, VISITS, WEEK
from planning.planners.doctors.parameters import DoctorsParameters
from planning.planners.doctors.plan import Month
from planning.planners.doctors.staffing import Staffing, binding_midday_hours

BASE = LockRole("base", tr_later("a doctors' base"), "facilities")
VISITS_COLUMN = "visits"

_staffings: Recent[Staffing] = Recent(2)  # under a midday limit, working one out is too slow for every redraw


@dataclass(frozen=True, eq=False)
class Problem:
    """`visits` are the half-days due to every village. Only `villages` can be served, and only from `bases`.

    `travel` has only the drives that the limits allow, and `roads` has them all.
    """

    places: Places
    roads: Travel
    travel: Travel
    parameters: DoctorsParameters
    visits: Numbers
    villages: Numbers
    bases: Numbers
    required: tuple[int, ...]
    forbidden: tuple[int, ...]
    unserved: tuple[Unserved, ...]
    staffing: Staffing
    served: ServedAlready

    @property
    def doctors(self) -> int:
        """The most doctors that may work."""
        return self.parameters.doctors or self.staffing.enough

    @property
    def most_bases(self) -> int:
        return self.parameters.bases or len(self.places.facilities)

    @property
    def limits_drives(self) -> bool:
        """Whether `max_drive_minutes` rules out any drive."""
        return self.travel is not self.roads

    @property
    def trip(self) -> int:
        """The half-days between leaving the base and coming back."""
        return DAY if self.parameters.return_daily else WEEK

    @cached_property
    def packed(self) -> list[Month]:
        """A first plan, which ignores distance. No rule depends on it, and it may break one."""
        return self.staffing.months(self._teams)

    @property
    def is_settled(self) -> bool:
        """False while the fewest doctors that suffice are asked for and not known. No plan is then proven best."""
        return self.parameters.doctors is not None or self.staffing.at_least == self.staffing.enough

    @property
    def least_doctors(self) -> int:
        """The fewest doctors that may work."""
        return min(self.doctors, sum(self._teams))

    @property
    def doctors_at_work(self) -> int:
        """The most doctors that can be given something to do."""
        return self.least_doctors or min(self.doctors, len(self.villages))

    def workloads(self, base: int) -> tuple[int, int]:
        """The least and the most half-days of a working doctor at this base."""
        return self._even_workloads.get(base, (1, MONTH))

    def of_one_doctor(self, base: int, villages: Sequence[int]) -> "Problem":
        """The same rules, for a doctor whose base and villages are settled."""
        own, bases = np.array(villages, dtype=np.int64), np.array([base], dtype=np.int64)
        staffing = replace(self.staffing, areas=[Area(own, bases, (), (Part(own, (base,)),))])
        parameters = self.parameters.model_copy(update={"doctors": 1, "even_workloads": False})
        return replace(self, parameters=parameters, villages=own, bases=bases, required=(), staffing=staffing)

    @cached_property
    def _even_workloads(self) -> dict[int, tuple[int, int]]:
        return self.staffing.even_workloads(self._teams) if self._teams else {}

    @cached_property
    def _teams(self) -> list[int]:
        return self.staffing.teams(self.parameters.doctors) if self.parameters.even_workloads else []

    @cached_by_language
    def labels(self) -> list[str]:
        """Names, with the id where a name is shared."""
        names, ids, villages = self.places.names, self.places.ids, len(self.visits)
        shared = Counter((name, number < villages) for number, name in enumerate(names))
        return [f"{name} ({ids[n]})" if shared[name, n < villages] > 1 else name for n, name in enumerate(names)]


def prepare(situation: Situation, parameters: DoctorsParameters) -> Problem:
    places, roads = situation.places, situation.travel
    travel = without_long_drives(roads, parameters.max_drive_minutes)
    if places.facilities.empty:
        raise InputError(tr("Doctors start from a hospital, and there are no facilities. Add a file of facilities."))
    served = served_already(situation, parameters.facility_km)
    visits = np.where(served.flags, 0, _visits_due(places, parameters))
    count = len(visits)
    required, forbidden = (tuple(sorted(set(situation.locked(BASE, rule)))) for rule in ("must", "must_not"))
    reach = np.isfinite(travel.drive_km[:count, count:]) & np.isfinite(travel.drive_km[count:, :count]).T
    allowed = ~np.isin(np.arange(count, len(places)), forbidden)
    planned = (visits > 0) & (reach & allowed).any(axis=1)
    useful = allowed & reach[planned].any(axis=0)
    villages, bases = np.flatnonzero(planned), count + np.flatnonzero(useful)
    unserved = tuple(
        Unserved(village, _why_unserved(roads, village, count, in_reach=bool(reach[village].any())))
        for village in np.flatnonzero((visits > 0) & ~planned).tolist()
    )
    minutes, whole_days = parameters.max_midday_minutes, parameters.whole_days
    staffing = _staffings.get(
        (travel, digest(visits, bases, required, minutes, whole_days)),
        lambda: Staffing(
            find_areas(villages, bases, reach[planned][:, useful], required, travel.drive_km),
            visits,
            travel,
            binding_midday_hours(minutes, villages, travel),
            whole_days,
        ),
    )
    return Problem(
        places, roads, travel, parameters, visits, villages, bases, required, forbidden, unserved, staffing, served
    )


def _why_unserved(roads: Travel, village: int, count: int, *, in_reach: bool) -> str:
    if in_reach:
        return tr("Only hospitals that must not be bases can reach it.")
    minutes = 60 * float(np.maximum(roads.hours[village, count:], roads.hours[count:, village]).min())
    if np.isinf(minutes):
        return tr("No hospital has a road to it that a vehicle can use.")
    return tr(
        "The drive from the nearest hospital takes {minutes:,.0f} minutes, which is over the limit.", minutes=minutes
    )


def thresholds(parameters: DoctorsParameters) -> tuple[float, ...]:
    return parameters.max_people_1, parameters.max_people_2, parameters.max_people_4, parameters.max_people_8


def _visits_due(places: Places, parameters: DoctorsParameters) -> Numbers:
    visits = np.select([places.population <= top for top in thresholds(parameters)], VISITS[:-1], VISITS[-1])
    visits[~inhabited(places)] = 0
    cells = pd.Series(texts(places, "villages", VISITS_COLUMN), dtype=object)
    given, filled = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=np.float64), (cells != "").to_numpy()
    refuse(
        places, "villages", VISITS_COLUMN, filled & ~np.isin(given, (0, *VISITS)), tr("0, 1, 2, 4, 8 or 12 half-days")
    )
    return np.where(filled, given, visits).astype(np.int64)
