"""From trips, or from a table, to each place's nearest target and to all the targets within a limit."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from geodata.region import Places
from geodata.roads.lines import Numbers, least_of_each
from geodata.roads.routing import Trips
from geodata.settings import TravelSettings
from geodata.travel.direct import apart_km, in_space
from geodata.travel.ground import Ground
from geodata.travel.obstacles import Obstacles
from geodata.travel.tables import Nearest, Travel, Within

_CANDIDATES = 8  # on real ground, the quickest is looked for among this many of the nearest
_ROWS_AT_ONCE = 256


def nearest_of(parts: Sequence[Trips], count: int, per_hour: float) -> Nearest:
    """Costs are time, `per_hour` of it to the hour, with km as the imaginary part."""
    trips = Trips.joined(parts)
    trips = trips.where(np.isfinite(trips.cost.real))
    start, end, cost = trips.where(least_of_each(trips.start, trips.cost.real))
    found = Nearest(np.full(count, -1), np.full(count, np.inf), np.full(count, np.inf))
    found.place[start], found.km[start], found.hours[start] = end, cost.imag, cost.real / per_hour
    return found


def within_of(parts: Sequence[Trips], count: int, per_hour: float, limit: float) -> Within:
    trips = Trips.joined(parts)
    trips = trips.where(trips.cost.real <= limit)
    start, end, cost = trips.where(least_of_each(trips.start * count + trips.end, trips.cost.real))
    return Within(start, end, cost.real / per_hour)


def table_trips(travel: Travel, targets: Numbers, limit: float | None, *, walking: bool) -> Trips:
    """All trips within the limit, or without one the quickest from each place."""
    times, lengths = (travel.flat_km, travel.km) if walking else (travel.hours, travel.drive_km)
    found = []
    for first in range(0, len(times), _ROWS_AT_ONCE):
        block = times[first : first + _ROWS_AT_ONCE][:, targets]
        row, column = (np.arange(len(block)), block.argmin(axis=1)) if limit is None else np.nonzero(block <= limit)
        cost = block[row, column].astype(complex)
        cost.imag = lengths[first + row, targets[column]]
        found.append(Trips(first + row, targets[column], cost))
    return Trips.joined(found)


def straight_trips(
    places: Places,
    settings: TravelSettings,
    obstacles: Obstacles | None,
    ground: Ground | None,
    targets: Numbers,
    limit: float | None,
    *,
    walking: bool,
) -> Trips:
    """As `table_trips`, for more places than a table holds. Each trip is one straight line."""
    points, per_km = in_space(places), 1 if walking else 1 / settings.speed_kmh
    tree, ground = KDTree(points[targets]), ground if walking else None
    if limit is None:
        near = tree.query(points, np.arange(1, 1 + min(len(targets), _CANDIDATES if obstacles or ground else 1)))[1]
    else:  # downhill, and on quick ground, a walk is longer than its flat km
        near = tree.query_ball_point(points, limit / per_km / settings.detour * (1.5 if ground else 1) + 1e-9)
    start = np.repeat(np.arange(len(points)), list(map(len, near)))
    end = targets[np.fromiter(chain.from_iterable(near), np.intp)]
    if obstacles:
        dry = ~obstacles.bar(places.xy[start], places.xy[end])
        start, end = start[dry], end[dry]
    km = apart_km(places.xy[start], places.xy[end], plane=places.plane)
    time = ground.flat_km(places.xy[start], places.xy[end], km)[:, 0] if ground else km * per_km
    return Trips(start, end, time * settings.detour + 1j * km * settings.detour)
