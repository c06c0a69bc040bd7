"""A region under its travel settings: the one way in to distances, driving times and the lines of routes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.longitudes import Points
from geodata.region import Finding, Region
from geodata.roads.closures import Closure, RoadIds
from geodata.roads.conditions import RoadStates
from geodata.settings import ALL_SEASONS, MOST_PLACES, TravelSettings
from geodata.travel.cache import Recent, cached_travel, digest, keep_cached
from geodata.travel.derived import Patched, Table, Worst
from geodata.travel.direct import straight_tables
from geodata.travel.tables import MEASURES, STORED, Matrix, Nearest, Travel, Within
from geodata.travel.ways import Ways

if TYPE_CHECKING:  # these load shapely, SciPy and osmnx, so they are imported only once roads are used
    import networkx as nx

    from geodata.roads.stretches import Stretch
    from geodata.roads.travel import RoadTravel, TimedNetwork

Progress = Callable[[float], None]

_geographies: Recent[Geography] = Recent(8)


class TooManyPlacesError(InputError):
    """For tables between all places. Access today needs none."""


def geography_of(region: Region, settings: TravelSettings | None = None, *, any_size: bool = False) -> Geography:
    """The geography of a region. Nothing is worked out until asked for, and asking again costs nothing.

    With `any_size`, a region that is too large to plan is refused only when its tables are asked for.
    """
    if not any_size:
        _check_size(region)
    chosen = settings or TravelSettings()
    return _geographies.get((region, chosen.model_dump_json()), lambda: Geography(region, chosen))


def _check_size(region: Region) -> None:
    if len(region.places) > MOST_PLACES:
        raise TooManyPlacesError(
            tr(
                "There are {count:,} villages and facilities, and at most {most:,} can be planned at once. "
                "Filter them to one district or province, or split the file.",
                count=len(region.places),
                most=MOST_PLACES,
            )
        )


class Geography:
    """Travel in one region, season by season. A user's table comes before roads, and roads before straight lines.

    Drawn roads make a second network beside the file's own. Each trip takes the better, so none gets worse by them.
    """

    def __init__(self, region: Region, settings: TravelSettings) -> None:
        self.region = region
        self.settings = settings
        self.seasons = settings.seasons
        self._ways = Ways(region, settings)
        self.basis = self._ways.basis
        self._keys: dict[str, str] = {}
        self._travels: Recent[Travel] = Recent(len(self.seasons) + 1)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What was repaired or assumed for travel. The findings from reading the files are in `region.findings`."""
        return self._ways.findings

    @property
    def why_no_drawing(self) -> str:
        """Why a drawn road would change nothing, or "" if it joins the network."""
        return self._ways.why_no_drawing

    def travel(self, season: str | None = None, progress: Progress | None = None) -> Travel:
        """The tables of a season, by default the usual one. `ALL_SEASONS` gives the worst value of every leg.

        If they have to be worked out from roads, `progress` is called with the share that is done, from 0 to 1.
        """
        _check_size(self.region)
        name = self._season(season)
        key, report = self._key(name), progress or (lambda done: None)
        if name == ALL_SEASONS and key == self._key(self.seasons[0]):
            name = self.seasons[0]

        def stored() -> Travel:
            travel = cached_travel(key, self.basis, lambda: self._tables(name, report), timed=self._ways.is_timed)
            return replace(travel, walk_kmh=self.settings.walk_kmh)

        return self._travels.get(key, stored)

    def nearest(self, targets: Iterable[int], season: str | None = None, *, walking: bool = True) -> Nearest:
        """For every place, the quickest of these place numbers to get to. `ALL_SEASONS` gives its worst season."""
        from geodata.travel.nearest import nearest_of

        numbers, count = np.unique(np.fromiter(targets, np.intp)), len(self.region.places)
        per_hour = self.settings.walk_kmh if walking else 1
        found = [
            nearest_of(self._ways.trips(numbers, each, None, walking, self.travel), count, per_hour)
            for each in self._each(season)
        ]
        worst = np.argmax([each.hours for each in found], axis=0)
        return Nearest._make(np.array(part)[worst, np.arange(count)] for part in zip(*found, strict=True))

    def within(
        self, targets: Iterable[int], hours: float, season: str | None = None, *, walking: bool = True
    ) -> Within:
        """Every trip to one of these place numbers that takes at most `hours`, for `ALL_SEASONS` in each of them."""
        from geodata.travel.nearest import within_of

        numbers, count = np.unique(np.fromiter(targets, np.intp)), len(self.region.places)
        per_hour = self.settings.walk_kmh if walking else 1
        limit = hours * per_hour
        found = [
            within_of(self._ways.trips(numbers, each, limit, walking, self.travel), count, per_hour, limit)
            for each in self._each(season)
        ]
        keys = [each.place * count + each.target for each in found]
        always = reduce(np.intersect1d, keys)
        longest = np.max([each.hours[np.isin(key, always)] for each, key in zip(found, keys, strict=True)], axis=0)
        return Within(always // count, always % count, longest)

    def paths_within(
        self, targets: Iterable[int], limit_km: float, season: str | None = None
    ) -> dict[int, list[Matrix]] | None:
        """The lines from which these place numbers are within a walking limit, by the one that is quickest to get to.

        It is None unless travel comes from roads. `ALL_SEASONS` gives the season in which the fewest lines are.
        """
        if self.basis != "roads":
            return None
        from geodata.travel.searches import paths_within

        if not len(numbers := np.unique(np.fromiter(targets, np.intp))):
            return {}
        routers = (self._ways.networks(each)[-1].quickest(each, walking=True) for each in self._each(season))
        found = (paths_within(router, numbers, limit_km) for router in routers)
        return min(found, key=lambda lines: sum(map(len, lines.values())))

    def timed_network(self, season: str | None = None, *, walking: bool = True) -> TimedNetwork:
        """The roads, drawn ones included, with the hours of each edge at their worst. The region must have roads."""
        rows, seasons = 0 if self.region.roads is None else len(self.region.roads), self._each(season)
        roads = (
            self._ways.networks(seasons[0])[-1]
            if len(seasons) == 1
            else self._ways.roads_with(self._ways.drawn(*seasons))
        )
        networks = [roads.timed_network(each, rows, walking=walking) for each in seasons]
        return networks[0]._replace(hours=np.max([each.hours for each in networks], axis=0))

    def legs(self, pairs: Iterable[tuple[int, int]], season: str | None = None, walking: bool = False) -> list[Matrix]:
        """The points along each trip between two place numbers. Without roads or a route, it is a straight line.

        For `ALL_SEASONS`, a trip is shown as it goes in its worst season. The arrays are shared: never write to them.
        """
        name, trips = self._season(season), [(int(start), int(end)) for start, end in pairs]
        if not self._ways.conditions or not trips:
            return [self.region.places.xy[list(trip)] for trip in trips]
        if self.basis == "table":
            return self._roads.legs(trips, self.seasons[0] if name == ALL_SEASONS else name, None, walking=walking)
        seasons = self._each(name)
        tables = [self.travel(each).km if walking else self.travel(each).hours for each in seasons]
        ends = tuple(np.array(trips).T)
        worst = np.argmax([table[ends] for table in tables], axis=0)
        lines: dict[tuple[int, int], Matrix] = {}
        for number, (each, table) in enumerate(zip(seasons, tables, strict=True)):
            chosen = [trips[trip] for trip in np.flatnonzero(worst == number)]
            *before, last = self._ways.networks(each)
            if before:
                old = self._undrawn.travel(each).km if walking else self._undrawn.travel(each).hours
                same = [trip for trip in chosen if old[trip] <= table[trip]]
                lines.update(zip(same, self._roads.legs(same, each, table, walking=walking), strict=True))
                chosen = [trip for trip in chosen if old[trip] > table[trip]]
            lines.update(zip(chosen, last.legs(chosen, each, table, walking=walking), strict=True))
        return [lines[trip] for trip in trips]

    def road_states(self, season: str | None = None) -> RoadStates:
        """How to draw each row of `region.roads`, and whether it is closed."""
        name = self._season(season)
        conditions = self._ways.conditions
        return conditions.states(name) if conditions else RoadStates((), np.zeros(0, bool), np.zeros(0))

    @cached_property
    def road_ids(self) -> RoadIds:
        """Reads and writes the entries of `settings.closed`. The region must have roads."""
        return RoadIds(self.region.roads)

    def closed_stretches(self, season: str | None = None) -> dict[str, Stretch]:
        """The stretches that are closed on their own, by their entry in `settings.closed`."""
        if not self._ways.conditions or not any(self.settings.closed.values()):
            return {}
        return self._roads.closed_stretches(self._season(season))

    def closed_crossings(self, season: str | None = None) -> Points:
        """The points at which the file's roads cross water with no bridge, if nobody passes there in this season."""
        if self.basis != "roads" or not self.settings.closed_crossings:
            return np.empty((0, 2))
        return self._roads.closed_crossings(self._season(season))

    def stretch_at(self, row: int, at: tuple[float, float]) -> Stretch | None:
        """The stretch of a row of `region.roads`, between two junctions, that is nearest to a point."""
        from geodata.roads.stretches import find_stretch

        return find_stretch(self._roads.network, Closure((row,), at), np.inf)

    def graph(self, season: str | None = None) -> nx.MultiDiGraph:
        """The season's repaired roads as an osmnx graph, with `length` in metres and `travel_time` in seconds."""
        from geodata.roads.osmnx_graph import to_osmnx

        roads = self._ways.roads_with(self._ways.drawn(*self._each(season)))
        return to_osmnx(roads.joined, roads.region.roads, *roads.edges(self._season(season)))

    def _each(self, season: str | None) -> tuple[str, ...]:
        return self.seasons if season == ALL_SEASONS else (self._season(season),)

    def _season(self, season: str | None) -> str:
        if season is None:
            return self.seasons[0]
        if season != ALL_SEASONS and season not in self.seasons:
            raise InputError(
                tr(
                    'There is no season "{season}". {hint}',
                    season=season,
                    hint=suggest(season, [*self.seasons, ALL_SEASONS]),
                )
            )
        return season

    @property
    def _roads(self) -> RoadTravel:
        return self._ways.roads

    @cached_property
    def _undrawn(self) -> Geography:
        return geography_of(self.region, self.settings.changed(drawn=()))

    def _key(self, season: str) -> str:
        if season not in self._keys:
            places, settings = self.region.places, self.settings
            if self.basis == "table":
                key = digest(self.basis, self._ways.own_table.key, settings.speed_kmh, settings.walk_kmh)
            elif season == ALL_SEASONS:
                keys = sorted({self._key(each) for each in self.seasons})
                key = keys[0] if len(keys) == 1 else digest(keys)
            elif self.basis == "straight":
                ground = [each and each.key for each in (self._ways.obstacles, self._ways.ground(season))]
                key = digest(self.basis, places.xy, places.plane, settings.detour, settings.speed_kmh, ground)
            else:
                key = digest([roads.key(season) for roads in self._ways.networks(season)])
            self._keys[season] = key
        return self._keys[season]

    def _tables(self, season: str, progress: Progress) -> Sequence[Table]:
        settings, names = self.settings, STORED if self._ways.is_timed else MEASURES
        if self.basis == "table":
            return self._ways.own_table.tables(settings.speed_kmh, settings.walk_kmh)
        if season == ALL_SEASONS:
            travels: list[Travel] = []
            for each in self.seasons:
                travels.append(self.travel(each, lambda done: progress((len(travels) + done) / len(self.seasons))))
            return [Worst([getattr(each, name) for each in travels]) for name in names]
        if self.basis == "straight" and (self._ways.obstacles or self._ways.is_timed):
            return self._ways.open_country.tables(settings, self._ways.ground(season))
        if self.basis == "straight":
            return straight_tables(self.region.places, settings.detour, settings.speed_kmh)
        if updated := self._updated(season, names, progress):
            return updated
        tables = self._ways.networks(season)[-1].tables(season, progress)
        if self._ways.drawn(season):
            _take_better(dict(zip(names, tables, strict=True)), self._undrawn.travel(season))
        return tables

    def _updated(self, season: str, names: Sequence[str], progress: Progress) -> list[Patched] | None:
        """The tables, from cached ones with fewer roads closed: all but the last, or else none."""
        from geodata.travel.updates import patches_for

        closed = self.settings.closed.get(season, ())
        fewer = (self.settings.with_roads(keys, ALL_SEASONS, closed=False) for keys in (closed[-1:], closed) if keys)
        earlier = (geography_of(self.region, settings) for settings in fewer)
        if (before := next((each for each in earlier if keep_cached(each._key(season))), None)) is None:
            return None
        if (found := patches_for(before._ways.networks(season), self._ways.networks(season), season, progress)) is None:
            return None
        patches = dict(zip(names, found, strict=True))
        if self._ways.drawn(season):
            for group in (("hours", "drive_km"), ("km",), ("timed_km",)):
                for parts in zip(*(patches.get(name, []) for name in group), strict=True):
                    values = {name: part.values for name, part in zip(group, parts, strict=True)}
                    _take_better(values, self._undrawn.travel(season), np.ix_(parts[0].starts, parts[0].ends))
        return [Patched(getattr(before.travel(season), name), patches[name]) for name in names]


def _take_better(tables: dict[str, Matrix], other: Travel, trips: Any = ...) -> None:
    """Give these trips what they have in the other tables, where that is better."""
    if "drive_km" in tables:
        np.copyto(tables["drive_km"], other.drive_km[trips], where=other.hours[trips] <= tables["hours"])
    for name in tables.keys() - {"drive_km"}:
        np.minimum(tables[name], getattr(other, name)[trips], out=tables[name])
