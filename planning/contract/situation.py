"""What a planner is given besides its parameters: places, travel and the user's locks."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.made_up_names import is_called
from geodata.region import PlaceKind, Places
from geodata.travel.tables import Matrix, Travel

Rule = Literal["must", "must_not"]


class Lock(BaseModel):
    """A what-if: this place must, or must not, have a worker, stop, depot, base or post."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    place: str
    role: str
    rule: Rule = "must"


@dataclass(frozen=True)
class LockRole:
    """Something that a planner can be told to put, or not to put, at a place."""

    key: str
    words: str  # with its article, as in "a health worker"
    kind: PlaceKind

    def phrase(self, lock: Lock, places: Places) -> str:
        number = places.numbers(self.kind).get(lock.place)
        name = lock.place if number is None else places.names[number]
        if lock.rule == "must":
            return tr("{place} must have {service}", place=name, service=self.words)
        return tr("{place} must not have {service}", place=name, service=self.words)


@dataclass(frozen=True)
class Served:
    """A village that has care without this plan. `by` names that care, which lies `km` away at `place`, if known."""

    village: int
    by: str
    place: int = -1
    km: float = 0


@dataclass(frozen=True, eq=False)
class Situation:
    """`travel` is that of `season`. `by_season` is filled only for a planner that asks for every season.

    The plan leaves out the villages that are `served`: see `served.served_already`.
    """

    places: Places
    travel: Travel
    season: str = ""
    locks: tuple[Lock, ...] = ()
    by_season: Mapping[str, Travel] = field(default_factory=dict)
    served: tuple[Served, ...] = ()
    closed: tuple[int, ...] = ()  # the facilities that give no care, such as sites for new ones

    def facility_walks(self) -> Matrix:
        """From each village to each facility, as a walking limit measures it. Infinite to those that are closed."""
        count = len(self.places.villages)
        walks = np.array(self.travel.flat_km[:count, count:])
        walks[:, [facility - count for facility in self.closed]] = np.inf
        return walks

    def locked(self, role: LockRole, rule: Rule) -> list[int]:
        """The numbers of the places that are locked in this way."""
        numbers = self.places.numbers(role.kind)
        return [numbers[lock.place] for lock in self.locks if (lock.role, lock.rule) == (role.key, rule)]


def find_place(places: Places, kind: PlaceKind, text: str, where: str) -> int:
    """The number of the place that a user's file means by `text`, which is an id or else a name."""
    numbers = places.numbers(kind)
    if (text := text.strip()) in numbers:
        return numbers[text]
    named = [number for number in numbers.values() if is_called(places.names[number], text)]
    if len(named) == 1:
        return named[0]
    if named:
        ids = ", ".join(places.ids[number] for number in named)
        values = {"where": where, "number": len(named), "name": text, "ids": ids}
        raise InputError(
            tr('{where}: {number} villages are called "{name}". Give one of their ids instead: {ids}.', **values)
            if kind == "villages"
            else tr('{where}: {number} facilities are called "{name}". Give one of their ids instead: {ids}.', **values)
        )
    known = [*numbers, *(places.names[number] for number in numbers.values())]
    hint = suggest(text, known)
    if kind == "villages":
        raise InputError(tr('{where}: "{name}" is not among the villages. {hint}', where=where, name=text, hint=hint))
    raise InputError(tr('{where}: "{name}" is not among the facilities. {hint}', where=where, name=text, hint=hint))


def unmistakable(places: Places, kind: PlaceKind) -> dict[int, str]:
    """For a spreadsheet: each place's name where `find_place` reads that back as the same place, or else its id."""
    numbers, names = places.numbers(kind), places.names
    uses = Counter(names[number].casefold() for number in numbers.values())
    return {
        number: names[number] if uses[names[number].casefold()] == 1 and names[number] not in numbers else key
        for key, number in numbers.items()
    }
