"""The stretch of a road between two junctions."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geodata.roads.closures import Closure
from geodata.roads.lines import Floats
from geodata.roads.repair import Network

FARTHEST_POINT_KM = 1.0  # a point farther than this from its road is a mistake


@dataclass(frozen=True, eq=False)
class Stretch:
    """Part of one row of the roads, between the positions `span`. It is `whole` if the row has no junction."""

    row: int
    span: tuple[float, float]
    km: float
    points: Floats
    middle: tuple[float, float]
    whole: bool


def find_stretch(network: Network, closure: Closure, within_km: float = FARTHEST_POINT_KM) -> Stretch | None:
    """The stretch of the closure's rows that is nearest to its point."""
    lines = network.lines
    rows = {int(network.line_of_row[row]): row for row in reversed(closure.rows) if network.line_of_row[row] >= 0}
    if not rows or closure.at is None or not np.isfinite(metres := lines.flatten(np.array([closure.at]))[0]).all():
        return None
    segments = np.concatenate([lines.segments_of(line) for line in rows])
    positions, away_m = lines.project(metres, segments)
    if away_m.min(initial=np.inf) > 1000 * within_km or not len(segments):
        return None
    line = int(lines.line[segments[away_m.argmin()]])
    first, last = lines.position[[lines.first[line], lines.last[line]]]
    junctions = _junctions(network)
    inner = junctions[(junctions > first + 1) & (junctions < last - 1)]  # a metre of overshoot is no stretch
    before = int(np.searchsorted(inner, positions[away_m.argmin()]))
    span = np.concatenate([[first], inner, [last]])[before : before + 2]
    vertices = lines.position[slice(*np.searchsorted(lines.position, span, side="right"))]
    x, y = lines.xy_at(span.mean(keepdims=True))[0].tolist()
    points = lines.xy_at(np.unique(np.concatenate([span, vertices])))
    km = float(np.diff(lines.km_at(span))[0])
    return Stretch(rows[line], (float(span[0]), float(span[1])), km, points, (x, y), not len(inner))


@lru_cache(maxsize=2)
def _junctions(network: Network) -> Floats:
    """The positions, in order, at which three or more ways meet. Lines that overlap are one way."""
    graph = network.bare_graph
    edges = np.flatnonzero(graph.within(network.built) & (graph.km > 0))
    edges = edges[np.unique(graph.stretch[edges], return_index=True)[1]]
    ways = np.bincount(graph.ends[edges].ravel(), minlength=graph.size)
    return graph.cuts[ways[graph.cut_nodes] > 2]
