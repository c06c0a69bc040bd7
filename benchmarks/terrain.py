"""Time the travel tables of seeded invented regions with and without terrain, each from a cold cache.

    python -m benchmarks.terrain [--villages 500 2000]

The terrain is invented too: rolling hills and patches of land cover in 30 m cells, five winding rivers and a lake.
The time is that of the processor, from the region as read to the cached tables, so it includes the repair of roads.
"""

import argparse
import time

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from rasterio.transform import Affine

import geodata.roads.travel  # noqa: F401  (loading SciPy is no part of the time)
from benchmarks.common import apart, header, region, row
from geodata.geography import geography_of
from geodata.load import read_region

CELL = 1 / 3600


def with_terrain(sources):
    xy, folder = read_region(sources).places.xy, sources.villages.parent
    (west, south), (east, north) = xy.min(axis=0) - 0.02, xy.max(axis=0) + 0.02
    x, y = np.arange(west, east, CELL, dtype=np.float32), np.arange(north, south, -CELL, dtype=np.float32)[:, None]
    hills = (500 + 200 * np.sin(90 * x) * np.cos(70 * y)).astype(np.int16)
    rasters = {"elevation": hills, "land_cover": (10 + 10 * (hills // 25 % 4)).astype(np.uint8)}
    for name, cells in rasters.items():
        layout = {"height": len(y), "width": len(x), "count": 1, "dtype": cells.dtype, "tiled": True}
        place = {"crs": "EPSG:4326", "transform": Affine(CELL, 0, west, 0, -CELL, north)}
        with rasterio.open(folder / f"{name}.tif", "w", driver="GTiff", **layout, **place) as file:
            file.write(cells, 1)
    along = np.arange(south, north, 0.001)
    starts = np.linspace(west, east, 7)[1:-1]
    rivers = [shapely.linestrings(start + 0.01 * np.sin(100 * along), along) for start in starts]
    lake = shapely.Point((west + east) / 2, (south + north) / 2).buffer(0.02)
    gpd.GeoDataFrame(geometry=[*rivers, lake], crs="EPSG:4326").to_file(folder / "water.geojson")
    files = {name: folder / f"{name}.tif" for name in rasters} | {"water": folder / "water.geojson"}
    return sources.model_validate(sources.model_dump() | files)


def measure(sources):
    geography = geography_of(read_region(sources))
    start = time.process_time()
    geography.travel()
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--villages", type=int, nargs="+", default=[500, 2000])
    header("villages", "flat and dry (s)", "with terrain (s)", "ratio")
    for villages in parser.parse_args().villages:
        with region(villages, road_lines=4 * villages) as workspace:
            plain = workspace.data.model_validate(
                workspace.data.model_dump(include={"villages", "facilities", "roads"})
            )
            flat, real = (apart(measure, data) for data in (plain, with_terrain(plain)))
            row(f"{villages:,}", f"{flat:.2f}", f"{real:.2f}", f"{real / flat:.1f}")


if __name__ == "__main__":
    main()
