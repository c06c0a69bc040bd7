"""An invented district, the same for the same seed, at any size."""

import json
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from geodata.errors import InputError
from geodata.example.ground import areas_file, heights_file, water_file
from geodata.example.land import make_land, settle
from geodata.example.roads import Road, grow_roads
from geodata.example.tables import facility_table, herder_tables, invent_names, to_degrees, village_table
from geodata.files import replacing
from geodata.roads.lines import Floats
from geodata.sources import DataSources, FileKind

CREDIT = "Invented example district: no real places or people."
HERDERS_FILE = "herders.csv"
POST_SITES_FILE = "post_sites.csv"
_FEWEST_VILLAGES, _MOST_VILLAGES = 5, 9000
_README = """\
An invented district

Every village, facility, road, name and number in these files was made up by CareReach's example generator
({villages} villages, seed {seed}). The coordinates put it on the map, but it describes no real place.

villages.csv     population; vulnerability and access (1 to 5, where 5 is the greatest need); score (their sum);
                 can_stop (1 if a mobile unit can set up there)
facilities.csv   the hospital and the health centres
roads.geojson    class (primary, secondary, tertiary, track or path); bridge; closed_in (the season in which a
                 road cannot be passed: the ford floods in the rains)
herders.csv      herding groups, with one row for each season's camp
post_sites.csv   where posts for the herders could open, with their least workload (people) and their costs
{ground}
The CSV files can be edited in a spreadsheet. Coordinates are longitude and latitude (WGS 84).
"""
_GROUND_README = """\
elevation.tif    invented heights, in metres
water.geojson    the river
areas.geojson    the district (level 1) and its wards (level 2)
"""
_GROUND_FILES: dict[FileKind, str] = {"elevation": "elevation.tif", "water": "water.geojson", "areas": "areas.geojson"}


def write_example(
    folder: Path, *, villages: int = 80, seed: int = 4, road_lines: int | None = None, terrain: bool = False
) -> DataSources:
    """Write the district's files into `folder`. Footpaths are added to make up `road_lines`, at most 4 a village.

    `terrain` adds its heights, river and boundaries, and changes none of the other data.
    """
    if not _FEWEST_VILLAGES <= villages <= _MOST_VILLAGES:
        raise InputError(f"An example has between {_FEWEST_VILLAGES} and {_MOST_VILLAGES:,} villages, not {villages}.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(f"Cannot create {folder}: {fault.strerror}. Choose another folder.") from fault
    readme = _README.format(villages=villages, seed=seed, ground=_GROUND_README if terrain else "")
    for name, content in (_invent(villages, seed, road_lines, terrain) | {"README.txt": readme}).items():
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
