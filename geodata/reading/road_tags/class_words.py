"""The column of words that gives the meaning of a class that is only a code."""

from collections import Counter

from geodata.reading.meaning import headers
from geodata.reading.raw import RawTable
from geodata.reading.road_tags.keys import key_of
from geodata.reading.words import split_header, vocabulary
from geodata.roads.classes import known_class

_MOST_CLASSES = 60
_LABELS = vocabulary("label libelle lib legend legende leyenda legenda etiqueta") | headers.DESCRIPTION


def words_column(raw: RawTable, codes: list[str]) -> str:
    """The column whose cells name classes where `codes` do not, or ""."""
    if _known_share(codes) > 0.5:
        return ""
    about_classes = _LABELS.union(*headers.ROAD_CLASS[:-1])
    shares = {}
    for name, cells in raw.columns.items():
        words = split_header(name)
        if key_of(name) == "highway" or not about_classes.isdisjoint(words):
            fits = key_of(name) in ("", "highway")
        else:
            # "Main Street" is a name, and "District" may be the road's owner.
            pairs = set(zip(codes, cells, strict=True))
            fits = not key_of(name) and headers.NAME.isdisjoint(words) and 1 < len(set(codes)) == len(pairs)
            fits &= (headers.ADMINISTRATIVE | headers.ID).isdisjoint(words)
        if fits:
            shares[name] = _known_share(cells)
    return max((name for name in shares if shares[name] > 0.5), key=shares.__getitem__, default="")


def in_words(codes: list[str], words: list[str]) -> list[str]:
    """Each row's class. A row without words takes those of another row with its code."""
    usual = {code: text for code, text in zip(codes, words, strict=True) if code and text}
    return [text or usual.get(code, code) for code, text in zip(codes, words, strict=True)]


def _known_share(cells: list[str]) -> float:
    counts = Counter(filter(None, cells))
    known = sum(count for cell, count in counts.most_common(_MOST_CLASSES) if known_class(cell))
    return known / max(counts.total(), 1)
