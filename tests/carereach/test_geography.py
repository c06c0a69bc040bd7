from pathlib import Path

import networkx as nx
import pytest

import carereach

ALPHA, ECHO, FOXTROT = 0, 4, 5


@pytest.fixture
def rainy():
    """The road from Echo to Foxtrot is closed, and tracks allow 10 km/h."""
    return carereach.load_scenario(Path(__file__).parents[1] / "stored" / "format-1" / "chw.toml")


def test_places_have_their_edits_and_what_ifs(rainy):
    places = carereach.places(rainy)
    assert list(places.kind) == ["village"] * 6 + ["facility"] * 2
    assert places.loc[3].tolist() == ["village", "04", "Délta", 14, 0, 450]
    assert places.population[1] == 260 and places.population[6:].isna().all()


def test_tables_lines_and_graph_agree_in_the_scenarios_season(rainy):
    for scenario, km in ((rainy, 7 + 8 + 9), (rainy.changed({"season": "dry"}), 68**0.5)):
        assert carereach.travel_tables(scenario).km[ECHO, FOXTROT] == pytest.approx(km)
        line = carereach.trip_line(scenario, ECHO, FOXTROT, walking=True)
        assert (((line[1:] - line[:-1]) ** 2).sum(axis=1) ** 0.5).sum() == pytest.approx(km)
        graph = carereach.road_graph(scenario)
        nodes = graph.graph["place_nodes"]
        assert nx.shortest_path_length(graph, nodes[ECHO], nodes[FOXTROT], "length") == pytest.approx(1000 * km)


def test_a_script_cannot_spoil_what_later_solves_read(rainy):
    with pytest.raises(ValueError, match="read-only"):
        carereach.travel_tables(rainy).hours[0, 1] = 0
    carereach.trip_line(rainy, ALPHA, ECHO)[:] = 99
    places = carereach.places(rainy)
    places.loc[ALPHA, "x"] = 99
    assert carereach.trip_line(rainy, ALPHA, ECHO)[0, 0] == carereach.places(rainy).x[ALPHA] == 0


@pytest.mark.parametrize("place", [8, -1, "01"])
def test_a_wrong_place_number_is_named(rainy, place):
    with pytest.raises(carereach.InputError, match="0 to 7"):
        carereach.trip_line(rainy, ALPHA, place)


def test_a_graph_needs_roads(rainy):
    with pytest.raises(carereach.InputError, match="no roads"):
        carereach.road_graph(rainy.changed({"data.roads": "off"}))
