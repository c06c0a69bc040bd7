"""How much of a drive is spent on a ferry."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from geodata.geography import Geography
from geodata.travel.tables import Matrix


def ferry_km(geography: Geography, trips: Sequence[tuple[int, int]], season: str) -> Matrix:
    """For each drive between two place numbers. A user's own table says nothing of ferries."""
    roads = geography.region.roads
    if not trips or geography.basis != "roads" or roads is None or not (roads["structure"] == "ferry").any():
        return np.zeros(len(trips))
    joined = geography.timed_network(season, walking=False).joined
    graph, (points, starts) = joined.graph, joined.drawing
    afloat = np.flatnonzero((joined.network.ferry_km[graph.line[:, 0]] > 0) & ~graph.joins).tolist()
    # The line of a drive is made of the edges' own, so an edge is known by its first segment.
    km = {_segments(points[starts[edge] : starts[edge] + 2])[0]: float(graph.km[edge]) for edge in afloat}
    return np.array([sum(km.get(each, 0.0) for each in _segments(line)) for line in geography.legs(trips, season)])


def _segments(line: Matrix) -> list[frozenset[tuple[float, ...]]]:
    return [frozenset(ends) for ends in pairwise(map(tuple, line.round(7).tolist()))]
