"""The screen's symbols, on paper. `scale` is points for each of the screen's pixels."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from dashboard.exports.graphics.canvas import WHITE, Box, Canvas, polygon, polylines
from dashboard.exports.graphics.fonts import width_of
from dashboard.views.scene import Points
from dashboard.views.style import GROUP_COLOURS, INK, Symbol

LINEAR = ("line", "arrow")
_SMALLEST_TYPE = 3.8
_ARM = 0.36
_PLUS = np.array(
    [
        (x * cos - y * sin, x * sin + y * cos)
        for cos, sin in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for x, y in ((1, -_ARM), (1, _ARM), (_ARM, _ARM))
    ]
)
_SHAPES = {
    "circle": Path.unit_circle(),
    "area": Path.unit_circle(),
    "square": polygon(0.88 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])),
    "diamond": polygon(1.1 * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])),
    "triangle": polygon(np.array([(0, -1.15), (1.1, 0.8), (-1.1, 0.8)])),
    "plus": polygon(_PLUS),
    "cross": polygon(1.15 * _PLUS).transformed(Affine2D().rotate_deg(45)),
}


def shape_at(shape: str, x: float, y: float, radius: float) -> Path:
    unit = _SHAPES[shape]
    return Path(np.asarray(unit.vertices) * radius + (x, y), unit.codes)


def draw_marker(canvas: Canvas, symbol: Symbol, x: float, y: float, radius: float, label: str = "") -> None:
    edge = min(0.7, max(0.2, 0.16 * radius))
    canvas.path(shape_at(symbol.shape, x, y, radius), fill=symbol.colour, colour=symbol.outline, width=edge)
    if label:
        size = round(min(1.3 * radius, 1.5 * radius / max(width_of(label, 1, bold=True), 0.1)), 1)
        if size >= _SMALLEST_TYPE:
            canvas.text(x, y, label, size, colour=ink_on(symbol.colour), bold=True, align="centre")


def ink_on(fill: str) -> str:
    return INK if np.dot(to_rgb(fill), (0.3, 0.59, 0.11)) > 0.58 else WHITE


def draw_area(canvas: Canvas, symbol: Symbol, outline: Path) -> None:
    canvas.path(outline, fill=symbol.colour, opacity=min(1, 1.1 * symbol.opacity))
    canvas.path(outline, colour=symbol.colour, width=0.35, opacity=0.45)


def draw_route(canvas: Canvas, symbol: Symbol, path: Path, scale: float) -> None:
    """A tint between the dashes keeps a winding route in one piece."""
    if symbol.dash:
        canvas.path(path, colour=symbol.colour, width=symbol.size * scale, opacity=0.3)
    draw_line(canvas, replace(symbol, opacity=1), path, scale)


def draw_line(canvas: Canvas, symbol: Symbol, path: Path, scale: float) -> None:
    dash = [length * scale for length in symbol.dash]
    canvas.path(path, colour=symbol.colour, width=symbol.size * scale, dash=dash, opacity=symbol.opacity)


def draw_head(canvas: Canvas, colour: str, tip: Points, towards: Points, length: float) -> None:
    """An arrowhead that points along `towards`."""
    along = towards / max(float(np.linalg.norm(towards)), 1e-9) * length
    across = np.array([-along[1], along[0]]) * 0.42
    corners = np.array([tip, tip - along + across, tip - 0.75 * along, tip - along - across])
    canvas.path(polygon(corners), fill=colour, colour=WHITE, width=0.3)


def draw_arrow(canvas: Canvas, symbol: Symbol, start: Points, end: Points, scale: float, clear: float = 0) -> None:
    """A slight curve, so that a move is not taken for a road, nor hidden by the move back. It stops `clear` short."""
    span = end - start
    bend = (start + end) / 2 + 0.12 * np.array([span[1], -span[0]])
    share = np.linspace(0, max(0.5, 1 - clear / max(float(np.linalg.norm(span)), 1e-9)), 17)[:, None]
    curve = (1 - share) ** 2 * start + 2 * share * (1 - share) * bend + share**2 * end
    draw_line(canvas, symbol, Path(curve), scale)
    draw_head(canvas, symbol.colour, curve[-1], curve[-1] - curve[-2], 3 + 4 * scale)


def draw_swatch(canvas: Canvas, symbol: Symbol, box: Box, scale: float) -> None:
    """A symbol as the legend shows it."""
    x, y = box.centre
    ends = np.array([(box.left, y), (box.right, y)])
    if symbol.shape == "line":
        route = symbol.colour in GROUP_COLOURS and symbol.casing > 0
        (draw_route if route else draw_line)(canvas, symbol, polylines([ends]), scale * (0.8 if route else 1))
    elif symbol.shape == "arrow":
        draw_arrow(canvas, symbol, ends[0], ends[1], scale)
    elif symbol.shape == "area":
        draw_area(canvas, symbol, shape_at("circle", x, y, box.height / 2))
    else:
        draw_marker(canvas, symbol, x, y, min(max(symbol.size, 4.6) * scale, box.height / 2))
