"""Travel over a region's roads under one set of settings, reusing all that other settings have in common with it."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geodata.language.messages import tr
from geodata.region import Finding, Region
from geodata.roads.classes import road_kind
from geodata.roads.closures import RoadIds
from geodata.roads.conditions import Conditions
from geodata.roads.graph import Graph
from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.lines import Flags, Floats
from geodata.roads.repair import Network, repair_roads
from geodata.roads.routing import Router
from geodata.roads.slopes import edge_flat_km
from geodata.roads.stretches import FARTHEST_POINT_KM, Stretch, find_stretch
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.terrain.layers import Terrain
from geodata.travel.cache import Recent, Tables, digest
from geodata.travel.ground import ground_of
from geodata.travel.obstacles import obstacles_of
from geodata.wording import listed

_road_keys: Recent[str] = Recent(4)
_networks: Recent[Network] = Recent(3)
_joined: Recent[JoinedNetwork] = Recent(4)
_traced: Recent[dict[tuple[int, int], Floats]] = Recent(8)
_MOST_TRACED = 50_000
_WALK_SHARE = 0.3  # of the time for all three tables


class TimedNetwork(NamedTuple):
    """By edge: the `hours` from its first node to its second and back, infinite if it is shut, and if it is `drawn`.

    `water` has the shapes that nobody crosses off the road, in longitude and latitude.
    """

    graph: Graph
    hours: Floats
    drawn: Flags
    water: NDArray[np.object_]
    joined: JoinedNetwork


class RoadTravel:
    def __init__(self, region: Region, ids: RoadIds, conditions: Conditions, settings: TravelSettings) -> None:
        self.region, self._ids = region, ids
        self._conditions, self._settings = conditions, settings
        roads_key = _road_keys.get(region, lambda: digest(*map(_digest_roads, (region.roads, region.unbuilt))))
        self._obstacles = obstacles_of(region.terrain, settings)
        self._network_key = digest(
            roads_key, region.places.plane, settings.join_m, self._obstacles and self._obstacles.key
        )
        allowed = conditions.for_vehicles, conditions.for_walkers
        self._key = digest(self._network_key, region.places.xy, *allowed, settings.off_road_km)

    @cached_property
    def network(self) -> Network:
        region, join_m = self.region, self._settings.join_m
        return _networks.get(
            self._network_key,
            lambda: repair_roads(
                region.roads, region.unbuilt, plane=region.places.plane, join_m=join_m, obstacles=self._obstacles
            ),
        )

    @cached_property
    def joined(self) -> JoinedNetwork:
        allowed = self._conditions.for_vehicles, self._conditions.for_walkers
        return _joined.get(
            self._key,
            lambda: JoinedNetwork(
                self.network, self.region.places, *allowed, self._settings.off_road_km, self._obstacles
            ),
        )

    @cached_property
    def _stretches(self) -> dict[str, Stretch | None]:
        """For each entry of the closed roads that has a point, its stretch if there is one."""
        closures = {key: self._ids.read(key) for keys in self._settings.closed.values() for key in keys}
        return {key: find_stretch(self.network, each) for key, each in closures.items() if each.rows and each.at}

    def closed_stretches(self, season: str) -> dict[str, Stretch]:
        seasons = self._settings.seasons if season == ALL_SEASONS else (season,)
        keys = (key for each in seasons for key in self._settings.closed.get(each, ()))
        return {key: stretch for key in keys if (stretch := self._stretches.get(key))}

    def closure_findings(self) -> list[Finding]:
        """The entries of the closed roads that close nothing."""
        keys, found = {key for keys in self._settings.closed.values() for key in keys}, []
        if absent := sorted(key for key in keys if not self._ids.read(key).rows):
            message = tr(
                "No road has the id {ids}, so closing it changes nothing. Check the closed roads.", ids=listed(absent)
            )
            found.append(Finding("unknown_closed_roads", "attention", message))
        if astray := sorted(key for key, stretch in self._stretches.items() if stretch is None):
            message = tr(
                "Closing {ids} changes nothing, because the point is over {km:g} km from the road. After the @, "
                "give the longitude and then the latitude of a point on the road.",
                ids=listed(astray),
                km=FARTHEST_POINT_KM,
            )
            found.append(Finding("unknown_closed_roads", "attention", message))
        return found

    def key(self, season: str, *, walking: bool = False) -> str:
        """A digest of everything that the season's tables, or only its walks, depend on."""
        states = self._conditions.states(season)
        closed = states.closed, self._spans(season), self._closes_crossings(season)
        walks, ground = (
            digest(self._key, *closed, self._settings.walk_ferry_km),
            ground_of(self.region.terrain, self._settings, season),
        )
        return walks if walking else digest(walks, states.speed_kmh, self._settings.off_road_kmh, ground and ground.key)

    def closed_crossings(self, season: str) -> Floats:
        return self.joined.crossings.points if self._closes_crossings(season) else np.empty((0, 2))

    def _closes_crossings(self, season: str) -> bool:
        closed = self._settings.closed_crossings
        return bool(closed) if season == ALL_SEASONS else season in closed

    def edges(self, season: str) -> tuple[Flags, Floats]:
        """For each edge in a season, whether walkers can pass, and the speed of vehicles, which is 0 if they cannot."""
        joined, states = self.joined, self._conditions.states(season)
        is_open = ~joined.closed_edges(states, self._spans(season))
        if self._closes_crossings(season):
            is_open &= ~joined.graph.between(joined.crossings.spans)
        return joined.walkable(self._settings.walk_ferry_km) & is_open, joined.speeds(states) * is_open

    def _spans(self, season: str) -> Floats:
        return np.array(sorted({each.span for each in self.closed_stretches(season).values()})).reshape(-1, 2)

    def tables(self, season: str, progress: Callable[[float], None]) -> Tables:
        progress(0)
        driving, shortest, *quickest = self.routers(season)
        share = _WALK_SHARE / 2 if quickest else _WALK_SHARE
        km = shortest.table(lambda done: progress(done * share))
        timed = [router.table(lambda done: progress((1 + done) * share)) for router in quickest]
        for flat_km in timed:
            km[np.isinf(flat_km)] = np.inf  # the land cover bars the way in this season
        drive = driving.table(lambda done: progress(_WALK_SHARE + done * (1 - _WALK_SHARE)))
        drive.imag[np.isinf(drive.real)] = np.inf
        return km, drive.real, drive.imag, *timed

    def routers(self, season: str) -> list[Router]:
        """Those of the fastest drives and the shortest walks, and then of the quickest walks if they can differ."""
        quickest = self.quickest(season, walking=True)
        walks = [self._router(season, walking=True), quickest] if quickest.ground else [quickest]
        return [self._router(season, walking=False), *walks]

    def quickest(self, season: str, *, walking: bool) -> Router:
        """The router whose costs are time: flat km on foot, and hours by vehicle."""
        router, ground = self._router(season, walking=walking), ground_of(self.region.terrain, self._settings, season)
        return router.timed(ground, _slopes(self.joined, ground.terrain)) if walking and ground else router

    def timed_network(self, season: str, first_drawn_row: int, *, walking: bool) -> TimedNetwork:
        graph, cost = self.joined.graph, self.quickest(season, walking=walking).both_ways.real
        drawn = np.asarray(np.isin(graph.line, self.network.line_of_row[first_drawn_row:]).any(axis=1))
        water = self._obstacles.shapes if self._obstacles else np.empty(0, dtype=object)
        return TimedNetwork(graph, cost / self._settings.walk_kmh if walking else cost, drawn, water, self.joined)

    def legs(
        self, pairs: Sequence[tuple[int, int]], season: str, costs: Floats | None, *, walking: bool
    ) -> list[Floats]:
        """The points along each trip. `costs` is the season's table of km or hours, if that came from these roads."""
        key = (self.key(season, walking=walking), walking)
        known = _traced.get(key, dict)
        found = {pair: known.get(pair) for pair in {(min(pair), max(pair)) for pair in pairs}}
        lines = {pair: line for pair, line in found.items() if line is not None}
        if missing := sorted(found.keys() - lines.keys()):
            limits = None if costs is None else costs[tuple(np.array(missing).T)]
            for pair, line in zip(missing, self._router(season, walking=walking).trace(missing, limits), strict=True):
                line.flags.writeable = False
                lines[pair] = line
            if len(known) > _MOST_TRACED:
                known.clear()
            known.update(lines)
        return [lines[start, end] if start <= end else lines[end, start][::-1] for start, end in pairs]

    def _router(self, season: str, *, walking: bool) -> Router:
        walkable, speed_kmh = self.edges(season)
        if walking:
            return Router.walking(self.joined, walkable)
        return Router.driving(self.joined, speed_kmh, self._settings.off_road_kmh)


@lru_cache(maxsize=4)
def _slopes(joined: JoinedNetwork, terrain: Terrain) -> Floats:
    return edge_flat_km(joined.network, joined.graph, terrain)


def _digest_roads(roads: pd.DataFrame | None) -> str:
    """All of a table that `repair_roads` reads."""
    if roads is None:
        return ""
    xy, rows = shapely.get_coordinates(np.asarray(roads["geometry"].array), return_index=True)
    paths = np.array([road_kind(name) == "path" for name in roads["road_class"].tolist()])
    marks = [roads[column].tolist() for column in ("structure", "barriers")]
    return digest(
        xy, rows, roads["grade_separated"].to_numpy(dtype=bool), paths, pd.factorize(roads["file_id"])[0], marks
    )
