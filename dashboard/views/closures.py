"""Closed roads in the user's words, and the choice of how much of a clicked road to close."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from geodata.geography import Geography
from geodata.language.messages import tr
from geodata.longitudes import Points
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.travel.direct import apart_km

Extent = Literal["stretch", "piece", "road"]


@dataclass(frozen=True, eq=False)
class RoadPart:
    """Some of a road: its entry for the closed roads, its rows, and its lines. A stretch also has its `span`."""

    key: str
    rows: tuple[int, ...]
    lines: list[Points]
    km: float
    span: tuple[float, float] | None = None


def road_parts(geography: Geography, row: int, at: tuple[float, float] | None) -> dict[Extent, RoadPart]:
    """What a click on a row of the roads can close, from the least to the most. No two are the same."""
    roads, ids = geography.region.roads, geography.road_ids
    assert roads is not None

    def whole(key: str) -> RoadPart:
        rows = ids.read(key).rows
        lines = [shapely.get_coordinates(roads.geometry.iloc[each]) for each in rows]
        km = sum(apart_km(line[:-1], line[1:], plane=geography.region.places.plane).sum() for line in lines)
        return RoadPart(key, rows, lines, float(km))

    parts: dict[Extent, RoadPart] = {}
    if at and (stretch := geography.stretch_at(row, at)) and not stretch.whole:
        parts["stretch"] = RoadPart(
            ids.stretch(row, stretch.middle), (row,), [stretch.points], stretch.km, stretch.span
        )
    parts["piece"] = whole(ids.piece(row))
    if len((road := whole(roads["file_id"].iloc[row])).rows) > 1:
        parts["road"] = road
    return parts


def chosen_extent(geography: Geography, parts: dict[Extent, RoadPart], wanted: Extent | None) -> Extent:
    """Until she chooses, it is the piece, or the stretch if that is closed on its own."""
    if wanted and wanted in parts:
        return wanted
    return "stretch" if "stretch" in parts and _entries(geography, parts["stretch"], ALL_SEASONS) else "piece"


def is_closed(geography: Geography, part: RoadPart, season: str) -> bool:
    return bool(geography.road_states(season).closed[list(part.rows)].all() or _entries(geography, part, season))


def with_part(geography: Geography, part: RoadPart, season: str, *, closed: bool) -> TravelSettings:
    """Settings in which a part is closed or reopened. The rest of its road stays as it was."""
    settings = geography.settings
    if part.span:
        keys = [part.key] if closed else _entries(geography, part, season)
        return settings.with_roads(keys, season, closed=closed)
    keys = geography.road_ids.without(settings.closed.get(season, ()), part.rows) + [part.key] * closed
    return settings.changed(closed={name: kept for name, kept in (settings.closed | {season: keys}).items() if kept})


def _entries(geography: Geography, part: RoadPart, season: str) -> list[str]:
    """The entries that close just this stretch. Any point on it may have been used to name it."""
    return [key for key, stretch in geography.closed_stretches(season).items() if stretch.span == part.span]


def closure_words(geography: Geography, key: str) -> str:
    """What an entry of the closed roads closes."""
    roads = geography.region.roads
    if roads is None or not (closure := geography.road_ids.read(key)).rows:
        return tr("Road {id}, which is not in the roads file", id=key)
    road = roads.iloc[closure.rows[0]]
    name, pieces = (
        road["name"] or tr("Road {id}", id=str(road["file_id"])),
        geography.road_ids.read(road["file_id"]).rows,
    )
    if closure.at:
        if not (stretch := geography.closed_stretches(ALL_SEASONS).get(key)):
            return tr("{road}, at a point that is not on it", road=name)
        places = geography.region.places
        near = places.names[apart_km(places.xy, np.array(stretch.middle), plane=places.plane).argmin()]
        return tr("{road}, for {km:,.1f} km near {place}", road=name, km=stretch.km, place=near)
    if len(closure.rows) > 1:
        return tr("{road}, in all its {pieces:,} pieces", road=name, pieces=len(pieces))
    piece = pieces.index(closure.rows[0]) + 1
    return (
        tr("{road}, piece {piece:,} of {pieces:,}", road=name, piece=piece, pieces=len(pieces))
        if len(pieces) > 1
        else str(name)
    )
