"""Whether a raster holds what it was given as, judged from the cells around the places."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import tr
from geodata.longitudes import Points
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.reading.words import split_header, vocabulary
from geodata.terrain.cover import WORLD_COVER
from geodata.terrain.raster import Raster

Patches = NDArray[np.float64]  # by place, row and column

_MOST_PATCHES, _PATCH_SIDE = 60, 15
_MOST_CODES = 100
_PEOPLE_WORDS = vocabulary("pop population ppp worldpop hrsl landscan poblacion populacao penduduk")
_SHADING_WORDS = vocabulary("hillshade shaded ombrage")
_FASTEST_WALK_KMH, _SLOWEST_WALK_KMH = 9, 0.1


def patches_around(raster: Raster, places: Points) -> Patches:
    """Neighbouring cells around some of the places, with the values that `raster.valid` would rule out."""
    places = places[raster.covers(places)]
    places = places[:: len(places) // _MOST_PATCHES + 1]
    steps = (np.arange(_PATCH_SIDE) - _PATCH_SIDE // 2) * raster.cell_m / 1000 / KM_PER_DEGREE
    east, north = np.meshgrid(steps, steps)
    points = (places[:, None] + np.column_stack([east.ravel(), north.ravel()])).reshape(-1, 2)
    return replace(raster, valid=(-np.inf, np.inf)).nearest(points).reshape(-1, _PATCH_SIDE, _PATCH_SIDE)


def why_not_heights(raster: Raster, patches: Patches) -> str:
    """A sentence, or "" if these could be heights."""
    if any(tile.is_picture for tile in raster.tiles):
        return tr("It is a picture in colour.")
    values = patches[np.isfinite(patches)]
    impossible = values[(values < raster.valid[0]) | (values > raster.valid[1])]
    # An undeclared void is one value, or a few.
    if len(impossible) > len(values) / 4 and len(np.unique(impossible)) > 3:
        farthest = float(impossible[np.abs(impossible).argmax()])
        return tr("Its values reach {value:,.0f}, and no ground has that height in metres.", value=farthest)
    patches = np.where(np.isin(patches, impossible), np.nan, patches)
    values = patches[np.isfinite(patches)]
    steps = [step[np.isfinite(step)] for step in (np.abs(np.diff(patches, axis=axis)) for axis in (1, 2))]
    if not all(map(len, steps)):
        return ""
    if _are_codes(np.unique(values)) and all((step == 0).mean() > 0.5 for step in steps):
        return tr("It holds a few codes, as land cover does.")
    if np.median(np.concatenate(steps)) > 1.5 * raster.cell_m:
        return tr("Most of it would be steeper than a cliff.")
    words = set(split_header(raster.paths[0].name))
    if values.min() >= 0 and (values % 1 > 0).mean() > 0.25 and (words & _PEOPLE_WORDS or _is_spiky(patches)):
        return tr("It looks like a count of people in each cell.")
    if words & _SHADING_WORDS and values.min() >= 0 and values.max() <= 255:
        return tr("It looks like a picture of shaded hills.")
    return ""


def why_not_codes(raster: Raster, patches: Patches) -> str:
    if any(tile.is_picture for tile in raster.tiles):
        return tr("It is a picture in colour.")
    values = np.unique(patches[np.isfinite(patches)])
    if len(values) > _MOST_CODES or (values % 1).any():
        return tr("Its values are measurements, and land cover has a few whole numbers as codes.")
    return ""


def why_not_speeds(raster: Raster, patches: Patches) -> str:
    if any(tile.is_picture for tile in raster.tiles):
        return tr("It is a picture in colour.")
    speeds = patches[patches > 0]
    if len(speeds) and not _SLOWEST_WALK_KMH <= (usual := float(np.median(speeds))) <= _FASTEST_WALK_KMH:
        return tr("Its usual value is {value:g}, which is no walking speed in km/h.", value=round(usual, 4))
    return ""


def _are_codes(distinct: NDArray[np.float64]) -> bool:
    if len(distinct) < 2 or (distinct % 1).any() or distinct[0] < 0 or distinct[-1] > 255:
        return False
    known = np.isin(distinct, list(WORLD_COVER)).sum()
    is_numbered = len(distinct) <= 8 and distinct[0] > 0 and distinct[-1] <= 20  # low coasts have heights of 0
    return bool(is_numbered or (known >= 3 and known >= len(distinct) / 3 and len(distinct) <= 25))


def _is_spiky(patches: Patches) -> bool:
    """Whether many cells stand far above both their neighbours. Low ground does not count, as it is mostly noise."""
    middle, sides = patches[:, 1:-1], np.maximum(patches[:, 2:], patches[:, :-2])
    raised = middle > 50
    return bool(raised.sum() >= 100 and (middle > 1.3 * sides)[raised].mean() > 0.03)
