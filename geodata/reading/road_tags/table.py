"""The columns of `Region.roads` that come from tags, and what the user should know about them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geodata.language.messages import trn
from geodata.reading.road_tags import access
from geodata.reading.road_tags.condition import NOT_ROADS, is_unbuilt, own_kmh, speed_kmh, worst_surface
from geodata.reading.road_tags.keys import OTHER_LINES, Tags
from geodata.reading.words import NO, compact
from geodata.region import Barrier, Finding
from geodata.roads.classes import DRIVABLE_PATH, is_ferry, road_kind

_ON_THE_LINE = 1e-6  # degrees, or km on a plane: a barrier is a vertex of its road, but exports round them


class Described(NamedTuple):
    """What the tags of one road say. `READING_ONLY` lists the fields that `Region.roads` does without."""

    structure: str
    vehicles: bool
    walkers: bool
    no_vehicles_in: str
    no_walkers_in: str
    surface: str
    dry_kmh: float
    wet_kmh: float
    limit_kmh: float
    floods: bool
    unbuilt: bool
    is_road: bool
    by_date: bool
    bad_speed: bool


READING_ONLY = ["unbuilt", "is_road", "by_date", "bad_speed"]
_STRUCTURES = {"bridge": "bridge", "pont": "bridge", "puente": "bridge", "ponte": "bridge", "tunnel": "tunnel"}


def described(classes: Sequence[str], tags: Sequence[Tags]) -> pd.DataFrame:
    """One row for each road. Most roads share their tags, so each set is worked out once."""
    keys = [(name, tuple(row.items())) for name, row in zip(classes, tags, strict=True)]
    known = {key: _describe_line(key[0], dict(key[1])) for key in set(keys)}
    return pd.DataFrame([known[key] for key in keys], columns=Described._fields)


def _describe_line(road_class: str, tags: dict[str, str]) -> Described:
    other = not road_class and any(tags.get(key, "no") not in NO for key in OTHER_LINES)
    if tags.get("barrier") in access.BESIDE_ROADS:
        del tags["barrier"]
    found = _describe(road_class, tags)
    return found._replace(is_road=False) if other else found


def _describe(road_class: str, tags: Tags) -> Described:
    vehicles, walkers = access.for_vehicles(tags), access.for_walkers(tags)
    marks = (key for key in ("tunnel", "bridge") if tags.get(key, "no") not in NO)
    ferry = is_ferry(road_class) or tags.get("route") == "ferry"
    drivable = road_kind(road_class) == "path" and road_class != "steps" and access.invites_cars(tags)
    speed = tags.get("speed", "0")
    return Described(
        structure="ferry" if ferry else next(marks, _STRUCTURES.get(compact(road_class), "")),
        vehicles=vehicles.allowed,
        walkers=walkers.allowed,
        no_vehicles_in=",".join(sorted(vehicles.except_in)),
        no_walkers_in=",".join(sorted(walkers.except_in)),
        surface=DRIVABLE_PATH if drivable else worst_surface(tags),
        dry_kmh=own_kmh(tags, "dry"),
        wet_kmh=own_kmh(tags, "wet"),
        limit_kmh=speed_kmh(tags.get("maxspeed", "")),
        floods=access.floods(tags),
        unbuilt=is_unbuilt(road_class, tags),
        is_road=tags.get("highway") not in NOT_ROADS,
        by_date=access.closes_by_date(tags),
        bad_speed=speed.split()[0] != "0" and bool(np.isnan(speed_kmh(speed))),
    )


def is_obstacle(tags: Tags) -> bool:
    """Whether a point says something about the road that it lies on."""
    return "barrier" in tags or access.floods(tags)


def with_obstacles(roads: pd.DataFrame, points: NDArray[np.float64], tags: Sequence[Tags]) -> pd.DataFrame:
    """The roads with their `barriers`. A ford, or a gate that shuts for a season, marks its whole road."""
    barriers: list[tuple[Barrier, ...]] = [()] * len(roads)
    cells: dict[str, list[Any]] = {
        name: roads[name].tolist() for name in ("floods", "by_date", "no_vehicles_in", "no_walkers_in")
    }
    if len(points):
        tree = shapely.STRtree(np.asarray(roads["geometry"].array))
        for point, row in tree.query(shapely.points(points), predicate="dwithin", distance=_ON_THE_LINE).T.tolist():
            found = _describe("", tags[point])
            if not (found.vehicles and found.walkers):
                x, y = points[point].tolist()
                barriers[row] += (Barrier(x, y, not found.vehicles, not found.walkers),)
            for name in ("floods", "by_date"):
                cells[name][row] |= getattr(found, name)
            for name in ("no_vehicles_in", "no_walkers_in"):
                cells[name][row] = ",".join(sorted({*f"{cells[name][row]},{getattr(found, name)}".split(",")} - {""}))
    return roads.assign(**cells, barriers=pd.Series(barriers, index=roads.index, dtype=object))


def tag_findings(file: str, roads: pd.DataFrame) -> list[Finding]:
    built = ~roads["unbuilt"]
    driven = built & (roads["road_class"].map(road_kind) != "path")
    stopped = roads["barriers"].map(lambda found: any(each.stops_vehicles for each in found))
    notes = {
        "unbuilt roads": ~built,
        "no vehicles": driven & ~roads["vehicles"],
        "barriers": driven & stopped,
        "fords": driven & roads["floods"] & (roads["no_vehicles_in"] == "") & (roads["closed_in"] == ""),
    }
    warnings = {"closed by date": built & roads["by_date"], "road speeds": driven & roads["bad_speed"]}
    return [
        Finding(
            kind,
            "note" if kind in notes else "attention",
            _finding_words(kind, file, int(chosen.sum())),
            points=_middles(roads[chosen]),
        )
        for kind, chosen in (notes | warnings).items()
        if chosen.any()
    ]


def _finding_words(kind: str, file: str, count: int) -> str:
    return {
        "unbuilt roads": trn(
            "{file} has {count:,.0f} road that cannot be used: proposed, being built or abandoned.",
            "{file} has {count:,.0f} roads that cannot be used: proposed, being built or abandoned.",
            count,
            file=file,
        ),
        "no vehicles": trn(
            "{file} marks {count:,.0f} road as private, forbidden or unfit for vehicles.",
            "{file} marks {count:,.0f} roads as private, forbidden or unfit for vehicles.",
            count,
            file=file,
        ),
        "barriers": trn(
            "{file} has a barrier that stops vehicles on {count:,.0f} road.",
            "{file} has a barrier that stops vehicles on {count:,.0f} roads.",
            count,
            file=file,
        ),
        "fords": trn(
            "{file} marks a ford or flooding, but no season, on {count:,.0f} road. These count as open all year. "
            "Close those that the rains cut.",
            "{file} marks a ford or flooding, but no season, on {count:,.0f} roads. These count as open all year. "
            "Close those that the rains cut.",
            count,
            file=file,
        ),
        "closed by date": trn(
            "{file} closes or opens {count:,.0f} road in certain months, which is not applied. Seasons have no dates, "
            "so close them yourself in the season that it means.",
            "{file} closes or opens {count:,.0f} roads in certain months, which is not applied. Seasons have no "
            "dates, so close them yourself in the season that it means.",
            count,
            file=file,
        ),
        "road speeds": trn(
            "{file} gives {count:,.0f} road a speed that is no number of km/h up to 150. The speed of the class is "
            "used.",
            "{file} gives {count:,.0f} roads a speed that is no number of km/h up to 150. The speed of the class is "
            "used.",
            count,
            file=file,
        ),
    }[kind]


def _middles(roads: pd.DataFrame) -> tuple[tuple[float, float], ...]:
    points = shapely.get_coordinates(shapely.point_on_surface(np.asarray(roads["geometry"].array)))
    return tuple((x, y) for x, y in points.tolist())
