"""A scene as the compact JSON that the map's script draws."""

import base64
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from dashboard.views import style
from dashboard.views.ground import ground_of
from dashboard.views.images import MapImage
from dashboard.views.scene import Points, Scene, road_looks, village_radii
from dashboard.views.style import Symbol
from geodata.language.messages import tr
from geodata.language.number_marks import number_marks
from geodata.longitudes import middle_meridian, unwrapped
from geodata.region import Region
from geodata.wording import people_words

_DETAIL = 1 / 25_000  # of the area's width: a bend smaller than this is dropped
_MOST_GROUND_POINTS = 40_000  # for each look
_PLAIN = (*(symbol for symbol, _ in style.ROADS.values()), style.RIVER, style.WETLAND, style.BOUNDARY, style.DISTRICT)

Link = Callable[[bytes, str], str]  # gives the address of a picture, from its file's content and format


def embedded(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def script_json(content: object) -> str:
    """JSON that comes unchanged through Jinja, a script tag, and streamlit-folium's renaming of variables."""
    text = json.dumps(content, separators=(",", ":"))
    return re.sub(r"[<_]|\{(?=[{%#])", lambda found: f"\\u{ord(found[0]):04x}", text)


def base_payload(region: Region, link: Link = embedded) -> dict[str, Any]:
    """What never changes while the data stays the same."""
    roads, lines, names, ground = region.roads, [], [], ground_of(region)
    if roads is not None and len(roads):
        lines = _encode_geometries(region, roads.geometry.to_numpy())
        names = [road_words(*row) for row in zip(roads["id"], roads["name"], roads["road_class"], strict=True)]
    return {
        "plane": region.places.plane,
        "unit": _unit(region),
        "meridian": middle_meridian(region.places.xy),
        "places": _steps_of_each(_on_map(region)(region.places.xy), [len(region.places)], _unit(region))[0],
        "names": region.places.names,
        "roads": lines,
        "roadNames": names,
        "backdrop": ground.backdrop,
        "relief": _image(ground.relief, link),
        "ground": [[asdict(symbol), _encode_ground(region, shapes)] for symbol, shapes in ground.shapes.items()],
    }


def road_words(key: str, name: str, road_class: str) -> str:
    if name:
        return f"{name}, {road_class}" if road_class else name
    return tr("Road {id}, {kind}", id=key, kind=road_class) if road_class else tr("Road {id}", id=key)


def plan_payload(scene: Scene, link: Link = embedded) -> dict[str, Any]:
    region, roads = scene.geography.region, scene.geography.road_states(scene.season)
    stretches = scene.geography.closed_stretches(scene.season)
    symbols: dict[Symbol, int] = {}

    def number(symbol: Symbol) -> int:
        return symbols.setdefault(symbol, len(symbols))

    shapes = encode_shapes(region, [feature.points for feature in scene.features])
    features = [
        [
            number(f.symbol),
            shape,
            [int(place) for place in f.places[:1]],
            str(f.label),
            str(f.layer),
            str(f.group),
            str(f.note),
            f.radius_km,
            f.kind,
        ]
        for f, shape in zip(scene.features, shapes, strict=True)
    ]
    letters = {kind: str(position) for position, kind in enumerate(style.ROADS)}
    return {
        "features": features,
        "villages": [number(symbol) for symbol in scene.villages],
        "outside": number(style.VILLAGE_OUTSIDE),
        "radii": village_radii(scene.places).round(1).tolist(),
        "people": scene.places.population.round().astype(int).tolist(),
        "legend": [[number(symbol), str(words), symbol in _PLAIN] for symbol, words in scene.legend],
        "reach": [[number(symbol), encode_shapes(region, lines)] for symbol, lines in scene.reach.items()],
        "surface": _image(scene.surface.image if scene.surface else None, link),
        "halo": [asdict(symbol) for symbol in style.HALO if scene.has_halo],
        "words": _words(scene),
        "marks": number_marks(),
        "selective": scene.selective,
        "symbols": [asdict(symbol) for symbol in symbols],
        "facility": asdict(style.FACILITY),
        "roads": [[letters[kind], asdict(symbol)] for kind, (symbol, _) in reversed(style.ROADS.items())],
        "kinds": "".join(letters[kind] for kind in road_looks(scene.geography, scene.season)),
        "closed": np.flatnonzero(roads.no_vehicles).tolist(),
        "closedStretches": encode_shapes(region, [stretch.points for stretch in stretches.values()]),
        "closedSymbol": asdict(style.CLOSED_ROAD),
        "old": False,
    }


def _words(scene: Scene) -> dict[str, Any]:
    """All that the scripts say by themselves. They put a value where `{}` stands."""
    has_plan = any(feature.kind in ("route", "stop", "base") for feature in scene.features)
    return {
        "closer": tr("Zoom to the plan") if has_plan else tr("Zoom to the lines"),
        "home": tr("Show the whole area"),
        "larger": tr("Zoom in"),
        "smaller": tr("Zoom out"),
        "people": [people_words(0), people_words(1), tr("{number} people", number="{}")],
        "facility": tr("Facility"),
        "closed": tr("{road} (closed)", road="{}"),
        "tiles": tr("© OpenStreetMap contributors"),
    }


def _image(image: MapImage | None, link: Link) -> dict[str, Any] | None:
    return {"link": link(*image.file), "bounds": image.bounds, "opacity": image.opacity} if image else None


def _encode_ground(region: Region, shapes: Any) -> list[list[int]]:
    """Lines, or the rings of polygons. A very fine coast or river net loses detail, so that it stays quick to draw."""
    lines = shapely.get_rings(shapes) if shapely.get_dimensions(shapes[0]) == 2 else shapes
    for coarseness in (1, 3, 9, 27):
        encoded = _encode_geometries(region, lines, coarseness)
        if sum(map(len, encoded)) <= 2 * _MOST_GROUND_POINTS:
            break
    return encoded


def _unit(region: Region) -> float:
    return 1e-3 if region.places.plane else 1e-5  # about a metre, either way


def _on_map(region: Region) -> Callable[[Points], Points]:
    """The map's longitudes run on past 180°, so that Fiji stays in one piece."""
    if region.places.plane:
        return lambda points: points
    meridian = middle_meridian(region.places.xy)
    return lambda points: unwrapped(points, meridian)


def _steps_of_each(points: Points, counts: Sequence[int], unit: float) -> list[list[int]]:
    """For shapes whose points follow one another: each one's first point, and then its steps, in whole units."""
    whole, ends = np.rint(points / unit).astype(np.int64), np.cumsum(counts, dtype=np.int64)
    steps, starts = np.diff(whole, axis=0, prepend=0), ends - counts
    firsts = starts[starts < len(whole)]
    steps[firsts] = whole[firsts]
    flat: list[int] = steps.ravel().tolist()
    return [flat[2 * start : 2 * end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def encode_shapes(region: Region, shapes: Sequence[Points]) -> list[list[int]]:
    encoded: dict[int, list[int]] = {}
    if long := [number for number, points in enumerate(shapes) if len(points) > 2]:
        owners = np.repeat(np.arange(len(long)), [len(shapes[number]) for number in long])
        lines = shapely.linestrings(np.concatenate([shapes[number] for number in long]), indices=owners)
        encoded.update(zip(long, _encode_geometries(region, lines), strict=True))
    if short := [number for number, points in enumerate(shapes) if 0 < len(points) <= 2]:
        points = _on_map(region)(np.concatenate([shapes[number] for number in short]))
        steps = _steps_of_each(points, [len(shapes[number]) for number in short], _unit(region))
        encoded.update(zip(short, steps, strict=True))
    return [encoded.get(number, []) for number in range(len(shapes))]


def _encode_geometries(region: Region, lines: Any, coarseness: float = 1) -> list[list[int]]:
    on_map = _on_map(region)
    tolerance = max(float(np.ptp(on_map(region.places.xy), axis=0).max()) * _DETAIL, 2 * _unit(region))
    simple = shapely.simplify(shapely.transform(lines, on_map), coarseness * tolerance, preserve_topology=False)
    return _steps_of_each(shapely.get_coordinates(simple), shapely.get_num_coordinates(simple), _unit(region))
