from itertools import permutations

import numpy as np
import pytest

from planning.planners.tours.solver.greedy import grown_tours
from planning.planners.tours.solver.instance import front_of
from planning.planners.tours.solver.polish import polished
from planning.planners.tours.solver.proof.subsets import route_table
from tests.planning.planners.tours.districts import awkward, instance_of, locked, searched
from tests.situations import situation_at


def length(leg, tour):
    return leg[tour, np.roll(tour, -1)].sum()


@pytest.mark.parametrize("count", range(1, 9))
def test_rerouting_finds_the_shortest_loop_on_one_way_roads(count):
    random = np.random.default_rng(count)
    leg = random.uniform(1, 9, (12, 12))
    tour = np.append(0, 1 + random.permutation(11)[: count - 1]).astype(np.int32)
    found, _ = polished(leg, tour, 200, random)
    assert found[0] == 0 and sorted(found) == sorted(tour)
    assert length(leg, found) == pytest.approx(min(length(leg, [0, *rest]) for rest in permutations(tour[1:])))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("one_way", [0, 1])
def test_polishing_matches_held_and_karp_where_stops_have_more_neighbours_than_are_tried(seed, one_way):
    random = np.random.default_rng(seed)
    leg = random.uniform(1, 9, (15, 15))
    leg = leg + (1 - one_way) * leg.T
    np.fill_diagonal(leg, 0)
    *_, (_, loops) = route_table(leg)
    found, last = polished(leg, np.arange(15, dtype=np.int32), 1000, random, heat=0.3)
    assert found[0] == last[0] == 0 and sorted(found) == sorted(last) == list(range(15))
    assert length(leg, found) == pytest.approx(loops[-1])


def test_locked_stops_on_a_grid_are_put_in_the_shortest_order():
    cells = np.random.default_rng(0).permutation(144)
    grid = situation_at([(cell // 12, cell % 12, 10) for cell in cells])
    grid = locked(grid, *((key, "stop", "must") for key in grid.places.village_numbers))
    result = searched(grid, until=lambda result: result.figures["drive_km"] < 144.001)
    assert result.figures["drive_km"] == pytest.approx(144)


def test_greedy_tours_fit_and_know_their_costs():
    instance = instance_of(awkward(1, 60), depot="V1", period_hours=5, walk_km=2)
    tours, costs = zip(*grown_tours(instance), strict=True)
    np.testing.assert_allclose(costs, front_of(instance.tables, tours).costs, atol=1e-9)
    assert 0.9 < max(time for time, _, _ in costs) <= 1
    assert all(len(set(tour)) == len(tour) for tour in tours)
