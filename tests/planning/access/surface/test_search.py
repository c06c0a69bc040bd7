import itertools
import math

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import dijkstra

from planning.access.surface.search import MOVES, GridSearch, bar_moves

SHAPE = 9, 11


def minutes_of_move(pace, heights, size, start, end):
    """The rules, written out once more."""
    down, right = np.subtract(end, start)
    if math.gcd(down, right) != 1 or max(abs(down), abs(right)) > 2:
        return np.inf
    touched = [start, end]
    if abs(down) + abs(right) == 3:
        touched += [(start[0] + int(down / 2), start[1] + int(right / 2)), tuple(start + np.sign([down, right]))]
    km = math.hypot(down * size[0], right * size[1])
    slope = (heights[end] - heights[start]) / km
    return km * np.mean([pace[cell] for cell in touched], dtype=float) / math.exp(0.175 - 3.5 * abs(slope + 0.05))


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_a_search_of_every_move(seed):
    random, size = np.random.default_rng(seed), (0.09, 0.07)
    pace = random.choice([12, 15, 60, np.inf], SHAPE, p=(0.4, 0.3, 0.15, 0.15)).astype(np.float32)
    heights, cells = random.uniform(0, 0.04, SHAPE).astype(np.float32), list(np.ndindex(SHAPE))
    goals = random.choice(np.flatnonzero(np.isfinite(pace)), 3, replace=False)
    moves = np.array([[minutes_of_move(pace, heights, size, start, end) for start in cells] for end in cells])
    each = dijkstra(moves, indices=goals)
    runner = GridSearch(pace, heights, np.tile(size, (SHAPE[0], 1)), np.zeros(SHAPE, np.uint16)).runner()
    for limit in (4, np.inf, 2):
        found = runner.run(goals, np.zeros(3), np.zeros(3), limit)
        assert sorted(found.node) == np.flatnonzero(each.min(axis=0) <= min(limit, 1e9)).tolist()
        assert found.minutes == pytest.approx(each.min(axis=0)[found.node], rel=1e-5)
        assert found.minutes == pytest.approx(each[found.goal, found.node], rel=1e-5)


def test_just_the_moves_that_cross_a_river_are_barred():
    river = shapely.segmentize(shapely.LineString(np.random.default_rng(1).uniform(0, 9, (4, 2))), 1)
    points, barred = shapely.get_coordinates(river), np.zeros(SHAPE, np.uint16)
    bar_moves(barred, np.hstack([points[:-1], points[1:]]))
    for cell, (bit, move) in itertools.product(np.ndindex(SHAPE), enumerate(MOVES)):
        centre = np.add(cell, 0.5)
        assert bool(barred[cell] >> bit & 1) == shapely.LineString([centre, centre + move]).intersects(river)
