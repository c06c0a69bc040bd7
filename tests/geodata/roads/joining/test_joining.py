from dataclasses import replace

import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.region import Barrier
from geodata.settings import TravelSettings
from tests.regions import places, region, road


def trip(area, **settings):
    travel = geography_of(area, TravelSettings(**settings)).travel()
    return travel.km[0, 1], travel.drive_km[0, 1]


def named(area, **settings):
    """The points and people of each kind of finding."""
    return {each.kind: (each.points, each.people) for each in geography_of(area, TravelSettings(**settings)).findings}


def span(kind, *points, **columns):
    return road(*points, structure=kind, grade_separated=True, **columns)


@pytest.mark.parametrize("kind", ["tunnel", "bridge", "ferry"])
@pytest.mark.parametrize("cuts", [[(2, 8)], [(2, 5), (5, 8)]])
@pytest.mark.parametrize("track_end", [1.3, 1.01])
def test_nobody_joins_a_span_in_its_middle(kind, cuts, track_end):
    spans = [span(kind, (start, 1), (end, 1), file_id="S") for start, end in cuts]
    track = road((0, 1), (0, 7), (5, 7), (5, track_end))
    area = region([(0, 1), (5, 1.004)], road((0, 1), (2, 1)), *spans, road((8, 1), (10, 1)), track)
    assert trip(area) == pytest.approx((16.996, 16.996))


@pytest.mark.parametrize(("middle", "km"), [([], np.inf), ([(5, 0)], 8)])
def test_a_road_that_ends_on_a_bridge_meets_it_only_at_a_vertex(middle, km):
    area = region([(0, 0), (5, 3)], span("bridge", (0, 0), *middle, (10, 0)), road((5, 0), (5, 3)))
    assert trip(area)[0] == pytest.approx(km)


@pytest.mark.parametrize("shore", [[], [road((4.25, 0), (4.5, 0))], [road((4.25, 0), (4.5, 0), road_class="path")]])
def test_a_ferry_is_not_a_walk(shore):
    area = region([(0, 0), (4.5, 0)], road((-9, 0), (0.25, 0)), span("ferry", (0.25, 0), (4.25, 0)), *shore)
    assert trip(area) == pytest.approx((np.inf, 4.5))
    assert named(area)["ferry_needed"] == (((4.5, 0),), 100)
    assert trip(area, walk_ferry_km=4) == pytest.approx((4.5, 4.5))
    assert set(named(area, walk_ferry_km=4)) == {"ferry_walked"}


def test_a_village_is_named_when_the_ferry_is_its_short_way_to_care():
    area = region([], span("ferry", (0, 0), (1, 0)), road((0, 0), (0, 9), (1, 9), (1, 0)))
    area = replace(area, places=places({"Near": (0, 1), "Across": (1, 0)}, {"Clinic": (0, 0)}))
    assert geography_of(area).travel().km[1, 2] == pytest.approx(19)
    assert named(area) == {"ferry_needed": (((1, 0),), 100)}


@pytest.mark.parametrize("short_km", [0, 0.002])
def test_neither_a_join_nor_a_leap_stands_in_for_an_unbuilt_bridge(short_km):
    area = region([(0, 0), (2.3, 0)], road((-9, 0), (2, 0)), road((2.02, 0), (2.3, 0)))
    assert trip(area) == pytest.approx((2.3, 2.3))
    unbuilt = region([], span("bridge", (2 + short_km, 0), (2.02 - short_km, 0), road_class="construction")).roads
    assert trip(replace(area, unbuilt=unbuilt)) == (np.inf, np.inf)
    assert set(named(replace(area, unbuilt=unbuilt))) == {"road_islands"}


def test_an_unbuilt_road_that_starts_at_a_gap_leaves_it_joined():
    area = region([(0, 0), (4, 0)], road((0, 0), (2, 0)), road((2.02, 0), (4, 0)))
    area = replace(area, unbuilt=region([], road((2, 0), (2, 0.5)), road((0, 0), (2, 0))).roads)
    assert trip(area) == pytest.approx((4, 4))
    assert {osmid for *_, osmid in geography_of(area).graph().edges(data="osmid")} == {"R0", "R1"}


