"""Invented roads, grown as real ones are: main roads first, and each later one by the easiest way to those."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

from geodata.example.land import BRIDGE_AT, FORD_AT, Land, Settlement
from geodata.roads.lines import Floats, Numbers

_MESH_KM = 0.85
_ON_A_ROAD = 0.45  # the cost of following a road, against building a new one on level ground
_MEANDER_KM = {"primary": 0.02, "secondary": 0.04, "tertiary": 0.06, "track": 0.08, "path": 0.09}


class Road(NamedTuple):
    road_class: str
    xy: Floats
    crossing: str = ""


class _Mesh:
    """Points scattered over the land, the villages first, with links along which roads can be laid."""

    def __init__(self, land: Land, villages: Floats, random: np.random.Generator) -> None:
        x, y = np.meshgrid(*(np.arange(-1.5, km + 2, _MESH_KM) for km in (land.width_km, land.height_km)))
        grid = np.column_stack([x.ravel(), y.ravel()]) + random.uniform(-0.3, 0.3, (x.size, 2))
        self.xy = np.vstack([villages, grid[KDTree(villages).query(grid)[0] > _MESH_KM / 2]])
        self.tree = KDTree(self.xy)
        links = _neighbours(self.xy)
        km = np.hypot(*(self.xy[links[:, 0]] - self.xy[links[:, 1]]).T)
        links, km = links[km < 2.5 * _MESH_KM], km[km < 2.5 * _MESH_KM]
        middles = self.xy[links].mean(axis=1)
        east = land.east_of_river_km(self.xy) > 0
        wet = np.flatnonzero(east[links[:, 0]] != east[links[:, 1]])
        self.bridges, self.fords = (
            links[wet[KDTree(middles[wet]).query(land.crossings(share))[1]]].tolist() for share in (BRIDGE_AT, FORD_AT)
        )
        cost = km * (0.6 + 0.5 * np.exp(0.8 * land.roughness(middles)))
        cost[wet] = np.inf
        self.cost = csr_array((np.tile(cost, 2), (links.T.ravel(), links[:, ::-1].T.ravel())), (len(self.xy),) * 2)
        self.built: dict[tuple[int, int], str] = {}

    def lay(self, nodes: list[int], road_class: str) -> None:
        for start, end in pairwise(nodes):
            self.built.setdefault((min(start, end), max(start, end)), road_class)
            for tail, head in ((start, end), (end, start)):
                row = slice(self.cost.indptr[tail], self.cost.indptr[tail + 1])
                km = np.hypot(*(self.xy[tail] - self.xy[head]))
                self.cost.data[row][self.cost.indices[row] == head] = _ON_A_ROAD * km

    def link(self, start: int, end: int, road_class: str) -> None:
        limit = 3 * np.hypot(*(self.xy[start] - self.xy[end])) + 3
        self.lay(
            _way_back(dijkstra(self.cost, indices=start, limit=limit, return_predecessors=True)[1], end), road_class
        )

    def attach(self, nodes: Numbers, road_class: str) -> None:
        """Join the nodes to the roads so far, in batches so that later ones branch from earlier ones."""
        for batch in np.array_split(nodes, min(6, max(1, len(nodes)))):
            on_roads = np.unique(list(self.built))
            before = dijkstra(self.cost, indices=on_roads, min_only=True, return_predecessors=True)[1]
            for node in batch.tolist():
                self.lay(_way_back(before, node), road_class)


def _neighbours(xy: Floats) -> Numbers:
    if len(xy) < 4:
        return np.column_stack(np.triu_indices(len(xy), 1))
    starts, others = Delaunay(xy).vertex_neighbor_vertices
    pairs = np.column_stack([np.repeat(np.arange(len(xy)), np.diff(starts)), others])
    return pairs[pairs[:, 0] < pairs[:, 1]]


def _way_back(before: Numbers, node: int) -> list[int]:
    nodes = [node]
    while before[nodes[-1]] >= 0:
        nodes.append(int(before[nodes[-1]]))
    return nodes


def grow_roads(land: Land, people: Settlement, lines: int | None, random: np.random.Generator) -> list[Road]:
    """Roads to every village, and footpaths between neighbours: a few, or enough to make up `lines`."""
    mesh = _Mesh(land, people.xy, random)
    east = land.east_of_river_km(mesh.xy) > 0
    centres = np.arange(people.centres)

    def nearest(nodes: Numbers, node: int) -> int:
        same_bank = nodes[east[nodes] == east[node]]
        return int(same_bank[np.hypot(*(mesh.xy[same_bank] - mesh.xy[node]).T).argmin()]) if len(same_bank) else node

    for bridge in mesh.bridges:
        mesh.lay(bridge, "primary")
        for end in bridge:
            town = 0 if not east[end] and bridge is mesh.bridges[-1] else nearest(centres, end)
            edge = (land.width_km + 2, mesh.xy[town, 1] + 3) if east[end] else (-2, mesh.xy[town, 1] - 5)
            mesh.link(end, town, "primary")
            mesh.link(town, int(mesh.tree.query(edge)[1]), "primary")
    for one, other in pairwise(mesh.bridges):
        mesh.link(nearest(centres, min(one, key=east.item)), nearest(centres, min(other, key=east.item)), "primary")
    mesh.attach(people.served, "secondary")
    mesh.attach(centres[::-1], "tertiary")
    # The fords come after every cluster has a road, so that there is always a long way round by a bridge.
    for ford in mesh.fords:
        for end in ford:
            mesh.link(end, nearest(centres, end), "tertiary")
        mesh.lay(ford, "tertiary")
    for start, end in _neighbours(people.xy[centres]).tolist():
        if east[start] == east[end] and np.hypot(*(mesh.xy[start] - mesh.xy[end])) < 13 and random.random() < 0.55:
            mesh.link(start, end, "track")
    mesh.attach(np.arange(people.centres, len(people.xy)), "track")

    roads = _chains(mesh, len(people.xy), random)
    pairs = _neighbours(people.xy)
    pairs = pairs[east[pairs[:, 0]] == east[pairs[:, 1]]]
    pairs = pairs[np.argsort(np.hypot(*(people.xy[pairs[:, 0]] - people.xy[pairs[:, 1]]).T))]
    if lines is None:
        pairs = pairs[: int(1.4 * len(people.xy))]
        pairs = pairs[random.random(len(pairs)) < 0.4]
    else:
        pairs = pairs[: max(0, lines - len(roads))]
    return roads + [Road("path", _wind(people.xy[pair], "path", random)) for pair in pairs]


def _chains(mesh: _Mesh, villages: int, random: np.random.Generator) -> list[Road]:
    """The built links, strung together into one line from each village or junction to the next."""
    crossings = {tuple(link): "bridge" for link in mesh.bridges} | {tuple(link): "ford" for link in mesh.fords}
    onward: dict[int, dict[int, str]] = defaultdict(dict)
    for (start, end), road_class in mesh.built.items():
        onward[start][end] = onward[end][start] = road_class
    stops = {node for node, ways in onward.items() if node < villages or len(ways) != 2 or len(set(ways.values())) > 1}
    stops.update(node for link in crossings for node in link)
    roads = []
    for start in sorted(stops):
        for second, road_class in onward[start].items():
            nodes = [start, second]
            while nodes[-1] not in stops:
                nodes.append(next(node for node in onward[nodes[-1]] if node != nodes[-2]))
            if nodes < nodes[::-1]:
                roads.append(
                    Road(road_class, _wind(mesh.xy[nodes], road_class, random), crossings.get(tuple(nodes), ""))
                )
    return sorted(roads, key=lambda road: list(_MEANDER_KM).index(road.road_class))


def _wind(xy: Floats, road_class: str, random: np.random.Generator) -> Floats:
    """Round a line's corners and let it wander a little, keeping its ends."""
    along = np.concatenate([[0], np.hypot(*np.diff(xy, axis=0).T).cumsum()])
    steps = np.linspace(0, along[-1], 3 + int(along[-1] / 0.45))
    xy = np.column_stack([np.interp(steps, along, axis) for axis in xy.T])
    xy[1:-1] += random.normal(0, _MEANDER_KM[road_class], (len(xy) - 2, 2))
    for _ in range(2):
        cut = np.stack([0.75 * xy[:-1] + 0.25 * xy[1:], 0.25 * xy[:-1] + 0.75 * xy[1:]], axis=1).reshape(-1, 2)
        xy = np.vstack([xy[:1], cut[1:-1], xy[-1:]])
    return xy
