"""A scene laid out in one frame: where its roads and marks fall, and how large the marks can be."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from matplotlib.path import Path
from numpy.typing import NDArray
from scipy.spatial import KDTree

from dashboard.exports.maps.frame import Frame
from dashboard.exports.maps.labels import Space
from dashboard.exports.maps.lines import crossing, paths_in, roads_of, routes_of
from dashboard.exports.maps.symbols import LINEAR
from dashboard.views import style
from dashboard.views.scene import Feature, Points, Scene, village_radii
from dashboard.views.style import Symbol
from planning.contract.description import Role

FULL_SCALE = 0.72  # points for each of the screen's pixels, where there is room
_BADGES = ("lock",)  # sit on a place's shoulder, so that what the plan put there still shows
_FEW_STOPS = 15
_LEAST_RADII = {"base": 3.7, "unserved": 2.3, "affected": 2.8, "change": 2.4}  # what must be seen in any crowd


@dataclass(frozen=True, eq=False)
class Mark:
    feature: Feature
    x: float
    y: float
    radius: float


class MapLayout:
    """Everything is in points on the page, and only what shows in the frame is kept."""

    def __init__(self, scene: Scene, frame: Frame, *, backdrop: bool = False) -> None:
        """With `backdrop`, villages that no feature touches are only there for bearings."""
        self.scene, self.frame, self.backdrop = scene, frame, backdrop
        self.xy = frame.place(scene.places.xy)
        self.visible = np.flatnonzero(frame.box.grown(3).holds(self.xy))
        self.villages = self.visible[self.visible < len(scene.villages)]
        self.facilities = self.visible[self.visible >= len(scene.villages)]
        self.featured = {place for each in scene.features if each.kind != Role.CANDIDATE for place in each.places}

    @cached_property
    def village_scale(self) -> float:
        return float(np.clip(_usual_gap(self.xy[self.villages]) / 12 + 0.12, 0.22, FULL_SCALE))

    @cached_property
    def village_radii(self) -> NDArray[np.float64]:
        return village_radii(self.scene.places) * self.village_scale

    @cached_property
    def tiny_routes(self) -> list[Feature]:
        """All the routes, if they are so short that they need pointing out."""
        return [feature for feature in self.scene.features if feature.kind == Role.ROUTE and self.scene.has_halo]

    @cached_property
    def mark_scale(self) -> float:
        places = sorted({place for feature in self._markers for place in feature.places[:1]} & self.featured)
        return float(np.clip(_usual_gap(self.xy[places]) / 28 + 0.16, 0.24, FULL_SCALE + 0.1 * self.backdrop))

    @property
    def line_scale(self) -> float:
        return min(max(self.mark_scale, 0.4), 0.66)

    @cached_property
    def facility_radius(self) -> float:
        return style.FACILITY.size * max(min(self.village_scale + 0.12, FULL_SCALE), 0.4)

    @cached_property
    def chief_kind(self) -> Role:
        """What stands out: the bases or, in a plan without any, its few stops."""
        kinds = Counter(feature.kind for feature in self.scene.features)
        return Role.STOP if not kinds[Role.BASE] and kinds[Role.STOP] <= _FEW_STOPS else Role.BASE

    @cached_property
    def marks(self) -> list[Mark]:
        """Marks of one kind at one place, such as the doctors of a hospital, stand side by side."""
        together: dict[tuple[str, bytes], list[Feature]] = defaultdict(list)
        for feature in self._markers:
            together[feature.kind, feature.points[0].tobytes()].append(feature)
        marks = []
        for features in together.values():
            unlike = list({(feature.symbol, feature.label): feature for feature in features}.values())[:9]
            x, y = self.frame.place(unlike[0].points)[0]
            radius = max(unlike[0].symbol.size * self.mark_scale, _LEAST_RADII.get(unlike[0].kind, 0))
            if self.backdrop and unlike[0].label:  # the itinerary goes by these numbers
                radius = max(radius, 0.6 * unlike[0].symbol.size + 0.4)
            if unlike[0].kind == self.chief_kind == Role.STOP:
                radius = max(1.35 * radius, 4.5)
            if unlike[0].kind == Role.BASE and sum(kind == Role.BASE for kind, _ in together) <= _FEW_STOPS:
                radius = max(radius, 5.2)  # however crowded the rest is
            if unlike[0].symbol == style.FACILITY:
                radius = self.facility_radius
            if unlike[0].kind in _BADGES:
                radius = max(radius * 0.8, 3)
                x, y = x - 1.3 * radius, y - 1.3 * radius
            across = len(unlike) if len(unlike) <= 3 else 2 if len(unlike) == 4 else 3
            for number, feature in enumerate(unlike):
                row, column = divmod(number, across)
                east, south = column - (across - 1) / 2, row - (len(unlike) - 1) // across / 2
                marks.append(Mark(feature, x + 1.9 * radius * east, y + 1.9 * radius * south, radius))
        return _nudged(marks)

    @cached_property
    def marked(self) -> set[int]:
        """The places whose own symbol gives way to the plan's."""
        return {place for mark in self.marks if mark.feature.kind not in _BADGES for place in mark.feature.places[:1]}

    @cached_property
    def radii(self) -> NDArray[np.float64]:
        """How far the symbols at each place reach."""
        radii = np.r_[self.village_radii, np.full(len(self.scene.places.facilities), self.facility_radius)]
        radii[list(self.marked)] = 0
        for mark in self.marks:
            for place in mark.feature.places[:1] if mark.feature.kind not in _BADGES else ():
                radii[place] = max(radii[place], mark.radius + np.abs(self.xy[place] - (mark.x, mark.y)).max())
        return np.asarray(radii)

    @cached_property
    def links(self) -> list[tuple[Feature, Points]]:
        """Straight lines and arrows."""
        features = (f for f in self.scene.features if f.symbol.shape in LINEAR and f.kind != Role.ROUTE)
        placed = ((feature, self.frame.place(feature.points)) for feature in features)
        return [(feature, points) for feature, points in placed if crossing(self.frame.box, points).any()]

    @cached_property
    def roads(self) -> dict[Symbol, Path]:
        return paths_in(self.frame, roads_of(self.scene.geography, self.scene.season, self.frame.projection))

    @cached_property
    def routes(self) -> dict[Symbol, Path]:
        return paths_in(self.frame, routes_of(self.scene, self.frame.projection))

    def space(self) -> Space:
        """The frame, with a price on covering each thing in it."""
        space = Space(self.frame.box)
        for paths, cost in ((self.roads, 0.25), (self.routes, 1.6)):
            for path in paths.values():
                points, drawn = np.asarray(path.vertices), np.asarray(path.codes)[1:] == Path.LINETO
                space.take_segments(points[:-1][drawn], points[1:][drawn], cost)
        if self.links:
            ends = np.array([points[[0, -1]] for _, points in self.links])
            space.take_segments(ends[:, 0], ends[:, 1], 0.4)
        for place in self.visible:
            x, y = self.xy[place]
            space.take_disc(x, y, self.radii[place], 4 if place < len(self.scene.villages) else np.inf)
        for mark in self.marks:
            space.take_disc(mark.x, mark.y, mark.radius)
        return space

    @cached_property
    def _markers(self) -> list[Feature]:
        markers = [feature for feature in self.scene.features if feature.symbol.shape not in (*LINEAR, "area")]
        points = self.frame.place(np.array([marker.points[0] for marker in markers]).reshape(-1, 2))
        return [marker for marker, shows in zip(markers, self.frame.box.holds(points), strict=True) if shows]