def test_no_join_takes_vehicles_past_a_footbridge_that_stops_short():
    footbridge = span("bridge", (2.001, 0), (2.014, 0), road_class="footway")
    area = region([(0, 0), (4, 0)], road((0, 0), (2, 0)), footbridge, road((2.015, 0), (4, 0)))
    assert trip(area) == pytest.approx((4, np.inf))


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"barriers": (Barrier(2, 0, True, False),)}, (4, 10)),
        ({"barriers": (Barrier(2, 0, True, True),)}, (10, 10)),
        ({"walkers": False}, (10, 4)),
        ({"vehicles": False}, (4, 10)),
    ],
)
def test_barriers_and_access_turn_back_those_they_stop(columns, expected):
    direct = road((0, 0), (2, 0), (4, 0), **columns)
    assert trip(region([(0, 0), (4, 0)], direct, road((0, 0), (0, 3), (4, 3), (4, 0)))) == pytest.approx(expected)


@pytest.mark.parametrize("ends", [((0, 0), (4, 0)), ((4, 0), (0, 0))])
def test_a_gate_at_the_end_of_a_road_cuts_nobody_off(ends):
    area = region([(0, 0), (4.1, 0)], road(*ends, barriers=(Barrier(4, 0, True, True),)))
    assert trip(area) == pytest.approx((4.1, 4.1))


def test_a_leap_past_a_villages_own_road_is_named():
    area = region([(0, 1), (5, 1.9)], road((0, 1), (40, 1)), road((2, 1.9), (8, 1.9)))
    assert trip(area) == pytest.approx((5.9, 5.9))
    assert named(area) == {"own_road_passed": (((5, 1.9),), 100)}


def test_a_long_drive_across_country_is_named_and_can_be_ruled_out():
    area = region([(0, 1), (10, 16)], road((0, 1), (10, 1)))
    (finding,) = geography_of(area).findings
    assert (finding.level, finding.people, finding.points) == ("attention", 100, ((10, 16),))
    assert "15.0 km" in finding.message
    assert trip(area, off_road_km=2) == pytest.approx((25, np.inf))
    assert "on_foot_only" in named(area, off_road_km=2)


def test_a_path_that_leads_nowhere_takes_no_route_away():
    area = region([(5, 9), (0, 1), (5.3, 9)], road((0, 1), (10, 1)), road((4.9, 9), (5.4, 9), road_class="path"))
    geography = geography_of(area)
    assert geography.travel().km[:, [1, 2]] == pytest.approx(np.array([[13, 0.3], [0, 13.3], [13.3, 0]]))
    assert trip(area) == pytest.approx((13, 13))
    assert named(area)["own_road_passed"][1] == 200


@pytest.mark.parametrize("seed", range(16))
def test_adding_a_path_never_takes_a_route_away(seed):
    random = np.random.default_rng(seed)
    size = (4, 12, 30, 70)[seed % 4]
    points = random.uniform(0, size, (14, 2))

    def line(start, road_class):
        steps = random.normal(0, size * random.choice([0.01, 0.1, 0.2]), (3, 2))
        return road(start, *(start + steps.cumsum(axis=0)), road_class=road_class)

    lines = [line(random.uniform(0, size, 2), "tertiary") for _ in range(1 + seed % 7)]
    settings = TravelSettings(off_road_km=3)
    before = geography_of(region(points, *lines), settings).travel()
    for _ in range(5):
        ends = [np.array(each["geometry"].coords[-1]) for each in lines]
        starts = [*points, *ends, *(end + random.normal(0, 0.01, 2) for end in ends)]
        lines += [line(starts[number], "path") for number in random.choice(len(starts), 3)]
        geography = geography_of(region(points, *lines), settings)
        after = geography.travel()
        assert np.isfinite(after.km)[np.isfinite(before.km)].all()
        assert np.isfinite(after.hours)[np.isfinite(before.hours)].all()
        before = after
    pairs = np.argwhere(np.isfinite(after.km))
    drawn = [np.hypot(*np.diff(leg, axis=0).T).sum() for leg in geography.legs(pairs, walking=True)]
    np.testing.assert_allclose(drawn, after.km[tuple(pairs.T)], atol=0.01)
    np.testing.assert_array_equal(after.km, after.km.T)
