"""The tours problem as plain arrays."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.language.caching import cached_by_language
from geodata.language.messages import in_english, tr, tr_later, trn
from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.columns import column_named, flags, texts
from planning.contract.served import ServedAlready, served_already
from planning.contract.situation import LockRole, Situation
from planning.planners.tours.days.rules import Days
from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.plan import AFTER_TOWN, FIRST_UNIT, WHOLE_DISTRICT

Numbers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# numba compiles a function anew for each type of whole number, and for each constant, unless it is passed as this.
as_int = cast(Callable[[Any], int], np.int64)

STOP = LockRole("stop", tr_later("a stop"), "villages")
DEPOT = LockRole("depot", tr_later("a depot"), "villages")
FULL = 1 + 1e-9  # the largest share of the working time that still fits, allowing for rounding


@dataclass(frozen=True, eq=False)
class ToursProblem:
    """Arrays are by village. How the villages are split into areas is part of the plan, unless a column says it."""

    places: Places
    travel: Travel
    parameters: ToursParameters
    served: ServedAlready
    can_stop: Flags
    depot: int | None
    named_areas: dict[str, Numbers]
    facility: Numbers  # the nearest one that counts, or -1
    facility_km: Floats  # as `Travel.ranked_km` gives it
    must_stop: tuple[int, ...]
    must_not_stop: tuple[int, ...]
    must_be_depot: tuple[int, ...]
    must_not_be_depot: tuple[int, ...]

    @cached_property
    def people(self) -> Floats:
        """Those whom the tours are for, which is nobody in a village that has care already."""
        return np.where(self.served.flags, 0, self.places.population)

    @cached_property
    def has_patients(self) -> Flags:
        """By place: whether a unit would see patients there. Where there is care already, it is only based."""
        return np.append(~self.served.flags, [self.parameters.facility_km is None] * len(self.places.facilities)) > 0

    def days_from(self, depot: int, *, unit_hours: float = 1) -> Days:
        parameters = self.parameters
        hours = parameters.period_hours, self.setup_hours, parameters.min_stay_minutes / 60
        period, setup, stay = (float(each / unit_hours) for each in hours)
        first = int(not self.has_patients[depot])
        return Days(period, setup, stay, parameters.days or 1, parameters.nights == "depot", first)

    @property
    def setup_hours(self) -> float:
        return self.parameters.setup_minutes / 60

    @property
    def units(self) -> int:
        return len(self.named_areas) or self.parameters.units

    @cached_property
    def may_stop(self) -> Flags:
        """Where the data, the settings and the locks all allow a stop."""
        allowed = self.can_stop & ~self.served.flags
        allowed[list(self.must_not_stop)] = False
        return allowed

    @cached_by_language
    def names(self) -> list[str]:
        """Names by place number, with the id added where two villages, or two facilities, share one."""
        places, villages = self.places, len(self.people)
        keys = [(number < villages, name) for number, name in enumerate(places.names)]
        uses = Counter(keys)
        return [f"{key[1]} ({id_})" if uses[key] > 1 else key[1] for key, id_ in zip(keys, places.ids, strict=True)]

    def area_name(self, stored: str) -> str:
        """What people read for a name in a plan. The user's own names stay as they are."""
        if stored in self.named_areas:
            return stored
        if stored == WHOLE_DISTRICT:
            return tr("Whole district")
        if stored == FIRST_UNIT:
            return tr("Unit {number}", number=1)
        town = stored.removesuffix(AFTER_TOWN)
        return tr("{town} area", town=self._towns[town]) if town != stored and town in self._towns else stored

    @cached_property
    def _towns(self) -> dict[str, str]:
        return {in_english(name): name for name in self.names}

    def number(self, key: str) -> int:
        """The place that a plan means by an id. Only a depot can be a facility, so a village comes first."""
        number = self.places.village_numbers.get(key, self.places.facility_numbers.get(key))
        if number is None:
            raise InputError(
                tr('The plan names "{key}", which is not in the data. Solve again with this data.', key=key)
            )
        return number


def prepare(situation: Situation, parameters: ToursParameters) -> ToursProblem:
    places = situation.places
    count = len(places.villages)
    if not count:
        raise InputError(tr("There are no villages to plan for. Load a file of villages, or widen the filter."))
    facility, facility_km = np.full(count, -1), np.full(count, np.inf)
    if parameters.count_facilities and len(places.facilities):
        walks = situation.travel.ranked_km(np.s_[:count, count:], parameters.walk_km)
        walks = np.where(np.isfinite(situation.facility_walks()), walks, np.inf)
        facility, facility_km = count + walks.argmin(axis=1), walks.min(axis=1)
    return ToursProblem(
        places,
        situation.travel,
        parameters,
        served_already(situation, parameters.facility_km, keep=situation.locked(STOP, "must")),
        flags(places, "villages", "can_stop"),
        _depot(places, parameters.depot),
        _named_areas(places, parameters.area_column),
        facility,
        facility_km,
        *(tuple(sorted(set(situation.locked(role, rule)))) for role in (STOP, DEPOT) for rule in ("must", "must_not")),
    )


def _depot(places: Places, key: str | None) -> int | None:
    if not key:
        return None
    numbers = places.facility_numbers | places.village_numbers
    if key in numbers:
        return numbers[key]
    named = [places.ids[number] for number, name in enumerate(places.names) if name.casefold() == key.casefold()]
    hint = tr('Use its id, "{id}".', id=named[0]) if named else suggest(key, numbers)
    raise InputError(tr('The depot "{key}" is not the id of a village or a facility. {hint}', key=key, hint=hint))


def _named_areas(places: Places, column: str | None) -> dict[str, Numbers]:
    if not column:
        return {}
    if column_named(places, "villages", column) is None:
        known = map(str, places.villages.columns)
        hint = suggest(column, known)
        raise InputError(tr('The villages have no column "{column}" (area_column). {hint}', column=column, hint=hint))
    names = texts(places, "villages", column)
    if blank := [row for row, name in enumerate(names) if not name]:
        raise InputError(
            tr(
                'The column "{column}" gives no service area for {villages}. '
                "Fill it in, or let the areas be split by road distance.",
                column=column,
                villages=_village(places, blank[0], len(blank)),
            )
        )
    members: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        members.setdefault(name, []).append(row)
    return {name: np.array(members[name]) for name in sorted(members)}


def _village(places: Places, row: int, count: int) -> str:
    first = tr('"{name}" (id {id})', name=places.names[row], id=places.ids[row])
    if count == 1:
        return first
    return trn("{first} and {count:,.0f} more", "{first} and {count:,.0f} more", count - 1, first=first)
