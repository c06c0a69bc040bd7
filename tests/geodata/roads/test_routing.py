import networkx as nx
import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.settings import TravelSettings
from tests.regions import region, road


def length(line):
    return np.hypot(*np.diff(line, axis=0).T).sum()


def trip(travel, start=0, end=1):
    return travel.km[start, end], travel.hours[start, end], travel.drive_km[start, end]


def three_ways():
    """A path of 6 km, a track of 10 km and a main road of 14 km."""
    return region(
        [(0, 0), (6, 0)],
        road((0, 0), (6, 0), road_class="path"),
        road((0, 0), (3, 4), (6, 0), road_class="track"),
        road((0, 0), (0, -4), (6, -4), (6, 0), road_class="primary"),
    )


def test_walkers_take_the_shortest_way_and_vehicles_the_fastest():
    geography = geography_of(three_ways())
    assert trip(geography.travel()) == pytest.approx((6, 14 / 50, 14))
    assert [length(geography.legs([(0, 1)], walking=walking)[0]) for walking in (True, False)] == pytest.approx([6, 14])


def test_speed_zero_stops_vehicles_and_a_closed_road_stops_walkers_too():
    settings = TravelSettings(speeds={"Primary": {"rainy": 0}}, closed={"rainy": ["R0"]})
    geography = geography_of(three_ways(), settings)
    assert trip(geography.travel("rainy")) == pytest.approx((10, 10 / 8, 10))
    assert trip(geography.travel("all")) == pytest.approx((10, 10 / 8, 14))
    assert length(geography.legs([(0, 1)], "all")[0]) == pytest.approx(10)
    states = geography.road_states("rainy")
    assert states.kinds == ("path", "track", "main")
    assert (states.closed.tolist(), states.no_vehicles.tolist()) == ([True, False, False], [True, False, True])


def test_a_place_joins_the_nearest_point_by_a_leg_that_counts():
    geography = geography_of(region([(2, 1), (7, -0.5)], road((0, 0), (10, 0))))
    assert trip(geography.travel()) == pytest.approx((6.5, 5 / 30 + 1.5 / 10, 6.5))
    there, back = geography.legs([(0, 1), (1, 0)])
    np.testing.assert_allclose(there, [(2, 1), (2, 0), (7, 0), (7, -0.5)])
    np.testing.assert_allclose(back, there[::-1])


def test_neighbours_far_from_the_road_are_linked_directly():
    geography = geography_of(region([(2, 3), (3, 3)], road((0, 0), (10, 0))))
    assert trip(geography.travel()) == pytest.approx((1, 0.1, 1))
    assert length(geography.legs([(0, 1)])[0]) == pytest.approx(1)
    assert [(finding.kind, finding.people) for finding in geography.findings] == [("far_from_road", 200)]


def test_a_place_prefers_the_main_network_to_a_scrap():
    area = region([(0, 0), (5, 0.6)], road((0, 0), (10, 0)), road((4.9, 0.5), (5.1, 0.5)))
    assert geography_of(area).travel().km[0, 1] == pytest.approx(5.6)


def test_islands_have_no_route():
    area = region([(0, 0), (5, 9), (9, 0), (5, 60), (6, 60)], road((0, 0), (10, 0)), road((5, 9), (6, 9)))
    geography = geography_of(area)
    assert trip(geography.travel()) == trip(geography.travel(), 0, 3) == (np.inf,) * 3
    assert trip(geography.travel(), 3, 4) == (1, np.inf, np.inf)
    assert trip(geography.travel(), 3, 3) == (0, 0, 0)
    assert geography.legs([(0, 1)])[0].tolist() == [[0, 0], [5, 9]]
    found = {finding.kind: finding.points for finding in geography.findings}
    assert found == {"road_islands": ((5, 9),), "beyond_roads": ((5, 60), (6, 60))}


@pytest.mark.parametrize(("path_km", "drive_km"), [(0.3, 5.3), (2, np.inf)])
def test_a_vehicle_gets_only_a_short_way_up_a_footpath(path_km, drive_km):
    area = region([(0, 0), (5, path_km)], road((0, 0), (10, 0)), road((5, 0), (5, path_km), road_class="path"))
    geography = geography_of(area)
    assert trip(geography.travel())[::2] == pytest.approx((5 + path_km, drive_km))
    assert [finding.kind for finding in geography.findings] == ["on_foot_only"] * (drive_km == np.inf)


def test_a_footpath_with_a_speed_is_driven():
    area = region([(0, 0), (4, 0)], road((0, 0), (4, 0), road_class="path"))
    assert geography_of(area).travel().hours[0, 1] == np.inf
    assert geography_of(area, TravelSettings(speeds={"path": {"dry": 8}})).travel().hours[0, 1] == pytest.approx(0.5)


def random_region(random):
    classes = ["primary", "track", "path", "tertiary"]
    lines = [random.uniform(0, 12, 2) + random.normal(0, 2, (4, 2)).cumsum(axis=0) for _ in range(40)]
    return region(random.uniform(0, 12, (25, 2)), *(road(*line, road_class=random.choice(classes)) for line in lines))


@pytest.mark.parametrize("seed", range(6))
def test_closing_roads_never_shortens_a_trip(seed):
    random = np.random.default_rng(seed)
    area, settings = random_region(random), TravelSettings()
    first = before = geography_of(area, settings).travel()
    for step, key in enumerate(random.choice(area.roads["id"], 8)):
        settings = settings.with_road(key, "dry", closed=True)
        if step == 4:
            settings = settings.changed(speeds={"track": {"dry": 0, "rainy": 0}})
        after = geography_of(area, settings).travel()
        assert (after.km >= before.km - 1e-9).all()
        assert (after.hours >= before.hours - 1e-9).all()
        before = after
    assert (before.km > first.km).any()


@pytest.mark.parametrize("seed", range(4))
def test_every_leg_is_as_long_as_the_table_says(seed):
    area = random_region(np.random.default_rng(seed))
    geography = geography_of(area, TravelSettings(closed={"dry": ["R1", "R2"]}))
    for walking, table in ((True, geography.travel().km), (False, geography.travel().drive_km)):
        pairs = np.argwhere(np.isfinite(table))
        lines = geography.legs(pairs, walking=walking)
        np.testing.assert_allclose([length(line) for line in lines], table[tuple(pairs.T)], atol=0.01)
        np.testing.assert_allclose([line[[0, -1]] for line in lines], area.places.xy[pairs])


def test_the_osmnx_graph_gives_the_same_trips():
    graph = geography_of(three_ways(), TravelSettings(closed={"dry": ["R0"]})).graph()
    start, end = graph.graph["place_nodes"]
    assert nx.shortest_path_length(graph, end, start, "length") == pytest.approx(10_000)
    assert nx.shortest_path_length(graph, start, end, "travel_time") == pytest.approx(3600 * 14 / 50)
