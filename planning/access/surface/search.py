"""Dijkstra's search outwards from care, over a grid with 16 moves and any further links.

A move takes its length times the mean pace of its cells, with one slope from its first cell to its last, by Tobler's
function as AccessMod scales it. A knight's move has four cells: its ends, and the two that it passes between.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.access.trips import Floats, Numbers
from planning.toolkit.compiled import compiled, inner

Cells = NDArray[np.float32]
Bits = NDArray[np.uint16]
Nodes = NDArray[np.int32]

MOVES = np.array([(down, right) for down in range(-2, 3) for right in range(-2, 3) if math.gcd(down, right) == 1])
_UNSEEN, _SETTLED = -1, -2


class Links(NamedTuple):
    """One-way trips between nodes. The cells are the first nodes, row by row."""

    start: Numbers
    end: Numbers
    minutes: Floats
    km: Floats

    @classmethod
    def of(cls, *parts: "Links") -> "Links":
        """All that can be travelled."""
        nothing = cls(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))
        links = cls(*map(np.concatenate, zip(nothing, *parts, strict=True)))
        return links.where(np.isfinite(links.minutes))

    def where(self, chosen: NDArray[np.bool_]) -> "Links":
        return Links(self.start[chosen], self.end[chosen], self.minutes[chosen], self.km[chosen])


class Reached(NamedTuple):
    """The nodes that were reached, each with its time, its distance and the position of its goal in the list."""

    node: Nodes
    minutes: Floats
    km: Cells
    goal: Nodes


@dataclass(frozen=True, eq=False)
class GridSearch:
    """`pace` is in minutes a km on the flat, and infinite where nobody passes. `heights` are in km.

    `cell_km` has each row's cell height and width. `barred` has a bit for each of `MOVES` that crosses water.
    """

    pace: Cells
    heights: Cells
    cell_km: Floats
    barred: Bits
    links: Links = field(default_factory=Links.of)
    extra_nodes: int = 0

    def runner(self) -> "Runner":
        return Runner(self)


class Runner:
    """Holds a search's memory, so that many small searches cost only what they reach. It is for one thread."""

    def __init__(self, search: GridSearch) -> None:
        size, links = search.pace.size + search.extra_nodes, search.links
        order = np.argsort(links.end, kind="stable")
        firsts = np.zeros(size + 1, dtype=np.int32)
        np.add.at(firsts, links.end + 1, 1)
        lengths = np.hypot(search.cell_km[:, :1] * MOVES[:, 0], search.cell_km[:, 1:] * MOVES[:, 1])
        self._ground = (search.pace.ravel(), search.heights.ravel(), search.barred.ravel(), lengths, 1 / lengths)
        self._links = (np.cumsum(firsts, out=firsts), links.start[order], links.minutes[order], links.km[order])
        self._minutes, self._km, self._goal = np.empty(size), np.empty(size, np.float32), np.empty(size, np.int32)
        self._slot, self._heap = np.full(size, _UNSEEN, np.int32), np.empty(size, np.int32)
        self._keys, self._order = np.empty(size), np.empty(size, np.int32)

    def run(self, goals: Numbers, minutes: Floats, km: Floats, limit: float = math.inf) -> Reached:
        """Towards the nearest of some nodes, from each of which care is still so many minutes and km away."""
        state = (self._minutes, self._km, self._goal, self._slot, self._heap, self._keys, self._order)
        count = _search(self._ground, self._links, (goals.astype(np.intp), minutes, km), float(limit), state)
        nodes = self._order[:count].copy()
        self._slot[nodes] = _UNSEEN
        return Reached(nodes, self._minutes[nodes], self._km[nodes], self._goal[nodes])


