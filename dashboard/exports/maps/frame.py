"""From coordinates to the page: the Mercator projection of the live map, or plain kilometres on a plane."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from dashboard.exports.graphics.canvas import Box
from dashboard.views.scene import Bounds, Points
from geodata.region import Places

_KM_PER_DEGREE = 111.32
_NARROWEST_KM = 2.5  # so that one village alone still gets a map


@dataclass(frozen=True)
class Projection:
    """Its unit is a degree of longitude, or a kilometre. Longitudes run on past 180°, so Fiji stays in one piece."""

    plane: bool
    meridian: float

    @classmethod
    def of(cls, places: Places) -> Self:
        return cls(places.plane, float(places.xy[0, 0]))

    def forward(self, points: Points) -> Points:
        if self.plane:
            return points
        east = (points[:, 0] - self.meridian + 180) % 360 - 180 + self.meridian
        return np.column_stack([east, np.degrees(np.arcsinh(np.tan(np.radians(points[:, 1].clip(-85, 85)))))])

    def latitude(self, north: float) -> float:
        return north if self.plane else math.degrees(math.atan(math.sinh(math.radians(north))))

    def km_per_unit(self, north: float) -> float:
        return 1 if self.plane else _KM_PER_DEGREE * math.cos(math.radians(self.latitude(north)))

    def extent(self, points: Points) -> Bounds:
        """The projected bounds of some coordinates."""
        east, north = self.forward(points).T  # numpy is far quicker along one column than down two
        low, high = np.array([east.min(), north.min()]), np.array([east.max(), north.max()])
        spare = np.maximum(_NARROWEST_KM / self.km_per_unit(float(low[1])) - (high - low), 0) / 2
        (left, bottom), (right, top) = (low - spare).tolist(), (high + spare).tolist()
        return left, bottom, right, top


@dataclass(frozen=True)
class Frame:
    """A window on the ground. `centre` is projected, and `zoom` is points for each projected unit."""

    projection: Projection
    box: Box
    centre: tuple[float, float]
    zoom: float

    @classmethod
    def fitting(cls, projection: Projection, box: Box, extent: Bounds, margin: float = 0) -> Self:
        west, south, east, north = extent
        zoom = min((box.width - 2 * margin) / (east - west), (box.height - 2 * margin) / (north - south))
        return cls(projection, box, ((west + east) / 2, (south + north) / 2), zoom)

    def place(self, points: Points) -> Points:
        return self.place_projected(self.projection.forward(points))

    def place_projected(self, flat: Points) -> Points:
        return np.asarray((flat - self.centre) * (self.zoom, -self.zoom) + self.box.centre)

    def projected_at(self, x: float, y: float) -> tuple[float, float]:
        middle_x, middle_y = self.box.centre
        return self.centre[0] + (x - middle_x) / self.zoom, self.centre[1] - (y - middle_y) / self.zoom

    @property
    def extent(self) -> Bounds:
        return (*self.projected_at(self.box.left, self.box.bottom), *self.projected_at(self.box.right, self.box.top))

    @property
    def points_per_km(self) -> float:
        return self.zoom / self.projection.km_per_unit(self.centre[1])

    def box_of(self, extent: Bounds) -> Box:
        west, south, east, north = extent
        left, top = self.place_projected(np.array([[west, north]]))[0]
        return Box(left, top, (east - west) * self.zoom, (north - south) * self.zoom)
