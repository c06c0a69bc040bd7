"""The most hypervolume that any front can have, given planes that no tour can pass."""

from collections.abc import Sequence

import numpy as np

from planning.planners.tours.fronts.pareto import hypervolume
from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import Floats
from planning.toolkit.front_proof import FrontProof, Planes

_CELLS = 80


def front_proof(parameters: ToursParameters, plan: ToursPlan, planes: Planes) -> FrontProof | None:
    """Within the aspiration levels, or over all trade-offs if no tour lies within them."""
    if len(planes) != len(plan.areas) or () in planes:
        return None
    fronts, levels = [area.costs() for area in plan.areas], parameters.levels
    within_limits = any((costs < levels).all(axis=1).any() for costs in fronts)
    found = possible = 0.0
    for costs, own in zip(fronts, planes, strict=True):
        box = levels if within_limits else wide_box(costs, levels).tolist()
        found += (volume := hypervolume(costs, box))
        possible += volume if own is None else ceiling(np.array(own), box)
    if not found:
        return None
    return FrontProof(gap=max(0, 1 - found / possible), within_limits=within_limits, planes=planes)


def wide_box(costs: Floats, levels: Sequence[float]) -> Floats:
    """All of the working time, everybody left out, and the front's longest walk."""
    return np.array([1, max(levels[1], costs[:, 1].max(initial=0)) or 1, 1])


def least_time(planes: Floats, walk: Floats, uncovered: Floats) -> Floats:
    """The first cost that the planes call for with these others. It is convex, and never rises with either."""
    least = np.zeros(np.broadcast(walk, uncovered).shape)
    for per_time, per_km, per_miss, bound in planes.tolist():
        np.maximum(least, (bound - per_km * walk - per_miss * uncovered) / (per_time + 1e-9), out=least)
    return least


def ceiling(planes: Floats, box: Sequence[float]) -> float:
    """No less than the share of the box that lies above all the planes.

    Over a cell that the planes leave open throughout, the room is concave, so its middle has at least its mean.
    Any other cell has most room at its far corner.
    """
    edges = []
    for axis in (1, 2):
        alone = planes[(planes[:, 0] == 0) & (planes[:, 3 - axis] == 0) & (planes[:, axis] > 0)]
        lowest = min((alone[:, 3] / alone[:, axis]).max(initial=0), box[axis])
        edges.append(lowest + (box[axis] - lowest) * np.linspace(0, 1, _CELLS + 1) ** 1.5)
    walk, uncovered = edges[0][:, None], edges[1]
    corners = box[0] - least_time(planes, walk, uncovered)
    middles = box[0] - least_time(planes, (walk[1:] + walk[:-1]) / 2, (uncovered[1:] + uncovered[:-1]) / 2)
    room = np.where(corners[:-1, :-1] >= 0, middles, np.maximum(corners[1:, 1:], 0))
    return float(np.diff(edges[0]) @ room @ np.diff(uncovered) / np.prod(box))
