"""Routes and stops for a phone's map app: GPX and KML."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np

from dashboard.exports import wording
from dashboard.exports.subject import Subject
from dashboard.exports.text import clean, distinct
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Points, scene_of
from planning.contract.description import Role


@dataclass(frozen=True, eq=False)
class _Entry:
    """A place if it has one point, and otherwise a route."""

    folder: str
    name: str
    note: str
    colour: str
    points: Points


def write_gpx(subject: Subject, path: Path) -> None:
    """Routes are tracks, because an app would find its own way between the points of a GPX route."""
    root = Element("gpx", version="1.1", creator=wording.maker(), xmlns="http://www.topografix.com/GPX/1/1")
    _add(root, "metadata", name=wording.title(subject), desc=wording.file_description(subject))
    for entry in sorted(_entries(subject), key=lambda entry: len(entry.points) > 1):  # the schema puts places first
        positions = [{"lat": f"{lat:.6f}", "lon": f"{lon:.6f}"} for lon, lat in entry.points.tolist()]
        element = _add(root, "trk" if positions[1:] else "wpt", name=entry.name, desc=entry.note, type=entry.folder)
        if positions[1:]:
            SubElement(element, "trkseg").extend([Element("trkpt", position) for position in positions])
        else:
            element.attrib = positions[0]
    _save(root, path)


def write_kml(subject: Subject, path: Path) -> None:
    root, entries = Element("kml", xmlns="http://www.opengis.net/kml/2.2"), _entries(subject)
    whole = _not_html(wording.file_description(subject))
    document = _add(root, "Document", name=wording.title(subject), description=whole)
    for colour in dict.fromkeys(entry.colour for entry in entries):
        look, backwards = SubElement(document, "Style", id=f"c{colour[1:]}"), colour[5:] + colour[3:5] + colour[1:3]
        _add(look, "IconStyle", color=f"ff{backwards}")
        _add(look, "LineStyle", color=f"ff{backwards}", width="4")
    folders = {name: _add(document, "Folder", name=name) for name in dict.fromkeys(each.folder for each in entries)}
    for entry in entries:
        about = {"name": entry.name, "description": _not_html(entry.note), "styleUrl": f"#c{entry.colour[1:]}"}
        mark = _add(folders[entry.folder], "Placemark", **about)
        coordinates = " ".join(f"{lon:.6f},{lat:.6f}" for lon, lat in entry.points.tolist())
        if len(entry.points) > 1:
            _add(mark, "LineString", tessellate="1", coordinates=coordinates)
        else:
            _add(mark, "Point", coordinates=coordinates)
    _save(root, path)


def _entries(subject: Subject) -> list[_Entry]:
    panels = subject.every_season.panels
    return [
        entry for title, described in panels.items() for entry in _of_plan(described, title if len(panels) > 1 else "")
    ]


def _of_plan(described: DescribedPlan, title: str) -> list[_Entry]:
    """Each team's folder has its routes and every place on them, so that it is complete without the others."""
    places, features = described.places, scene_of(described, circles=True).features
    routes = [feature for feature in features if feature.kind == Role.ROUTE]
    marks = [feature for feature in features if feature.kind in (Role.BASE, Role.STOP, Role.IDLE)]
    notes: dict[int, list[str]] = defaultdict(list)
    for mark in marks:
        notes[mark.places[0]].append(str(mark.note or mark.layer))
    on_routes = {place for route in routes for place in route.places}
    teams = [*routes, *(mark for mark in marks if mark.group or mark.places[0] not in on_routes)]
    colours = {(each.group or each.layer, place): each.symbol.colour for each in teams for place in each.places}

    def titled(words: str) -> str:
        return f"{title}, {words}" if title else words

    entries = [
        _Entry(titled(team), places.names[place], "; ".join(notes[place]) or team, colour, places.xy[[place]])
        for (team, place), colour in colours.items()
    ]
    names = [titled(str(route.note).partition(": ")[0].strip() or route.group or route.layer) for route in routes]
    for route, name in zip(routes, distinct(names), strict=True):
        # One leg ends where the next begins, so that point is there twice.
        points = route.points[np.r_[True, np.diff(route.points[:-1], axis=0).any(axis=1), True]]
        entries.append(_Entry(titled(route.group or route.layer), name, route.note, route.symbol.colour, points))
    return entries


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = SubElement(parent, tag)
    for name, text in texts.items():
        SubElement(element, name).text = clean(text)
    return element


def _not_html(text: str) -> str:
    """Apps read a KML description as HTML."""
    return str(text).replace("&", "&amp;").replace("<", "&lt;")


def _save(root: Element, path: Path) -> None:
    indent(root, " ")
    ElementTree(root).write(path, encoding="UTF-8", xml_declaration=True)
