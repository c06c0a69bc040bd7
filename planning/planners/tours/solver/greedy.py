"""A first front, by adding the stop that gains most for its time again and again. It needs no compiled code."""

from collections.abc import Iterator

import numpy as np

from planning.planners.tours.days.rules import busy_time
from planning.planners.tours.problem import FULL, Floats, Numbers
from planning.planners.tours.solver.instance import AreaInstance, Stops, Tables, walks_by_stop

_GROWTH = 1.04  # a long tour is passed on only when it has grown by this much


def grown_tours(instance: AreaInstance) -> Iterator[tuple[Stops, tuple[float, float, float]]]:
    """Ever longer tours with their costs, for three views of what covering everybody is worth in km of mean walk."""
    tables = instance.tables
    km = np.ascontiguousarray(walks_by_stop(tables).T)
    for worth in (tables.limit_km + 1, 0.0, 1000 * (tables.limit_km + 1)):
        hardship = km * tables.walk_weight[:, None] + (km > tables.limit_km) * (worth * tables.cover_weight[:, None])
        for tour, time in _grow(tables, hardship, instance.shortest):
            walks = km[:, tour].min(axis=1)
            yield (
                tour,
                (time, float(tables.walk_weight @ walks), float(tables.cover_weight @ (walks > tables.limit_km))),
            )


def _grow(tables: Tables, hardship: Floats, tour: Stops) -> Iterator[tuple[Stops, float]]:
    """`hardship` is what each village, in a row, bears if a stop is its nearest."""
    leg, everywhere = tables.leg, np.arange(len(tables.leg))
    borne = hardship[:, tour].min(axis=1)
    gain = np.maximum(borne[:, None] - hardship, 0).sum(axis=0)
    following = np.zeros(len(leg), dtype=np.int64)
    following[tour] = np.roll(tour, -1)

    def cheapest(starts: Stops, stops: Numbers) -> tuple[Floats, Stops]:
        """The least detour to each of `stops` from the legs that leave `starts`, and the start of that leg."""
        ends = following[starts]
        detours = leg[starts[:, None], stops] + tables.leg_back[ends[:, None], stops] - leg[starts, ends][:, None]
        return detours.min(axis=0), starts[detours.argmin(axis=0)]

    detour, after = cheapest(tour, everywhere)
    time, passed_on, days = float(leg[tour, following[tour]].sum()), 0, tables.days
    while True:
        stays = (len(tour) + 1 - days.first) * days.stay
        worth = np.where(time + stays + detour <= FULL, gain / (np.abs(detour) + 1e-4), 0)
        worth[tour] = 0
        stop = int(worth.argmax())
        finished = worth[stop] < 1e-6
        if finished or len(tour) >= _GROWTH * passed_on:
            passed_on = len(tour)
            busy = busy_time(tables.drive, tour, days) if days.at_depot or days.number > 1 else time
            if busy < np.inf:
                yield tour, busy
        if finished:
            return
        before, time = after[stop], time + float(detour[stop])
        tour = np.insert(tour, (tour == before).argmax() + 1, stop)
        following[stop], following[before] = following[before], stop
        stale = np.flatnonzero(after == before)
        new_detour, new_after = cheapest(np.array([before, stop], dtype=np.int32), everywhere)
        detour, after = np.minimum(detour, new_detour), np.where(new_detour < detour, new_after, after)
        detour[stale], after[stale] = cheapest(tour, stale)
        eased = np.flatnonzero(hardship[:, stop] < borne)
        rows, now = hardship[eased], hardship[eased, stop]
        gain -= (borne[eased, None] - np.clip(rows, now[:, None], borne[eased, None])).sum(axis=0)
        borne[eased] = now
