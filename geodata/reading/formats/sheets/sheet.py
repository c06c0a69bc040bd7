"""What every workbook format gives."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from geodata.reading import limits
from geodata.reading.raw import as_cell

Row = tuple[int, list[str]]  # the number that the user sees, and the cleaned cells

_ZERO_PADDED = re.compile(r"0{2,}")


class Merge(NamedTuple):
    """Merged cells: the first and last row number, and the first and last position in the row."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Grid:
    file: str
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    cell_count: int = 0

    def add(self, number: int, cells: list[str]) -> None:
        """Keep a row unless it is empty. The limits are tested as the grid grows."""
        if any(cells):
            self.rows.append((number, cells))
            self.cell_count += len(cells)
            limits.check_count(self.file, len(self.rows) - 1, limits.MOST_ROWS, "rows")
            limits.check_count(self.file, self.cell_count, limits.MOST_CELLS, "cells")


@dataclass(frozen=True)
class Sheet:
    """A sheet that is not hidden. `read(n)` may stop after n rows, and `read(None)` gives them all."""

    name: str
    read: Callable[[int | None], Grid]


def shown_number(value: Any, number_format: str) -> str:
    """The cell as text. An id shown as 007 is stored as 7, with the format 000."""
    text = as_cell(value)
    if number_format.startswith("00") and text.isdigit() and _ZERO_PADDED.fullmatch(number_format):
        return text.zfill(len(number_format))
    return text
