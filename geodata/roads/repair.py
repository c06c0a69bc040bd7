"""Repair of road lines as field data needs it: drop duplicates, split at junctions and crossings, and join gaps."""

import heapq
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from geodata.errors import InputError
from geodata.roads.classes import road_kind
from geodata.roads.graph import SAME_POINT_M, Graph, split_lines
from geodata.roads.lines import Flags, Floats, Lines, Numbers, least_of_each

# A gap stays open if there is already a way round that is at most this many times the joining distance.
# Otherwise a join could leap over a short ford or footbridge, and closing that would change nothing.
_WAY_ROUND = 3
_NO_PAIRS = np.empty((0, 2))


@dataclass(frozen=True, eq=False)
class Network:
    """Repaired roads. `meetings` and `joins` are pairs of positions: at one point, and across a gap.

    `line_of_row` gives the line that each row of the roads table became. Duplicates share one, and -1 is none.
    """

    lines: Lines
    line_of_row: Numbers
    meetings: Floats
    joins: Floats

    def graph(self, stops: Floats) -> Graph:
        """The network, with nodes at the positions `stops` as well as at its junctions."""
        return split_lines(self.lines, self.meetings, self.joins, stops)


def by_line(line_of_row: Numbers, values: Floats | Flags) -> Floats:
    """Values by row of the roads table as values by line. Among duplicates the largest counts."""
    result = np.zeros(line_of_row.max() + 1)
    np.maximum.at(result, line_of_row[line_of_row >= 0], values[line_of_row >= 0].astype(float))
    return result


def repair_roads(roads: pd.DataFrame, *, plane: bool, join_m: float) -> Network:
    """Make a network from the `roads` of a Region."""
    geometries = np.asarray(roads["geometry"].array)
    rows = np.flatnonzero(shapely.length(geometries) > 0)
    if not len(rows):
        raise InputError("Every line in the roads file has no length. Choose another file, or plan without roads.")
    line_of_row = np.full(len(roads), -1)
    line_of_row[rows] = pd.factorize(shapely.to_wkb(shapely.normalize(geometries[rows]), output_dimension=2))[0]
    lines = Lines(geometries[rows[np.unique(line_of_row[rows], return_index=True)[1]]], plane=plane)
    separated = by_line(line_of_row, roads["grade_separated"].to_numpy(dtype=bool)) > 0
    drivable = by_line(line_of_row, np.array([road_kind(name) != "path" for name in roads["road_class"]])) > 0
    meetings, joins = _mend_ends(lines, _crossings(lines, separated), separated, drivable, join_m)
    return Network(lines, line_of_row, meetings, joins)


def _crossings(lines: Lines, separated: Flags) -> Floats:
    """The pairs of positions where segments cross or touch at ground level."""
    one, other = lines.segments[lines.tree.query(lines.shapes)]
    keep = (one + 1 < other) & ~separated[lines.line[one]] & ~separated[lines.line[other]]
    one, other = one[keep], other[keep]
    points = lines.metres[:, 0] + 1j * lines.metres[:, 1]
    step, other_step = points[one + 1] - points[one], points[other + 1] - points[other]
    offset = points[other] - points[one]
    turn = (step.conj() * other_step).imag
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.column_stack([(offset.conj() * other_step).imag, (offset.conj() * step).imag]) / turn[:, None]
    lengths = np.abs(np.column_stack([step, other_step]))
    along = shares * lengths
    meet = ((along >= -SAME_POINT_M) & (along <= lengths + SAME_POINT_M)).all(axis=1)
    meet &= np.abs(turn) > 1e-9 * lengths.prod(axis=1)
    starts = lines.position[np.column_stack([one, other])]
    shared = offset == 0  # overlapping lines are parallel, and meet at their common vertices
    pairs: Floats = np.vstack([starts[meet] + np.clip(along[meet], 0, lengths[meet]), starts[shared]])
    return pairs.compress(np.abs(pairs[:, 0] - pairs[:, 1]) > SAME_POINT_M, axis=0)


def _near_ends(lines: Lines, ends: Numbers, reach_m: float) -> tuple[Numbers, Floats, Floats]:
    """Each end vertex with the nearest position on every line within reach, and the gap in metres."""
    x, y = lines.metres[ends].T
    found, segment = lines.tree.query(shapely.box(x - reach_m, y - reach_m, x + reach_m, y + reach_m))
    end, segment = ends[found], lines.segments[segment]
    target, gap_m = lines.project(lines.metres[end], segment)
    itself = (lines.line[end] == lines.line[segment]) & (np.abs(target - lines.position[end]) <= _WAY_ROUND * reach_m)
    keep = np.flatnonzero((gap_m <= reach_m) & ~itself)
    keep = keep[least_of_each(end[keep].astype(np.int64) * len(lines.first) + lines.line[segment[keep]], gap_m[keep])]
    return end[keep], target[keep], gap_m[keep]


