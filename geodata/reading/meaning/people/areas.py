"""The administrative areas that two tables share, found from their cells whatever their columns are called."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache

from geodata.reading.meaning import headers as words
from geodata.reading.meaning.cells import holds_numbers
from geodata.reading.meaning.numbers import is_blank
from geodata.reading.raw import RawTable
from geodata.reading.words import NO, YES, compact, split_header

_NEAR_SPELLING = 0.8
_ENOUGH_NAMES = 3
_MOST_NAMESAKES = 20
_ARTICLES = frozenset(("de", "du", "of", "da", "do"))


@dataclass(frozen=True)
class Side:
    """One of the two tables. `keys` are its names or ids as compared, and `free` the columns with no other use."""

    raw: RawTable
    keys: list[str]
    free: list[str]


@dataclass(frozen=True)
class Area:
    """A column of each table, with each row's area spelled so that equal areas are equal. "" is not known."""

    our_column: str
    their_column: str
    ours: list[str]
    theirs: list[str]


def shared_areas(ours: Side, theirs: Side, given: dict[str, str] | None) -> list[Area]:
    """The pairs of columns that the user has `given`, or else those that say the same about villages of one name."""
    our_keys, their_keys = (cache(lambda name, raw=side.raw: _spelled(raw.columns[name])) for side in (ours, theirs))
    rows = defaultdict(list)
    for at, key in enumerate(theirs.keys):
        rows[key].append(at)
    namesakes = [(at, rows[key]) for at, key in enumerate(ours.keys) if key and 0 < len(rows[key]) <= _MOST_NAMESAKES]

    def area(one: str, other: str) -> Area:
        return _reconciled(Area(one, other, our_keys(one), their_keys(other)), namesakes)

    if given is not None:
        return [area(ours.raw.column_named(one), theirs.raw.column_named(other)) for one, other in given.items()]
    scores = {}
    our_columns, their_columns = (
        {name: set(keys(name)) - {""} for name in side.free if _may_be_area(side.raw, name)}
        for side, keys in ((ours, our_keys), (theirs, their_keys))
    )
    for one, our_values in our_columns.items():
        for other, their_values in their_columns.items():
            numeric = holds_numbers(ours.raw, one), holds_numbers(theirs.raw, other)
            alike = _level(one) and _level(one) == _level(other) and not any(numeric)
            if not (our_values and their_values and (alike or our_values & their_values)):
                continue
            agreeing = _agreement(area(one, other), namesakes)
            overlap = len(our_values & their_values) / min(len(our_values), len(their_values))
            named = words.has_word(one, words.AREAS) or words.has_word(other, words.AREAS)
            # Areas that never agree for a name matter most: the table may be that of another district.
            if agreeing >= 0.5 or (overlap >= 0.5 and named and not any(numeric)):
                scores[one, other] = (agreeing, bool(alike), overlap)
            elif alike and (our_values & their_values or len(their_values) == 1 or len(namesakes) < _ENOUGH_NAMES):
                scores[one, other] = (agreeing, True, overlap)
    pairs: dict[str, str] = {}
    for one, other in sorted(scores, key=scores.__getitem__, reverse=True):
        if one not in pairs and other not in pairs.values():
            pairs[one] = other
    return [area(one, pairs[one]) for one in ours.free if one in pairs]


def _may_be_area(raw: RawTable, name: str) -> bool:
    if words.has_word(name, words.AREAS):
        return "km" not in split_header(name) and not any(
            "." in cell for cell in raw.columns[name] if cell[:1].isdigit()
        )
    if holds_numbers(raw, name):
        return False
    kinds = words.terms("type kind class category status source urban rural milieu tipo sex gender note notes remarks")
    return kinds.isdisjoint(split_header(name)) and not {
        compact(cell) for cell in set(raw.columns[name])
    } <= YES | NO | {""}


def _level(header: str) -> tuple[str, ...]:
    """ "District name" and "DISTRICT" are one level, and ADM1 and ADM2 are two."""
    parts = tuple(part for part in split_header(header) if part in words.AREAS or part.isdigit())
    return parts if not words.ID.intersection(split_header(header)) and not "".join(parts).isdigit() else ()


def _spelled(cells: list[str]) -> list[str]:
    def spell(cell: str) -> str:
        parts = [part.lstrip("0") or "0" for part in split_header(cell) if part not in words.AREAS | _ARTICLES]
        return "" if is_blank(cell) else "".join(parts) or compact(cell)

    spellings = {cell: spell(cell) for cell in set(cells)}
    return [spellings[cell] for cell in cells]


def _agreement(area: Area, namesakes: Sequence[tuple[int, list[int]]]) -> float:
    """Of the villages whose name is in the table, the share with a row of that name in their own area."""
    covered = set(area.theirs)
    answers = [
        any(area.theirs[row] == area.ours[at] for row in rows)
        for at, rows in namesakes
        if area.ours[at] and (area.ours[at] in covered or all(area.theirs[row] for row in rows))
    ]
    return sum(answers) / len(answers) if answers else 0


def _reconciled(area: Area, namesakes: Sequence[tuple[int, list[int]]]) -> Area:
    """Two spellings are one area if each is in one table only, and they hold mostly the same villages."""
    our_sizes, their_sizes = Counter(area.ours), Counter(area.theirs)
    together = Counter(
        (area.ours[at], theirs)
        for at, rows in namesakes
        if area.ours[at] and area.ours[at] not in their_sizes
        for theirs in {area.theirs[row] for row in rows}
        if theirs and theirs not in our_sizes
    )
    renamed: dict[str, str] = {}
    for (one, other), count in together.most_common():
        near = SequenceMatcher(None, one, other).ratio() >= _NEAR_SPELLING and _digits(one) == _digits(other)
        most = 2 * count > (min if near else max)(our_sizes[one], their_sizes[other])
        if most and (near or count >= _ENOUGH_NAMES) and other not in renamed and one not in renamed.values():
            renamed[other] = one
    return Area(area.our_column, area.their_column, area.ours, [renamed.get(key, key) for key in area.theirs])


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))
