"""What surrounds a map's content: the neat line with its coordinates, the scale bar and the north arrow."""

import math

import numpy as np

from dashboard.exports.graphics.canvas import SOFT_INK, WHITE, Box, Canvas, polygon
from dashboard.exports.maps.frame import Frame
from dashboard.exports.maps.labels import Space
from dashboard.views.style import INK, PAPER
from geodata.language.messages import compose, tr, tr_in

TICK_ROOM = 11  # outside the frame, on its left and below it
_GRID = "#e6e4da"
_SECONDS = (10, 15, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 18_000, 36_000, 72_000, 216_000)
_TICK_SPACING = 105


def round_below(limit: float) -> float:
    """The largest of 1, 2, 5, 10, 20… within `limit`."""
    power = 10.0 ** math.floor(math.log10(limit))
    return next(step * power for step in (5, 2, 1, 0.5) if step * power <= limit)


def draw_graticule(canvas: Canvas, frame: Frame, size: float) -> None:
    """Faint lines inside the frame, and their coordinates outside it."""
    box, projection = frame.box, frame.projection
    west, south, east, north = frame.extent
    south, north = projection.latitude(south), projection.latitude(north)
    least = _TICK_SPACING / frame.zoom
    step = (
        round_below(2 * least) if projection.plane else next((s for s in _SECONDS if s >= least * 3600), 216e3) / 3600
    )

    def marks(low: float, high: float) -> list[float]:
        return [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def words(value: float, hemispheres: str) -> str:
        return tr("{km:,.10g} km", km=value) if projection.plane else degrees_words(value, hemispheres)

    for value in marks(west, east):
        x = frame.place_projected(np.array([[value, 0.0]]))[0, 0]
        canvas.line((x, box.top), (x, box.bottom), colour=_GRID, width=0.4)
        canvas.line((x, box.bottom), (x, box.bottom + 2.5), width=0.4)
        if box.left + 16 < x < box.right - 16:
            canvas.text(
                x,
                box.bottom + 7.5,
                words(value, tr_in("initials of east and west", "EW")),
                size,
                colour=SOFT_INK,
                align="centre",
            )
    for value in marks(south, north):
        y = frame.place(np.array([[west, value]]))[0, 1]
        canvas.line((box.left, y), (box.right, y), colour=_GRID, width=0.4)
        canvas.line((box.left - 2.5, y), (box.left, y), width=0.4)
        if box.top + 16 < y < box.bottom - 16:
            canvas.text(
                box.left - 7.5,
                y,
                words(value, tr_in("initials of north and south", "NS")),
                size,
                colour=SOFT_INK,
                upright=True,
            )


def degrees_words(value: float, hemispheres: str) -> str:
    value = (value + 180) % 360 - 180
    minutes, seconds = divmod(round(abs(value) * 3600), 60)
    degrees, minutes = divmod(minutes, 60)
    parts = f"{minutes:02}′{seconds:02}″" if seconds else f"{minutes:02}′" if minutes else ""
    return f"{degrees}°{parts}{hemispheres[value < 0] if degrees % 180 or parts else ''}"


class ScaleBar:
    """Claims its corner when made, so that labels keep clear of it, and is drawn last."""

    def __init__(self, frame: Frame, space: Space, size: float) -> None:
        self.km = round_below(min(frame.box.width * 0.3, 150) / frame.points_per_km)
        self.length, self.size = self.km * frame.points_per_km, size
        self.box = space.claim(space.corners(self.length + 4.4 * size, 2.3 * size, 6))

    def draw(self, canvas: Canvas) -> None:
        size, (amount, unit) = self.size, (self.km, "km") if self.km >= 1 else (self.km * 1000, "m")
        canvas.rectangle(self.box, fill=PAPER, opacity=0.75)
        parts = 5 if f"{amount:.0f}"[0] == "5" else 4
        left, top, part = self.box.left + 0.7 * size, self.box.top + 1.5 * size, self.length / parts
        for number in range(parts):
            cell = Box(left + number * part, top, part, 0.45 * size)
            canvas.rectangle(cell, fill=WHITE if number % 2 else INK, colour=INK, width=0.4)
        named = (0, parts) if part < 2.2 * size else range(6) if parts == 5 else (0, 2, 4)
        for number in named:
            words = compose("{length:,g}", length=amount * number / parts)
            canvas.text(left + number * part, top - 0.75 * size, words, size, align="centre", halo=PAPER)
        canvas.text(left + self.length + 0.6 * size, top + 0.3 * size, unit, size, halo=PAPER)


class NorthArrow:
    def __init__(self, space: Space, size: float) -> None:
        bottom_left, bottom_right, top_right, top_left = space.corners(2.4 * size, 4.6 * size, 7)
        self.box, self.size = space.claim([top_right, top_left, bottom_right, bottom_left]), size

    def draw(self, canvas: Canvas) -> None:
        size, x, foot = self.size, self.box.centre[0], self.box.bottom
        tip, notch = (x, self.box.top + 1.5 * size), (x, foot - 0.8 * size)
        for side, fill in ((-1, INK), (1, WHITE)):
            half = polygon(np.array([tip, (x + side * 0.85 * size, foot), notch]))
            canvas.path(half, fill=fill, colour=INK, width=0.5)
        canvas.text(
            x,
            self.box.top + 0.6 * size,
            tr_in("initial of north", "N"),
            1.2 * size,
            bold=True,
            align="centre",
            halo=PAPER,
        )
