"""Tables that are brought up to date after a closure, against those worked out from nothing."""

from dataclasses import replace

import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.roads.travel import RoadTravel
from geodata.settings import DrawnRoad, TravelSettings
from geodata.travel import cache, updates
from tests import regions
from tests.real_ground import degrees, heights, on_ground, river, road

CLASSES = ("primary", "tertiary", "track", "path")
ROADS = 14


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path / "home"))


def tangle(random, folder, *, hilly):
    """Crossing roads of several speeds, scraps of footpath and a river, with villages on and off the roads."""
    lines = random.uniform(1, 10, (ROADS, 1, 2)) + random.uniform(-2.5, 2.5, (ROADS, 3, 2))
    roads = [road(*line.clip(0.1, 10.9), road_class=CLASSES[number % 4]) for number, line in enumerate(lines)]
    roads += [road(*(random.uniform(1, 9, 2) + random.uniform(0, 1, (2, 2))), road_class="path") for _ in range(5)]
    hills = {"elevation": heights(folder, np.kron(random.uniform(0, 150, (20, 20)), np.ones((5, 5))))} if hilly else {}
    villages = np.vstack([random.uniform(1, 10, (40, 2)), lines[:, 1].clip(0.1, 10.9)])
    return on_ground(villages, *roads, water=[river(*random.uniform(0, 11, (2, 2)))], **hills)


def from_nothing(area, settings, season, monkeypatch, folder):
    with monkeypatch.context() as patch:
        patch.setenv("CAREREACH_HOME", str(folder))
        patch.setattr(updates, "MOST_EDGES", -1)
        return geography_of(replace(area), settings).travel(season)


def assert_same(found, expected):
    for name in ("km", "hours", "drive_km", "flat_km"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-12, err_msg=name)


@pytest.mark.parametrize("seed", range(8))
def test_closing_one_road_after_another(seed, tmp_path, monkeypatch):
    random = np.random.default_rng(seed)
    area, season = tangle(random, tmp_path, hilly=seed % 2), ("dry", "rainy", "all")[seed % 3]
    drawn = [DrawnRoad(points=degrees(random.uniform(1, 10, (2, 2))).tolist())] * (seed % 4 > 1)
    settings = TravelSettings(drawn=drawn, closed_crossings=["rainy"])
    first = last = geography_of(area, settings).travel(season)
    one, stretch, *several = random.permutation(ROADS)[:5].tolist()
    at = area.roads.geometry[stretch].coords[1]
    for keys in ([f"R{one}"], [f"R{stretch}@{at[0]:f},{at[1]:f}"], [f"R{number}" for number in several]):
        settings = settings.with_roads(keys, season, closed=True)
        with monkeypatch.context() as patch:
            patch.setattr(RoadTravel, "tables", lambda *_: pytest.fail("worked out from nothing"))
            last = geography_of(area, settings).travel(season)
        assert_same(last, from_nothing(area, settings, season, monkeypatch, tmp_path / "other"))
        assert np.array_equal(last.hours, last.hours.T)
    assert (last.km > first.km + 0.1).any()


def ladder():
    """A village at each corner of a square of side 4, and one at the end of a spur."""
    corners = [(0, 0), (4, 0), (4, 4), (0, 4)]
    sides = [regions.road(corners[side - 1], corners[side]) for side in range(4)]
    return regions.region([*corners, (9, 0)], *sides, regions.road((4, 0), (9, 0)))


@pytest.mark.parametrize(
    ("closed", "km"),
    [
        (["R1"], [0, 12, 8, 4, 17]),
        (["R4"], [0, 4, 8, 4, np.inf]),
        (["R1", "R3"], [0, np.inf, np.inf, 4, np.inf]),
        (["nowhere"], [0, 4, 8, 4, 9]),
    ],
)
def test_detours_and_cuts(closed, km):
    before = geography_of(area := ladder()).travel()
    after = geography_of(area, TravelSettings(closed={"dry": closed})).travel()
    assert after.km[0].tolist() == after.drive_km[:, 0].tolist() == pytest.approx(km)
    assert before.km[0].tolist() == pytest.approx([0, 4, 8, 4, 9])


def test_an_update_needs_no_room_on_the_disk(monkeypatch):
    def full(path, table):
        raise OSError

    geography_of(area := ladder()).travel()
    monkeypatch.setattr(cache, "_write", full)
    travel = geography_of(area, TravelSettings(closed={"dry": ["R1"]})).travel()
    assert (travel.folder, travel.km[0, 1]) == (None, pytest.approx(12))


def test_an_update_is_stored_whole_in_many_parts(monkeypatch):
    monkeypatch.setattr(cache, "_CHUNK", 7)
    settings = TravelSettings(closed={"dry": ["R1"]})
    geography_of(area := ladder()).travel()
    geography_of(area, settings).travel()
    stored = geography_of(ladder(), settings).travel(progress=lambda done: pytest.fail("worked out twice"))
    assert stored.km[:, 1].tolist() == pytest.approx([12, 0, 4, 8, 5])
