"""Tables that follow from others. They are made a few rows at a time as they are stored, and never held whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix


class Patch(NamedTuple):
    """New `values` for the trips from some places to some others, which are both in rising order."""

    starts: NDArray[np.intp]
    ends: NDArray[np.intp]
    values: Matrix


@dataclass(frozen=True, eq=False)
class Patched:
    before: Matrix
    patches: Sequence[Patch]

    def __len__(self) -> int:
        return len(self.before)

    def __getitem__(self, rows: slice) -> Matrix:
        part, (first, last, _) = self.before[rows].copy(), rows.indices(len(self))
        for starts, ends, values in self.patches:
            inside = slice(*np.searchsorted(starts, [first, last]))
            cells = (starts[inside, None] - first) * len(self) + ends
            part.reshape(-1)[cells.ravel()] = values[inside].ravel()  # quicker than by row and column
        return part


@dataclass(frozen=True, eq=False)
class Worst:
    """The largest value of each trip."""

    tables: Sequence[Matrix]

    def __len__(self) -> int:
        return len(self.tables[0])

    def __getitem__(self, rows: slice) -> Matrix:
        return reduce(np.maximum, [table[rows] for table in self.tables])


Table = Matrix | Patched | Worst
