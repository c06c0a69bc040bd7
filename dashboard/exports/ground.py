"""A scene laid out in one frame: where its roads and marks fall, and how large the marks can be."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from matplotlib.path import Path
from numpy.typing import NDArray
from scipy.spatial import KDTree

from dashboard import style
from dashboard.exports.canvas import Box
from dashboard.exports.frame import Frame, Projection
from dashboard.exports.labels import Space
from dashboard.exports.symbols import LINEAR
from dashboard.maps.scene import Feature, Points, Scene, village_radii
from dashboard.style import Symbol
from geodata.cache import Recent

FULL_SCALE = 0.72  # points for each of the screen's pixels, where there is room
_BADGES = ("lock",)  # sit on a place's shoulder, so that what the plan put there still shows
_roads: Recent[list[tuple[Symbol, Points, NDArray[np.bool_]]]] = Recent(4)


@dataclass(frozen=True, eq=False)
class Mark:
    feature: Feature
    x: float
    y: float
    radius: float


class Ground:
    """Everything is in points on the page, and only what shows in the frame is kept."""

    def __init__(self, scene: Scene, frame: Frame, *, backdrop: bool = False) -> None:
        """With `backdrop`, villages that no feature touches are only there for bearings."""
        self.scene, self.frame, self.backdrop = scene, frame, backdrop
        self.xy = frame.place(scene.places.xy)
        self.visible = np.flatnonzero(frame.box.grown(3).holds(self.xy))
        self.villages = self.visible[self.visible < len(scene.villages)]
        self.facilities = self.visible[self.visible >= len(scene.villages)]
        self.featured = {place for feature in scene.features for place in feature.places}

    @cached_property
    def village_scale(self) -> float:
        return float(np.clip(_usual_gap(self.xy[self.villages]) / 12 + 0.12, 0.22, FULL_SCALE))

    @cached_property
    def village_radii(self) -> NDArray[np.float64]:
        return village_radii(self.scene.places) * self.village_scale

    @cached_property
    def mark_scale(self) -> float:
        places = sorted({place for feature in self._markers for place in feature.places[:1]})
        return float(np.clip(_usual_gap(self.xy[places]) / 28 + 0.16, 0.24, FULL_SCALE + 0.1 * self.backdrop))

    @property
    def line_scale(self) -> float:
        return min(max(self.mark_scale, 0.4), 0.66)

    @cached_property
    def facility_radius(self) -> float:
        return style.FACILITY.size * max(min(self.village_scale + 0.12, FULL_SCALE), 0.4)

    @cached_property
    def marks(self) -> list[Mark]:
        """Marks of one kind at one place, such as the doctors of a hospital, stand side by side."""
        together: dict[tuple[str, float, float], list[Feature]] = defaultdict(list)
        for feature in self._markers:
            together[feature.kind, *feature.points[0].tolist()].append(feature)
        marks = []
        for features in together.values():
            unlike = list({(feature.symbol, feature.label): feature for feature in features}.values())[:9]
            x, y = self.frame.place(unlike[0].points)[0]
            radius = unlike[0].symbol.size * self.mark_scale
            if unlike[0].kind in _BADGES:
                radius = max(radius * 0.8, 3)
                x, y = x - 1.3 * radius, y - 1.3 * radius
            across = len(unlike) if len(unlike) <= 3 else 2 if len(unlike) == 4 else 3
            for number, feature in enumerate(unlike):
                row, column = divmod(number, across)
                east, south = column - (across - 1) / 2, row - (len(unlike) - 1) // across / 2
                marks.append(Mark(feature, x + 1.9 * radius * east, y + 1.9 * radius * south, radius))
        return marks

    @cached_property
    def lines(self) -> list[tuple[Feature, Points]]:
        placed = ((f, self.frame.place(f.points)) for f in self.scene.features if f.symbol.shape in LINEAR)
        return [(feature, points) for feature, points in placed if _crossing(self.frame.box, points).any()]

    @cached_property
    def roads(self) -> list[tuple[Symbol, Path]]:
        """From the least road to the greatest, and then the closed ones."""
        scene, projection, roads = self.scene, self.frame.projection, []
        key = scene.geography, scene.season, projection
        for symbol, flat, joined in _roads.get(key, lambda: _projected_roads(scene, projection)):
            points = self.frame.place_projected(flat)
            drawn = joined & _crossing(self.frame.box, points)
            arrives, leaves = np.r_[False, drawn], np.r_[drawn, False]
            if drawn.any():
                codes = np.where(arrives, Path.LINETO, Path.MOVETO).astype(Path.code_type)
                roads.append((symbol, Path(points[arrives | leaves], codes[arrives | leaves])))
        return roads

    def space(self) -> Space:
        """The frame, with a price on covering each thing in it."""
        space = Space(self.frame.box)
        for _, path in self.roads:
            points, drawn = np.asarray(path.vertices), np.asarray(path.codes)[1:] == Path.LINETO
            space.take_segments(points[:-1][drawn], points[1:][drawn], 0.25)
        for feature, points in self.lines:
            drawn = _crossing(self.frame.box, points)
            space.take_segments(points[:-1][drawn], points[1:][drawn], 1.6 if feature.kind == "route" else 0.4)
        for village in self.villages:
            space.take_disc(*self.xy[village], self.village_radii[village], 2.5)
        for facility in self.facilities:
            space.take_disc(*self.xy[facility], self.facility_radius)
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


def _usual_gap(points: Points) -> float:
    return float(np.median(gaps(points))) if len(points) > 12 else np.inf


def _crossing(box: Box, points: Points) -> NDArray[np.bool_]:
    """The segments of a line that may pass through `box`."""
    x, y = points.T
    beyond = (x < box.left, x > box.right, y < box.top, y > box.bottom)
    return np.asarray(~np.any([side[:-1] & side[1:] for side in beyond], axis=0))


def _projected_roads(scene: Scene, projection: Projection) -> list[tuple[Symbol, Points, NDArray[np.bool_]]]:
    """For each look, the points of its roads, and whether each point is joined to the next."""
    roads, states = scene.geography.region.roads, scene.geography.road_states(scene.season)
    if roads is None or roads.empty:
        return []
    points, road = shapely.get_coordinates(roads.geometry.to_numpy(), return_index=True)
    flat, kinds = projection.forward(points), np.array(states.kinds)
    looks = [(symbol, kinds == kind) for kind, (symbol, _) in reversed(style.ROADS.items())]
    looks.append((style.CLOSED_ROAD, states.no_vehicles))
    return [(symbol, flat[rows[road]], np.diff(road[rows[road]]) == 0) for symbol, rows in looks if rows.any()]
