"""Roads, paths and bridges that the user draws: where they run, and what they are called."""

from collections.abc import Sequence

import numpy as np
import shapely

from geodata.geography import Geography
from geodata.language.messages import compose, tr
from geodata.longitudes import unwrapped, wrapped
from geodata.roads.classes import road_kind
from geodata.settings import DrawnRoad
from geodata.travel.direct import apart_km
from geodata.wording import seasons_joined

Point = tuple[float, float]
_DECIMALS = 6  # about 10 cm, or a millimetre on a plane


def held_point(geography: Geography, at: Point, place: int | None, road: int | None) -> Point:
    """Exactly on the place or the road that a click took hold of. The map's own copy of a road lacks small bends.

    `road` counts through the region's roads and then the drawn ones.
    """
    region, drawn, point = geography.region, geography.settings.drawn, np.array([at])
    rows = 0 if region.roads is None else len(region.roads)
    if place is not None and place < len(region.places):
        point = region.places.xy[[place]]
    elif road is not None and road < rows + len(drawn) and region.roads is not None:
        line = shapely.get_coordinates(region.roads.geometry.iloc[road]) if road < rows else drawn[road - rows].points
        corners = np.array(line) if region.places.plane else unwrapped(np.array(line), at[0])
        point = shapely.get_coordinates(shapely.shortest_line(shapely.LineString(corners), shapely.Point(at)))[:1]
    x, y = (point if region.places.plane else wrapped(point))[0].round(_DECIMALS).tolist()
    return x, y


def drawn_words(road: DrawnRoad, *, plane: bool) -> str:
    """Such as "New bridge (track), 0.2 km, open only in: dry"."""
    points = np.array(road.points)
    km = float(apart_km(points[:-1], points[1:], plane=plane).sum())
    values = {"kind": road.road_class, "km": compose("{km:,.2f}", km=km) if km < 1 else compose("{km:,.1f}", km=km)}
    if road_kind(road.road_class) == "path":
        words = tr("New footbridge, {km} km", **values) if road.bridge else tr("New path, {km} km", **values)
    elif road.bridge:
        words = tr("New bridge ({kind}), {km} km", **values)
    else:
        words = tr("New road ({kind}), {km} km", **values)
    if road.seasons:
        words = tr("{road}, open only in: {seasons}", road=words, seasons=seasons_joined(road.seasons))
    return tr("{name}: {road}", name=road.name, road=words) if road.name else words


def driven_classes(geography: Geography, usual: Sequence[str] = ("unclassified", "track", "tertiary")) -> list[str]:
    """The classes that a new road can have: the region's own, the commonest first, and then some usual ones."""
    roads, settings = geography.region.roads, geography.settings
    own = [] if roads is None else roads["road_class"][roads["structure"] != "ferry"].value_counts().index.tolist()
    names = dict.fromkeys(name for name in (*own, *usual) if name and road_kind(name) != "path")
    return [name for name in names if any(settings.speed(name, season) for season in settings.seasons)] or [usual[0]]
