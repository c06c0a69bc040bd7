import numpy as np
import pytest

from geodata.settings import DrawnRoad
from planning.access.analysis import access_for
from planning.access.changes import Changes
from planning.access.presentation import method
from tests.planning.access.valley import at, cells, line, table, valley

GRID = {"access.method": "grid"}
BRIDGED = line((1, 5), (9, 5))


def minutes(scenario, changes=GRID):
    return access_for(scenario.changed(changes)).of_villages.minutes


def test_open_flat_ground_is_walked_at_the_flat_speed(tmp_path):
    assert minutes(valley(tmp_path, river=False)) == pytest.approx([24, 60], abs=1.5)


def test_times_are_towards_care(tmp_path):
    rising_east = cells(tmp_path / "slope.tif", np.tile(20 * np.arange(55), (55, 1)))
    downhill = minutes(valley(tmp_path, river=False, elevation=rising_east))  # 1 in 10 down is as quick as the flat
    assert downhill == pytest.approx([24, 60], abs=1.5)


def test_a_road_beside_a_river_is_no_bridge(tmp_path):
    banks = line((2, 5), (5.49, 5), (5.49, 9)), line((5.54, 9), (5.54, 5), (7, 5))
    assert minutes(valley(tmp_path, *banks)) == pytest.approx([24, np.inf], abs=1.5)


def test_a_road_across_it_is_one_until_it_is_closed(tmp_path):
    scenario = valley(tmp_path, BRIDGED)
    assert minutes(scenario) == pytest.approx([24, 60], abs=1.5)
    closed = access_for(scenario.changed(GRID | {"travel.closed.dry": ["R0"]}))
    assert closed.of_villages.minutes == pytest.approx([24, np.inf], abs=1.5)
    assert (Changes.of(closed).people(-1), closed.people_without_route) == (300, 300)


@pytest.mark.parametrize("how", ["routes", "grid"])
def test_a_drawn_bridge_shows_who_gains(tmp_path, how):
    scenario = valley(tmp_path, line((1, 5), (5, 5)), line((6, 5), (9, 5))).changed({"access.method": how})
    bridge = DrawnRoad(points=[at(5, 5), at(6, 5)], bridge=True)
    access = access_for(scenario).changed(travel=scenario.travel.with_drawn(bridge))
    assert access.of_villages.minutes == pytest.approx([24, 60], abs=1.5)
    assert Changes.of(access).village_signs.tolist() == [0, 1]


def test_by_vehicle_people_walk_to_the_road_and_ride(tmp_path):
    villages = table(tmp_path / "off.csv", "population", ("Off", 8, 6, 100))
    scenario = valley(tmp_path, BRIDGED, villages=villages).changed({"travel.speeds.tertiary.dry": 60})
    assert minutes(scenario, GRID | {"access.mode": "vehicle"}) == pytest.approx([12 + 6], abs=1.5)


def test_a_facility_on_a_barred_cell_is_moved_and_people_on_one_are_reported(tmp_path):
    speeds, people = np.full((55, 55), 5.0), np.zeros((55, 55))
    speeds[28:32, 8:12], people[30, 10], people[30, 20] = 0, 40, 60
    files = {"walk_speeds": cells(tmp_path / "kmh.tif", speeds), "population": cells(tmp_path / "people.tif", people)}
    access = access_for(valley(tmp_path, river=False, villages=None, **files))
    assert (access.people, access.people_within(60), access.people_without_route) == (100, 60, 40)
    assert 'no speed or height: "Clinic"' in " ".join(method.notes(access))
    assert "40 people" in " ".join(method.warnings(access))


def test_a_grid_too_large_is_coarsened_with_a_note(tmp_path, monkeypatch):
    monkeypatch.setattr("planning.access.surface.layout.MOST_CELLS", 1000)
    access = access_for(valley(tmp_path, river=False, walk_speeds=cells(tmp_path / "kmh.tif", np.full((55, 55), 5))))
    assert access.surface.ground.grid.shape == (28, 28)
    assert "2 times as wide: about 400 m" in " ".join(method.surface_notes(access))


def test_capacities_hold_on_a_raster(tmp_path):
    facilities = table(tmp_path / "two.csv", "capacity", ("A", 2, 5, 150), ("B", 3, 5, 100))
    people = cells(tmp_path / "people.tif", np.ones((55, 55)))
    access = access_for(valley(tmp_path, villages=None, population=people, facilities=facilities))
    assert access.sharing.served == pytest.approx([150, 100])
    assert access.sharing.left_over.sum() == pytest.approx(access.people_within(60) - 250)
