"""One map, or several at one scale, with their legend: the picture that pages and reports are built round."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dashboard.exports import wording
from dashboard.exports.graphics.canvas import LEADING, SOFT_INK, Box, Canvas
from dashboard.exports.maps.decorations import TICK_ROOM
from dashboard.exports.maps.drawing import draw_map
from dashboard.exports.maps.frame import Frame, Projection
from dashboard.exports.maps.layout import MapLayout
from dashboard.exports.maps.legend import Legend
from dashboard.exports.subject import Subject
from dashboard.views import style
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Bounds, Scene, scene_of
from geodata.language.messages import tr
from planning.contract.description import Role, Sheet

_GAP, _LEGEND_WIDTH = 10, 120
# Lengths of dash and gap, one pattern for each team that the legend can name.
_PATTERNS: tuple[tuple[float, ...], ...] = (
    *((), (9, 3), (3, 2.5), (11, 3, 3, 3), (18, 3), (8, 2.5, 2, 2.5, 2, 2.5)),
    *((3, 2, 3, 8), (9, 8), (15, 2.5, 7, 2.5), (2, 6), (16, 2, 2, 2, 2, 2, 2, 2), (8, 2, 8, 8)),
)


@dataclass(frozen=True, eq=False)
class Panel:
    scene: Scene
    title: str = ""
    caption: str = ""


@dataclass(frozen=True, eq=False)
class MapFigure:
    """`bounds` limits it to part of the area. With `backdrop`, it is drawn round its features, as on a field sheet."""

    panels: tuple[Panel, ...]
    bounds: Bounds | None = None
    backdrop: bool = False

    @property
    def projection(self) -> Projection:
        return Projection.of(self.panels[0].scene.places)

    @cached_property
    def extent(self) -> Bounds:
        scenes = [panel.scene for panel in self.panels]
        if self.bounds:
            return self.projection.extent(np.reshape(self.bounds, (2, 2)))
        points = [
            feature.points
            for scene in scenes
            for feature in scene.features
            if feature.kind not in ("drawn", "closed_crossing")
        ]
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

    def draw_maps(self, canvas: Canvas, box: Box, size: float) -> MapLayout:
        """Fill `box` with the panels, in the grid that gives the largest scale. Returns the first, for the legend."""
        count, extent, layouts = len(self.panels), self.extent, []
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
            layouts.append(MapLayout(panel.scene, frame(window), backdrop=self.backdrop))
            part = self.backdrop or self.bounds is not None
            draw_map(canvas, layouts[-1], size, enlarge=count == 1 and not self.backdrop, locate=part)
        return layouts[0]

    def draw(self, canvas: Canvas, box: Box, size: float = 6.5) -> None:
        """The maps, with the legend below them, or beside one map if that gives it a much larger scale."""
        below, beside = self.legend(box.width - TICK_ROOM, size * 1.15), self.legend(_LEGEND_WIDTH, size * 1.1)
        above, left = box.inset(bottom=below.height + 6), box.inset(right=_LEGEND_WIDTH + _GAP)
        reach = [min((room.width - TICK_ROOM) / self.shape, room.height - TICK_ROOM) for room in (above, left)]
        if len(self.panels) == 1 and beside.height < box.height - TICK_ROOM and reach[1] > 1.15 * reach[0]:
            beside.draw(canvas, left.right + _GAP, box.top, self.draw_maps(canvas, left, size))
        else:
            below.draw(canvas, box.left + TICK_ROOM, box.bottom - below.height, self.draw_maps(canvas, above, size))


def map_figure_of(subject: Subject) -> MapFigure:
    most_teams = len(_PATTERNS) // len(subject.plans)  # two plans share one legend
    panels = (
        Panel(
            for_print(scene_of(described), described.description.groups, most_teams),
            title,
            wording.panel_caption(described) if subject.comparison else "",
        )
        for title, described in subject.panels.items()
    )
    return MapFigure(tuple(panels), subject.bounds)


def sheet_map_figure(described: DescribedPlan, sheet: Sheet) -> MapFigure:
    """A sheet's own places, with a legend of only what is needed on the road."""
    # Circles would tint the whole of so small a map, and dashes tell teams apart, of which it has only one.
    scene = scene_of(described, [layer for layer in sheet.layers if layer.role is not Role.RADIUS])
    solid = {f.symbol: replace(f.symbol, dash=()) for f in scene.features if f.kind == Role.ROUTE}
    features = tuple(replace(each, symbol=solid.get(each.symbol, each.symbol)) for each in scene.features)
    marked = {feature.places[0] for feature in scene.features if feature.kind in (Role.STOP, Role.BASE)}
    served = any(place < len(scene.villages) and place not in marked for f in scene.features for place in f.places)
    legend: list[tuple[style.Symbol, str]] = []
    for symbol, name in scene.legend:
        villages = [(symbol, tr("Village served"))] * served + [(style.VILLAGE_OUTSIDE, tr("Other village"))]
        legend += villages if symbol == style.VILLAGE else [(solid.get(symbol, symbol), name)]
    return MapFigure((Panel(replace(scene, features=features, legend=tuple(legend))),), backdrop=True)


def for_print(scene: Scene, groups: Sequence[str], most_teams: int) -> Scene:
    """Paper has no tooltips, so the legend names more teams. Each gets a line pattern, which a photocopy keeps."""
    routes = [feature for feature in scene.features if feature.kind == Role.ROUTE and feature.group]
    # A team that never leaves its base has no route, and is known by its base's symbol.
    named = {symbol for symbol, _ in scene.legend}
    bases = [feature for feature in scene.features if feature.kind == Role.BASE and feature.symbol not in named]
    teams = {feature.group: feature.symbol for feature in (*bases, *routes) if feature.group}
    if not routes or len(teams) < 2:
        return scene
    if len(teams) > most_teams:
        words = {routes[0].layer: tr("{routes}, coloured by team", routes=routes[0].layer)}
        return replace(scene, legend=tuple((symbol, words.get(name, name)) for symbol, name in scene.legend))
    for team in {route.group for route in routes}:
        teams[team] = replace(teams[team], dash=_PATTERNS[groups.index(team) % len(_PATTERNS)])
    replaced = [symbol.shape == "line" and name in (*teams, routes[0].layer) for symbol, name in scene.legend]
    legend = [entry for entry, goes in zip(scene.legend, replaced, strict=True) if not goes]
    first = replaced.index(True)
    legend[first:first] = [(teams[team], team) for team in sorted(teams, key=groups.index)]
    features = (replace(f, symbol=teams[f.group]) if f.kind == Role.ROUTE and f.group else f for f in scene.features)
    return replace(scene, features=tuple(features), legend=tuple(legend))
