"""The ends of road lines: which touch another line, and which stop short of one and are joined to it."""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from geodata.roads.graph import SAME_POINT_M, Graph, split_lines
from geodata.roads.lines import Flags, Floats, Lines, Numbers, least_of_each
from geodata.travel.obstacles import Obstacles

# A gap stays open if there is already a way round that is at most this many times the joining distance.
# Otherwise a join could leap over a short ford, footbridge or unbuilt bridge, as if it were not there.
_WAY_ROUND = 3
_NO_PAIRS = np.empty((0, 2))


class Mended(NamedTuple):
    """`meetings` and `joins` are pairs of positions: at one point, and across a gap.

    `mid_span` holds the end vertices at which a bridge, tunnel or ferry only goes on as another line.
    """

    meetings: Floats
    joins: Floats
    mid_span: Numbers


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


def mend_ends(
    lines: Lines,
    crossings: Floats,
    *,
    separated: Flags,
    roads: Flags,
    service: Numbers,
    join_m: float,
    obstacles: Obstacles | None,
) -> Mended:
    """Add the ends that touch another line to the `crossings`, and find the joins.

    By line: `separated` is off the ground, `roads` is no footpath, and `service` numbers the ferries, with -1 for the
    rest. Where two services meet there is a landing.
    """
    reach_m = max(join_m, SAME_POINT_M)
    ends = np.concatenate([lines.first, lines.last])
    near = _near_ends(lines, ends, reach_m)
    tails = _near_tails(lines, np.setdiff1d(ends, near[0][roads[lines.line_at(near[1])]]), separated, reach_m)
    end, target, gap_m = (np.concatenate(both) for both in zip(near, tails, strict=True))
    own, other = lines.line[end], lines.line_at(target)
    tips = lines.position[np.column_stack([lines.first[other], lines.last[other]])]
    touching = gap_m <= SAME_POINT_M
    mid_bridge = separated[other] & (np.abs(tips - target[:, None]).min(axis=1) > SAME_POINT_M)
    loose = ~np.isin(end, end[touching & ~mid_bridge])
    meets_no_road = ~np.isin(end, end[touching & ~mid_bridge & roads[other]])
    # Two ends that meet under a bridge are one road passing below. A lone end on one of its vertices is a ramp.
    on_vertex = lines.position[np.searchsorted(lines.position, target - SAME_POINT_M)] <= target + SAME_POINT_M
    meets = touching & (~mid_bridge | (loose & on_vertex))
    meetings = np.vstack([crossings, np.column_stack([lines.position[end], target])[meets]])
    goes_on = separated[own] & separated[other] & (service[own] == service[other])
    mid_span = np.setdiff1d(end[meets & goes_on], end[meets & ~goes_on])

    # A loose end beside a bridge joins the bridge's end, if that is within reach too, and never its span.
    tip = np.where(target - tips[:, 0] < tips[:, 1] - target, lines.first[other], lines.last[other])
    target = np.where(mid_bridge, lines.position[tip], target)
    gap_m = np.where(mid_bridge, np.hypot(*(lines.metres[tip] - lines.metres[end]).T), gap_m)
    on_ramp = np.isin(end, end[touching & (separated[own] | separated[other])])
    may_join = loose | (~on_ramp & (~separated[other] | (roads[own] & meets_no_road)))
    may_join &= ~(separated[other] & np.isin(tip, mid_span))
    wanted = np.flatnonzero(~meets & (gap_m > SAME_POINT_M) & (gap_m <= reach_m) & may_join)
    if obstacles:
        # A bridge that stops a little short of the bank is still a bridge.
        wet = obstacles.crosses(lines.wrap(lines.xy[end[wanted]]), lines.xy_at(target[wanted]))
        wanted = wanted[~wet | (separated[own] | separated[other])[wanted]]
    wanted = wanted[np.argsort(gap_m[wanted], kind="stable")]
    pairs = np.column_stack([lines.position[end], target])[wanted]
    graph = split_lines(lines, meetings, _NO_PAIRS, pairs.ravel())
    firm = roads | separated  # a footbridge is there for a reason, so no join may stand in for it
    needed = _needed_joins(graph, pairs, gap_m[wanted], (firm[own] & firm[other])[wanted], loose[wanted], firm, reach_m)
    return Mended(meetings, pairs[needed], mid_span)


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
