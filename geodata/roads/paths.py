"""Shortest paths between thousands of nodes at once.

One Dijkstra search from every place repeats most of its work, because roads are mostly chains and dead ends. So nodes
with few neighbours are first replaced by shortcuts, round by round. SciPy searches only upwards through the rounds and
across the core that is left, and one sweep back down fills in the rest, for many sources at a time. The answer is
exact. The idea is that of PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2011).

A cost is a real number, or a complex one whose imaginary part is carried along the path that is best by the real part.
NumPy orders complex numbers by real part first, so one pass finds both the fastest drive and its length.

Where the two directions differ, costs have two columns: from tail to head, and back.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geodata.roads.lines import Flags, Numbers, least_of_each
from geodata.travel.ground import numbered

Costs = NDArray[Any]
_Step = tuple[slice, Numbers, Costs]

_MOST_NEIGHBOURS = 16
_SMALL_CORE = 64
_AT_ONCE = 64  # columns in a sweep
_UP, _DOWN = range(2)


class Arcs(NamedTuple):
    """One-way links, sorted by tail and then by head."""

    tail: Numbers
    head: Numbers
    cost: Costs

    def where(self, chosen: NDArray[Any]) -> "Arcs":
        return Arcs(self.tail[chosen], self.head[chosen], self.cost[chosen])

    def going(self, way: int) -> Costs:
        """The costs from tail to head, or with `way` 1 back."""
        return self.cost[:, way] if self.cost.ndim == 2 else self.cost

    def matrix(self, size: int) -> csr_array:
        starts = np.searchsorted(self.tail, np.arange(size + 1)).astype(np.int32)
        return csr_array((np.ascontiguousarray(self.cost.real), self.head.astype(np.int32), starts), (size, size))

    def find(self, size: int, tails: NDArray[np.integer], heads: NDArray[np.integer]) -> Numbers:
        return np.searchsorted(self.tail * size + self.head, tails.astype(np.intp) * size + heads)


def both_ways(size: int, ends: Numbers, cost: Costs) -> tuple[Arcs, Numbers]:
    """Arcs for the cheapest finite edge between each two nodes, and the edge that each came from."""
    edges = np.flatnonzero(np.isfinite(cost) & (ends[:, 0] != ends[:, 1]))
    arcs = Arcs(ends[edges].T.ravel(), ends[edges, ::-1].T.ravel(), np.tile(cost[edges], 2))
    best = least_of_each(arcs.tail * size + arcs.head, arcs.cost.real)
    return arcs.where(best), np.tile(edges, 2)[best]


def one_way_arcs(size: int, ends: Numbers, cost: Costs) -> Arcs:
    """The cheapest finite arcs, for edges whose cost has two columns."""
    arcs = _with_both_costs(size, ends, cost)
    return Arcs(arcs.tail, arcs.head, arcs.cost[:, 0]).where(np.isfinite(arcs.cost[:, 0]))


def _with_both_costs(size: int, ends: Numbers, cost: Costs) -> Arcs:
    usable = np.isfinite(cost).any(axis=1) & (ends[:, 0] != ends[:, 1])
    (one, other), cost = ends[usable].T, cost[usable]
    return _merged(size, Arcs(one, other, cost), Arcs(other, one, cost[:, ::-1]))


def all_pairs(
    size: int, ends: Numbers, cost: Costs, nodes: Numbers, progress: Callable[[float], None] = lambda done: None
) -> Costs:
    """The least cost between every two of `nodes`, over the two-way edges `ends`. No route is infinite."""
    table = np.empty((len(nodes), len(nodes)), dtype=cost.dtype)
    progress(0)
    for batch, best, rows in _Hierarchy(size, ends, cost).searches(nodes, nodes):
        progress(batch.start / len(nodes))
        if cost.ndim == 2:
            table[batch] = best[rows].T
            continue
        # Each pair is taken from one search only, or rounding would make the two directions differ.
        block = best[rows[batch.start :]]
        corner = block[: block.shape[1]]
        corner[:] = np.minimum(corner, corner.T)
        table[batch.start :, batch] = block
        table[batch, batch.start :] = block.T
    return table


def between(size: int, ends: Numbers, cost: Costs, sources: Numbers, targets: Numbers) -> Costs:
    """Part of `all_pairs`, with a row for each source and a column for each target."""
    if len(sources) >= len(targets):
        table = _Hierarchy(size, ends, cost[:, ::-1] if cost.ndim == 2 else cost).columns(targets, sources)
    else:
        table = _Hierarchy(size, ends, cost).columns(sources, targets).T
    if cost.ndim == 1:  # as in `all_pairs`, both directions must be the very same
        rows, columns = np.flatnonzero(np.isin(sources, targets)), np.flatnonzero(np.isin(targets, sources))
        row_of, column_of = np.zeros((2, size), dtype=np.intp)
        row_of[sources[rows]], column_of[targets[columns]] = rows, columns
        back = table[np.ix_(row_of[targets[columns]], column_of[sources[rows]])]
        table[np.ix_(rows, columns)] = np.minimum(table[np.ix_(rows, columns)], back.T)
    return table


class _Hierarchy:
    """A contracted network. Some best path between any two nodes goes up the rounds, across the core, and down."""

    def __init__(self, size: int, ends: Numbers, cost: Costs) -> None:
        arcs = _with_both_costs(size, ends, cost) if cost.ndim == 2 else both_ways(size, ends, cost)[0]
        self._size, (self._rounds, self._core) = size, _contract(size, arcs)
        self._in_core = np.bincount(self._core.tail, minlength=size) > 0

    def searches(self, sources: Numbers, targets: Numbers) -> Iterator[tuple[slice, Costs, Numbers]]:
        """For each batch of sources, costs with a column for each, and the rows in which the targets' are."""
        rising, falling = self._above(sources) | self._in_core, self._above(targets)
        number, sweep = self._sweep(rising | falling, falling, _DOWN)
        size, parts = int(number.max()) + 1, (arcs.where(rising[arcs.tail]) for arcs in (self._core, *self._rounds))
        upward = _merged(size, *(Arcs(number[arcs.tail], number[arcs.head], arcs.going(_UP)) for arcs in parts))
        matrix = upward.matrix(size)
        for first in range(0, len(sources), _AT_ONCE):
            batch = slice(first, first + _AT_ONCE)
            yield batch, _swept(_search(matrix, upward, number[sources[batch]]), sweep), number[targets]

    def columns(self, sources: Numbers, targets: Numbers) -> Costs:
        """The costs from each source, as a column.

        Of many sources, only the core nodes above them are searched from. A sweep then gives each node below those
        its costs to all targets, which are by way of a neighbour above it, or else straight down.
        """
        table = np.empty((len(targets), len(sources)), dtype=self._core.cost.dtype)
        above = self._above(sources)
        tops = np.flatnonzero(above & self._in_core)
        if len(tops) >= len(sources) or not len(tops):
            for batch, best, rows in self.searches(sources, targets):
                table[:, batch] = best[rows]
            return table
        from_tops, descents = self.columns(tops, targets), self._descents(above & ~self._in_core, targets)
        number, sweep = self._sweep(above, above, _UP)
        for first in range(0, len(targets), _AT_ONCE):
            batch = slice(first, first + _AT_ONCE)
            best = np.full((number.max() + 1, len(targets[batch])), np.inf, dtype=table.dtype)
            node, target, cost = descents.where(descents.head // _AT_ONCE == first // _AT_ONCE)
            best[number[tops]], best[number[node], target - first] = from_tops[batch].T, cost
            table[batch] = _swept(best, sweep)[number[sources]].T
        return table

    def _above(self, nodes: Numbers) -> Flags:
        """These nodes, and all that lie on a way up from them to the core."""
        found = np.bincount(nodes, minlength=self._size) > 0
        for arcs in self._rounds:
            found[arcs.head[found[arcs.tail]]] = True
        return found

    def _descents(self, starts: Flags, targets: Numbers) -> Arcs:
        """The best ways that only go down, from the nodes `starts` to the targets, which are given by position."""
        below, count = starts.copy(), len(targets)
        for arcs in reversed(self._rounds):
            below[arcs.tail[below[arcs.head]]] = True
        found, waiting = [], Arcs(targets, np.arange(count), np.zeros(count, dtype=self._core.cost.dtype))
        for arcs in (arcs.where(below[arcs.head]) for arcs in self._rounds):
            is_due = (np.bincount(arcs.tail, minlength=self._size) > 0)[waiting.tail]
            found.append(due := _merged(count, waiting.where(is_due)))
            first, last = (np.searchsorted(arcs.tail, due.tail, side=side) for side in ("left", "right"))
            way, turn = numbered(last - first)
            steps = arcs.where(first[way] + turn)
            longer = Arcs(steps.head, due.head[way], due.cost[way] + steps.going(_DOWN))
            waiting = Arcs._make(map(np.concatenate, zip(waiting.where(~is_due), longer, strict=True)))
        return _merged(count, *(each.where(starts[each.tail]) for each in (*found, waiting)))

    def _sweep(self, kept: Flags, tails: Flags, way: int) -> tuple[Numbers, list[_Step]]:
        """New numbers for the nodes that are `kept`, and the steps down to `tails`. Each step fills adjacent rows."""
        rounds = [arcs.where(tails[arcs.tail]) for arcs in reversed(self._rounds)]
        level, degree = np.zeros((2, self._size), dtype=np.intp)
        for height, arcs in enumerate(rounds, start=1):
            level[arcs.tail] = height
            degree += np.bincount(arcs.tail, minlength=self._size)
        nodes, number, steps = np.flatnonzero(kept), np.zeros(self._size, dtype=np.intp), []
        number[nodes[np.lexsort((-degree[nodes], level[nodes]))]] = np.arange(len(nodes))
        for arcs in rounds:
            turn = np.arange(len(arcs.tail)) - np.searchsorted(arcs.tail, arcs.tail)
            order = np.lexsort((number[arcs.tail], turn))
            for step in map(arcs.where, np.split(order, np.cumsum(np.bincount(turn))[:-1]) if len(order) else ()):
                first = number[step.tail[0]]
                steps.append((slice(first, first + len(step.tail)), number[step.head], step.going(way)[:, None]))
        return number, steps


def _swept(best: Costs, sweep: list[_Step]) -> Costs:
    for rows, above, cost in sweep:
        onward = best.take(above, axis=0)
        onward += cost
        np.minimum(best[rows], onward, out=best[rows])
    return best


def _merged(size: int, *parts: Arcs) -> Arcs:
    tail, head, cost = (np.concatenate(column) for column in zip(*parts, strict=True))
    if not len(tail):
        return Arcs(tail, head, cost)
    keys = tail * size + head
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return Arcs(tail[order[firsts]], head[order[firsts]], np.minimum.reduceat(cost[order], firsts))


def _contract(size: int, arcs: Arcs) -> tuple[list[Arcs], Arcs]:
    """The arcs that left the nodes removed in each round, and the arcs of the core."""
    rounds: list[Arcs] = []
    tie_break = np.random.default_rng(0).random(size)
    while True:
        degree = np.bincount(arcs.tail, minlength=size)
        rank = degree + tie_break
        removed = (degree > 0) & (degree <= _MOST_NEIGHBOURS)
        removed[arcs.tail[rank[arcs.head] < rank[arcs.tail]]] = False  # never two neighbours in one round
        remaining = np.count_nonzero(degree)
        if remaining <= _SMALL_CORE or removed.sum() < remaining / 100:
            return rounds, arcs
        leaving = arcs.where(removed[arcs.tail])
        rounds.append(leaving)
        count = degree[leaving.tail]
        one = np.repeat(np.arange(len(count)), count)
        other = np.arange(len(one)) + np.repeat(
            np.searchsorted(leaving.tail, leaving.tail) - count.cumsum() + count, count
        )
        arriving = leaving.cost[one] if leaving.cost.ndim == 1 else leaving.cost[one, ::-1]
        shortcuts = Arcs(leaving.head[one], leaving.head[other], arriving + leaving.cost[other])
        arcs = _merged(size, arcs.where(~removed[arcs.tail] & ~removed[arcs.head]), shortcuts.where(one != other))


def _search(matrix: csr_array, arcs: Arcs, sources: Numbers) -> Costs:
    """Costs along `arcs` from the sources, with a row for each node and a column for each source."""
    if not np.iscomplexobj(arcs.cost):
        return np.ascontiguousarray(dijkstra(matrix, indices=sources).T)
    size = matrix.shape[0]
    real, before = dijkstra(matrix, indices=sources, return_predecessors=True)
    source, node = np.nonzero(before >= 0)
    parent = before[source, node]
    # Sum the imaginary parts up each search tree by jumping to ever more distant ancestors. Entry 0 is the root.
    entry = np.zeros(before.shape, dtype=np.intp)
    entry[source, node] = np.arange(1, len(node) + 1)
    ancestor = np.concatenate([[0], entry[source, parent]])
    carried = np.concatenate([[0], arcs.cost.imag[arcs.find(size, parent, node)]])
    while ancestor.any():
        carried += carried[ancestor]
        ancestor = ancestor[ancestor]
    best = np.ascontiguousarray(real.T, dtype=np.complex128)
    best.imag[node, source] = carried[1:]
    return best
