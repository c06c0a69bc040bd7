"""Slider ranges and opening values that suit the data."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from geodata.errors import InputError
from planning.contract.parameters import Slider
from planning.contract.served import starting_facility_km
from planning.contract.situation import Situation
from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.problem import Problem, prepare

_REACHED_SHARE = 0.8  # of the people, whom the opening day should reach
_LONGEST_DAY_MINUTES = 600  # that is worth opening with, unless no shorter one reaches anybody


def sliders(problem: Problem) -> Mapping[str, Slider]:
    parameters, count = problem.parameters, problem.village_count
    top = _round_up(_day_points(problem))
    ranges = {"coverage_benefit": (0.0, top, top / 20)}
    # Costs in another currency need another scale of budget.
    villages = np.sort(problem.fixed_cost[:count])[count // 2] if count else 0
    usual = 4 * np.median(problem.fixed_cost[count:]) + 40 * villages + 1600 * parameters.cost_per_km
    if usual > 0 and not 1500 <= usual <= 12_000:
        most = _round_up(3 * usual)
        ranges["budget"] = (most / 50, most, most / 50)
    if parameters.patient_minutes:
        fitting = (parameters.day_minutes - parameters.setup_minutes) / parameters.patient_minutes
        ranges["patients_per_day"] = (10, min(200, max(20, 5 * math.ceil(fitting / 5) - 5)), 5)
    return ranges


def starting_values(situation: Situation) -> Mapping[str, Any]:
    """Only villages far from care, a day long enough to reach most of their people, and a mild wish to spread out."""
    facility_km = starting_facility_km(situation)
    try:
        problem = prepare(situation, ClinicsParameters(facility_km=facility_km))
    except InputError:  # the page reports it when it prepares the problem itself
        return {}
    parameters, people = problem.parameters, problem.places.population
    values: dict[str, Any] = {"coverage_benefit": 2 * sliders(problem)["coverage_benefit"][2]}
    if facility_km is not None:
        values["facility_km"] = facility_km
    needed = problem.day_needed
    linked = np.isfinite(needed) & problem.eligible
    if (in_a_day := linked & (needed <= _LONGEST_DAY_MINUTES)).any():
        linked = in_a_day
    if linked.any():
        enough = np.quantile(needed[linked], _REACHED_SHARE, weights=people[linked], method="inverted_cdf")
        if enough > parameters.day_minutes:
            values["day_minutes"] = min(1440, 30 * math.ceil(enough / 30))
    return values


def _day_points(problem: Problem) -> float:
    """What a whole day earns in one of the needier villages. A reward this large outweighs any repeat visit."""
    day = np.minimum(problem.parameters.patients_per_day, problem.places.population)
    points = problem.care_points(day)
    return float(np.quantile(points[points > 0], 0.9)) if (points > 0).any() else 1


def _round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20…"""
    power = math.floor(math.log10(value))
    return next(top for digit in (1, 2, 5, 10) if (top := float(f"{digit}e{power}")) >= value * (1 - 1e-9))
