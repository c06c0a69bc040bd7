"""What lies under every map: relief, water, the coast and boundaries."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageColor

from dashboard.views import style
from dashboard.views.images import MapImage, map_grid
from dashboard.views.style import Symbol
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import tr_later
from geodata.longitudes import Bounds, Points, unwrapped
from geodata.region import Region
from geodata.terrain.layers import Terrain
from geodata.terrain.raster import Cells, Raster

Shapes = NDArray[np.object_]
_RELIEF_MARGIN, _LEAST_MARGIN_DEGREES = 0.55, 0.1  # the first is a share of the area's width
_METRES_PER_DEGREE = 111_320
_SLOPE_IN_FULL_SHADE = 0.35
_MOST_EXAGGERATION = 4  # more would make hills of the noise in a plain
_LEAST_SEA = 0.02  # of the picture
_FADE = 0.04  # of its width, where it is cut off
_NAMED = {
    style.RIVER: tr_later("River"),
    style.WETLAND: tr_later("Wetland"),
    style.DISTRICT: tr_later("Area planned for"),
    style.BOUNDARY: tr_later("Boundary"),
}


@dataclass(frozen=True, eq=False)
class Ground:
    """From the bottom: the backdrop, the relief, and each look. An "area" has polygons, and any other has lines."""

    relief: MapImage | None = None
    shapes: dict[Symbol, Shapes] = field(default_factory=dict)
    backdrop: str = style.PAPER


@lru_cache(maxsize=3)
def ground_of(region: Region) -> Ground:
    if (terrain := region.terrain) is None or region.places.plane:
        return Ground()
    shapes = _shapes(terrain)
    if not terrain.elevation:
        return Ground(shapes=shapes)
    return replace(_relief(terrain.elevation, region.places.xy, find_sea=style.SEA not in shapes), shapes=shapes)


@lru_cache_by_language(maxsize=3)
def ground_legend(region: Region) -> list[tuple[Symbol, str]]:
    """Only what could be taken for something else, and lies among the places."""
    if region.terrain is None:
        return []
    window, shapes = shapely.MultiPoint(region.places.xy).envelope.buffer(0.02), _shapes(region.terrain)
    return [(look, words) for look, words in _NAMED.items() if look in shapes and window.intersects(shapes[look]).any()]


@lru_cache(maxsize=3)
def _shapes(terrain: Terrain) -> dict[Symbol, Shapes]:
    def polygons(shapes: Shapes) -> Shapes:
        parts = shapely.get_parts(shapes)
        return np.asarray(shapely.orient_polygons(parts[shapely.get_dimensions(parts) == 2]))

    def lines(shapes: Shapes) -> Shapes:
        parts = shapely.get_parts(shapes)
        return np.asarray(parts[shapely.get_dimensions(parts) == 1])

    def borders(shapes: Shapes) -> Shapes:
        """A border that two areas share is drawn once, or its dashes would run together."""
        return lines(np.array([shapely.line_merge(shapely.union_all(shapely.boundary(shapes)))]))

    looks = {
        style.WETLAND: polygons(terrain.water_of("wetland")),
        style.SEA: polygons(terrain.water_of("sea")),
        style.LAKE: polygons(terrain.water_of("lake", "river", "stream")),
        style.STREAM: lines(terrain.water_of("stream")),
        style.RIVER: lines(terrain.water_of("river", "lake")),
        style.COAST: lines(terrain.water_of("coast")),
    }
    if terrain.areas is not None and len(terrain.areas):
        looks[style.BOUNDARY] = borders(np.asarray(terrain.areas["geometry"].array))
    if terrain.district is not None:
        looks[style.DISTRICT] = borders(np.array([terrain.district]))
    return {look: shapes for look, shapes in looks.items() if len(shapes)}


def _relief(elevation: Raster, places: Points, *, find_sea: bool) -> Ground:
    """Lit from the north-west, so that hills do not look like hollows. Flat low ground has the colour of the paper."""
    if (window := _relief_bounds(elevation, places)) is None:
        return Ground()
    west, south, east, north = window
    narrowing = math.cos(math.radians((south + north) / 2))
    side_m = _METRES_PER_DEGREE * max((east - west) * narrowing, north - south)
    grid, bounds = map_grid(window, max(600, 1.5 * side_m / elevation.cell_m))
    heights = elevation.on(grid, "bilinear")
    if not (known := np.isfinite(heights)).any():
        return Ground()
    southward, eastward = np.nan_to_num(np.gradient(heights, grid.cell_width * narrowing))
    lit = (southward + eastward) / math.sqrt(2)  # the rise towards the south-east
    steep = float(np.quantile(np.abs(lit[::4, ::4][known[::4, ::4]]), 0.95)) if known[::4, ::4].any() else 0
    light = np.tanh(lit / max(1.3 * steep, _SLOPE_IN_FULL_SHADE / _MOST_EXAGGERATION))
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    altitude = np.nan_to_num((heights - low) / max(high - low, 500))

    paper = _rgb(style.PAPER)
    colours = paper + altitude[..., None] * (_rgb(style.HIGHLAND) - paper)
    colours += np.maximum(-light, 0)[..., None] * (_rgb(style.SHADOW) - paper)
    colours += 0.7 * np.maximum(light, 0)[..., None] * (255 - colours)
    sea, backdrop = _sea(heights), style.PAPER
    if (offshore := _offshore(known, sea, bounds, places)) is not None:
        colours[sea | offshore], backdrop = _rgb(style.SEA.colour), style.SEA.colour
    elif find_sea:
        colours[sea] = _rgb(style.SEA.colour)
    down, across = (np.minimum(np.arange(count), np.arange(count)[::-1]) / (_FADE * count) for count in grid.shape)
    strength = np.minimum(np.minimum.outer(down, across), 1).astype(np.float32)
    colours = _rgb(backdrop) + strength[..., None] * (colours - _rgb(backdrop))
    return Ground(MapImage(Image.fromarray(colours.round().clip(0, 255).astype(np.uint8)), bounds), backdrop=backdrop)


def _relief_bounds(elevation: Raster, places: Points) -> Bounds | None:
    """Enough to fill a wide window, but no pixels are spent far beyond the raster."""
    points = unwrapped(places)
    low, high = points.min(axis=0), points.max(axis=0)
    span = float((high - low).max())
    margin, corners = max(_RELIEF_MARGIN * span, _LEAST_MARGIN_DEGREES), np.reshape(elevation.bounds, (2, 2))
    corners[:, 0] += 360 * round(float(low[0] + high[0] - corners[:, 0].sum()) / 720)
    spare = 1.2 * _FADE * (span + 2 * margin)
    west, south = np.maximum(low - margin, corners[0] - spare).tolist()
    east, north = np.minimum(high + margin, corners[1] + spare).tolist()
    return (west, south, east, north) if west < east and south < north else None


def _sea(heights: Cells) -> NDArray[np.bool_]:
    """SRTM and its like give the sea a height of exactly 0, which no wide stretch of land has."""
    from scipy import ndimage

    parts, _ = ndimage.label(heights == 0)
    wide = np.bincount(parts.ravel()) > _LEAST_SEA * heights.size
    return np.asarray(wide[parts] & (parts > 0))


def _offshore(
    known: NDArray[np.bool_], sea: NDArray[np.bool_], bounds: Bounds, places: Points
) -> NDArray[np.bool_] | None:
    """The cells beyond the heights, if those end in sea all round the places. That sea runs on past them."""
    from scipy import ndimage

    if not sea.any():
        return None
    covered = ndimage.binary_fill_holes(known)
    west, south, east, north = bounds
    x, y = unwrapped(places, (west + east) / 2).T
    cells = np.array([(north - y) / (north - south), (x - west) / (east - west)]) * np.c_[list(known.shape)]
    surrounded = ndimage.map_coordinates(covered, cells, order=0).all()
    return ~covered if surrounded and sea[covered & ~ndimage.binary_erosion(covered)].all() else None


def _rgb(colour: str) -> NDArray[np.float32]:
    return np.array(ImageColor.getrgb(colour), dtype=np.float32)
