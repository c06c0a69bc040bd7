"""A description's layers, resolved to coordinates, symbols and a legend."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from dashboard.views import style
from dashboard.views.comparison import GAINS, LOSES, Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.drawn_roads import drawn_words
from dashboard.views.ground import ground_legend
from dashboard.views.images import Surface
from dashboard.views.reach import CIRCLES, REACH, Reach, follows_paths, reach_of
from dashboard.views.style import Symbol
from geodata.geography import Geography
from geodata.language.messages import tr
from geodata.longitudes import unwrapped
from geodata.region import Places
from geodata.roads.classes import is_ferry
from geodata.settings import ALL_SEASONS
from planning.contract.description import Item, Layer, Role, Shading

Points = NDArray[np.float64]  # rows of x and y, as in Places
Bounds = tuple[float, float, float, float]  # west, south, east, north
_MOST_GROUPS_NAMED = 6
_SHORT_ROUTE = 0.06  # of the area's width
_COVERING = (Role.CANDIDATE, Role.IDLE, Role.STOP, Role.BASE, "unserved")  # they hide the place's own symbol


@dataclass(frozen=True, eq=False)
class Feature:
    """A marker, line or circle.

    `kind` is a role, "unserved", "affected", "lock", "change", "drawn", "closed_crossing" or "finding".
    """

    kind: str
    layer: str
    symbol: Symbol
    points: Points
    places: tuple[int, ...] = ()
    group: str = ""
    label: str = ""
    note: str = ""
    radius_km: float = 0


@dataclass(frozen=True, eq=False)
class Scene:
    """From the bottom: the ground, the surface, the reach, roads, areas and lines, villages, facilities, markers."""

    geography: Geography
    places: Places
    season: str
    villages: tuple[Symbol, ...]  # each village's look, but for its size, which `village_radii` gives
    features: tuple[Feature, ...]
    legend: tuple[tuple[Symbol, str], ...]
    surface: Surface | None = None
    reach: dict[Symbol, list[Points]] = field(default_factory=dict)  # the paths within a walk, as bands
    selective: bool = False  # the plan passes some villages over, so those that it serves are made to stand out

    @property
    def has_halo(self) -> bool:
        """Whether its routes are so short, for the area, that they are pointed out until she zooms in."""
        return any(symbol == style.HALO_KEY for symbol, _ in self.legend)

    @property
    def bounds(self) -> Bounds:
        (west, south), (east, north) = self.places.xy.min(axis=0), self.places.xy.max(axis=0)
        return float(west), float(south), float(east), float(north)


def village_radii(places: Places) -> NDArray[np.float64]:
    """Radii in pixels that grow with population. One town does not shrink all the rest."""
    large = max(float(np.quantile(places.population, 0.97)), 1)
    return np.asarray(2.2 + 3.8 * np.sqrt(np.minimum(places.population / large, 2)))


@lru_cache(maxsize=6)
def road_looks(geography: Geography, season: str) -> tuple[str, ...]:
    """Each road's key in `style.ROADS`."""
    if (roads := geography.region.roads) is None:
        return ()
    ferry_classes = [name for name in roads["road_class"].unique() if is_ferry(name)]
    ferries = (roads["structure"] == "ferry") | roads["road_class"].isin(ferry_classes)
    kinds = geography.road_states(season).kinds
    return tuple("ferry" if ferry else kind for kind, ferry in zip(kinds, ferries.tolist(), strict=True))


def plain_scene(geography: Geography, season: str = "", features: Sequence[Feature] = ()) -> Scene:
    """The data alone, with any features of the caller's on top."""
    return _scene(geography, geography.region.places, season or geography.seasons[0], None, features, [])


