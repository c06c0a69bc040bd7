"""Draw a scene in a frame: roads, the plan, places and names, with enlargements of crowded parts."""

from collections import defaultdict

import numpy as np
import shapely
from matplotlib.path import Path

from dashboard.exports.graphics.canvas import SOFT_INK, WHITE, Box, Canvas, polylines
from dashboard.exports.maps import insets
from dashboard.exports.maps.decorations import NorthArrow, ScaleBar, draw_graticule
from dashboard.exports.maps.frame import Frame
from dashboard.exports.maps.ground import draw_ground, draw_reach
from dashboard.exports.maps.layout import MapLayout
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
from dashboard.views.style import INK, Symbol
from planning.contract.description import Role


def draw_map(
    canvas: Canvas, layout: MapLayout, size: float, *, enlarge: bool = False, locate: bool = False
) -> list[Box]:
    """Draw the map with type of `size`, and return the boxes of its names."""
    frame, space = layout.frame, layout.space()
    enlargements = dict(zip("AB", insets.enlargements(layout, space) if enlarge else [], strict=False))
    windows = {letter: frame.box_of(detail.extent) for letter, detail in enlargements.items()}
    locator = insets.locator(layout, space) if locate else None
    decorations: list[ScaleBar | NorthArrow] = [ScaleBar(frame, space, size)]
    decorations += [] if frame.projection.plane else [NorthArrow(space, size)]
    draw_ground(canvas, layout.scene, frame)
    draw_graticule(canvas, frame, size * 0.88)
    with canvas.clipped(frame.box):
        for halo in style.HALO if layout.tiny_routes else ():
            draw_line(canvas, halo, polylines(frame.place(route.points) for route in layout.tiny_routes), 0.45)
        _draw_content(canvas, layout)
        for letter, window in windows.items():
            canvas.rectangle(window, colour=INK, width=0.6)
            space.take(window, 1)
            across, down = (window.left, window.right - 10), (window.top - 10, window.bottom)
            _draw_tab(canvas, space.claim(Box(x, y, 10, 10) for y in down for x in across), letter, size)
        names = draw_names(canvas, layout, space, size, list(windows.values()))
        for piece in decorations:
            piece.draw(canvas)
    for letter, detail in enlargements.items():
        names += _draw_enlargement(canvas, MapLayout(layout.scene, detail), letter, size)
    if locator:
        _draw_locator(canvas, MapLayout(layout.scene, locator), frame)
    canvas.rectangle(frame.box, colour=INK, width=0.6)
    return names


def _draw_content(canvas: Canvas, layout: MapLayout) -> None:
    _draw_areas(canvas, layout)
    draw_reach(canvas, layout.scene, layout.frame, layout.line_scale)
    for symbol, path in layout.roads.items():
        if symbol != style.CLOSED_ROAD:
            draw_line(canvas, symbol, path, min(0.55, layout.village_scale + 0.1))
    _draw_lines(canvas, layout)
    if closed := layout.roads.get(style.CLOSED_ROAD):
        canvas.path(closed, colour=WHITE, width=(style.CLOSED_ROAD.size + 1.5) * layout.line_scale)
        draw_line(canvas, style.CLOSED_ROAD, closed, layout.line_scale)
    radii, villages = layout.village_radii, set(layout.villages.tolist()) - layout.marked
    for village in sorted(villages, key=lambda village: -radii[village]):  # so that none hides a smaller one
        faint = layout.backdrop and village not in layout.featured
        x, y = layout.xy[village]
        draw_marker(canvas, style.VILLAGE_OUTSIDE if faint else layout.scene.villages[village], x, y, radii[village])
    for x, y in layout.xy[sorted(set(layout.facilities.tolist()) - layout.marked)]:
        draw_marker(canvas, style.FACILITY, x, y, layout.facility_radius)
    for mark in layout.marks:
        draw_marker(canvas, mark.feature.symbol, mark.x, mark.y, mark.radius, mark.feature.label)


