"""What the layers of the ground are called, and findings that name the places and people affected."""

from typing import Literal

import pandas as pd

from geodata.language.messages import tr, tr_later, trn
from geodata.region import Finding, PlaceKind
from geodata.wording import listed, people_words, villages_words

TERRAIN_WORDS: dict[str, str] = {
    "elevation": tr_later("Heights"),
    "water": tr_later("Rivers, lakes and coast"),
    "areas": tr_later("Boundaries"),
    "land_cover": tr_later("Land cover"),
    "walk_speeds": tr_later("Walking speeds"),
}


def places_words(rows: pd.DataFrame, kind: PlaceKind) -> str:
    """Such as: 2 villages with 900 people ("A", "B")."""
    names = listed(list(rows["name"]))
    if kind == "facilities":
        return trn("{count:,.0f} facility ({names})", "{count:,.0f} facilities ({names})", len(rows), names=names)
    villages = villages_words(len(rows))
    if people := rows["population"].sum():
        return tr("{villages} with {people} ({names})", villages=villages, people=people_words(people), names=names)
    return tr("{villages} ({names})", villages=villages, names=names)


def places_finding(
    topic: str, level: Literal["note", "attention"], message: str, rows: pd.DataFrame, kind: PlaceKind
) -> list[Finding]:
    """Nothing if there are no rows."""
    people = float(rows["population"].sum()) if kind == "villages" else 0.0
    points = tuple((x, y) for x, y in rows[["x", "y"]].dropna().to_numpy().tolist())
    return [Finding(topic, level, message, people, points)] if len(rows) else []
