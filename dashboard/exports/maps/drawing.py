"""Draw a scene in a frame: roads, the plan, places and names, with enlargements of crowded parts."""

from collections import defaultdict

import numpy as np
import shapely
from matplotlib.path import Path

from dashboard.exports.graphics.canvas import SOFT_INK, WHITE, Box, Canvas, polylines
from dashboard.exports.maps import insets
from dashboard.exports.maps.decorations import NorthArrow, ScaleBar, draw_graticule
from dashboard.exports.maps.frame import Frame
from dashboard.exports.maps.layout import Ground
from dashboard.exports.maps.names import draw_names
from dashboard.exports.maps.symbols import (
    draw_area,
    draw_arrow,
    draw_head,
    draw_line,
    draw_marker,
    draw_route,
    shape_at,
)
from dashboard.views import style
from dashboard.views.scene import Points
from dashboard.views.style import INK, PAPER, Symbol
from planning.contract.description import Role


def draw_map(canvas: Canvas, ground: Ground, size: float, *, enlarge: bool = False, locate: bool = False) -> list[Box]:
    """Draw the map with type of `size`, and return the boxes of its names."""
    frame, space = ground.frame, ground.space()
    enlargements = dict(zip("AB", insets.enlargements(ground, space) if enlarge else [], strict=False))
    windows = {letter: frame.box_of(detail.extent) for letter, detail in enlargements.items()}
    locator = insets.locator(ground, space) if locate else None
    furniture: list[ScaleBar | NorthArrow] = [ScaleBar(frame, space, size)]
    furniture += [] if frame.projection.plane else [NorthArrow(space, size)]
    canvas.rectangle(frame.box, fill=PAPER)
    draw_graticule(canvas, frame, size * 0.88)
    with canvas.clipped(frame.box):
        _draw_content(canvas, ground)
        for letter, window in windows.items():
            canvas.rectangle(window, colour=INK, width=0.6)
            space.take(window, 1)
            across, down = (window.left, window.right - 10), (window.top - 10, window.bottom)
            _draw_tab(canvas, space.claim(Box(x, y, 10, 10) for y in down for x in across), letter, size)
        names = draw_names(canvas, ground, space, size, list(windows.values()))
        for piece in furniture:
            piece.draw(canvas)
    for letter, detail in enlargements.items():
        names += _draw_enlargement(canvas, Ground(ground.scene, detail), letter, size)
    if locator:
        _draw_locator(canvas, Ground(ground.scene, locator), frame)
    canvas.rectangle(frame.box, colour=INK, width=0.6)
    return names


def _draw_content(canvas: Canvas, ground: Ground) -> None:
    _draw_areas(canvas, ground)
    for symbol, path in ground.roads.items():
        if symbol != style.CLOSED_ROAD:
            draw_line(canvas, symbol, path, min(0.55, ground.village_scale + 0.1))
    _draw_lines(canvas, ground)
    if closed := ground.roads.get(style.CLOSED_ROAD):
        canvas.path(closed, colour=WHITE, width=(style.CLOSED_ROAD.size + 1.5) * ground.line_scale)
        draw_line(canvas, style.CLOSED_ROAD, closed, ground.line_scale)
    radii, villages = ground.village_radii, set(ground.villages.tolist()) - ground.marked
    for village in sorted(villages, key=lambda village: -radii[village]):  # so that none hides a smaller one
        faint = ground.backdrop and village not in ground.featured
        x, y = ground.xy[village]
        draw_marker(canvas, style.VILLAGE_OUTSIDE if faint else ground.scene.villages[village], x, y, radii[village])
    for x, y in ground.xy[sorted(set(ground.facilities.tolist()) - ground.marked)]:
        draw_marker(canvas, style.FACILITY, x, y, ground.facility_radius)
    for mark in ground.marks:
        draw_marker(canvas, mark.feature.symbol, mark.x, mark.y, mark.radius, mark.feature.label)


def _draw_areas(canvas: Canvas, ground: Ground) -> None:
    """Circles of one colour merge. Laid over each other, they would darken until they hid the map."""
    frame = ground.frame
    circles: dict[Symbol, list[shapely.Geometry]] = defaultdict(list)
    for feature in ground.scene.features:
        if feature.symbol.shape == "area":
            north = frame.projection.forward(feature.points)[0, 1]
            radius = feature.radius_km * frame.zoom / frame.projection.km_per_unit(north)
            if frame.box.grown(radius).holds(centre := frame.place(feature.points))[0]:
                circles[feature.symbol].append(shapely.Point(centre[0]).buffer(radius, quad_segs=8 + int(radius**0.5)))
    for symbol, shapes in circles.items():
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapely.union_all(shapes))))
        draw_area(canvas, symbol, Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings)))


