"""People as a raster spreads them, and settlements made from them for a region that has no villages."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from rasterio.windows import Window
from scipy.spatial import KDTree

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.longitudes import Bounds, Points, beyond, run_on, wrapped
from geodata.reading import limits
from geodata.reading.formats.detection import stamp
from geodata.reading.formats.gdal.rasters import SRTM_DRIVER, open_raster
from geodata.reading.formats.raster import on_globe
from geodata.region import Finding
from geodata.terrain.grid import WGS84, Grid, transformer
from geodata.terrain.tile import open_tile
from geodata.travel.cache import Recent
from geodata.wording import people_words

_MOST_CELLS = 4_000_000  # more are added up in square blocks
_CELLS_AT_ONCE = 2_000_000
_USUAL_SETTLEMENTS = 1_000
_SPACINGS_KM = (1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20, 30, 50, 100)


@dataclass(frozen=True, eq=False)
class PeopleCells:
    """The centres of the cells in which anybody lives."""

    points: Points
    people: NDArray[np.float64]
    cell_m: float


_cells: Recent[PeopleCells] = Recent(2)


def read_people(path: Path, crs: str, bounds: Bounds | None) -> PeopleCells:
    return _cells.get((path, crs, bounds, stamp([path])), lambda: _read_people(path, crs, bounds))


def make_settlements(cells: PeopleCells, spacing_km: float | None, file: str) -> tuple[pd.DataFrame, list[Finding]]:
    """The fullest spots that lie `spacing_km` apart. Each has the people who live nearest to it, so nobody is lost."""
    xyz = on_globe(cells.points)
    for spacing in [spacing_km] if spacing_km else _SPACINGS_KM:
        # Settlements stand about one to a square of 1.2 spacings.
        if spacing_km or len(np.unique(_boxes(xyz, 1.5 * spacing))) <= 1.5 * _USUAL_SETTLEMENTS:
            break
    centres = _peaks(xyz, cells.people, spacing)
    people = np.bincount(KDTree(xyz[centres]).query(xyz)[1], cells.people, len(centres))
    order = np.argsort(-people, kind="stable")
    whole = np.diff(np.round(np.cumsum(people[order])), prepend=0)  # rounded so that they still add up
    x, y = cells.points[centres[order]][whole > 0].round(6).T
    ids = [f"S{number}" for number in range(1, len(x) + 1)]
    message = trn(
        "There is no file of villages, so the {people} of {file} were gathered into {count:,.0f} settlement. It is "
        "no real village.",
        "There is no file of villages, so the {people} of {file} were gathered into {count:,.0f} settlements, about "
        "{km:g} km apart. They are not real villages.",
        len(ids),
        people=people_words(whole.sum()),
        file=file,
        km=spacing,
    )
    table = pd.DataFrame({"id": ids, "name": ids, "x": x, "y": y, "population": whole[whole > 0]})
    return table, [Finding("settlements", "note", message, float(whole.sum()))]


def _boxes(xyz: Points, side_km: float) -> NDArray[np.int64]:
    steps = ((xyz - xyz.min(axis=0)) // side_km).astype(np.int64)
    return np.asarray(np.ravel_multi_index(tuple(steps.T), tuple(steps.max(axis=0) + 1)))


def _peaks(xyz: Points, people: NDArray[np.float64], spacing_km: float) -> NDArray[np.intp]:
    """Of the fullest cell of each small box, those that no fuller box is near to."""
    box = np.unique(_boxes(xyz, spacing_km / 3), return_inverse=True)[1]
    order = np.lexsort((-people, box))
    fullest = order[np.flatnonzero(np.diff(box[order], prepend=-1))]
    tree, taken, peaks = KDTree(xyz[fullest]), np.zeros(len(fullest), dtype=bool), []
    for number in np.argsort(-np.bincount(box, people), kind="stable").tolist():
        if not taken[number]:
            taken[tree.query_ball_point(tree.data[number], spacing_km)] = True
            peaks.append(number)
    return np.asarray(fullest[peaks])


def _read_people(path: Path, crs: str, bounds: Bounds | None) -> PeopleCells:
    tile = open_tile(path, crs, (0, math.inf))
    if (grid := tile.grid) is None:
        raise InputError(tr("The cells of {file} are turned. Save it with north at the top.", file=path.name))
    (top, left), (bottom, right) = _corners(grid, bounds)
    rows, columns = bottom - top, right - left
    limits.check_count(path.name, rows * columns, limits.MOST_RASTER_CELLS, "cells")
    side = max(1, math.ceil(math.sqrt(rows * columns / _MOST_CELLS)))
    step = side * max(1, _CELLS_AT_ONCE // max(side * columns, 1))
    points, people = [np.zeros((0, 2))], [np.zeros(0)]
    with open_raster(path) as raster:
        if raster.driver == SRTM_DRIVER or tile.is_picture:
            raise InputError(tr("{file} does not count people. Give a GeoTIFF of people per cell.", file=path.name))
        for first in range(top, bottom if columns else top, step):
            window = Window(left, first, columns, min(step, bottom - first))
            values = raster.read(1, window=window, masked=True).astype(np.float64).filled(0)
            row, column = np.nonzero(np.isfinite(values) & (values > 0))
            block = np.unique(row // side * columns + column // side, return_inverse=True)[1]
            counts = values[row, column]
            people.append(np.bincount(block, counts).astype(np.float64))
            middles = (np.bincount(block, counts * each) / people[-1] for each in (row + first, column + left))
            points.append(grid.points_at(*middles).reshape(-1, 2))
    centres = wrapped(np.vstack(points))
    inside = ~beyond(centres, bounds, plane=False) if bounds else np.ones(len(centres), dtype=bool)
    if (counts := np.concatenate(people)[inside]).sum() < 1:
        raise InputError(tr("{file} has no people in this area. Check the file and the bounds.", file=path.name))
    return PeopleCells(centres[inside], counts, side * tile.cell_m)


def _corners(grid: Grid, bounds: Bounds | None) -> list[list[int]]:
    """The first row and column to read, and those after the last."""
    if bounds is None or run_on(bounds)[2] > 180 or bounds[0] < -180:
        return [[0, 0], list(grid.shape)]
    left, bottom, right, top = transformer(WGS84, grid.crs).transform_bounds(*bounds)
    rows = (grid.top - np.array([top, bottom])) / grid.cell_height
    columns = (np.array([left, right]) - grid.left) / grid.cell_width
    corners = np.floor(np.column_stack([rows, columns])) + np.array([[0], [1]])
    return list(corners.clip(0, grid.shape).astype(int).tolist())
