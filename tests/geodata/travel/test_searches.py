import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import floyd_warshall

from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.roads.paths import all_pairs
from geodata.settings import MOST_PLACES, TravelSettings
from tests import regions
from tests.real_ground import degrees, heights, on_ground, river, road


def tangle(seed, folder):
    """Roads, loose footpaths and a river. Odd seeds have hills, and every fourth has no roads."""
    random = np.random.default_rng(seed)
    roads = [road(*random.uniform(1, 10, (3, 2)), closed_in="rainy" * (number == 0)) for number in range(3)]
    roads += [road(*(random.uniform(1, 9, 2) + random.uniform(0, 2, (2, 2))), road_class="path") for _ in range(8)]
    hills = (
        {"elevation": heights(folder, np.kron(random.uniform(0, 60, (20, 20)), np.ones((5, 5))))} if seed % 2 else {}
    )
    water = [river(*random.uniform(0, 11, (3, 2)))]
    return on_ground(random.uniform(1, 10, (30, 2)), *roads * (seed % 4 != 3), water=water, **hills)


@pytest.mark.parametrize("seed", range(8))
def test_searches_agree_with_the_tables(seed, tmp_path):
    geography, targets = geography_of(tangle(seed, tmp_path)), np.arange(0, 30, 6)
    travel = geography.travel("rainy")
    for walking, hours in ((True, travel.walk_hours), (False, travel.hours)):
        nearest = geography.nearest(targets, "rainy", walking=walking)
        assert nearest.hours == pytest.approx(hours[:, targets].min(axis=1))
        trips = np.flatnonzero(nearest.place >= 0), nearest.place[nearest.place >= 0]
        assert nearest.hours[trips[0]] == pytest.approx(hours[trips])
        if walking and travel.is_timed:
            assert (nearest.km[trips[0]] >= travel.km[trips] - 1e-9).all()
        else:
            assert nearest.km[trips[0]] == pytest.approx((travel.km if walking else travel.drive_km)[trips])
        within = geography.within(targets, 0.8, "rainy", walking=walking)
        assert len(within.place) == (hours[:, targets] <= 0.8).sum()
        assert within.hours == pytest.approx(hours[within.place, within.target])


@pytest.mark.parametrize("seed", [0, 2, 4, 6])
def test_no_walk_crosses_the_river_off_the_road(seed, tmp_path):
    geography = geography_of(area := tangle(seed, tmp_path), TravelSettings(join_m=200))
    pairs = np.argwhere(np.isfinite(geography.travel().km) & (geography.travel().km > 0))
    walked = shapely.MultiLineString([*geography.legs(pairs.tolist(), walking=True)])
    crossed = shapely.get_parts(shapely.intersection(walked, area.terrain.water.geometry[0]))
    assert not (shapely.distance(crossed, shapely.MultiLineString(list(area.roads.geometry))) > 1e-4).any()


def test_costs_that_differ_by_direction_are_exact():
    random = np.random.default_rng(0)
    ends, cost = random.integers(0, 200, (330, 2)), random.uniform(1, 9, (330, 2))
    direct = np.full((200, 200), np.inf)
    np.minimum.at(direct, (ends.ravel(), ends[:, ::-1].ravel()), cost.ravel())
    nodes = random.integers(0, 200, 70)
    assert all_pairs(200, ends, cost, nodes) == pytest.approx(floyd_warshall(direct)[np.ix_(nodes, nodes)])


def test_the_paths_within_a_limit_reach_farther_uphill_and_are_shared_out(tmp_path):
    rising = heights(tmp_path, 11.1195 * np.tile(np.arange(100.0), (100, 1)))
    geography = geography_of(on_ground([(4, 5), (6, 5)], road((0.5, 5), (10, 5)), elevation=rising))
    found = geography.paths_within([0, 1], 2)
    spans = [(np.vstack(found[place])[:, 0].min(), np.vstack(found[place])[:, 0].max()) for place in (0, 1)]
    up = np.exp(0.35)
    divide = 4 + 2 * up / (1 + up)
    assert np.array(spans) == pytest.approx(degrees([(4 - 2 / up, divide), (divide, 8)]), abs=1e-4)


def test_a_search_takes_more_places_than_a_table_does():
    area = regions.region([(number / 100, 1) for number in range(MOST_PLACES + 1)])
    geography = geography_of(area, any_size=True)
    assert geography.nearest([0]).hours[-1] == pytest.approx(20)
    with pytest.raises(InputError, match="at most 10,000"):
        geography.travel()
