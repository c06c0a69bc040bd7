import numpy as np
import pandas as pd
import pytest

from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.region import Region
from geodata.settings import TravelSettings
from tests.regions import places, region

THREE = places({"A": (0, 0), "B": (3, 4), "C": (9, 9)})


def with_table(where, *rows):
    columns = ["from", "to", "km", "hours", "drive_km"][: len(rows[0])]
    return geography_of(Region(where, table=pd.DataFrame(rows, columns=columns)))


def test_straight_lines_take_the_detour_and_the_speed():
    travel = geography_of(Region(THREE), TravelSettings(detour=1.2, speed_kmh=20)).travel()
    assert (travel.basis, travel.km[0, 1], travel.hours[1, 0], travel.drive_km[0, 1]) == ("straight", 6, 0.3, 6)


def test_a_degree_of_latitude():
    assert geography_of(region([(10, 0), (10, 1)], plane=False)).travel().km[0, 1] == pytest.approx(111.195, abs=0.001)


def test_a_row_serves_both_ways_unless_the_reverse_is_there():
    travel = with_table(THREE, ("A", "B", 0.1 + 0.2), ("B", "C", 2), ("C", "B", np.inf)).travel()
    assert travel.km.tolist() == [[0, 0.1 + 0.2, np.inf], [0.1 + 0.2, 0, 2], [np.inf, np.inf, 0]]
    assert np.array_equal(travel.drive_km, travel.km)
    assert np.array_equal(travel.hours, travel.km / 30)


def test_faults_in_a_table_are_reported():
    geography = with_table(THREE, ("A", "B", 5, 1), ("A", "B", 2, 1), ("A", "Z", 1, 1))
    assert (geography.travel().km[1, 0], geography.travel().hours[1, 0]) == (5, 1)
    assert [(finding.kind, finding.people) for finding in geography.findings] == [
        ("table_unknown_ids", 0),
        ("table_repeats", 0),
        ("table_missing_places", 100),
    ]
    with pytest.raises(InputError, match="No row of the travel table"):
        with_table(THREE, ("1", "2", 5)).travel()


def test_a_shared_id_serves_both_when_they_stand_together():
    travel = with_table(places({"1": (0, 0), "2": (5, 0)}, {"1": (0, 0.1)}), ("1", "2", 7)).travel()
    assert travel.km.tolist() == [[0, 7, 0], [7, 0, 7], [0, 7, 0]]


def test_a_shared_id_must_be_settled_when_they_do_not():
    apart = places({"1": (0, 0), "2": (5, 0)}, {"1": (9, 9)})
    with pytest.raises(InputError, match="facility:1"):
        with_table(apart, ("1", "2", 7)).travel()
    assert with_table(apart, ("1", "2", 7), ("facility:1", "2", 3)).travel().km[1].tolist() == [7, 0, 3]
    assert with_table(apart, ("village:1", "2", 7), ("1", "2", 3)).travel().km[1].tolist() == [7, 0, 3]


def test_a_tables_own_walking_times_differ_by_direction_and_leave_its_lengths():
    rows = [("A", "B", 4, 1.5), ("B", "A", 4, 0.7), ("B", "C", 3, np.inf), ("A", "C", np.inf, 1)]
    table = pd.DataFrame(rows, columns=["from", "to", "km", "walk_hours"])
    travel = geography_of(Region(THREE, table=table)).travel()
    assert travel.walk_hours == pytest.approx(np.array([[0, 1.5, np.inf], [0.7, 0, 0.6], [np.inf, 0.6, 0]]))
    assert (travel.km[0, 1], travel.flat_km[0, 1]) == (4, 7.5)
    assert not geography_of(Region(THREE, table=table.assign(walk_hours=table["km"] / 5))).travel().is_timed
