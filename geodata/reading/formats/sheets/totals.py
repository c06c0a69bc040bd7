"""Rows of totals, told by what they hold. "Soma" and "Sum-ag" are villages, and "Total" can be a fuel station."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geodata.reading.formats.sheets.sheet import Row
from geodata.reading.meaning import headers
from geodata.reading.meaning.numbers import is_blank, is_number, parse_number
from geodata.reading.words import fold, split_header

_TOTAL = r"(?:sub|sous|grand)?(?:totals?|totale|totaux|totales|totais)|jumlah|(?:ال)?(?:مجموع|اجمالي)"
_PLAIN_LABEL = re.compile(rf"\b(?:{_TOTAL})\b")
_ANY_LABEL = re.compile(rf"\b(?:{_TOTAL}|sum|somme|suma|soma|ensemble|overall)\b")
_ONLY_LABEL = re.compile(rf"\W*(?:(?:grand|gran|sub|sous)\W*)?(?:{_TOTAL})(?:\W+(?:general|generale|geral))?\W*")
_COORDINATE = re.compile(r"\d\.\d{2}(?!\d\b)|\d[.,]\d{4}|°")
_SAMPLE_ROWS = 200
_LABEL_COLUMNS = 8


@dataclass(frozen=True)
class _Layout:
    """Positions of columns. `name` is the text that varies most, and `full` are filled in most rows."""

    positions: list[int]
    counts: list[int]
    texts: list[int]
    full: list[int]
    name: int | None


def total_rows(body: list[Row], names: list[str]) -> list[Row]:
    """The rows that sum up others."""
    layout = _layout([cells for _, cells in body[:: len(body) // _SAMPLE_ROWS + 1]], names)
    labels = {at: found for at, (_, cells) in enumerate(body) if (found := _labels(cells, layout))}
    expected = layout.positions or layout.full
    gaps = {at for at, (_, cells) in enumerate(body) if _lacks(cells, expected, wholly=bool(layout.positions))}
    unlabelled = {at for at in gaps - labels.keys() if layout.positions or not _has_text(body[at][1], layout)}
    if not labels and not unlabelled:
        return []
    sums = _Sums(body, layout.counts, sorted(labels))
    found_rows = []
    for at in sorted(labels.keys() | unlabelled):
        cells, is_end = body[at][1], at in (0, len(body) - 1)
        if at in unlabelled:
            is_total = _is_unlabelled_total(sums.matches(at), named=_has_text(cells, layout))
        else:
            # In another column than the names, "Total" may be a category, as beside "Rural" and "Urban".
            names_the_row = layout.name is None or layout.name in labels[at] or not cells[layout.name]
            is_total = (names_the_row or at in gaps) and any(parts > 1 for _, parts in sums.matches(at))
            if names_the_row and (at in gaps or not layout.positions):  # a total that was typed, or is out of date
                words = labels[at].values()
                is_total |= any(map(_ONLY_LABEL.fullmatch, words)) and (at in gaps or is_end)
                is_total |= any(map(_PLAIN_LABEL.search, words)) and sums.exceeds_parts(at)
        if is_total:
            sums.close(at)
            found_rows.append(body[at])
    return found_rows


def _layout(sample: list[list[str]], names: list[str]) -> _Layout:
    texts: list[int] = []
    positions, counts, full, variety = [], [], [], {}
    axes = headers.LONGITUDE | headers.LATITUDE | {"x", "y", "easting", "northing", "wkt", "geometry", "geopoint"}
    for at, name in enumerate(names):
        cells = [row[at] for row in sample if row[at]]
        words, half = set(split_header(name)), len(cells) / 2
        if not cells:
            continue
        if len(cells) >= len(sample) / 2:
            full.append(at)
        is_numeric = sum(map(is_number, cells)) >= half
        may_place = not name or words & headers.POSITION or not is_numeric
        if words & axes or (may_place and sum(bool(_COORDINATE.search(cell)) for cell in cells) > half):
            positions.append(at)
            continue
        if is_numeric and not (words and words <= headers.ID | headers.ROW_NUMBER | {"n", "s"}):
            counts.append(at)
        if len(texts) < _LABEL_COLUMNS and not all(map(is_number, cells)):
            texts.append(at)
        if not is_numeric and not words & headers.ID:
            variety[at] = len(set(cells))
    return _Layout(positions, counts, sorted({0, *texts}), full, max(variety, key=variety.__getitem__, default=None))


def _labels(cells: list[str], layout: _Layout) -> dict[int, str]:
    folded = {at: fold(cells[at]) for at in layout.texts}
    return {at: text for at, text in folded.items() if _ANY_LABEL.search(text)}


def _lacks(cells: list[str], columns: list[int], *, wholly: bool) -> bool:
    return (all if wholly else any)(is_blank(cells[at]) for at in columns)


def _has_text(cells: list[str], layout: _Layout) -> bool:
    return bool(cells[layout.name]) if layout.name is not None else any(cells[at] for at in layout.texts)


def _is_unlabelled_total(matches: list[tuple[float, int]], *, named: bool) -> bool:
    """A village with no position can equal the sum of others by chance, above all where figures are round."""
    if not named:
        return any(parts > 1 for _, parts in matches)
    return any(parts > 2 and value > 100 and value % 10 for value, parts in matches)


class _Sums:
    """Sums over runs of rows. Totals are taken out as they are found, from the top down."""

    def __init__(self, body: list[Row], columns: list[int], labelled: list[int]) -> None:
        values = np.array([[_count(cells[at]) for at in columns] for _, cells in body]).reshape(len(body), -1)
        self._values = np.nan_to_num(values)
        is_part = np.ones((len(body), 1))
        is_part[labelled] = 0
        self._labelled = np.array([*labelled, len(body)])
        # The last column counts the rows, so that one subtraction gives a run's sums and its length.
        self._rows = np.hstack([self._values, np.ones((len(body), 1))])
        self._all: NDArray[np.float64] = np.vstack([np.zeros(len(columns) + 1), self._rows.cumsum(axis=0)])
        self._plain = np.vstack([np.zeros(len(columns) + 1), (self._rows * is_part).cumsum(axis=0)])
        self._starts = [0]
        self._taken = [np.zeros(len(columns) + 1)]  # what the totals before each start add up to

    def close(self, at: int) -> None:
        self._starts.append(at + 1)
        self._taken.append(self._taken[-1] + self._rows[at])

    def matches(self, at: int) -> list[tuple[float, int]]:
        """The row's figures that are the sum of a run of rows, each with the length of the run."""
        earlier = {0, *range(max(0, len(self._starts) - _SAMPLE_ROWS // 4), len(self._starts))}
        runs = [self._all[at] - self._all[self._starts[i]] - self._taken[-1] + self._taken[i] for i in earlier]
        if at == self._starts[-1]:  # a total above its parts
            ends = (self._labelled[np.searchsorted(self._labelled, at, side="right")], self._labelled[-1])
            runs += [self._plain[end] - self._plain[at + 1] for end in ends]
        own, sums = self._values[at], np.array(runs)
        equal = (np.abs(sums[:, :-1] - own) <= 1e-4 * np.abs(own)) & (np.abs(own) > 3)  # 1, 2, 3 add up by chance
        return [(float(own[column]), round(sums[run, -1])) for run, column in np.argwhere(equal)]

    def exceeds_parts(self, at: int) -> bool:
        """Whether the row has figures, and none is below one in the rows since the last total."""
        parts, own = self._values[max(self._starts[-1], at - _SAMPLE_ROWS) : at], self._values[at]
        return bool(len(parts) and own.any() and (own >= parts.max(axis=0))[own > 0].all())


def _count(cell: str) -> float:
    """In a count of people, 1.250 and 1,250 both mean thousands."""
    if cell.isascii() and cell.isdigit():
        return float(cell[:300])
    return parse_number(cell, "." if "," in cell else ",") if cell else math.nan
