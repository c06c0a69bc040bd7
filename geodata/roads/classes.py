"""What the name of a class of road means, until the user sets its speeds. The speeds are planning guesses."""

import re
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal, NamedTuple

from geodata.reading.phrases import Phrase, read_phrase, season_kinds

RoadKind = Literal["main", "minor", "track", "path"]


class RoadClass(NamedTuple):
    kind: RoadKind
    dry_kmh: float
    wet_kmh: float

    def kmh(self, season: str) -> float:
        return float(self.wet_kmh if "wet" in season_kinds(season) else self.dry_kmh)

    def limited_by(self, other: "RoadClass") -> "RoadClass":
        kind = other.kind if other.dry_kmh < self.dry_kmh else self.kind
        return RoadClass(kind, min(self.dry_kmh, other.dry_kmh), min(self.wet_kmh, other.wet_kmh))


UNKNOWN = RoadClass("minor", 20, 15)
PATH = RoadClass("path", 0, 0)
TRACK = RoadClass("track", 15, 8)
UNPAVED = RoadClass("minor", 25, 15)
_PAVED = RoadClass("minor", 40, 35)
_FERRY = RoadClass("track", 10, 8)
_DRY_WEATHER = RoadClass("track", 15, 0)
_TRUNK, _PRIMARY, _SECONDARY = RoadClass("main", 60, 50), RoadClass("main", 50, 45), RoadClass("main", 40, 35)
_TERTIARY, _LOCAL = RoadClass("minor", 30, 22), RoadClass("minor", 25, 18)

# The most that a road's surface or state allows, by the name that the speed table gives it.
SURFACES = {
    "unpaved": UNPAVED,
    "dirt": TRACK,
    "rough": _LOCAL,
    "very rough": TRACK,
    "barely passable": RoadClass("track", 8, 5),
}
DRIVABLE_PATH = "open to vehicles"  # stands in place of a surface, on a path that is tagged for cars


class _Words:
    """Folded phrases, without their little words. A "*" stands for the endings of gender and number."""

    def __init__(self, text: str) -> None:
        self.spellings = [phrase.replace("*", "e") for phrase in text.split(", ") if " " not in phrase]
        self._pattern = re.compile(rf"\b({text.replace(', ', '|').replace('*', '[aeo]?e?')})(e?s)?\b")

    def among(self, words: tuple[str, ...]) -> bool:
        return self._pattern.search(" ".join(words)) is not None


_PATHS = _Words(
    "path, pathway, footpath, footway, foot, footbridge, trail, pedestrian, steps, bridleway, bridle, cycleway, "
    "corridor, walking, walkway, sidewalk, mule, pony, sentier, pieton, pietonn*, pietonnier*, pedestre, muletier*, "
    "cyclable, escalier, sendero, senda, vereda, herradura, peatonal, ciclovia, trilha, trilho, carreiro, pe posto, "
    "pedonal, platform, impassable, impraticable, intransitable, intransitavel, unmotorable, unjeepable, incarrossable"
)
_FOR_CARS = _Words(
    "motorable, jeepable, jeep, drivable, driveable, carrossable, carrozable, transitable, transitavel, carrocavel, "
    "4 wd, 4 x 4, vehicular"
)
_CARS = _Words("motor, motori[sz]ed, vehicle, car, passable, praticable, vehicule, voiture, vehiculo, veiculo, carro")
_FERRIES = _Words("ferry, ferries, bac, traversier, transbordador, balsa, batelao")
_DRY_ONLY = _Words(
    "dry weather, fair weather, fairweather, dry season, seasonal, saisonnier*, saison seche, estacional, sazonal, "
    "tiempo seco, tempo seco"
)
_ALL_WEATHER = _Words("all weather, all season, tout temps, toute saison, todo tiempo")
_TRACKS = _Words("track, trk, cart, piste, pista(?! dupla| simples), trocha, brecha, picada, ford")
_DIRT = _Words(
    "dirt, earth, earthen, soil, ground, mud, clay, grass, sand, sandy, kutcha, katcha, kachha, terre, sable, tierra, "
    "arena, terra, areia, leito natural"
)
_UNPAVED = _Words(
    "unpaved, unsealed, unsurfaced, unmetall?ed, untarred, gravel, gravell?ed, compacted, pebblestone, rock, murram, "
    "laterite, lateritique, wbm, gravier, grava, ripio, afirmad*, terraceria, lastre, destapad*, cascalho, saibro, "
    "terraplenad*, terraplanad*"
)
_HARD = _Words(
    "paved, sealed, surfaced, asphalt, asphalted, tar, tarmac, tarred, bitumen, bituminous, concrete, metall?ed, "
    "blacktop, black top, pucca, chipseal, goudron, goudronn*, bitum*, revetu*, revetement, asphalt*, beton, ciment, "
    "pavimentad*, pavimento, pavimentar, asfaltad*, asfalto, asfaltar, hormigon, concreto, revestid*, alcatroad*"
)
# The more telling words come first: a "tertiary highway" is tertiary, and a "main village road" is a village road.
_RANKS = (
    (RoadClass("main", 80, 70), _Words("motorway, expressway, freeway, autoroute, autopista, autovia, auto ?estrada")),
    (_TERTIARY, _Words("tertiary, tertiaire, terciari*, odr")),
    (_SECONDARY, _Words("secondary, secondaire, secundari*, mdr, major district")),
    (_PRIMARY, _Words("sh, state highway, primary, primaire, primari*")),
    (_TRUNK, _Words("trunk, nh, troncal")),
    (_SECONDARY, _Words("regional, regionale, provincial, provinciale, estadual, estatal")),
    (_TRUNK, _Words("national, nationale, nacional, federal, rn")),
    (_TERTIARY, _Words("district, distrital, departementale, departamental, prefectorale, br, bro")),
    (RoadClass("minor", 15, 12), _Words("service, living street")),
    (
        _LOCAL,
        _Words(
            "unclassified, residential, vr, rr, village, rural, rurale, feeder, local, locale, minor, urban, "
            "community, communale, vicinal, vicinale, vecinal, municipal, residentiel, residentielle, residencial, "
            "urbain*, urban*"
        ),
    ),
    (_PRIMARY, _Words("main, major, principal, principale, principais")),
    (_TRUNK, _Words("highway, rodovia")),
    (_LOCAL, _Words("street, rue, calle, rua")),
)
_CLASSIFIED = _Words("classified, class*, clasificad*, classificad*")
_ANY_ROAD = (("road",), ("route",), ("carretera",), ("estrada",))
_SPELLINGS = [
    word
    for words in (_PATHS, _TRACKS, _UNPAVED, _HARD, *(words for _, words in _RANKS))
    for word in words.spellings
    if word.isalpha() and len(word) > 5
]


