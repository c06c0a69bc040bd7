"""How slopes and land cover slow a walk. A time is given as *flat km*: how far it takes one on a flat path."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geodata.longitudes import wrapped
from geodata.settings import TravelSettings
from geodata.terrain.layers import Terrain
from geodata.travel.cache import digest
from geodata.travel.tables import Matrix

Numbers = NDArray[np.intp]

STEP_KM = 0.09  # between heights. Much shorter steps add the noise of the raster to every climb
_COVER_STEP_KM = 0.03
_MOST_STEPS = 128  # on one straight line
_LINES_AT_ONCE = 8192
_STEEPEST = 1.0
_SHORE_KM = 0.3  # how far into water a raster may put a village or a road that is on land


def slope_pace(slope: Matrix) -> Matrix:
    """How many times as long a step takes as on the flat: Tobler's hiking function, scaled as AccessMod does."""
    return np.asarray(np.exp(3.5 * (np.abs(np.clip(slope, -_STEEPEST, _STEEPEST) + 0.05) - 0.05)))


def numbered(counts: Numbers) -> tuple[Numbers, Numbers]:
    """For groups of these sizes, each member's group and its number within that."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (counts.cumsum() - counts)[group]


def climbing_km(km: Matrix, steps: Numbers, heights_m: Matrix) -> Matrix:
    """The flat km along each line and back, as two columns. A line has `steps` + 1 evenly spaced heights.

    The ground runs evenly across a void, and is flat from the last known height to the end of the line.
    """
    line, known = numbered(steps + 1)[0], np.flatnonzero(~np.isnan(heights_m))
    rise_m = np.zeros(len(line))  # of the step that starts at each height
    if len(known) > 1:
        rates = np.diff(heights_m[known]) / np.diff(known) * (np.diff(line[known]) == 0)
        rise_m[known[0] : known[-1]] = np.repeat(rates, np.diff(known))
    starts = np.flatnonzero(line[1:] == line[:-1])
    slope = rise_m[starts] / np.maximum(1000 * km / steps, 1e-6)[line[starts]]
    paces = [np.bincount(line[starts], slope_pace(way * slope), len(km)) / steps for way in (1, -1)]
    return np.column_stack(paces) * km[:, None]


@dataclass(frozen=True, eq=False)
class Ground:
    """Walks in a straight line across country, in one season."""

    terrain: Terrain
    season: str
    walk_kmh: float

    @property
    def key(self) -> str:
        return digest(self.terrain.digest, (self.season, self.walk_kmh) if self.terrain.has_speeds else ())

    def flat_km(self, start: Matrix, end: Matrix, km: Matrix) -> Matrix:
        """There and back, as two columns, for lines of these lengths."""
        flat_km = np.empty((len(km), 2))
        for first in range(0, len(km), _LINES_AT_ONCE):
            part = slice(first, first + _LINES_AT_ONCE)
            steps = _steps(km[part], STEP_KM)
            line, number = numbered(steps + 1)
            heights_m = self.terrain.heights(_between(start[part][line], end[part][line], number / steps[line]))
            flat_km[part] = climbing_km(km[part], steps, heights_m)
        return flat_km * self.cover_pace(start, end, km)[:, None]

    def cover_pace(self, start: Matrix, end: Matrix, km: Matrix) -> Matrix:
        """How many times as long each line takes as a path would. It is infinite through cover that bars walkers."""
        pace, terrain = np.ones(len(km)), self.terrain
        rasters = [raster for raster in (terrain.walk_speeds, terrain.land_cover) if raster]
        for first in range(0, len(km) if rasters else 0, _LINES_AT_ONCE):
            part = slice(first, first + _LINES_AT_ONCE)
            steps = _steps(km[part], _COVER_STEP_KM)
            line, number = numbered(steps)
            share = (number + 0.5) / steps[line]
            kmh = terrain.kmh_at(_between(start[part][line], end[part][line], share), self.season)
            # A village or a road is there, so barred cells that reach right up to it are an error of the raster.
            is_open = kmh != 0
            total = np.bincount(line, is_open)
            before = np.cumsum(is_open) - (total.cumsum() - total)[line]
            from_end = np.minimum(
                np.where(before == 0, share, np.inf), np.where(before == total[line], 1 - share, np.inf)
            )
            shore_km = max(_SHORE_KM, *(raster.cell_m / 1000 for raster in rasters))
            excused = ~is_open & (from_end <= shore_km / np.maximum(km[part][line], 1e-9))
            kmh = np.where(excused | np.isnan(kmh), self.walk_kmh, kmh)
            paces = np.divide(self.walk_kmh, kmh, out=np.full(len(kmh), np.inf), where=kmh > 0)
            pace[part] = np.bincount(line, paces) / steps
        return pace


def ground_of(terrain: Terrain | None, settings: TravelSettings, season: str) -> Ground | None:
    """None if nothing is known that slows a walk."""
    if terrain is None or not (terrain.elevation or terrain.has_speeds):
        return None
    return Ground(terrain, season, settings.walk_kmh)


def _steps(km: Matrix, step_km: float) -> Numbers:
    return np.asarray(np.clip(np.round(km / step_km), 1, _MOST_STEPS), dtype=np.intp)


def _between(start: Matrix, end: Matrix, share: Matrix) -> Matrix:
    return wrapped(start + wrapped(end - start) * share[:, None])
