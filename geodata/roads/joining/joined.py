"""The network with the places on it, and who may pass along each of its edges."""

from functools import cached_property

import numpy as np
import shapely

from geodata.region import Places
from geodata.roads.conditions import RoadStates
from geodata.roads.crossings import find_crossings
from geodata.roads.joining.access import join_places
from geodata.roads.joining.other_networks import shared_networks
from geodata.roads.lines import Flags, Floats
from geodata.roads.repair import Network
from geodata.travel.obstacles import Obstacles

_DRAWING_TOLERANCE_M = 3.0


class JoinedNetwork:
    """A repaired network with a node wherever a place joins it. One serves every season and every closure.

    `for_vehicles` and `for_walkers` are given by row of the roads table, and kept by line.
    """

    def __init__(
        self,
        network: Network,
        places: Places,
        for_vehicles: Flags,
        for_walkers: Flags,
        off_road_km: float | None,
        obstacles: Obstacles | None,
    ) -> None:
        self.network, self.places, self.obstacles = network, places, obstacles
        self.for_vehicles, self.for_walkers = network.by_line(for_vehicles) > 0, network.by_line(for_walkers) > 0
        self.walk, self.drive, self.road = join_places(
            network, places, self.for_vehicles, self.for_walkers, off_road_km, obstacles
        )
        self.shared = shared_networks(network, places, self.for_walkers, self.walk, self.road, obstacles)
        self.crossings = find_crossings(network, obstacles)
        stops = [self.walk.position, self.drive.position, *(each.position for each in self.shared)]
        self.graph = network.graph(np.concatenate([*stops, self.crossings.spans.ravel()]))

    def closed_edges(self, states: RoadStates, stretches: Floats) -> Flags:
        """The edges that are closed, with their row of the roads or between two positions in `stretches`."""
        graph = self.graph
        closed = (self.network.by_line(states.closed) > 0)[graph.line[:, 0]] & ~graph.joins | graph.between(stretches)
        return (np.bincount(graph.stretch, closed) > 0)[graph.stretch] if closed.any() else closed

    def walkable(self, ferry_km: float) -> Flags:
        """The edges that walkers use while they are open, given the longest ferry that counts as a walk."""
        graph, network = self.graph, self.network
        lines = self.for_walkers & (network.ferry_km <= ferry_km)
        return (graph.within(lines) | graph.joins) & ~graph.between(network.walker_barriers)

    @cached_property
    def drivable(self) -> Flags:
        """The edges that vehicles use while they are open."""
        graph, network = self.graph, self.network
        # A join belongs to the junction, and so stays usable for other roads there when one of its two is not.
        junctions = graph.joins & graph.within(self.for_vehicles | network.roads | network.spans)
        return (graph.within(self.for_vehicles) | junctions) & ~graph.between(network.vehicle_barriers)

    def speeds(self, states: RoadStates) -> Floats:
        """The km/h of vehicles on each edge while it is open, which is 0 if they cannot pass."""
        graph = self.graph
        speeds = self.network.by_line(states.speed_kmh)[graph.line].max(axis=1)
        if (barred := graph.joins & self.drivable & ~self.for_vehicles[graph.line].any(axis=1)).any():
            # Between two lines that carry no vehicles, a join is as fast as the roads that arrive at it.
            arriving = np.zeros(graph.size)
            np.maximum.at(arriving, graph.ends, speeds[:, None])
            speeds[barred] = arriving[graph.ends[barred]].max(axis=1)
        return np.where(self.drivable, speeds, 0)

    @cached_property
    def drawing(self) -> tuple[Floats, list[int]]:
        """The points of all edges, without those too slight to see, and the index at which each edge starts."""
        graph, lines = self.graph, self.graph.lines
        after = np.searchsorted(lines.position, graph.positions[:, 0], side="right")
        inner = np.where(graph.joins, 0, np.searchsorted(lines.position, graph.positions[:, 1]) - after)
        counts = np.maximum(inner, 0) + 2
        edge, starts = np.repeat(np.arange(len(counts)), counts), counts.cumsum() - counts
        xy = lines.xy[np.minimum(after[edge] + np.arange(len(edge)) - starts[edge] - 1, len(lines.xy) - 1)]
        node_xy = lines.unwrap(graph.node_xy)
        xy[starts], xy[starts + counts - 1] = node_xy[graph.ends[:, 0]], node_xy[graph.ends[:, 1]]
        tolerance = _DRAWING_TOLERANCE_M / (1000 if lines.plane else 111_000)
        shapes = shapely.simplify(shapely.linestrings(xy, indices=edge), tolerance, preserve_topology=False)
        xy, edge = shapely.get_coordinates(shapes, return_index=True)
        return lines.wrap(xy), np.searchsorted(edge, np.arange(len(counts) + 1)).tolist()
