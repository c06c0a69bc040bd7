"""The data check of the rasters: those that are plainly something else, and whom their gaps affect."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geodata.language.messages import join, tr, trn
from geodata.longitudes import Points, unwrapped
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.reading.meaning.strays import find_strays
from geodata.region import Finding, Places
from geodata.terrain import plausibility
from geodata.terrain.cover import UNKNOWN_COVER_KMH, WORLD_COVER
from geodata.terrain.grid import WGS84, Grid
from geodata.terrain.layers import Terrain
from geodata.terrain.raster import Raster
from geodata.terrain.wording import places_finding, places_words
from geodata.wording import joined, people_words

_NEAR_KM = 5.0
_ROAD_STEP_KM = 0.1
_COVER_CELLS_A_SIDE = 500


def checked(terrain: Terrain, places: Places, roads: Any = None) -> tuple[Terrain, list[Finding]]:
    """The terrain without any raster that is plainly not what it was given as, and the findings."""
    findings: list[Finding] = []

    def usable(
        raster: Raster | None, topic: str, why_not: Callable[[Raster, Points], str], verdict: Callable[[str], str]
    ) -> Raster | None:
        if raster is None:
            return None
        kept = []
        for path in raster.paths:
            alone = replace(raster, paths=(path,))
            if reason := why_not(alone, plausibility.patches_around(alone, places.xy)):
                people = float(places.population[alone.covers(places.xy[: len(places.villages)])].sum())
                whom = tr("It covers {people}.", people=people_words(people))
                findings.append(Finding(topic, "attention", join(" ", [verdict(path.name), reason, whom]), people))
            else:
                kept.append(path)
        return replace(raster, paths=tuple(kept)) if kept else None

    terrain = replace(
        terrain,
        elevation=usable(
            terrain.elevation,
            "not heights",
            plausibility.why_not_heights,
            lambda file: tr("{file} does not hold heights in metres, so no slopes are taken from it.", file=file),
        ),
        land_cover=usable(
            terrain.land_cover,
            "not land cover",
            plausibility.why_not_codes,
            lambda file: tr("{file} does not hold land cover, and is not used.", file=file),
        ),
        walk_speeds=usable(
            terrain.walk_speeds,
            "not walking speeds",
            plausibility.why_not_speeds,
            lambda file: tr("{file} does not hold walking speeds, and is not used.", file=file),
        ),
    )
    if terrain.elevation:
        findings += _heights(terrain.elevation, places, roads)
    if terrain.has_speeds:
        findings += _speeds(terrain, places)
    return terrain, findings


def cover_shares(cover: Raster, places: Points) -> dict[int, float]:
    """The codes around the places, each with its share of the ground. A rare one may have a share of 0."""
    places = unwrapped(places[~find_strays(places)])
    margin = _NEAR_KM / KM_PER_DEGREE
    (west, south), (east, north) = (places.min(axis=0) - margin).tolist(), (places.max(axis=0) + margin).tolist()
    side = _COVER_CELLS_A_SIDE
    cells = cover.on(Grid(WGS84, west, north, (east - west) / side, (north - south) / side, side, side), "nearest")
    values, counts = np.unique(np.rint(cells[np.isfinite(cells)]), return_counts=True)
    shares = {int(code): 0.0 for code in np.rint(cover.nearest(places)) if np.isfinite(code)}
    shares |= {int(code): float(count / counts.sum()) for code, count in zip(values, counts, strict=True)}
    return dict(sorted(shares.items()))


def _heights(raster: Raster, places: Places, roads: Any) -> Iterator[Finding]:
    villages, file = places.villages, _files(raster)
    points = places.xy[: len(villages)]
    covered, heights = raster.covers(points), raster.bilinear(points)
    missed, in_void = villages[~covered], villages[covered & np.isnan(heights)]
    text = tr(
        "{file} does not reach {places}. Their walks count as level until the heights of their area are added.",
        file=file,
        places=places_words(missed, "villages"),
    )
    yield from places_finding("heights miss", "attention", _with_tiles(text, missed, raster), missed, "villages")
    text = tr(
        "{file} has a void, with no heights, under {places}. Slopes are not known there.",
        file=file,
        places=places_words(in_void, "villages"),
    )
    yield from places_finding("height voids", "attention", text, in_void, "villages")
    if not (known := np.isfinite(heights)).any():
        return
    if roads is not None:
        yield from _roads_without_heights(raster, villages, known, roads)
    low, high = float(heights[known].min()), float(heights[known].max())
    text = tr(
        "By {file}, the villages lie between {low:,.0f} and {high:,.0f} m above the sea.", file=file, low=low, high=high
    )
    yield Finding("heights", "note", text)


def _with_tiles(text: str, missed: pd.DataFrame, raster: Raster) -> str:
    """Somebody who has SRTM tiles is told which to fetch."""
    if not any(".hgt" in path.name.lower() for path in raster.paths):
        return text
    corners = np.unique(np.floor(missed[["x", "y"]].to_numpy(dtype=np.float64)).astype(int), axis=0).tolist()
    tiles = [f"{'NS'[y < 0]}{abs(y):02}{'EW'[x < 0]}{abs(x):03}" for x, y in corners]
    advice = trn("Add the tile {tiles}.", "Add the tiles {tiles}.", len(tiles), tiles=joined(tiles))
    return join(" ", [text, advice])


def _roads_without_heights(raster: Raster, villages: pd.DataFrame, known: Any, roads: Any) -> list[Finding]:
    """Those near the villages that have a height themselves, since the others have been named already."""
    import shapely

    reach = _NEAR_KM / KM_PER_DEGREE
    tree = shapely.STRtree(shapely.points(villages[["x", "y"]].to_numpy(dtype=np.float64)))
    lines = np.asarray(roads["geometry"].array)[roads["structure"].to_numpy() == ""]
    lines = lines[np.unique(tree.query(shapely.buffer(shapely.envelope(lines), reach, quad_segs=1))[0])]
    lines = lines[np.ptp(shapely.bounds(lines)[:, ::2], axis=1) < 180]
    points = shapely.get_coordinates(shapely.segmentize(lines, _ROAD_STEP_KM / KM_PER_DEGREE))
    gaps = shapely.points(points[np.isnan(raster.nearest(points))])
    nearest = np.unique(tree.query_nearest(gaps, reach, all_matches=False)[1])
    affected = villages.iloc[nearest[known[nearest]]]
    text = tr(
        "{file} has no heights for some of the roads near {places}. Slopes are not known there.",
        file=_files(raster),
        places=places_words(affected, "villages"),
    )
    return places_finding("road voids", "note", text, affected, "villages")


def _speeds(terrain: Terrain, places: Places) -> Iterator[Finding]:
    villages = places.villages
    points = places.xy[: len(villages)]
    rasters = [raster for raster in (terrain.walk_speeds, terrain.land_cover) if raster]
    missed = villages[np.all([np.isnan(raster.nearest(points)) for raster in rasters], axis=0)]
    text = tr(
        "The walking speed off the road is not known at {places}, which {file} does not reach or leaves empty.",
        file=_files(*rasters),
        places=places_words(missed, "villages"),
    )
    yield from places_finding("speeds miss", "attention", text, missed, "villages")
    if cover := terrain.land_cover:
        codes = cover_shares(cover, places.xy)
        if unknown := [code for code in codes if code not in WORLD_COVER and str(code) not in terrain.cover_speeds]:
            text = trn(
                "The code {codes} of {file} has no walking speed, so {kmh:g} km/h is assumed. Give it one.",
                "The codes {codes} of {file} have no walking speed, so {kmh:g} km/h is assumed. Give each one.",
                len(unknown),
                codes=joined(list(map(str, unknown))),
                file=_files(cover),
                kmh=UNKNOWN_COVER_KMH,
            )
            people = float(places.population[np.isin(cover.nearest(points), unknown)].sum())
            advice = tr("Under [data.cover_speeds] in the scenario, write a line such as {code} = 3", code=unknown[0])
            yield Finding("unknown cover", "attention", text, people, advice=(advice,))


def _files(*rasters: Raster) -> str:
    return joined([path.name for raster in rasters for path in raster.paths], 3)
