import numpy as np
import pytest

from geodata.check import check_data
from geodata.geography import geography_of
from geodata.longitudes import beyond, cut_at_180, middle, unwrapped, wrapped
from geodata.settings import TravelSettings
from tests.regions import region, road


def district(meridian):
    """The same roads and villages, round any meridian."""

    def moved(*points):
        return wrapped(np.array(points) + np.array([meridian, -16.8]))

    villages = moved(*((-0.1 + 0.005 * step, 0.001) for step in range(20)), (0.05, 0), (0.003, 0.03))
    lines = moved((-0.1, 0), (-0.01, 0), (0.01, 0), (0.1, 0)), moved((-0.005, 0.0001), (0.004, 0.03))
    return region(villages, *(road(*line) for line in lines), plane=False)


@pytest.mark.parametrize("closed", [False, True])
def test_a_district_across_180_is_like_any_other(closed):
    here, there = (
        geography_of(district(meridian), TravelSettings(closed={"dry": [f"R0@{east},-16.8"] * closed}))
        for meridian, east in ((30, 30.05), (180, -179.95))
    )
    assert np.isinf(there.travel().km[0, 20]) == closed
    np.testing.assert_allclose(there.travel().km, here.travel().km, atol=1e-6)
    np.testing.assert_allclose(there.travel().hours, here.travel().hours, atol=1e-6)
    assert [each.message for each in check_data(there)] == [each.message for each in check_data(here)]
    for one, other in zip(*(each.legs([(0, 20), (21, 3)]) for each in (here, there)), strict=True):
        assert np.abs(other[:, 0]).max() <= 180
        np.testing.assert_allclose(unwrapped(other, 180) - (150, 0), one, atol=1e-6)


def test_a_lost_minus_sign_is_still_found():
    area = region([*((-178 + step / 100, -17) for step in range(12)), (177.95, -17)], plane=False)
    assert any("minus sign" in finding.message for finding in check_data(geography_of(area)))


@pytest.mark.parametrize("bounds", [(179, -1, -179, 1), (179, -1, 181, 1), (-181, -1, -179, 1)])
def test_bounds_may_cross_180(bounds):
    points = np.array([[179.5, 0], [-179.5, 0], [0, 0], [178, 0], [179.5, 2], [np.nan, np.nan]])
    assert beyond(points, bounds, plane=False).tolist() == [False, False, True, True, True, False]


def test_a_line_is_cut_where_it_crosses_180():
    parts = cut_at_180(np.array([[179.0, 0], [-179, 2], [-178, 2]]))
    assert [part.tolist() for part in parts] == [[[179, 0], [180, 1]], [[-180, 1], [-179, 2], [-178, 2]]]


def test_the_middle_is_among_the_points():
    assert middle(np.array([[179.9, 1], [-179.7, 3]])) == pytest.approx([-179.9, 2])
