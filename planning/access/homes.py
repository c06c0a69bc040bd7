"""Where the people live whom access is counted for: at their villages, or in the cells of a raster."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from geodata.longitudes import Bounds, Points, unwrapped
from geodata.reading.formats.detection import format_of
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.region import Places, Region
from geodata.sources import DataSources
from planning.access.trips import Floats, Numbers


@dataclass(frozen=True, eq=False)
class Homes:
    """`village` is the village that each home is, or is nearest to. `cell_m` is 0 unless homes are a raster's cells."""

    points: Points
    people: Floats
    village: Numbers
    cell_m: float = 0


@lru_cache(maxsize=4)
def village_homes(places: Places) -> Homes:
    count = len(places.villages)
    return Homes(places.xy[:count], places.population, np.arange(count))


def population_raster(data: DataSources) -> Path | None:
    return data.population if data.population and format_of(data.population) == "raster" else None


def raster_homes(region: Region, data: DataSources) -> Homes:
    """Beside a file of villages, only the people near one count, or a whole country's would."""
    assert data.population is not None
    radius_km = data.population_radius_km if data.villages else None
    return _raster_homes(region, data.population, data.options_for("population").crs, data.bounds, radius_km)


@lru_cache(maxsize=2)
def _raster_homes(region: Region, path: Path, crs: str, bounds: Bounds | None, radius_km: float | None) -> Homes:
    import shapely
    from scipy.spatial import KDTree

    from geodata.reading.formats.raster import on_globe
    from geodata.reading.meaning.people.settlements import read_people

    villages = region.places.xy[: len(region.places.villages)]
    cells = read_people(path.absolute(), crs, _around(villages, radius_km) if radius_km else bounds)
    away_km, village = KDTree(on_globe(villages)).query(on_globe(cells.points))
    kept = away_km <= (radius_km or np.inf)
    if region.terrain and region.terrain.district is not None:
        kept &= shapely.intersects_xy(region.terrain.district, *cells.points.T)
    return Homes(cells.points[kept], cells.people[kept], village[kept], cells.cell_m)


def _around(points: Points, km: float) -> Bounds:
    points = unwrapped(points)
    margin = km / KM_PER_DEGREE / np.array([max(0.05, np.cos(np.radians(np.abs(points[:, 1]).max()))), 1])
    (west, south), (east, north) = (points.min(axis=0) - margin).tolist(), (points.max(axis=0) + margin).tolist()
    return west, max(south, -90), east, min(north, 90)
