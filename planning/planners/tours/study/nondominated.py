"""What the study's three searches share: the list of unbeaten tours, and keeping tours valid."""

from typing import NamedTuple

import numpy as np

from planning.planners.tours.problem import FULL, Floats, Numbers, as_int
from planning.planners.tours.solver.instance import (
    AreaInstance,
    Front,
    Stops,
    Tables,
    front_of,
    price,
    time_of,
    trips_space,
)
from planning.planners.tours.solver.routes import (
    Slate,
    add_stop,
    drop_stop,
    holds,
    improve,
    load,
    new_draft,
    new_slate,
    store,
    trust,
)
from planning.toolkit.compiled import inner

_LONGEST_LIST = 2000


class Tours(NamedTuple):
    """A row for each tour of a generation, a round of ants or the list."""

    stops: Stops
    lengths: Numbers
    costs: Floats


class Study(NamedTuple):
    """The study's list Π, and working space. Once the list is full, a tour gets in only by beating another."""

    listed: Tours
    size: Numbers  # of the list: one number
    shortest: Stops
    draft: Stops
    on_tour: Stops
    slate: Slate
    trips: Floats


def room_for_tours(tables: Tables, count: int) -> Tours:
    return Tours(np.zeros((count, tables.longest), np.int32), np.zeros(count, np.int64), np.zeros((count, 3)))


def new_study(instance: AreaInstance) -> Study:
    """The list starts with the shortest tour, so that there is always a plan."""
    tables, leg = instance.tables, instance.tables.leg
    listed, first = room_for_tours(tables, _LONGEST_LIST), front_of(tables, [instance.shortest])
    listed.stops[:1], listed.lengths[:1], listed.costs[:1] = first.stops, first.lengths, first.costs
    space = new_draft(leg), new_draft(leg), new_slate(leg, 0), trips_space(tables)
    return Study(listed, np.ones(1, np.int64), instance.shortest, *space)


def listed_front(study: Study) -> Front:
    return Front(*study.listed).take(np.arange(study.size[0]))


@inner
def admit(listed: Tours, size: Numbers, tours: Tours, new: int) -> None:
    """Add a row of `tours` to the list unless a listed tour is as good, and delete those that it beats."""
    stops, lengths, costs = listed
    time, walk, uncovered = tours.costs[new, 0], tours.costs[new, 1], tours.costs[new, 2]
    for row in range(size[0]):
        if costs[row, 0] <= time + 1e-12 and costs[row, 1] <= walk + 1e-12 and costs[row, 2] <= uncovered + 1e-12:
            return
    for row in range(size[0] - 1, -1, -1):
        if time <= costs[row, 0] + 1e-12 and walk <= costs[row, 1] + 1e-12 and uncovered <= costs[row, 2] + 1e-12:
            size[0] -= 1
            last = size[0]
            store(stops, lengths, row, stops[last, : lengths[last]])
            costs[row, 0], costs[row, 1], costs[row, 2] = costs[last, 0], costs[last, 1], costs[last, 2]
    if size[0] < len(lengths):
        store(stops, lengths, size[0], tours.stops[new, : tours.lengths[new]])
        costs[size[0], 0], costs[size[0], 1], costs[size[0], 2] = time, walk, uncovered
        size[0] += 1


@inner
def two_opt(leg: Floats, draft: Stops, slate: Slate) -> None:
    trust(slate, draft[:0])
    improve(leg, draft, slate)


@inner
def settle(tables: Tables, study: Study, tours: Tours, row: int) -> None:
    """Make the draft valid, and write it with its costs into a row of `tours`.

    A tour gets its required stops, and loses its dearest others until it fits. The study has no required stops, and
    does not say what becomes of a tour that is longer than the period.
    """
    leg, draft = tables.leg, study.draft
    for stop in range(1, tables.required):
        if not holds(draft[: draft[-1]], stop):
            add_stop(leg, draft, stop)
    if time_of(tables, draft[: draft[-1]], study.trips) > FULL:
        two_opt(leg, draft, study.slate)
    while time_of(tables, draft[: draft[-1]], study.trips) > FULL:
        dearest, most, draft[draft[-1]] = 0, -np.inf, 0
        for position in range(1, draft[-1]):
            before, stop, then = draft[position - 1], draft[position], draft[position + 1]
            saved = leg[before, stop] + leg[stop, then] - leg[before, then]
            if stop >= tables.required and saved > most:
                dearest, most = stop, saved
        if not dearest:
            load(draft, study.shortest)
            break
        drop_stop(draft, as_int(dearest))
    store(tours.stops, tours.lengths, row, draft[: draft[-1]])
    price(tables, draft[: draft[-1]], study.on_tour, study.trips, tours.costs[row])
