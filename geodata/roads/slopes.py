"""The time that each edge of the network takes on foot, up and down its slopes."""

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import spsolve

from geodata.roads.graph import Graph
from geodata.roads.lines import Flags, Floats
from geodata.roads.repair import Network
from geodata.terrain.layers import Terrain
from geodata.travel.ground import STEP_KM, climbing_km, numbered


def edge_flat_km(network: Network, graph: Graph, terrain: Terrain) -> Floats:
    """Flat km from each edge's first node to its second, and back, as two columns."""
    spans = network.spans[graph.line[:, 0]] & ~graph.joins
    steps = np.where(spans | graph.joins, 1, np.maximum(np.round(graph.km / STEP_KM), 1)).astype(np.intp)
    edge, number = numbered(steps + 1)
    start, end = graph.positions[edge].T
    heights_m = terrain.heights(graph.lines.xy_at(start + (end - start) * number / steps[edge]))
    if spans.any():
        heights_m[spans[edge]] = _even_heights(graph, spans, heights_m[spans[edge]])
    return climbing_km(graph.km, steps, heights_m)


def _even_heights(graph: Graph, spans: Flags, ground_m: Floats) -> Floats:
    """The heights at both ends of each span. A bridge or tunnel runs evenly, however many lines it is drawn as."""
    nodes, first, ends = np.unique(graph.ends[spans].ravel(), return_index=True, return_inverse=True)
    heights_m = ground_m[first]
    aloft = (np.bincount(ends) > 1) & ~np.isin(nodes, graph.ends[~spans])
    if aloft.any():
        weights = 1 / np.maximum(graph.km[spans], 1e-4)
        links = coo_array((weights, (ends[::2], ends[1::2])), shape=(len(nodes), len(nodes)))
        rows = laplacian((links + links.T).tocsr()).tocsr()[aloft]
        inner = rows[:, aloft] + diags_array(np.full(aloft.sum(), 1e-9))  # or a ring of spans would have no answer
        known_m = np.nan_to_num(heights_m[~aloft])
        from_void = spsolve(inner.tocsc(), -(rows[:, ~aloft] @ np.isnan(heights_m[~aloft]).astype(float))) > 1e-6
        heights_m[aloft] = np.where(from_void, np.nan, spsolve(inner.tocsc(), -(rows[:, ~aloft] @ known_m)))
    return np.asarray(heights_m[ends])