def _draw_areas(canvas: Canvas, layout: MapLayout) -> None:
    """Circles of one colour merge. Laid over each other, they would darken until they hid the map."""
    frame = layout.frame
    circles: dict[Symbol, list[shapely.Geometry]] = defaultdict(list)
    for feature in layout.scene.features:
        if feature.symbol.shape == "area":
            north = frame.projection.forward(feature.points)[0, 1]
            radius = feature.radius_km * frame.zoom / frame.projection.km_per_unit(north)
            if frame.box.grown(radius).holds(centre := frame.place(feature.points))[0]:
                circles[feature.symbol].append(shapely.Point(centre[0]).buffer(radius, quad_segs=8 + int(radius**0.5)))
    for symbol, shapes in circles.items():
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapely.union_all(shapes))))
        draw_area(canvas, symbol, Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings)))


def _draw_lines(canvas: Canvas, layout: MapLayout) -> None:
    scale = layout.line_scale
    straight: dict[Symbol, list[Points]] = defaultdict(list)
    for feature, points in layout.links:
        if feature.symbol.shape == "line" and feature.kind != "drawn":
            straight[feature.symbol].append(points)
    for symbol, lines in straight.items():
        # A fan of many lines is drawn finer, so that the villages under it still show.
        draw_line(canvas, symbol, polylines(lines), scale if len(layout.links) < 60 else min(scale, 0.36))
    for symbol, path in layout.routes.items():
        canvas.path(path, colour=WHITE, width=(symbol.size + 1.6) * scale)
    # Dashed routes go on top, so that a road shared with a solid route shows both.
    for symbol in sorted(layout.routes, key=lambda symbol: bool(symbol.dash)):
        draw_route(canvas, symbol, layout.routes[symbol], scale)
    for feature, points in layout.links:
        if feature.symbol.shape == "arrow":
            draw_arrow(canvas, feature.symbol, points[0], points[-1], scale, clear=10 * layout.mark_scale)
        elif feature.kind == "drawn":
            draw_line(canvas, feature.symbol, Path(points), max(scale, 0.55))
    if layout.backdrop:
        _draw_directions(canvas, layout)


def _draw_directions(canvas: Canvas, layout: MapLayout) -> None:
    """Arrowheads along the stretches of a route that are driven one way only."""
    routes = [(f, layout.frame.place(f.points).round(3)) for f in layout.scene.features if f.kind == Role.ROUTE]
    steps = [np.hstack([points[:-1], points[1:]]) for _, points in routes]
    driven, heads = np.vstack([np.zeros((0, 4)), *steps]), layout.xy[sorted(layout.featured)]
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


def _draw_enlargement(canvas: Canvas, layout: MapLayout, letter: str, size: float) -> list[Box]:
    box, space = layout.frame.box, layout.space()
    tab, bar = space.claim([Box(box.left, box.top, 12, 12)]), ScaleBar(layout.frame, space, size * 0.9)
    canvas.rectangle(box.grown(2), fill=WHITE)
    draw_ground(canvas, layout.scene, layout.frame)
    with canvas.clipped(box):
        _draw_content(canvas, layout)
        names = draw_names(canvas, layout, space, size)
        bar.draw(canvas)
    _draw_tab(canvas, tab, letter, size * 1.1)
    canvas.rectangle(box, colour=INK, width=0.6)
    return names


def _draw_tab(canvas: Canvas, box: Box, letter: str, size: float) -> None:
    canvas.rectangle(box, fill=INK)
    canvas.text(*box.centre, letter, size, colour=WHITE, bold=True, align="centre")


def _draw_locator(canvas: Canvas, layout: MapLayout, part: Frame) -> None:
    box = layout.frame.box
    draw_ground(canvas, layout.scene, layout.frame, relief=False)
    with canvas.clipped(box):
        dots = np.unique((layout.xy / 0.8).round() * 0.8, axis=0)
        canvas.path(Path.make_compound_path(*(shape_at("square", x, y, 0.55) for x, y in dots)), fill=style.MUTED)
        window = layout.frame.box_of(part.extent)
        window = window.grown(max(0, 2 - min(window.width, window.height) / 2))
        canvas.rectangle(window, fill=style.ACCENT, opacity=0.15)
        canvas.rectangle(window, colour=style.ACCENT, width=0.9)
    canvas.rectangle(box, colour=SOFT_INK, width=0.5)
