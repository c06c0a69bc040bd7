import numpy as np
import pytest

from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.settings import DrawnRoad, TravelSettings
from tests.regions import region, road

BEND = road((0, 0), (0, 5), (4, 5), (4, 0))


def drawing(area, *points, **keys):
    return geography_of(area, TravelSettings().with_drawn(DrawnRoad(points=points, **keys)))


def test_a_roughly_drawn_road_joins_the_network_in_its_seasons():
    geography = drawing(region([(0, 0), (4, 0)], BEND), (0.2, 1), (3.9, 1), road_class="track", seasons=["dry"])
    dry = geography.travel("dry")
    assert (dry.km[0, 1], dry.hours[0, 1], dry.drive_km[0, 1]) == pytest.approx((6, 2 / 30 + 4 / 15, 6))
    assert geography.travel("rainy").km[0, 1] == geography.travel("all").km[0, 1] == pytest.approx(14)
    assert geography.legs([(0, 1)], "dry")[0][:, 1].max() == pytest.approx(1)
    assert geography.nearest([1], "dry").km[0] == pytest.approx(6)
    assert len(geography.road_states().closed) == 1


def test_a_drawn_path_carries_no_vehicle():
    travel = drawing(region([(0, 0), (4, 0)], BEND), (0, 1), (4, 1), road_class="path").travel()
    assert (travel.km[0, 1], travel.drive_km[0, 1]) == pytest.approx((6, 14))


def test_a_drawn_road_joins_an_earlier_one():
    first = drawing(region([(0, 0), (4, 0)], BEND), (0, 1), (2, 1))
    geography = geography_of(first.region, first.settings.with_drawn(DrawnRoad(points=[(2.2, 1), (4, 1)])))
    assert geography.travel().km[0, 1] == pytest.approx(6)


@pytest.mark.parametrize("seed", range(6))
def test_no_trip_gets_worse_and_each_is_drawn_at_its_length(seed):
    random = np.random.default_rng(seed)
    area = region(random.uniform(0, 5, (8, 2)), BEND)
    geography = drawing(area, *random.uniform(0, 5, (3, 2)).tolist(), road_class="track")
    before, after = geography_of(area).travel(), geography.travel()
    assert (after.km <= before.km).all()
    assert (after.hours <= before.hours).all()
    lines = geography.legs([(0, end) for end in range(1, 8)])
    assert [np.hypot(*np.diff(line, axis=0).T).sum() for line in lines] == pytest.approx(
        after.drive_km[0, 1:], abs=0.02
    )


def test_a_drawn_road_that_changes_nothing_says_why():
    apart = drawing(region([(0, 0), (4, 0)], BEND), (1, 2), (3, 2), name="Spur")
    assert ['"Spur"' in each.message for each in apart.findings if each.kind == "drawn_roads_apart"] == [True]
    straight = drawing(region([(0, 0), (4, 0)]), (0, 0), (4, 0))
    assert [finding.message for finding in straight.findings] == [straight.why_no_drawing]
    assert straight.travel().km[0, 1] == 4


def test_a_road_that_cannot_be_meant_is_refused():
    with pytest.raises(InputError, match="far from every village"):
        drawing(region([(0, 0), (4, 0)], BEND), (0, 0), (4000, 0)).travel()
    with pytest.raises(ValueError, match="two different points"):
        DrawnRoad(points=[(1, 1), (1, 1)])
    with pytest.raises(ValueError, match='no season "snow"'):
        TravelSettings(drawn=[DrawnRoad(points=[(0, 0), (1, 1)], seasons=["snow"])])
