"""Where each place joins the roads. It never depends on what is closed, so no place can step round a closure."""

from dataclasses import dataclass

import numpy as np
import shapely

from geodata.region import Places
from geodata.roads.lines import Flags, Floats
from geodata.roads.repair import Network
from geodata.travel.direct import apart_km

FARTHEST_ROAD_KM = 20.0
VEHICLE_REACH_KM = 0.5  # how much farther than the nearest footpath a road may be, for a vehicle to get there
_SCRAP_SHARE = 0.2  # a piece of network is a scrap beside one that is five times as long
_PAST_SCRAP_M = 1000.0


@dataclass(frozen=True, eq=False)
class Access:
    """For each place, the position at which it joins and the length of its off-road leg, infinite if it cannot."""

    position: Floats
    leg_km: Floats

    @property
    def joined(self) -> Flags:
        return np.isfinite(self.leg_km)


def join_places(network: Network, places: Places, for_vehicles: Flags) -> tuple[Access, Access]:
    """How the places are reached on foot, and by vehicle over the lines marked `for_vehicles`."""
    walk = _nearest(network, places, np.ones_like(for_vehicles), np.full(len(places), FARTHEST_ROAD_KM))
    if for_vehicles.all():
        return walk, walk
    return walk, _nearest(network, places, for_vehicles, np.minimum(walk.leg_km + VEHICLE_REACH_KM, FARTHEST_ROAD_KM))


def _nearest(network: Network, places: Places, usable: Flags, limit_km: Floats) -> Access:
    lines = network.lines
    if not usable.any():
        return Access(np.zeros(len(places)), np.full(len(places), np.inf))
    chosen = usable[lines.line[lines.segments]]
    segments = lines.segments[chosen]
    tree = lines.tree if chosen.all() else shapely.STRtree(lines.shapes[chosen])
    metres = np.nan_to_num(lines.flatten(places.xy), posinf=1e9, neginf=-1e9)
    nearest = segments[tree.query_nearest(shapely.points(metres), all_matches=False)[1]]
    position, away_m = lines.project(metres, nearest)

    piece_km = _piece_km(network, usable)
    own_km = piece_km[lines.line[nearest]]
    reach_m = np.minimum(away_m + _PAST_SCRAP_M, limit_km * 1000)
    for place in np.flatnonzero((own_km < _SCRAP_SHARE * piece_km.max()) & (away_m <= reach_m)):
        near = segments[tree.query(shapely.box(*(metres[place] - reach_m[place]), *(metres[place] + reach_m[place])))]
        near_km = piece_km[lines.line[near]]
        targets, gaps_m = lines.project(metres[place], near)
        within = gaps_m <= reach_m[place]
        largest_km = near_km[within].max(initial=0)
        if own_km[place] < _SCRAP_SHARE * largest_km:
            position[place] = targets[np.where(near_km >= _SCRAP_SHARE * largest_km, gaps_m, np.inf).argmin()]

    leg_km = apart_km(places.xy, lines.xy_at(position), plane=places.plane)
    return Access(position, np.where(leg_km <= limit_km, leg_km, np.inf))


def _piece_km(network: Network, usable: Flags) -> Floats:
    """For each line, the length of the connected piece of usable lines that it belongs to."""
    graph = network.graph(np.empty(0))
    edges = graph.within(usable)
    island = graph.islands(edges)
    total_km = np.bincount(island[graph.ends[edges, 0]], graph.km[edges], minlength=graph.size).astype(float)
    return total_km[island[graph.node_at(network.lines.position[network.lines.first])]]
