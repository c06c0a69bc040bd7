"""What travel in a region comes from: the user's table, the roads with those that she drew, or open country."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.region import Finding, Region
from geodata.roads.conditions import Conditions
from geodata.settings import ALL_SEASONS, DrawnRoad, TravelSettings
from geodata.travel.cache import Recent
from geodata.travel.direct import OwnTable
from geodata.travel.ground import Ground, ground_of
from geodata.travel.tables import Basis, Travel

if TYPE_CHECKING:  # these load shapely and SciPy, so they are imported only once they are used
    from geodata.roads.routing import Trips
    from geodata.roads.travel import RoadTravel
    from geodata.travel.obstacles import Obstacles
    from geodata.travel.open_country import OpenCountry

_FEW_PLACES = 2_000  # up to here, a search over open country with terrain reads the tables

_own_tables: Recent[OwnTable] = Recent(2)


class Ways:
    """Each part is built when it is first asked for. Only `Geography` uses this."""

    def __init__(self, region: Region, settings: TravelSettings) -> None:
        self.region, self.settings = region, settings
        self.conditions = None if region.roads is None or region.roads.empty else Conditions(region.roads, settings)
        self.basis: Basis = "table" if region.table is not None else "roads" if self.conditions else "straight"
        self._built: Recent[RoadTravel] = Recent(len(settings.seasons) + 1)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        if self.basis == "roads" and self.conditions:
            from geodata.roads.drawn import drawn_findings
            from geodata.roads.report import network_findings

            joined = self.networks(ALL_SEASONS)[-1].joined
            found = network_findings(joined, self.settings)
            found += drawn_findings(joined, self.drawn(ALL_SEASONS)) if self.settings.drawn else []
            return (*found, *self.conditions.findings(), *self.roads.closure_findings())
        found = self.own_table.findings(self.settings.walk_kmh) if self.basis == "table" else []
        if self.basis == "straight" and self.obstacles:
            found += self.open_country.findings()
        if self.settings.drawn:
            found.append(Finding("drawn_roads_not_used", "attention", self.why_no_drawing))
        if self.basis == "table" and self.ground(self.settings.seasons[0]) and not self.is_timed:
            note = tr("Walks come from your travel table, so slopes and land cover do not change them.")
            found.append(Finding("terrain_not_used", "note", note))
        if self.settings.speeds or any(self.settings.closed.values()):
            message = (
                tr("Travel comes from your travel table, so speeds by road class and closed roads do not change it.")
                if self.basis == "table"
                else tr("Travel comes from straight lines, so speeds by road class and closed roads do not change it.")
            )
            found.append(Finding("roads_not_used", "attention", message))
        return tuple(found)

    @property
    def why_no_drawing(self) -> str:
        if self.basis == "table":
            return tr("Travel comes from your travel table, so a drawn road changes nothing. Edit the table instead.")
        if self.basis == "straight":
            return tr("With no roads file, a drawn road has no network to join. Load or download the roads first.")
        return ""

    @cached_property
    def own_table(self) -> OwnTable:
        return _own_tables.get(self.region, lambda: OwnTable(self.region.table, self.region.places))

    @cached_property
    def roads(self) -> RoadTravel:
        from geodata.roads.travel import RoadTravel

        if not self.conditions:
            raise InputError(tr("This area has no roads. Add a roads file first."))
        return RoadTravel(self.region, self.conditions.ids, self.conditions, self.settings)

    def drawn(self, *seasons: str) -> dict[int, DrawnRoad]:
        """By index, the drawn roads that are open in all these seasons. `ALL_SEASONS` gives every one."""
        drawn = enumerate(self.settings.drawn if self.basis == "roads" else ())
        return {index: road for index, road in drawn if seasons == (ALL_SEASONS,) or all(map(road.is_open, seasons))}

    def networks(self, season: str) -> list[RoadTravel]:
        """The file's roads, and then the same with the season's drawn ones, if it has any."""
        return [self.roads, self.roads_with(drawn)] if (drawn := self.drawn(season)) else [self.roads]

    def roads_with(self, drawn: dict[int, DrawnRoad]) -> RoadTravel:
        from geodata.roads.drawn import with_drawn

        def build() -> RoadTravel:
            region = replace(self.region, roads=with_drawn(self.region, self.roads.joined, drawn))
            return Ways(region, self.settings).roads

        return self._built.get(tuple(drawn), build) if drawn else self.roads

    def ground(self, season: str) -> Ground | None:
        return ground_of(self.region.terrain, self.settings, season)

    @cached_property
    def is_timed(self) -> bool:
        if self.basis == "table":
            return self.own_table.flat_km(self.settings.walk_kmh) is not None
        return self.ground(self.settings.seasons[0]) is not None

    @cached_property
    def obstacles(self) -> Obstacles | None:
        if self.region.terrain is None:
            return None
        from geodata.travel.obstacles import obstacles_of

        return obstacles_of(self.region.terrain, self.settings)

    @cached_property
    def open_country(self) -> OpenCountry:
        from geodata.travel.open_country import open_country

        return open_country(self.region.places, self.obstacles)

    def trips(
        self,
        targets: NDArray[np.intp],
        season: str,
        limit: float | None,
        walking: bool,
        tables: Callable[[str], Travel],
    ) -> list[Trips]:
        """Among them, all trips to the targets within a limit, or without one the quickest from each place."""
        from geodata.travel.nearest import straight_trips, table_trips
        from geodata.travel.searches import nearest_trips, trips_within

        places, ground = self.region.places, self.ground(season)
        if not len(targets):
            return []
        if self.basis == "roads":
            routers = [roads.quickest(season, walking=walking) for roads in self.networks(season)]
            if limit is not None:
                return [trips_within(router, targets, limit) for router in routers]
            return [nearest_trips(router.with_lengths() if walking else router, targets) for router in routers]
        if self.basis == "table" or (len(places) <= _FEW_PLACES and (ground or self.obstacles)):
            return [table_trips(tables(season), targets, limit, walking=walking)]
        return [straight_trips(places, self.settings, self.obstacles, ground, targets, limit, walking=walking)]
