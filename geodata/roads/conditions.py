"""The speed of every road, and whether it is closed, season by season."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import suggest
from geodata.language.messages import tr, trn
from geodata.reading.phrases import season_kinds
from geodata.region import Finding
from geodata.roads.classes import UNKNOWN, RoadKind, is_guessed, known_class
from geodata.roads.closures import RoadIds
from geodata.roads.speeds import OWN_SPEED, SpeedClass, Speeds
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.wording import listed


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
        self._speeds = Speeds(roads)
        self.ids = RoadIds(roads)
        self._states: dict[str, RoadStates] = {}

    def states(self, season: str) -> RoadStates:
        """The roads in one season, or at their worst for `ALL_SEASONS`."""
        if season not in self._states:
            seasons = self._settings.seasons if season == ALL_SEASONS else (season,)
            speeds = np.min([self._speeds.kmh(self._settings, each) for each in seasons], axis=0)
            no_vehicles = self._shut("no_vehicles_in", seasons) | ~self.for_vehicles
            closed = self._shut("closed_in", seasons) | (no_vehicles & self._shut("no_walkers_in", seasons))
            closed |= self.ids.closed_rows(key for each in seasons for key in self._settings.closed.get(each, ()))
            self._states[season] = RoadStates(self._kinds, closed, np.where(no_vehicles, 0, speeds))
        return self._states[season]

    def _shut(self, column: str, seasons: tuple[str, ...]) -> NDArray[np.bool_]:
        """The roads whose cell in `column` names one of the seasons."""
        numbers, cells = pd.factorize(self._roads[column])
        exact = column == "closed_in"
        meant = [set().union(*(self._meant(name, exact=exact) for name in _names(cell))) for cell in cells]
        return np.isin(numbers, np.flatnonzero([not names.isdisjoint(seasons) for names in meant]))

    def _meant(self, name: str, *, exact: bool = True) -> set[str]:
        """The season of that very name, or else those that mean the same: "rainy" is also "monsoon"."""
        seasons = self._settings.seasons
        named = {season for season in seasons if exact and name in (ALL_SEASONS, season.strip().casefold())}
        return named or {season for season in seasons if season_kinds(season) & season_kinds(name)}

    @cached_property
    def _kinds(self) -> tuple[RoadKind, ...]:
        kinds = np.array([each.built_in.kind for each in self._speeds.classes], dtype=object)
        return tuple(np.where(self.for_vehicles, kinds[self._speeds.of_row], "path").tolist())

    def _for_vehicles(self, each: SpeedClass) -> bool:
        # A known kind of road that is set to 0 stays a road, closed. Were it to count as a footpath, its villages
        # would join another road across country, and closing it could shorten their trips.
        if known_class(each.road_class) and each.built_in.kind != "path":
            return True
        return any(each.kmh(self._settings, season) != 0 for season in self._settings.seasons)

    @cached_property
    def for_vehicles(self) -> NDArray[np.bool_]:
        """The roads that a vehicle may join. It is the same in every season, whatever is closed."""
        by_class = np.array([self._for_vehicles(each) for each in self._speeds.classes], dtype=bool)
        return np.asarray(by_class[self._speeds.of_row] & self._roads["vehicles"].to_numpy(dtype=bool))

    @cached_property
    def for_walkers(self) -> NDArray[np.bool_]:
        """The roads that people may walk along, and join."""
        return np.asarray(self._roads["walkers"], dtype=bool)

    def findings(self) -> list[Finding]:
        return [*self._speed_findings(), *self._season_findings()]

    def _speed_findings(self) -> Iterator[Finding]:
        settings, classes = self._settings, self._speeds.classes
        given = {name.strip().casefold(): name for name in settings.speeds}
        counts = dict(zip(classes, np.bincount(self._speeds.of_row).tolist(), strict=True))
        unset = [each for each in classes if each.detail != OWN_SPEED and given.keys().isdisjoint(each.keys)]
        if unknown := [each for each in unset if not known_class(each.road_class)]:
            roads = trn("{count:,.0f} road", "{count:,.0f} roads", sum(map(counts.__getitem__, unknown)))
            message = tr(
                "No speed is known for {roads} of class {classes}. {dry:g} km/h is assumed, and {wet:g} in the "
                "rains. Set it in the speed table.",
                roads=roads,
                classes=_listed(unknown),
                dry=UNKNOWN.dry_kmh,
                wet=UNKNOWN.wet_kmh,
            )
            yield Finding("unknown_classes", "note", message)
        elif misspelt := [each for each in unset if is_guessed(each.road_class)]:
            message = tr(
                "The class {classes} was taken for a misspelling. Check its speed in the speed table.",
                classes=_listed(misspelt),
            )
            yield Finding("unknown_classes", "note", message)
        if overruled := [each for each in classes if each.detail == OWN_SPEED and given.keys() & each.keys]:
            message = tr(
                "The speed that you set for {classes} replaces the speeds in the roads file.",
                classes=_listed(overruled),
            )
            yield Finding("overruled_speeds", "note", message)
        present = {key for each in classes for key in each.keys}
        for name in (name for folded, name in given.items() if folded not in present):
            hint = suggest(name, [each.name for each in classes])
            message = tr('A speed is set for "{name}", but no road has that class. {hint}', name=name, hint=hint)
            yield Finding("unused_speeds", "attention", message)

    def _season_findings(self) -> Iterator[Finding]:
        names = {name for cell in self._roads["closed_in"].unique() for name in _names(cell)}
        strange = {name for name in names if not self._meant(name)}
        for cell in self._roads["no_vehicles_in"][self.for_vehicles].unique():
            strange |= set() if any(map(self._meant, _names(cell))) else _names(cell)
        if strange:
            message = tr(
                "The roads file closes roads in {named}, but the seasons are {seasons}. Those roads stay open "
                "until a season has that name.",
                named=listed(sorted(strange)),
                seasons=listed(self._settings.seasons, 12),
            )
            yield Finding("unknown_seasons", "attention", message)


def _names(cell: str) -> set[str]:
    return {name.strip().casefold() for name in cell.split(",")} - {""}


def _listed(classes: list[SpeedClass]) -> str:
    return listed(list(dict.fromkeys(each.road_class or tr("(none)") for each in classes)))
