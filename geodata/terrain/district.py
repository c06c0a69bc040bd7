"""What boundaries say about places: which lie in the chosen district, and which area each is in."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.language.messages import join, tr, trn
from geodata.longitudes import Points
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.reading.words import compact
from geodata.region import Finding, PlaceKind
from geodata.sources import DataSources
from geodata.terrain.areas import AreaFile, read_areas
from geodata.terrain.wording import places_finding, places_words
from geodata.wording import joined

AREA_COLUMN = "area"
# Boundaries are drawn roughly, most of all along a coast. These hold only for a place that is in no other area.
_ON_THE_BORDER_KM, _NEAR_KM = 0.25, 2.0
_NEIGHBOURING_KM = 5.0
_NEARLY_ALL = 0.95


def areas_of(sources: DataSources) -> AreaFile:
    if sources.areas is None:
        raise InputError(
            tr('"district", "area_level" and "only_area" need boundaries. Add areas = "FILE" under [data].')
        )
    return read_areas(sources.areas, sources.options_for("areas"))


def outline_of(sources: DataSources) -> Any:
    """The chosen district as one shape, or None."""
    if not sources.district:
        return None
    file = areas_of(sources)
    return shapely.union_all(_shapes(file)[rows_named(file, sources.district)])


def rows_named(file: AreaFile, names: Sequence[str]) -> list[int]:
    known = file.table["name"].tolist()
    rows = []
    for name in names:
        alike = [row for row, other in enumerate(known) if compact(other) == compact(name)]
        if name not in known and len(alike) != 1:
            fault = tr('{file} has no area called "{name}".', file=file.raw.file, name=name)
            raise InputError(join(" ", [fault, suggest(name, known)]))
        rows.append(known.index(name) if name in known else alike[0])
    return rows


def area_names(file: AreaFile, level: int, points: Points) -> NDArray[np.object_]:
    """The area of this level that each point is in or very near, or else ""."""
    rows = np.flatnonzero(file.table["level"].to_numpy() == level)
    if not len(rows):
        levels = joined([str(each) for each in file.table["level"].unique()])
        text = tr(
            "{file} has no areas of level {level}, only of {levels}.", file=file.raw.file, level=level, levels=levels
        )
        raise InputError(text)
    names = np.array([*file.table["name"].iloc[rows], ""], dtype=object)
    return np.asarray(names[_holding(_shapes(file)[rows], points, _NEAR_KM)])


def level_in_use(sources: DataSources, villages: pd.DataFrame) -> int:
    """`area_level`, or else that of the smallest areas that hold nearly as many villages as those of any level."""
    if sources.area_level is not None:
        return sources.area_level
    file, points = areas_of(sources), _points(villages)
    held = {int(level): (area_names(file, level, points) != "").sum() for level in file.table["level"].unique()}
    return max(level for level, count in held.items() if count >= _NEARLY_ALL * max(held.values()))


def outside(table: pd.DataFrame, sources: DataSources) -> NDArray[np.bool_]:
    """Which places `district` and `only_area` leave out. One without a position never is."""
    points, file = _points(table), areas_of(sources)
    outside = np.zeros(len(table), dtype=bool)
    if sources.district:
        rows = rows_named(file, sources.district)
        astray = ~_in_any_area(file, rows, points)
        on_border = astray & (_holding(_shapes(file)[rows], points, _ON_THE_BORDER_KM) >= 0)
        outside = (_holding(_shapes(file)[rows], points, 0) < 0) & ~on_border
    if sources.only_area is not None:
        if sources.area_level is None:
            raise InputError(tr('"only_area" needs "area_level" under [data], which says which areas are meant.'))
        rows = rows_named(file, [sources.only_area] if sources.only_area else [])
        outside |= area_names(file, sources.area_level, points) != "".join(file.table["name"].iloc[rows])
    return np.asarray(outside & np.isfinite(points).all(axis=1))


def left_out_findings(left_out: pd.DataFrame, kind: PlaceKind, sources: DataSources) -> list[Finding]:
    """The places beyond the district that may matter all the same."""
    if not sources.district or sources.only_area is not None or left_out.empty:
        return []
    file, points = areas_of(sources), _points(left_out)
    rows = rows_named(file, sources.district)
    if kind == "facilities":
        near = left_out[_holding(_shapes(file)[rows], points, _NEIGHBOURING_KM) >= 0]
        text = tr(
            "Left out, although within {km:g} km of the district: {places}. People near the border may go there.",
            km=_NEIGHBOURING_KM,
            places=places_words(near, kind),
        )
        return places_finding("facilities beyond the district", "attention", text, near, kind)
    near = left_out[(_holding(_shapes(file)[rows], points, _NEAR_KM) >= 0) & ~_in_any_area(file, rows, points)]
    text = tr(
        "Left out, although just outside the district and in no other area: {places}. Check their positions.",
        places=places_words(near, kind),
    )
    count = trn(
        "Planning only for {areas} leaves out {count:,.0f} village.",
        "Planning only for {areas} leaves out {count:,.0f} villages.",
        len(left_out),
        areas=joined(list(file.table["name"].iloc[rows])),
    )
    return [
        *places_finding("villages beside the district", "attention", text, near, kind),
        Finding("district", "note", count),
    ]


def with_area_names(villages: pd.DataFrame, sources: DataSources) -> tuple[pd.DataFrame, list[Finding]]:
    """The villages with the column `area`. One of their own file stays, unless `area_level` is set."""
    file, points = areas_of(sources), _points(villages)
    is_asked = sources.area_level is not None
    names = area_names(file, level_in_use(sources, villages), points)
    missed = villages[(names == "") & np.isfinite(points).all(axis=1)]
    text = tr("In no area of {file}: {places}.", file=file.raw.file, places=places_words(missed, "villages"))
    findings = []
    if sources.only_area is None and (is_asked or 2 * len(missed) > len(villages)):
        findings = places_finding("areas miss", "attention", text, missed, "villages")
    if is_asked or AREA_COLUMN not in villages:
        villages = villages.assign(**{AREA_COLUMN: pd.Series(names, villages.index, dtype=str)})
    return villages, findings


def _in_any_area(file: AreaFile, chosen: list[int], points: Points) -> NDArray[np.bool_]:
    """Of those that are no larger than the chosen ones."""
    levels = file.table["level"].to_numpy()
    return _holding(_shapes(file)[levels >= levels[chosen].min()], points, 0) >= 0


def _holding(shapes: NDArray[np.object_], points: Points, reach_km: float) -> NDArray[np.int64]:
    """For each point the first shape that holds it, or else the nearest within reach, or else -1."""
    found = np.full(len(points), -1, dtype=np.int64)
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    spots: Any = shapely.points(points[placed])
    shape, spot = shapely.STRtree(spots).query(shapes, "intersects")
    found[placed[spot[::-1]]] = shape[::-1]
    if reach_km and (left := found[placed] < 0).any():
        spot, shape = shapely.STRtree(shapes).query_nearest(spots[left], reach_km / KM_PER_DEGREE, all_matches=False)
        found[placed[left][spot]] = shape
    return found


def _shapes(file: AreaFile) -> NDArray[np.object_]:
    return np.asarray(file.table["geometry"].array)


def _points(table: pd.DataFrame) -> Points:
    return np.asarray(table[["x", "y"]], dtype=np.float64)
