import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.seasons import rename_season
from geodata.settings import DrawnRoad, TravelSettings
from tests.real_ground import degrees, lake, on_ground, river, road

RIVER, WIDE = river((5, -9), (5, 9)), lake(4.9, -9, 5.1, 9)
VILLAGES = [(0, 1), (4, 1), (9, 1)]


def crossings(geography):
    return next((finding for finding in geography.findings if finding.kind == "unbridged_crossings"), None)


@pytest.mark.parametrize("water", [[RIVER], [WIDE], [RIVER, WIDE], [river((5, -9), (5, 1)), river((5, 1), (5, 9))]])
@pytest.mark.parametrize("roads", [[road((0, 1), (9, 1))], [road((0, 1), (5, 1)), road((5, 1), (9, 1))]])
def test_one_click_closes_a_crossing_in_the_rains_and_leaves_each_bank_its_road(water, roads):
    area = on_ground(VILLAGES, *roads, water=water)
    finding = crossings(geography_of(area))
    assert np.array(finding.points) == pytest.approx(degrees([(5, 1)]), abs=1e-6)
    geography = geography_of(area, TravelSettings().changed(**finding.fixes[0].changes))
    assert geography.travel("dry").km[0] == pytest.approx([0, 4, 9], abs=0.01)
    for table in (geography.travel("rainy").km, geography.travel("rainy").drive_km):
        assert table[0] == pytest.approx([0, 4, np.inf], abs=0.01)


@pytest.mark.parametrize(
    ("water", "roads"),
    [
        (RIVER, [road((0, 1), (5, 1), (0, 2))]),
        (RIVER, [road((0, 1), (5, 1))]),
        (RIVER, [road((0, 1), (4.99, 1), (4.99, 8))]),
        (RIVER, [road((0, 1), (5.02, 1)), road((5.02, 1), (5.05, 1), bridge=True), road((5.05, 1), (9, 1))]),
        (WIDE, [road((0, 1), (4.89, 1), (4.91, 2), (4.89, 3))]),
        (WIDE, [road((0, 1), (4.95, 1)), road((4.95, 1), (5.05, 1), bridge=True), road((5.05, 1), (9, 1))]),
    ],
)
def test_a_road_that_keeps_to_its_bank_or_has_a_bridge_is_not_listed(water, roads):
    assert crossings(geography_of(on_ground(VILLAGES, *roads, water=[water]))) is None


def test_a_drawn_bridge_keeps_a_crossing_open_and_both_follow_a_renamed_season():
    bridge = DrawnRoad(points=degrees([(4.9, 1.03), (5.1, 1.03)]).tolist(), bridge=True, seasons=["rainy"])
    area = on_ground(VILLAGES, road((0, 1), (9, 1)), water=[RIVER])
    settings = rename_season(
        geography_of(area, TravelSettings(closed_crossings=["rainy"], drawn=[bridge])), "rainy", "wet"
    )
    assert geography_of(area, settings).travel("wet").drive_km[0, 2] == pytest.approx(9.06, abs=0.01)
    assert geography_of(area, settings.without_drawn(0)).travel("wet").drive_km[0, 2] == np.inf
