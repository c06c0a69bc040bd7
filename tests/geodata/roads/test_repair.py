from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import shapely

from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.settings import TravelSettings
from tests.regions import region, road


def km(area, **settings):
    return geography_of(area, TravelSettings(**settings)).travel().km[0, 1]


def kinds(area):
    return {finding.kind: finding for finding in geography_of(area).findings}


def test_a_side_road_joins_the_middle_of_a_road():
    assert km(region([(0, 0), (2, 3)], road((0, 0), (4, 0)), road((2, 3), (2, 0)))) == pytest.approx(5)


@pytest.mark.parametrize(("bridge", "expected"), [(False, 5), (True, np.inf)])
def test_roads_meet_where_they_cross_unless_on_a_bridge(bridge, expected):
    area = region([(0, 0), (2, 3)], road((0, 0), (4, 0)), road((2, 3), (2, -3), bridge=bridge))
    assert km(area) == pytest.approx(expected)


def test_a_short_bridge_joins_its_own_road_and_not_the_one_below():
    over = [road((2, 3), (2, 0.01)), road((2, 0.01), (2, -0.01), bridge=True), road((2, -0.01), (2, -3))]
    below = [road((0, 0), (2, 0)), road((2, 0), (4, 0))]
    table = geography_of(region([(0, 0), (2, 3), (2, -3), (4, 0)], *over, *below)).travel().km
    assert table[1] == pytest.approx([np.inf, 0, 6, np.inf])
    assert table[0, 3] == pytest.approx(4)


def test_a_road_that_crosses_itself_has_a_junction():
    assert km(region([(0, 0), (2, -1)], road((0, 0), (3, 0), (3, 1), (2, 1), (2, -1)))) == pytest.approx(3)


@pytest.mark.parametrize(("gap_km", "join_m", "expected"), [(0.02, 25, 5), (0.03, 25, np.inf), (0.03, 40, 5)])
def test_a_gap_is_joined_within_the_tolerance(gap_km, join_m, expected):
    area = region([(0, 0), (2, 3)], road((0, 0), (4, 0)), road((2, 3), (2, gap_km)))
    assert km(area, join_m=join_m) == pytest.approx(expected)


def test_roads_that_run_past_each_other_are_joined():
    area = region([(0, 0), (4, 0.02)], road((0, 0), (2.03, 0)), road((1.98, 0.04), (2, 0.02), (2.1, 0.2), (4, 0.02)))
    assert km(area) < 4.2


def test_a_join_does_not_leap_over_a_short_ford():
    ford = road((2.003, 0), (2.013, 0), closed_in="rainy")
    geography = geography_of(region([(0, 0), (4, 0)], road((0, 0), (2, 0)), ford, road((2.016, 0), (4, 0))))
    assert geography.travel("dry").km[0, 1] == pytest.approx(4)
    assert geography.travel("rainy").km[0, 1] == np.inf


def test_vehicles_do_not_leap_over_a_footbridge():
    footbridge = road((2, 0), (2.015, 0), road_class="footway")
    travel = geography_of(region([(0, 0), (4, 0)], road((0, 0), (2, 0)), footbridge, road((2.015, 0), (4, 0)))).travel()
    assert (travel.km[0, 1], travel.hours[0, 1]) == pytest.approx((4, np.inf))


@pytest.mark.parametrize("closed", ["R0", "R1"])
def test_closing_either_duplicate_closes_the_road(closed):
    area = region([(0, 0), (4, 0)], road((0, 0), (4, 0)), road((4, 0), (0, 0)))
    assert kinds(area)["duplicate_roads"].points == ((2, 0),)
    assert km(area, closed={"dry": [closed]}) == np.inf


def test_closing_a_line_closes_another_where_they_overlap():
    area = region([(0, 0), (4, 0)], road((0, 0), (1, 0), (2, 0.5), (3, 0), (4, 0)), road((1, 0), (2, 0.5), (3, 0)))
    assert km(area) < 5
    assert km(area, closed={"dry": ["R1"]}) == np.inf


def test_lines_without_length_are_dropped_or_refused():
    assert "empty_roads" in kinds(region([(0, 0), (1, 0)], road((5, 5), (5, 5)), road((0, 0), (1, 0))))
    with pytest.raises(InputError, match="no length"):
        km(region([(0, 0), (1, 0)], road((5, 5), (5, 5))))


def test_lengths_are_on_the_ground_even_across_the_date_line():
    lines = road((179.9, -17), (180, -17)), road((-180, -17), (-179.9, -17))
    assert km(region([(179.9, -17), (-179.9, -17)], *lines, plane=False)) == pytest.approx(21.27, abs=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_tangled_lines_agree_with_shapely_and_networkx(seed):
    random = np.random.default_rng(seed)
    tangle = [random.uniform(0, 9, 2) + random.normal(0, 3, (4, 2)).cumsum(axis=0) for _ in range(30)]
    points = [tuple(line[0]) for line in tangle]
    graph = nx.Graph()
    for part in shapely.get_parts(shapely.union_all(shapely.linestrings(tangle))):
        graph.add_weighted_edges_from(
            (one, other, np.hypot(*np.subtract(one, other))) for one, other in pairwise(part.coords)
        )
    lengths = [nx.single_source_dijkstra_path_length(graph, point) for point in points]
    expected = np.array([[row.get(point, np.inf) for point in points] for row in lengths])

    found = geography_of(region(points, *(road(*line) for line in tangle)), TravelSettings(join_m=0)).travel().km

    main = np.isfinite(expected[np.isfinite(expected).sum(axis=1).argmax()])  # the others may leave their scraps
    assert main.sum() > 15
    np.testing.assert_allclose(found[np.ix_(main, main)], expected[np.ix_(main, main)], atol=1e-3)
