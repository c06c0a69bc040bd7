"""Road lines cut into stretches between junctions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geodata.roads.lines import Flags, Floats, Lines, Numbers
from geodata.travel.direct import apart_km

SAME_POINT_M = 0.05


@dataclass(frozen=True, eq=False)
class Graph:
    """Two-way edges, one a row: first the stretches of road, then the `joins` that bridge gaps.

    `ends` holds an edge's two nodes, `positions` where they lie on the lines, and `line` the lines they lie on.
    """

    lines: Lines
    cuts: Floats
    cut_nodes: Numbers
    ends: Numbers
    positions: Floats
    line: Numbers
    km: Floats
    joins: Flags

    @cached_property
    def size(self) -> int:
        return int(self.cut_nodes.max()) + 1

    def node_at(self, positions: Floats) -> Numbers:
        """The nodes at positions where the lines were cut."""
        return self.cut_nodes[np.searchsorted(self.cuts, positions, side="right") - 1]

    @cached_property
    def node_xy(self) -> Floats:
        xy = np.empty((self.size, 2))
        xy[self.cut_nodes] = self.lines.xy_at(self.cuts)
        return xy

    @cached_property
    def stretch(self) -> Numbers:
        """A number that edges share when they are one piece of ground, because two lines overlap there."""
        middle = self.lines.flatten(self.lines.xy_at(self.positions.mean(axis=1)))
        middle[self.joins] = 0
        keys = np.column_stack([np.sort(self.ends, axis=1), np.round(middle)])
        return np.unique(keys, axis=0, return_inverse=True)[1].ravel()

    def within(self, lines: Flags) -> Flags:
        """The edges that lie wholly on the chosen lines, or join two of them."""
        return lines[self.line[:, 0]] & lines[self.line[:, 1]]

    def between(self, spans: Floats) -> Flags:
        """The stretches of road that lie between the two positions in any row of `spans`."""
        middles, (starts, ends) = self.positions.mean(axis=1), np.sort(spans, axis=0).T
        return np.asarray((np.searchsorted(starts, middles) > np.searchsorted(ends, middles)) & ~self.joins)

    def islands(self, usable: Flags | None = None) -> Numbers:
        """For each node, the number of the connected piece that it is in."""
        return connect(self.size, self.ends if usable is None else self.ends[usable])


def connect(size: int, pairs: Numbers) -> Numbers:
    """Number the groups that `pairs` link, among `size` things."""
    links = coo_array((np.ones(len(pairs), dtype=bool), pairs.T), shape=(size, size))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.intp)


def split_lines(lines: Lines, meetings: Floats, joins: Floats, stops: Floats) -> Graph:
    """Cut the lines at their ends, at `stops`, and at the pairs of positions that meet or are joined."""
    line_ends = lines.position[np.concatenate([lines.first, lines.last])]
    wanted = np.unique(np.concatenate([line_ends, meetings.ravel(), joins.ravel(), stops]))
    cuts = wanted[np.diff(wanted, prepend=-np.inf) > SAME_POINT_M]
    nodes = connect(len(cuts), np.searchsorted(cuts, meetings, side="right") - 1)
    line = lines.line_at(cuts)
    starts = np.flatnonzero(line[1:] == line[:-1])
    cut_pairs = np.vstack([np.column_stack([starts, starts + 1]), np.searchsorted(cuts, joins, side="right") - 1])
    gaps_km = apart_km(lines.xy_at(joins[:, 0]), lines.xy_at(joins[:, 1]), plane=lines.plane)
    km = np.concatenate([np.diff(lines.km_at(cuts))[starts], gaps_km])
    is_join = np.arange(len(km)) >= len(starts)
    return Graph(lines, cuts, nodes, nodes[cut_pairs], cuts[cut_pairs], line[cut_pairs], km, is_join)
