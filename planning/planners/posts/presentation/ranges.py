"""Slider ranges and opening settings that suit the data."""

import math
from typing import Any

import numpy as np

from geodata.errors import InputError
from geodata.region import Places
from planning.contract.columns import column_named
from planning.contract.parameters import Slider
from planning.contract.situation import Situation
from planning.planners.posts import columns
from planning.planners.posts.parameters import PostsParameters
from planning.planners.posts.presentation.coverage import FURTHER_POSTS
from planning.planners.posts.problem import Problem, prepare

_STEPS = 40
_SAMPLE = 200
_MOST_FURTHER_POSTS = 20


def sliders(problem: Problem) -> dict[str, Slider]:
    sites, villages = np.flatnonzero(problem.candidate), problem.people.shape[1]
    most = int(max(2, min(len(sites), max(30, problem.kept.sum() + 20, 2 * math.sqrt(villages)))))
    people = max(100.0, float(problem.people.sum(axis=1).max()))
    sample = problem.km[0][np.ix_(np.arange(0, villages, 1 + villages // _SAMPLE), sites[:: 1 + len(sites) // _SAMPLE])]
    finite = sample[np.isfinite(sample)]
    across_km = max(1.0, float(np.quantile(finite, 0.9))) if len(finite) else 50
    # About what a second post saves in travel, so that the far end of a cost slider leaves a single post.
    worth = people * across_km / 10
    ranges = {
        "max_open": (1, most, 1),
        "operated": (1, most, 1),
        "max_journey_km": _up_to(across_km, from_zero=False),
        "capacity": _up_to(people, from_zero=False),
        "default_min_workload": _up_to(people / 2),
        "default_opening_cost": _up_to(worth / 2),
        "default_operating_cost": _up_to(worth / 2),
    }
    if problem.parameters.covers:
        kept = int(problem.kept.sum())
        first = max(1, kept)
        ranges["max_open"] = first, max(first + 1, min(len(sites), kept + _MOST_FURTHER_POSTS)), 1
    yearly = (problem.opening_cost + problem.operating_cost.sum(axis=0))[sites]
    if yearly.any():
        ranges["budget"] = _up_to(float(yearly.mean()) * most, from_zero=False)
    return ranges


def starting_values(situation: Situation) -> dict[str, Any]:
    """A modest number of posts, and one more for each further season and each part that no road joins to the rest.

    But where all the facilities exist already, the question is where the next few should go.
    """
    places = situation.places
    if _only_existing(places):
        count = len(places.facilities) + FURTHER_POSTS
        return {"goal": "coverage", "keep_existing": True, "village_sites": True, "max_open": count, "operated": {}}
    village_sites = len(places.facilities) < 2
    problem = prepare(situation, PostsParameters(village_sites=village_sites))
    sites = np.flatnonzero(problem.candidate)
    parts, left = 0, problem.to_serve.sum(axis=0) > 0
    while left.any():
        site = int(sites[np.argmin(problem.km[0][left.argmax(), sites])])
        left &= np.isinf(problem.km[0][: len(left), site])
        parts += 1
    count = max(3, round(math.sqrt(len(places.villages)) / 2)) + max(0, parts - 1) + len(problem.seasons) - 1
    return {"max_open": max(1, min(count, len(sites))), "operated": {}, "village_sites": village_sites}


def _only_existing(places: Places) -> bool:
    """Sites with a cost of opening are candidates, unless they are marked as existing."""
    if column_named(places, "facilities", "existing") is None:
        return not places.facilities.empty and column_named(places, "facilities", "opening_cost") is None
    try:
        return not places.facilities.empty and bool(columns.existing(places).all())
    except InputError:  # it is reported once the column is used
        return False


def _up_to(top: float, *, from_zero: bool = True) -> Slider:
    power = 10.0 ** math.floor(math.log10(top / _STEPS))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * _STEPS >= top / 1.5)
    return 0 if from_zero else step, round(math.ceil(top / step) * step, 9), step
