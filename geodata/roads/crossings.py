"""Where a road or path crosses water, and is not marked as a bridge, tunnel or ferry."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.language.messages import join, tr, trn
from geodata.reading.phrases import season_kinds
from geodata.reading.question import TravelFix
from geodata.region import Finding
from geodata.roads.graph import connect
from geodata.roads.lines import Floats
from geodata.roads.repair import BARRIER_M, Network
from geodata.settings import TravelSettings
from geodata.travel.obstacles import Obstacles
from geodata.wording import seasons_joined

Shapes = NDArray[np.object_]

_RING_M = 0.5
_SAME_CROSSING_M = 15.0
_MISPLACED_BRIDGE_M = 50.0  # a bridge that spans no water is for the river that the road meets this near to it
_OFF_THE_BANK = 0.15  # a road that gets no farther into the water than this share of its wet length follows the bank


class Crossings(NamedTuple):
    """`spans` are pairs of positions round each crossing, on every line there. `points` has each place once."""

    spans: Floats
    points: Floats


def find_crossings(network: Network, obstacles: Obstacles | None) -> Crossings:
    """A road that only touches a river, ends at it or strays over its bank does not cross it."""
    lines = network.lines
    if obstacles is None or not len(obstacles.shapes):
        return Crossings(np.empty((0, 2)), np.empty((0, 2)))
    shapes = shapely.linestrings(obstacles.flatten(lines.xy), indices=lines.line)
    on_ground = network.built & ~network.spans
    roads, bridges = shapely.STRtree(shapes[on_ground]), shapes[network.spans]
    water = shapely.STRtree(np.concatenate([obstacles.rivers, obstacles.lakes]))
    points = np.concatenate([_over_rivers(roads, obstacles), _through_lakes(roads, obstacles.lakes)])
    dry_bridges = shapely.STRtree(np.delete(bridges, water.query(bridges, "intersects")[0]))
    points = np.delete(points, dry_bridges.query(points, "dwithin", _MISPLACED_BRIDGE_M)[0])
    xy = obstacles.restore(shapely.get_coordinates(points))
    if not len(xy):
        return Crossings(np.empty((0, 2)), xy)
    metres = lines.flatten(xy)
    # On a long segment, a straight line on one flat map strays a little from that on another.
    point, segment = lines.tree.query(shapely.points(metres), "dwithin", _MISPLACED_BRIDGE_M)
    segment = lines.segments[segment]
    point, segment = point[on_ground[lines.line[segment]]], segment[on_ground[lines.line[segment]]]
    position, away_m = lines.project(metres[point], segment)
    least_m = np.full(len(xy), np.inf)
    np.minimum.at(least_m, point, away_m)
    there = away_m <= least_m[point] + BARRIER_M
    line = lines.line[segment[there]]
    low, high = lines.position[lines.first[line], None], lines.position[lines.last[line], None]
    spans = np.clip(position[there, None] + np.array([-BARRIER_M, BARRIER_M]), low, high)
    groups = connect(len(xy), shapely.STRtree(points).query(points, "dwithin", _SAME_CROSSING_M).T)
    return Crossings(spans, xy[np.unique(groups, return_index=True)[1]])


def _over_rivers(roads: shapely.STRtree, obstacles: Obstacles) -> Shapes:
    """The points at which roads leave on both sides of a river. Either may be drawn as several lines there."""
    river, road = roads.query(obstacles.rivers, "intersects")
    met = shapely.get_coordinates(shapely.intersection(obstacles.rivers[river], roads.geometries[road]))
    points = shapely.points(np.unique(met.round(3), axis=0))
    points = np.delete(points, shapely.STRtree(points).query(obstacles.lakes, "intersects")[1])
    rings = shapely.boundary(shapely.buffer(points, _RING_M, quad_segs=2))
    banks, ways = (_bearings(points, rings, tree) for tree in (shapely.STRtree(obstacles.rivers), roads))
    sides = [set(np.searchsorted(bank, way) % max(len(bank), 1)) for bank, way in zip(banks, ways, strict=True)]
    return np.asarray(points[[len(each) > 1 for each in sides]])


def _bearings(points: Shapes, rings: Shapes, lines: shapely.STRtree) -> list[Floats]:
    """For each point, the directions in which the lines leave it, in order."""
    ring, line = lines.query(rings, "intersects")
    xy, pair = shapely.get_coordinates(shapely.intersection(rings[ring], lines.geometries[line]), return_index=True)
    angles = np.arctan2(*(xy - shapely.get_coordinates(points)[ring[pair]]).T)
    order = np.lexsort((angles, ring[pair]))
    return np.split(angles[order], np.searchsorted(ring[pair][order], np.arange(1, len(points) + 1)))[:-1]


def _through_lakes(roads: shapely.STRtree, lakes: Shapes) -> Shapes:
    """The middle of each piece of road that goes from shore to shore."""
    middles: list[Any] = []
    lake, road = roads.query(lakes, "intersects")
    for number in np.unique(lake):
        parts = shapely.get_parts(shapely.intersection(roads.geometries[road[lake == number]], lakes[number]))
        wet = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(parts[shapely.length(parts) > 0]))))
        middle, shore = shapely.line_interpolate_point(wet, 0.5, normalized=True), shapely.boundary(lakes[number])
        ends_m = np.maximum(*(shapely.distance(shore, shapely.get_point(wet, end)) for end in (0, -1)))
        far_enough_m = np.minimum(_OFF_THE_BANK * shapely.length(wet), _MISPLACED_BRIDGE_M)
        middles += list(middle[(ends_m < _RING_M) & (shapely.distance(shore, middle) > far_enough_m)])
    return np.array(middles, dtype=object)


def crossing_findings(crossings: Crossings, settings: TravelSettings) -> list[Finding]:
    if not (count := len(crossings.points)):
        return []
    found = trn(
        "A road or path crosses water in {count:,.0f} place that is not marked as a bridge.",
        "Roads or paths cross water in {count:,.0f} places that are not marked as bridges.",
        count,
    )
    wet = [season for season in settings.seasons if "wet" in season_kinds(season)]
    if settings.closed_crossings:
        state = tr("Nobody passes there in: {seasons}.", seasons=seasons_joined(settings.closed_crossings))
        label = trn("Open this crossing all year", "Open these crossings all year", count)
        fixes = [TravelFix("roads", label, {"closed_crossings": []})]
    else:
        state = tr("People and vehicles are taken to pass there in every season.")
        label = trn("Close this crossing in the rains", "Close these crossings in the rains", count)
        fixes = [TravelFix("roads", label, {"closed_crossings": wet})] * bool(wet)
    points = tuple((x, y) for x, y in crossings.points.tolist())
    return [Finding("unbridged_crossings", "note", join(" ", [found, state]), points=points, fixes=tuple(fixes))]
