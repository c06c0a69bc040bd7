"""The places and roads of one area, as read from the user's files."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.language.caching import cached_by_language
from geodata.language.messages import join
from geodata.made_up_names import readable

if TYPE_CHECKING:  # the solver process imports this module, and stays small without geopandas
    import geopandas as gpd

    from geodata.reading.question import Fix
    from geodata.terrain.layers import Terrain

PlaceKind = Literal["villages", "facilities"]


@dataclass(frozen=True)
class Finding:
    """One line of the data check: something repaired, assumed, or left for the user to decide.

    Each of `fixes` settles it with one click. `advice` has any other lines that a scenario file could be given.
    """

    kind: str
    level: Literal["repaired", "note", "attention"]
    message: str
    people: float = 0
    points: tuple[tuple[float, float], ...] = ()
    fixes: tuple[Fix, ...] = ()
    advice: tuple[str, ...] = ()

    @property
    def with_advice(self) -> str:
        """The message, and the lines of a scenario file that would settle it."""
        return join("\n  ", [self.message, *(fix.advice for fix in self.fixes), *self.advice])


@dataclass(frozen=True, eq=False)
class Places:
    """Villages and facilities. Everywhere else a place is a number: villages first, then facilities.

    Both tables have a plain 0..n index and the columns `id` (text, unique within the table), `name` (text, never
    empty), `x` and `y`. Villages also have `population` (a float, never missing). Coordinates are longitude and
    latitude, or kilometres when `plane` is set. The file's other columns follow under their own names, as numbers
    where every filled cell is one, and otherwise as text.
    """

    villages: pd.DataFrame
    facilities: pd.DataFrame
    plane: bool = False

    def __len__(self) -> int:
        return len(self.villages) + len(self.facilities)

    @cached_property
    def ids(self) -> list[str]:
        return [*self.villages["id"], *self.facilities["id"]]

    @cached_by_language
    def names(self) -> list[str]:
        return list(map(readable, [*self.villages["name"], *self.facilities["name"]], self.ids))

    @cached_property
    def population(self) -> NDArray[np.float64]:
        return np.array(self.villages["population"], dtype=np.float64)

    @cached_property
    def population_unknown(self) -> NDArray[np.bool_]:
        """The villages that hold 0 people only because nobody has said how many they have."""
        if "unknown_population" not in self.villages:
            return np.zeros(len(self.villages), dtype=bool)
        return np.asarray(self.villages["unknown_population"].to_numpy(dtype=bool) & (self.population == 0))

    @cached_property
    def xy(self) -> NDArray[np.float64]:
        return np.vstack([table[["x", "y"]].to_numpy(dtype=np.float64) for table in (self.villages, self.facilities)])

    @cached_property
    def village_numbers(self) -> dict[str, int]:
        return {key: number for number, key in enumerate(self.villages["id"])}

    @cached_property
    def facility_numbers(self) -> dict[str, int]:
        return {key: number for number, key in enumerate(self.facilities["id"], start=len(self.villages))}

    def numbers(self, kind: PlaceKind) -> dict[str, int]:
        """Place numbers by id. A village and a facility may share an id, so the kind must be said."""
        return self.village_numbers if kind == "villages" else self.facility_numbers


class Barrier(NamedTuple):
    """A block, locked gate or the like, on a vertex of a road."""

    x: float
    y: float
    stops_vehicles: bool
    stops_walkers: bool


@dataclass(frozen=True, eq=False)
class Region:
    """Everything read for one area.

    `roads` holds the lines as delivered, one LineString a row, in the coordinates of `places`, with these columns:

    - `id` (text, unique), and `file_id`, which the parts of one row share, as do rows that repeat an id
    - `name` and `road_class` (text as in the file, "" if none). Where the file's class is a code with words beside it,
      `road_class` has the words. `class_code` is always the cell of the class column.
    - `structure` ("bridge", "tunnel", "ferry" or ""), and `grade_separated`: it meets no line that it only crosses
    - `vehicles` and `walkers`: false where the road's own tags keep them out, whatever its class
    - `barriers`: a tuple of `Barrier`
    - `closed_in` (season names, separated by commas), and `no_vehicles_in` and `no_walkers_in` (kinds of season, such
      as "wet"). `floods` marks a ford or a road that floods, whether or not a season is known.
    - `surface` (a key of `geodata.roads.classes.SURFACES`, `DRIVABLE_PATH` or "")
    - `dry_kmh`, `wet_kmh` and `limit_kmh`: the road's own speeds and its speed limit, or NaN

    `unbuilt` has the same columns, for the lines that are only proposed, being built or abandoned. `table` is the
    user's own travel table, with the columns `from`, `to` and `km`, and `hours`, `drive_km` and `walk_hours` if given;
    an empty cell is infinite. `terrain` is None unless the scenario names heights, land cover, walking speeds, water
    or areas.
    """

    places: Places
    roads: gpd.GeoDataFrame | None = None
    table: pd.DataFrame | None = None
    findings: tuple[Finding, ...] = ()
    credits: tuple[str, ...] = ()
    unbuilt: gpd.GeoDataFrame | None = None
    terrain: Terrain | None = None
