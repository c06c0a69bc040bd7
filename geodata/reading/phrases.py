"""What a short phrase says and denies, in English, French, Spanish and Portuguese."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from geodata.reading.words import split_header, vocabulary

SeasonKind = Literal["wet", "dry", "winter", "spring", "summer", "autumn"]

_NEGATIONS = vocabulary("non not no un pas sans sin sem nao without hors fuera fora outside except")
_FILLERS = vocabulary("a an the for to of yet de d du des la las le les l en em por para pour aux au do da das encore")
_CLAUSES = re.compile(r"[,;()/]")
_NOT_DURING = _NEGATIONS | vocabulary("pre post pos before after avant apres antes despues depois off free less")
_SEASONS: dict[SeasonKind, re.Pattern[str]] = {
    "dry": re.compile(r"dry|drought|sec|seche(resse)?|sec[ao]s?|sequia|estia(je|gem)|kiangazi|bega|jilaal|harmattan"),
    "wet": re.compile(
        r"(rain|wet|monsoon|flood|pluie|pluvi|hivernage|mousson|lluvi|monzon|chuv|monc[ao]|inond|inund|masika)\w*"
        r"|h?umid[eao]s?|humed[ao]s?|crues?|cheias?|vuli|kiremt|belg|gu|deyr|kharif"
    ),
    "winter": re.compile(r"winter|snowy?|hiver|neiges?|invierno|nieves?|inverno|neves?"),
    "spring": re.compile(r"spring|printemps|primavera"),
    "summer": re.compile(r"summer|ete|verano|verao"),
    "autumn": re.compile(r"autumn|fall|automne|otono|outono"),
}


class Phrase(NamedTuple):
    """Folded words, in their order."""

    said: tuple[str, ...]
    denied: tuple[str, ...]


@lru_cache(maxsize=4096)
def read_phrase(text: str) -> Phrase:
    """A negation denies the next word that means something: "not for vehicles" denies "vehicles"."""
    said: list[str] = []
    denied: list[str] = []
    for clause in _CLAUSES.split(text):
        negated = False
        for word in split_header(clause):
            if word in _NEGATIONS:
                negated = True
            elif word in _FILLERS or (negated and word in ("suitable", "fit", "open", "accessible", "apto", "apta")):
                continue
            else:
                glued = word.startswith("non") and len(word) > 6
                (denied if negated or glued else said).append(word[3:] if glued else word)
                negated = False
    return Phrase(tuple(said), tuple(denied))


@lru_cache(maxsize=4096)
def season_kinds(name: str) -> frozenset[SeasonKind]:
    """What a season's name says about it. "Non-monsoon" and "hors saison des pluies" are dry."""
    kinds: set[SeasonKind] = set()
    words = split_header(re.sub(r"(?i)\b(non|pre|post)(?=mon|rain|wet)|(?<=rain)(?=less)", r"\1 ", name))
    for at, word in enumerate(words):
        kind = next((kind for kind, pattern in _SEASONS.items() if pattern.fullmatch(word)), None)
        negated = not _NOT_DURING.isdisjoint(words[:at]) or words[at + 1 : at + 2] in (("free",), ("less",))
        if kind and not negated:
            kinds.add(kind)
        elif kind in ("wet", "dry"):
            kinds.add("dry" if kind == "wet" else "wet")
    return frozenset(kinds - {"wet"} if "dry" in kinds and "dry" in words[:1] else kinds)
