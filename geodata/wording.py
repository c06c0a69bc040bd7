"""Phrases that messages share."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import compose, join, tr, trn
from geodata.region import Finding, Places
from geodata.travel.tables import Travel


def counted(count: float, one: str, many: str = "") -> str:
    """Such as "1 road" or "1,200 roads"."""
    return f"{count:,.0f} {one if round(count) == 1 else many or one + 's'}"


def people_words(count: float) -> str:
    return trn("{count:,.0f} person", "{count:,.0f} people", float(count))


def villages_words(count: int) -> str:
    return trn("{count:,.0f} village", "{count:,.0f} villages", count)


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
    quoted = [compose('"{name}"', name=name) for name in names[:most]]
    return _and_more(quoted, len(names) - most) if len(names) > most else join(", ", quoted)


def _and_more(first: Sequence[str], count: int) -> str:
    return trn("{first} and {count:,.0f} more", "{first} and {count:,.0f} more", count, first=join(", ", first))


def village_finding(
    kind: str, level: Literal["repaired", "note", "attention"], text: str, places: Places, chosen: NDArray[np.bool_]
) -> Finding:
    """A finding about the `chosen` places. Their number, people and first names replace `{places}` in `text`."""
    villages = chosen[: len(places.villages)]
    people = float(places.population[villages].sum())
    parts = []
    if villages.any():
        parts.append(f"{counted(int(villages.sum()), 'village')} with {counted(round(people), 'person', 'people')}")
    if facilities := int(chosen.sum() - villages.sum()):
        parts.append(counted(facilities, "facility", "facilities"))
    phrase = f"{' and '.join(parts)} ({listed([places.names[number] for number in np.flatnonzero(chosen)])})"
    points = tuple((x, y) for x, y in places.xy[chosen].tolist())
    return Finding(kind, level, text.replace("{places}", phrase), people, points)