@compiled
def _search(ground: Any, links: Any, goals: Any, limit: float, state: Any) -> int:
    pace, heights, barred, lengths, per_km = ground
    firsts, link_start, link_minutes, link_km = links
    minutes, km, goal, slot, heap, keys, order = state
    rows = len(lengths)
    columns = len(pace) // rows
    size = count = 0
    for number in range(len(goals[0])):
        node, time = goals[0][number], goals[1][number]
        if time <= limit and (slot[node] == _UNSEEN or time < minutes[node]):
            minutes[node], km[node], goal[node] = time, goals[2][number], number
            size = _lift(heap, keys, slot, size, node, time)
    while size:
        here, now = np.int64(heap[0]), keys[0]
        size = _drop_first(heap, keys, slot, size)
        slot[here], order[count] = _SETTLED, here
        count += 1
        for link in range(firsts[here], firsts[here + 1]):
            there, time = link_start[link], now + link_minutes[link]
            if slot[there] != _SETTLED and time <= limit and (slot[there] == _UNSEEN or time < minutes[there]):
                minutes[there], km[there], goal[there] = time, km[here] + link_km[link], goal[here]
                size = _lift(heap, keys, slot, size, there, time)
        if here >= len(pace):
            continue
        row, column = divmod(here, columns)
        for move in range(len(MOVES)):
            down, right = MOVES[move, 0], MOVES[move, 1]
            if not (0 <= row + down < rows and 0 <= column + right < columns) or barred[here] >> move & 1:
                continue
            there = here + down * columns + right
            if slot[there] == _SETTLED:
                continue
            mean = (np.float64(pace[here]) + pace[there]) / 2
            if abs(down) == 2:
                mean = mean / 2 + (np.float64(pace[here + down // 2 * columns]) + pace[there - down // 2 * columns]) / 4
            elif abs(right) == 2:
                mean = mean / 2 + (np.float64(pace[here + right // 2]) + pace[there - right // 2]) / 4
            if mean == math.inf:
                continue
            length = lengths[row, move]
            slope = (heights[here] - heights[there]) * per_km[row, move]  # the walk is from there to here
            power = 3.5 * abs(slope + 0.05) - 0.175
            # The start of its series is never above the exponential, and rules out most moves at less cost.
            least = now + length * mean * (1 + power * (1 + power * (0.5 + power * (1 / 6))))
            if slot[there] != _UNSEEN and least >= minutes[there]:
                continue
            time = now + length * mean * math.exp(power)
            if time <= limit and time < math.inf and (slot[there] == _UNSEEN or time < minutes[there]):
                minutes[there], km[there], goal[there] = time, km[here] + length, goal[here]
                size = _lift(heap, keys, slot, size, there, time)
    return count


@inner
def _lift(heap: Nodes, keys: Floats, slot: Nodes, size: int, node: int, key: float) -> int:
    """Put a node on the binary heap, or lower its key. Returns the heap's size."""
    at = np.int64(slot[node])
    if at == _UNSEEN:
        at, size = np.int64(size), size + 1
    while at and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        heap[at], keys[at] = heap[parent], keys[parent]
        slot[heap[at]], at = at, parent
    heap[at], keys[at], slot[node] = node, key, at
    return size


@inner
def _drop_first(heap: Nodes, keys: Floats, slot: Nodes, size: int) -> int:
    size -= 1
    node, key, at = heap[size], keys[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        heap[at], keys[at] = heap[child], keys[child]
        slot[heap[at]], at = at, child
    heap[at], keys[at], slot[node] = node, key, at
    return size


@compiled
def bar_moves(barred: Bits, segments: Floats) -> None:
    """Mark the moves that cross any segment. Each is at most a cell long, as two rows and columns with fractions."""
    rows, columns = barred.shape
    for number in range(len(segments)):
        top, left, bottom, right = segments[number]
        middle_row, middle_column = math.floor((top + bottom) / 2), math.floor((left + right) / 2)
        for row in range(max(0, middle_row - 3), min(rows, middle_row + 4)):
            for column in range(max(0, middle_column - 3), min(columns, middle_column + 4)):
                y, x = row + 0.5, column + 0.5
                side = (right - left) * (y - top) > (bottom - top) * (x - left)
                for move in range(len(MOVES)):
                    down, across = MOVES[move, 0], MOVES[move, 1]
                    if side == ((right - left) * (y + down - top) > (bottom - top) * (x + across - left)):
                        continue
                    first, last = across * (top - y) - down * (left - x), across * (bottom - y) - down * (right - x)
                    if first * last <= 0:
                        barred[row, column] |= 1 << move
