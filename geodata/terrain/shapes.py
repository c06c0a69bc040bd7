"""The lines and polygons of a water or boundaries file, in longitude and latitude."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.longitudes import Bounds, run_on, unwrapped
from geodata.reading.meaning.angles import parse_position
from geodata.reading.meaning.projection import choose_transform
from geodata.reading.raw import RawTable, shape_array
from geodata.reading.words import compact
from geodata.region import Finding
from geodata.sources import FileKind, FileOptions

Shapes = NDArray[np.object_]

_WKT = ("wkt", "geometry", "geom", "thegeom")


def placed_shapes(
    raw: RawTable, kind: FileKind, options: FileOptions, near: tuple[float, float] | None = None
) -> tuple[Shapes, list[Finding]]:
    """A shape for each row, or None where it has none on the Earth."""
    shapes = raw.shapes
    if shapes is None and (column := next((name for name in raw.columns if compact(name) in _WKT), None)):
        shapes = shape_array([found.shape if found else None for found in map(parse_position, raw.columns[column])])
    if shapes is None:
        raise InputError(
            tr(
                "{file} is a table without shapes. Give a shapefile, GeoPackage, GeoJSON, KML or OpenStreetMap file.",
                file=raw.file,
            )
        )
    shapes = shapely.force_2d(shapes)
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    points = points[:, ::-1] if options.swap else points
    transform, findings = choose_transform(raw, kind, points, options.crs, near=near)
    points = transform(points)
    impossible = np.asarray(~(np.abs(points) <= (360, 90)).all(axis=1))
    shapes = shapely.set_coordinates(shapes.copy(), np.where(impossible[:, None], 0, points))
    shapes[rows[impossible]] = None
    return shapes, findings


def single_parts(shapes: Shapes) -> tuple[Shapes, NDArray[np.int64]]:
    """Every single line and valid polygon, and the position of the shape that each comes from."""
    shapes = shapes.copy()
    broken = ~shapely.is_valid(shapes) & (shapely.get_dimensions(shapes) == 2)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    parts, rows = shapely.get_parts(shapes, return_index=True)
    parts, within = shapely.get_parts(parts, return_index=True)  # a collection may hold multi-lines
    wanted = shapely.length(parts) > 0
    return parts[wanted], rows[within][wanted]


def beside(shapes: Shapes, meridian: float) -> Shapes:
    """Each shape moved whole, by a turn of the Earth if need be, to the side of 180° on which `meridian` lies."""
    boxes = shapely.bounds(shapes).reshape(-1, 4)
    middles = (boxes[:, :2] + boxes[:, 2:]) / 2
    shifts = np.nan_to_num(unwrapped(middles, meridian) - middles)
    if not shifts.any():
        return shapes
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    return np.asarray(shapely.set_coordinates(shapes.copy(), points + shifts[rows]))


def reach_into(shapes: Shapes, bounds: Bounds) -> NDArray[np.bool_]:
    west, south, east, north = run_on(bounds)
    boxes: Any = shapely.multipolygons([shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)])
    shapely.prepare(boxes)
    return np.asarray(shapely.intersects(boxes, shapes))
