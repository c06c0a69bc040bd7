"""An invented district, the same for the same seed, at any size."""

import json
from collections.abc import Container
from pathlib import Path
from textwrap import fill

import numpy as np
from scipy.spatial import KDTree

from geodata.errors import InputError
from geodata.example.ground import areas_file, heights_file, water_file
from geodata.example.land import make_land, settle
from geodata.example.roads import Road, grow_roads
from geodata.example.tables import facility_table, herder_tables, invent_names, to_degrees, village_table
from geodata.files import replacing
from geodata.language.messages import in_english, tr, tr_later
from geodata.roads.lines import Floats
from geodata.sources import DataSources, FileKind
from geodata.wording import INVENTED_CREDIT

CREDIT = in_english(INVENTED_CREDIT)
HERDERS_FILE = "herders.csv"
POST_SITES_FILE = "post_sites.csv"
_FEWEST_VILLAGES, _MOST_VILLAGES = 5, 9000
_CONTENTS = {
    "villages.csv": tr_later(
        "population; vulnerability and access (1 to 5, where 5 is the greatest need); score (their sum); "
        "can_stop (1 if a mobile unit can set up there)"
    ),
    "facilities.csv": tr_later("the hospital and the health centres"),
    "roads.geojson": tr_later(
        "class (primary, secondary, tertiary, track or path); bridge; closed_in (the season in which a "
        "road cannot be passed: the ford floods in the rains)"
    ),
    HERDERS_FILE: tr_later("herding groups, with one row for each season's camp"),
    POST_SITES_FILE: tr_later(
        "where posts for the herders could open, with their least workload (people) and their costs"
    ),
    "elevation.tif": tr_later("invented heights, in metres"),
    "water.geojson": tr_later("the river"),
    "areas.geojson": tr_later("the district (level 1) and its wards (level 2)"),
}
_README_WIDTH, _NAME_WIDTH = 113, 17
_GROUND_FILES: dict[FileKind, str] = {"elevation": "elevation.tif", "water": "water.geojson", "areas": "areas.geojson"}


def write_example(
    folder: Path, *, villages: int = 80, seed: int = 4, road_lines: int | None = None, terrain: bool = False
) -> DataSources:
    """Write the district's files into `folder`. Footpaths are added to make up `road_lines`, at most 4 a village.

    `terrain` adds its heights, river and boundaries, and changes none of the other data.
    """
    if not _FEWEST_VILLAGES <= villages <= _MOST_VILLAGES:
        raise InputError(
            tr(
                "An example has between {fewest} and {most:,} villages, not {count}.",
                fewest=_FEWEST_VILLAGES,
                most=_MOST_VILLAGES,
                count=villages,
            )
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(
            tr("Cannot create {folder}: {reason}. Choose another folder.", folder=folder, reason=fault.strerror)
        ) from fault
    files = _invent(villages, seed, road_lines, terrain)
    for name, content in (files | {"README.txt": _readme(villages, seed, files)}).items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content.encode() if isinstance(content, str) else content)
    return example_sources(folder, terrain=terrain)


def example_sources(folder: Path, *, herders: bool = False, terrain: bool = False) -> DataSources:
    """The files that `write_example` left in `folder`: villages and facilities, or herders and sites for posts."""
    sources = DataSources(
        villages=folder / (HERDERS_FILE if herders else "villages.csv"),
        facilities=folder / (POST_SITES_FILE if herders else "facilities.csv"),
        roads=folder / "roads.geojson",
        credits=[CREDIT],
    )
    for kind, name in _GROUND_FILES.items() if terrain else ():
        sources = sources.with_file(kind, folder / name)
    return sources


def _readme(villages: int, seed: int, files: Container[str]) -> str:
    origin = tr(
        "Every village, facility, road, name and number in these files was made up by CareReach's example generator "
        "({villages} villages, seed {seed}). The coordinates put it on the map, but it describes no real place.",
        villages=villages,
        seed=seed,
    )
    contents = "\n".join(
        fill(str(words), _README_WIDTH, initial_indent=name.ljust(_NAME_WIDTH), subsequent_indent=" " * _NAME_WIDTH)
        for name, words in _CONTENTS.items()
        if name in files
    )
    advice = tr("The CSV files can be edited in a spreadsheet. Coordinates are longitude and latitude (WGS 84).")
    return "\n\n".join([tr("An invented district"), fill(origin, _README_WIDTH), contents, advice]) + "\n"


def _invent(villages: int, seed: int, road_lines: int | None, terrain: bool) -> dict[str, str | bytes]:
    random = np.random.default_rng(seed)
    land = make_land(villages, random)
    people = settle(land, villages, random)
    roads = grow_roads(land, people, road_lines, random)
    names = invent_names(villages + 400, random)
    on_roads = np.unique(np.vstack([road.xy for road in roads if road.road_class != "path"]), axis=0)
    herders, post_sites = herder_tables(land, people, names, on_roads, random)
    tables = {
        "villages.csv": village_table(people, names, random),
        "facilities.csv": facility_table(people, names, on_roads),
        HERDERS_FILE: herders,
        POST_SITES_FILE: post_sites,
    }
    files: dict[str, str | bytes] = {
        name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()
    }
    if terrain:
        ground = heights_file(land, random), water_file(land, names[-1]), areas_file(land, people, names)
        files.update(zip(_GROUND_FILES.values(), ground, strict=True))
    return files | {"roads.geojson": _geojson(roads, people.xy, names)}


def _geojson(roads: list[Road], villages: Floats, names: list[str]) -> str:
    nearest = KDTree(villages).query([road.xy[[0, -1]] for road in roads])[1].tolist()
    features = []
    for number, (road, (start, end)) in enumerate(zip(roads, nearest, strict=True), start=1):
        word = road.crossing or (road.road_class if road.road_class in ("track", "path") else "road")
        name = names[start] if road.crossing or start == end else f"{names[start]}–{names[end]}"
        properties = {
            "id": f"R{number}",
            "name": f"{name} {word}",
            "class": road.road_class,
            "bridge": "yes" if road.crossing == "bridge" else "no",
            "closed_in": "rainy" if road.crossing == "ford" else "",
        }
        geometry = {"type": "LineString", "coordinates": to_degrees(road.xy).tolist()}
        feature = {"type": "Feature", "properties": properties, "geometry": geometry}
        features.append(json.dumps(feature, separators=(",", ":")))
    return '{"type":"FeatureCollection","features":[\n' + ",\n".join(features) + "\n]}\n"
