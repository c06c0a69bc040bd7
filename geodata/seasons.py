"""Changes to the seasons, speeds and closed roads that leave the rest of travel as it was."""

from collections import Counter
from collections.abc import Mapping, Sequence

from pydantic import ValidationError

from geodata.errors import InputError
from geodata.geography import Geography
from geodata.load import read_region
from geodata.reading.formats.detection import open_table
from geodata.roads.classes import usual_speed_kmh
from geodata.settings import TravelSettings
from geodata.sources import DataSources

SpeedTable = Mapping[str, Mapping[str, float]]
_MOST_VALUES = 200


def speed_table(geography: Geography) -> dict[str, dict[str, float]]:
    """The km/h of each class of road in the data, by season. The fastest classes come first, as built in."""
    roads, settings = geography.region.roads, geography.settings
    classes = [] if roads is None else roads["road_class"].unique().tolist()
    return {
        name: {season: settings.speed(name, season) for season in settings.seasons}
        for name in sorted(classes, key=lambda name: (-usual_speed_kmh(name, ""), name))
    }


def with_speeds(settings: TravelSettings, table: SpeedTable) -> TravelSettings:
    """Settings with the speeds of `table` for its classes. Only those that are not the built-in ones are kept."""
    replaced = {name.strip().casefold() for name in table}
    speeds = {name: row for name, row in settings.speeds.items() if name.strip().casefold() not in replaced}
    for name, row in table.items():
        if own := {season: speed for season, speed in row.items() if speed != usual_speed_kmh(name, season)}:
            speeds[name] = own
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
    """The ids of the region's roads that have one of `values` in a column of their file."""
    narrowed = sources.with_options("roads", keep={column: list(values)})
    roads, matching = read_region(sources).roads, read_region(narrowed).roads
    return [] if roads is None or matching is None else list(roads["id"][roads["id"].isin(matching["id"])])


def _with_seasons(geography: Geography, origins: list[tuple[str, str]]) -> TravelSettings:
    """Each season is given as its name, and the present season that it takes after."""
    settings, roads = geography.settings, geography.region.roads
    closed = {}
    for name, origin in origins:
        keys = list(settings.closed.get(origin, ()))
        if name != origin and roads is not None:  # the roads file's closures know only the old name
            keys += roads["id"][geography.road_states(origin).closed].tolist()
        if keys:
            closed[name] = tuple(dict.fromkeys(keys))
    # Built-in speeds go by the season's name, so those that a new name would change must be written down.
    present = {**settings.speeds, **speed_table(geography)}
    table = {key: {name: row[origin] for name, origin in origins if origin in row} for key, row in present.items()}
    return with_speeds(_checked(settings, seasons=[name for name, _ in origins], closed=closed, speeds={}), table)


def _checked(settings: TravelSettings, **changes: object) -> TravelSettings:
    try:
        return settings.changed(**changes)
    except ValidationError as error:
        raise InputError(*(fault["msg"].removeprefix("Value error, ") for fault in error.errors())) from None
