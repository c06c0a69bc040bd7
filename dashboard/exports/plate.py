"""One map, or several at one scale, with their legend: the picture that pages and reports are built round."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dashboard import style
from dashboard.exports import wording
from dashboard.exports.canvas import LEADING, SOFT_INK, Box, Canvas
from dashboard.exports.drawing import draw_map
from dashboard.exports.frame import Frame, Projection
from dashboard.exports.furniture import TICK_ROOM
from dashboard.exports.ground import Ground
from dashboard.exports.legend import Legend
from dashboard.exports.subject import Subject
from dashboard.maps.scene import Bounds, Scene, scene_of
from dashboard.shown import Shown
from dashboard.style import Symbol
from planning.description import Role, Sheet

_GAP = 10
_PATTERNS: tuple[tuple[float, ...], ...] = ((), (9, 3), (3, 2.5), (11, 3, 3, 3), (18, 3), (8, 2.5, 2, 2.5, 2, 2.5))


@dataclass(frozen=True, eq=False)
class Panel:
    scene: Scene
    title: str = ""
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Plate:
    """`bounds` limits it to part of the area. With `backdrop`, it is drawn round its features, as on a field sheet."""

    panels: tuple[Panel, ...]
    bounds: Bounds | None = None
    backdrop: bool = False

    @property
    def projection(self) -> Projection:
        return Projection.of(self.panels[0].scene.places)

    @property
    def extent(self) -> Bounds:
        scenes = [panel.scene for panel in self.panels]
        if self.bounds:
            return self.projection.extent(np.reshape(self.bounds, (2, 2)))
        points = [feature.points for scene in scenes for feature in scene.features]
        if not (self.backdrop and points):
            points += [scene.places.xy for scene in scenes]
        return self.projection.extent(np.vstack(points))

    @property
    def shape(self) -> float:
        """The width of one panel's ground over its height."""
        west, south, east, north = self.extent
        return (east - west) / (north - south)

    def legend(self, width: float, size: float) -> Legend:
        return Legend([panel.scene for panel in self.panels], width, size, sizes=not self.backdrop)

    def draw_maps(self, canvas: Canvas, box: Box, size: float) -> Ground:
        """Fill `box` with the panels, in the grid that gives the largest scale. Returns the first, for the legend."""
        count, extent, grounds = len(self.panels), self.extent, []
        title_size = size * 1.4
        heading = (
            0 if count == 1 else title_size * 1.5 + 2 * size * 1.15 * LEADING * any(p.caption for p in self.panels)
        )

        def cell(number: int, across: int) -> Box:
            width = (box.width + _GAP) / across - _GAP
            height = (box.height + _GAP) / math.ceil(count / across) - _GAP
            row, column = divmod(number, across)
            whole = Box(box.left + column * (width + _GAP), box.top + row * (height + _GAP), width, height)
            return whole.inset(left=TICK_ROOM, top=heading + 2, bottom=TICK_ROOM)

        def frame(window: Box) -> Frame:
            margin = 0 if self.bounds else min(window.width, window.height) * (0.11 if self.backdrop else 0.05)
            return Frame.fitting(self.projection, window, extent, margin)

        across = max(range(count, 0, -1), key=lambda across: frame(cell(0, across)).zoom * (1 + 0.1 * across))
        for number, panel in enumerate(self.panels):
            window = cell(number, across)
            if heading:
                above = Box(window.left, window.top - heading - 2, window.width, heading)
                canvas.paragraph(above, panel.title, title_size, bold=True, most=1)
                canvas.paragraph(above.inset(top=title_size * 1.4), panel.caption, size * 1.15, colour=SOFT_INK, most=2)
            grounds.append(Ground(panel.scene, frame(window), backdrop=self.backdrop))
            part = self.backdrop or self.bounds is not None
            draw_map(canvas, grounds[-1], size, enlarge=count == 1 and not self.backdrop, locate=part)
        return grounds[0]

    def draw(self, canvas: Canvas, box: Box, size: float = 6.5) -> None:
        """The maps, with the legend below them."""
        legend = self.legend(box.width - TICK_ROOM, size * 1.15)
        ground = self.draw_maps(canvas, box.inset(bottom=legend.height + 6), size)
        legend.draw(canvas, box.left + TICK_ROOM, box.bottom - legend.height, ground)


def plate_of(subject: Subject) -> Plate:
    panels = (
        Panel(for_print(scene_of(shown)), title, wording.panel_caption(shown) if subject.comparison else "")
        for title, shown in subject.panels.items()
    )
    return Plate(tuple(panels), subject.bounds)


def sheet_plate(shown: Shown, sheet: Sheet) -> Plate:
    """A sheet's own places, with a legend of only what is needed on the road."""
    scene = for_print(scene_of(shown, sheet.layers))
    legend = [(symbol, "Village" if symbol == style.VILLAGE else name) for symbol, name in scene.legend]
    legend.insert(legend.index((style.VILLAGE, "Village")) + 1, (style.VILLAGE_OUTSIDE, "Other village"))
    return Plate((Panel(replace(scene, legend=tuple(legend))),), backdrop=True)


def for_print(scene: Scene) -> Scene:
    """The same colours, and a line pattern for each route that the legend names, which a photocopy keeps."""
    routes = [feature for feature in scene.features if feature.kind == Role.ROUTE]
    named = {(feature.symbol, feature.group) for feature in routes}
    key = [entry for entry in scene.legend if entry in named]
    looks: dict[tuple[Symbol, str], Symbol] = {
        entry: replace(entry[0], dash=pattern) for entry, pattern in zip(key, _PATTERNS, strict=False)
    }
    features = (replace(f, symbol=looks.get((f.symbol, f.group), f.symbol)) for f in scene.features)
    legend = ((looks.get(entry, entry[0]), entry[1]) for entry in scene.legend)
    return replace(scene, features=tuple(features), legend=tuple(legend))
