"""Trips from every place to a few, found without a table of all pairs. Costs are those of the `Router` given."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from geodata.roads.lines import Floats, Numbers, least_of_each
from geodata.roads.paths import Arcs, Costs, one_way_arcs
from geodata.roads.routing import Router, Trips
from geodata.travel.direct import in_space

_CELLS_AT_ONCE = 4_000_000


def nearest_trips(router: Router, targets: Numbers) -> Trips:
    """Trips that include the cheapest from each place to any of the `targets`."""
    cost, source = _spread(router, targets)
    nodes = router.nodes
    start = np.flatnonzero(source[nodes] >= 0)
    by_road = Trips(start, targets[source[nodes[start]]], router.legs[start, 0] + cost[nodes[start]])
    return Trips.joined([by_road, *_other_trips(router, targets)])


def trips_within(router: Router, targets: Numbers, limit: float) -> Trips:
    """Trips that include the cheapest between each place and each of the `targets`, if that is within the limit."""
    arcs, size = _backwards(router, targets)
    matrix, found, at_once = arcs.matrix(size), [], max(1, _CELLS_AT_ONCE // size)
    for first in range(0, len(targets), at_once):
        batch = np.arange(first, min(first + at_once, len(targets)))
        cost = dijkstra(matrix, indices=size - len(targets) + batch, limit=limit)[:, router.nodes]
        cost += router.legs[:, 0].real
        target, start = np.nonzero(cost <= limit)
        found.append(Trips(start, targets[batch[target]], cost[target, start]))
    return Trips.joined([*found, *_other_trips(router, targets)])


def paths_within(router: Router, targets: Numbers, limit: float) -> dict[int, list[Floats]]:
    """For each target, the lines from which it is the cheapest to get to and is within the limit."""
    graph, xy = router.joined.graph, router.joined.places.xy
    cost, source = (part[: graph.size] for part in _spread(router, targets, limit))
    cost, found = cost.real, {int(target): list[Floats]() for target in targets}
    points, starts = router.joined.drawing
    edges = np.flatnonzero((source[graph.ends] >= 0).any(axis=1) & np.isfinite(router.both_ways[:, 0]))
    towards, spent = np.maximum(router.both_ways[edges, ::-1].real, 1e-12), cost[graph.ends[edges]]
    # From each end, the share of the edge that is in reach, up to where the other end becomes the cheaper way.
    with np.errstate(invalid="ignore"):
        meeting = (spent[:, ::-1] + towards[:, ::-1] - spent) / towards.sum(axis=1, keepdims=True)
    shares = np.clip(np.minimum((limit - spent) / towards, meeting), 0, 1)
    cut: list[tuple[int, Floats, float]] = []
    for edge, (near, far), owners in zip(edges.tolist(), shares.tolist(), source[graph.ends[edges]], strict=True):
        line = points[starts[edge] : starts[edge + 1]]
        if near + far > 1 - 1e-9 and owners[0] == owners[1]:
            near, far = 1, 0
        for share, owner, way in ((near, owners[0], line), (far, owners[1], line[::-1])):
            if share == 1 and owner >= 0:
                found[int(targets[owner])].append(way)
            elif share > 0 and owner >= 0:
                cut.append((int(targets[owner]), way, share))
    if cut:
        reached, ways, parts = zip(*cut, strict=True)
        for target, part in zip(reached, _first_parts(ways, np.array(parts), router), strict=True):
            found[target].append(part)
    nodes = router.nodes
    for place in np.flatnonzero(router.legs[:, 0].real + cost[nodes] <= limit).tolist():
        found[int(targets[source[nodes[place]]])].append(np.array([xy[place], graph.node_xy[nodes[place]]]))
    for target in targets[
        (router.legs[targets, 0].real + cost[nodes[targets]] > limit) & (source[nodes[targets]] >= 0)
    ]:
        found[int(target)].append(np.array([xy[target], graph.node_xy[nodes[target]]]))
    direct = _direct_trips(router, targets)
    direct = direct.where(least_of_each(direct.start, direct.cost.real))
    for start, end, _ in zip(*direct.where((direct.cost.real <= limit) & (direct.start != direct.end)), strict=True):
        found[int(end)].append(xy[[start, end]])
    return found


def _first_parts(ways: Sequence[Floats], shares: Floats, router: Router) -> list[Floats]:
    """Each way as far as its share of its length. All are measured together, as one long line."""
    lines = router.joined.network.lines
    points, last = lines.unwrap(np.vstack(ways)), np.cumsum([len(way) for way in ways]) - 1
    first = np.concatenate([[0], last[:-1] + 1])
    along = np.concatenate([[0], np.hypot(*np.diff(lines.flatten(points), axis=0).T).cumsum()])
    wanted = along[first] + shares * (along[last] - along[first])
    ends = lines.wrap(np.column_stack([np.interp(wanted, along, points[:, axis]) for axis in (0, 1)]))
    stops = np.clip(np.searchsorted(along, wanted), first + 1, last + 1)
    given = lines.wrap(points)
    return [np.concatenate([given[start:stop], end[None]]) for start, stop, end in zip(first, stops, ends, strict=True)]


def _backwards(router: Router, targets: Numbers) -> tuple[Arcs, int]:
    """The network against the direction of travel, and its size. The last nodes are the targets themselves."""
    graph = router.joined.graph
    ends = np.vstack([graph.ends, np.column_stack([graph.size + np.arange(len(targets)), router.nodes[targets]])])
    legs = np.column_stack([router.legs[targets, 1], np.full(len(targets), np.inf)])
    size = graph.size + len(targets)
    return one_way_arcs(size, ends, np.vstack([router.both_ways[:, ::-1], legs])), size


def _spread(router: Router, targets: Numbers, limit: float = np.inf) -> tuple[Costs, Numbers]:
    """For each node, the least cost to a target, and that target's index or -1."""
    arcs, size = _backwards(router, targets)
    first = size - len(targets)
    real, before, source = dijkstra(
        arcs.matrix(size), indices=np.arange(first, size), min_only=True, return_predecessors=True, limit=limit
    )
    reached = np.flatnonzero(before >= 0)
    carried, ancestor = np.zeros(size), np.arange(size)
    carried[reached] = arcs.cost.imag[arcs.find(size, before[reached], reached)]
    ancestor[reached] = before[reached]
    while (ancestor != ancestor[ancestor]).any():
        carried, ancestor = carried + carried[ancestor], ancestor[ancestor]
    return real + 1j * carried, np.where(np.isfinite(real), source - first, -1)


def _other_trips(router: Router, targets: Numbers) -> Iterator[Trips]:
    yield _direct_trips(router, targets)
    shared = Trips.joined(list(router.shared_trips(targets)))
    yield shared.where(np.unique(shared.start * len(router.nodes) + shared.end, return_index=True)[1])


def _direct_trips(router: Router, targets: Numbers) -> Trips:
    points, reach_km = in_space(router.joined.places), np.maximum(router.reach_km.max(axis=0), 0) + 1e-6
    found = []
    # Targets are taken in classes of reach, so that one far from any road does not widen the search round all.
    for low, high in pairwise((0, 0.5, 2, 8, np.inf)):
        if len(some := targets[(reach_km[targets] > low) & (reach_km[targets] <= high)]):
            near = KDTree(points[some]).query_ball_point(points, reach_km + reach_km[some].max())
            start = np.repeat(np.arange(len(points)), list(map(len, near)))
            found.append(router.direct_trips(start, some[np.fromiter(chain.from_iterable(near), np.intp)]))
    return Trips.joined(found)
