"""Dominance and hypervolume for rows of three costs."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from planning.planners.tours.problem import Flags, Floats, Numbers

DIGITS = 9  # costs that agree this far differ only by the order in which they were summed


class _Staircase:
    """The points of a plane that no other beats, and the area that they beat up to a corner."""

    def __init__(self, corner: Sequence[float] = (0, 0)) -> None:
        self._across, self._down = [-math.inf, corner[0]], [corner[1], -math.inf]
        self.area = 0.0

    def add(self, across: float, down: float) -> bool:
        if self._down[bisect_right(self._across, across) - 1] <= down:
            return False
        first = last = bisect_left(self._across, across)
        self.area += (self._across[first] - across) * (self._down[first - 1] - down)
        while self._down[last] >= down:
            self.area += (self._across[last + 1] - self._across[last]) * (self._down[last] - down)
            last += 1
        self._across[first:last], self._down[first:last] = [across], [down]
        return True


def unbeaten(costs: Floats) -> Numbers:
    """The rows that no other beats, from the lowest first cost up. Of equal rows the first is kept."""
    rounded = np.round(costs, DIGITS)
    order = np.lexsort(rounded.T[::-1])
    stairs = _Staircase((rounded[:, 1:].max(axis=0, initial=0) + 1).tolist())
    kept = np.array([stairs.add(*point) for point in rounded[order, 1:].tolist()], dtype=bool)
    return np.asarray(order[kept])


def beaten_by(costs: Floats, others: Floats) -> Flags:
    """For each row, whether one of `others` is as good on every cost and better on one."""
    others = np.round(others, DIGITS)
    flags = [((others <= row).all(axis=1) & (others < row).any(axis=1)).any() for row in np.round(costs, DIGITS)]
    return np.array(flags, dtype=bool)


def hypervolume(costs: Floats, levels: Sequence[float]) -> float:
    """The share of the box between zero and the levels in which some row is at least as good."""
    rows = sorted(costs[(costs < levels).all(axis=1)].tolist())
    stairs, volume = _Staircase(levels[1:]), 0.0
    for time, walk, uncovered in rows:
        before = stairs.area
        stairs.add(walk, uncovered)
        volume += (stairs.area - before) * (levels[0] - time)
    return volume / math.prod(levels) if rows else 0.0
