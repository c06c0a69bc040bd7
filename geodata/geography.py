"""A region under its travel settings: the one way in to distances, driving times and the lines of routes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from geodata.cache import Recent, Tables, cached_travel, digest
from geodata.direct import OwnTable, straight_tables
from geodata.errors import InputError, suggest
from geodata.region import Finding, Region
from geodata.roads.conditions import Conditions, RoadStates
from geodata.settings import ALL_SEASONS, MOST_PLACES, TravelSettings
from geodata.travel import Basis, Matrix, Travel

Progress = Callable[[float], None]

_geographies: Recent[Geography] = Recent(6)
_own_tables: Recent[OwnTable] = Recent(2)


def geography_of(region: Region, settings: TravelSettings | None = None) -> Geography:
    """The geography of a region. Nothing is worked out until asked for, and asking again costs nothing."""
    chosen = settings or TravelSettings()
    return _geographies.get((region, chosen.model_dump_json()), lambda: Geography(region, chosen))


class Geography:
    """Travel in one region, season by season. A user's own table comes before roads, and roads before straight lines."""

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
        self.basis: Basis = "table" if region.table is not None else "straight"
        self._travels: Recent[Travel] = Recent(len(self.seasons) + 1)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What was repaired or assumed for travel. The findings from reading the files are in `region.findings`."""
        if self.basis == "table":
            return tuple(self._own_table.findings())
        return ()

    def travel(self, season: str | None = None, progress: Progress | None = None) -> Travel:
        """The tables of a season, by default the usual one. `ALL_SEASONS` gives the worst value of every leg."""
        self._season(season)
        key = digest(self.basis, self.settings.speed_kmh, self._content())
        return self._travels.get(key, lambda: cached_travel(key, self.basis, self._tables))

    def legs(self, pairs: Iterable[tuple[int, int]], season: str | None = None, walking: bool = False) -> list[Matrix]:
        """The points along each trip between two place numbers. Without roads or a route, it is a straight line."""
        self._season(season)
        return [self.region.places.xy[[start, end]] for start, end in pairs]

    def road_states(self, season: str | None = None) -> RoadStates:
        """How to draw each row of `region.roads`, and whether it is closed."""
        name = self._season(season)
        return self._conditions.states(name) if self._conditions else RoadStates((), np.zeros(0, bool), np.zeros(0))

    def _season(self, season: str | None) -> str:
        if season is None:
            return self.seasons[0]
        if season != ALL_SEASONS and season not in self.seasons:
            raise InputError(f'There is no season "{season}". {suggest(season, [*self.seasons, ALL_SEASONS])}')
        return season

    @cached_property
    def _own_table(self) -> OwnTable:
        return _own_tables.get(self.region, lambda: OwnTable(self.region.table, self.region.places))

    def _content(self) -> str:
        if self.basis == "table":
            return self._own_table.key
        return digest(self.region.places.xy, self.region.places.plane, self.settings.detour)

    def _tables(self) -> Tables:
        if self.basis == "table":
            return self._own_table.tables(self.settings.speed_kmh)
        return straight_tables(self.region.places, self.settings.detour, self.settings.speed_kmh)
