"""Distances, walking times and driving times between all places."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Basis = Literal["roads", "table", "straight"]
MEASURES = ("km", "hours", "drive_km")
COLUMNS = (*MEASURES, "walk_hours")  # of a travel table's file
STORED = (*MEASURES, "timed_km")  # the last only where walks are timed


@dataclass(frozen=True, eq=False)
class Travel:
    """Square tables by place number, from row to column. They may be asymmetric, and no route is infinite.

    `km` is the shortest walk, `hours` the fastest drive and `drive_km` that drive's length. The arrays are shared:
    never write to them. `folder` is where they lie in the cache, as `MEASURE.npy`, if they do.

    Compare a walking limit with `flat_km`, and report a length from `km`.
    """

    km: Matrix
    hours: Matrix
    drive_km: Matrix
    basis: Basis = "table"
    folder: Path | None = None
    timed_km: Matrix | None = None
    walk_kmh: float = 5.0

    @property
    def is_timed(self) -> bool:
        """Whether a walk's time depends on more than its length: on terrain, or on a table's own `walk_hours`."""
        return self.timed_km is not None

    @property
    def flat_km(self) -> Matrix:
        """How far one gets on the flat in the time of the quickest walk. Unless `is_timed`, it is `km` itself.

        Uphill and downhill differ, and a limit is on the way towards care: `flat_km[village, care]`.
        """
        return self.km if self.timed_km is None else self.timed_km

    @property
    def walk_hours(self) -> Matrix:
        """The quickest walk. This makes a whole new table: for a few trips, divide `flat_km` by `walk_kmh`."""
        return self.flat_km / self.walk_kmh

    def ranked_km(self, trips: Any, limit_km: float) -> Matrix:
        """`km[trips]`, where a length that is on one side of the limit and takes as long as the other is moved across.

        So one number both orders the walks, with those within the limit first, and tells whether each is within it.
        """
        km: Matrix = self.km[trips]
        if self.timed_km is None:
            return km
        nudge = 1e-6 / (1 + km)  # keeps the order of those that are moved
        within = self.timed_km[trips] <= limit_km
        return np.where(within == (km <= limit_km), km, limit_km - nudge + np.where(within, 0, 2e-6))

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process maps the cached files instead of receiving a copy, which is 600 MB at 5,000 places.
        if self.folder is not None and self.folder.is_dir():
            return open_travel, (self.folder, self.basis, self.walk_kmh)
        tables = [np.asarray(table) for table in (self.km, self.hours, self.drive_km)]
        timed_km = None if self.timed_km is None else np.asarray(self.timed_km)
        return Travel, (*tables, self.basis, None, timed_km, self.walk_kmh)


class Nearest(NamedTuple):
    """For every place, the quickest of some others to get to, or -1, with that trip's length and time, or infinity."""

    place: NDArray[np.intp]
    km: Matrix
    hours: Matrix


class Within(NamedTuple):
    """Trips from a `place` to a `target`, each pair once."""

    place: NDArray[np.intp]
    target: NDArray[np.intp]
    hours: Matrix


def open_travel(folder: Path, basis: Basis, walk_kmh: float = 5.0, *, read_only: bool = False) -> Travel:
    """Map cached tables into memory, copy-on-write, so that a script which does write to them harms nothing.

    Windows charges such a map in full against the page file, in each process. With `read_only` it charges nothing,
    but a write ends the process.
    """
    km, hours, drive_km = (_mapped(folder / f"{name}.npy", read_only) for name in MEASURES)
    timed = folder / "timed_km.npy"
    return Travel(km, hours, drive_km, basis, folder, _mapped(timed, read_only) if timed.exists() else None, walk_kmh)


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
