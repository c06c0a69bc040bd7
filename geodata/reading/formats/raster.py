"""Populations summed from a raster of people per cell, such as WorldPop's."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyproj import Transformer
from rasterio.windows import Window
from scipy.spatial import KDTree

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.reading import limits
from geodata.reading.formats.gdal.rasters import SRTM_DRIVER, open_raster
from geodata.reading.meaning.completion import rows_finding
from geodata.reading.meaning.projection import KM_PER_DEGREE, WGS84, Points
from geodata.region import Finding
from geodata.travel.direct import EARTH_RADIUS_KM

_CELLS_AT_ONCE = 1_000_000


def sum_raster(
    villages: pd.DataFrame, neighbours: Points, path: Path, radius_km: float, crs: str
) -> tuple[pd.DataFrame, list[Finding]]:
    """Give each cell's people to the nearest village within `radius_km`.

    `neighbours` are the villages that a filter left out. They keep their own people, who would otherwise swell the
    villages on the border.
    """
    points = villages[["x", "y"]].to_numpy(dtype=np.float64)
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    if not len(placed):
        return villages, []
    tree = KDTree(on_globe(np.vstack([points[placed], neighbours])))
    sums = np.zeros(tree.n + 1)  # the last is for people beyond the radius
    with open_raster(path) as raster:
        if raster.driver == SRTM_DRIVER:
            raise InputError(tr("{file} holds heights, not people. Give a GeoTIFF of people per cell.", file=path.name))
        if not (raster.crs or crs) or raster.transform.is_identity:
            raise InputError(
                tr("{file} is a picture with no place on the map. Give a GeoTIFF of people per cell.", file=path.name)
            )
        to_raster = Transformer.from_crs(WGS84, raster.crs or crs, always_xy=True)
        window = _window(raster, to_raster, points[placed], radius_km, path.name)
        for top in range(0, window.height, step := max(1, _CELLS_AT_ONCE // window.width)):
            strip = Window(window.col_off, window.row_off + top, window.width, min(step, window.height - top))
            values = raster.read(1, window=strip, masked=True).astype(np.float64).filled(0)
            rows, columns = np.nonzero(np.isfinite(values) & (values > 0))
            x, y = _apply(raster.transform, columns + strip.col_off + 0.5, rows + strip.row_off + 0.5)
            centres = np.column_stack(to_raster.transform(x.tolist(), y.tolist(), direction="INVERSE"))
            _, nearest = tree.query(on_globe(centres), distance_upper_bound=radius_km)
            sums += np.bincount(nearest, values[rows, columns], minlength=len(sums))
        column, row = _apply(~raster.transform, *map(np.array, to_raster.transform(*points[placed].T.tolist())))
        covered = (column >= 0) & (column <= raster.width) & (row >= 0) & (row <= raster.height)
    population = villages["population"].to_numpy(dtype=np.float64, copy=True)
    population[placed[covered]] = np.round(sums[: len(placed)][covered])
    villages, total = villages.assign(population=population), population[placed[covered]].sum()
    message = trn(
        "Populations are estimates from {file}: {count:,.0f} person, each counted at the nearest village within "
        "{km:g} km.",
        "Populations are estimates from {file}: {count:,.0f} people, each counted at the nearest village within "
        "{km:g} km.",
        total,
        file=path.name,
        km=radius_km,
    )
    findings = [Finding("population raster", "note", message)]
    if beyond := round(sums[-1]):
        message = trn(
            "Not counted, as they live farther from any village: {count:,.0f} person.",
            "Not counted, as they live farther from any village: {count:,.0f} people.",
            beyond,
        )
        findings.append(Finding("population unused", "note", message, beyond))
    text = tr("{file} does not cover {places}. They keep any population that they had.", file=path.name, places="")
    return villages, findings + rows_finding(
        "population misses", "attention", text, "villages", villages.iloc[placed[~covered]]
    )


def _apply(matrix: Any, x: Points, y: Points) -> tuple[Points, Points]:
    return matrix.a * x + matrix.b * y + matrix.c, matrix.d * x + matrix.e * y + matrix.f


def on_globe(points: Points) -> Points:
    """Kilometres from the Earth's centre, in which a straight distance is a true one at any latitude."""
    lon, lat = np.radians(points).T
    directions = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return np.asarray(EARTH_RADIUS_KM * directions)


def _window(raster: Any, to_raster: Transformer, points: Points, radius_km: float, file: str) -> Window:
    reach = radius_km / KM_PER_DEGREE
    margin = np.array([reach / max(0.05, math.cos(math.radians(np.abs(points[:, 1]).max()))), reach])
    left, bottom, right, top = to_raster.transform_bounds(
        *(points.min(axis=0) - margin), *(points.max(axis=0) + margin)
    )
    columns, rows = _apply(~raster.transform, np.array([left, left, right, right]), np.array([bottom, top] * 2))
    first = np.clip(np.floor([columns.min(), rows.min()]), 0, [raster.width, raster.height]).astype(int)
    last = np.clip(np.ceil([columns.max(), rows.max()]), 0, [raster.width, raster.height]).astype(int)
    width, height = (last - first).tolist()
    if width <= 0 or height <= 0:
        raise InputError(
            tr("{file} does not overlap the villages. Check that it is the raster of their country.", file=file)
        )
    limits.check_count(file, width * height, limits.MOST_RASTER_CELLS, "cells around the villages")
    return Window(*first.tolist(), width, height)
