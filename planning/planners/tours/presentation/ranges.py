"""Settings and slider ranges that suit the size of a district."""

import math
from typing import Any

import numpy as np

from geodata.travel.tables import Matrix
from planning.contract.parameters import Slider
from planning.contract.situation import Situation
from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.problem import ToursProblem

_VILLAGES_FOR_A_UNIT = 20  # the fewest that the slider allows for
_TOUR_TO_TREE = 1.5  # a tour is between one and two times as long as the shortest tree through its stops


def sliders(problem: ToursProblem) -> dict[str, Slider]:
    count = len(problem.people)
    return {"units": (1, max(2, min(count, 250, max(8, count // _VILLAGES_FOR_A_UNIT))), 1)}


def starting_values(situation: Situation) -> dict[str, Any]:
    """About as many units as could stop in every village, if they did nothing else. Their best tours take half that."""
    usual, count = ToursParameters(), len(situation.places.villages)
    hours = _TOUR_TO_TREE * _tree_hours(situation.travel.hours, count) + count * usual.setup_minutes / 60
    return {"units": max(1, min(math.floor(hours / usual.period_hours + 0.5), 250, count // _VILLAGES_FOR_A_UNIT))}


def _tree_hours(hours: Matrix, count: int) -> float:
    """The length of the shortest forest that links the villages, by Prim's method, a row of the table at a time."""
    outside, link = np.arange(1, count), np.full(max(0, count - 1), np.inf)
    newest, total = 0, 0.0
    while len(outside):
        link = np.minimum(link, hours[newest, outside])
        position = int(link.argmin())
        total += link[position] if math.isfinite(link[position]) else 0
        newest = outside[position]
        outside[position], link[position] = outside[-1], link[-1]
        outside, link = outside[:-1], link[:-1]
    return total
