"""The legend of one or several maps, in columns."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.exports.graphics.canvas import LEADING, SOFT_INK, WHITE, Box, Canvas
from dashboard.exports.graphics.fonts import width_of, wrapped
from dashboard.exports.maps.decorations import round_below
from dashboard.exports.maps.layout import FULL_SCALE, MapLayout
from dashboard.exports.maps.symbols import draw_marker, draw_swatch
from dashboard.views import style
from dashboard.views.scene import Scene
from geodata.language.messages import compose, tr

_GUTTER = 10
_SIZE_KEY = 3.4  # its height, in type sizes


class Legend:
    """Its height is known before the maps are laid out, since they take the room that is left."""

    def __init__(self, scenes: Sequence[Scene], width: float, size: float, *, sizes: bool = True) -> None:
        # A line's look is part of what it names: two plans may give one team different colours.
        entries = {
            (name, symbol.colour if symbol.shape == "line" else ""): (number, symbol)
            for scene in reversed(scenes)
            for number, (symbol, name) in enumerate(scene.legend)
        }
        ordered = [(symbol, name) for (name, _), (_, symbol) in sorted(entries.items(), key=lambda entry: entry[1][0])]
        self.size, self._swatch = size, 2.8 * size
        self._columns = max(1, int((width + _GUTTER) // (19 * size)))
        self._width = (width + _GUTTER) / self._columns - _GUTTER
        room = self._width - self._swatch - 0.7 * size
        self._rows = [(symbol, wrapped(name, room, size, most=3)) for symbol, name in ordered]
        plain = {symbol for scene in scenes for symbol in scene.villages} & {symbol for symbol, _ in ordered}
        self._sizes = sizes and bool(plain) and np.ptp(scenes[0].places.population) > 0
        self._heights = [size * (LEADING * len(lines) + 0.42) for _, lines in self._rows]
        self._heights += [_SIZE_KEY * size] if self._sizes else []
        self.height = max(sum(self._heights) / self._columns, *self._heights)
        while self._slots()[-1][0] >= self._columns:
            self.height += 1

    def draw(self, canvas: Canvas, left: float, top: float, layout: MapLayout) -> None:
        size = self.size
        corners = [(left + column * (self._width + _GUTTER), top + down) for column, down in self._slots()]
        for (symbol, lines), (x, y) in zip(self._rows, corners, strict=False):
            middle = y + size * (LEADING + 0.42) / 2
            swatch = Box(x, middle - 0.7 * size, self._swatch, 1.4 * size)
            draw_swatch(canvas, symbol, swatch, FULL_SCALE * size / 8.5)
            for number, line in enumerate(lines):
                canvas.text(swatch.right + 0.7 * size, middle + number * size * LEADING, line, size)
        if self._sizes:
            self._draw_sizes(canvas, *corners[-1], layout)

    def _slots(self) -> list[tuple[int, float]]:
        """Each row's column, and how far down it is."""
        slots, column, down = [], 0, 0.0
        for height in self._heights:
            if down + height > self.height + 0.01:
                column, down = column + 1, 0
            slots.append((column, down))
            down += height
        return slots

    def _draw_sizes(self, canvas: Canvas, x: float, top: float, layout: MapLayout) -> None:
        """Circles of the very sizes on the map, for round numbers of people."""
        size, people = self.size, layout.scene.places.population
        order = np.argsort(people)
        large = round_below(max(float(np.quantile(people, 0.98)), 1))
        samples = sorted({round_below(max(large / step, 1)) for step in (16, 4, 1)})
        samples = [sample for sample in samples if sample >= people.min()]
        samples = samples if samples[1:] else sorted({round(float(people.min())), round(float(people.max()))})
        canvas.text(x, top + size, tr("People in a village"), size * 0.92, colour=SOFT_INK)
        for sample in samples:
            radius = float(np.interp(math.sqrt(sample), np.sqrt(people[order]), layout.village_radii[order]))
            draw_marker(canvas, replace(style.VILLAGE, colour=WHITE), x + radius + 1, top + 2.5 * size, radius)
            x += 2 * radius + 4
            words = compose("{people:,.0f}", people=sample)
            canvas.text(x, top + 2.5 * size, words, size * 0.92)
            x += width_of(words, size) + size
