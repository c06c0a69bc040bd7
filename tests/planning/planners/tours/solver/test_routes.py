from itertools import permutations

import numpy as np
import pytest

from planning.planners.tours.solver.greedy import grown_tours
from planning.planners.tours.solver.instance import front_of
from planning.planners.tours.solver.routes import rerouted
from tests.planning.planners.tours.districts import awkward, instance_of


def length(leg, tour):
    return leg[tour, np.roll(tour, -1)].sum()


@pytest.mark.parametrize("count", range(1, 9))
def test_rerouting_finds_the_shortest_loop_on_one_way_roads(count):
    random = np.random.default_rng(count)
    leg = random.uniform(1, 9, (12, 12))
    tour = np.append(0, 1 + random.permutation(11)[: count - 1]).astype(np.int32)
    found = rerouted(leg, tour, 200, random)
    assert found[0] == 0 and sorted(found) == sorted(tour)
    assert length(leg, found) == pytest.approx(min(length(leg, [0, *rest]) for rest in permutations(tour[1:])))


def test_greedy_tours_fit_and_know_their_costs():
    instance = instance_of(awkward(1, 60), depot="V1", period_hours=5, walk_km=2)
    tours, costs = zip(*grown_tours(instance), strict=True)
    np.testing.assert_allclose(costs, front_of(instance.tables, tours).costs, atol=1e-9)
    assert 0.9 < max(time for time, _, _ in costs) <= 1
    assert all(len(set(tour)) == len(tour) for tour in tours)
