"""The ground, a surface and the reach of a walk, on paper."""

from functools import lru_cache

import numpy as np
import shapely
from matplotlib.path import Path

from dashboard.exports.graphics.canvas import Canvas
from dashboard.exports.maps.frame import Frame, Projection
from dashboard.exports.maps.lines import DETAIL, Lines, paths_in
from dashboard.exports.maps.symbols import draw_line
from dashboard.views.ground import Ground, ground_of
from dashboard.views.images import MapImage
from dashboard.views.scene import Scene
from dashboard.views.style import PAPER, Symbol

_LINE_SCALE = 0.55


def draw_ground(canvas: Canvas, scene: Scene, frame: Frame, *, relief: bool = True) -> None:
    ground = ground_of(scene.geography.region)
    shapes = _projected(ground, frame.projection)
    canvas.rectangle(frame.box, fill=ground.backdrop if relief else PAPER)
    with canvas.clipped(frame.box):
        if ground.relief and relief:
            _draw_image(canvas, ground.relief, frame, smooth=True)
        for symbol, polygons in shapes.items():
            if symbol.shape == "area":
                canvas.path(_outline(polygons, frame), fill=symbol.colour, opacity=symbol.opacity)
        if scene.surface:
            _draw_image(canvas, scene.surface.image, frame, smooth=False)
        lines = {symbol: each for symbol, each in shapes.items() if symbol.shape != "area"}
        for symbol, path in paths_in(frame, lines).items():
            draw_line(canvas, symbol, path, _LINE_SCALE)


def draw_reach(canvas: Canvas, scene: Scene, frame: Frame, scale: float) -> None:
    bands = {
        symbol: np.array([shapely.LineString(frame.projection.forward(line)) for line in lines], dtype=object)
        for symbol, lines in scene.reach.items()
    }
    for symbol, path in paths_in(frame, bands).items():
        draw_line(canvas, symbol, path, scale)


@lru_cache(maxsize=3)
def _projected(ground: Ground, projection: Projection) -> dict[Symbol, Lines]:
    return {symbol: shapely.transform(shapes, projection.forward) for symbol, shapes in ground.shapes.items()}


def _draw_image(canvas: Canvas, image: MapImage, frame: Frame, *, smooth: bool) -> None:
    west, south, east, north = frame.projection.forward(np.reshape(image.bounds, (2, 2))).ravel().tolist()
    box = frame.box_of((west, south, east, north))
    canvas.image(image.pixels, box, frame.box, opacity=image.opacity, smooth=smooth)


def _outline(polygons: Lines, frame: Frame) -> Path:
    parts = shapely.get_parts(shapely.clip_by_rect(polygons, *frame.extent))
    simple = shapely.get_parts(shapely.simplify(parts, DETAIL / frame.zoom, preserve_topology=False))
    rings = shapely.get_rings(shapely.orient_polygons(simple))
    return Path.make_compound_path(
        *(Path(frame.place_projected(np.array(ring.coords)), closed=True) for ring in rings if not ring.is_empty)
    )
