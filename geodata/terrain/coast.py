"""The sea, as polygons, from the lines of a coast."""

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.longitudes import Bounds, Points, unwrapped
from geodata.terrain.shapes import Shapes, beside

_BESIDE_DEGREES = 1e-7
_SHARES_OF_MARGIN = (1, 0.5, 0.25, 0.15, 0.1, 0.05, 0.02)
_AGREEMENT = 0.9


def sea_within(coast: Shapes, bounds: Bounds, places: Points) -> Shapes:
    """The sea in as much of `bounds` as the coast runs right through. Where it breaks off among the places, none.

    OpenStreetMap draws a coast with the land on its left. Another file may do the opposite, which the places show.
    """
    meridian = (bounds[0] + bounds[2]) / 2
    coast, places = beside(coast, meridian), unwrapped(places, meridian)
    lines = shapely.get_parts(shapely.line_merge(shapely.union_all(coast)))
    open_lines = lines[~shapely.is_closed(lines)]
    ends = shapely.get_coordinates(np.concatenate([shapely.get_point(open_lines, end) for end in (0, -1)]))
    ends, counts = np.unique(ends, axis=0, return_counts=True)
    outer = np.array(bounds)
    inner = np.concatenate([places.min(axis=0), places.max(axis=0)]) if len(places) else outer
    for share in _SHARES_OF_MARGIN:
        box = shapely.box(*(inner + share * (outer - inner)))
        if not shapely.contains_xy(box, *ends[counts == 1].T).any():
            faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, box.exterior])]))
            return _sea_among(faces[shapely.intersects(box, shapely.point_on_surface(faces))], coast, places)
    return np.empty(0, dtype=object)


def _sea_among(faces: Shapes, coast: Shapes, places: Points) -> Shapes:
    points, rows = shapely.get_coordinates(coast, return_index=True)
    steps = np.diff(points, axis=0)
    real = (rows[1:] == rows[:-1]) & steps.any(axis=1)
    middles, steps = (points[:-1] + steps / 2)[real], steps[real]
    leftwards = _BESIDE_DEGREES * steps[:, ::-1] * (-1, 1) / np.hypot(*steps.T)[:, None]

    def held(spots: Points) -> NDArray[np.intp]:
        return np.bincount(shapely.STRtree(shapely.points(spots)).query(faces, "contains")[0], minlength=len(faces))

    left, right, settled = held(middles + leftwards), held(middles - leftwards), held(places)
    land, sea = left > _AGREEMENT * (left + right), right > _AGREEMENT * (left + right)
    return faces[land if settled[sea].sum() > settled[land].sum() else sea]
