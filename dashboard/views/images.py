"""Pictures that lie on a map, in the map's own Mercator projection: the relief, and surfaces such as travel time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

from dashboard.views.style import Symbol
from geodata.longitudes import Bounds, run_on, unwrapped
from geodata.terrain.grid import Grid

CLEAR = 255  # the class of a cell that is left as it is
_RADIUS_M = 6_378_137
_FARTHEST_LATITUDE = 85
_MOST_PIXELS = 2000  # along the longer side
_SURFACE_OPACITY = 0.62


@dataclass(frozen=True, eq=False)
class MapImage:
    """Its pixels are evenly spaced on the map. Across 180°, the east of `bounds` passes it."""

    pixels: Image.Image
    bounds: Bounds
    opacity: float = 1

    @cached_property
    def file(self) -> tuple[bytes, str]:
        """The content of a small file, and its format."""
        content, kind = BytesIO(), "jpeg" if self.pixels.mode == "RGB" else "png"
        self.pixels.save(content, kind, quality=72)
        return content.getvalue(), kind


@dataclass(frozen=True, eq=False)
class Surface:
    """The cells of a grid in any coordinate system, each with a position in `colours`, or `CLEAR`."""

    grid: Grid
    classes: NDArray[np.uint8]
    colours: tuple[str, ...]

    def legend(self, words: Sequence[str]) -> list[tuple[Symbol, str]]:
        """Lines for `Scene.legend`, from a name for each colour."""
        symbols = (Symbol("area", colour, 0.8, opacity=_SURFACE_OPACITY) for colour in self.colours)
        return list(zip(symbols, words, strict=True))

    @cached_property
    def image(self) -> MapImage:
        from rasterio import warp

        source = self.grid
        rows, columns = np.meshgrid(*(np.linspace(-0.5, count - 0.5, 9) for count in source.shape))
        outline = unwrapped(source.points_at(rows.ravel(), columns.ravel()))
        (west, south), (east, north) = outline.min(axis=0).tolist(), outline.max(axis=0).tolist()
        grid, bounds = map_grid((west, south, east, north), 3 * max(source.shape))
        classes = np.full(grid.shape, CLEAR, dtype=np.uint8)
        given = {"src_transform": source.transform, "src_crs": source.crs, "src_nodata": CLEAR}
        wanted = {"dst_transform": grid.transform, "dst_crs": grid.crs, "dst_nodata": CLEAR}
        warp.reproject(self.classes.astype(np.uint8), classes, **given, **wanted)
        pixels = Image.fromarray(np.minimum(classes, len(self.colours)))
        pixels.putpalette([part for colour in (*self.colours, "#ffffff") for part in ImageColor.getrgb(colour)])
        pixels.info["transparency"] = len(self.colours)
        return MapImage(pixels, bounds, _SURFACE_OPACITY)


def map_grid(bounds: Bounds, pixels: float) -> tuple[Grid, Bounds]:
    """A Mercator grid over `bounds`, with about that many cells along its longer side, and its exact bounds."""
    west, south, east, north = run_on(bounds)
    south, north = max(south, -_FARTHEST_LATITUDE), min(north, _FARTHEST_LATITUDE)
    bottom, top = (_RADIUS_M * math.asinh(math.tan(math.radians(latitude))) for latitude in (south, north))
    width, height = _RADIUS_M * math.radians(east - west), top - bottom
    cell = max(width, height) / min(pixels, _MOST_PIXELS)
    columns, rows = max(2, round(width / cell)), max(2, round(height / cell))
    crs = f"+proj=webmerc +datum=WGS84 +lon_0={math.remainder((west + east) / 2, 360):.9f}"  # unbroken at 180°
    return Grid(crs, -width / 2, top, width / columns, height / rows, columns, rows), (west, south, east, north)
