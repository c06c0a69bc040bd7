"""Where each place joins the roads. It never depends on what is closed, so no place can step round a closure."""

from dataclasses import dataclass

import numpy as np
import shapely

from geodata.region import Places
from geodata.roads.joining.targets import Reached, Targets
from geodata.roads.lines import Flags, Floats, Lines, Numbers
from geodata.roads.repair import BARRIER_M, Network
from geodata.settings import FARTHEST_ROAD_KM
from geodata.travel.direct import apart_km
from geodata.travel.obstacles import Obstacles

VEHICLE_REACH_KM = 0.5  # how much farther than the nearest footpath a road may be, for a vehicle to get there
_SCRAP_SHARE = 0.2  # a piece of network is a scrap beside one that is five times as long
_PAST_SCRAP_M = 1000.0


@dataclass(frozen=True, eq=False)
class Access:
    """For each place, the position at which it joins and the length of its off-road leg, infinite if it cannot.

    `piece` numbers the connected piece of all the lines that it joins, or is -1. `leap_km` is how much farther the leg
    goes than the nearest line, where it passes over a scrap. `by_water` marks those that water keeps from the nearest.
    """

    position: Floats
    leg_km: Floats
    piece: Numbers
    leap_km: Floats
    by_water: Flags

    @property
    def joined(self) -> Flags:
        return np.isfinite(self.leg_km)


def join_places(
    network: Network,
    places: Places,
    for_vehicles: Flags,
    for_walkers: Flags,
    off_road_km: float | None,
    obstacles: Obstacles | None,
) -> tuple[Access, Access, Access]:
    """How the places are reached on foot, by vehicle, and on foot if there were no footpaths."""
    farthest_km = np.full(len(places), FARTHEST_ROAD_KM)
    roads = for_vehicles | network.roads
    walk = road = _nearest(network, places, obstacles, for_vehicles & for_walkers, roads, farthest_km, farthest_km)
    if (for_walkers & ~for_vehicles).any():
        leap_km = np.minimum(road.leg_km + 1e-6, farthest_km)
        walk = _nearest(network, places, obstacles, for_walkers, np.ones_like(roads), farthest_km, leap_km)
    if off_road_km is not None:
        limit_km = np.full(len(places), off_road_km)
    else:
        # A footpath from the place to its road shows that vehicles stop at the road. One that leads nowhere does not.
        limit_km = np.where(walk.piece == road.piece, walk.leg_km + VEHICLE_REACH_KM, np.inf).clip(max=farthest_km)
    if (road.leg_km[road.joined] <= limit_km[road.joined]).all() and not (for_vehicles & ~for_walkers).any():
        return walk, road, road
    return walk, _nearest(network, places, obstacles, for_vehicles, roads, limit_km, limit_km), road


def flat_metres(lines: Lines, places: Places) -> Floats:
    return np.nan_to_num(lines.flatten(places.xy), posinf=1e9, neginf=-1e9)


def _nearest(
    network: Network,
    places: Places,
    obstacles: Obstacles | None,
    usable: Flags,
    linking: Flags,
    limit_km: Floats,
    leap_limit_km: Floats,
) -> Access:
    """Join the `usable` lines. Whether one is a scrap goes by all the `linking` lines that it is connected to."""
    lines, targets, count = network.lines, Targets(network, usable), len(places)
    if not len(targets):
        return Access(
            np.zeros(count), np.full(count, np.inf), np.full(count, -1), np.zeros(count), np.zeros(count, bool)
        )
    metres = flat_metres(lines, places)
    nearest = targets.nearest(metres)
    position, away_m = targets.project(metres, nearest)
    by_water, tried = np.zeros(count, dtype=bool), np.flatnonzero(away_m <= 1010 * limit_km)
    by_water[tried[targets.barred(places.xy[tried], position[tried], obstacles)]] = True
    for place in np.flatnonzero(by_water):
        found = targets.reachable(places.xy[place], 1000 * limit_km[place], obstacles)
        nearest[place], position[place], away_m[place] = found or (nearest[place], position[place], np.inf)

    piece_km, leap_km = network.pieces(linking)[1][targets.line], np.zeros(count)
    own_km = piece_km[nearest]
    reach_m = np.minimum(away_m + _PAST_SCRAP_M, leap_limit_km * 1000)
    for place in np.flatnonzero((own_km < _SCRAP_SHARE * piece_km.max()) & (away_m <= reach_m)):
        near = targets.tree.query(shapely.box(*(metres[place] - reach_m[place]), *(metres[place] + reach_m[place])))
        positions, gaps_m = targets.project(metres[place], near)
        largest_km = piece_km[near][gaps_m <= reach_m[place]].max(initial=0)
        if own_km[place] < _SCRAP_SHARE * largest_km:
            best = np.where(piece_km[near] >= _SCRAP_SHARE * largest_km, gaps_m, np.inf).argmin()
            found = Reached(near[best], positions[best], gaps_m[best])
            if len(targets.barred(places.xy[[place]], positions[[best]], obstacles)):
                found = targets.reachable(
                    places.xy[place], reach_m[place], obstacles, piece_km >= _SCRAP_SHARE * largest_km
                )
            if found:
                position[place], leap_km[place] = found.position, (found.away_m - away_m[place]) / 1000

    position = _clear_of_barriers(network, position)
    leg_km = apart_km(places.xy, lines.xy_at(position), plane=places.plane)
    joined, piece = (leg_km <= limit_km) & np.isfinite(away_m), network.all_pieces[lines.line_at(position)]
    return Access(position, np.where(joined, leg_km, np.inf), np.where(joined, piece, -1), leap_km * joined, by_water)


def _clear_of_barriers(network: Network, position: Floats) -> Floats:
    """A place right at a barrier, as beyond a gate at the end of a road, joins the road beside it."""
    lines, moved = network.lines, position.copy()
    blocked = np.unique(np.vstack([network.vehicle_barriers, network.walker_barriers]), axis=0)
    if len(blocked):
        low, high = blocked[np.maximum(np.searchsorted(blocked[:, 0], position + 1e-6) - 1, 0)].T
        inside = (position >= low - 1e-6) & (position <= high + 1e-6)
        starts_line = low - lines.position[lines.first[lines.line_at(low)]] < BARRIER_M / 2
        moved[inside] = np.where(starts_line, high, low)[inside]
    return moved
