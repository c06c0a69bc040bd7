"""Phrases that messages share."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import (
    compose,
    join,
    tr,
    tr_in,
    tr_later,
    trn,
)
from geodata.region import Finding, Places
from geodata.travel.tables import Travel

# Scenarios hold it in English.
INVENTED_CREDIT = tr_later("Invented example district: no real places or people.")


def people_words(count: float) -> str:
    return trn("{count:,.0f} person", "{count:,.0f} people", float(count))


def season_name(season: str) -> str:
    """The two built-in seasons are translated. Any other is the user's own word."""
    return {"dry": tr_in("season", "dry"), "rainy": tr_in("season", "rainy")}.get(season, season)


def seasons_joined(seasons: Sequence[str]) -> str:
    return joined([season_name(season) for season in seasons])


def villages_words(count: int) -> str:
    return trn("{count:,.0f} village", "{count:,.0f} villages", count)


def facilities_words(count: int) -> str:
    return trn("{count:,.0f} facility", "{count:,.0f} facilities", count)


def limit_words(km: float, travel: Travel) -> str:
    """A walking limit: "5 km", or "5 km (60 minutes)" where it stands for a time."""
    return timed_words(km, km / travel.walk_kmh) if travel.is_timed else tr("{km:,.10g} km", km=km)


def walk_words(travel: Travel, village: int, care: int) -> str:
    """A walk that exists: its length, and its time if that depends on more."""
    km, hours = float(travel.km[village, care]), float(travel.flat_km[village, care]) / travel.walk_kmh
    return timed_words(round(km, 1), hours) if travel.is_timed else tr("{km:,.1f} km", km=km)


def timed_words(km: float, hours: float) -> str:
    return trn("{km:,.10g} km ({count:,.0f} minute)", "{km:,.10g} km ({count:,.0f} minutes)", 60 * hours, km=km)


def joined(words: Sequence[str], most: int = 8) -> str:
    """Such as "A, B and C", or "A, B and 5 more"."""
    if len(words) > most:
        return _and_more(words[: most - 1], len(words) - most + 1)
    if len(words) < 2:
        return words[0] if words else ""
    return tr("{others} and {last}", others=join(", ", words[:-1]), last=words[-1])


def listed(names: Sequence[str], most: int = 3) -> str:
    """The first few names in quotes, and how many more there are."""
    quoted = [tr('"{name}"', name=name) for name in names[:most]]
    return _and_more(quoted, len(names) - most) if len(names) > most else join(", ", quoted)


def _and_more(first: Sequence[str], count: int) -> str:
    return trn("{first} and {count:,.0f} more", "{first} and {count:,.0f} more", count, first=join(", ", first))


def chosen_words(places: Places, chosen: NDArray[np.bool_]) -> str:
    """Such as: 2 villages with 900 people and 1 facility ("A", "B", "C")."""
    villages = chosen[: len(places.villages)]
    parts: list[str] = []
    if count := int(villages.sum()):
        people = people_words(round(places.population[villages].sum()))
        parts.append(
            trn("{count:,.0f} village with {people}", "{count:,.0f} villages with {people}", count, people=people)
        )
    if facilities := int(chosen.sum()) - count:
        parts.append(facilities_words(facilities))
    names = listed([places.names[number] for number in np.flatnonzero(chosen)])
    return compose("{places} ({names})", places=joined(parts), names=names)


def village_finding(
    kind: str, level: Literal["repaired", "note", "attention"], text: str, places: Places, chosen: NDArray[np.bool_]
) -> Finding:
    """A finding with the people and positions of the `chosen` places, which `text` names with `chosen_words`."""
    people = float(places.population[chosen[: len(places.villages)]].sum())
    return Finding(kind, level, text, people, tuple((x, y) for x, y in places.xy[chosen].tolist()))
