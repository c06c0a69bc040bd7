"""The roads, as links over the grid.

They are those of the planners' network, with its repairs, closures and speeds, in steps of about a cell. A step
joins the cells around it unless water lies between, so a road takes people over a river only where it crosses it.
A vehicle is boarded once, and goes all the way.
"""

from typing import NamedTuple

import numpy as np

from geodata.geography import Geography
from geodata.roads.graph import Graph
from geodata.travel.ground import slope_pace
from planning.access.settings import Mode
from planning.access.surface.ground import Flags, Ground
from planning.access.surface.search import Links
from planning.access.trips import Floats, Numbers

_CORNERS = ((-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5))


class RoadLinks(NamedTuple):
    """`nodes` follow the cells. `arrivals` are the drives from a node to a place's number."""

    links: Links
    nodes: int
    arrivals: Links


class _Steps(NamedTuple):
    """Equal parts of the edges, each from one of `points` to another. The network's own nodes are the first points."""

    points: Floats
    start: Numbers
    end: Numbers
    edge: Numbers
    share: Floats


def road_links(ground: Ground, geography: Geography, season: str, mode: Mode) -> RoadLinks:
    if geography.region.roads is None or geography.region.roads.empty:
        return RoadLinks(Links.of(), 0, Links.of())
    network = geography.timed_network(season)
    graph, joined, first = network.graph, network.joined, ground.pace.size
    counts = np.where(graph.joins, 1, np.ceil(graph.km / ground.cell_km.min()).clip(min=1)).astype(np.intp)
    steps = _steps(graph, counts)
    count, km = len(steps.points), graph.km[steps.edge] * steps.share
    spots, on_ground = ground.spots(steps.points), np.zeros(count, dtype=bool)
    # Nobody gets on or off in the middle of a bridge, a tunnel or a ferry.
    level = ~graph.within(joined.network.spans)[steps.edge]
    on_ground[steps.start[level]] = on_ground[steps.end[level]] = True
    on_ground[graph.node_at(joined.network.lines.position[joined.network.landings])] = True
    onto, off = _ways_on_and_off(ground, steps.points, spots, on_ground)

    def along(hours: Floats, offset: int) -> list[Links]:
        start, end, minutes = offset + steps.start, offset + steps.end, 60 * hours[steps.edge] * steps.share[:, None]
        return [Links(start, end, minutes[:, 0], km), Links(end, start, minutes[:, 1], km)]

    walks = along(network.hours, first)
    walked = np.isfinite(walks[0].minutes)
    if ground.terrain.walk_speeds:  # that raster has the roads in it, but knows of no bridge and no drawn road
        walked &= network.drawn[steps.edge] | ~level | _by_water(ground, spots)[steps.start]
        walks = [each.where(walked) for each in walks]
    on_foot = _touched(steps, walked, count)
    links = [
        *walks,
        onto._replace(end=first + onto.end).where(on_foot[onto.end]),
        off._replace(start=first + off.start).where(on_foot[off.start]),
    ]
    if mode == "walk":
        return RoadLinks(Links.of(*links), count, Links.of())
    drive_hours = geography.timed_network(season, walking=False).hours
    driven, aboard = _touched(steps, np.isfinite(drive_hours[:, 0])[steps.edge], count), first + count
    stops = np.flatnonzero(driven & on_foot)
    links += [
        *along(drive_hours, aboard),
        onto._replace(end=aboard + onto.end).where(driven[onto.end]),
        Links(first + stops, aboard + stops, np.zeros(len(stops)), np.zeros(len(stops))),
    ]
    legs, places = joined.drive.leg_km, np.arange(len(joined.places))
    arrivals = Links(
        aboard + graph.node_at(joined.drive.position), places, 60 * legs / geography.settings.off_road_kmh, legs
    )
    return RoadLinks(Links.of(*links), 2 * count, Links.of(arrivals))


def _steps(graph: Graph, counts: Numbers) -> _Steps:
    edge = np.repeat(np.arange(len(counts)), counts)
    turn = np.arange(len(edge)) - (counts.cumsum() - counts)[edge]
    inner = turn > 0
    low, high = graph.positions[edge[inner]].T
    points = np.vstack([graph.node_xy, graph.lines.xy_at(low + (high - low) * turn[inner] / counts[edge[inner]])])
    start = np.where(inner, graph.size + inner.cumsum() - 1, graph.ends[edge, 0])
    end = np.where(turn == counts[edge] - 1, graph.ends[edge, 1], np.roll(start, -1))
    return _Steps(points, start, end, edge, 1 / counts[edge])


def _touched(steps: _Steps, chosen: Flags, count: int) -> Flags:
    return np.bincount(np.concatenate([steps.start[chosen], steps.end[chosen]]), minlength=count) > 0


def _by_water(ground: Ground, spots: Floats) -> Flags:
    cells = ground.open_cells(spots)
    return np.asarray((cells < 0) | (ground.barred.ravel()[cells] > 0))


def _ways_on_and_off(ground: Ground, points: Floats, spots: Floats, usable: Flags) -> tuple[Links, Links]:
    """From the centres of the four cells around each point to the point's own number, and back."""
    point = np.tile(np.flatnonzero(usable), len(_CORNERS))
    cell = ground.open_cells(spots[point] + np.repeat(_CORNERS, usable.sum(), axis=0))
    kept = (cell >= 0) & ~ground.across_water(spots[point], cell)
    point, cell = point[kept], cell[kept]
    km = np.hypot(*((ground.centres(cell) - spots[point]) * ground.cell_km[cell // ground.grid.columns]).T)
    rise_km = np.nan_to_num(ground.terrain.heights(points)[point] / 1000 - ground.heights.ravel()[cell])
    # Over less than a cell, a rise says more of the two rasters' resampling than of the ground.
    slope, flat = rise_km / np.maximum(km, ground.cell_km.min() / 2), km * ground.pace.ravel()[cell]
    up, down = flat * slope_pace(slope), flat * slope_pace(-slope)
    return Links(cell, point, up, km), Links(point, cell, down, km)
