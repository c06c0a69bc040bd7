"""The optional columns that this planner reads: who lives where in each season, and which posts exist."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geodata.reading.meaning import headers
from geodata.reading.words import split_header
from geodata.region import Places
from geodata.settings import ALL_SEASONS
from planning.contract.columns import column_named, flags, numbers, texts

Numbers = NDArray[np.float64]
Flags = NDArray[np.bool_]

_ALL_YEAR = ("", ALL_SEASONS, "all year", "both")
_PEOPLE = "population_"


@dataclass(frozen=True, eq=False)
class Residents:
    """By season and village. A row can be `present` with no people: it gets a post, but sways nothing."""

    seasons: tuple[str, ...]
    people: Numbers
    present: Flags


def existing(places: Places) -> Flags:
    """Which facilities are posts already."""
    return flags(places, "facilities", "existing")


def residents(places: Places, otherwise: tuple[str, ...]) -> Residents:
    """The seasons that the villages name, or else those of `otherwise`, and who is where in each."""
    written = texts(places, "villages", "season")
    spelling: dict[str, str] = {}
    for name in dict.fromkeys([*written, *_seasons_counted(places, otherwise)]):
        if name.casefold() not in _ALL_YEAR:
            spelling.setdefault(name.casefold(), name)
    seasons = tuple(spelling.values()) or otherwise

    of_row = np.array([name.casefold() for name in written], dtype=str)
    all_year = np.isin(of_row, _ALL_YEAR)
    present = np.array([all_year | (of_row == season.casefold()) for season in seasons])
    counts = np.array([numbers(places, "villages", f"population_{season}") for season in seasons])
    has_column = np.array([column_named(places, "villages", f"population_{season}") is not None for season in seasons])
    # Beside a count for another season, a blank means that nobody is there.
    counts[np.isnan(counts) & has_column[:, None] & all_year & ~np.isnan(counts).all(axis=0)] = 0
    present &= counts != 0
    return Residents(seasons, np.where(np.isnan(counts), places.population, counts) * present, present)


def _seasons_counted(places: Places, named: tuple[str, ...]) -> list[str]:
    """The seasons of population_SEASON columns, among others such as population_2021 and population_worldpop."""
    suffixes = {
        name: name[len(_PEOPLE) :]
        for name in map(str, places.villages.columns)
        if name.casefold().startswith(_PEOPLE) and _may_be_season(name[len(_PEOPLE) :])
    }
    # Where a file has no plain population, the reader has taken that of the fullest season.
    if len(suffixes) > 1 and np.allclose(
        places.villages[list(suffixes)].max(axis=1, numeric_only=True), places.population
    ):
        return list(suffixes.values())
    return [
        suffix
        for suffix in suffixes.values()
        if not headers.SEASONS.isdisjoint(split_header(suffix))
        or suffix.casefold() in map(str.casefold, named)
        or column_named(places, "facilities", f"operating_cost_{suffix}")
    ]


def _may_be_season(suffix: str) -> bool:
    words = set(split_header(suffix))
    return suffix[:1].isalpha() and not (words & headers.NOT_POPULATION or words <= headers.POPULATION_FILLERS)
