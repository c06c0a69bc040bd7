import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.settings import TravelSettings
from tests.real_ground import lake, on_ground, river, road

RIVER = river((5, -30), (5, 30))
LOOP = road((2, 0), (2, 9), (4.9, 9)), road((4.9, 9), (5.1, 9), bridge=True), road((5.1, 9), (6, 9), (6, 0))


def kinds(geography):
    return {finding.kind: finding for finding in geography.findings}


@pytest.mark.parametrize("water", [RIVER, lake(4.95, -30, 5.05, 30)])
def test_neighbours_on_opposite_banks_go_round_by_the_bridge(water):
    villages = [(4.8, 1), (5.2, 1)]
    assert geography_of(on_ground(villages, *LOOP)).travel().km[0, 1] == pytest.approx(0.4, abs=0.01)
    geography = geography_of(on_ground(villages, *LOOP, water=[water]))
    travel = geography.travel()
    assert (travel.km[0, 1], travel.drive_km[1, 0]) == pytest.approx((2.8 + 8 + 4 + 8 + 0.8,) * 2, abs=0.02)
    assert not travel.is_timed
    assert kinds(geography)["road_across_water"].people == 100
    assert "unbridged_crossings" not in kinds(geography)


def test_a_stream_stops_nobody_unless_she_says_so():
    area = on_ground([(4.8, 1), (5.2, 1)], *LOOP, water=[river((5, -30), (5, 30), kind="stream")])
    found = [geography_of(area, TravelSettings(streams_block=block)).travel().km[0, 1] for block in (False, True)]
    assert found == pytest.approx([0.4, 23.6], abs=0.02)


def test_a_village_with_water_before_every_road_is_named():
    geography = geography_of(on_ground([(4.8, 1), (6, 5), (6, 6)], road((6, 0), (6, 9)), water=[RIVER]))
    assert geography.travel().km[0, 1] == np.inf
    assert (list(kinds(geography)), kinds(geography)["across_water"].people) == (["across_water"], 100)


def test_a_village_drawn_just_inside_a_lake_is_on_its_nearest_shore():
    area = on_ground(
        [(4.1, 1), (2, 1), (6, 1)], road((2, 0), (2, 9)), road((6, 0), (6, 9)), water=[lake(4, -30, 5, 30)]
    )
    assert geography_of(area).travel().km[0, 1:] == pytest.approx([2.1, np.inf], abs=0.01)


def test_no_gap_is_joined_across_a_river():
    roads = road((0, 1), (4.99, 1)), road((5.01, 1), (9, 1))
    found = [
        geography_of(on_ground([(0, 1), (9, 1)], *roads, water=water)).travel().km[0, 1] for water in ([], [RIVER])
    ]
    assert found == pytest.approx([9, np.inf], abs=0.01)


def test_with_no_roads_a_trip_goes_round_a_lake_by_other_villages_and_never_over_a_river():
    geography = geography_of(on_ground([(0, 0), (4, 0), (2, 3), (6, 0)], water=[lake(1.5, -1, 2.5, 1), RIVER]))
    assert geography.travel().km[0, [1, 3]] == pytest.approx([2 * 13**0.5, np.inf], abs=0.01)
    assert kinds(geography)["across_water"].people == 100
