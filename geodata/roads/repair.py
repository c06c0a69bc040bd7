"""Repair of road lines as field data needs it: drop duplicates, split at junctions and crossings, and join gaps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.roads.classes import road_kind
from geodata.roads.gaps import mend_ends
from geodata.roads.graph import SAME_POINT_M, Graph, split_lines
from geodata.roads.lines import Flags, Floats, Lines, Numbers
from geodata.travel.direct import apart_km
from geodata.travel.obstacles import Obstacles

BARRIER_M = 0.2  # a barrier blocks this much of its road on either side
_LONGEST_MISSING_LINK_KM = 1.0


@dataclass(frozen=True, eq=False)
class Network:
    """Repaired roads. `meetings` and `joins` are pairs of positions: at one point, and across a gap.

    `line_of_row` gives the line that each row of the roads table became. Duplicates share one, and -1 is none. Lines
    that are not `built` have no row and carry nobody: they only show that a gap is real.
    """

    lines: Lines
    line_of_row: Numbers
    meetings: Floats
    joins: Floats
    built: Flags  # this and the next three are by line
    roads: Flags  # no footpath by its class, whoever may use it
    spans: Flags  # a bridge, tunnel or ferry
    service: Numbers  # the same for the parts of one ferry, and -1 on land
    landings: Numbers  # the vertices at which spans can be entered
    vehicle_barriers: Floats  # pairs of positions, with the barrier between them
    walker_barriers: Floats

    def graph(self, stops: Floats) -> Graph:
        """The network, with nodes at the positions `stops` as well as at its junctions and round its barriers."""
        cuts = np.concatenate([stops, self.vehicle_barriers.ravel(), self.walker_barriers.ravel()])
        return split_lines(self.lines, self.meetings, self.joins, cuts)

    @cached_property
    def bare_graph(self) -> Graph:
        """The network without any places."""
        return self.graph(np.empty(0))

    def by_line(self, values: Floats | Flags) -> Floats:
        """Values by row of the roads table as values by line. Among duplicates the largest counts."""
        return _by_line(self.line_of_row, values, len(self.built))

    def pieces(self, usable: Flags) -> tuple[Numbers, Floats]:
        """For each line, a number for the connected piece of usable lines that it is in, and that piece's km."""
        graph = self.bare_graph
        edges = graph.within(usable)
        island = graph.islands(edges)
        total_km = np.bincount(island[graph.ends[edges, 0]], graph.km[edges], minlength=graph.size).astype(float)
        piece = island[graph.node_at(self.lines.position[self.lines.first])]
        return piece, total_km[piece]

    @cached_property
    def all_pieces(self) -> Numbers:
        """For each line, a number for all that it is connected to, by any line whatever."""
        return self.pieces(np.ones_like(self.built))[0]

    @cached_property
    def ferry_km(self) -> Floats:
        """For each line, the length of the whole crossing that it is part of, or 0 on land."""
        lines = self.lines
        km = lines.km_at(lines.position[lines.last]) - lines.km_at(lines.position[lines.first])
        return np.where(self.service < 0, 0, np.bincount(self.service + 1, km)[self.service + 1])


def _by_line(line_of_row: Numbers, values: Floats | Flags, count: int) -> Floats:
    result = np.zeros(count)
    np.maximum.at(result, line_of_row[line_of_row >= 0], values[line_of_row >= 0].astype(float))
    return result


def repair_roads(
    roads: pd.DataFrame, unbuilt: pd.DataFrame | None, *, plane: bool, join_m: float, obstacles: Obstacles | None = None
) -> Network:
    """Make a network from the `roads` and the `unbuilt` lines of a Region."""
    if not (shapely.length(np.asarray(roads["geometry"].array)) > 0).any():
        raise InputError(tr("Every line in the roads file has no length. Choose another file, or plan without roads."))
    table = roads if unbuilt is None or unbuilt.empty else pd.concat([roads, _missing_links(unbuilt, plane)])
    geometries = np.asarray(table["geometry"].array)
    rows = np.flatnonzero(shapely.length(geometries) > 0)
    line_of_row = np.full(len(table), -1)
    line_of_row[rows] = pd.factorize(shapely.to_wkb(shapely.normalize(geometries[rows]), output_dimension=2))[0]
    first_rows = rows[np.unique(line_of_row[rows], return_index=True)[1]]
    lines, built = Lines(geometries[first_rows], plane=plane), first_rows < len(roads)
    line_of_row[len(roads) :][built[line_of_row[len(roads) :]]] = -1  # a copy of a line that is built says nothing

    def any_row(values: object) -> Flags:
        return _by_line(line_of_row, np.asarray(values, dtype=bool), len(built)) > 0

    spans = any_row(table["structure"] != "")
    separated = spans | any_row(table["grade_separated"])
    by_class = ~built | any_row([road_kind(name) != "path" for name in table["road_class"].tolist()])
    service = np.where(any_row(table["structure"] == "ferry"), pd.factorize(table["file_id"])[0][first_rows], -1)
    crossings = _crossings(lines, separated)
    mended = mend_ends(
        lines, crossings, separated=separated, roads=by_class, service=service, join_m=join_m, obstacles=obstacles
    )
    landings = np.setdiff1d(np.concatenate([lines.first[spans], lines.last[spans]]), mended.mid_span)
    line_of_row = line_of_row[: len(roads)]
    barriers = _barriers(lines, line_of_row, roads)
    return Network(
        lines, line_of_row, mended.meetings, mended.joins, built, by_class, spans, service, landings, *barriers
    )


def _missing_links(unbuilt: pd.DataFrame, plane: bool) -> pd.DataFrame:
    """The unbuilt lines that are short enough for a join, or a village's leap to another road, to stand in for."""
    geometries = np.asarray(unbuilt["geometry"].array)
    start, end = (shapely.get_coordinates(shapely.get_point(geometries, index)) for index in (0, -1))
    return unbuilt[apart_km(start, end, plane=plane) <= _LONGEST_MISSING_LINK_KM]


def _barriers(lines: Lines, line_of_row: Numbers, roads: pd.DataFrame) -> tuple[Floats, Floats]:
    """The bits of road that are blocked for vehicles, and for walkers."""
    blocked = []
    for line, barriers in zip(line_of_row.tolist(), roads["barriers"].tolist(), strict=True):
        for x, y, stops_vehicles, stops_walkers in barriers if line >= 0 else ():
            segments = lines.segments_of(line)
            positions, away_m = lines.project(lines.flatten(np.array([[x, y]]))[0], segments)
            low, high = lines.position[[lines.first[line], lines.last[line]]]
            blocked += [
                (max(at - BARRIER_M, low), min(at + BARRIER_M, high), stops_vehicles, stops_walkers)
                for at in positions[away_m <= away_m.min(initial=np.inf) + SAME_POINT_M / 10]
            ]
    table = np.array(blocked, dtype=float).reshape(-1, 4)
    return table[table[:, 2] > 0, :2], table[table[:, 3] > 0, :2]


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
