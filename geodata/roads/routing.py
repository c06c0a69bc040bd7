"""Travel between places over a repaired network: the tables, and the line that each trip follows."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse.csgraph import dijkstra

from geodata.roads.joining.access import Access
from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.joining.other_networks import SharedNetwork
from geodata.roads.lines import Flags, Floats, Numbers
from geodata.roads.paths import Costs, all_pairs, between, both_ways
from geodata.settings import FARTHEST_ROAD_KM
from geodata.travel.direct import EARTH_RADIUS_KM, apart_km
from geodata.travel.ground import Ground

_ROWS_AT_ONCE = 128
_LINKS_AT_ONCE = 500_000


class Trips(NamedTuple):
    """From place to place. A pair may come more than once."""

    start: Numbers
    end: Numbers
    cost: Costs

    @classmethod
    def joined(cls, parts: Sequence["Trips"]) -> "Trips":
        none = cls(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        return cls._make(map(np.concatenate, zip(none, *parts, strict=True)))

    def where(self, chosen: Flags | Numbers) -> "Trips":
        return Trips(self.start[chosen], self.end[chosen], self.cost[chosen])


@dataclass(frozen=True, eq=False)
class Router:
    """One way of getting about in one season. `cost` is by edge, and `off_road_cost` is for a km off the road.

    On `ground`, the real part of a cost is flat km, and an edge has one for each direction.
    """

    joined: JoinedNetwork
    access: Access
    cost: Costs
    off_road_cost: complex
    shared: Sequence[SharedNetwork] = ()
    on_foot: bool = False
    ground: Ground | None = None

    @classmethod
    def walking(cls, joined: JoinedNetwork, usable: Flags) -> Self:
        """Routes whose cost is km."""
        return cls(joined, joined.walk, np.where(usable, joined.graph.km, np.inf), 1.0, joined.shared, on_foot=True)

    @classmethod
    def driving(cls, joined: JoinedNetwork, speed_kmh: Floats, off_road_kmh: float) -> Self:
        """Routes whose cost is hours, with km as its imaginary part."""
        km = joined.graph.km
        hours = np.divide(km, speed_kmh, out=np.full(len(km), np.inf), where=speed_kmh > 0)
        return cls(joined, joined.drive, hours + 1j * km, 1 / off_road_kmh + 1j)

    def timed(self, ground: Ground, edge_flat_km: Floats) -> Self:
        """The same walks, but the quickest instead of the shortest."""
        return replace(self, cost=np.where(np.isfinite(self.cost)[:, None], edge_flat_km, np.inf), ground=ground)

    def with_lengths(self) -> Self:
        """The same walks, with km as the imaginary part of their cost."""
        return replace(self, cost=(self.cost.T + 1j * self.joined.graph.km).T, off_road_cost=1 + 1j)

    @cached_property
    def both_ways(self) -> Costs:
        """The cost of each edge from its first node to its second, and back."""
        return self.cost if self.cost.ndim == 2 else np.column_stack([self.cost, self.cost])

    @cached_property
    def nodes(self) -> Numbers:
        """Where each place gets on the network."""
        return self.joined.graph.node_at(self.access.position)

    @cached_property
    def legs(self) -> Costs:
        """The cost from each place to its node, and back."""
        access, on = self.access, self.access.joined
        legs = np.full((len(on), 2), np.inf, dtype=self.cost.dtype)
        legs[on] = self._legs(np.flatnonzero(on), access.position[on], access.leg_km[on])
        return legs

    def _legs(self, places: Numbers, position: Floats, km: Floats) -> Costs:
        return self._off_road(self.joined.places.xy[places], self.joined.network.lines.xy_at(position), km)

    def _off_road(self, start: Floats, end: Floats, km: Floats) -> Costs:
        cost = np.column_stack([km, km]) * self.off_road_cost
        if self.ground:
            cost.real = self.ground.flat_km(start, end, km)
        return cost

    def table(self, progress: Callable[[float], None]) -> Costs:
        """The cost between every two places."""
        graph, everybody = self.joined.graph, np.arange(len(self.nodes))
        table = all_pairs(graph.size, graph.ends, self.cost, self.nodes, progress)
        return self._completed(table, everybody, everybody, self.shared_trips())

    def part(self, starts: Numbers, ends: Numbers) -> Costs:
        """Some rows and columns of the `table`, each in rising order. Few `ends` take less time than few `starts`."""
        graph = self.joined.graph
        table = between(graph.size, graph.ends, self.cost, self.nodes[starts], self.nodes[ends])
        return self._completed(table, starts, ends, self.shared_trips(ends))

    def _completed(self, table: Costs, starts: Numbers, ends: Numbers, shared: Iterable[Trips]) -> Costs:
        """Turn costs between the places' nodes into costs between the places."""
        places, leaving, arriving = self.joined.places, self.legs[starts, 0], self.legs[ends, 1]
        row_of, column_of = np.full((2, len(self.nodes)), -1)
        row_of[starts], column_of[ends] = np.arange(len(starts)), np.arange(len(ends))
        for first in range(0, len(table), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            table[rows] += leaving[rows, None] + arriving

        def cells(start: Numbers, end: Numbers, cost: Costs) -> Trips:
            return Trips(row_of[start], column_of[end], cost).where((row_of[start] >= 0) & (column_of[end] >= 0))

        settled = np.zeros(table.shape, dtype=bool)
        for trips in (cells(*each) for each in shared):
            row, column, cost = trips.where(~settled[trips.start, trips.end])
            table[row, column], settled[row, column] = cost, True
        for start, end in self._neighbours(starts, ends):
            km, linked = self._across_country(start, end)
            start, end = start[linked], end[linked]
            there, back = self._off_road(places.xy[start], places.xy[end], km[linked]).T
            for row, column, cost in (cells(start, end, there), cells(end, start, back)):
                table[row, column] = np.minimum(table[row, column], cost) if self.ground else cost
        return table

    def _neighbours(self, starts: Numbers, ends: Numbers) -> Iterator[Numbers]:
        """The pairs of these that may be linked directly, the lower first. Each lot costs a pass over the rasters."""
        places, is_square = self.joined.places, np.array_equal(starts, ends)
        north_km = places.xy[:, 1] * (1 if places.plane else np.radians(EARTH_RADIUS_KM))
        reach_km = np.maximum(self.reach_km.max(axis=0), 0) + 1e-6
        waiting: list[Numbers] = []
        for first in range(0, len(starts), _ROWS_AT_ONCE):
            rows, columns = starts[first : first + _ROWS_AT_ONCE], ends[first if is_square else 0 :]
            # Latitude alone rules out nearly every pair, at a fraction of the cost of a distance.
            apart = np.abs(north_km[rows, None] - north_km[columns])
            row, column = np.nonzero(apart <= reach_km[rows, None] + reach_km[columns])
            pairs = np.array([rows[row], columns[column]])
            pairs = pairs[:, pairs[0] <= pairs[1]] if is_square else np.sort(pairs, axis=0)
            km = apart_km(places.xy[pairs[0]], places.xy[pairs[1]], plane=places.plane)
            waiting.append(pairs[:, km <= reach_km[pairs].sum(axis=0)])
            if first + _ROWS_AT_ONCE >= len(starts) or sum(each.shape[1] for each in waiting) > _LINKS_AT_ONCE:
                yield np.hstack(waiting)
                waiting = []

    def shared_trips(self, targets: Numbers | None = None) -> Iterator[Trips]:
        """The trips between places of different networks that both reach one. The first for a pair counts."""
        graph, piece = self.joined.graph, self.access.piece
        for shared in self.shared:
            members, visitors = shared.places, np.arange(shared.visitors)
            wanted = np.ones(len(members), dtype=bool) if targets is None else np.isin(members, targets)
            if not wanted.any():
                continue
            edges = self.joined.network.all_pieces[graph.line[:, 0]] == shared.piece
            nodes, legs = graph.node_at(shared.position), self._legs(members, shared.position, shared.leg_km)
            km = np.empty((0, 0))
            for outward in (True, False):
                rows = visitors if outward else visitors[wanted[visitors]]
                columns = np.flatnonzero(wanted) if outward else np.arange(len(members))
                row, column = np.nonzero(piece[members[rows], None] != piece[members[columns]])
                if not len(row):
                    continue
                if outward or targets is not None or self.ground:  # or else the way back is the way there
                    cost = self.cost[edges] if outward or not self.ground else self.cost[edges, ::-1]
                    km = between(graph.size, graph.ends[edges], cost, nodes[rows], nodes[columns])
                start, end = (rows[row], columns[column])[:: 1 if outward else -1]
                yield Trips(members[start], members[end], km[row, column] + (legs[start, 0] + legs[end, 1]))

    def direct_trips(self, start: Numbers, end: Numbers) -> Trips:
        """Those of these trips that can be made straight across country."""
        xy, (km, linked) = self.joined.places.xy, self._across_country(start, end)
        start, end = start[linked], end[linked]
        return Trips(start, end, self._off_road(xy[start], xy[end], km[linked])[:, 0])

    @cached_property
    def reach_km(self) -> Floats:
        """How far each place goes across country: towards a place on its own network, and towards any other."""
        if not self.on_foot:
            return np.tile(np.where(self.access.joined, self.access.leg_km, -np.inf), (2, 1))
        # People can walk between villages that are beyond all roads, though no vehicle gets to either.
        return np.array(
            [np.where(each.joined, each.leg_km, FARTHEST_ROAD_KM / 2) for each in (self.access, self.joined.road)]
        )

    def _across_country(self, start: Numbers, end: Numbers) -> tuple[Floats, Flags]:
        """The straight km between places, and whether that is dry and less than their two off-road legs together."""
        places, obstacles = self.joined.places, self.joined.obstacles
        km = apart_km(places.xy[start], places.xy[end], plane=places.plane)
        apart = (self.access.piece[start] != self.access.piece[end]).astype(np.intp)
        linked = km < self.reach_km[apart, start] + self.reach_km[apart, end]
        if obstacles:
            linked[linked] = ~obstacles.bar(places.xy[start[linked]], places.xy[end[linked]])
        return km, linked | (km == 0)

    def _nodes(self, ends: Numbers) -> Numbers:
        """The nodes at which the trips, given as a row of starts and a row of ends, get on and off the network."""
        graph = self.joined.graph
        nodes = self.nodes[ends]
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
