from itertools import product

import numpy as np
import pytest

from planning.planners.tours.fronts.pareto import beaten_by, hypervolume, unbeaten
from planning.planners.tours.fronts.picks import easings, named_picks, shortlist
from planning.planners.tours.solver.instance import Front
from planning.planners.tours.solver.thinning import thinned

FRONT = np.array([[0.1, 6, 0.5], [0.3, 2, 0.3], [0.4, 1.2, 0.1], [0.6, 1.5, 0], [0.9, 0.5, 0.05]])


@pytest.mark.parametrize("seed", range(10))
def test_dominance_and_hypervolume_agree_with_counting(seed):
    costs = np.random.default_rng(seed).integers(0, 8, (25, 3)).astype(float)
    best = {tuple(row) for row in costs if not any((other <= row).all() and (other < row).any() for other in costs)}
    assert sorted(map(tuple, costs[unbeaten(costs)])) == sorted(best)
    assert beaten_by(costs, costs).tolist() == [tuple(row) not in best for row in costs]
    cubes = [(costs <= corner).all(axis=1).any() for corner in product(range(5), range(6), range(7))]
    assert hypervolume(costs, (5, 6, 7)) == pytest.approx(np.mean(cubes))


def test_named_picks_come_from_the_tours_within_the_levels():
    assert named_picks(FRONT, (1, 3, 0.4)) == {"balanced": 2, "time": 1, "walk": 4, "coverage": 3}
    assert named_picks(FRONT, (0.5, 9, 1)) == {"balanced": 1, "time": 0, "walk": 2, "coverage": 2}


def test_levels_that_no_tour_meets_give_the_nearest_and_the_smallest_easing():
    levels = (0.35, 1.3, 0.4)
    assert shortlist(FRONT, levels)[0] == 2
    assert easings([FRONT], levels) == [{0: 0.4}, {1: 2}]
    assert easings([FRONT], (0.05, 0.1, 1)) == [{0: 0.3, 1: 2}]


def test_thinning_keeps_the_picks_and_beats_a_chance_sample():
    directions, levels = np.abs(np.random.default_rng(0).normal(size=(4000, 3))), (0.9, 0.9, 0.9)
    costs = 1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)
    kept = thinned(Front(np.zeros((4000, 1), np.int32), np.arange(4000), costs), levels, 400)
    assert len(kept) == 400 and set(named_picks(costs, levels).values()) <= set(kept.lengths)
    whole = hypervolume(costs, levels)
    assert whole - hypervolume(kept.costs, levels) < 0.8 * (whole - hypervolume(costs[:400], levels))
