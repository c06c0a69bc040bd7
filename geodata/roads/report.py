"""The data check's lines about the road network."""

import numpy as np

from geodata.region import Finding, Places
from geodata.roads.access import FARTHEST_ROAD_KM
from geodata.roads.lines import Floats
from geodata.roads.routing import JoinedNetwork
from geodata.wording import counted, village_finding

_FAR_KM = 2.0


def network_findings(joined: JoinedNetwork, places: Places, join_m: float) -> list[Finding]:
    """What was repaired, and who is hard to reach even with every road open."""
    return [*_repairs(joined, join_m), *_reach(joined, places)]


def _repairs(joined: JoinedNetwork, join_m: float) -> list[Finding]:
    network, lines, found = joined.network, joined.network.lines, []

    def add(kind: str, message: str, positions: Floats) -> None:
        points = tuple((x, y) for x, y in lines.xy_at(positions).tolist())
        found.append(Finding(kind, "repaired", message, points=points))

    copies = np.bincount(network.line_of_row[network.line_of_row >= 0]) - 1
    if copies.any():
        middles = (lines.position[lines.first] + lines.position[lines.last]) / 2
        add("duplicate_roads", f"Dropped {counted(int(copies.sum()), 'duplicate road line')}.", middles[copies > 0])
    if empty := int((network.line_of_row < 0).sum()):
        add("empty_roads", f"Dropped {counted(empty, 'road line')} with no length.", np.empty(0))
    if gaps := len(network.joins):
        message = f"Joined {counted(gaps, 'gap')} of up to {join_m:g} m, where a road stopped short of another."
        add("gaps_joined", message, network.joins[:, 0])
    return found


def _reach(joined: JoinedNetwork, places: Places) -> list[Finding]:
    graph, walk, drive = joined.graph, joined.walk, joined.drive
    # The main network is the one with the most people, or failing that the most places.
    weight = np.concatenate([places.population, np.zeros(len(places.facilities))]) + 1e-6
    island = graph.islands()[graph.node_at(walk.position)]
    cut_off = walk.joined & (island != np.bincount(island, weight * walk.joined, minlength=1).argmax())
    driven = graph.islands(graph.within(joined.for_vehicles))[graph.node_at(drive.position)]
    by_vehicle = drive.joined & (driven == np.bincount(driven, weight * drive.joined, minlength=1).argmax())
    found = []
    if not walk.joined.all():
        text = (
            f"Over {FARTHEST_ROAD_KM:g} km from any road, and so with no route by road: {{places}}. "
            "Check their coordinates, and that the roads cover the whole area."
        )
        found.append(village_finding("beyond_roads", "attention", text, places, ~walk.joined))
    if cut_off.any():
        text = (
            f"On {counted(len(set(island[cut_off])), 'piece')} of road with no link to the main network: {{places}}. "
            "If there is a link on the ground, add that road or join road ends over a wider gap."
        )
        found.append(village_finding("road_islands", "attention", text, places, cut_off))
    if (far := walk.joined & (walk.leg_km > _FAR_KM)).any():
        text = f"Over {_FAR_KM:g} km from a road or path: {{places}}. The way to the road counts as a straight line."
        found.append(village_finding("far_from_road", "note", text, places, far))
    if (on_foot := walk.joined & ~cut_off & ~by_vehicle).any():
        text = "Reached on foot only, as no road for vehicles leads there: {places}."
        found.append(village_finding("on_foot_only", "note", text, places, on_foot))
    return found
