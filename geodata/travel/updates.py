"""The trips that closing some roads can change, and their new costs.

A trip used a closed edge only if the best way from its start to the edge's far end ran along the edge, and so did the
best way from the near end to its goal. That sorts places to the two sides of the edge, and most often to neither. Only
trips from one side to the other are worked out again. Closures never move the points at which places join the roads.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.sparse.csgraph import dijkstra

from geodata.roads.lines import Flags, Numbers
from geodata.roads.paths import Costs, one_way_arcs
from geodata.roads.routing import Router
from geodata.roads.travel import RoadTravel
from geodata.travel.derived import Patch

MOST_EDGES = 400  # newly closed, above which the searches from their ends may take as long as whole tables
_ROUNDING = 1e-9

Change = tuple[Router, Router]  # before and after


def patches_for(
    before: Sequence[RoadTravel], after: Sequence[RoadTravel], season: str, progress: Callable[[float], None]
) -> list[list[Patch]] | None:
    """For each table of the last network, the new costs of every trip that may have changed in any of the networks.

    `after` may differ from `before` only by more closures. It is None if they are too many for this to save time.
    """
    progress(0)
    routers = [(old.routers(season), new.routers(season)) for old, new in zip(before, after, strict=True)]
    walks = [change for old, new in routers for change in zip(old[1:], new[1:], strict=True)]
    drives = [(old[0], new[0]) for old, new in routers]
    if any(len(_closed(*change)) > MOST_EDGES for change in (*walks, *drives)):
        return None
    driving, *walking = routers[-1][1]
    with ThreadPoolExecutor(1) as pool:
        driven = pool.submit(_drives, drives, driving)
        km, *timed = _walks(walks, walking)
        progress(0.5)
        return [km, *driven.result(), *timed]


def _walks(changes: Sequence[Change], routers: Sequence[Router]) -> list[list[Patch]]:
    few, many = _cover(changes)
    km, *timed = (_both_ways(router, few, many) for router in routers)
    for patches in timed:  # the land cover may bar the only way that is left
        for way, (own, flat) in enumerate(zip(km, patches, strict=True)):
            km[way] = own._replace(values=np.where(np.isinf(flat.values), np.inf, own.values))
    return [km, *timed]


def _drives(changes: Sequence[Change], router: Router) -> list[list[Patch]]:
    patches = _both_ways(router, *_cover(changes))
    for each in patches[:1]:  # the way back is a view of the same numbers
        np.imag(each.values)[np.isinf(each.values.real)] = np.inf
    return [[each._replace(values=part(each.values)) for each in patches] for part in (np.real, np.imag)]


def _both_ways(router: Router, few: Numbers, many: Numbers) -> list[Patch]:
    if not len(few):
        return []
    inward = router.part(many, few)
    return [Patch(many, few, inward), Patch(few, many, router.part(few, many) if router.ground else inward.T)]


def _closed(before: Router, after: Router) -> Numbers:
    return np.flatnonzero((before.both_ways.real < after.both_ways.real).any(axis=1))


def _cover(changes: Sequence[Change]) -> tuple[Numbers, Numbers]:
    """Two sets of places, the smaller first, such that every trip that may have changed is between the two."""
    one, other = np.zeros((2, len(changes[0][0].nodes)), dtype=bool)
    sides = [pair for change in changes for pair in _sides(*change) if all(side.any() for side in pair)]
    for pair in sorted(sides, key=lambda pair: -min(side.sum() for side in pair)):
        options = [(one | near, other | far) for near, far in (pair, pair[::-1])]
        one, other = min(options, key=lambda sets: int(sets[0].sum()) * int(sets[1].sum()))
    few, many = sorted((np.flatnonzero(one), np.flatnonzero(other)), key=len)
    return few, many


def _sides(before: Router, after: Router) -> Iterator[tuple[Flags, Flags]]:
    """For each closed edge, the places whose trips may have got on or off it at its first node, and at its second."""
    if not len(closed := _closed(before, after)):
        return
    graph, count = before.joined.graph, len(before.nodes)
    # A place may be on several networks, at a node of each.
    places = np.concatenate([np.arange(count), *(each.places for each in before.shared)])
    nodes = np.concatenate([before.nodes, *(graph.node_at(each.position) for each in before.shared)])
    tips, tip = np.unique(graph.ends[closed].ravel(), return_inverse=True)
    cost = before.both_ways.real
    sides = np.zeros((len(closed), 2, count), dtype=bool)
    for way in (cost, cost[:, ::-1]) if before.ground else (cost,):  # from the edge to places, and from them to it
        matrix = one_way_arcs(graph.size, graph.ends, way).matrix(graph.size)
        away = np.array([dijkstra(matrix, indices=each)[nodes] for each in tips])
        for side, (first, second), (there, back) in zip(sides, tip.reshape(-1, 2), way[closed], strict=True):
            side[0, places[_is_by_way_of(away[second], back + away[first])]] = True
            side[1, places[_is_by_way_of(away[first], there + away[second])]] = True
    yield from map(tuple, sides)


def _is_by_way_of(least: Costs, through: Costs) -> Flags:
    return np.asarray(np.isfinite(through) & (through <= least * (1 + _ROUNDING) + _ROUNDING))
