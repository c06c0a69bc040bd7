"""The invented district's heights, river and boundaries, as the files that a user would have."""

import json
from typing import Any

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter

from geodata.example.land import Land, Settlement
from geodata.example.tables import to_degrees
from geodata.roads.lines import Floats

_MARGIN = 0.35  # of the district's width, so that the ground fills a wide map
_FINEST_CELL_KM, _MOST_CELLS_A_SIDE = 0.15, 640
_RIVER_M, _FALL_M_A_KM = 420, 0.8
_VALLEY_SIDE_KM, _PLATEAU_M, _HILLS_M = 5.0, 150, 70
_BORDER_KM = 3.5
_MOST_WARDS = 40


def heights_file(land: Land, random: np.random.Generator) -> bytes:
    """A GeoTIFF of a valley between hills. They are the hills that the roads were laid around."""
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    margin = _MARGIN * land.width_km
    cell = max(_FINEST_CELL_KM, (land.width_km + 2 * margin) / _MOST_CELLS_A_SIDE)
    across, down = np.arange(-margin, land.width_km + margin, cell), np.arange(land.height_km + margin, -margin, -cell)
    xy = np.column_stack([axis.ravel() for axis in np.meshgrid(across + cell / 2, down - cell / 2)])
    upland = np.tanh(np.abs(land.east_of_river_km(xy)) / _VALLEY_SIDE_KM)
    hills = np.logaddexp(0, 1.3 * land.roughness(xy))
    noise = gaussian_filter(random.normal(size=(len(down), len(across))), 3).ravel()
    rugged = 7 * noise / noise.std() * (0.3 + hills)
    metres = _RIVER_M + _FALL_M_A_KM * xy[:, 1] + upland * (_PLATEAU_M + _HILLS_M * hills + rugged)
    corners = np.array([[across[0], down[0]], [across[-1] + cell, down[-1] - cell]])
    (west, north), (east, south) = to_degrees(corners).tolist()
    transform = Affine((east - west) / len(across), 0, west, 0, (south - north) / len(down), north)
    layout = {"width": len(across), "height": len(down), "count": 1, "dtype": "int16", "compress": "deflate"}
    with MemoryFile() as memory:
        with memory.open(driver="GTiff", crs="EPSG:4326", transform=transform, predictor=2, **layout) as raster:
            raster.write(metres.round().astype(np.int16).reshape(len(down), -1), 1)
        return bytes(memory.read())


def water_file(land: Land, name: str) -> str:
    margin = _MARGIN * land.width_km
    y = np.arange(land.height_km + margin, -margin, -0.25)
    river = shapely.LineString(np.column_stack([land.river_x(y), y]))
    return _geojson([({"name": f"{name} River", "kind": "river"}, river)])


def areas_file(land: Land, people: Settlement, names: list[str]) -> str:
    """The district, and within it a ward around each of its larger facilities."""
    ring = shapely.multipoints(people.xy).convex_hull.buffer(_BORDER_KM).exterior
    seats = people.served[:_MOST_WARDS]
    cells = shapely.voronoi_polygons(shapely.multipoints(people.xy[seats]), extend_to=ring.envelope, ordered=True)
    district = shapely.Polygon(ring)
    shapes = shapely.segmentize([district, *shapely.intersection(shapely.get_parts(cells), district)], 0.7)

    def wander(xy: Floats) -> Floats:
        return xy + 0.35 * np.column_stack([land.roughness(1.1 * xy), land.roughness(1.1 * xy[:, ::-1] + 7)])

    rows: list[dict[str, Any]] = [{"name": f"{names[people.served[0]]} District", "level": 1}]
    rows += [{"name": f"{names[village]} Ward", "level": 2} for village in seats]
    return _geojson(list(zip(rows, shapely.transform(shapes, wander), strict=True)))


def _geojson(rows: list[tuple[dict[str, Any], Any]]) -> str:
    features = [
        {"type": "Feature", "properties": row, "geometry": shapely.transform(shape, to_degrees).__geo_interface__}
        for row, shape in rows
    ]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    return '{"type":"FeatureCollection","features":[\n' + lines + "\n]}\n"
