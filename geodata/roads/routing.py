"""Travel between places over a repaired network: the tables, and the line that each trip follows."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse.csgraph import dijkstra

from geodata.roads.joining.access import Access
from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.joining.other_networks import SharedNetwork
from geodata.roads.lines import Flags, Floats, Numbers
from geodata.roads.paths import Costs, all_pairs, both_ways
from geodata.settings import FARTHEST_ROAD_KM
from geodata.travel.direct import EARTH_RADIUS_KM, apart_km

_ROWS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class Router:
    """One way of getting about in one season. `cost` is by edge, and `off_road_cost` is for a km off the road."""

    joined: JoinedNetwork
    access: Access
    cost: Costs
    off_road_cost: complex
    shared: Sequence[SharedNetwork] = ()

    @classmethod
    def walking(cls, joined: JoinedNetwork, usable: Flags) -> Self:
        """Routes whose cost is km."""
        return cls(joined, joined.walk, np.where(usable, joined.graph.km, np.inf), 1.0, joined.shared)

    @classmethod
    def driving(cls, joined: JoinedNetwork, speed_kmh: Floats, off_road_kmh: float) -> Self:
        """Routes whose cost is hours, with km as its imaginary part."""
        km = joined.graph.km
        hours = np.divide(km, speed_kmh, out=np.full(len(km), np.inf), where=speed_kmh > 0)
        return cls(joined, joined.drive, hours + 1j * km, 1 / off_road_kmh + 1j)

    def table(self, progress: Callable[[float], None]) -> Costs:
        """The cost between every two places."""
        graph, places = self.joined.graph, self.joined.places
        table = all_pairs(graph.size, graph.ends, self.cost, graph.node_at(self.access.position), progress)
        legs = np.where(self.access.joined, self.access.leg_km, 0) * self.off_road_cost
        legs[~self.access.joined] = np.inf
        batches = [slice(first, first + _ROWS_AT_ONCE) for first in range(0, len(table), _ROWS_AT_ONCE)]
        for rows in batches:
            table[rows] += legs[rows, None] + legs
        self._add_shared(table)
        north_km = places.xy[:, 1] * (1 if places.plane else np.radians(EARTH_RADIUS_KM))
        reach_km = np.maximum(self._reach_km.max(axis=0), 0) + 1e-6
        for rows in batches:
            # Latitude alone rules out nearly every pair, at a fraction of the cost of a distance.
            start, end = np.nonzero(np.abs(north_km[rows, None] - north_km) <= reach_km[rows, None] + reach_km)
            km, linked = self._across_country(start + rows.start, end)
            table[start[linked] + rows.start, end[linked]] = km[linked] * self.off_road_cost
        return table

    def _add_shared(self, table: Costs) -> None:
        """Fill in the trips between places of different networks that both reach one."""
        graph, piece = self.joined.graph, self.access.piece
        settled = np.zeros(table.shape, dtype=bool)
        for shared in self.shared:
            visitors, members = shared.places[: shared.visitors], shared.places
            row, column = np.nonzero((piece[visitors, None] != piece[members]) & ~settled[np.ix_(visitors, members)])
            if len(row):
                edges = self.joined.network.all_pieces[graph.line[:, 0]] == shared.piece
                nodes = graph.node_at(shared.position)
                km = all_pairs(graph.size, graph.ends[edges], self.cost[edges], nodes, sources=shared.visitors)
                start, end = visitors[row], members[column]
                table[start, end] = table[end, start] = km[row, column] + (shared.leg_km[row] + shared.leg_km[column])
                settled[start, end] = settled[end, start] = True

    @cached_property
    def _reach_km(self) -> Floats:
        """How far each place goes across country: towards a place on its own network, and towards any other."""
        if isinstance(self.off_road_cost, complex):
            return np.tile(np.where(self.access.joined, self.access.leg_km, -np.inf), (2, 1))
        # People can walk between villages that are beyond all roads, though no vehicle gets to either.
        return np.array(
            [np.where(each.joined, each.leg_km, FARTHEST_ROAD_KM / 2) for each in (self.access, self.joined.road)]
        )

    def _across_country(self, start: Numbers, end: Numbers) -> tuple[Floats, Flags]:
        """The straight km between places, and whether that is less than their two off-road legs together."""
        places = self.joined.places
        km = apart_km(places.xy[start], places.xy[end], plane=places.plane)
        apart = (self.access.piece[start] != self.access.piece[end]).astype(np.intp)
        return km, (km < self._reach_km[apart, start] + self._reach_km[apart, end]) | (km == 0)

    def _nodes(self, ends: Numbers) -> Numbers:
        """The nodes at which the trips, given as a row of starts and a row of ends, get on and off the network."""
        graph = self.joined.graph
        nodes = graph.node_at(self.access.position)[ends]
        waiting = self.access.piece[ends[0]] != self.access.piece[ends[1]]
        for shared in self.shared:
            node_of = np.full(len(self.access.piece), -1)
            node_of[shared.places] = graph.node_at(shared.position)
            served = waiting & (node_of[ends] >= 0).all(axis=0)
            nodes[:, served] = node_of[ends[:, served]]
            waiting &= ~served
        return nodes

    def trace(self, pairs: Sequence[tuple[int, int]], known: Floats | None) -> list[Floats]:
        """The points along each trip. Its cost, if `known` from the table, keeps the search to the neighbourhood."""
        graph, xy = self.joined.graph, self.joined.places.xy
        traced = [xy[list(pair)] for pair in pairs]
        ends = np.array(pairs).T
        on_roads = self.access.joined[ends].all(axis=0) & ~self._across_country(*ends)[1]
        if known is not None:
            on_roads &= np.isfinite(known)
        nodes = self._nodes(ends).T.tolist()
        uses = Counter(node for pair in nodes for node in pair)
        trips: dict[int, list[int]] = {}
        for trip in np.flatnonzero(on_roads).tolist():
            trips.setdefault(max(nodes[trip], key=lambda node: (uses[node], node)), []).append(trip)
        limits = {node: np.inf if known is None else known[numbers].max() for node, numbers in trips.items()}
        sources = sorted(trips, key=limits.__getitem__)
        arcs, arc_edges = both_ways(graph.size, graph.ends, self.cost.real)
        matrix = arcs.matrix(graph.size)
        points, starts = self.joined.drawing
        steps = dict(zip((arcs.head * graph.size + arcs.tail).tolist(), arc_edges.tolist(), strict=True))
        first_nodes = graph.ends[:, 0].tolist()
        for first in range(0, len(sources), _ROWS_AT_ONCE):
            batch = sources[first : first + _ROWS_AT_ONCE]
            limit = limits[batch[-1]] * (1 + 1e-6) + 1e-9
            trees = dijkstra(matrix, indices=batch, limit=limit, return_predecessors=True)
            for source, before in zip(batch, trees[1], strict=True):
                for trip in trips[source]:
                    backwards = nodes[trip][1] != source
                    far, near = pairs[trip][:: -1 if backwards else 1]
                    node = sum(nodes[trip]) - source
                    parts = [xy[[far]], graph.node_xy[[node]]]
                    while (parent := before.item(node)) >= 0:
                        edge = steps[node * graph.size + parent]
                        part = points[starts[edge] : starts[edge + 1]]
                        parts.append(part[1:] if first_nodes[edge] == node else part[-2::-1])
                        node = parent
                    if node == source:
                        line = np.concatenate([*parts, xy[[near]]])
                        traced[trip] = line[::-1] if backwards else line
        return traced
