"""Roads and routes as long unbroken lines, with no more detail than paper can show."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
import shapely
from matplotlib.path import Path
from numpy.typing import NDArray

from dashboard.exports.graphics.canvas import Box
from dashboard.exports.maps.frame import Frame, Projection
from dashboard.views import style
from dashboard.views.scene import Points, Scene, road_looks
from dashboard.views.style import Symbol
from geodata.geography import Geography
from planning.contract.description import Role

Lines = NDArray[np.object_]  # of projected LineStrings
DETAIL = 0.2  # points. Finer bends only thicken a line and spoil its dashes.


@lru_cache(maxsize=4)
def roads_of(geography: Geography, season: str, projection: Projection) -> dict[Symbol, Lines]:
    """From the least road to the greatest, and then the closed ones."""
    roads, states = geography.region.roads, geography.road_states(season)
    if roads is None or roads.empty:
        return {}
    lines, kinds = (
        shapely.transform(roads.geometry.to_numpy(), projection.forward),
        np.array(road_looks(geography, season)),
    )
    looks = {symbol: kinds == kind for kind, (symbol, _) in reversed(style.ROADS.items())}
    stretches = [
        shapely.LineString(projection.forward(each.points)) for each in geography.closed_stretches(season).values()
    ]
    closed = np.array([*lines[states.no_vehicles], *stretches], dtype=object)
    return {symbol: lines[rows] for symbol, rows in looks.items()} | {style.CLOSED_ROAD: closed}


@lru_cache(maxsize=4)
def routes_of(scene: Scene, projection: Projection) -> dict[Symbol, Lines]:
    by_look: dict[Symbol, list[Points]] = defaultdict(list)
    for feature in scene.features:
        if feature.kind == Role.ROUTE:
            by_look[feature.symbol].append(feature.points)
    return {look: shapely.transform(_each_stretch_once(each), projection.forward) for look, each in by_look.items()}


def paths_in(frame: Frame, looks: dict[Symbol, Lines]) -> dict[Symbol, Path]:
    """One path for each look that shows in the frame."""
    paths, window = {}, shapely.box(*frame.extent)
    for symbol, lines in looks.items():
        near = lines[shapely.intersects(shapely.envelope(lines), window)]
        simple = shapely.simplify(near, DETAIL / frame.zoom, preserve_topology=False)
        flat, line = shapely.get_coordinates(simple, return_index=True)
        points = frame.place_projected(flat)
        drawn = (np.diff(line) == 0) & crossing(frame.box, points)
        if drawn.any():
            arrives, leaves = np.r_[False, drawn], np.r_[drawn, False]
            codes = np.where(arrives, Path.LINETO, Path.MOVETO).astype(Path.code_type)
            paths[symbol] = Path(points[arrives | leaves], codes[arrives | leaves])
    return paths


def crossing(box: Box, points: Points) -> NDArray[np.bool_]:
    """The segments of a line that may pass through `box`."""
    x, y = points.T
    beyond = (x < box.left, x > box.right, y < box.top, y > box.bottom)
    return np.asarray(~np.any([side[:-1] & side[1:] for side in beyond], axis=0))


def _each_stretch_once(lines: list[Points]) -> Lines:
    """A road driven there and back would have its dashes filled in by the second pass."""
    starts, ends = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
    # A stretch has the same middle both ways. As a complex number it sorts quickly.
    _, first = np.unique((starts + ends).round(7) @ np.array([1, 1j]), return_index=True)
    first = np.sort(first)
    starts, ends = starts[first], ends[first]
    breaks = np.flatnonzero((starts[1:] != ends[:-1]).any(axis=1)) + 1
    runs = zip(np.split(starts, breaks), ends[np.r_[breaks, len(ends)] - 1], strict=True)
    return np.array([shapely.LineString(np.vstack([run, last])) for run, last in runs])
