"""Travel over a region's roads under one set of settings, reusing all that other settings have in common with it."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from geodata.region import Finding, Region
from geodata.roads.classes import road_kind
from geodata.roads.closures import RoadIds
from geodata.roads.conditions import Conditions
from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.lines import Flags, Floats
from geodata.roads.repair import Network, repair_roads
from geodata.roads.routing import Router
from geodata.roads.stretches import FARTHEST_POINT_KM, Stretch, find_stretch
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.travel.cache import Recent, Tables, digest
from geodata.wording import listed

_road_keys: Recent[str] = Recent(4)
_networks: Recent[Network] = Recent(2)
_joined: Recent[JoinedNetwork] = Recent(3)
_traced: Recent[dict[tuple[int, int], Floats]] = Recent(8)
_MOST_TRACED = 50_000
_WALK_SHARE = 0.3  # of the time for all three tables


class RoadTravel:
    def __init__(self, region: Region, ids: RoadIds, conditions: Conditions, settings: TravelSettings) -> None:
        self._region, self._ids = region, ids
        self._conditions, self._settings = conditions, settings
        roads_key = _road_keys.get(region, lambda: digest(*map(_digest_roads, (region.roads, region.unbuilt))))
        self._network_key = digest(roads_key, region.places.plane, settings.join_m)
        allowed = conditions.for_vehicles, conditions.for_walkers
        self._key = digest(self._network_key, region.places.xy, *allowed, settings.off_road_km)

    @cached_property
    def network(self) -> Network:
        region, join_m = self._region, self._settings.join_m
        return _networks.get(
            self._network_key,
            lambda: repair_roads(region.roads, region.unbuilt, plane=region.places.plane, join_m=join_m),
        )

    @cached_property
    def joined(self) -> JoinedNetwork:
        allowed = self._conditions.for_vehicles, self._conditions.for_walkers
        return _joined.get(
            self._key, lambda: JoinedNetwork(self.network, self._region.places, *allowed, self._settings.off_road_km)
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
            message = f"No road has the id {listed(absent)}, so closing it changes nothing. Check the closed roads."
            found.append(Finding("unknown_closed_roads", "attention", message))
        if astray := sorted(key for key, stretch in self._stretches.items() if stretch is None):
            message = (
                f"Closing {listed(astray)} changes nothing, because the point is over {FARTHEST_POINT_KM:g} km from "
                "the road. After the @, give the longitude and then the latitude of a point on the road."
            )
            found.append(Finding("unknown_closed_roads", "attention", message))
        return found

    def key(self, season: str, *, walking: bool = False) -> str:
        """A digest of everything that the season's tables, or only its walks, depend on."""
        states = self._conditions.states(season)
        walks = digest(self._key, states.closed, self._spans(season), self._settings.walk_ferry_km)
        return walks if walking else digest(walks, states.speed_kmh, self._settings.off_road_kmh)

    def edges(self, season: str) -> tuple[Flags, Floats]:
        """For each edge in a season, whether walkers can pass, and the speed of vehicles, which is 0 if they cannot."""
        joined, states = self.joined, self._conditions.states(season)
        is_open = ~joined.closed_edges(states, self._spans(season))
        return joined.walkable(self._settings.walk_ferry_km) & is_open, joined.speeds(states) * is_open

    def _spans(self, season: str) -> Floats:
        return np.array(sorted({each.span for each in self.closed_stretches(season).values()})).reshape(-1, 2)

    def tables(self, season: str, progress: Callable[[float], None]) -> Tables:
        progress(0)
        km = self._router(season, walking=True).table(lambda done: progress(done * _WALK_SHARE))
        drive = self._router(season, walking=False).table(lambda done: progress(_WALK_SHARE + done * (1 - _WALK_SHARE)))
        drive.imag[np.isinf(drive.real)] = np.inf
        return km, drive.real, drive.imag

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
