"""Merge and compare the fronts of several solves of one scenario."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from pydantic import ValidationError

from geodata.errors import InputError
from geodata.language.messages import join, tr
from planning.contract.result import Result
from planning.planners.tours.fronts.ceiling import front_proof
from planning.planners.tours.fronts.pareto import beaten_by, hypervolume, unbeaten
from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.plan import Area, ToursPlan

_SET_THE_COSTS = (
    *("period_hours", "setup_minutes", "walk_km", "count_facilities"),
    *("facility_km", "min_stay_minutes", "day_hours", "nights"),
)


def merge_fronts(*results: Result) -> Result:
    """One result with every tour that no tour of any of them beats.

    They must be for the same data, areas, season, locks and settings, apart from the aspiration levels and those of
    the methods. The first one's levels are kept. `figures` and `unserved` are empty, because they need the data.
    """
    areas = []
    for alike in _matched(
        {tr("Plan {number}", number=number): result for number, result in enumerate(results, start=1)}
    ):
        tours = [tour for area in alike for tour in area.front]
        best = unbeaten(np.vstack([area.costs() for area in alike]))
        areas.append(alike[0].model_copy(update={"front": tuple(tours[row] for row in best)}))
    plan, proof = ToursPlan(areas=tuple(areas)), results[0].front_proof
    return results[0].model_copy(
        update={
            "status": "optimal" if any(result.status == "optimal" for result in results) else "feasible",
            "method": "+".join(dict.fromkeys(result.method for result in results)),
            "seconds": round(sum(result.seconds for result in results), 3),
            "figures": {},
            "unserved": (),
            "front_proof": proof and front_proof(_parameters(results[0]), plan, proof.planes),
            "plan": plan.model_dump(mode="json"),
        }
    )


def compare_fronts(results: Mapping[str, Result]) -> pd.DataFrame:
    """The study's Tables 1 to 4, with a row for each area and ordered pair of the named results.

    `beaten` of the `tours` of `front` are beaten by some tour of `against`, and `remaining` are not. `hypervolume`
    is that of `front` in the area, under the first result's aspiration levels.
    """
    rows = []
    for alike in _matched(results):
        levels = _parameters(next(iter(results.values()))).levels
        costs = {name: area.costs() for name, area in zip(results, alike, strict=True)}
        for name, own in costs.items():
            volume = hypervolume(own, levels)
            for other in (other for other in costs if other != name):
                beaten = int(beaten_by(own, costs[other]).sum())
                rows.append((alike[0].name, name, other, len(own), beaten, len(own) - beaten, volume))
    return pd.DataFrame(rows, columns=["area", "front", "against", "tours", "beaten", "remaining", "hypervolume"])


def front_hypervolume(result: Result) -> float:
    """The share of the box between zero and the three aspiration levels that the front beats, averaged over areas."""
    levels = _parameters(result).levels
    return float(np.mean([hypervolume(area.costs(), levels) for (area,) in _matched({tr("The plan"): result})]))


def _parameters(result: Result) -> ToursParameters:
    return ToursParameters.read(result.parameters)


def _matched(results: Mapping[str, Result]) -> list[Sequence[Area]]:
    """For each area, that area in every result."""
    if not results:
        raise InputError(tr("There are no plans. Give at least one."))
    plans = {name: _areas(name, result) for name, result in results.items()}
    (first_name, first), *others = results.items()
    for name, result in others:
        mine, theirs = _parameters(result), _parameters(first)
        differences: list[str] = [key for key in _SET_THE_COSTS if mine.get(key) != theirs.get(key)]
        differences += [tr("season")] * (result.season != first.season) + [tr("what-ifs")] * (
            {*result.locks} != {*first.locks}
        )
        differences += [tr("areas or depots")] * (plans[name].keys() != plans[first_name].keys())
        if differences:
            raise InputError(
                tr(
                    "{plan} and {other} differ in {differences}, so their tours cannot be set side by side. "
                    "Solve the same scenario for both.",
                    plan=name,
                    other=first_name,
                    differences=join(", ", differences),
                )
            )
    return [[areas[key] for areas in plans.values()] for key in plans[first_name]]


def _areas(name: str, result: Result) -> dict[tuple[str, frozenset[str]], Area]:
    if result.planner != "tours":
        raise InputError(
            tr(
                '{plan} is from the planner "{planner}". Only plans for "tours" have fronts.',
                plan=name,
                planner=result.planner,
            )
        )
    try:
        areas = ToursPlan.model_validate(result.plan).areas
    except ValidationError:
        areas = ()
    if not areas:
        raise InputError(tr("{plan} holds no tours. Make it again with `carereach solve --out`.", plan=name))
    return {(area.depot, frozenset(area.villages)): area for area in areas}