def scene_of(described: DescribedPlan, layers: Sequence[Layer] | None = None, *, circles: bool = False) -> Scene:
    """The whole plan, or only some layers of it, such as those of a field sheet.

    A walking limit is drawn along the paths where there are any, unless `circles` or the plan's view says otherwise.
    """
    description, places, season = described.description, described.places, described.scenario.season_in_force
    drawn = sorted(description.layers if layers is None else layers, key=lambda layer: list(Role).index(layer.role))
    reach = Reach()
    if not circles and described.view.get(REACH) != CIRCLES and follows_paths(described):
        reach, drawn = reach_of(described, drawn), [layer for layer in drawn if layer.role is not Role.RADIUS]
    routes = [item for layer in drawn if layer.role is Role.ROUTE for item in layer.items]
    pairs = list(dict.fromkeys(pair for item in routes for pair in pairwise(item.places)))
    legs = dict(zip(pairs, described.geography.legs(pairs, season), strict=True))

    def feature(layer: Layer, item: Item) -> Feature:
        points = places.xy[list(item.places)]
        if layer.role is Role.ROUTE and len(item.places) > 1:
            points = np.vstack([legs[pair] for pair in pairwise(item.places)])
        if layer.role is Role.ASSIGNMENT:
            points = reach.walks.get(item.places, points)
        named = item.group is not None and item.group < len(description.groups)
        group = description.groups[item.group or 0] if named else ""
        symbol = style.role_symbol(layer.role, item.group)
        if layer.role is Role.CANDIDATE and item.places[0] >= len(places.villages):
            symbol = style.FACILITY
        radius_km = layer.radius_km
        return Feature(
            layer.role.value, layer.name, symbol, points, item.places, group, item.label, item.note, radius_km
        )

    features = [feature(layer, item) for layer in drawn for item in layer.items if _has_extent(layer.role, item)]
    if layers is None:
        features += _alerts(described)
    groups = sorted({item.group for item in routes if item.group is not None and item.group < len(description.groups)})
    key = [(style.role_symbol(Role.ROUTE, group), description.groups[group]) for group in groups]
    shading = description.shading if layers is None else None
    key = key if 1 < len(key) <= _MOST_GROUPS_NAMED else []
    scene = _scene(described.geography, places, season, shading, features, key, reach)
    if layers is not None:  # a sheet's map is drawn round its own routes
        return replace(scene, legend=tuple(entry for entry in scene.legend if entry[0] != style.HALO_KEY))
    return described.completed(scene)


def changes_scene(comparison: Comparison) -> Scene:
    """The villages that gain or lose, on the second plan's roads."""
    places = comparison.second.places
    looks: dict[str, tuple[str, Symbol]] = {
        GAINS: (tr("Gains in B"), style.GAIN),
        LOSES: (tr("Loses in B"), style.LOSS),
    }
    features = [
        Feature("change", *looks[word], places.xy[[village]], (village,))
        for village, (word, _, _) in comparison.changes.items()
    ]
    return plain_scene(comparison.second.geography, comparison.second.scenario.season_in_force, features)


def _has_extent(role: Role, item: Item) -> bool:
    return len(set(item.places)) > (1 if role in (Role.ROUTE, Role.ASSIGNMENT, Role.MOVE) else 0)


def _alerts(described: DescribedPlan) -> Iterable[Feature]:
    places = described.places
    unserved = {left.village: left.reason for left in described.evaluation.unserved}
    marked = [left.village for left in described.evaluation.unserved if not left.passed_over]
    words = tr("Not reached") if len(marked) == len(unserved) else tr("Cannot be reached")
    for village in marked:
        yield Feature("unserved", words, style.UNSERVED, places.xy[[village]], (village,), note=unserved[village])
    for village in sorted(set(described.affected) - set(unserved)):
        yield Feature("affected", tr("Hit by a broken rule"), style.AFFECTED, places.xy[[village]], (village,))
    roles = {role.key: role for role in described.planner.lock_roles}
    for lock in described.scenario.locks:
        role = roles[lock.role]
        place = places.numbers(role.kind)[lock.place]
        name = tr("What-if: must") if lock.rule == "must" else tr("What-if: must not")
        yield Feature(
            "lock", name, style.LOCKS[lock.rule], places.xy[[place]], (place,), note=role.phrase(lock, places)
        )


