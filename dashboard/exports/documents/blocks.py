"""A document as a list of blocks, so that PDF, Word and HTML say the same thing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Literal

from dashboard.exports.graphics.canvas import Box, Canvas
from dashboard.exports.text import clean, is_numeric, written
from dashboard.views.style import CELL_COLOURS
from planning.contract.description import Calendar, Table
from planning.contract.evaluation import Figure

_CALENDAR_COLUMNS = 10  # what fits across a page with names in the cells
_LONGEST_PAIRED_VALUE = 32


@dataclass(frozen=True)
class Title:
    text: str
    above: str
    below: str = ""
    owner: str = ""  # her organisation and district
    logo: bytes = b""  # a PNG picture


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Literal["plain", "lead", "note", "bullet", "warning", "large"] = "plain"


@dataclass(frozen=True)
class Figures:
    figures: Sequence[Figure]


@dataclass(frozen=True, eq=False)
class Picture:
    """As wide as the text. In PDF it shrinks as far as `least` to fill what is left of a page."""

    draw: Callable[[Canvas, Box], None]
    description: str
    height: float
    least: float | None = None


@dataclass(frozen=True, eq=False)
class Grid:
    """A table or a calendar, as printed. `fills` are by row and column."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    flush_right: Sequence[bool]
    fills: Mapping[tuple[int, int], str] = field(default_factory=dict)
    calendar: bool = False
    gutter: float = 0.7  # in type sizes, between numbers and the words that follow them


@dataclass(frozen=True)
class NewPage:
    pass


Block = Title | Heading | Paragraph | Figures | Picture | Grid | NewPage


def table_grid(table: Table, most: int | None = None) -> Grid:
    columns = [table.rows.iloc[:most, number] for number in range(table.rows.shape[1])]
    rows = list(zip(*map(written, columns), strict=True))
    return Grid([clean(column.name) for column in columns], rows, [is_numeric(column) for column in columns])


def paired_grid(table: Table) -> Grid:
    """A list of labels and values in two halves side by side, so that each value stays near its label."""
    grid, half = table_grid(table), (len(table.rows) + 1) // 2
    if any(len(value) > _LONGEST_PAIRED_VALUE for _, value in grid.rows):
        return grid
    rows = [(*left, *right) for left, right in zip_longest(grid.rows[:half], grid.rows[half:], fillvalue=("", ""))]
    return Grid([*grid.headers] * 2, rows, [False, True] * 2, gutter=2)


def calendar_grids(calendar: Calendar, most: int | None = None) -> Iterator[Grid]:
    """A long calendar is cut into equal runs of columns."""
    count = len(calendar.column_labels)
    step = -(-count // -(-count // _CALENDAR_COLUMNS)) if count else 1
    for start in range(0, count, step):
        cells = [row[start : start + step] for row in calendar.cells[:most]]
        headers = ["", *map(clean, calendar.column_labels[start : start + step])]
        labelled = zip(calendar.row_labels, cells, strict=False)
        rows = [[clean(label), *(clean(cell.text) for cell in row)] for label, row in labelled]
        fills = {
            (down, across): CELL_COLOURS[cell.shade % len(CELL_COLOURS)]
            for down, row in enumerate(cells)
            for across, cell in enumerate(row, start=1)
            if cell.shade is not None
        }
        yield Grid(headers, rows, [False] * len(headers), fills, calendar=True)
