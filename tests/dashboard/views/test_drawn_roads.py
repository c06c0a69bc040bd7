import pytest

from dashboard.views import style
from dashboard.views.drawn_roads import drawn_words, driven_classes, held_point
from dashboard.views.scene import plain_scene
from geodata.geography import geography_of
from geodata.settings import DrawnRoad, TravelSettings
from tests.districts import district
from tests.regions import region, road

BRIDGE = DrawnRoad(points=((5, 0), (5, 0.25)), road_class="track", bridge=True, seasons=("dry",), name="Ford")
AREA = region([(0, 1), (9, 0)], road((0, 0), (9, 0)), road((0, 0), (0, 1), road_class="footway"))
BUILT = geography_of(AREA, TravelSettings(drawn=(BRIDGE,)))


def test_a_click_lands_exactly_on_what_it_took_hold_of():
    at = (4.9, 0.1)
    assert held_point(BUILT, at, None, None) == at
    assert held_point(BUILT, at, 0, None) == (0, 1)
    assert held_point(BUILT, at, None, 0) == (4.9, 0)
    assert held_point(BUILT, at, None, 2) == (5, 0.1)


def test_a_click_takes_hold_of_a_road_across_180():
    ends = [(179.9, -17), (-179.9, -17)]
    geography = geography_of(region(ends, road(*ends), plane=False))
    assert held_point(geography, (-179.95, -17.001), None, 0) == pytest.approx((-179.95, -17))


def test_a_drawn_road_is_named_with_its_length_and_seasons():
    assert drawn_words(BRIDGE, plane=True) == "Ford: New bridge (track), 0.25 km, open only in: dry"
    assert drawn_words(DrawnRoad(points=((0, 0), (3, 4)), road_class="path"), plane=True) == "New path, 5.0 km"


def test_it_is_drawn_as_closed_unless_it_is_open_throughout():
    looks = [plain_scene(BUILT, season).features[0].symbol for season in ("dry", "rainy", "all")]
    assert looks == [style.DRAWN_ROAD, style.CLOSED_DRAWN_ROAD, style.CLOSED_DRAWN_ROAD]


def test_a_new_road_is_offered_the_regions_own_classes_first_and_no_footpath():
    assert driven_classes(BUILT) == ["tertiary", "unclassified", "track"]


def test_drawn_roads_are_dropped_with_the_roads_that_they_joined(tmp_path):
    workspace = district(tmp_path).with_travel(BUILT.settings)
    assert workspace.with_data(workspace.data.model_copy(update={"credits": ("x",)})).travel.drawn == (BRIDGE,)
    assert workspace.with_data(workspace.data.model_copy(update={"roads": None})).travel.drawn == ()
