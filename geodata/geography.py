"""A region under its travel settings: the one way in to distances, driving times and the lines of routes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, reduce
from typing import TYPE_CHECKING

import numpy as np

from geodata.errors import InputError, suggest
from geodata.region import Finding, Region
from geodata.roads.closures import Closure, RoadIds
from geodata.roads.conditions import Conditions, RoadStates
from geodata.settings import ALL_SEASONS, MOST_PLACES, TravelSettings
from geodata.travel.cache import Recent, Tables, cached_travel, digest
from geodata.travel.direct import OwnTable, straight_tables
from geodata.travel.tables import MEASURES, Basis, Matrix, Travel

if TYPE_CHECKING:  # these load shapely, SciPy and osmnx, so they are imported only once roads are used
    import networkx as nx

    from geodata.roads.stretches import Stretch
    from geodata.roads.travel import RoadTravel

Progress = Callable[[float], None]

_geographies: Recent[Geography] = Recent(6)
_own_tables: Recent[OwnTable] = Recent(2)


def geography_of(region: Region, settings: TravelSettings | None = None) -> Geography:
    """The geography of a region. Nothing is worked out until asked for, and asking again costs nothing."""
    chosen = settings or TravelSettings()
    return _geographies.get((region, chosen.model_dump_json()), lambda: Geography(region, chosen))


class Geography:
    """Travel in one region, season by season. A user's table comes before roads, and roads before straight lines."""

    def __init__(self, region: Region, settings: TravelSettings) -> None:
        if len(region.places) > MOST_PLACES:
            raise InputError(
                f"There are {len(region.places):,} villages and facilities, and at most {MOST_PLACES:,} can be "
                "planned at once. Filter them to one district or province, or split the file."
            )
        self.region = region
        self.settings = settings
        self.seasons = settings.seasons
        self._conditions = None if region.roads is None or region.roads.empty else Conditions(region.roads, settings)
        self.basis: Basis = "table" if region.table is not None else "roads" if self._conditions else "straight"
        self._keys: dict[str, str] = {}
        self._travels: Recent[Travel] = Recent(len(self.seasons) + 1)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What was repaired or assumed for travel. The findings from reading the files are in `region.findings`."""
        if self.basis == "roads" and self._conditions:
            from geodata.roads.report import network_findings

            found = network_findings(self._roads.joined, self.settings)
            return (*found, *self._conditions.findings(), *self._roads.closure_findings())
        found = self._own_table.findings() if self.basis == "table" else []
        if self.settings.speeds or any(self.settings.closed.values()):
            source = "your travel table" if self.basis == "table" else "straight lines"
            message = f"Travel comes from {source}, so speeds by road class and closed roads do not change it."
            found.append(Finding("roads_not_used", "attention", message))
        return tuple(found)

    def travel(self, season: str | None = None, progress: Progress | None = None) -> Travel:
        """The tables of a season, by default the usual one. `ALL_SEASONS` gives the worst value of every leg.

        If they have to be worked out from roads, `progress` is called with the share that is done, from 0 to 1.
        """
        name = self._season(season)
        key, report = self._key(name), progress or (lambda done: None)
        if name == ALL_SEASONS and key == self._key(self.seasons[0]):
            name = self.seasons[0]
        return self._travels.get(key, lambda: cached_travel(key, self.basis, lambda: self._tables(name, report)))

    def legs(self, pairs: Iterable[tuple[int, int]], season: str | None = None, walking: bool = False) -> list[Matrix]:
        """The points along each trip between two place numbers. Without roads or a route, it is a straight line.

        For `ALL_SEASONS`, a trip is shown as it goes in its worst season. The arrays are shared: never write to them.
        """
        name, trips = self._season(season), [(int(start), int(end)) for start, end in pairs]
        if not self._conditions or not trips:
            return [self.region.places.xy[list(trip)] for trip in trips]
        if self.basis == "table":
            return self._roads.legs(trips, self.seasons[0] if name == ALL_SEASONS else name, None, walking=walking)
        seasons = self.seasons if name == ALL_SEASONS else (name,)
        tables = [self.travel(each).km if walking else self.travel(each).hours for each in seasons]
        ends = tuple(np.array(trips).T)
        worst = np.argmax([table[ends] for table in tables], axis=0)
        lines: dict[tuple[int, int], Matrix] = {}
        for number, (each, table) in enumerate(zip(seasons, tables, strict=True)):
            chosen = [trips[trip] for trip in np.flatnonzero(worst == number)]
            lines.update(zip(chosen, self._roads.legs(chosen, each, table, walking=walking), strict=True))
        return [lines[trip] for trip in trips]

    def road_states(self, season: str | None = None) -> RoadStates:
        """How to draw each row of `region.roads`, and whether it is closed."""
        name = self._season(season)
        return self._conditions.states(name) if self._conditions else RoadStates((), np.zeros(0, bool), np.zeros(0))

    @cached_property
    def road_ids(self) -> RoadIds:
        """Reads and writes the entries of `settings.closed`. The region must have roads."""
        return RoadIds(self.region.roads)

    def closed_stretches(self, season: str | None = None) -> dict[str, Stretch]:
        """The stretches that are closed on their own, by their entry in `settings.closed`."""
        if not self._conditions or not any(self.settings.closed.values()):
            return {}
        return self._roads.closed_stretches(self._season(season))

    def stretch_at(self, row: int, at: tuple[float, float]) -> Stretch | None:
        """The stretch of a row of `region.roads`, between two junctions, that is nearest to a point."""
        from geodata.roads.stretches import find_stretch

        return find_stretch(self._roads.network, Closure((row,), at), np.inf)

    def graph(self, season: str | None = None) -> nx.MultiDiGraph:
        """The season's repaired roads as an osmnx graph, with `length` in metres and `travel_time` in seconds."""
        from geodata.roads.osmnx_graph import to_osmnx

        return to_osmnx(self._roads.joined, self.region.roads, *self._roads.edges(self._season(season)))

    def _season(self, season: str | None) -> str:
        if season is None:
            return self.seasons[0]
        if season != ALL_SEASONS and season not in self.seasons:
            raise InputError(f'There is no season "{season}". {suggest(season, [*self.seasons, ALL_SEASONS])}')
        return season

    @cached_property
    def _own_table(self) -> OwnTable:
        return _own_tables.get(self.region, lambda: OwnTable(self.region.table, self.region.places))

    @cached_property
    def _roads(self) -> RoadTravel:
        from geodata.roads.travel import RoadTravel

        if not self._conditions:
            raise InputError("This area has no roads. Add a roads file first.")
        return RoadTravel(self.region, self.road_ids, self._conditions, self.settings)

    def _key(self, season: str) -> str:
        if season not in self._keys:
            places, settings = self.region.places, self.settings
            if self.basis == "table":
                key = digest(self.basis, self._own_table.key, settings.speed_kmh)
            elif self.basis == "straight":
                key = digest(self.basis, places.xy, places.plane, settings.detour, settings.speed_kmh)
            elif season == ALL_SEASONS:
                keys = sorted({self._key(each) for each in self.seasons})
                key = keys[0] if len(keys) == 1 else digest(keys)
            else:
                key = self._roads.key(season)
            self._keys[season] = key
        return self._keys[season]

    def _tables(self, season: str, progress: Progress) -> Tables:
        if self.basis == "table":
            return self._own_table.tables(self.settings.speed_kmh)
        if self.basis == "straight":
            return straight_tables(self.region.places, self.settings.detour, self.settings.speed_kmh)
        if season != ALL_SEASONS:
            return self._roads.tables(season, progress)
        travels: list[Travel] = []
        for each in self.seasons:
            travels.append(self.travel(each, lambda done: progress((len(travels) + done) / len(self.seasons))))
        km, hours, drive_km = (reduce(np.maximum, [getattr(each, name) for each in travels]) for name in MEASURES)
        return km, hours, drive_km
