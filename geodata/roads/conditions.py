"""The speed of every road, and whether it is closed, season by season."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import suggest
from geodata.region import Finding
from geodata.roads.classes import UNKNOWN, RoadKind, known_class, road_kind
from geodata.roads.closures import RoadIds
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.wording import counted, listed


@dataclass(frozen=True, eq=False)
class RoadStates:
    """One entry for each row of the roads. `closed` stops everybody, and a `speed_kmh` of 0 stops vehicles."""

    kinds: tuple[RoadKind, ...]
    closed: NDArray[np.bool_]
    speed_kmh: NDArray[np.float64]

    @property
    def no_vehicles(self) -> NDArray[np.bool_]:
        """Roads, footpaths aside, on which no vehicle passes: closed one by one, or by their class's speed."""
        return np.asarray(self.closed | ((self.speed_kmh == 0) & (np.array(self.kinds, dtype=str) != "path")))


class Conditions:
    """The settings, applied to the rows of a roads table."""

    def __init__(self, roads: pd.DataFrame, settings: TravelSettings) -> None:
        self._roads, self._settings = roads, settings
        self._class_of, classes = pd.factorize(roads["road_class"])
        self._classes: list[str] = list(classes)
        self._closure_of, closures = pd.factorize(roads["closed_in"])
        self._closures = [{name.strip().casefold() for name in text.split(",")} - {""} for text in closures]
        self.ids = RoadIds(roads)
        self._states: dict[str, RoadStates] = {}

    def states(self, season: str) -> RoadStates:
        """The roads in one season, or at their worst for `ALL_SEASONS`."""
        if season not in self._states:
            seasons = self._settings.seasons if season == ALL_SEASONS else (season,)
            speeds = np.array([min(self._settings.speed(name, each) for each in seasons) for name in self._classes])
            names = {ALL_SEASONS, *(each.strip().casefold() for each in seasons)}
            closed = np.array([bool(names & closure) for closure in self._closures], dtype=bool)[self._closure_of]
            closed |= self.ids.closed_rows(key for each in seasons for key in self._settings.closed.get(each, ()))
            self._states[season] = RoadStates(
                self._kinds, np.asarray(closed), speeds[self._class_of] * self.for_vehicles
            )
        return self._states[season]

    @cached_property
    def _kinds(self) -> tuple[RoadKind, ...]:
        kinds = [road_kind(name) if self._for_vehicles(name) else "path" for name in self._classes]
        rows = zip(self._class_of, self._roads["vehicles"], strict=True)
        return tuple(kinds[number] if allowed else "path" for number, allowed in rows)

    def _for_vehicles(self, name: str) -> bool:
        # A known kind of road that is set to 0 stays a road, closed. Were it to count as a footpath, its villages
        # would join another road across country, and closing it could shorten their trips.
        if (known := known_class(name)) and known.kind != "path":
            return True
        return any(self._settings.speed(name, season) > 0 for season in self._settings.seasons)

    @cached_property
    def for_vehicles(self) -> NDArray[np.bool_]:
        """The roads that a vehicle may join. It is the same in every season, whatever is closed."""
        return np.asarray(np.array(self._kinds, dtype=str) != "path")

    @cached_property
    def for_walkers(self) -> NDArray[np.bool_]:
        """The roads that people may walk along, and join."""
        return np.asarray(self._roads["walkers"], dtype=bool)

    def findings(self) -> list[Finding]:
        settings, found = self._settings, []
        given = {name.strip().casefold(): name for name in settings.speeds}
        unknown = [name for name in self._classes if not known_class(name) and name.strip().casefold() not in given]
        if unknown:
            count = int(self._roads["road_class"].isin(unknown).sum())
            message = (
                f"No speed is known for {counted(count, 'road')} of class {listed([n or '(none)' for n in unknown])}. "
                f"{UNKNOWN.dry_kmh:g} km/h is assumed, and {UNKNOWN.wet_kmh:g} in the rains. Set it in the speed table."
            )
            found.append(Finding("unknown_classes", "note", message))
        present = {name.strip().casefold() for name in self._classes}
        for name in (name for folded, name in given.items() if folded not in present):
            message = f'A speed is set for "{name}", but no road has that class. {suggest(name, self._classes)}'
            found.append(Finding("unused_speeds", "attention", message))
        if absent := sorted({key for keys in settings.closed.values() for key in keys} - set(self._roads["id"])):
            message = f"No road has the id {listed(absent)}, so closing it changes nothing. Check the closed roads."
            found.append(Finding("unknown_closed_roads", "attention", message))
        seasons = {ALL_SEASONS, *(season.strip().casefold() for season in settings.seasons)}
        if strange := sorted(set().union(*self._closures) - seasons):
            message = (
                f"The roads file closes roads in {listed(strange)}, but the seasons are "
                f"{listed(settings.seasons, 12)}. Those roads stay open until a season has that name."
            )
            found.append(Finding("unknown_seasons", "attention", message))
        return found
