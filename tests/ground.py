"""Small invented rasters and shapes, as files, around villages near 10° east and 5° north."""

import json

import numpy as np
import rasterio
from rasterio.transform import Affine

from geodata.load import read_region
from geodata.sources import DataSources

VILLAGES = "id,name,lon,lat,population\n1,West,10.02,5.05,100\n2,Middle,10.05,5.05,200\n3,East,10.08,5.05,400\n"


def raster(path, values, west=10.0, north=5.1, cell=0.001, crs="EPSG:4326", nodata=None):
    values = np.asarray(values)
    bands = values.reshape(-1, *values.shape[-2:])
    layout = {"count": len(bands), "height": bands.shape[1], "width": bands.shape[2], "dtype": values.dtype}
    transform = Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(path, "w", driver="GTiff", crs=crs, transform=transform, nodata=nodata, **layout) as file:
        file.write(bands)
    return path


def ramp(columns=100, rows=100):
    """It rises 2 m a cell to the east, and 1 m a cell to the south."""
    return (100 + 2 * np.arange(columns) + np.arange(rows)[:, None]).astype(np.int16)


def shapes(path, *rows):
    """Each row is a shape and its columns."""
    features = [{"type": "Feature", "geometry": shape.__geo_interface__, "properties": cells} for shape, cells in rows]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return path


def data_in(folder, villages=VILLAGES, **keys):
    (folder / "villages.csv").write_text(villages, encoding="utf-8")
    return DataSources(villages=folder / "villages.csv", **keys)


def region_in(folder, villages=VILLAGES, **keys):
    return read_region(data_in(folder, villages, **keys))