def known_class(name: str) -> RoadClass | None:
    """The built-in class for an OpenStreetMap tag, a PMGSY category such as "RR(VR)", or common words."""
    return _read(name)[0]


def is_guessed(name: str) -> bool:
    """Whether the name says nothing known, or does so only when taken for a misspelling."""
    return not _read(name)[1]


def is_ferry(name: str) -> bool:
    return known_class(name) == _FERRY


def road_kind(name: str) -> RoadKind:
    """How a class is drawn."""
    return (known_class(name) or UNKNOWN).kind


def usual_speed_kmh(name: str, season: str) -> float:
    """The built-in speed of a class. It is lower in a season whose name speaks of rain."""
    return (known_class(name) or UNKNOWN).kmh(season)


def surface_in(text: str) -> str:
    """The key of `SURFACES` that some words speak of, or "" for a hard surface or none."""
    return _surface(read_phrase(text))


def _surface(phrase: Phrase) -> str:
    if _DIRT.among(phrase.said) and "compacted" not in phrase.said:
        return "dirt"
    return "unpaved" if _UNPAVED.among(phrase.said) or _HARD.among(phrase.denied) else ""


@lru_cache(maxsize=4096)
def _read(name: str) -> tuple[RoadClass | None, bool]:
    phrase = read_phrase(name[:200])
    if found := _meaning(phrase):
        return found, True
    return _meaning(Phrase(*(tuple(map(_respelled, words)) for words in phrase))), False


def _respelled(word: str) -> str:
    # With another first letter it is more likely another word, or its opposite.
    alike = [known for known in _SPELLINGS if known[0] == word[0]] if len(word) > 5 else []
    return next(iter(get_close_matches(word, alike, 1, 0.85)), word)


def _meaning(phrase: Phrase) -> RoadClass | None:
    said, denied = phrase
    if _FERRIES.among(said):
        return _FERRY
    if _FOR_CARS.among(denied) or _CARS.among(denied):
        return PATH
    if _PATHS.among(said):
        return TRACK if _FOR_CARS.among(said) else PATH
    if _DRY_ONLY.among(said):
        return _DRY_WEATHER
    if _TRACKS.among(said):
        return TRACK
    rank = next((rank for rank, words in _RANKS if words.among(said)), _LOCAL if _CLASSIFIED.among(denied) else None)
    if surface := _surface(phrase):
        return rank.limited_by(SURFACES[surface]) if rank else SURFACES[surface]
    if _HARD.among(said) and rank in (None, _LOCAL):
        return _PAVED
    if rank:
        return rank
    if _ALL_WEATHER.among(said):
        return UNPAVED
    return TRACK if _FOR_CARS.among(said) and not {"road", "route"} & set(said) else _plain(phrase)


def _plain(phrase: Phrase) -> RoadClass | None:
    return UNKNOWN if phrase.said in _ANY_ROAD or _FOR_CARS.among(phrase.said) else None
