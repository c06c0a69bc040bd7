"""The rows of the speed table, and the speed of each road: as the user set it, as its file says, or as built in."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.reading.phrases import season_kinds
from geodata.roads.classes import DRIVABLE_PATH, SURFACES, TRACK, UNKNOWN, RoadClass, known_class
from geodata.settings import TravelSettings

OWN_SPEED = "own speed"


class SpeedClass(NamedTuple):
    """Roads that share a row. `detail` is a surface that slows them, or `OWN_SPEED`. `code` is as in the file."""

    road_class: str
    code: str
    detail: str

    @property
    def name(self) -> str:
        return f"{self.road_class} + {self.detail}".strip(" +") if self.detail else self.road_class

    @property
    def keys(self) -> list[str]:
        """The names under which the user can set its speeds, the closest first."""
        return [name.strip().casefold() for name in (self.name, self.road_class, self.code)]

    @property
    def built_in(self) -> RoadClass:
        plain = known_class(self.road_class) or UNKNOWN
        return TRACK if self.detail == DRIVABLE_PATH else plain.limited_by(SURFACES.get(self.detail, plain))

    def set_kmh(self, settings: TravelSettings, season: str) -> float | None:
        """The speed that the user set, if any."""
        rows = [settings.speeds[name] for name in (self.name,) if name in settings.speeds]
        rows += [row for key in self.keys for name, row in settings.speeds.items() if name.strip().casefold() == key]
        return next((row[season] for row in rows if season in row), None)

    def kmh(self, settings: TravelSettings, season: str) -> float:
        """NaN where each road has its own."""
        if (given := self.set_kmh(settings, season)) is not None:
            return given
        return np.nan if self.detail == OWN_SPEED else self.built_in.kmh(season)


class Speeds:
    """`of_row` gives each road's place in `classes`."""

    def __init__(self, roads: pd.DataFrame) -> None:
        self._roads = roads
        own = roads[["dry_kmh", "wet_kmh"]].notna().any(axis=1).tolist()
        rows = list(zip(*(roads[name].tolist() for name in ("road_class", "class_code", "surface")), own, strict=True))
        classes = {row: _speed_class(*row) for row in dict.fromkeys(rows)}
        numbers = {each: number for number, each in enumerate(dict.fromkeys(classes.values()))}
        self.classes = list(numbers)
        self.of_row = np.array([numbers[classes[row]] for row in rows], dtype=np.intp)

    def kmh(self, settings: TravelSettings, season: str) -> NDArray[np.float64]:
        given = np.array([each.set_kmh(settings, season) for each in self.classes], dtype=float)[self.of_row]
        usual = np.array([each.built_in.kmh(season) for each in self.classes])[self.of_row]
        own = self._roads["wet_kmh" if "wet" in season_kinds(season) else "dry_kmh"].to_numpy(dtype=float)
        # A footpath's own speed is a walker's, and a dry-weather road's is for dry weather.
        unset = np.fmin(np.where(np.isnan(own) | (usual == 0), usual, own), self._roads["limit_kmh"].to_numpy(float))
        return np.where(np.isnan(given), unset, given)


def _speed_class(road_class: str, code: str, surface: str, own: bool) -> SpeedClass:
    plain, detailed = SpeedClass(road_class, code, ""), SpeedClass(road_class, code, surface)
    if own and detailed.built_in.kind != "path":
        return SpeedClass(road_class, code, OWN_SPEED)
    return plain if detailed.built_in == plain.built_in else detailed
