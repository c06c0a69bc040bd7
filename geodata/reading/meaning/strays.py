"""Points that lie far from all the others, found without comparing every pair."""

import numpy as np
from numpy.typing import NDArray

from geodata.longitudes import middle_meridian, unwrapped
from geodata.reading.meaning.projection import Points

_LEAST_GAP_DEGREES = 1.5
_LARGEST_STRAY_SHARE = 0.1


def groups_of(points: Points, gap: float) -> NDArray[np.int64]:
    """A group number for each point, the largest group first. Groups are at least `gap` apart."""
    cells, cell_of = np.unique(np.floor(points / gap).astype(np.int64), axis=0, return_inverse=True)
    unseen = {(x, y): number for number, (x, y) in enumerate(cells.tolist())}
    labels = np.zeros(len(cells), dtype=np.int64)
    count = 0
    while unseen:
        waiting = [unseen.popitem()]
        while waiting:
            (x, y), number = waiting.pop()
            labels[number] = count
            around = [(x + east, y + north) for east in (-1, 0, 1) for north in (-1, 0, 1)]
            waiting += [(cell, unseen.pop(cell)) for cell in around if cell in unseen]
        count += 1
    groups = labels[cell_of.ravel()]
    return np.argsort(np.argsort(-np.bincount(groups), kind="stable"))[groups]


def find_strays(points: Points) -> NDArray[np.bool_]:
    """Which longitudes and latitudes are alone, or in a small group, far from the rest. NaN is never a stray."""
    strays = np.zeros(len(points), dtype=bool)
    known = np.flatnonzero(np.isfinite(points).all(axis=1))
    if len(known) < 3:
        return strays
    points = unwrapped(points)
    spread = float(np.median(np.abs(points[known] - np.median(points[known], axis=0)).max(axis=1)))
    groups = groups_of(points[known], max(_LEAST_GAP_DEGREES, 3 * spread))
    sizes = np.bincount(groups)
    if sizes[0] > len(known) / 2:
        strays[known] = sizes[groups] <= max(1, _LARGEST_STRAY_SHARE * len(known))
    return strays


def lie_among(points: Points, others: Points, margin: float = 0.5) -> NDArray[np.bool_]:
    """Which points are within the box around `others`, widened by `margin`."""
    others = others[np.isfinite(others).all(axis=1)]
    if not len(others):
        return np.zeros(len(points), dtype=bool)
    meridian = middle_meridian(others)
    points, others = unwrapped(points, meridian), unwrapped(others, meridian)
    return np.asarray(((points >= others.min(axis=0) - margin) & (points <= others.max(axis=0) + margin)).all(axis=1))
