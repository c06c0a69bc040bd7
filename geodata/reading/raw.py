"""What every format is first read into: cells of text, and perhaps a shape for each row."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.reading import limits
from geodata.reading.words import clean, compact
from geodata.region import Finding


class StoredNumber(str):
    """A cell that its file stores as a number, so that 1.234 cannot mean a thousand and more."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class RawTable:
    """One layer or sheet. `rows` are the row numbers that the user sees in her own program.

    `aliases` are other names by which a scenario may call a column, such as the lower cell of a two-row header.
    """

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
    aliases: dict[str, str] = field(default_factory=dict)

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
        for spelling, column in (*zip(self.columns, self.columns, strict=True), *self.aliases.items()):
            if compact(spelling) == compact(name) and column in self.columns:
                return column
        raise InputError(
            tr('{file} has no column "{name}". {advice}', file=self.file, name=name, advice=suggest(name, self.columns))
        )


def from_records(file: str, format_name: str, records: Sequence[Mapping[str, Any]]) -> RawTable:
    """A table with a row for each record, and a column for each key that any of them has."""
    limits.check_count(file, len(records), limits.MOST_ROWS, "rows")
    records = [{clean(key): value for key, value in record.items()} for record in records]
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_count(file, len(names) * len(records), limits.MOST_CELLS, "cells")
    columns = {name: [as_cell(record.get(name)) for record in records] for name in names}
    return RawTable(file, format_name, columns, list(range(1, len(records) + 1)))


def stacked(file: str, format_name: str, tables: Mapping[str, RawTable], label: str) -> RawTable:
    """The rows of several tables in one. The column `label` says which table each came from."""
    names = dict.fromkeys(name for table in tables.values() for name in table.columns)
    limits.check_table(file, sum(map(len, tables.values())), len(names))
    columns = {
        name: [cell for table in tables.values() for cell in table.columns.get(name, [""] * len(table))]
        for name in names
    }
    if len(tables) > 1 and not any(columns.get(label, [])):
        columns[label] = [clean(name) for name, table in tables.items() for _ in table.rows]
    shapes = [table.shapes for table in tables.values() if table.shapes is not None]
    rows = [number for table in tables.values() for number in table.rows]
    tags = {name: tag for table in tables.values() for name, tag in table.tags.items()}
    return RawTable(file, format_name, columns, rows, np.concatenate(shapes) if shapes else None, tags=tags)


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
