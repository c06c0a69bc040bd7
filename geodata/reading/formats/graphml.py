"""Road networks as osmnx saves them."""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import iterparse

import shapely

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.osm import CREDIT
from geodata.reading.raw import RawTable, from_records, shape_array
from geodata.sources import FileKind

Record = dict[str, str]

_LIST_ITEM = re.compile(r"""'((?:[^'\\]|\\.)*)'|"([^"]*)"|([^\s,\[\]]+)""")
_WORST_FIRST = (
    "steps footway path bridleway cycleway pedestrian track service living_street residential unclassified road "
    "tertiary secondary primary trunk motorway"
)
_RANKS = {name: rank for rank, name in enumerate(_WORST_FIRST.split())}
_DERIVED = ("osmid", "geometry", "reversed", "length", "source", "target", "id")


def read_graphml(path: Path, kind: FileKind) -> RawTable:
    limits.check_size(path.name, path.stat().st_size, limits.MOST_TEXT_BYTES)
    graph, nodes, edges = _parse(path)
    if not all("x" in node and "y" in node for node in nodes.values()):
        raise InputError(
            tr("{file} is a graph whose nodes have no x and y. Save it with osmnx's save_graphml.", file=path.name)
        )
    table = _roads(path.name, nodes, edges) if kind == "roads" else _places(path.name, nodes)
    from_osm = any("osmid" in edge for edge in edges)
    return replace(table, crs=graph.get("crs", ""), credit=CREDIT if from_osm else "")


def _parse(path: Path) -> tuple[Record, dict[str, Record], list[Record]]:
    keys: dict[str, str] = {}
    graph: Record = {}
    nodes: dict[str, Record] = {}
    edges: list[Record] = []
    with path.open("rb") as stream:
        for _, element in iterparse(stream):
            tag = element.tag.rpartition("}")[2]
            if tag == "key":
                keys[element.attrib["id"]] = element.get("attr.name", "")
            elif tag in ("graph", "node", "edge"):
                record = {keys[item.attrib["key"]]: item.text or "" for item in element if item.get("key") in keys}
                if tag == "graph":
                    graph = record
                elif tag == "node":
                    nodes[element.attrib["id"]] = record
                else:
                    edges.append(record | element.attrib)
                    limits.check_count(path.name, len(edges) // 2, limits.MOST_ROWS, "rows")
                element.clear()
    return graph, nodes, edges


def _roads(file: str, nodes: dict[str, Record], edges: list[Record]) -> RawTable:
    """One line for each road, although the graph has an edge for each direction."""
    roads: dict[bytes, tuple[Record, shapely.LineString]] = {}
    for edge in edges:
        if edge.get("geometry"):
            line = shapely.from_wkt(edge["geometry"])
        elif edge["source"] in nodes and edge["target"] in nodes:
            line = shapely.linestrings([_position(nodes[edge[end]]) for end in ("source", "target")])
        else:
            raise InputError(tr("{file} has an edge to a node that it does not list. Save the graph again.", file=file))
        if line.reverse().wkb not in roads:
            roads.setdefault(line.wkb, (_tags(edge), line))
    table = from_records(file, tr_later("an osmnx graph"), [tags for tags, _ in roads.values()])
    return replace(table, shapes=shape_array([line for _, line in roads.values()]))


def _tags(edge: Record) -> Record:
    """Where osmnx has made one edge of several ways, a tag lists all their values. The worst class counts."""
    tags = {"id": f"w{min(_values(edge['osmid']))}"} if edge.get("osmid") else {}
    for name, text in edge.items():
        if name not in _DERIVED:
            values = sorted(_values(text))
            tags[name] = min(values, key=lambda value: _RANKS.get(value.removesuffix("_link"), len(_RANKS)))
    return tags


def _values(text: str) -> list[str]:
    is_list = text.startswith("[") and text.endswith("]") and "," in text
    return (["".join(groups) for groups in _LIST_ITEM.findall(text)] if is_list else []) or [text]


def _places(file: str, nodes: dict[str, Record]) -> RawTable:
    named = {key: node for key, node in nodes.items() if node.get("name") or node.get("population")}
    if not named:
        raise InputError(
            tr("{file} is a road network, and none of its nodes has a name. Load it as the roads.", file=file)
        )
    records = [{"id": key} | {tag: node[tag] for tag in node if tag not in ("x", "y")} for key, node in named.items()]
    shapes = shapely.points([_position(node) for node in named.values()])
    return replace(from_records(file, tr_later("an osmnx graph"), records), shapes=shapes)


def _position(node: Record) -> tuple[float, float]:
    return float(node["x"]), float(node["y"])
