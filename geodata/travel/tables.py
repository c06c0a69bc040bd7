"""Distances and driving times between all places."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Basis = Literal["roads", "table", "straight"]
MEASURES = ("km", "hours", "drive_km")


@dataclass(frozen=True, eq=False)
class Travel:
    """Square tables by place number, from row to column. They may be asymmetric, and no route is infinite.

    `km` is the shortest walk, `hours` the fastest drive and `drive_km` that drive's length. The arrays are shared:
    never write to them. `folder` is where they lie in the cache, as `MEASURE.npy`, if they do.
    """

    km: Matrix
    hours: Matrix
    drive_km: Matrix
    basis: Basis = "table"
    folder: Path | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process maps the cached files instead of receiving a copy, which is 600 MB at 5,000 places.
        if self.folder is not None and self.folder.is_dir():
            return open_travel, (self.folder, self.basis)
        return Travel, (np.asarray(self.km), np.asarray(self.hours), np.asarray(self.drive_km), self.basis)


def open_travel(folder: Path, basis: Basis, *, read_only: bool = False) -> Travel:
    """Map cached tables into memory, copy-on-write, so that a script which does write to them harms nothing.

    Windows charges such a map in full against the page file, in each process. With `read_only` it charges nothing,
    but a write ends the process.
    """
    km, hours, drive_km = (_mapped(folder / f"{name}.npy", read_only) for name in MEASURES)
    return Travel(km, hours, drive_km, basis, folder)


def _mapped(path: Path, read_only: bool) -> Matrix:
    table = np.load(path, mmap_mode="r" if read_only else "c")
    if not read_only:
        return np.asarray(table)
    # To numba an array that is flagged read-only is another type, for which it would compile every search again.
    unflagged = table.__array_interface__ | {"data": (table.ctypes.data, False)}
    return np.asarray(SimpleNamespace(__array_interface__=unflagged, keeps_open=table))


def loop_total(table: Matrix, stops: Sequence[int]) -> float:
    """The sum of `table` along `stops` and back to the first."""
    return float(sum(map(table.item, stops, [*stops[1:], *stops[:1]])))
