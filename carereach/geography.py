"""A scenario's places, travel and roads, for analyses of your own. Its season and what-ifs apply to each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import (
    tr,
)
from geodata.travel.tables import Matrix
from planning.contract.scenario import Scenario
from planning.runtime.loading import check_what_ifs, geography_for

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False)
class TravelTables:
    """Square, read-only arrays by place number, from row to column. No route is infinite.

    `km` is the shortest walk, `hours` the fastest drive and `drive_km` that drive's length. `flat_km` is what
    walking limits are compared with: how far one gets on the flat, at `walk_kmh`, in the time of the quickest walk.
    """

    km: Matrix
    hours: Matrix
    drive_km: Matrix
    flat_km: Matrix | None = None
    walk_kmh: float = 5.0

    @property
    def walk_hours(self) -> Matrix:
        """The quickest walk. Uphill and downhill differ."""
        return (self.km if self.flat_km is None else self.flat_km) / self.walk_kmh


def places(scenario: Scenario) -> pd.DataFrame:
    """Villages and then facilities, by place number, with `kind`, `id`, `name`, `x`, `y` and `population`."""
    read = geography_for(scenario).region.places
    check_what_ifs(scenario, {"villages": read.village_numbers, "facilities": read.facility_numbers})
    people = [scenario.populations.get(key, read.population[number]) for key, number in read.village_numbers.items()]
    columns = {
        "kind": ["village"] * len(read.villages) + ["facility"] * len(read.facilities),
        "id": read.ids,
        "name": read.names,
        "x": read.xy[:, 0],
        "y": read.xy[:, 1],
        "population": people + [np.nan] * len(read.facilities),
    }
    return pd.DataFrame(columns).rename_axis("place")


def travel_tables(scenario: Scenario) -> TravelTables:
    """The distances and driving times that the planners use."""
    travel = geography_for(scenario).travel(scenario.season_in_force)
    tables = [table.view() for table in (travel.km, travel.hours, travel.drive_km, travel.flat_km)]
    for table in tables:
        table.flags.writeable = False  # later solves read the same memory
    km, hours, drive_km, flat_km = tables
    return TravelTables(km, hours, drive_km, flat_km, travel.walk_kmh)


def trip_line(scenario: Scenario, start: int, end: int, *, walking: bool = False) -> Matrix:
    """The x and y of the points along a trip between two place numbers. Without a route, it is a straight line."""
    geography = geography_for(scenario)
    count = len(geography.region.places)
    for place in (start, end):
        if not isinstance(place, int | np.integer) or not 0 <= place < count:
            raise InputError(
                tr(
                    "There is no place number {given}. Give a number from 0 to {most}, not an id.",
                    given=repr(place),
                    most=count - 1,
                )
            )
    return np.array(geography.legs([(start, end)], scenario.season_in_force, walking=walking)[0])


def road_graph(scenario: Scenario) -> nx.MultiDiGraph:
    """The repaired, open roads as an osmnx graph, with `length` in metres and `travel_time` in seconds."""
    return geography_for(scenario).graph(scenario.season_in_force)
