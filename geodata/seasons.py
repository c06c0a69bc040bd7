"""Changes to the seasons, speeds and closed roads that leave the rest of travel as it was."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import shapely
from pydantic import ValidationError

from geodata.errors import InputError
from geodata.geography import Geography
from geodata.language.validation import fault_words
from geodata.load import read_region
from geodata.reading.formats.detection import open_table
from geodata.roads.classes import is_guessed, usual_speed_kmh
from geodata.roads.closures import RoadIds
from geodata.roads.speeds import OWN_SPEED, SpeedClass, Speeds
from geodata.settings import TravelSettings
from geodata.sources import DataSources
from geodata.travel.direct import apart_km

SpeedTable = Mapping[str, Mapping[str, float]]
_MOST_VALUES = 200


class SpeedRow(NamedTuple):
    """One row of the speed table. A speed is NaN where each road has its own."""

    speed_class: SpeedClass
    roads: int
    km: float
    kmh: dict[str, float]
    origin: Literal["set", "file", "built in", "guessed"]


def speed_rows(geography: Geography) -> dict[str, SpeedRow]:
    """Each class of road in the data, by name. The fastest come first, as built in."""
    roads, settings = geography.region.roads, geography.settings
    if roads is None or roads.empty:
        return {}
    speeds = Speeds(roads)
    xy, row = shapely.get_coordinates(np.asarray(roads["geometry"].array), return_index=True)
    steps_km = apart_km(xy[:-1], xy[1:], plane=geography.region.places.plane) * (row[:-1] == row[1:])
    names = np.array([each.name for each in speeds.classes], dtype=object)[speeds.of_row]
    totals = pd.Series(np.bincount(row[1:], steps_km, len(roads))).groupby(names).agg(["size", "sum"])
    rows = {}
    for each in sorted(speeds.classes, key=lambda each: (-usual_speed_kmh(each.road_class, ""), each.name)):
        is_set = any(each.set_kmh(settings, season) is not None for season in settings.seasons)
        unset: Literal["built in", "guessed"] = "guessed" if is_guessed(each.road_class) else "built in"
        count, km = totals.loc[each.name]
        kmh = {season: each.kmh(settings, season) for season in settings.seasons}
        rows[each.name] = SpeedRow(
            each, int(count), km, kmh, "set" if is_set else "file" if each.detail == OWN_SPEED else unset
        )
    return rows


def speed_table(geography: Geography) -> dict[str, dict[str, float]]:
    """The km/h of each class of road in the data, by season."""
    return {name: row.kmh for name, row in speed_rows(geography).items()}


def with_speeds(settings: TravelSettings, table: SpeedTable, classes: Iterable[SpeedClass] = ()) -> TravelSettings:
    """Settings with the speeds of `table`, where NaN takes one back. Only those that change something are kept.

    `classes` are the region's own, if `table` names some by their surface or they have codes.
    """
    known = {each.name: each for each in classes}
    chosen = [known.get(name, SpeedClass(name, name, "")) for name in table]
    replaced = {key for each in chosen for key in (each.keys[:1] if each.detail else each.keys)}
    speeds = {name: row for name, row in settings.speeds.items() if name.strip().casefold() not in replaced}
    for each in sorted(chosen, key=lambda each: bool(each.detail)):  # a surface takes after its class
        so_far = settings.model_copy(update={"speeds": speeds})
        row = table[each.name].items()
        if own := {season: kmh for season, kmh in row if not math.isnan(kmh) and kmh != each.kmh(so_far, season)}:
            speeds[each.name] = own
    return _checked(settings, speeds=speeds)


def add_season(geography: Geography, name: str, *, like: str) -> TravelSettings:
    """Settings with one more season, which starts with the speeds and the closed roads of `like`."""
    return _with_seasons(geography, [*((season, season) for season in geography.seasons), (name.strip(), like)])


def rename_season(geography: Geography, old: str, new: str) -> TravelSettings:
    return _with_seasons(
        geography, [(new.strip() if season == old else season, season) for season in geography.seasons]
    )


def remove_season(geography: Geography, name: str) -> TravelSettings:
    return _with_seasons(geography, [(season, season) for season in geography.seasons if season != name])


def road_columns(sources: DataSources) -> dict[str, dict[str, int]]:
    """The columns of the roads file that sort its roads into groups, with the number of rows for each value."""
    if sources.roads is None:
        return {}
    columns = open_table(sources.roads, "roads", sources.options_for("roads")).columns
    counts = {name: Counter(filter(None, map(str, cells))) for name, cells in columns.items()}
    return {name: dict(count.most_common()) for name, count in counts.items() if 0 < len(count) <= _MOST_VALUES}


def roads_with(sources: DataSources, column: str, values: Sequence[str]) -> list[str]:
    """The entries that close just those of the region's roads that have one of `values` in a column of their file."""
    narrowed = sources.with_options("roads", keep={column: list(values)})
    roads, matching = read_region(sources).roads, read_region(narrowed).roads
    if roads is None or matching is None:
        return []
    return list(map(RoadIds(roads).as_one_piece, roads["id"][roads["id"].isin(matching["id"])]))


def _with_seasons(geography: Geography, origins: list[tuple[str, str]]) -> TravelSettings:
    """Each season is given as its name, and the present season that it takes after."""
    settings, roads = geography.settings, geography.region.roads
    closed = {}
    for name, origin in origins:
        keys = list(settings.closed.get(origin, ()))
        if name != origin and roads is not None:  # the roads file's closures know only the old name
            by_file = geography.road_states(origin).closed & ~geography.road_ids.closed_rows(keys)
            keys += map(geography.road_ids.as_one_piece, roads["id"][by_file])
        if keys:
            closed[name] = tuple(dict.fromkeys(keys))
    # Built-in speeds go by the season's name, so those that a new name would change must be written down.
    rows = speed_rows(geography)
    present = {**settings.speeds, **{name: row.kmh for name, row in rows.items()}}
    table = {key: {name: row[origin] for name, origin in origins if origin in row} for key, row in present.items()}

    def following(seasons: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name, origin in origins if origin in seasons)

    renamed = _checked(
        settings,
        seasons=[name for name, _ in origins],
        closed=closed,
        speeds={},
        closed_crossings=following(settings.closed_crossings),
        drawn=[
            road.model_copy(update={"seasons": following(road.seasons)})
            for road in settings.drawn
            if not road.seasons or following(road.seasons)
        ],
    )
    return with_speeds(renamed, table, [row.speed_class for row in rows.values()])


def _checked(settings: TravelSettings, **changes: object) -> TravelSettings:
    try:
        return settings.changed(**changes)
    except ValidationError as error:
        raise InputError(*map(fault_words, error.errors())) from None
