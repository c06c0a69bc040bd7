"""Groups of neighbouring villages by k-means, for the study's measure of geographical coverage."""

import numpy as np
from numpy.typing import NDArray

from geodata.longitudes import unwrapped
from geodata.region import Places
from geodata.travel.cache import Recent, digest

Points = NDArray[np.float64]
Labels = NDArray[np.int64]
_MOST_BY_ELBOW = 20
_SAMPLE = 500  # centres found on this many villages serve the rest as well
_recent: Recent[Labels] = Recent(16)


def cluster_villages(places: Places, count: int | None) -> Labels:
    """Each village's cluster, numbered from 0 without gaps. With no `count`, the elbow rule chooses it."""
    points = places.xy[: len(places.villages)]
    return _recent.get((digest(points), places.plane, count), lambda: _cluster(points, places.plane, count))


def _cluster(points: Points, plane: bool, count: int | None) -> Labels:
    if not len(points):
        return np.zeros(0, dtype=np.int64)
    if not plane:  # a degree of longitude shrinks away from the equator
        points = unwrapped(points) * [np.cos(np.radians(points[:, 1].mean())), 1]
    points = points - points.mean(axis=0)
    sample = np.random.default_rng(0).permutation(points)[:_SAMPLE]
    distinct = len(np.unique(sample, axis=0))
    if count is None:
        spreads = np.sqrt([_k_means(sample, k, tries=1)[0] for k in range(1, min(_MOST_BY_ELBOW, distinct) + 1)])
        # The elbow is where the curve hangs furthest below the straight line between its ends.
        count = 1 + int(np.argmax(np.linspace(spreads[0], spreads[-1], len(spreads)) - spreads))
    centres = _k_means(sample, min(count, distinct), tries=5)[1]
    return np.unique(_squares(points, centres).argmin(axis=1), return_inverse=True)[1]


def _k_means(points: Points, count: int, *, tries: int) -> tuple[float, Points]:
    """The least sum of squared distances found, and its centres. Each try starts from points that lie far apart."""
    best = np.inf, points[:count]
    for first in range(min(tries, len(points))):
        centres, apart = points[[first]], np.full(len(points), np.inf)
        while len(centres) < count:
            apart = np.minimum(apart, _squares(points, centres[-1:])[:, 0])
            centres = np.vstack([centres, points[apart.argmax()]])
        labels = np.full(len(points), -1)
        for _ in range(30):
            before, labels = labels, _squares(points, centres).argmin(axis=1)
            if (before == labels).all():
                break
            sizes = np.bincount(labels, minlength=count)[:, None]
            sums = np.column_stack([np.bincount(labels, axis, count) for axis in points.T])
            centres = np.where(sizes > 0, sums / np.maximum(sizes, 1), centres)
        if (spread := float(((points - centres[labels]) ** 2).sum())) < best[0]:
            best = spread, centres
    return best


def _squares(points: Points, centres: Points) -> Points:
    return (points[:, :1] - centres[:, 0]) ** 2 + (points[:, 1:] - centres[:, 1]) ** 2
