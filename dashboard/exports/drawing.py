"""Draw a scene in a frame: roads, the plan, places and names, with enlargements of crowded parts."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
from matplotlib.path import Path

from dashboard import style
from dashboard.exports.canvas import SOFT_INK, WHITE, Box, Canvas, polylines
from dashboard.exports.fonts import shortened, width_of
from dashboard.exports.frame import Frame
from dashboard.exports.furniture import NorthArrow, ScaleBar, draw_graticule
from dashboard.exports.ground import Ground, gaps
from dashboard.exports.labels import Space
from dashboard.exports.symbols import draw_area, draw_arrow, draw_head, draw_line, draw_marker, shape_at
from dashboard.maps.scene import Points
from dashboard.style import INK, PAPER, Symbol

_RANKS = {"base": 0, "lock": 1, "stop": 2, "unserved": 3, "affected": 3, "idle": 3}  # whose names are placed first
_FACILITY_RANK, _VILLAGE_RANK = 4, 5
_AREA_FOR_A_NAME = 2600  # square points
_CROWDED_WITHIN = 6
_ENLARGEMENT = 3.2


def draw_map(canvas: Canvas, ground: Ground, size: float, *, enlarge: bool = False, locate: bool = False) -> list[Box]:
    """Draw the map with type of `size`, and return the boxes of its names."""
    frame, space = ground.frame, ground.space()
    enlargements = _enlargements(ground, space) if enlarge else []
    locator = _locator(ground, space) if locate else None
    furniture = [ScaleBar(frame, space, size), *([] if frame.projection.plane else [NorthArrow(space, size)])]
    canvas.rectangle(frame.box, fill=PAPER)
    draw_graticule(canvas, frame, size * 0.88)
    with canvas.clipped(frame.box):
        _draw_content(canvas, ground)
        for letter, detail in zip("AB", enlargements, strict=False):
            window = frame.box_of(detail.extent)
            canvas.rectangle(window, colour=INK, width=0.6)
            tabs = [
                Box(x, y, 10, 10) for y in (window.top - 10, window.bottom) for x in (window.left, window.right - 10)
            ]
            _draw_tab(canvas, space.claim(tabs), letter, size)
        names = _draw_names(canvas, ground, space, size)
        for piece in furniture:
            piece.draw(canvas)
    for letter, detail in zip("AB", enlargements, strict=False):
        names += _draw_enlargement(canvas, Ground(ground.scene, detail), letter, size)
    if locator:
        _draw_locator(canvas, Ground(ground.scene, locator), frame)
    canvas.rectangle(frame.box, colour=INK, width=0.6)
    return names


def _draw_content(canvas: Canvas, ground: Ground) -> None:
    scene, frame = ground.scene, ground.frame
    road_scale = min(0.55, ground.village_scale + 0.1)
    for symbol, path in ground.roads:
        if symbol is not style.CLOSED_ROAD:
            draw_line(canvas, symbol, path, road_scale)
    for feature in scene.features:
        if feature.symbol.shape == "area":
            (x, y), radius = frame.place(feature.points)[0], feature.radius_km * frame.points_per_km
            if frame.box.grown(radius).holds(np.array([[x, y]]))[0]:
                draw_area(canvas, feature.symbol, x, y, radius)
    _draw_lines(canvas, ground)
    for symbol, path in ground.roads:
        if symbol is style.CLOSED_ROAD:
            canvas.path(path, colour=WHITE, width=(symbol.size + 1.5) * ground.line_scale)
            draw_line(canvas, symbol, path, ground.line_scale)
    for facility in ground.facilities:
        draw_marker(canvas, style.FACILITY, *ground.xy[facility], ground.facility_radius)
    radii = ground.village_radii
    for village in sorted(ground.villages, key=lambda village: -radii[village]):  # so that none hides a smaller one
        faint = ground.backdrop and village not in ground.featured
        x, y = ground.xy[village]
        draw_marker(canvas, style.VILLAGE_OUTSIDE if faint else scene.villages[village], x, y, radii[village])
    for mark in ground.marks:
        draw_marker(canvas, mark.feature.symbol, mark.x, mark.y, mark.radius, mark.feature.label)


def _draw_lines(canvas: Canvas, ground: Ground) -> None:
    scale = ground.line_scale
    by_look: dict[tuple[str, Symbol], list[Points]] = defaultdict(list)
    for feature, points in ground.lines:
        by_look[feature.kind, feature.symbol].append(points)
    routes = {symbol: lines for (kind, symbol), lines in by_look.items() if kind == "route"}
    for (kind, symbol), lines in by_look.items():
        if kind != "route" and symbol.shape == "line":
            draw_line(canvas, symbol, polylines(lines), scale)
    paths = {symbol: _each_stretch_once(lines) for symbol, lines in routes.items()}
    for symbol, path in paths.items():
        canvas.path(path, colour=WHITE, width=(symbol.size + 1.6) * scale)
    # Dashed routes go on top, so that a road shared with a solid route shows both.
    for symbol in sorted(paths, key=lambda symbol: bool(symbol.dash)):
        draw_line(canvas, replace(symbol, opacity=1), paths[symbol], scale)
    for feature, points in ground.lines:
        if feature.symbol.shape == "arrow":
            draw_arrow(canvas, feature.symbol, points[0], points[-1], scale, clear=10 * ground.mark_scale)
    if ground.backdrop:
        _draw_directions(canvas, ground)


def _each_stretch_once(lines: list[Points]) -> Path:
    """A road driven there and back would have its dashes filled in by the second pass."""
    seen: set[frozenset[tuple[float, ...]]] = set()
    runs: list[list[tuple[float, ...]]] = []
    for line in lines:
        for start, end in pairwise(map(tuple, line.round(2).tolist())):
            if start != end and (stretch := frozenset((start, end))) not in seen:
                seen.add(stretch)
                if runs and runs[-1][-1] == start:
                    runs[-1].append(end)
                else:
                    runs.append([start, end])
    return polylines(np.array(run) for run in runs)


def _draw_directions(canvas: Canvas, ground: Ground) -> None:
    """Arrowheads along the stretches of a route that are driven one way only."""
    routes = [(feature, points) for feature, points in ground.lines if feature.kind == "route"]
    driven = {pair for _, points in routes for pair in pairwise(map(tuple, points.round(2).tolist()))}
    heads = [(mark.x, mark.y) for mark in ground.marks] or [(0.0, 0.0)]
    for feature, points in routes:
        along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
        for distance in np.arange(25, along[-1] - 10, 70):
            start, end = map(tuple, points[np.searchsorted(along, distance) + np.array([-1, 0])].round(2).tolist())
            back, tip = np.array([np.interp([distance - 3, distance + 3], along, axis) for axis in points.T]).T
            if (end, start) not in driven and np.linalg.norm(heads - tip, axis=1).min() > 14:
                draw_head(canvas, feature.symbol.colour, tip, tip - back, 7.5)
                heads.append(tuple(tip))


def _draw_names(canvas: Canvas, ground: Ground, space: Space, size: float) -> list[Box]:
    places, box = ground.scene.places, ground.frame.box
    ranks = dict.fromkeys(ground.villages.tolist(), _VILLAGE_RANK)
    radii = {village: ground.village_radii[village] for village in ranks}
    ranks |= dict.fromkeys(ground.facilities.tolist(), _FACILITY_RANK)
    radii |= dict.fromkeys(ground.facilities.tolist(), ground.facility_radius)
    for mark in ground.marks:
        for place in set(mark.feature.places[:1]) & ranks.keys():
            ranks[place] = min(ranks[place], _RANKS.get(mark.feature.kind, _FACILITY_RANK))
            if mark.feature.kind != "lock":
                radii[place] = max(radii[place], mark.radius + np.abs(ground.xy[place] - (mark.x, mark.y)).max())
    if ground.backdrop:
        ranks |= {place: min(ranks[place], 3) for place in ground.featured & ranks.keys()}
    people = np.r_[places.population, np.zeros(len(places.facilities))]
    most, boxes = int(box.width * box.height / _AREA_FOR_A_NAME), list[Box]()
    for place in sorted(ranks, key=lambda place: (ranks[place], -people[place]))[: 8 * most]:
        rank = ranks[place]
        if len(boxes) >= most * (2 if rank <= 3 and ground.backdrop else 1):
            break
        name = places.names[place] if canvas.fonts.can_draw(places.names[place]) else places.ids[place]
        bold, height = rank == 0, size * (1.06 if rank == 0 else 1 if rank <= 3 else 0.9)
        name = shortened(name, 17 * size, height, bold)
        tolerance = 400 if ground.backdrop and rank <= 3 else (70, 60, 40, 40, 16, 16)[rank]
        width = width_of(name, height, bold)
        spot = space.label(*ground.xy[place], radii[place], width, height * 1.1, tolerance=tolerance, leaders=rank <= 3)
        if spot:
            if spot.leader:
                canvas.line(*spot.leader, colour=SOFT_INK, width=0.35)
            colour = INK if rank <= 3 else SOFT_INK
            canvas.text(spot.box.left, spot.box.centre[1], name, height, colour=colour, bold=bold, halo=PAPER)
            boxes.append(spot.box)
    return boxes


def _enlargements(ground: Ground, space: Space) -> list[Frame]:
    """Up to two of the most crowded parts, each in a corner where the map has nothing to show."""
    frame, found = ground.frame, list[Frame]()
    points = ground.xy[sorted(ground.featured & set(ground.visible.tolist()))]
    crowded = points[gaps(points) < _CROWDED_WITHIN]
    content = np.vstack([ground.xy, *(line for _, line in ground.lines)])
    while len(found) < 2 and len(crowded) >= max(14, len(points) / 8):
        shares = sorted(((a, b) for a in range(28, 57, 4) for b in range(28, 57, 4)), key=lambda s: -s[0] * s[1])
        sizes = ((frame.box.width * across / 100, frame.box.height * down / 100) for across, down in shares)
        boxes = (box for size in sizes if max(size) < 1.7 * min(size) for box in space.corners(*size, 6))
        box = next((b for b in boxes if not b.grown(10).holds(content).any() and space.cost(b) < np.inf), None)
        if box is None:
            break
        half = np.array([box.width, box.height]) / _ENLARGEMENT / 2
        near = max((np.all(np.abs(crowded - point) < half * 0.85, axis=1) for point in crowded[:600]), key=np.sum)
        if near.sum() < 8:
            break
        middle = (crowded[near].min(axis=0) + crowded[near].max(axis=0)) / 2
        found.append(Frame(frame.projection, box, frame.projected_at(*middle), frame.zoom * _ENLARGEMENT))
        crowded = crowded[np.any(np.abs(crowded - middle) > half * 1.7, axis=1)]
        space.claim([box])
    return found


def _draw_enlargement(canvas: Canvas, ground: Ground, letter: str, size: float) -> list[Box]:
    box, space = ground.frame.box, ground.space()
    tab, bar = space.claim([Box(box.left, box.top, 12, 12)]), ScaleBar(ground.frame, space, size * 0.9)
    canvas.rectangle(box.grown(2), fill=WHITE)
    canvas.rectangle(box, fill=PAPER)
    with canvas.clipped(box):
        _draw_content(canvas, ground)
        names = _draw_names(canvas, ground, space, size)
        bar.draw(canvas)
    _draw_tab(canvas, tab, letter, size * 1.1)
    canvas.rectangle(box, colour=INK, width=0.6)
    return names


def _draw_tab(canvas: Canvas, box: Box, letter: str, size: float) -> None:
    canvas.rectangle(box, fill=INK)
    canvas.text(*box.centre, letter, size, colour=WHITE, bold=True, align="centre")


def _locator(ground: Ground, space: Space) -> Frame | None:
    """A thumbnail of the whole area, for a map that shows a small part of it."""
    frame = ground.frame
    extent = frame.projection.extent(ground.scene.places.xy)
    if len(ground.visible) > 0.7 * len(ground.xy):
        return None
    whole = frame.box_of(extent)
    side, shape = 0.24 * min(frame.box.width, frame.box.height), min(max(whole.width / whole.height, 0.7), 1.4)
    box = space.claim(reversed(space.corners(side * shape**0.5, side / shape**0.5, 6)))
    covers = any(box.holds(np.array([[mark.x, mark.y]]))[0] for mark in ground.marks)
    return None if covers and ground.backdrop else Frame.fitting(frame.projection, box, extent, 4)


def _draw_locator(canvas: Canvas, ground: Ground, part: Frame) -> None:
    box = ground.frame.box
    canvas.rectangle(box, fill=WHITE)
    with canvas.clipped(box):
        dots = np.unique((ground.xy / 1.2).round() * 1.2, axis=0) if len(ground.xy) > 600 else ground.xy
        if len(dots) < 600:
            canvas.path(Path.make_compound_path(*(shape_at("square", x, y, 0.6) for x, y in dots)), fill=style.MUTED)
        else:
            canvas.rectangle(ground.frame.box_of(part.projection.extent(ground.scene.places.xy)), fill="#e3e6e3")
        window = ground.frame.box_of(part.extent)
        window = window.grown(max(0, 2 - min(window.width, window.height) / 2))
        canvas.rectangle(window, fill=style.ACCENT, opacity=0.15)
        canvas.rectangle(window, colour=style.ACCENT, width=0.9)
    canvas.rectangle(box, colour=SOFT_INK, width=0.5)
