"""Which of the `areas` each home lies in."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from geodata.terrain.layers import Terrain
from planning.access.homes import Homes
from planning.access.trips import Numbers

_SHORE_DEGREES = 0.01  # boundaries are drawn roughly, so a home about a km outside all of them joins the nearest


class Level(NamedTuple):
    """The areas of one level. `of_home` is a position in `names`, or -1."""

    names: list[str]
    of_home: Numbers


@lru_cache(maxsize=4)
def levels_of(terrain: Terrain | None, homes: Homes) -> list[Level]:
    """From the largest areas to the smallest. A level in which nobody lives is left out."""
    if terrain is None or terrain.areas is None:
        return []
    levels = []
    for _, areas in terrain.areas.groupby("level"):
        shapes, of_home = np.asarray(areas["geometry"].array), np.full(len(homes.points), -1)
        for number, shape in enumerate(shapes):
            box = shapely.bounds(shape)
            near = np.flatnonzero((of_home < 0) & ((homes.points >= box[:2]) & (homes.points <= box[2:])).all(axis=1))
            of_home[near[shapely.intersects_xy(shape, *homes.points[near].T)]] = number
        if (of_home >= 0).any():
            outside = np.flatnonzero(of_home < 0)
            outlines = shapely.STRtree(shapely.simplify(shapes, _SHORE_DEGREES / 10))
            home, area = outlines.query_nearest(
                shapely.points(homes.points[outside]), _SHORE_DEGREES, all_matches=False
            )
            of_home[outside[home]] = area
            levels.append(Level(areas["name"].tolist(), of_home))
    return levels
