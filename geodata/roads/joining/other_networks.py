"""Walks between places that join unconnected networks.

A place joins the nearest line, which may be a footpath that leads nowhere. So that no footpath takes a route away, it
can also walk straight to any other network that is no farther than its road, for the trips that its own cannot make.
Footpaths never move that road, so more of them can only add to the networks that a place reaches.
"""

from typing import NamedTuple

import numpy as np
import shapely

from geodata.region import Places
from geodata.roads.joining.access import Access, flat_metres
from geodata.roads.joining.targets import Targets
from geodata.roads.lines import Flags, Floats, Numbers
from geodata.roads.repair import Network
from geodata.settings import FARTHEST_ROAD_KM
from geodata.travel.direct import apart_km
from geodata.travel.obstacles import Obstacles


class SharedNetwork(NamedTuple):
    """The places that reach one piece of network. The first `visitors` of them have another as their own."""

    piece: int
    places: Numbers
    position: Floats
    leg_km: Floats
    visitors: int


def shared_networks(
    network: Network, places: Places, for_walkers: Flags, walk: Access, road: Access, obstacles: Obstacles | None
) -> list[SharedNetwork]:
    """The longest first. A trip between two networks goes by the first of these that both its places reach."""
    reach_km = np.where(road.joined, road.leg_km, FARTHEST_ROAD_KM) + 1e-6
    seeking = np.flatnonzero(walk.joined & (walk.leg_km - walk.leap_km < reach_km - 1e-3))
    if not len(seeking):
        return []
    lines, targets = network.lines, Targets(network, for_walkers)
    metres = flat_metres(lines, places)
    order = np.argsort(network.all_pieces[targets.line], kind="stable")
    pieces, starts = np.unique(network.all_pieces[targets.line[order]], return_index=True)
    corners = shapely.bounds(targets.shapes[order])
    low, high = np.minimum.reduceat(corners[:, :2], starts), np.maximum.reduceat(corners[:, 2:], starts)
    piece_km = network.pieces(np.ones_like(for_walkers))[1][targets.line[order[starts]]]
    reach_m = 1010 * reach_km[seeking, None]  # the flat map may stretch a little
    boxes = shapely.box(*(metres[seeking] - reach_m).T, *(metres[seeking] + reach_m).T)
    near, number = shapely.STRtree(shapely.box(*low.T, *high.T)).query(boxes)
    foreign = walk.piece[seeking[near]] != pieces[number]
    near, number = seeking[near[foreign]], number[foreign]

    shared: list[SharedNetwork] = []
    on_longest = walk.piece == pieces[piece_km.argmax()]
    for each in sorted(set(number.tolist()), key=lambda each: (-piece_km[each], each)):
        visitors, own = near[number == each], np.flatnonzero(walk.piece == pieces[each])
        if on_longest[visitors].all() and on_longest[own].all():
            continue
        among = order[starts[each] : starts[each + 1] if each + 1 < len(starts) else None]
        position = targets.project(metres[visitors], targets.nearest(metres[visitors], among))[0]
        is_own_road, dry = road.piece[visitors] == pieces[each], np.ones(len(visitors), dtype=bool)
        for row in targets.barred(places.xy[visitors], position, obstacles):
            place, on_piece = visitors[row], network.all_pieces[targets.line] == pieces[each]
            found = (
                None
                if is_own_road[row]
                else targets.reachable(places.xy[place], 1000 * reach_km[place], obstacles, on_piece)
            )
            position[row], dry[row] = found.position if found else road.position[place], bool(found) or is_own_road[row]
        leg_km = apart_km(places.xy[visitors], lines.xy_at(position), plane=places.plane)
        within = dry & ((leg_km <= reach_km[visitors]) | is_own_road)
        members = np.concatenate([visitors[within], own])
        if each == piece_km.argmax():
            on_longest[members] = True
        if len(set(walk.piece[members].tolist())) > 1:
            position = np.concatenate([position[within], walk.position[own]])
            leg_km = np.concatenate([leg_km[within], walk.leg_km[own]])
            shared.append(SharedNetwork(int(pieces[each]), members, position, leg_km, int(within.sum())))
    return shared