def _drawn_roads(geography: Geography, season: str) -> Iterable[Feature]:
    seasons = geography.seasons if season == ALL_SEASONS else (season,)
    for road in () if geography.why_no_drawing else geography.settings.drawn:
        is_open, note = all(map(road.is_open, seasons)), drawn_words(road, plane=geography.region.places.plane)
        name = tr("What-if: built") if is_open else tr("What-if: built, but closed in this season")
        yield Feature(
            "drawn", name, style.DRAWN_ROAD if is_open else style.CLOSED_DRAWN_ROAD, np.array(road.points), note=note
        )


def _closed_crossings(geography: Geography, season: str) -> Iterable[Feature]:
    name = tr("Closed crossing")
    for point in geography.closed_crossings(season):
        yield Feature("closed_crossing", name, style.CLOSED_CROSSING, point[None], note=name)


def _has_only_short_routes(places: Places, features: Sequence[Feature]) -> bool:
    def span(points: Points) -> float:
        return float(np.ptp(points if places.plane else unwrapped(points), axis=0).max())

    routes, short = [feature for feature in features if feature.kind == Role.ROUTE], _SHORT_ROUTE * span(places.xy)
    return bool(routes) and all(span(route.points) < short for route in routes)


def _scene(
    geography: Geography,
    places: Places,
    season: str,
    shading: Shading | None,
    features: Sequence[Feature],
    group_key: Sequence[tuple[Symbol, str]],
    reach: Reach | None = None,
) -> Scene:
    features = [*_drawn_roads(geography, season), *_closed_crossings(geography, season), *features]
    shading = shading or Shading((tr("Village (size shows people)"),), (0,) * len(places.villages))
    selective = bool(shading.outside)
    village = replace(style.VILLAGE, outline=style.INK) if selective else style.VILLAGE
    classes = [replace(village, colour=fill) for fill in style.shades(len(shading.classes), strong=selective)]
    classes.append(style.VILLAGE_OUTSIDE)  # class -1
    covered = {feature.places[0] for feature in features if feature.kind in _COVERING and feature.places}
    present = {number for place, number in enumerate(shading.of_village) if place not in covered}

    looks: dict[str, Symbol] = {}
    for feature in reversed(features):  # what is on top of the map comes first in the legend
        if group_key and feature.kind == Role.ROUTE and feature.group:
            continue
        other = looks.get(feature.layer, feature.symbol)
        neutral = other != feature.symbol and feature.kind in list(Role)
        looks[feature.layer] = style.role_symbol(Role(feature.kind)) if neutral else other
    legend = [(symbol, name) for name, symbol in looks.items()]
    legend += [*(reach.legend if reach else ()), *group_key]
    if not (reach and reach.bands) and _has_only_short_routes(places, features):
        legend.append((style.HALO_KEY, tr("Highlight on short routes")))
    legend += [(classes[number], name) for number, name in enumerate(shading.classes) if number in present]
    legend += [(style.VILLAGE_OUTSIDE, shading.outside)] if -1 in present and shading.outside else []
    legend += [(style.FACILITY, tr("Facility"))] if set(places.numbers("facilities").values()) - covered else []
    roads = geography.road_states(season)
    kinds = set(road_looks(geography, season))
    legend += [entry for kind, entry in style.ROADS.items() if kind in kinds]
    legend += (
        [(style.CLOSED_ROAD, tr("Closed road"))]
        if roads.no_vehicles.any() or geography.closed_stretches(season)
        else []
    )
    legend += ground_legend(geography.region)
    villages = tuple(classes[number] for number in shading.of_village)
    return Scene(
        geography,
        places,
        season,
        villages,
        tuple(features),
        tuple(legend),
        None,
        reach.bands if reach else {},
        selective,
    )