def _draw_lines(canvas: Canvas, ground: Ground) -> None:
    scale = ground.line_scale
    straight: dict[Symbol, list[Points]] = defaultdict(list)
    for feature, points in ground.links:
        if feature.symbol.shape == "line":
            straight[feature.symbol].append(points)
    for symbol, lines in straight.items():
        # A fan of many lines is drawn finer, so that the villages under it still show.
        draw_line(canvas, symbol, polylines(lines), scale if len(ground.links) < 60 else min(scale, 0.36))
    for symbol, path in ground.routes.items():
        canvas.path(path, colour=WHITE, width=(symbol.size + 1.6) * scale)
    # Dashed routes go on top, so that a road shared with a solid route shows both.
    for symbol in sorted(ground.routes, key=lambda symbol: bool(symbol.dash)):
        draw_route(canvas, symbol, ground.routes[symbol], scale)
    for feature, points in ground.links:
        if feature.symbol.shape == "arrow":
            draw_arrow(canvas, feature.symbol, points[0], points[-1], scale, clear=10 * ground.mark_scale)
    if ground.backdrop:
        _draw_directions(canvas, ground)


def _draw_directions(canvas: Canvas, ground: Ground) -> None:
    """Arrowheads along the stretches of a route that are driven one way only."""
    routes = [(f, ground.frame.place(f.points).round(3)) for f in ground.scene.features if f.kind == Role.ROUTE]
    steps = [np.hstack([points[:-1], points[1:]]) for _, points in routes]
    driven, heads = np.vstack([np.zeros((0, 4)), *steps]), ground.xy[sorted(ground.featured)]
    for feature, points in routes:
        along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
        for distance in np.arange(25, along[-1] - 10, 70):
            back, tip = np.array([np.interp([distance - 3, distance + 3], along, axis) for axis in points.T]).T
            if np.linalg.norm(heads - tip, axis=1).min() < 14 or np.linalg.norm(tip - back) < 4:
                continue
            reverse = points[np.searchsorted(along, distance) - np.arange(2)].ravel()
            if not (driven[driven[:, 0] == reverse[0]] == reverse).all(axis=1).any():
                draw_head(canvas, feature.symbol.colour, tip, tip - back, 7.5)
                heads = np.vstack([heads, tip])


def _draw_enlargement(canvas: Canvas, ground: Ground, letter: str, size: float) -> list[Box]:
    box, space = ground.frame.box, ground.space()
    tab, bar = space.claim([Box(box.left, box.top, 12, 12)]), ScaleBar(ground.frame, space, size * 0.9)
    canvas.rectangle(box.grown(2), fill=WHITE)
    canvas.rectangle(box, fill=PAPER)
    with canvas.clipped(box):
        _draw_content(canvas, ground)
        names = draw_names(canvas, ground, space, size)
        bar.draw(canvas)
    _draw_tab(canvas, tab, letter, size * 1.1)
    canvas.rectangle(box, colour=INK, width=0.6)
    return names


def _draw_tab(canvas: Canvas, box: Box, letter: str, size: float) -> None:
    canvas.rectangle(box, fill=INK)
    canvas.text(*box.centre, letter, size, colour=WHITE, bold=True, align="centre")


def _draw_locator(canvas: Canvas, ground: Ground, part: Frame) -> None:
    box = ground.frame.box
    canvas.rectangle(box, fill=WHITE)
    with canvas.clipped(box):
        dots = np.unique((ground.xy / 0.8).round() * 0.8, axis=0)
        canvas.path(Path.make_compound_path(*(shape_at("square", x, y, 0.55) for x, y in dots)), fill=style.MUTED)
        window = ground.frame.box_of(part.extent)
        window = window.grown(max(0, 2 - min(window.width, window.height) / 2))
        canvas.rectangle(window, fill=style.ACCENT, opacity=0.15)
        canvas.rectangle(window, colour=style.ACCENT, width=0.9)
    canvas.rectangle(box, colour=SOFT_INK, width=0.5)
