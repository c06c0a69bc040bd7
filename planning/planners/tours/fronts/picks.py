"""Which tour of a front is shown: the aspiration levels, the named picks and clicks on the chart."""

import math
from collections.abc import Sequence

import numpy as np

from geodata.language.messages import tr_later
from planning.contract.description import View
from planning.planners.tours.problem import Flags, Floats, Numbers

PICKS = {
    "balanced": tr_later("Balanced"),
    "time": tr_later("Most time with patients"),
    "walk": tr_later("Shortest walks"),
    "coverage": tr_later("Fewest left out"),
}
NEAREST_TOURS = 10
_ORDER = {"time": (0, 2, 1), "walk": (1, 2, 0), "coverage": (2, 0, 1)}  # the cost that decides, then its tie-breaks
_SMALLEST_SCALE = np.array([0.05, 0.5, 0.05])  # so that a level of zero can be missed by more, or by less


def within(costs: Floats, levels: Sequence[float]) -> Flags:
    return np.asarray((costs <= np.array(levels) + 1e-9).all(axis=1))


def shortlist(costs: Floats, levels: Sequence[float]) -> Numbers:
    """The tours that meet the levels. If none does, the few that miss them by least, the nearest first."""
    inside = np.flatnonzero(within(costs, levels))
    if len(inside):
        return inside
    misses = np.maximum(costs - levels, 0) / np.maximum(levels, _SMALLEST_SCALE)
    return np.argsort(np.linalg.norm(misses, axis=1), kind="stable")[:NEAREST_TOURS]


def named_picks(costs: Floats, levels: Sequence[float]) -> dict[str, int]:
    """Balanced is the tour nearest to having the best of each cost, with each scaled to its range on the shortlist."""
    listed = shortlist(costs, levels)
    own = costs[listed]
    distance = np.linalg.norm((own - own.min(axis=0)) / _ranges(own), axis=1)
    picks = {"balanced": int(listed[distance.argmin() if within(own, levels).any() else 0])}
    for name, order in _ORDER.items():
        picks[name] = int(listed[np.lexsort([own[:, cost] for cost in reversed(order)])[0]])
    return picks


def pick_in(view: View) -> str:
    return view["pick"] if view.get("pick") in PICKS else "balanced"


def click_key(area: int) -> str:
    return f"tour-{area + 1}"


def click_value(costs: Sequence[float]) -> str:
    """A click names costs and not a position, so that it holds while the search goes on improving the front."""
    return " ".join(f"{cost:.9g}" for cost in costs)


def clicked_tour(costs: Floats, view: View, area: int) -> int | None:
    try:
        wanted = [float(word) for word in str(view.get(click_key(area), "")).split()]
    except ValueError:
        return None
    if len(wanted) != 3 or not math.isfinite(sum(wanted)):
        return None
    return int((np.abs(costs - wanted) / _ranges(costs)).sum(axis=1).argmin())


def easings(fronts: Sequence[Floats], levels: Sequence[float]) -> list[dict[int, float]]:
    """Ways to give every front a tour within the levels, each as new levels by the position of their cost.

    These are the single levels that are enough, the smallest change first, or else those of the nearest tours.
    """
    ways = []
    for cost in range(3):
        others = [math.inf if other == cost else level for other, level in enumerate(levels)]
        needed = max(costs[within(costs, others), cost].min(initial=math.inf) for costs in fronts)
        if needed < math.inf:
            ways.append(((needed - levels[cost]) / max(levels[cost], _SMALLEST_SCALE[cost]), cost, float(needed)))
    if ways:
        return [{cost: needed} for _, cost, needed in sorted(ways)]
    worst = np.max([costs[shortlist(costs, levels)[0]] for costs in fronts], axis=0)
    return [{cost: float(worst[cost]) for cost in range(3) if worst[cost] > levels[cost] + 1e-9}]


def _ranges(costs: Floats) -> Floats:
    return np.asarray(np.maximum(np.ptp(costs, axis=0), 1e-9))
