"""Find room on a map for names and decorations, so that nothing overlaps."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dashboard.exports.graphics.canvas import Box
from dashboard.views.scene import Points

# From the most readable position to the least: right of the mark and above it, then round about.
_DIRECTIONS = ((1, 0), (0.8, -0.8), (-1, 0), (0.8, 0.8), (-0.8, -0.8), (-0.8, 0.8), (0, -1), (0, 1))
_LEADER_LENGTHS = (8, 15, 23)


@dataclass(frozen=True)
class Spot:
    """Where a label goes, and the line back to its mark if it stands away from it."""

    box: Box
    leader: tuple[tuple[float, float], ...] = ()


class Space:
    """A grid of one-point cells. A cell is taken, and so out of bounds, or has a cost for covering what is there."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._cost = np.zeros((math.ceil(box.height) + 1, math.ceil(box.width) + 1), dtype=np.float32)

    def take(self, box: Box, cost: float = math.inf) -> None:
        cells = self._cost[self._cells(box)]
        np.maximum(cells, cost, out=cells)

    def take_disc(self, x: float, y: float, radius: float, cost: float = math.inf) -> None:
        self.take(Box(x - radius, y - radius, 2 * radius, 2 * radius), cost)

    def take_segments(self, starts: Points, ends: Points, cost: float) -> None:
        steps = np.linalg.norm(ends - starts, axis=1).clip(0, 2000).astype(int) + 1
        segment = np.repeat(np.arange(len(steps)), steps)
        along = (np.arange(len(segment)) - np.repeat(np.cumsum(steps) - steps, steps)) / steps[segment]
        points = starts[segment] + (ends - starts)[segment] * along[:, None]
        columns, rows = (points[self.box.holds(points)] - (self.box.left, self.box.top)).astype(int).T
        self._cost[rows, columns] = np.maximum(self._cost[rows, columns], cost)

    def cost(self, box: Box, *, taken: float = math.inf) -> float:
        """Of covering `box`. `taken` prices the cells that are out of bounds, for what has to go somewhere."""
        edge = self.box
        if min(box.left - edge.left, box.top - edge.top, edge.right - box.right, edge.bottom - box.bottom) < 2:
            return math.inf
        cells = self._cost[self._cells(box)]
        return float((cells if taken == math.inf else np.minimum(cells, taken)).sum())

    def corners(self, width: float, height: float, margin: float) -> list[Box]:
        """Bottom left, bottom right, top right and top left."""
        room = self.box.grown(-margin)
        left, right, top, bottom = room.left, room.right - width, room.top, room.bottom - height
        return [Box(x, y, width, height) for x, y in ((left, bottom), (right, bottom), (right, top), (left, top))]

    def claim(self, boxes: Iterable[Box]) -> Box:
        """Take the emptiest of `boxes`, and the first among equals."""
        best = min(boxes, key=lambda box: self.cost(box, taken=30) // 20)
        self.take(best.grown(2), 1e6)
        self.take(best)
        return best

    def label(
        self, x: float, y: float, radius: float, width: float, height: float, *, tolerance: float, leaders: bool = False
    ) -> Spot | None:
        """Take the best spot beside a mark whose cost is within `tolerance`, if there is one."""
        x, y, best, lowest = float(x), float(y), None, tolerance  # numpy's own numbers are slow one at a time
        for distance in (0, *(_LEADER_LENGTHS if leaders else ())):
            for rank, (east, south) in enumerate(_DIRECTIONS):
                reach = float(radius) + 2 + distance
                tip = x + east * reach, y + south * reach
                left, top = tip[0] - _share_before(east) * width, tip[1] - _share_before(south) * height
                box, handicap = Box(left, top, width, height), 0.6 * rank + 1.5 * distance
                if handicap >= lowest or (cost := self.cost(box) + handicap) >= lowest:
                    continue
                start = x + east * (radius + 0.5), y + south * (radius + 0.5)
                if not distance or self._is_clear(start, tip, 0.4 * radius + 2):
                    best, lowest = Spot(box, (start, tip) if distance else ()), cost
        if best:
            self.take(best.box.inset(-4, -0.7, -4, -0.7))
            if best.leader:
                self.take_segments(np.array(best.leader[:1]), np.array(best.leader[1:]), math.inf)
        return best

    def _is_clear(self, start: tuple[float, float], end: tuple[float, float], skipped: float) -> bool:
        """The first `skipped` points of a leader are still within its own mark's square."""
        length = math.dist(start, end)
        points = np.array(start) + np.outer(np.arange(skipped, length, 1.5) / length, np.subtract(end, start))
        columns, rows = (points[self.box.holds(points)] - (self.box.left, self.box.top)).astype(int).T
        return bool(np.isfinite(self._cost[rows, columns]).all())

    def _cells(self, box: Box) -> tuple[slice, slice]:
        left, top = box.left - self.box.left, box.top - self.box.top
        rows = slice(max(math.floor(top), 0), max(math.ceil(top + box.height), 0))
        return rows, slice(max(math.floor(left), 0), max(math.ceil(left + box.width), 0))


def _share_before(direction: float) -> float:
    """How much of a label lies to the left of its anchor, or above it."""
    return 0 if direction > 0 else 1 if direction < 0 else 0.5
