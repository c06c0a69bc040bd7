"""The data check's lines about the road network."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from geodata.language.messages import tr, trn
from geodata.region import Finding, Places
from geodata.roads.crossings import crossing_findings
from geodata.roads.joining.access import Access
from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.lines import Flags, Floats, Numbers
from geodata.roads.paths import both_ways
from geodata.settings import FARTHEST_ROAD_KM, TravelSettings
from geodata.wording import chosen_words, village_finding

_FAR_KM = 2.0
_LEAP_KM = 0.05  # a shorter leap is within the error of a village's position


def network_findings(joined: JoinedNetwork, settings: TravelSettings) -> list[Finding]:
    """What was repaired, and who is hard to reach even with every road open."""
    return [
        *_repairs(joined, settings.join_m),
        *_reach(joined),
        *_water(joined),
        *crossing_findings(joined.crossings, settings),
        *_off_road(joined, settings.off_road_kmh),
        *_ferries(joined, settings.walk_ferry_km),
    ]


def _repairs(joined: JoinedNetwork, join_m: float) -> list[Finding]:
    network, lines, found = joined.network, joined.network.lines, []

    def add(kind: str, message: str, positions: Floats) -> None:
        points = tuple((x, y) for x, y in lines.xy_at(positions).tolist())
        found.append(Finding(kind, "repaired", message, points=points))

    copies = np.bincount(network.line_of_row[network.line_of_row >= 0], minlength=len(lines.first)).clip(min=1) - 1
    if copies.any():
        middles = (lines.position[lines.first] + lines.position[lines.last]) / 2
        message = trn(
            "Dropped {count:,.0f} duplicate road line.", "Dropped {count:,.0f} duplicate road lines.", int(copies.sum())
        )
        add("duplicate_roads", message, middles[copies > 0])
    if empty := int((network.line_of_row < 0).sum()):
        message = trn(
            "Dropped {count:,.0f} road line with no length.", "Dropped {count:,.0f} road lines with no length.", empty
        )
        add("empty_roads", message, np.empty(0))
    joins = network.joins[network.built[lines.line_at(network.joins)].all(axis=1)]
    if gaps := len(joins):
        message = trn(
            "Joined {count:,.0f} gap of up to {metres:g} m, where a road stopped short of another.",
            "Joined {count:,.0f} gaps of up to {metres:g} m, where a road stopped short of another.",
            gaps,
            metres=join_m,
        )
        add("gaps_joined", message, joins[:, 0])
    return found


def _weights(places: Places) -> Floats:
    """The main network is the one with the most people, or failing that the most places."""
    return np.concatenate([places.population, np.zeros(len(places.facilities))]) + 1e-6


def _islands(joined: JoinedNetwork, edges: Flags, access: Access) -> Numbers:
    return joined.graph.islands(edges)[joined.graph.node_at(access.position)]


def _on_main(island: Numbers, access: Access, places: Places) -> Flags:
    main = np.bincount(island, _weights(places) * access.joined, minlength=1).argmax()
    return np.asarray(access.joined & (island == main))


def _reach(joined: JoinedNetwork) -> list[Finding]:
    places, walk, drive = joined.places, joined.walk, joined.drive
    island = _islands(joined, joined.walkable(np.inf) | joined.drivable, walk)
    on_main = _on_main(island, walk, places)
    leaping = np.maximum(walk.leap_km, drive.leap_km) > _LEAP_KM
    cut_off = walk.joined & ~on_main
    for shared in joined.shared:
        visitors = shared.places[: shared.visitors]
        leaping[visitors] |= ~on_main[visitors] | (joined.road.piece != walk.piece)[visitors]
        if on_main[shared.places].any():
            cut_off[shared.places] = False
    by_vehicle = _on_main(_islands(joined, joined.drivable, drive), drive, places)
    found = []
    if (beyond := ~walk.joined & ~walk.by_water).any():
        text = tr(
            "Over {km:g} km from any road, and so with no route by road: {places}. Check their coordinates, "
            "and that the roads cover the whole area.",
            km=FARTHEST_ROAD_KM,
            places=chosen_words(places, beyond),
        )
        found.append(village_finding("beyond_roads", "attention", text, places, beyond))
    if cut_off.any():
        text = trn(
            "On {count:,.0f} piece of road with no link to the main network: {places}. "
            "If there is a link on the ground, add that road or join road ends over a wider gap.",
            "On {count:,.0f} pieces of road with no link to the main network: {places}. "
            "If there is a link on the ground, add that road or join road ends over a wider gap.",
            len(set(island[cut_off])),
            places=chosen_words(places, cut_off),
        )
        found.append(village_finding("road_islands", "attention", text, places, cut_off))
    if leaping.any():
        text = tr(
            "Taken across country to another road, because their own road or path has no link to it: "
            "{places}. If a river or cliff lies between, their trips are longer than shown. Add the missing "
            "link, or join road ends over a wider gap.",
            places=chosen_words(places, leaping),
        )
        found.append(village_finding("own_road_passed", "attention", text, places, leaping))
    if (on_foot := walk.joined & ~cut_off & ~by_vehicle).any():
        text = tr(
            "Reached on foot only, as no road for vehicles leads there: {places}.", places=chosen_words(places, on_foot)
        )
        found.append(village_finding("on_foot_only", "note", text, places, on_foot))
    return found


def _water(joined: JoinedNetwork) -> list[Finding]:
    walk, found = joined.walk, []
    if (cut_off := walk.by_water & ~walk.joined).any():
        text = tr(
            "Water bars every straight way to a road or path for {places}, so no route leads there. If people cross "
            "it or go round it, draw the bridge or path.",
            places=chosen_words(joined.places, cut_off),
        )
        found.append(village_finding("across_water", "attention", text, joined.places, cut_off))
    if (led_round := walk.by_water & walk.joined).any():
        text = tr(
            "The nearest road or path is across water for {places}, so a farther one is used. If people do cross, "
            "draw the bridge or path.",
            places=chosen_words(joined.places, led_round),
        )
        found.append(village_finding("road_across_water", "note", text, joined.places, led_round))
    return found


def _off_road(joined: JoinedNetwork, off_road_kmh: float) -> list[Finding]:
    places, walk, drive, found = joined.places, joined.walk, joined.drive, []
    if (driven := drive.joined & (drive.leg_km > _FAR_KM)).any():
        text = tr(
            "Vehicles are taken to drive over {km:g} km across country to reach {places}. The longest such "
            "drive is {longest:.1f} km, in a straight line at {kmh:g} km/h. Add the missing roads, or set "
            "the longest drive off the road (off_road_km).",
            km=_FAR_KM,
            longest=drive.leg_km[driven].max(),
            kmh=off_road_kmh,
            places=chosen_words(places, driven),
        )
        found.append(village_finding("far_from_road", "attention", text, places, driven))
    if (walked := walk.joined & (walk.leg_km > _FAR_KM) & ~driven).any():
        text = tr(
            "Over {km:g} km from a road or path: {places}. The way to the road counts as a straight line.",
            km=_FAR_KM,
            places=chosen_words(places, walked),
        )
        found.append(village_finding("far_from_road", "note", text, places, walked))
    return found


def _ferries(joined: JoinedNetwork, walk_ferry_km: float) -> list[Finding]:
    if not joined.network.ferry_km.any():
        return []
    found = []
    if (left := _gain_by_ferry(joined, walk_ferry_km, np.inf)).any():
        text = tr(
            "The way to the nearest facility or to the other villages is by ferry for {places}. A ferry is "
            "not a walk, so their walking distances leave it out. If people cross as easily as they walk, "
            "set the longest ferry that counts as a walk (walk_ferry_km).",
            places=chosen_words(joined.places, left),
        )
        found.append(village_finding("ferry_needed", "attention", text, joined.places, left))
    if walk_ferry_km and (carried := _gain_by_ferry(joined, 0, walk_ferry_km)).any():
        text = tr(
            "A ferry is counted as part of the walk for {places}. Waiting and fares are not counted.",
            places=chosen_words(joined.places, carried),
        )
        found.append(village_finding("ferry_walked", "note", text, joined.places, carried))
    return found


def _gain_by_ferry(joined: JoinedNetwork, shorter_km: float, longer_km: float) -> Flags:
    """The villages that ferries between these lengths link to most of their network, or bring nearer to a facility."""
    graph, places, walk = joined.graph, joined.places, joined.walk
    without, with_ferries = joined.walkable(shorter_km), joined.walkable(longer_km)
    shore, linked = _islands(joined, without, walk), _islands(joined, with_ferries, walk)
    weight = np.bincount(shore, _weights(places) * walk.joined)[shore] - 1e-12 * shore  # so that no two shores tie
    heaviest = np.zeros(graph.size)
    np.maximum.at(heaviest, linked, weight)
    gain = weight < heaviest[linked]
    is_village, nodes = np.arange(len(places)) < len(places.villages), graph.node_at(walk.position)
    if len(facilities := nodes[~is_village & walk.joined]):
        matrices = (
            both_ways(graph.size, graph.ends[e], graph.km[e])[0].matrix(graph.size) for e in (without, with_ferries)
        )
        by_land, by_ferry = (dijkstra(matrix, indices=facilities, min_only=True)[nodes] for matrix in matrices)
        gain |= by_ferry < by_land - 1e-6
    return np.asarray(gain & is_village & walk.joined)
