"""What every format is first read into: cells of text, and perhaps a shape for each row."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.reading.words import clean, compact
from geodata.region import Finding


class StoredNumber(str):
    """A cell that its file stores as a number, so that 1.234 cannot mean a thousand and more."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class RawTable:
    """One layer or sheet. `rows` are the row numbers that the user sees in her own program."""

    file: str
    format: str
    columns: dict[str, list[str]]
    rows: list[int]
    shapes: NDArray[np.object_] | None = None
    crs: str = ""
    layer: str = ""
    layers: tuple[str, ...] = ()
    tags: dict[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    credit: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, positions: Sequence[int]) -> Self:
        """Only the rows at these positions."""
        if len(positions) == len(self):
            return self
        return replace(
            self,
            columns={name: [cells[at] for at in positions] for name, cells in self.columns.items()},
            rows=[self.rows[at] for at in positions],
            shapes=None if self.shapes is None else self.shapes[list(positions)],
        )

    def noting(self, *findings: Finding) -> Self:
        return replace(self, findings=(*self.findings, *findings))

    def column_named(self, name: str) -> str:
        """The column that the user means by `name`, whatever its case and accents."""
        if name in self.columns:
            return name
        for column in self.columns:
            if compact(column) == compact(name):
                return column
        raise InputError(f'{self.file} has no column "{name}". {suggest(name, self.columns)}')


def as_cell(value: Any) -> str:
    """A stored value as text. A whole number loses its ".0", because it may be an id."""
    if isinstance(value, str):
        return clean(value)
    if value is None or isinstance(value, bytes):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return StoredNumber(value)
    if isinstance(value, (float, Real)):
        number = float(value)
        return "" if math.isnan(number) else StoredNumber(repr(number).removesuffix(".0"))
    return clean(str(value))


def made_unique(names: Iterable[str], separator: str = "-") -> list[str]:
    """The names with a count added to each repeat, never taking a name that another row has."""
    given = list(names)
    taken = set(given)
    if len(taken) == len(given):
        return given
    counts: dict[str, int] = {}
    unique = []
    for name in given:
        count = counts.get(name, 0) + 1
        while count > 1 and f"{name}{separator}{count}" in taken:
            count += 1
        counts[name] = count
        unique.append(name if count == 1 else f"{name}{separator}{count}")
        taken.add(unique[-1])
    return unique


def shape_array(shapes: Sequence[Any]) -> NDArray[np.object_]:
    return np.fromiter(shapes, dtype=object, count=len(shapes))
