"""A bounded archive of tours that can tell in one look-up whether a new one is worth keeping.

Mean walk and uncovered share are the two axes of a grid. A cell holds at most one tour, and knows the least time of
any tour in it or in a cell that is better on both axes. Most cells lie within the aspiration levels.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.planners.tours.fronts.picks import within
from planning.planners.tours.problem import FULL, Floats, Numbers
from planning.planners.tours.solver.instance import Front, Stops
from planning.toolkit.compiled import compiled, inner

INSIDE = 0.75  # the share of each axis that lies within its level
TIE_BREAK = 1e-4  # stops along one road often take the same time, and then the better walks must win
FREE, NEW, EXPLORED = 0, 1, 2


class Grid(NamedTuple):
    axes: Floats  # for each cost: its lowest value, and one over the distance from there to its level
    least: Floats
    holder: Stops  # by cell: its slot plus one, or 0
    stops: Stops  # this and the next three are by slot
    lengths: Numbers
    costs: Floats
    state: Numbers
    free: Numbers  # a stack of the unused slots, whose height is its last entry


def axes_for(costs: Floats, levels: Sequence[float], floor: Floats | None = None) -> Floats:
    """Axes that suit a front, with room for it to improve down to `floor`."""
    low, high = costs.min(axis=0), costs.max(axis=0)
    span = np.maximum(np.minimum(levels, high) - low, (0.03 if within(costs, levels).any() else 0.25) * (high - low))
    start = low if floor is None else np.maximum(floor, low - 0.2 * span)
    return np.column_stack([start, 1 / np.maximum(low + span - start, 1e-9)])


def empty_grid(axes: Floats, cells: int, slots: int, longest: int) -> Grid:
    return Grid(
        axes,
        np.full((cells + 1, cells + 1), FULL + 3 * TIE_BREAK),
        np.zeros((cells + 1, cells + 1), np.int32),
        np.zeros((slots, longest), np.int32),
        np.zeros(slots, np.int64),
        np.zeros((slots, 3)),
        np.zeros(slots, np.int64),
        np.append(np.arange(slots - 1, -1, -1), slots),
    )


def contents(grid: Grid) -> tuple[Front, Numbers]:
    """The tours, and the state of each."""
    used = np.flatnonzero(grid.state)
    return Front(grid.stops, grid.lengths, grid.costs).take(used), grid.state[used]


@inner
def along(value: float, low: float, scale: float) -> float:
    """A cost as a place on its axis, from 0 to 1. Low costs get most room, because time rises steeply there."""
    share = (value - low) * scale
    if share <= 1:
        return INSIDE * math.sqrt(share) if share > 1e-9 else 0.0
    return 1 - (1 - INSIDE) / share


@inner
def cell_of(place: float, cells: int) -> int:
    """Rounded up, so that only the very lowest value has cell 0."""
    return int(place * cells + 1 - 1e-7)


@inner
def keep(grid: Grid, tour: Stops, time: float, walk: float, uncovered: float, state: int) -> None:
    """Add a tour if it fits the period and nothing in the archive beats it, and drop those that it beats."""
    axes, least, holder, stops, lengths, costs, states, free = grid
    size = len(least)
    across, down = along(walk, axes[1, 0], axes[1, 1]), along(uncovered, axes[2, 0], axes[2, 1])
    row, column, key = cell_of(across, size - 1), cell_of(down, size - 1), time + TIE_BREAK * (across + down)
    if time > FULL or key > least[row, column] - 1e-10 or not (free[-1] or holder[row, column]):
        return
    for beaten_row in range(row, size):
        if least[beaten_row, column] < key:
            break
        for beaten_column in range(column, size):
            if least[beaten_row, beaten_column] < key:
                break
            least[beaten_row, beaten_column] = key
            slot = holder[beaten_row, beaten_column] - 1
            if slot >= 0:
                holder[beaten_row, beaten_column], states[slot], free[free[-1]] = 0, FREE, slot
                free[-1] += 1
    free[-1] -= 1
    slot = free[free[-1]]
    holder[row, column], states[slot], lengths[slot] = slot + 1, state, len(tour)
    costs[slot, 0], costs[slot, 1], costs[slot, 2] = time, walk, uncovered
    for position in range(len(tour)):
        stops[slot, position] = tour[position]


def keep_all(grid: Grid, front: Front, states: Numbers) -> None:
    # Quickest first, because then each cell is written only once.
    _keep_all(grid, front.stops, front.lengths, front.costs, states, np.argsort(front.costs[:, 0], kind="stable"))


@compiled
def _keep_all(grid: Grid, stops: Stops, lengths: Numbers, costs: Floats, states: Numbers, order: Numbers) -> None:
    for row in order:
        keep(grid, stops[row, : lengths[row]], costs[row, 0], costs[row, 1], costs[row, 2], states[row])
