"""Roads, villages, health facilities, water and boundaries from OpenStreetMap files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading.raw import RawTable, shape_array
from geodata.reading.road_tags.condition import NOT_ROADS
from geodata.reading.road_tags.keys import LIFECYCLE, OSM_KEYS, unpacked
from geodata.reading.wording import kind_words
from geodata.sources import FileKind

CREDIT = "© OpenStreetMap contributors, ODbL"
PLACE_TAGS: dict[str, dict[str, list[str]]] = {
    "villages": {"place": ["city", "town", "village", "hamlet", "isolated_dwelling"]},
    "facilities": {
        "amenity": ["hospital", "clinic", "doctors", "health_post"],
        "healthcare": ["hospital", "clinic", "centre", "doctor", "health_post", "nurse", "midwife", "birthing_centre"],
    },
}
ROAD_TAGS: dict[str, bool | list[str]] = {
    "route": ["ferry"],
    **dict.fromkeys(("highway", "barrier", "ford", *(f"{stage}:highway" for stage in LIFECYCLE)), True),
}
GROUND_TAGS: dict[str, dict[str, list[str]]] = {
    "water": {
        "waterway": ["river", "stream", "canal", "wadi", "tidal_channel", "riverbank"],
        "natural": ["water", "wetland", "coastline"],
        "landuse": ["reservoir"],
    },
    "areas": {"boundary": ["administrative"]},
}
GROUND_COLUMNS = {
    "water": ("waterway", "water", "natural", "landuse", "intermittent", "seasonal", "tunnel"),
    "areas": ("admin_level",),
}
_ALWAYS = ("surface", "bridge", "tunnel", "layer")

Element = tuple[str, Mapping[str, str], Any]  # id such as "n12" or "w34", tags, shape


def read_osm(path: Path, kind: FileKind) -> RawTable:
    if kind == "roads":
        others = """other_tags LIKE '%"route"=>"ferry"%' OR other_tags LIKE '%:highway"=>%'"""
        elements = _elements(path, "lines", f"highway IS NOT NULL OR {others}")
        elements += _elements(path, "points", """barrier IS NOT NULL OR other_tags LIKE '%"ford"=>%'""")
    elif kind == "facilities":
        tagged = "other_tags LIKE '%healthcare%'"
        amenities = PLACE_TAGS[kind]["amenity"]
        as_points = " OR ".join(f"""other_tags LIKE '%"amenity"=>"{value}"%'""" for value in amenities)
        elements = _elements(path, "points", f"{tagged} OR {as_points}")
        elements += _elements(path, "multipolygons", f"{tagged} OR amenity IN {tuple(amenities)}")
    elif kind == "villages":
        where = f"place IN {tuple(PLACE_TAGS[kind]['place'])}"
        elements = _elements(path, "points", where) + _elements(path, "multipolygons", where)
    elif kind == "water":
        tags = GROUND_TAGS[kind]
        coast = """other_tags LIKE '%"natural"=>"coastline"%'"""
        banks = """other_tags LIKE '%"waterway"=>"riverbank"%'"""
        elements = _elements(path, "lines", f"waterway IN {tuple(tags['waterway'])} OR {coast}")
        elements += _elements(
            path, "multipolygons", f""""natural" IN {tuple(tags["natural"])} OR landuse = 'reservoir' OR {banks}"""
        )
    elif kind == "areas":
        elements = _elements(path, "multipolygons", "boundary = 'administrative'")
    else:
        raise InputError(
            tr(
                "{file} is an OpenStreetMap file, which holds no {kind} table. Give a CSV or xlsx file.",
                file=path.name,
                kind=kind_words(kind),
            )
        )
    table = tabulate(path.name, kind, elements)
    if not len(table):
        raise InputError(
            tr(
                "{file} holds no {kind}. Take an extract of a larger area, or another file.",
                file=path.name,
                kind=kind_words(kind),
            )
        )
    return table


def tabulate(file: str, kind: str, elements: list[Element]) -> RawTable:
    """The elements that are of this kind, with the tags that planning can use as columns."""
    if kind == "roads":
        elements = _roads_and_obstacles(elements)
        present = {tag for _, found, _ in elements for tag in found} - {"highway"}
        wanted = {"class": "highway"} | {tag: tag for tag in (*_ALWAYS, *(tag for tag in OSM_KEYS if tag in present))}
    elif kind in GROUND_TAGS:
        elements = [item for item in elements if _is_ground(kind, item)]
        wanted = {tag: tag for tag in GROUND_COLUMNS[kind]}
    else:
        tags = PLACE_TAGS[kind]
        elements = _once_each([item for item in elements if any(item[1].get(key) in tags[key] for key in tags)])
        wanted = {tag: tag for tag in (("place", "population") if kind == "villages" else tags)}
    columns = {"id": [key for key, _, _ in elements]}
    for column, tag in ({"name": "name"} | wanted).items():
        columns[column] = [element[1].get(tag, "") for element in elements]
    shapes = shape_array([shape for _, _, shape in elements])
    rows = list(range(1, len(elements) + 1))
    return RawTable(file, tr_later("OpenStreetMap data"), columns, rows, shapes, "EPSG:4326", credit=CREDIT)


def _is_ground(kind: str, element: Element) -> bool:
    import shapely

    _, tags, shape = element
    is_tagged = any(tags.get(key) in values for key, values in GROUND_TAGS[kind].items())
    if kind == "areas":  # the stretches of a boundary carry its tags too
        return is_tagged and shapely.get_dimensions(shape) == 2 and bool(tags.get("name") and tags.get("admin_level"))
    return bool(is_tagged and shapely.get_dimensions(shape) > 0)


def _roads_and_obstacles(elements: list[Element]) -> list[Element]:
    """Roads and ferries, built or not, and then the barriers and fords that are nodes of them."""
    import shapely

    roads: list[Element] = []
    for key, tags, shape in elements:
        if shapely.get_type_id(shape) == shapely.GeometryType.LINESTRING:
            stage = next((stage for stage in LIFECYCLE if f"{stage}:highway" in tags), "no")
            highway = tags.get("highway") or ("ferry" if tags.get("route") == "ferry" else stage)
            roads += [] if highway in NOT_ROADS else [(key, {**tags, "highway": highway}, shape)]
    nodes = [item for item in elements if item[0].startswith("n") and {"barrier", "ford"} & item[1].keys()]
    if not (roads and nodes):
        return roads
    on_roads = shapely.STRtree([shape for *_, shape in nodes]).query([shape for *_, shape in roads], "intersects")[1]
    return roads + [
        (key, {**tags, "highway": ""}, shape) for key, tags, shape in map(nodes.__getitem__, sorted(set(on_roads)))
    ]


def _once_each(elements: list[Element]) -> list[Element]:
    """Mappers often draw one place both as a point and as an outline around it."""
    import shapely

    points = shapely.STRtree([shape for key, _, shape in elements if key.startswith("n")])
    return [
        (key, tags, shape)
        for key, tags, shape in elements
        if key.startswith("n") or shape is None or not len(points.query(shape, predicate="intersects"))
    ]


def _elements(path: Path, layer: str, where: str) -> list[Element]:
    from geodata.reading.formats.gdal_layers import read_with_gdal

    table = read_with_gdal(path, tr_later("OpenStreetMap data"), layer=layer, where=where)
    elements: list[Element] = []
    for at, shape in enumerate([] if table.shapes is None else table.shapes):
        tags = {name: cells[at] for name, cells in table.columns.items() if cells[at]}
        tags |= unpacked(tags.pop("other_tags", ""))
        prefix = "n" if layer == "points" else "w" if layer == "lines" or "osm_way_id" in tags else "r"
        elements.append((prefix + (tags.get("osm_way_id") or tags["osm_id"]), tags, shape))
    return elements
