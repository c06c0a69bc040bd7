"""Travel over a region's roads under one set of settings, reusing all that other settings have in common with it."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from geodata.region import Region
from geodata.roads.classes import road_kind
from geodata.roads.conditions import Conditions
from geodata.roads.lines import Floats
from geodata.roads.repair import Network, repair_roads
from geodata.roads.routing import JoinedNetwork, Router
from geodata.settings import TravelSettings
from geodata.travel.cache import Recent, Tables, digest

_road_keys: Recent[str] = Recent(4)
_networks: Recent[Network] = Recent(2)
_joined: Recent[JoinedNetwork] = Recent(3)
_traced: Recent[dict[tuple[int, int], Floats]] = Recent(8)
_MOST_TRACED = 50_000
_WALK_SHARE = 0.3  # of the time for all three tables


class RoadTravel:
    def __init__(self, region: Region, roads: pd.DataFrame, conditions: Conditions, settings: TravelSettings) -> None:
        self._places, self._roads = region.places, roads
        self._conditions, self._settings = conditions, settings
        roads_key = _road_keys.get(region, lambda: _digest_roads(roads))
        self._network_key = digest(roads_key, region.places.plane, settings.join_m)
        self._key = digest(self._network_key, region.places.xy, conditions.for_vehicles)

    @cached_property
    def joined(self) -> JoinedNetwork:
        def repair() -> Network:
            return repair_roads(self._roads, plane=self._places.plane, join_m=self._settings.join_m)

        def join() -> JoinedNetwork:
            return JoinedNetwork(_networks.get(self._network_key, repair), self._places, self._conditions.for_vehicles)

        return _joined.get(self._key, join)

    def key(self, season: str, *, walking: bool = False) -> str:
        """A digest of everything that the season's tables, or only its walks, depend on."""
        states = self._conditions.states(season)
        if walking:
            return digest(self._key, states.closed)
        return digest(self._key, states.closed, states.speed_kmh, self._settings.off_road_kmh)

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
        states = self._conditions.states(season)
        return self.joined.walking(states) if walking else self.joined.driving(states, self._settings.off_road_kmh)


def _digest_roads(roads: pd.DataFrame) -> str:
    xy, rows = shapely.get_coordinates(np.asarray(roads["geometry"].array), return_index=True)
    paths = np.array([road_kind(name) == "path" for name in roads["road_class"]])
    return digest(xy, rows, roads["grade_separated"].to_numpy(dtype=bool), paths)
