"""Access under one scenario. Nothing is worked out until it is asked for, and searches are kept between sliders."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geodata.errors import InputError
from geodata.geography import Geography, geography_of
from geodata.language.messages import tr
from geodata.load import read_draft, read_region
from geodata.region import Places
from geodata.sources import Edit
from geodata.travel.cache import Recent
from planning.access.facilities import Facilities
from planning.access.homes import Homes, population_raster, raster_homes, village_homes
from planning.access.routes import RouteTrips
from planning.access.settings import AccessSettings, Method
from planning.access.trips import Floats, Nearest, Trips
from planning.contract.scenario import Scenario
from planning.runtime.loading import check_what_ifs, with_changed_populations

if TYPE_CHECKING:  # it loads numba and rasterio
    from planning.access.surface.trips import SurfaceTrips

_accesses: Recent[Access] = Recent(8)
_surfaces: Recent[SurfaceTrips] = Recent(4)


class Sharing(NamedTuple):
    """People within the time limit, once no facility serves more than it can. `left_over` is by home."""

    served: Floats  # by row of the facilities
    left_over: Floats


def access_for(scenario: Scenario) -> Access:
    """Whatever planner the scenario names."""
    geography = geography_of(read_region(scenario.data), scenario.travel, any_size=True)
    key = geography, scenario.season_in_force, scenario.access, tuple(scenario.populations.items())
    return _accesses.get(key, lambda: Access(scenario, geography))


def for_surface_alone(scenario: Scenario) -> Scenario:
    """A surface needs no people. Where the scenario has none, an empty village at a facility stands in for them."""
    data = scenario.data
    if data.villages or data.population:
        return scenario
    placed = read_draft(data, "facilities").table[["x", "y"]].dropna()
    if placed.empty:
        raise InputError(tr("There are no facilities to measure the time to. Add them under [data]."))
    lon, lat = placed.iloc[0].tolist()
    data = data.with_edits("villages", [Edit(id="-", lon=lon, lat=lat, population=0)])
    return scenario.model_copy(update={"data": data, "access": scenario.access.changed({"method": "routes"})})


@dataclass(frozen=True, eq=False)
class Access:
    scenario: Scenario
    geography: Geography

    @property
    def settings(self) -> AccessSettings:
        return self.scenario.access

    @property
    def season(self) -> str:
        return self.scenario.season_in_force

    @cached_property
    def places(self) -> Places:
        places = self.geography.region.places
        check_what_ifs(self.scenario.model_copy(update={"locks": ()}), {"villages": places.village_numbers})
        return with_changed_populations(places, self.scenario.populations)

    @cached_property
    def facilities(self) -> Facilities:
        return Facilities(self.places, self.settings)

    @property
    def has_ground(self) -> bool:
        """Whether there is a surface to show."""
        terrain = self.geography.region.terrain
        return bool(terrain and (terrain.elevation or terrain.has_speeds)) or self.method != "routes"

    @cached_property
    def method(self) -> Method:
        method, data = self.settings.method, self.scenario.data
        if method == "raster" and population_raster(data) is None:
            raise InputError(tr("There is no raster of people. Add one to the data, or choose another method."))
        if method == "auto":
            return "routes" if data.villages else "raster"
        return method

    @cached_property
    def homes(self) -> Homes:
        if self.method == "raster":
            return raster_homes(self.geography.region, self.scenario.data)
        return village_homes(self.places)

    @cached_property
    def surface(self) -> SurfaceTrips:
        from planning.access.surface.trips import SurfaceTrips

        if self.places.plane:
            raise InputError(tr("A surface needs longitude and latitude, and these places are kilometres on a plane."))
        cells = self.homes if self.method == "raster" else None
        key = self.geography, self.season, self.settings.mode, self.settings.cell_m, cells
        return _surfaces.get(key, lambda: SurfaceTrips(*key))

    @cached_property
    def trips(self) -> Trips:
        return RouteTrips(self.geography, self.season, self.settings.mode) if self.method == "routes" else self.surface

    @cached_property
    def of_villages(self) -> Nearest:
        return self.trips.from_places(self.facilities.open).at(slice(len(self.places.villages)))

    @cached_property
    def of_homes(self) -> Nearest:
        return self.trips.from_homes(self.facilities.open)

    @property
    def people(self) -> float:
        return float(self.homes.people.sum())

    def people_within(self, minutes: float) -> float:
        return float(self.homes.people[self.of_homes.minutes <= minutes].sum())

    @property
    def people_without_route(self) -> float:
        return float(self.homes.people[np.isinf(self.of_homes.minutes)].sum())

    def by_facility(self, values: Floats) -> Floats:
        """Sums over the homes that each row of the facilities is nearest to."""
        reached, places = self.of_homes.facility >= 0, self.places
        rows = self.of_homes.facility[reached] - len(places.villages)
        return np.bincount(rows, values[reached], len(places.facilities)).astype(np.float64)

    @property
    def has_capacities(self) -> bool:
        return bool(np.isfinite(self.facilities.capacity[self.facilities.open - len(self.places.villages)]).any())

    @cached_property
    def sharing(self) -> Sharing:
        people, limit, first = self.homes.people, self.settings.limit_minutes, len(self.places.villages)
        within = people * (self.of_homes.minutes <= limit)
        if ((loads := self.by_facility(within)) <= self.facilities.capacity).all():
            return Sharing(loads, np.zeros(len(people)))
        from planning.access.capacity import share_out  # loads numba

        pairs = self.trips.within(self.facilities.open, limit)
        pairs = pairs._replace(facility=pairs.facility - first)
        flows = share_out(people, pairs, self.facilities.capacity)
        left_over = within - np.bincount(pairs.home, flows, len(people))
        served = np.bincount(pairs.facility, flows, len(loads)).astype(np.float64)
        return Sharing(served, np.where(left_over > 1e-3, left_over, 0))

    @cached_property
    def referrals(self) -> Nearest:
        """By row of the facilities, the nearest one of a higher type. A type of no known level is below all others."""
        facilities, first = self.facilities, len(self.places.villages)
        count, levels = len(self.places.facilities), facilities.level[facilities.open - first]
        found = Nearest(np.full(count, -1), np.full(count, np.inf), np.full(count, np.inf))
        for level in np.unique(levels)[:-1]:
            senders = facilities.open[levels == level]
            nearest = self.trips.from_places(facilities.open[levels > level]).at(senders)
            for column, values in zip(found, nearest, strict=True):
                column[senders - first] = values
        return found

    @cached_property
    def before_what_ifs(self) -> Access | None:
        """With no facility or road closed, and nothing drawn. None if that is how it is in this season."""
        travel = self.scenario.travel
        if not (self.settings.closed or travel.drawn or any(travel.closed.values())):
            return None
        return self.changed(travel=travel.changed(closed={}, drawn=()), access=self.settings.changed({"closed": ()}))

    def changed(self, **tables: object) -> Access:
        """Under a scenario with some of its tables replaced."""
        return access_for(self.scenario.model_copy(update=tables))
