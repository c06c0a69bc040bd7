import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.roads import travel as road_travel
from geodata.settings import MOST_PLACES, TravelSettings
from geodata.travel import cache
from tests.regions import region, road


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))


def bent(height=4):
    return region([(0, 0), (6, 0)], road((0, 0), (3, height), (6, 0)))


def test_the_same_content_comes_from_disk_and_other_content_does_not():
    steps = []
    first = geography_of(bent()).travel(progress=steps.append)
    assert steps and steps == sorted(steps)
    again = geography_of(bent()).travel(progress=lambda done: pytest.fail("worked out twice"))
    assert again.folder == first.folder == pickle.loads(pickle.dumps(first)).folder
    assert geography_of(bent(5)).travel().km[0, 1] > again.km[0, 1] == pytest.approx(10)


def test_closures_and_speeds_reuse_the_repaired_network(monkeypatch):
    area = bent(7)
    geography_of(area).travel()
    monkeypatch.setattr(road_travel, "repair_roads", None)
    assert geography_of(area, TravelSettings().with_road("R0", "dry", closed=True)).travel().km[0, 1] == np.inf
    assert geography_of(area, TravelSettings(speeds={"tertiary": {"dry": 5}})).travel().hours[0, 1] > 3


def test_equal_seasons_and_threads_share_one_table():
    area, settings = bent(), TravelSettings(seasons=["hot", "cold"])
    with ThreadPoolExecutor(3) as pool:
        travels = list(pool.map(lambda season: geography_of(area, settings).travel(season), ["all", "hot", "cold"]))
    assert travels[0] is travels[1] is travels[2]


def test_a_damaged_cache_is_rebuilt():
    folder = geography_of(bent()).travel().folder
    (folder / "hours.npy").write_bytes(b"\x93NUM")
    travel = geography_of(bent()).travel()
    assert (travel.folder, travel.hours[0, 1]) == (folder, pytest.approx(1 / 3))


def test_the_cache_keeps_to_its_size(monkeypatch):
    monkeypatch.setattr(cache, "CACHE_BYTES", 1000)
    folders = [geography_of(bent(height)).travel().folder for height in range(1, 6)]
    assert len(list(folders[0].parent.iterdir())) == 2
    assert folders[-1].is_dir()


def test_travel_needs_no_writable_cache(tmp_path):
    (tmp_path / "cache").write_text("in the way")
    travel = geography_of(bent()).travel()
    assert (travel.folder, travel.km[0, 1]) == (None, pytest.approx(10))


def test_a_table_gives_the_distances_and_roads_the_drawing():
    area = replace(bent(), table=pd.DataFrame({"from": ["V0"], "to": ["V1"], "km": [2.0]}))
    geography = geography_of(area, TravelSettings(closed={"rainy": ["R0"]}))
    assert geography.travel("rainy").km[0, 1] == 2
    assert [3, 4] in geography.legs([(0, 1)])[0].tolist()
    assert [finding.kind for finding in geography.findings] == ["roads_not_used"]


def test_an_unknown_season_and_too_many_places_are_refused():
    with pytest.raises(InputError, match='Did you mean "rainy"'):
        geography_of(bent()).travel("rain")
    with pytest.raises(InputError, match="Filter"):
        geography_of(region([(0, 0)] * (MOST_PLACES + 1)))


def test_importing_loads_no_map_library():
    code = "import sys, geodata.geography; print({'osmnx', 'geopandas', 'numba', 'shapely'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
