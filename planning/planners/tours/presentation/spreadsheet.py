"""The picked tours as a spreadsheet, and a plan from a spreadsheet of today's stops."""

import math

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from planning.contract.description import View
from planning.contract.situation import find_place
from planning.planners.tours.circuits import circuits_in
from planning.planners.tours.plan import FIRST_UNIT, Area, Tour, ToursPlan
from planning.planners.tours.problem import Numbers, ToursProblem
from planning.planners.tours.walks import nearest, tour_costs

_HEADINGS = tr_later("Unit"), tr_later("Stop"), tr_later("Name")
ROWS_HELP = tr_later(
    'Write one row for each stop, in driving order, with each unit\'s depot first. Under "Stop" give the id or the '
    'name of the village. "Name" is read only where "Stop" is empty, and an empty "Unit" means the one above.'
)


def to_rows(problem: ToursProblem, plan: ToursPlan, view: View) -> pd.DataFrame:
    rows = [
        (str(circuit.name), problem.places.ids[stop], problem.places.names[stop])
        for circuit in circuits_in(problem, plan, view)
        for stop in circuit.planned
    ]
    return pd.DataFrame(rows, columns=list(map(str, _HEADINGS)))


def from_rows(problem: ToursProblem, rows: pd.DataFrame) -> ToursPlan:
    """Each village goes to the unit with the nearest stop, unless a column gives the areas."""
    tours = _read_tours(problem, rows)
    ids, areas = problem.places.ids, []
    for (name, stops), villages in zip(tours.items(), _members(problem, list(tours.values())), strict=True):
        unproductive, mean_walk_km, uncovered = tour_costs(problem, villages, stops)
        tour = Tour(
            stops=tuple(ids[stop] for stop in stops),
            unproductive=unproductive if math.isfinite(unproductive) else 1,  # JSON cannot hold a cut tour's infinity
            mean_walk_km=mean_walk_km,
            uncovered=uncovered,
        )
        areas.append(Area(name=name, depot=ids[stops[0]], villages=tuple(ids[v] for v in villages), front=(tour,)))
    return ToursPlan(areas=tuple(areas))


def _read_tours(problem: ToursProblem, rows: pd.DataFrame) -> dict[str, list[int]]:
    tours: dict[str, list[int]] = {}
    faults: list[str] = []
    unit = FIRST_UNIT
    for row, *cells in rows.reindex(columns=list(map(str, _HEADINGS))).fillna("").itertuples():
        given_unit, stop, name = (str(cell).strip() for cell in cells)
        unit = given_unit or unit
        if stop or name:
            try:
                place = _place(problem, stop or name, tr("Row {row}", row=row))
            except InputError as error:
                faults += error.faults
            else:
                tours.setdefault(unit, []).append(place)
    if faults or not tours:
        raise InputError(*faults or [tr('The table has no stops. Write the id or name of each under "Stop".')])
    return {unit: stops[:-1] if stops[1:] and stops[-1] == stops[0] else stops for unit, stops in tours.items()}


def _place(problem: ToursProblem, text: str, where: str) -> int:
    try:
        return find_place(problem.places, "villages", text, where)
    except InputError as no_village:
        try:
            return find_place(problem.places, "facilities", text, where)
        except InputError:
            raise no_village from None


def _members(problem: ToursProblem, tours: list[list[int]]) -> list[Numbers]:
    count = len(problem.people)
    if problem.named_areas:
        areas = list(problem.named_areas.values())
        return [max(areas, key=lambda own: (np.isin(t[1:], own).sum(), t[0] in own)) for t in tours]
    owners = np.array([unit for unit, stops in enumerate(tours) for _ in stops])
    stops = np.concatenate(tours)
    owner = owners[nearest(problem.travel.km, np.arange(count), stops)[0]]
    for unit, (_, *own) in enumerate(tours):
        owner[[stop for stop in own if stop < count]] = unit
    return [np.flatnonzero(owner == unit) for unit in range(len(tours))]
