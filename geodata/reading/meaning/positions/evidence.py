"""Which of several readings of some coordinates lays them over the other layers."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
# Longitudes and latitudes from the other files, which are read only if there is a doubt. There may be none.
Surroundings = Callable[[], Points]

_EARTH_KM = 6371
_MOST_POINTS = 5_000
_NEAR_KM = 50
_CLEARLY_FARTHER = 5
_SAME_KM = 2


def no_surroundings() -> Points:
    return np.zeros((0, 2))


def gaps_km(readings: Sequence[Points], others: Points) -> list[float]:
    """For each reading, how far its typical point is from the nearest of `others`. Infinite if either has none."""
    if not len(targets := _on_sphere(others)):
        return [np.inf] * len(readings)
    from scipy.spatial import KDTree

    tree = KDTree(targets)
    return [float(np.median(tree.query(spots)[0])) if len(spots) else np.inf for spots in map(_on_sphere, readings)]


def supported(readings: Sequence[Points], others: Points) -> int | None:
    """The position of the one reading that lies by `others` while the rest clearly do not."""
    gaps = gaps_km(readings, others)
    best, second = sorted(gaps)[:2]
    return gaps.index(best) if best < _NEAR_KM and second > _CLEARLY_FARTHER * (best + _SAME_KM) else None


def _on_sphere(points: Points) -> Points:
    usable = points[(np.abs(points) <= (360, 90)).all(axis=1)]
    lon, lat = np.radians(usable[:: len(usable) // _MOST_POINTS + 1]).T
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return np.asarray(np.column_stack(axes) * _EARTH_KM)
