import numpy as np
import pytest

from dashboard.exports.maps.frame import Projection
from dashboard.exports.maps.lines import roads_of
from dashboard.live_map.payload import base_payload, plan_payload
from dashboard.views import style
from dashboard.views.closures import chosen_extent, closure_words, is_closed, road_parts, with_part
from dashboard.views.scene import plain_scene
from geodata.geography import geography_of
from geodata.settings import TravelSettings
from tests import real_ground
from tests.regions import region, road

AREA = region(
    [(0, 0), (6, 1)],
    road((0, 0), (10, 0), id="N1", file_id="N1"),
    road((10, 0), (12, 0), id="N1-2", file_id="N1"),
    road((3, 0), (3, 2), (7, 2), (7, 0)),
)


def closing(*keys):
    return geography_of(AREA, TravelSettings(closed={"dry": keys}))


@pytest.mark.parametrize(
    ("extent", "key", "km", "words"),
    [
        ("stretch", "N1-1@5.000000,0.000000", 4, "Road N1, for 4.0 km near V1"),
        ("piece", "N1-1", 10, "Road N1, piece 1 of 2"),
        ("road", "N1", 12, "Road N1, in all its 2 pieces"),
    ],
)
def test_a_click_closes_a_stretch_a_piece_or_the_road(extent, key, km, words):
    part = road_parts(closing(), 0, (4, 0.1))[extent]
    closed = geography_of(AREA, with_part(closing(), part, "dry", closed=True))
    assert (closed.settings.closed, part.km, closure_words(closed, key)) == ({"dry": (key,)}, pytest.approx(km), words)
    assert [is_closed(closed, part, season) for season in closed.seasons] == [True, False]
    assert with_part(closed, part, "dry", closed=False) == TravelSettings()


def test_a_click_finds_and_reopens_what_a_file_closed():
    geography = closing("N1@6.5,0")
    parts = road_parts(geography, 0, (4, 0))
    assert (chosen_extent(closing(), parts, None), chosen_extent(geography, parts, None)) == ("piece", "stretch")
    assert with_part(geography, parts["stretch"], "dry", closed=False).closed == {}
    assert with_part(closing("N1"), parts["piece"], "dry", closed=False).closed == {"dry": ("N1-2",)}


def test_both_maps_draw_a_closed_stretch():
    geography = closing("N1@5,0")
    scene = plain_scene(geography)
    assert (plan_payload(scene)["closed"], plan_payload(scene)["closedStretches"]) == ([], [[3000, 0, 4000, 0]])
    (line,) = roads_of(geography, "dry", Projection.of(AREA.places))[style.CLOSED_ROAD]
    assert line.bounds == (3, 0, 7, 0)


def test_the_live_map_keeps_a_district_across_180_in_one_piece():
    ends = [(179.9, -17), (-179.9, -17)]
    base = base_payload(region(ends, road(*ends), plane=False))
    assert base["places"] == base["roads"][0]
    assert np.abs(base["places"][2]) * base["unit"] == pytest.approx(0.2)


def test_a_crossing_is_marked_in_the_seasons_in_which_it_is_closed():
    area = real_ground.on_ground(
        [(0, 1), (9, 1)], real_ground.road((0, 1), (9, 1)), water=[real_ground.river((5, -9), (5, 9))]
    )
    geography = geography_of(area, TravelSettings(closed_crossings=["rainy"]))
    dry, rainy, every = (plain_scene(geography, season) for season in ("dry", "rainy", "all"))
    assert not dry.features and len(every.features) == 1 and "Closed crossing" in dict(rainy.legend).values()
    assert rainy.features[0].points == pytest.approx(real_ground.degrees([(5, 1)]), abs=1e-6)
