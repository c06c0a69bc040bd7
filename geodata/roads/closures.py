"""What an entry in the list of closed roads stands for.

    R1                 every line and part that has this id in the file
    R1-1, R1-2         one of those pieces, in the order of the file
    R1@76.131,34.552   the stretch of R1, between two junctions, that is nearest to this longitude and latitude

An id that a road really has always means that road, whatever it looks like.
"""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_FIRST = re.compile(r"-0*1\Z")
_NUMBER = r"\s*([-+]?\d{1,9}(?:\.\d*)?)\s*"
_STRETCH = re.compile(rf"(.+)@{_NUMBER}[,\s]{_NUMBER}", re.DOTALL)


class Closure(NamedTuple):
    """Rows of the roads table, none if no road has the id. With `at`, only their stretch at that point."""

    rows: tuple[int, ...]
    at: tuple[float, float] | None = None


class RoadIds:
    """Reads and writes the entries for one roads table."""

    def __init__(self, roads: pd.DataFrame) -> None:
        self._roads = roads

    @cached_property
    def _ids(self) -> list[str]:
        return list(self._roads["id"].tolist())

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self._ids)}

    @cached_property
    def _rows_of(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, key in enumerate(self._roads["file_id"].tolist()):
            rows.setdefault(key, []).append(row)
        return rows

    def read(self, key: str) -> Closure:
        if (rows := self._rows(key)) or not (stretch := _STRETCH.fullmatch(key)):
            return Closure(rows)
        return Closure(self._rows(stretch[1]) or self._rows(stretch[1].strip()), (float(stretch[2]), float(stretch[3])))

    def _rows(self, key: str) -> tuple[int, ...]:
        if key in self._rows_of:
            return tuple(self._rows_of[key])
        key = key if key in self._row_of else _FIRST.sub("", key)
        return (self._row_of[key],) if key in self._row_of else ()

    def closed_rows(self, keys: Iterable[str]) -> NDArray[np.bool_]:
        """The rows that the entries close from end to end."""
        closed = np.zeros(len(self._roads), dtype=bool)
        closed[[row for rows, at in map(self.read, keys) if at is None for row in rows]] = True
        return closed

    def without(self, keys: Iterable[str], rows: Iterable[int]) -> list[str]:
        """Entries that close what `keys` do, but nothing of these rows."""
        reopened, kept = set(rows), []
        for key in keys:
            closure = self.read(key)
            if reopened.isdisjoint(closure.rows) or (closure.at and not reopened.issuperset(closure.rows)):
                kept.append(key)
            else:
                kept += [self.piece(row) for row in closure.rows if row not in reopened]
        return list(dict.fromkeys(kept))

    def piece(self, row: int) -> str:
        """The entry that closes one row, and no other."""
        key = self._ids[row]
        if self._rows(key) == (row,):
            return key
        suffixed = (f"{key}-{'0' * zeros}1" for zeros in count())  # another road may really be called R1-1
        return next(each for each in suffixed if each not in self._rows_of and each not in self._row_of)

    def stretch(self, row: int, at: tuple[float, float]) -> str:
        """The entry that closes the stretch of one row at a point."""
        return f"{self.piece(row)}@{round(at[0], 6):f},{round(at[1], 6):f}"

    def as_one_piece(self, key: str) -> str:
        """The entry that closes only the row whose unique id is `key`, even if a filter leaves that row out."""
        if key in self._row_of:
            return self.piece(self._row_of[key])
        return first_piece(key) if key in self._rows_of else key


def first_piece(key: str) -> str:
    """The entry for the first or only piece that has an id."""
    return f"{key}-1"
