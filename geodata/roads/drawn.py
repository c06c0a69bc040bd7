"""The roads, paths and bridges that the user drew, as more rows of the roads table."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.road_tags.table import READING_ONLY, described
from geodata.region import Finding, Region
from geodata.roads.classes import road_kind
from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.joining.targets import Targets
from geodata.roads.lines import Floats
from geodata.settings import DrawnRoad
from geodata.travel.direct import apart_km
from geodata.wording import listed

SNAP_M = 300.0  # a click on a map of a whole district misses by this much
_FARTHEST_KM = 500.0


def with_drawn(region: Region, joined: JoinedNetwork, drawn: Mapping[int, DrawnRoad]) -> gpd.GeoDataFrame:
    """The region's roads, and after them the drawn ones. `drawn` is by index in the settings."""
    lines: list[Floats] = []
    for index, road in drawn.items():
        points = np.array(road.points)
        away_km = apart_km(points[:, None], region.places.xy[:1], plane=region.places.plane)
        spread_km = apart_km(region.places.xy, region.places.xy[:1], plane=region.places.plane).max()
        if (away_km > spread_km + _FARTHEST_KM).any() or not (region.places.plane or (abs(points) <= (180, 90)).all()):
            message = tr(
                'The drawn road "{name}" has a point far from every village. Give the longitude of each point first, '
                "and then its latitude.",
                name=drawn_name(index, road),
            )
            raise InputError(message)
        lines.append(points)
    for number, road in enumerate(drawn.values()):
        ends = [_snapped(joined, road, lines[number][end], lines[:number]) for end in (0, -1)]
        lines[number] = np.vstack([ends[0], lines[number], ends[1]])
    classes, ids = [road.road_class for road in drawn.values()], [f"drawn road {index + 1}" for index in drawn]
    names = [drawn_name(*each) for each in drawn.items()]
    table = pd.DataFrame({"id": ids, "file_id": ids, "name": names, "road_class": classes, "class_code": classes})
    table = table.join(described(classes, [{"bridge": "yes"} if road.bridge else {} for road in drawn.values()]))
    table = table.assign(closed_in="", grade_separated=table["structure"] == "bridge", barriers=[()] * len(table))
    assert region.roads is not None
    shapes = [shapely.LineString(points) for points in lines]
    added = gpd.GeoDataFrame(table.drop(columns=READING_ONLY), geometry=shapes, crs=region.roads.crs)
    return pd.concat([region.roads, added], ignore_index=True)


def drawn_name(index: int, road: DrawnRoad) -> str:
    return road.name or tr("Drawn road {number}", number=index + 1)


def _snapped(joined: JoinedNetwork, road: DrawnRoad, end: Floats, earlier: list[Floats]) -> Floats:
    """The point near an end at which it joins a road on its own side of any water, or else the end itself."""
    lines, plane = joined.network.lines, joined.places.plane
    choices = [
        lines.wrap(shapely.get_coordinates(shapely.shortest_line(shapely.LineString(line), shapely.Point(end)))[:1])[0]
        for line in earlier
    ]
    if joined.obstacles:
        choices = [point for point in choices if not joined.obstacles.bar(end[None], point[None])[0]]
    for usable in [joined.for_vehicles] * (road_kind(road.road_class) != "path") + [joined.for_walkers]:
        targets = Targets(joined.network, usable)
        if len(targets) and (found := targets.reachable(end, SNAP_M, joined.obstacles)):
            choices.append(lines.xy_at(np.array([found.position]))[0])
            break
    away_km = apart_km(np.reshape(choices, (-1, 2)), end, plane=plane)
    return choices[int(away_km.argmin())] if away_km.min(initial=np.inf) <= SNAP_M / 1000 else end


def drawn_findings(joined: JoinedNetwork, drawn: Mapping[int, DrawnRoad]) -> list[Finding]:
    """The drawn roads that meet no other. They are the last rows of the network's table."""
    pieces = joined.network.all_pieces[joined.network.line_of_row]
    alone = ~np.isin(pieces[-len(drawn) :], pieces[: -len(drawn)])
    if not (lost := [each for each, is_alone in zip(drawn.items(), alone, strict=True) if is_alone]):
        return []
    message = tr(
        "Drawn, but linked to no road or path: {names}. Draw again from a road, or to within {metres:,.0f} m of one.",
        names=listed([drawn_name(*each) for each in lost]),
        metres=SNAP_M,
    )
    return [Finding("drawn_roads_apart", "attention", message, points=tuple(road.points[0] for _, road in lost))]
