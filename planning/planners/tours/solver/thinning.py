"""Choose the tours of a large front that go into the plan."""

from collections.abc import Sequence

import numpy as np

from planning.planners.tours.fronts.picks import named_picks
from planning.planners.tours.problem import Floats, Numbers
from planning.planners.tours.solver.instance import Front
from planning.planners.tours.solver.search.archive import INSIDE, along, axes_for, cell_of
from planning.toolkit.compiled import compiled

_CELLS = 256
_MARGIN = 8  # cells that give the worst tour on an axis some volume of its own
_CHOSEN = -1.0


def thinned(front: Front, levels: Sequence[float], most: int) -> Front:
    """At most `most` tours: the named picks, the extremes, and then those that add most to the volume beaten."""
    if len(front) <= most:
        return front
    costs = front.costs
    certain = {*named_picks(costs, levels).values(), *named_picks(costs, (np.inf,) * 3).values()}
    order = np.concatenate([sorted(certain), np.random.default_rng(0).permutation(len(front))])
    place = (np.arange(_CELLS + _MARGIN) + 0.5) / _CELLS / INSIDE
    width = np.where(place < 1, 2 * place, 1.0)  # in true cost up to the level, and for less than that beyond it
    gain, roof = np.full(len(front), np.inf), np.ones((len(width), len(width)))
    _choose(costs, axes_for(costs, levels), width, roof, gain, order, len(certain), most)
    return front.take(np.flatnonzero(gain == _CHOSEN))


@compiled
def _choose(
    costs: Floats, axes: Floats, width: Floats, roof: Floats, gain: Floats, order: Numbers, certain: int, most: int
) -> None:
    """Greedy, with a falling threshold. A tour's gain only ever shrinks, so most need not be measured again."""
    size = len(roof)
    count, threshold = 0, size * size / (4 * most)
    while threshold > 1e-6:
        for turn in range(len(order)):
            tour = order[turn]
            if gain[tour] < threshold:
                continue
            height = along(costs[tour, 0], axes[0, 0], axes[0, 1])
            height *= height
            row = cell_of(along(costs[tour, 1], axes[1, 0], axes[1, 1]), size - _MARGIN)
            column = cell_of(along(costs[tour, 2], axes[2, 0], axes[2, 1]), size - _MARGIN)
            for taking in range(2):
                volume = 0.0
                for beaten_row in range(row, size):
                    if roof[beaten_row, column] <= height:
                        break
                    for beaten_column in range(column, size):
                        if roof[beaten_row, beaten_column] <= height:
                            break
                        volume += (roof[beaten_row, beaten_column] - height) * width[beaten_row] * width[beaten_column]
                        if taking:
                            roof[beaten_row, beaten_column] = height
                gain[tour] = _CHOSEN if taking else volume
                if volume < threshold and turn >= certain:
                    break
            count += gain[tour] == _CHOSEN
            if count >= most and turn >= certain:
                return
        threshold *= 0.6
