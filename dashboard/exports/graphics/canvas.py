"""A page to draw on, in points from its top left corner, which matplotlib turns into PNG, SVG or PDF."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from typing import Literal

import numpy as np
from matplotlib import rc_context, style
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from dashboard.exports.graphics.fonts import Fonts, is_plain, width_of, wrapped
from dashboard.exports.graphics.pdf_text import write_plain
from dashboard.views.scene import Points
from dashboard.views.style import INK

A4 = (595.28, 841.89)
SLIDE = (960.0, 540.0)
_PRINT_DPI, _EMBEDDED_DPI = 300, 130
LEADING = 1.32
WHITE, RULE, TINT, SOFT_INK = "#ffffff", "#cfd6d6", "#eef3f2", "#4d5b5f"

Align = Literal["left", "centre", "right"]
_Stroke = Callable[[RendererBase, GraphicsContextBase, Affine2D], None]


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Box":
        return Box(self.left + left, self.top + top, self.width - left - right, self.height - top - bottom)

    def grown(self, margin: float) -> "Box":
        return self.inset(-margin, -margin, -margin, -margin)

    def holds(self, points: Points) -> NDArray[np.bool_]:
        x, y = points.T
        return np.asarray((x >= self.left) & (x <= self.right) & (y >= self.top) & (y <= self.bottom))


class Canvas(Artist):
    """What is drawn later lies on top. Text is never read as mathtext.

    It keeps a list of strokes instead of an artist for each, which is several times quicker for tables and labels.
    """

    def __init__(self, size: tuple[float, float], fonts: Fonts) -> None:
        super().__init__()
        self.box = Box(0, 0, *size)
        self.fonts = fonts
        self.page = Figure(figsize=(size[0] / 72, size[1] / 72), facecolor=WHITE)
        self.page.add_artist(self)
        self._strokes: list[tuple[_Stroke, Box | None]] = []
        self._window: Box | None = None

    @contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        outer, self._window = self._window, box
        yield
        self._window = outer

    def path(
        self,
        path: Path,
        *,
        fill: str = "",
        colour: str = "",
        width: float = 0.5,
        dash: Iterable[float] = (),
        opacity: float = 1,
    ) -> None:
        dashes = list(dash)

        def stroke(renderer: RendererBase, pen: GraphicsContextBase, transform: Affine2D) -> None:
            pen.set_foreground(to_rgba(colour or fill, opacity), isRGBA=True)
            pen.set_linewidth(width if colour else 0)
            pen.set_capstyle("butt" if dashes else "round")
            pen.set_dashes(0, dashes or None)
            renderer.draw_path(pen, path, transform, to_rgba(fill, opacity) if fill else None)

        if len(path):
            self._strokes.append((stroke, self._window))

    def image(self, pixels: Image.Image, box: Box, window: Box, *, opacity: float = 1, smooth: bool = True) -> None:
        """The part within `window` of a picture that fills `box`."""
        left, top = max(box.left, window.left), max(box.top, window.top)
        shown = Box(left, top, min(box.right, window.right) - left, min(box.bottom, window.bottom) - top)
        across, down = pixels.width / box.width, pixels.height / box.height
        right, bottom = (shown.right - box.left) * across, (shown.bottom - box.top) * down
        part = (left - box.left) * across, (top - box.top) * down, min(right, pixels.width), min(bottom, pixels.height)

        def stroke(renderer: RendererBase, pen: GraphicsContextBase, transform: Affine2D) -> None:
            (x, y), (far_x, far_y) = transform.transform([(shown.left, shown.bottom), (shown.right, shown.top)])
            scalable = renderer.option_scale_image()
            dots = min(_EMBEDDED_DPI / 72, 3 * across) if scalable else (far_x - x) / shown.width
            size = max(1, round(shown.width * dots)), max(1, round(shown.height * dots))
            scaled = pixels.resize(size, Image.Resampling.BICUBIC if smooth else Image.Resampling.NEAREST, part)
            if scalable and smooth:  # a PDF keeps few colours in a third of the room
                scaled = scaled.quantize(32, Image.Quantize.MAXCOVERAGE)
            rows = np.array(scaled.convert("RGBA"))[::-1].copy()
            rows[..., 3] = rows[..., 3] * opacity
            if scalable:
                renderer.draw_image(pen, x, y, rows, Affine2D().scale(far_x - x, far_y - y))
            else:
                renderer.draw_image(pen, round(x), round(y), rows)

        if min(shown.width, shown.height) >= 1:
            self._strokes.append((stroke, self._window))

    def line(self, *points: tuple[float, float], colour: str = INK, width: float = 0.5) -> None:
        self.path(Path(points), colour=colour, width=width)

    def rectangle(self, box: Box, *, fill: str = "", colour: str = "", width: float = 0.5, opacity: float = 1) -> None:
        corners = [(box.left, box.top), (box.right, box.top), (box.right, box.bottom), (box.left, box.bottom)]
        self.path(polygon(np.array(corners)), fill=fill, colour=colour, width=width, opacity=opacity)

    def text(
        self,
        x: float,
        middle: float,
        text: str,
        size: float,
        *,
        colour: str = INK,
        bold: bool = False,
        align: Align = "left",
        halo: str = "",
        upright: bool = False,
    ) -> None:
        """One line, centred on `middle`. `upright` text reads upwards, and is centred both ways."""
        letters, font = self.fonts.set(text, size, bold)
        back = 0 if align == "left" and not upright else width_of(text, size, bold)
        drop, angle = 0.35 * size, 90 if upright else 0
        x, y = (x + drop, middle + back / 2) if upright else (x - back / (1 if align == "right" else 2), middle + drop)

        def stroke(renderer: RendererBase, pen: GraphicsContextBase, transform: Affine2D) -> None:
            if halo:
                scale = size / text_to_path.FONT_SCALE
                corners, codes = text_to_path.get_text_path(font, letters)
                outline = Path(corners, codes)
                placed = Affine2D().scale(scale).rotate_deg(angle).scale(1, -1).translate(x, y) + transform
                pen.set_foreground(halo)
                pen.set_linewidth(0.3 * size)
                renderer.draw_path(pen, outline, placed)
                pen.set_linewidth(0)
                if isinstance(renderer, RendererAgg):  # hinted letters would drift off their halo
                    renderer.draw_path(pen, outline, placed, to_rgba(colour))
                    return
            pen.set_foreground(colour)
            across, up = transform.transform((x, y))
            if upright or not is_plain(letters) or not write_plain(renderer, pen, across, up, letters, font):
                down = renderer.get_canvas_width_height()[1] - up
                renderer.draw_text(pen, across, down if renderer.flipy() else up, letters, font, angle)

        if letters.strip():
            self._strokes.append((stroke, self._window))

    def paragraph(
        self, box: Box, text: str, size: float, *, colour: str = INK, bold: bool = False, most: int = 1000
    ) -> float:
        """Wrap text from the top of `box`, and return the height that it took."""
        lines = wrapped(text, box.width, size, bold, most)
        for number, line in enumerate(lines):
            self.text(box.left, box.top + (number + 0.5) * size * LEADING, line, size, colour=colour, bold=bold)
        return len(lines) * size * LEADING

    def draw(self, renderer: RendererBase) -> None:
        transform = Affine2D().scale(1, -1).translate(0, self.box.height).scale(self.page.dpi / 72)
        for stroke, window in self._strokes:
            pen = renderer.new_gc()
            pen.set_snap(False)
            pen.set_joinstyle("round")
            if window:
                corners = [(window.left, window.bottom), (window.right, window.top)]
                pen.set_clip_rectangle(Bbox(transform.transform(corners)))
            stroke(renderer, pen, transform)
            pen.restore()

    def png(self, title: str = "") -> bytes:
        self.page.set_dpi(_PRINT_DPI)
        pixels, picture, about = FigureCanvasAgg(self.page), BytesIO(), PngInfo()
        pixels.draw()
        about.add_text("Title", title)
        opaque = Image.fromarray(np.asarray(pixels.buffer_rgba())).convert("RGB")
        opaque.save(picture, "png", dpi=(_PRINT_DPI, _PRINT_DPI), compress_level=3, pnginfo=about)
        return picture.getvalue()


@contextmanager
def print_settings() -> Iterator[None]:
    """Whatever the user's own matplotlibrc says. TrueType keeps a PDF's text searchable."""
    with style.context("default"), rc_context({"pdf.fonttype": 42}):
        yield


def polygon(corners: Points) -> Path:
    return Path(np.vstack([corners, corners[:1]]), closed=True)


def polylines(lines: Iterable[Points]) -> Path:
    """Several lines as one path."""
    return Path.make_compound_path(*(Path(line) for line in lines))