def _near_tails(lines: Lines, tips: Numbers, separated: Flags, reach_m: float) -> tuple[Numbers, Floats, Floats]:
    """The same for the last few vertices before `tips`, since two roads may run past each other without meeting."""
    from_tip_m = np.full(len(lines.xy), np.inf)
    for tip in (lines.first[lines.line], lines.last[lines.line]):
        apart_m = np.abs(lines.position - lines.position[tip])
        from_tip_m = np.where(np.isin(tip, tips), np.minimum(from_tip_m, apart_m), from_tip_m)
    tails = np.flatnonzero((from_tip_m <= _WAY_ROUND * reach_m) & ~separated[lines.line])
    end, target, gap_m = _near_ends(lines, tails, reach_m)
    other = lines.line_at(target)
    keep = ~separated[other] & (other != lines.line[end]) & (gap_m > SAME_POINT_M)
    return end[keep], target[keep], gap_m[keep]


def _mend_ends(
    lines: Lines, crossings: Floats, separated: Flags, drivable: Flags, join_m: float
) -> tuple[Floats, Floats]:
    """All the meetings, now with the ends that touch another line, and the joins."""
    reach_m = max(join_m, SAME_POINT_M)
    ends = np.concatenate([lines.first, lines.last])
    near = _near_ends(lines, ends, reach_m)
    tails = _near_tails(lines, np.setdiff1d(ends, near[0]), separated, reach_m)
    end, target, gap_m = (np.concatenate(both) for both in zip(near, tails, strict=True))
    own, other = lines.line[end], lines.line_at(target)
    tips = lines.position[np.column_stack([lines.first[other], lines.last[other]])]
    from_tip_m = np.abs(tips - target[:, None]).min(axis=1)
    touching = gap_m <= SAME_POINT_M
    mid_bridge = separated[other] & (from_tip_m > SAME_POINT_M)
    loose = ~np.isin(end, end[touching & ~mid_bridge])
    # Two ends that meet under a bridge are one road passing below. A lone end right on it is a side road.
    meets = touching & (~mid_bridge | loose)
    meetings = np.vstack([crossings, np.column_stack([lines.position[end], target])[meets]])

    # A loose end beside a bridge joins the bridge's end, if that is within reach too, and never its span.
    tip = np.where(target - tips[:, 0] < tips[:, 1] - target, lines.first[other], lines.last[other])
    target = np.where(mid_bridge, lines.position[tip], target)
    gap_m = np.where(mid_bridge, np.hypot(*(lines.metres[tip] - lines.metres[end]).T), gap_m)
    on_ramp = np.isin(end, end[touching & (separated[own] | separated[other])])
    wanted = np.flatnonzero(~touching & (gap_m <= reach_m) & (loose | ~(on_ramp | separated[other])))
    wanted = wanted[np.argsort(gap_m[wanted], kind="stable")]
    pairs = np.column_stack([lines.position[end], target])[wanted]
    graph = split_lines(lines, meetings, _NO_PAIRS, pairs.ravel())
    for_vehicles = drivable[own] & drivable[other]
    needed = _needed_joins(graph, pairs, gap_m[wanted], for_vehicles[wanted], loose[wanted], drivable, reach_m)
    return meetings, pairs[needed]


def _needed_joins(
    graph: Graph, pairs: Floats, gaps_m: Floats, for_vehicles: Flags, loose: Flags, drivable: Flags, reach_m: float
) -> Flags:
    """Take the gaps, narrowest first, that have no short way round by the roads and the joins made so far."""
    limit_m = _WAY_ROUND * reach_m
    neighbours: dict[int, list[tuple[int, float, bool]]] = defaultdict(list)

    def link(start: int, end: int, metres: float, is_road: bool) -> None:
        neighbours[start].append((end, metres, is_road))
        neighbours[end].append((start, metres, is_road))

    def has_way_round(start: int, end: int, roads_only: bool) -> bool:
        queue, seen = [(0.0, start)], set()
        while queue:
            so_far, node = heapq.heappop(queue)
            if node == end:
                return True
            if node not in seen:
                seen.add(node)
                for onward, metres, is_road in neighbours[node]:
                    if so_far + metres <= limit_m and (is_road or not roads_only):
                        heapq.heappush(queue, (so_far + metres, onward))
        return False

    for edge in np.flatnonzero(graph.km * 1000 <= limit_m):
        link(int(graph.ends[edge, 0]), int(graph.ends[edge, 1]), graph.km[edge] * 1000, drivable[graph.line[edge, 0]])
    needed = np.zeros(len(pairs), dtype=bool)
    for number, (start, end) in enumerate(graph.node_at(pairs).tolist()):
        # A footpath is no way round for a road that stops short of another road.
        if not has_way_round(start, end, for_vehicles[number] and loose[number]):
            link(start, end, gaps_m[number], for_vehicles[number])
            needed[number] = True
    return needed
