"""The villages that have care without this plan: from a facility within a walk, or from an earlier plan."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.language.messages import join, tr, tr_later, trn
from geodata.region import Places
from geodata.wording import people_words
from planning.contract.description import Shading, Table
from planning.contract.evaluation import Breach, Figure
from planning.contract.parameters import Setting
from planning.contract.people import inhabited
from planning.contract.situation import Served, Situation
from planning.toolkit.search import Remedy

USUAL_KM = 5.0  # how far a facility serves, in most countries' microplans
_LEAST_FAR_SHARE = 0.1  # of the villages, that an opening plan should have to work with

FacilityKm = Annotated[
    float | None,
    Setting(
        tr_later("No visit this near a facility"),
        "km",
        help=tr_later("Villages within this walk of a facility use it, and get no visit. A team may be based there."),
        limits=(0, 1000),
        slider=(0, 15, 0.5),
        main=True,
        walking=True,
        off=tr_later("Visit any village"),
        off_first=True,
    ),
]


@dataclass(frozen=True, eq=False)
class ServedAlready:
    """Both mappings are by village, and no village is in both."""

    places: Places
    facility_km: float | None
    near_facility: Mapping[int, Served]
    by_others: Mapping[int, Served]

    def __contains__(self, village: int) -> bool:
        return village in self.near_facility or village in self.by_others

    def __len__(self) -> int:
        return len(self.near_facility) + len(self.by_others)

    @cached_property
    def flags(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(self.places.villages)), [*self.near_facility, *self.by_others])

    @property
    def facilities(self) -> dict[int, int]:
        """For `Work.near_facility`."""
        return {village: served.place for village, served in self.near_facility.items()}

    @property
    def is_everybody(self) -> bool:
        return len(self) > 0 and not (inhabited(self.places) & ~self.flags).any()

    @property
    def legend(self) -> str:
        if self.by_others:
            return tr("Has care already")
        return tr("Served by a facility within {km:,g} km", km=self.facility_km or 0)

    def reason(self, village: int) -> str:
        if near := self.near_facility.get(village):
            return tr("It is served by {facility}, {km:,.1f} km away.", facility=near.by, km=near.km)
        return tr("It is served already, by {care}.", care=self.by_others[village].by)

    def needless_visit(self, village: int, name: str) -> Breach:
        return Breach(
            join(" ", [tr("{village} gets a visit that it does not need.", village=name), self.reason(village)])
        )

    def shading(self) -> Shading | None:
        """For a plan that has no shading of its own."""
        classes = tuple((-self.flags.astype(np.int64)).tolist())
        return Shading((tr("Village far from care"),), classes, self.legend) if len(self) else None

    def figures(self) -> tuple[Figure, ...]:
        """None, where the plan is for every village."""
        if self.facility_km is None and not self.by_others:
            return ()
        people = float(self.places.population[self.flags].sum())
        return (
            Figure("villages_served_already", tr("Villages that have care already"), len(self)),
            Figure("people_served_already", tr("People who have care already"), people),
        )

    def tables(self) -> tuple[Table, ...]:
        names, people = self.places.names, self.places.population
        rows = [
            (names[each.village], round(people[each.village]), str(each.by), round(each.km, 1))
            for each in (*self.near_facility.values(), *self.by_others.values())
        ]
        columns = [tr("Village"), tr("People"), tr("Served by"), tr("Walk (km)")]
        return (Table(tr("Served already"), pd.DataFrame(rows, columns=columns)),) if rows else ()

    def notes(self) -> tuple[str, ...]:
        notes = []
        if self.facility_km is not None and self.places.facilities.empty:
            notes.append(tr("No facilities are loaded, so no village counts as near one."))
        if near := list(self.near_facility):
            notes.append(
                trn(
                    "{count:,.0f} village with {people} is within {km:,g} km of a facility, and is left to it.",
                    "{count:,.0f} villages with {people} are within {km:,g} km of a facility, and are left to it.",
                    len(near),
                    people=people_words(self.places.population[near].sum()),
                    km=self.facility_km,
                )
            )
        if others := list(self.by_others):
            notes.append(
                trn(
                    "{count:,.0f} village with {people} has care without this plan, and is left out of it.",
                    "{count:,.0f} villages with {people} have care without this plan, and are left out of it.",
                    len(others),
                    people=people_words(self.places.population[others].sum()),
                )
            )
        return tuple(notes)

    def facility_story(self, facility: int) -> list[str]:
        if not (villages := [each.village for each in self.near_facility.values() if each.place == facility]):
            return []
        return [
            trn(
                "It serves {count:,.0f} village nearby, with {people}.",
                "It serves {count:,.0f} villages nearby, with {people}.",
                len(villages),
                people=people_words(self.places.population[villages].sum()),
            )
        ]

    @property
    def needless_headline(self) -> str:
        return tr("Every village has care already: no visits are needed")

    def nobody_left(self) -> tuple[str, Remedy | None]:
        """The warning of a plan that has nobody to visit, and the change that would give it somebody."""
        if not self.near_facility:
            return tr("Other plans serve every village."), None
        km = math.floor(float(np.median([each.km for each in self.near_facility.values()])) * 2) / 2
        remedy = Remedy(label=tr("Visit any village"), changes={"facility_km": None})
        if self.facility_km and 0 < km < self.facility_km:
            remedy = Remedy(label=tr("Visit villages beyond {km:,g} km", km=km), changes={"facility_km": km})
        return tr("No village is left over {km:,g} km from a facility.", km=self.facility_km), remedy


def served_already(situation: Situation, facility_km: float | None, keep: Iterable[int] = ()) -> ServedAlready:
    """The villages in `keep` are planned for wherever they lie, as a what-if may ask."""
    places, kept = situation.places, set(keep)
    near = {}
    if facility_km is not None:
        walks = situation.facility_walks()
        for village in np.flatnonzero(walks.min(axis=1, initial=np.inf) <= facility_km).tolist():
            if village not in kept:
                facility = len(walks) + int(walks[village].argmin())
                km = float(situation.travel.km[village, facility])
                near[village] = Served(village, places.names[facility], facility, km)
    others = {each.village: each for each in situation.served if each.village not in kept and each.village not in near}
    return ServedAlready(places, facility_km, near, others)


def starting_facility_km(situation: Situation) -> float | None:
    """The usual distance, or a shorter one where that would leave hardly a village. None if no distance helps."""
    if len(situation.closed) == len(situation.places.facilities):
        return None
    walks = situation.facility_walks().min(axis=1)[inhabited(situation.places)]
    for km in np.arange(USUAL_KM, 0.5, -0.5).tolist():
        if (walks > km).sum() >= max(1, _LEAST_FAR_SHARE * len(walks)):
            return float(km)
    return None
