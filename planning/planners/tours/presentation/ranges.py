"""Settings and slider ranges that suit the size of a district."""

import math
from typing import Any

import numpy as np

from geodata.errors import InputError
from geodata.travel.tables import Matrix
from planning.contract.parameters import Slider
from planning.contract.served import starting_facility_km
from planning.contract.situation import Situation
from planning.planners.tours.parameters import USUAL_DAY_HOURS, ToursParameters
from planning.planners.tours.presentation.patient_time import PATIENT_MINUTES
from planning.planners.tours.problem import Numbers, ToursProblem, prepare
from planning.planners.tours.walks import blocks, can_leave

_VILLAGES_FOR_A_UNIT, _PEOPLE_FOR_A_UNIT = 20, 15_000  # the fewest that the slider allows for
_MOST_UNITS = 250
_TOUR_TO_TREE = 1.7  # a tour is between one and two times as long as the shortest tree through its stops
_STAY_MINUTES = 60
_MOST_BUSY_SHARE, _MEAN_BUSY_SHARE = 0.6, 0.4  # of the working time, that goes to driving and setting up
_MEAN_STAY_HOURS = 2
_MEAN_TURNOUT = 0.75  # what the walks leave of the attendance
_REACHED_SHARE = 0.85  # of the people, for whom the units are counted
_DAY_TRIP_HOURS = 1.25  # with all stops this near to the largest village, nobody need sleep away


def sliders(problem: ToursProblem) -> dict[str, Slider]:
    count = len(problem.people)
    most = max(8, count // _VILLAGES_FOR_A_UNIT, round(problem.places.population.sum() / _PEOPLE_FOR_A_UNIT))
    return {"units": (1, max(2, min(count, _MOST_UNITS, most)), 1)}


def starting_values(situation: Situation) -> dict[str, Any]:
    """Working days and real stays for the villages far from care, with units enough to reach most of their people."""
    values: dict[str, Any] = {
        "min_stay_minutes": _STAY_MINUTES,
        "day_hours": USUAL_DAY_HOURS,
        "max_unproductive": _MOST_BUSY_SHARE,
    }
    if (facility_km := starting_facility_km(situation)) is not None:
        values |= {"facility_km": facility_km, "walk_km": facility_km, "count_facilities": True}
    try:
        problem = prepare(situation, ToursParameters(**values))
    except InputError:  # the page reports it when it prepares the problem itself
        return values
    stops, hours = _covering_stops(problem), situation.travel.hours
    busy = _TOUR_TO_TREE * _tree_hours(hours, stops) + len(stops) * problem.setup_hours
    patients = _MEAN_TURNOUT * problem.parameters.attendance_share * problem.people.sum()
    needed = max(busy / _MEAN_BUSY_SHARE, busy + max(len(stops) * _MEAN_STAY_HOURS, patients * PATIENT_MINUTES / 60))
    values["units"] = max(1, min(math.ceil(needed / problem.parameters.period_hours), _MOST_UNITS, len(stops)))
    town = int(situation.places.population.argmax())
    if len(stops) >= (problem.parameters.days or 0) and hours[town, stops].max() <= _DAY_TRIP_HOURS:
        values["nights"] = "depot"
    return values


def _covering_stops(problem: ToursProblem) -> Numbers:
    """A few stops that have most people within the walking limit, each chosen for adding most."""
    villages = np.flatnonzero(problem.people > 0)
    sites = np.flatnonzero(problem.may_stop)
    sites = sites[can_leave(problem.travel.hours, sites)]
    if not len(sites) or not len(villages):
        return sites[:0]
    limit, people = problem.parameters.walk_km, problem.people[villages]
    near = np.vstack([block <= limit for block in blocks(problem.travel.flat_km, villages, sites)])
    gain, waiting = np.array([people[column].sum() for column in near.T]), near.any(axis=1)
    allowed_out, chosen = (1 - _REACHED_SHARE) * people[waiting].sum(), []
    while people[waiting].sum() > allowed_out:
        chosen.append(int(gain.argmax()))
        reached = waiting & near[:, chosen[-1]]
        gain, waiting = gain - people[reached] @ near[reached], waiting & ~reached
    return sites[chosen]


def _tree_hours(hours: Matrix, stops: Numbers) -> float:
    """The length of the shortest forest that links the stops, by Prim's method, a row of the table at a time."""
    outside, link = stops[1:].copy(), np.full(max(0, len(stops) - 1), np.inf)
    newest, total = stops[:1], 0.0
    while len(outside):
        link = np.minimum(link, hours[newest, outside])
        position = int(link.argmin())
        total += link[position] if math.isfinite(link[position]) else 0
        newest = outside[[position]]
        outside[position], link[position] = outside[-1], link[-1]
        outside, link = outside[:-1], link[:-1]
    return total
