"""Longitudes near 180°, where -179.9 lies next to 179.9.

Places and roads are held between -180 and 180. Whatever subtracts, averages or draws longitudes unwraps them first.
"""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]  # rows of longitude and latitude
Bounds = tuple[float, float, float, float]  # west, south, east, north


def middle_meridian(points: Points) -> float:
    """The longitude that the points lie around. NaN is passed over."""
    directions = np.exp(1j * np.radians(points[np.isfinite(points[:, 0]), 0]))
    return float(np.degrees(np.angle(directions.sum())))


def unwrapped(points: Points, meridian: float | None = None) -> Points:
    """A copy whose longitudes are within 180° of `meridian`, by default their own middle, and so may pass ±180."""
    moved = np.array(points, dtype=np.float64)
    turns = np.round(((middle_meridian(moved) if meridian is None else meridian) - moved[:, 0]) / 360)
    moved[:, 0] += 360 * np.nan_to_num(turns, posinf=0, neginf=0)
    return moved


def wrapped(points: Points) -> Points:
    """A copy whose longitudes are between -180 and 180."""
    return unwrapped(points, 0)


def middle(points: Points) -> Points:
    """The median longitude and latitude. NaN is passed over."""
    return np.asarray(wrapped(np.nanmedian(unwrapped(points), axis=0)[None])[0])


def cut_at_180(points: Points) -> list[Points]:
    """A line in parts that each stay on one side of 180°, as a GIS needs them."""
    parts: list[Points] = []
    first, start = 0, np.empty((0, 2))
    for last in np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180).tolist():
        edge = np.copysign(180, points[last, 0])
        (x, y), (next_x, next_y) = unwrapped(points[last : last + 2], edge)
        north = y if next_x == x else y + (next_y - y) * (edge - x) / (next_x - x)
        parts.append(np.vstack([start, points[first : last + 1], (edge, north)]))
        first, start = last + 1, np.array([[-edge, north]])
    return [*parts, np.vstack([start, points[first:]])]


def run_on(bounds: Bounds) -> Bounds:
    """Bounds whose east is above their west. Those across 180° may be written as 179 to -179, or as 179 to 181."""
    west, south, east, north = bounds
    return west, south, east + 360 if east < west else east, north


def beyond(points: Points, bounds: Bounds, *, plane: bool) -> NDArray[np.bool_]:
    """Which points lie outside the bounds. NaN never does."""
    if not plane:
        bounds = run_on(bounds)
        points = unwrapped(points, (bounds[0] + bounds[2]) / 2)
    return np.asarray(((points < bounds[:2]) | (points > bounds[2:])).any(axis=1))
