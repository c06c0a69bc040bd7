"""Travel between places over a repaired network: the tables, and the line that each trip follows."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from geodata.region import Places
from geodata.roads.access import FARTHEST_ROAD_KM, Access, join_places
from geodata.roads.conditions import RoadStates
from geodata.roads.lines import Flags, Floats, Numbers
from geodata.roads.paths import Costs, all_pairs, both_ways
from geodata.roads.repair import Network, by_line
from geodata.travel.direct import EARTH_RADIUS_KM, apart_km

_ROWS_AT_ONCE = 128
_DRAWING_TOLERANCE_M = 3.0


class JoinedNetwork:
    """A repaired network with a node wherever a place joins it. One serves every season and every closure."""

    def __init__(self, network: Network, places: Places, for_vehicles: Flags) -> None:
        self.network, self.places = network, places
        self.for_vehicles = by_line(network.line_of_row, for_vehicles) > 0
        self.walk, self.drive = join_places(network, places, self.for_vehicles)
        self.graph = network.graph(np.concatenate([self.walk.position, self.drive.position]))

    def edge_states(self, states: RoadStates) -> tuple[Flags, Floats]:
        """For each edge, whether it is closed, and the speed of vehicles on it, which is 0 if they cannot pass."""
        graph, rows = self.graph, self.network.line_of_row
        closed = (by_line(rows, states.closed) > 0)[graph.line[:, 0]] & ~graph.joins
        if closed.any():
            closed = (np.bincount(graph.stretch, closed) > 0)[graph.stretch]
        speeds = by_line(rows, states.speed_kmh)[graph.line]
        # A join belongs to the junction, and so stays usable for other roads there when one of its two is closed.
        speed = np.where(graph.within(self.for_vehicles), speeds.max(axis=1), speeds.min(axis=1))
        return closed, np.where(closed, 0, speed)

    def walking(self, states: RoadStates) -> "Router":
        """Routes whose cost is km."""
        return Router(self, self.walk, np.where(self.edge_states(states)[0], np.inf, self.graph.km), 1.0)

    def driving(self, states: RoadStates, off_road_kmh: float) -> "Router":
        """Routes whose cost is hours, with km as its imaginary part."""
        speed, km = self.edge_states(states)[1], self.graph.km
        hours = np.divide(km, speed, out=np.full(len(km), np.inf), where=speed > 0)
        return Router(self, self.drive, hours + 1j * km, 1 / off_road_kmh + 1j)

    @cached_property
    def drawing(self) -> tuple[Floats, list[int]]:
        """The points of all edges, without those too slight to see, and the index at which each edge starts."""
        graph, lines = self.graph, self.graph.lines
        after = np.searchsorted(lines.position, graph.positions[:, 0], side="right")
        inner = np.where(graph.joins, 0, np.searchsorted(lines.position, graph.positions[:, 1]) - after)
        counts = np.maximum(inner, 0) + 2
        edge, starts = np.repeat(np.arange(len(counts)), counts), counts.cumsum() - counts
        xy = lines.xy[np.minimum(after[edge] + np.arange(len(edge)) - starts[edge] - 1, len(lines.xy) - 1)]
        xy[starts], xy[starts + counts - 1] = graph.node_xy[graph.ends[:, 0]], graph.node_xy[graph.ends[:, 1]]
        tolerance = _DRAWING_TOLERANCE_M / (1000 if lines.plane else 111_000)
        shapes = shapely.simplify(shapely.linestrings(xy, indices=edge), tolerance, preserve_topology=False)
        xy, edge = shapely.get_coordinates(shapes, return_index=True)
        return xy, np.searchsorted(edge, np.arange(len(counts) + 1)).tolist()


@dataclass(frozen=True, eq=False)
class Router:
    """One way of getting about in one season. `cost` is by edge, and `off_road_cost` is for a km off the road."""

    joined: JoinedNetwork
    access: Access
    cost: Costs
    off_road_cost: complex

    def table(self, progress: Callable[[float], None]) -> Costs:
        """The cost between every two places."""
        graph, places = self.joined.graph, self.joined.places
        table = all_pairs(graph.size, graph.ends, self.cost, graph.node_at(self.access.position), progress)
        legs = np.where(self.access.joined, self.access.leg_km, 0) * self.off_road_cost
        legs[~self.access.joined] = np.inf
        north_km = places.xy[:, 1] * (1 if places.plane else np.radians(EARTH_RADIUS_KM))
        reach_km = np.maximum(self._reach_km, 0) + 1e-6
        for first in range(0, len(table), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            table[rows] += legs[rows, None] + legs
            # Latitude alone rules out nearly every pair, at a fraction of the cost of a distance.
            start, end = np.nonzero(np.abs(north_km[rows, None] - north_km) <= reach_km[rows, None] + reach_km)
            km, linked = self._across_country(start + first, end)
            table[start[linked] + first, end[linked]] = km[linked] * self.off_road_cost
        return table

    @cached_property
    def _reach_km(self) -> Floats:
        # People can walk between villages that are beyond all roads, but no vehicle gets to either.
        stranded_km = -np.inf if isinstance(self.off_road_cost, complex) else FARTHEST_ROAD_KM / 2
        return np.where(self.access.joined, self.access.leg_km, stranded_km)

    def _across_country(self, start: Numbers, end: Numbers) -> tuple[Floats, Flags]:
        """The straight km between places, and whether that is less than their two off-road legs together."""
        places = self.joined.places
        km = apart_km(places.xy[start], places.xy[end], plane=places.plane)
        return km, (km < self._reach_km[start] + self._reach_km[end]) | (km == 0)

    def trace(self, pairs: Sequence[tuple[int, int]], known: Floats | None) -> list[Floats]:
        """The points along each trip. Its cost, if `known` from the table, keeps the search to the neighbourhood."""
        graph, xy = self.joined.graph, self.joined.places.xy
        traced = [xy[list(pair)] for pair in pairs]
        ends = np.array(pairs).T
        on_roads = self.access.joined[ends].all(axis=0) & ~self._across_country(*ends)[1]
        if known is not None:
            on_roads &= np.isfinite(known)
        nodes = graph.node_at(self.access.position).tolist()
        uses = Counter(place for pair in pairs for place in pair)
        trips: dict[int, list[int]] = {}
        for trip in np.flatnonzero(on_roads).tolist():
            trips.setdefault(max(pairs[trip], key=lambda place: (uses[place], place)), []).append(trip)
        limits = {place: np.inf if known is None else known[numbers].max() for place, numbers in trips.items()}
        sources = sorted(trips, key=limits.__getitem__)
        arcs, arc_edges = both_ways(graph.size, graph.ends, self.cost.real)
        matrix = arcs.matrix(graph.size)
        points, starts = self.joined.drawing
        steps = dict(zip((arcs.head * graph.size + arcs.tail).tolist(), arc_edges.tolist(), strict=True))
        first_nodes = graph.ends[:, 0].tolist()
        for first in range(0, len(sources), _ROWS_AT_ONCE):
            batch = sources[first : first + _ROWS_AT_ONCE]
            limit = limits[batch[-1]] * (1 + 1e-6) + 1e-9
            trees = dijkstra(matrix, indices=[nodes[place] for place in batch], limit=limit, return_predecessors=True)
            for source, before in zip(batch, trees[1], strict=True):
                for trip in trips[source]:
                    far = sum(pairs[trip]) - source
                    node = nodes[far]
                    parts = [xy[[far]], graph.node_xy[[node]]]
                    while (parent := before.item(node)) >= 0:
                        edge = steps[node * graph.size + parent]
                        part = points[starts[edge] : starts[edge + 1]]
                        parts.append(part[1:] if first_nodes[edge] == node else part[-2::-1])
                        node = parent
                    if node == nodes[source]:
                        line = np.concatenate([*parts, xy[[source]]])
                        traced[trip] = line if far == pairs[trip][0] else line[::-1]
        return traced
