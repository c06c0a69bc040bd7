"""Invented regions with terrain, laid out in km east and north of 0°, 0°, so that they can be worked out by hand."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely

from geodata.terrain.layers import Terrain
from geodata.terrain.raster import Raster
from tests import regions
from tests.ground import raster

KM_PER_DEGREE = 111.19508
CELL_KM = KM_PER_DEGREE / 1000


def degrees(points):
    return np.array(points, dtype=float) / KM_PER_DEGREE


def road(*points, **columns):
    return regions.road(*degrees(points), **columns)


def heights(folder, values, name="ground.tif"):
    """100 by 100 cells of `CELL_KM`."""
    return Raster((raster(folder / name, values, west=0, north=0.1),))


def river(*points, kind="river"):
    return kind, shapely.LineString(degrees(points))


def lake(west, south, east, north):
    return "lake", shapely.box(*degrees([west, south, east, north]))


def on_ground(points, *roads, water=(), **rasters):
    area = regions.region(degrees(points), *roads, plane=False)
    rows = [{"kind": kind, "name": "", "seasonal": False, "geometry": shape} for kind, shape in water]
    terrain = Terrain((-1, -1, 1, 1), water=gpd.GeoDataFrame(rows) if rows else None, **rasters)
    return replace(area, terrain=terrain if water or rasters else None)
