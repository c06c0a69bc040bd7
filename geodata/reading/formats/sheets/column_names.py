"""Where the column names stand in a grid, and what they are when they take several rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from geodata.reading.formats.sheets.sheet import Merge, Row
from geodata.reading.meaning.headers import is_known
from geodata.reading.meaning.numbers import is_number
from geodata.reading.raw import made_unique

HEADER_SEARCH_ROWS = 40
_MOST_HEADER_ROWS = 4
_HXL_TAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """It takes the grid's rows from `start` up to `end`. `own` holds the names in its most telling row alone."""

    start: int
    end: int
    names: list[str]
    own: list[str]

    def aliases(self) -> dict[str, str]:
        return {own: name for own, name in zip(numbered(self.own), numbered(self.names), strict=True) if own != name}


def numbered(names: list[str]) -> list[str]:
    return made_unique([name or f"Column {at + 1}" for at, name in enumerate(names)], " ")


def header_score(cells: Sequence[str]) -> float:
    """How much a row looks like column names."""
    filled = {cell for cell in cells if cell}
    return sum(-1 if is_number(cell) else 1 if is_known(cell) else 0.1 for cell in filled)


def is_tag_row(cells: list[str]) -> bool:
    return all(_HXL_TAG.fullmatch(cell) for cell in cells if cell)


def find_header(grid: list[Row], merges: Sequence[Merge]) -> Header:
    """All rows of `grid` are equally wide. If the data starts at once, every name is empty."""
    if (top := _most_telling(grid)) < 0:
        blank = [""] * len(grid[0][1])
        return Header(0, 0, blank, blank)
    own = [name.lstrip("#").strip('" ') or name for name in grid[top][1]]
    start, end = _extent(grid, top, merges)
    if end - start == 1:
        return Header(start, end, own, own)
    levels = [
        _spread(number, own if at == top else cells, grid[at + 1 : end], merges)
        for at, (number, cells) in enumerate(grid[start:end], start)
    ]
    repeats = Counter(own)
    names = []
    for name, column in zip(own, zip(*levels, strict=True), strict=True):
        # "Latitude" needs no "GPS" before it, but "Total" and a second "Name" need what stands above them.
        stands_alone = repeats[name] == 1 and is_known(name)
        names.append(" ".join(dict.fromkeys(filter(None, column[top - start :] if stands_alone else column))))
    return Header(start, end, names, own)


def _most_telling(grid: list[Row]) -> int:
    head = [cells for _, cells in grid[:HEADER_SEARCH_ROWS]]
    counts = [sum(map(bool, cells)) for cells in head]
    wide = [at for at, count in enumerate(counts) if count >= min(2, max(counts))]
    # The names stand above the first full row that holds numbers, however much a later row may look like names.
    first_data = next((at for at in wide if counts[at] > 2 and sum(map(is_number, head[at])) >= 2), len(head))
    candidates = [at for at in wide if at <= first_data and not (at and is_tag_row(head[at]))] or wide
    top = max(candidates, key=lambda at: header_score(head[at]))
    if top == first_data and sum(map(is_known, head[top])) < 2:
        return -1
    return top


def _extent(grid: list[Row], top: int, merges: Sequence[Merge]) -> tuple[int, int]:
    """Cells merged downwards show how many rows the names take. Without them, the gaps in the rows do."""
    first = last = grid[top][0]
    for _ in range(_MOST_HEADER_ROWS):
        for merge in merges:
            if merge.top <= last and merge.bottom >= first and merge.bottom - merge.top < _MOST_HEADER_ROWS:
                first, last = min(first, merge.top), max(last, merge.bottom)
    inside = [at for at, (number, _) in enumerate(grid[: top + _MOST_HEADER_ROWS]) if first <= number <= last]
    start, end = inside[0], inside[-1] + 1
    if start == top > 0 and grid[top - 1][0] == grid[top][0] - 1 and _heads(grid[top - 1], grid[top][1], merges):
        start -= 1
    if end == top + 1 < len(grid) and _divides(grid[top][1], grid[end][1]):
        end += 1
    return start, end


def _heads(above: Row, names: list[str], merges: Sequence[Merge]) -> bool:
    """Whether the row above names groups of columns, or columns that have no name below. If not, it is a title."""
    number, cells = above
    if any(merge.top == number and merge.right > merge.left > 0 for merge in merges) and not cells[0]:
        return True
    return sum(map(bool, cells)) > 1 and any(cell and not name for cell, name in zip(cells, names, strict=True))


def _divides(names: list[str], cells: list[str]) -> bool:
    """Whether `cells` divide a name that is merged over several columns, as "Position" into "lon" and "lat"."""
    divides = any(names[at] and not names[at + 1] and cells[at] and cells[at + 1] for at in range(len(names) - 1))
    return divides and not cells[0] and not any(map(is_number, cells))


def _spread(number: int, cells: list[str], below: list[Row], merges: Sequence[Merge]) -> list[str]:
    """A row of the header, with each group's name over all the columns of the group."""
    spread = list(cells)
    if not below:
        return spread
    if across := [merge for merge in merges if merge.top == number and merge.left < merge.right]:
        for merge in across:
            for at in range(merge.left + 1, min(merge.right + 1, len(cells))):
                spread[at] = cells[merge.left]
        return spread
    for at in range(1, len(cells)):
        if not cells[at] and below[0][1][at] and below[0][1][at - 1]:
            spread[at] = spread[at - 1]
    return spread
