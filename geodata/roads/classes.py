"""What is assumed about a class of road until the user sets its speeds. The speeds are planning guesses."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

RoadKind = Literal["main", "minor", "track", "path"]


class RoadClass(NamedTuple):
    kind: RoadKind
    dry_kmh: float
    wet_kmh: float


UNKNOWN = RoadClass("minor", 20, 15)

# The first match wins, so the more telling words come first: a "main footpath" is a footpath.
_WORDS = (
    (
        RoadClass("path", 0, 0),
        "path, footpath, footway, foot, trail, pedestrian, steps, bridleway, cycleway, corridor, walking, walkway, "
        "mule, sentier, sendero, trilha, construction, proposed, abandoned, platform",
    ),
    (RoadClass("track", 10, 8), "ferry"),
    (RoadClass("track", 15, 8), "track, trk, rr trk, piste, pista, dirt, earth, earthen, sand, 4wd, 4x4, ford"),
    (RoadClass("minor", 25, 15), "unpaved, unsealed, unsurfaced, non paved, gravel, murram, laterite"),
    (RoadClass("main", 80, 70), "motorway, expressway, autoroute"),
    (RoadClass("main", 40, 35), "secondary, secondaire, secundaria, mdr, major district, regional, regionale"),
    (RoadClass("main", 50, 45), "sh, state highway, primary, primaire, primaria, main, major, principale"),
    (RoadClass("main", 60, 50), "trunk, nh, national, nationale, highway"),
    (RoadClass("minor", 30, 22), "tertiary, tertiaire, terciaria, odr, district, departementale, br, bro"),
    (RoadClass("minor", 40, 35), "paved, sealed, asphalt, tarmac, tarred, bitumen, concrete"),
    (RoadClass("minor", 15, 12), "service, living street"),
    (
        RoadClass("minor", 25, 18),
        "unclassified, residential, vr, rr, village, rural, feeder, local, minor, street, urban, community",
    ),
)
_WET_SEASON = re.compile(r"\b(rain|wet|monsoon|flood|pluie|hivernage|lluvia|chuva|masika)", re.IGNORECASE)


@lru_cache(maxsize=4096)
def known_class(name: str) -> RoadClass | None:
    """The built-in class for an OpenStreetMap tag, a PMGSY category such as "RR(VR)", or a common word."""
    words = f" {' '.join(re.findall(r'[a-z0-9]+', name.casefold().replace('é', 'e').replace('á', 'a')))} "
    for road_class, phrases in _WORDS:
        if any(f" {phrase} " in words or f" {phrase}s " in words for phrase in phrases.split(", ")):
            return road_class
    return UNKNOWN if words == " road " else None


def road_kind(name: str) -> RoadKind:
    """How a class is drawn."""
    return (known_class(name) or UNKNOWN).kind


def usual_speed_kmh(name: str, season: str) -> float:
    """The built-in speed of a class. It is lower in a season whose name speaks of rain."""
    road_class = known_class(name) or UNKNOWN
    return float(road_class.wet_kmh if _WET_SEASON.search(season.replace("_", " ")) else road_class.dry_kmh)
