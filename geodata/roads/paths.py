"""Shortest paths between thousands of nodes at once.

One Dijkstra search from every place repeats most of its work, because roads are mostly chains and dead ends. So nodes
with few neighbours are first replaced by shortcuts, round by round. SciPy searches only upwards through the rounds and
across the core that is left, and one sweep back down fills in the rest, for many sources at a time. The answer is
exact. The idea is that of PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2011).

A cost is a real number, or a complex one whose imaginary part is carried along the path that is best by the real part.
NumPy orders complex numbers by real part first, so one pass finds both the fastest drive and its length.

Where the two directions differ, costs have two columns: from tail to head, and back.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geodata.roads.lines import Numbers, least_of_each

Costs = NDArray[Any]

_MOST_NEIGHBOURS = 16
_SMALL_CORE = 64
_SOURCES_AT_ONCE = 64


class Arcs(NamedTuple):
    """One-way links, sorted by tail and then by head."""

    tail: Numbers
    head: Numbers
    cost: Costs

    def where(self, chosen: NDArray[Any]) -> "Arcs":
        return Arcs(self.tail[chosen], self.head[chosen], self.cost[chosen])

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
    size: int,
    ends: Numbers,
    cost: Costs,
    nodes: Numbers,
    progress: Callable[[float], None] = lambda done: None,
    *,
    sources: int | None = None,
) -> Costs:
    """The least cost between every two of `nodes`, over the two-way edges `ends`. No route is infinite.

    With `sources`, the table has rows for only that many of the nodes, the first ones.
    """
    directed = cost.ndim == 2
    rounds, core = _contract(size, _with_both_costs(size, ends, cost) if directed else both_ways(size, ends, cost)[0])
    # Only what lies above the wanted nodes can be on a path between them.
    wanted = np.zeros(size, dtype=bool)
    wanted[nodes] = wanted[core.tail] = True
    for level, arcs in enumerate(rounds):
        rounds[level] = arcs.where(wanted[arcs.tail])
        wanted[rounds[level].head] = True
    number, size = np.cumsum(wanted) - 1, int(wanted.sum())
    core, *rounds = (Arcs(number[arcs.tail], number[arcs.head], arcs.cost) for arcs in (core, *rounds))
    nodes = number[nodes]
    upward = _merged(size, core, *rounds)
    if directed:
        upward = upward._replace(cost=upward.cost[:, 0])
        rounds = [arcs._replace(cost=arcs.cost[:, 1]) for arcs in rounds]
    matrix = upward.matrix(size)
    sweep = [step for arcs in reversed(rounds) for step in _one_arc_each(arcs)]

    count = len(nodes) if sources is None else sources
    table = np.empty((count, len(nodes)), dtype=cost.dtype)
    for first in range(0, count, _SOURCES_AT_ONCE):
        progress(first / count)
        batch = slice(first, min(first + _SOURCES_AT_ONCE, count))
        best = _search(matrix, upward, nodes[batch])
        for tail, head, step_cost in sweep:
            onward = best[head]
            onward += step_cost[:, None]
            best[tail] = np.minimum(best[tail], onward, out=onward)
        if directed:
            table[batch] = best[nodes].T
            continue
        # Each pair is taken from one search only, or rounding would make the two directions differ.
        block = best[nodes[first:]]
        corner = block[: block.shape[1]]
        corner[:] = np.minimum(corner, corner.T)
        table[first:, batch] = block[: count - first]
        table[batch, first:] = block.T
    return table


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


def _one_arc_each(arcs: Arcs) -> list[Arcs]:
    """Split arcs into steps in which no tail repeats, so that a step can be applied in one assignment."""
    turn = np.arange(len(arcs.tail)) - np.searchsorted(arcs.tail, arcs.tail)
    return [arcs.where(turn == number) for number in np.unique(turn)]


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