def gaps(points: Points) -> NDArray[np.float64]:
    """From each point to the nearest other."""
    return np.asarray(KDTree(points).query(points, k=2)[0][:, 1]) if len(points) else np.zeros(0)


def _nudged(marks: list[Mark]) -> list[Mark]:
    """Numbered marks that would hide each other's numbers move apart, each by little more than its own radius."""
    moving = [mark for mark in marks if mark.feature.label and mark.radius >= 3]
    if len(moving) < 2:
        return marks
    home, radii = np.array([(mark.x, mark.y) for mark in moving]), np.array([mark.radius for mark in moving])
    first, second = KDTree(home).query_pairs(4 * radii.max(), output_type="ndarray").T
    shift = np.zeros_like(home)
    for _ in range(25):
        apart = (home + shift)[second] - (home + shift)[first] + 1e-6
        distance = np.linalg.norm(apart, axis=1)
        push = apart * (0.35 * np.maximum(radii[first] + radii[second] - distance, 0) / distance)[:, None]
        np.add.at(shift, second, push)
        np.add.at(shift, first, -push)
        shift *= np.minimum(1, 1.3 * radii / np.maximum(np.linalg.norm(shift, axis=1), 1e-9))[:, None]
    moved = {mark: replace(mark, x=x, y=y) for mark, (x, y) in zip(moving, (home + shift).tolist(), strict=True)}
    return [moved.get(mark, mark) for mark in marks]


def _usual_gap(points: Points) -> float:
    return float(np.median(gaps(points))) if len(points) > 12 else np.inf
