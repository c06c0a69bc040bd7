"""Fit a grid to the width of a page."""

from dataclasses import dataclass

from dashboard.exports.documents.blocks import Grid
from dashboard.exports.graphics.fonts import width_of

PADDING = 3.5  # on each side of a cell's text
_SMALLEST_TYPE, _LONG_TABLE_TYPE = 6.4, 7.4
_LONGEST_WORD, _LONGEST_LINE, _SQUEEZED_LINE, _SHORT_LINE = 11, 60, 13, 6  # in type sizes


@dataclass(frozen=True, eq=False)
class Fitted:
    grid: Grid
    widths: list[float]
    size: float


def fitted(grid: Grid, width: float, size: float) -> list[Fitted]:
    """The type shrinks until no word has to break. A table still too wide is cut in two, each with its first column."""
    count = len(grid.headers)
    if grid.calendar:
        size = max(min(size, 6.8 if count > 8 else size), min(size, _SMALLEST_TYPE))
        first = min(max(width_of(row[0], size, bold=True) for row in (*grid.rows, "-")) + 2.2 * PADDING, width / 7)
        return [Fitted(grid, [first, *[(width - first) / (count - 1)] * (count - 1)], size)]
    size = min(size, _LONG_TABLE_TYPE) if len(grid.rows) > 60 else size
    needs = [_needs(grid, column) for column in range(count)]
    room = width - count * (2 * PADDING + 0.5)
    fitting_size = room / max(sum(least for least, _ in needs), 1)
    if fitting_size < min(_SMALLEST_TYPE, size) and count > 3:
        halves = range((count + 1) // 2), (0, *range((count + 1) // 2, count))
        return [part for half in halves for part in fitted(_only(grid, list(half)), width, size)]
    size = min(size, fitting_size)
    spare, wanted = room - size * sum(least for least, _ in needs), size * sum(most - least for least, most in needs)
    if spare < wanted and (unwrapped := room / sum(most for _, most in needs)) >= 0.88 * size:
        return [Fitted(grid, [unwrapped * most + 2 * PADDING + 0.5 for _, most in needs], unwrapped)]
    widths, extra = [size * least for least, _ in needs], max(spare - wanted, 0) / count
    # Columns that need little more are satisfied first, so that as few as possible wrap.
    for served, column in enumerate(sorted(range(count), key=lambda column: needs[column][1] - needs[column][0])):
        more = min(size * needs[column][1] - widths[column], spare / (count - served))
        widths[column], spare = widths[column] + more, spare - more
    return [Fitted(grid, [width + extra + 2 * PADDING + 0.5 for width in widths], size)]


def indent(grid: Grid, column: int) -> float:
    """In type sizes."""
    return grid.gutter if column and grid.flush_right[column - 1] and not grid.flush_right[column] else 0


def _needs(grid: Grid, column: int) -> tuple[float, float]:
    """The least and the most width that a column can use, in type sizes."""
    longest = sorted({row[column] for row in grid.rows}, key=len)[-12:]
    words = sorted({word for row in grid.rows for word in row[column].split(" ")}, key=len)[-12:]
    header = width_of(grid.headers[column], 1, bold=True)
    line = max((width_of(cell, 1) for cell in longest), default=0)
    word = max([*(width_of(w, 1) for w in words), *(width_of(w, 1, True) for w in grid.headers[column].split(" ")), 1])
    unbroken = line if grid.flush_right[column] or line <= _SHORT_LINE else 0
    least = max(min(word, _LONGEST_WORD), min(line / 2, _SQUEEZED_LINE), header / 4, unbroken)
    most = max(least, min(line, _LONGEST_LINE), header * (0.6 if header > 12 else 1))
    return least + indent(grid, column), most + indent(grid, column)


def _only(grid: Grid, columns: list[int]) -> Grid:
    rows = [[row[column] for column in columns] for row in grid.rows]
    return Grid([grid.headers[column] for column in columns], rows, [grid.flush_right[column] for column in columns])
