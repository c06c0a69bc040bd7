import numpy as np
import pytest

from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.seasons import add_season, remove_season, rename_season, speed_table, with_speeds
from geodata.settings import TravelSettings
from tests.regions import region, road


@pytest.fixture
def geography():
    area = region(
        [(0, 0), (6, 0)],
        road((0, 0), (3, 4), (6, 0), road_class="track"),
        road((0, 0), (6, 0), road_class="primary", closed_in="rainy"),
    )
    return geography_of(area, TravelSettings(speeds={"Track": {"dry": 12}}))


def test_only_speeds_that_were_changed_are_kept(geography):
    table = speed_table(geography)
    assert table == {"primary": {"dry": 50, "rainy": 45}, "track": {"dry": 12, "rainy": 8}}
    table["track"] = {"dry": 15, "rainy": 0}
    assert with_speeds(geography.settings, table).speeds == {"track": {"rainy": 0}}


def test_a_new_name_changes_no_trip(geography):
    for settings in (rename_season(geography, "rainy", " kiremt"), add_season(geography, "kiremt", like="rainy")):
        changed = geography_of(geography.region, settings)
        assert np.array_equal(changed.travel("kiremt").hours, geography.travel("rainy").hours)
        assert np.array_equal(changed.travel("dry").hours, geography.travel("dry").hours)


def test_a_season_is_removed_with_its_speeds_but_one_must_stay(geography):
    settings = remove_season(geography, "dry")
    assert settings == TravelSettings(seasons=["rainy"])
    with pytest.raises(InputError, match="between 1 and"):
        remove_season(geography_of(geography.region, settings), "rainy")
    with pytest.raises(InputError, match="two seasons"):
        add_season(geography, "Dry", like="dry")
