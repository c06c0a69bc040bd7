import pickle

import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.settings import TravelSettings
from geodata.travel.ground import climbing_km
from geodata.wording import limit_words
from tests.real_ground import CELL_KM, heights, on_ground, road

UP, DOWN = np.exp(0.35), 1.0  # how much longer a slope of 10% takes
RISING = 100 * CELL_KM * np.tile(np.arange(100.0), (100, 1))  # by 10% to the east


def test_a_climb_takes_longer_than_the_way_down_and_is_no_longer(tmp_path):
    area = on_ground([(1, 5), (5, 5)], road((0.5, 5), (6, 5)), elevation=heights(tmp_path, RISING))
    travel = geography_of(area, TravelSettings(walk_kmh=4)).travel()
    assert travel.km[[0, 1], [1, 0]] == pytest.approx(4, abs=0.001)
    assert travel.walk_hours[[0, 1], [1, 0]] == pytest.approx([UP, DOWN], abs=0.001)
    assert limit_words(5, travel) == "5 km (75 minutes)"
    assert np.array_equal(pickle.loads(pickle.dumps(travel)).walk_hours, travel.walk_hours)


def test_without_terrain_a_limit_is_held_against_the_length_itself():
    travel = geography_of(on_ground([(1, 5), (5, 5)], road((1, 5), (5, 5)))).travel()
    assert travel.flat_km is travel.km
    assert (travel.walk_hours[0, 1], limit_words(5, travel)) == (pytest.approx(0.8, abs=0.001), "5 km")


def hill():
    east, north = np.meshgrid(np.arange(100) * CELL_KM, np.arange(100)[::-1] * CELL_KM)
    return np.maximum(0, 600 - 600 * np.hypot(east - 3, north - 5))


def test_the_quickest_walk_goes_round_a_hill_that_the_shortest_climbs(tmp_path):
    roads = road((1, 5), (5, 5)), road((1, 5), (1, 6.5), (5, 6.5), (5, 5))
    travel = geography_of(on_ground([(1, 5), (5, 5)], *roads, elevation=heights(tmp_path, hill()))).travel()
    assert (travel.km[0, 1], travel.flat_km[0, 1]) == pytest.approx((4, 7), abs=0.01)


def test_a_tunnel_of_several_lines_runs_evenly(tmp_path):
    parts = [road((west, 5), (east, 5), structure="tunnel") for west, east in ((1.5, 3), (3, 4.5))]
    roads = road((1, 5), (1.5, 5)), *parts, road((4.5, 5), (5, 5))
    travel = geography_of(on_ground([(1, 5), (5, 5)], *roads, elevation=heights(tmp_path, hill()))).travel()
    assert travel.flat_km[0, 1] == pytest.approx(4, abs=0.01)


def test_a_void_hides_no_climb_and_adds_none():
    known = np.array([0, np.nan, 20, 500, 500, np.nan])
    flat_km = climbing_km(np.array([0.2, 0.2]), np.array([2, 2]), known)
    assert flat_km == pytest.approx(np.array([[0.2 * UP, 0.2 * DOWN], [0.2, 0.2]]))


def test_land_cover_slows_the_leg_but_not_the_road(tmp_path):
    trees = heights(tmp_path, np.full((100, 100), 10, np.uint8))
    geography = geography_of(on_ground([(1, 6.5), (6, 5)], road((1, 5), (6, 5)), land_cover=trees))
    found = [geography.travel(season).walk_hours[0, 1] for season in ("dry", "rainy", "all")]
    assert found == pytest.approx([1.5 / 3 + 1, 1.5 / 2.1 + 1, 1.5 / 2.1 + 1], abs=0.002)


def test_cover_that_bars_walkers_is_not_crossed_unless_the_village_stands_in_its_edge(tmp_path):
    cover = np.full((100, 100), 30, np.uint8)
    cover[:, 20:23] = 80  # from 2.22 to 2.56 km east
    water = heights(tmp_path, cover)
    roads = road((3, 1), (3, 9), (0.2, 9), (0.2, 1))
    travel = geography_of(on_ground([(2, 5), (2.5, 3), (3, 5)], roads, land_cover=water)).travel()
    assert travel.km[:2, 2] == pytest.approx([1.8 + 4 + 2.8 + 4, 2.5], abs=0.02)
    assert travel.flat_km[1, 2] == pytest.approx(2.5, abs=0.02)


def test_straight_lines_are_timed_too(tmp_path):
    travel = geography_of(on_ground([(1, 5), (5, 5)], elevation=heights(tmp_path, RISING))).travel()
    assert (travel.km[0, 1], *travel.flat_km[[0, 1], [1, 0]]) == pytest.approx((4, 4 * UP, 4 * DOWN), abs=0.01)


def test_other_heights_get_other_tables(tmp_path):
    def climb(name, values):
        area = on_ground([(1, 5), (5, 5)], road((1, 5), (5, 5)), elevation=heights(tmp_path, values, name))
        return geography_of(area).travel().flat_km[0, 1]

    assert (climb("a.tif", RISING), climb("b.tif", 0 * RISING)) == pytest.approx((4 * UP, 4), abs=0.01)
