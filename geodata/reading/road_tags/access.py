"""Who may pass a road or a barrier, and in which seasons, by the meanings of the OpenStreetMap wiki."""

import re
from typing import NamedTuple

from geodata.reading.phrases import SeasonKind, read_phrase, season_kinds
from geodata.reading.road_tags.keys import FOR_VEHICLES, FOR_WALKERS, Tags
from geodata.reading.words import NO, YES, split_header, vocabulary

_OPEN = vocabulary("yes designated permissive destination delivery customers permit official public discouraged")
_SHUT = vocabulary("no private military restricted emergency non nao false prive privee privado privada")
_FOR_OTHER_VEHICLES = vocabulary("agricultural forestry psv bus")
_IMPASSABLE = vocabulary("impassable impraticable intransitable intransitavel unmotorable incarrossable")
_PASSABLE = vocabulary("passable motorable praticable carrossable transitable transitavel carrozable")
_CLOSED = vocabulary("closed fermee ferme coupee cerrada cerrado fechada fechado interditada")
_WALLS = vocabulary("wall fence hedge retaining_wall city_wall")
_BLOCKS = vocabulary(
    "yes block bollard boulder rock jersey_barrier log chain rope debris ditch planter tank_trap bus_trap guard_rail "
    "cycle_barrier motorcycle_barrier stile horse_stile kissing_gate wicket_gate turnstile full-height_turnstile"
)
BESIDE_ROADS = _WALLS | vocabulary("guard_rail ditch yes")  # on a line, these run along it and not across
_BOOMS = vocabulary("lift_gate swing_gate sliding_beam bar")  # people walk round these, even when they are locked
_QUARTERS: frozenset[SeasonKind] = frozenset(("winter", "spring", "summer", "autumn"))
_CONDITION = re.compile(r"([a-z_]+)\s*@\s*(\([^)]*\)|[^;]*)")
_MONTH = re.compile(r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b")
_NEVER: frozenset[SeasonKind] = frozenset()
_RAINS: frozenset[SeasonKind] = frozenset(("wet",))


class Passage(NamedTuple):
    """For one way of travelling: whether it may ever pass, and the kinds of season in which it may not."""

    allowed: bool
    except_in: frozenset[SeasonKind] = _NEVER


def for_vehicles(tags: Tags) -> Passage:
    unfit = (
        tags.get("smoothness") in ("impassable", "very_horrible")
        or tags.get("motorable") in NO
        or not YES.isdisjoint((tags.get("impassable"), tags.get("disused")))
        or tags.get("ford") in ("stepping_stones", "boat")
        or any(_says_impassable(tags[key]) for key in ("status", "condition", "motorable") if key in tags)
    )
    allowed, closed = _passage(tags, FOR_VEHICLES, usually=not _stops(tags, _WALLS | _BLOCKS, _NEVER))
    return Passage(allowed and not unfit, closed | _out_of_season(tags))


def for_walkers(tags: Tags) -> Passage:
    fast = tags.get("highway") in ("motorway", "motorway_link") or tags.get("motorroad") == "yes"
    if fast and "foot" not in tags:
        return Passage(allowed=False)
    allowed, closed = _passage(tags, FOR_WALKERS, usually=not _stops(tags, _WALLS, _BOOMS | _BLOCKS))
    # Mud stops vehicles alone, and water stops everybody.
    return Passage(allowed, closed | (_out_of_season(tags) if floods(tags) or tags.get("route") == "ferry" else _NEVER))


def invites_cars(tags: Tags) -> bool:
    """Whether the tags name cars as allowed, which on a path overrides its class."""
    return tags.get("motorcar", tags.get("motor_vehicle")) in ("yes", "designated", "permissive", "destination")


def floods(tags: Tags) -> bool:
    return any(tags.get(key, "no") not in NO for key in ("ford", "flood_prone"))


def closes_by_date(tags: Tags) -> bool:
    """Whether it is closed or opened in certain months. Seasons have no dates, so only the user can apply that."""
    return any(_MONTH.search(value) for key, value in tags.items() if key.endswith(":conditional") or key == "seasonal")


def _says_impassable(text: str) -> bool:
    said, denied = read_phrase(text)
    return not season_kinds(text) and not (_IMPASSABLE.isdisjoint(said) and _PASSABLE.isdisjoint(denied))


def _stops(tags: Tags, kinds: frozenset[str], even_locked: frozenset[str]) -> bool:
    barrier = tags.get("barrier", "no")
    locked = tags.get("locked") == "yes" and barrier != "no" and barrier not in even_locked
    return locked or barrier in kinds or tags.get("status") in _CLOSED


def _allows(value: str, *, walking: bool) -> bool | None:
    values = set(re.split(r"\s*;\s*", value))
    if values & _OPEN or (walking and values & _FOR_OTHER_VEHICLES):
        return True
    return False if values & (_SHUT | _FOR_OTHER_VEHICLES) else None


def _passage(tags: Tags, keys: tuple[str, ...], *, usually: bool) -> Passage:
    """From the widest tag to the narrowest, each overriding those before, and a condition overriding its own tag."""
    allowed, closed, walking = usually, _NEVER, keys is FOR_WALKERS
    for key in reversed(keys):
        plain = _allows(tags.get(key, ""), walking=walking)
        # A right of way moves no block and opens no lock, unless it names the way of travelling.
        if plain is not None and (usually or key != "access" or not plain):
            allowed, closed = plain, _NEVER
        for value, condition in _CONDITION.findall(tags.get(f"{key}:conditional", "")):
            kinds, then = season_kinds(condition), _allows(value, walking=walking)
            if kinds and then is False:
                closed |= kinds
            elif kinds and then:
                allowed, closed = True, closed - kinds if allowed else _others(kinds)
    return Passage(allowed, closed)


def _others(kinds: frozenset[SeasonKind]) -> frozenset[SeasonKind]:
    halves: frozenset[SeasonKind] = frozenset(("wet", "dry"))
    return _NEVER.union(*(year - kinds for year in (halves, _QUARTERS) if year & kinds))


def _out_of_season(tags: Tags) -> frozenset[SeasonKind]:
    seasonal = tags.get("seasonal", "no")
    kinds = _NEVER.union(*map(season_kinds, seasonal.split(";")))
    if "yes" in (tags.get("winter_road"), tags.get("ice_road")):
        return _others(frozenset(("winter",)))
    if floods(tags) and "wet" in kinds:
        return _RAINS  # the season of a ford is when it holds water
    for text in (seasonal, tags.get("status", ""), tags.get("condition", "")):
        if (named := season_kinds(text)) and not (_CLOSED | _IMPASSABLE).isdisjoint(split_header(text)):
            return named
    if kinds:
        return _others(kinds)
    dry_only = (
        seasonal in YES
        or seasonal == "seasonal"
        or tags.get("dry_weather_only") in YES
        or tags.get("all_weather") in NO
        or tags.get("ford") in ("seasonal", "intermittent")
        or (floods(tags) and tags.get("intermittent") == "yes")
        or tags.get("access") in ("dry_weather", "seasonal")
    )
    return _RAINS if dry_only else _NEVER
