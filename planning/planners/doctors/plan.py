"""The plan as it stands in a plan file, and the same by place numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from geodata.errors import InputError, suggest
from geodata.language.messages import join, tr
from geodata.region import PlaceKind, Places
from planning.contract.planner import PlanPart
from planning.planners.doctors.month.patterns import MONTH, WEEK, WEEKS, slots_in

FREE = -1


class Doctor(PlanPart):
    base: str
    weeks: tuple[tuple[str | None, ...], ...]


class DoctorsPlan(PlanPart):
    doctors: tuple[Doctor, ...]


@dataclass(frozen=True)
class Month:
    """One doctor's base, and the village of each of the 40 half-days or FREE."""

    base: int
    cells: tuple[int, ...]

    @classmethod
    def of(cls, base: int, patterns: Iterable[tuple[int, int]]) -> "Month":
        """From pairs of a village and its pattern."""
        cells = [FREE] * MONTH
        for village, pattern in patterns:
            for slot in slots_in(pattern):
                cells[slot] = village
        return cls(base, tuple(cells))

    @cached_property
    def patterns(self) -> dict[int, int]:
        """Each village's half-days, in the order of their first visits."""
        found: dict[int, int] = {}
        for slot, village in enumerate(self.cells):
            if village != FREE:
                found[village] = found.get(village, 0) | 1 << slot
        return found

    @property
    def half_days(self) -> int:
        return MONTH - self.cells.count(FREE)


def plan_of(places: Places, months: Iterable[Month]) -> DoctorsPlan:
    """The doctors who work, ordered by base and village so that similar plans number them alike."""
    ids = [*places.ids, None]  # FREE picks the last
    working = sorted((month for month in months if month.half_days), key=lambda month: (month.base, max(month.cells)))
    return DoctorsPlan(
        doctors=tuple(
            Doctor(
                base=places.ids[month.base],
                weeks=tuple(tuple(ids[v] for v in month.cells[at : at + WEEK]) for at in range(0, MONTH, WEEK)),
            )
            for month in working
        )
    )


def months_of(places: Places, plan: DoctorsPlan) -> list[Month]:
    """The plan by place numbers. A month of the wrong size is cut or padded."""

    def number(kind: PlaceKind, key: str) -> int:
        known = places.numbers(kind)
        if key not in known:
            if kind == "villages":
                fault = tr('The plan names "{key}", which is not an id of the villages.', key=key)
            else:
                fault = tr('The plan names "{key}", which is not an id of the facilities.', key=key)
            raise InputError(join(" ", [fault, suggest(key, known)]))
        return known[key]

    months = []
    for doctor in plan.doctors:
        cells = [FREE] * MONTH
        for week, keys in enumerate(doctor.weeks[:WEEKS]):
            for slot, key in enumerate(keys[:WEEK], start=week * WEEK):
                if key is not None:
                    cells[slot] = number("villages", key)
        months.append(Month(number("facilities", doctor.base), tuple(cells)))
    return months
