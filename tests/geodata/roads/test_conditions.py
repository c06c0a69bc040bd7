import pytest

from geodata.geography import geography_of
from geodata.roads.classes import known_class, road_kind, usual_speed_kmh
from geodata.settings import TravelSettings
from tests.regions import region, road


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("primary_link", "main"),
        ("NH", "main"),
        ("MDR", "main"),
        ("RR(VR)", "minor"),
        ("RR(ODR)", "minor"),
        ("RR(TRACK)", "track"),
        ("Main footpath", "path"),
        ("steps", "path"),
        ("Route départementale", "minor"),
        ("Unpaved road", "minor"),
    ],
)
def test_known_classes(name, kind):
    assert known_class(name)
    assert road_kind(name) == kind


def test_a_season_is_slow_if_its_name_speaks_of_rain():
    speeds = [usual_speed_kmh("track", season) for season in ("dry", "winter", "rainy", "Long_rains", "monsoon")]
    assert speeds == [15, 15, 8, 8, 8]


def test_whatever_cannot_take_effect_is_reported():
    area = region([(0, 0), (1, 0)], road((0, 0), (1, 0), road_class="Z9", closed_in="snow, Rainy"))
    geography = geography_of(area, TravelSettings(speeds={"Z8": {"dry": 5}}, closed={"dry": ["R7"]}))
    found = {finding.kind: finding.message for finding in geography.findings}
    assert '"Z9"' in found["unknown_classes"]
    assert '"Z8"' in found["unused_speeds"]
    assert '"R7"' in found["unknown_closed_roads"]
    assert '"snow"' in found["unknown_seasons"]
    assert [geography.road_states(season).closed[0] for season in ("dry", "rainy", "all")] == [False, True, True]
