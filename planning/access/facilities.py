"""Which facilities give care today, how many people each can serve, and which types stand above which."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.reading.meaning.headers import terms
from geodata.reading.meaning.unwanted.values import HEALTH, is_out_of_service
from geodata.reading.words import split_header
from geodata.region import Places
from planning.access.settings import AccessSettings
from planning.contract.columns import flags, numbers, texts

# The words are model-translated. A type's first match decides, so a "sub centre" is a post.
_HOSPITAL = terms("hospital hospitals hopital hopitaux hospitalier hospitalario sakit chu chr مستشفى")
_LEVELS = (
    (2, _HOSPITAL),
    (0, terms("post poste puesto posto hut case sub subcentre subcenter dispensary dispensaire dispensario pustu")),
    (0, terms("doctor doctors consultorio phcu chp mchp عيادة وحدة")),
    (1, terms("centre center centro clinic clinics clinique clinica phc phcc chc csps cscom csi puskesmas مركز")),
)
_GRADES = (
    (4, terms("national nacional teaching university universitaire universitario central tertiary chu")),
    (3, terms("regional provincial chr")),
    (2, terms("district distrito distrital general secondary chc")),
)
_NUMERALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5}


@dataclass(frozen=True, eq=False)
class Facilities:
    """Every array has an entry for each row of the facilities."""

    places: Places
    settings: AccessSettings

    @cached_property
    def candidates(self) -> NDArray[np.bool_]:
        """Sites that could be opened. Without the column `existing`, there are none."""
        return ~flags(self.places, "facilities", "existing")

    @cached_property
    def out_of_service(self) -> NDArray[np.bool_]:
        statuses = texts(self.places, "facilities", "status")
        return np.isin(statuses, [status for status in set(statuses) if is_out_of_service(status)]) & ~self.candidates

    @cached_property
    def closed(self) -> NDArray[np.bool_]:
        """By a what-if."""
        known = self.places.facility_numbers
        if unknown := [key for key in self.settings.closed if key not in known]:
            words = tr(
                'The closed facilities name "{key}", which is not an id of the facilities. {hint}',
                key=unknown[0],
                hint=suggest(unknown[0], known),
            )
            raise InputError(words)
        return np.asarray(self.places.facilities["id"].isin(self.settings.closed))

    @cached_property
    def open(self) -> NDArray[np.intp]:
        """The place numbers of those that give care."""
        return len(self.places.villages) + np.flatnonzero(~(self.candidates | self.out_of_service | self.closed))

    @cached_property
    def capacity(self) -> NDArray[np.float64]:
        """In people. It is infinite where none is given."""
        values = numbers(self.places, "facilities", "capacity")
        return np.where(np.isnan(values), np.inf, values)

    @cached_property
    def types(self) -> list[str]:
        """As the file has them, or else the words in each name that tell."""
        if self.typed_by_name:
            return [_type_in(name) for name in self.places.facilities["name"]]
        return texts(self.places, "facilities", "type")

    @cached_property
    def typed_by_name(self) -> bool:
        return not any(texts(self.places, "facilities", "type"))

    @cached_property
    def order(self) -> list[list[str]]:
        """The types that the facilities have, from the lowest. Those of one level stand together."""
        present = list(dict.fromkeys(self.types[number - len(self.places.villages)] for number in self.open))
        given = {name.strip().casefold(): (rank, 0) for rank, name in enumerate(self.settings.types)}
        ranks = {name: given.get(name.casefold()) if given else guessed_rank(name) for name in present}
        levels = sorted({rank for rank in ranks.values() if rank is not None})
        return [[name for name in present if ranks[name] == level] for level in levels]

    @cached_property
    def level(self) -> NDArray[np.intp]:
        """A position in `order`, or -1 for a type that has none."""
        levels = {name: level for level, names in enumerate(self.order) for name in names}
        return np.array([levels.get(name, -1) for name in self.types], dtype=np.intp)


def _type_in(name: str) -> str:
    """Such as "District Hospital" in "Mosito District Hospital"."""
    telling = frozenset().union(HEALTH, *(words for _, words in (*_LEVELS, *_GRADES)))
    kind = " ".join(word for word in name.split() if telling.issuperset(split_header(word) or [""]))
    return kind if guessed_rank(kind) else ""


def guessed_rank(kind: str) -> tuple[int, int] | None:
    """Post, centre or hospital, and then a grade such as "district" or "level 2". None if the words do not say."""
    parts = set(split_header(kind))
    level = next((level for level, words in _LEVELS if parts & words), None)
    grades = [*map(int, re.findall(r"\b\d\b", kind)), *(_NUMERALS[part] for part in parts & _NUMERALS.keys())]
    if level is None:
        return None
    return level, max(grades, default=next((grade for grade, words in _GRADES if parts & words), 1))
