import numpy as np
import pytest
import shapely

import carereach
from geodata.errors import InputError
from geodata.example import write_example
from planning.access.facilities import guessed_rank
from planning.contract.scenario import Scenario
from tests.ground import shapes
from tests.planning.access.valley import at, cells, valley

VILLAGES = "id,name,x,y,population\nA,A,1,0,100\nB,B,5,0,200\nC,C,13,0,400\nD,D,40,0,300"
FACILITIES = """id,name,x,y,type,capacity,existing,status
P,Post,0,0,Health post,250,yes,open
H,Hospital,20,0,District hospital,,yes,open
S,Site,40,0,Health post,,no,
R,Ruin,40,1,Health centre,,yes,closed"""


@pytest.fixture
def scenario(tmp_path):
    """Along a straight line, at 12 minutes a km."""
    data = {"villages": tmp_path / "villages.csv", "facilities": tmp_path / "facilities.csv"}
    data["villages"].write_text(VILLAGES)
    data["facilities"].write_text(FACILITIES)
    return Scenario.read({"planner": "tours", "data": data | {"crs": "plane"}})


def test_the_figures_by_hand(scenario):
    today = carereach.access(scenario)
    assert today.villages[["facility", "km", "minutes"]].to_numpy().tolist() == [
        ["P", 1, 12],
        ["P", 5, 60],
        ["H", 7, 84],
        ["H", 20, 240],
    ]
    expected = {"people_near": 100, "people_limit": 300, "share_far": 0.7, "median_minutes": 84, "facilities": 2}
    assert today.figures.items() >= (expected | {"people_left_over": 50, "mean_minutes": 118.8}).items()
    assert today.tables["left_over"][["Village", "In reach, but no room"]].to_numpy().tolist() == [["B", 50]]
    assert today.tables["facilities"]["People nearest to it"].tolist() == [700, 300]
    assert today.tables["referral"].iloc[0, [0, 3, 5]].tolist() == ["Post", "Hospital", 240]
    assert "straight lines" in today.notes[0] and '"Ruin"' in " ".join(today.notes)


def test_a_longer_limit_lets_the_overflow_go_to_the_next_facility(scenario):
    today = carereach.access(scenario.changed({"access.limit_minutes": 180}))
    assert (today.figures["people_left_over"], today.tables["facilities"]["People served"].tolist()) == (0, [450, 250])


def test_closing_a_facility_shows_who_loses(scenario):
    changes = carereach.access(scenario.changed({"access.closed": ["P"]})).tables["changes"]
    assert changes.iloc[:, [0, 3, 4, 5]].to_numpy().tolist() == [["B", "Loses", 60, 180], ["A", "Loses", 12, 228]]
    nothing = carereach.access(scenario.changed({"access.closed": ["P", "H"]}))
    assert nothing.figures["people_without_route"] == 1000 and nothing.villages["minutes"].isna().all()


def test_her_own_order_of_types_decides_referral(scenario):
    today = carereach.access(scenario.changed({"access.types": ["district hospital", "Health post"]}))
    assert today.tables["referral"].iloc[0, [0, 3]].tolist() == ["Hospital", "Post"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"access.closed": ["X"]}, '"X", which is not an id'),
        ({"access.method": "raster"}, "no raster of people"),
        ({"access.method": "grid"}, "kilometres on a plane"),
        ({"access.limit_minutes": 0}, "from 1 to 10,000"),
        ({"access.limit": 5}, 'Did you mean "limit_minutes"|Choose from'),
        ({"data.villages": "off"}, '"data.villages" is missing'),
    ],
)
def test_a_bad_setting_is_named(scenario, changes, words):
    with pytest.raises(InputError, match=words):
        carereach.access(scenario.changed(changes)).people_within(60)


def test_types_rise_from_post_to_national_hospital():
    types = ["Sub Centre", "Poste de santé", "Health Centre", "Health Centre III", "Rural hospital", "Hôpital régional"]
    ranks = [guessed_rank(each) for each in (*types, "Hospital Level 4")]
    assert ranks[0] == ranks[1] and ranks[1:] == sorted(set(ranks)) and guessed_rank("Other") is None


@pytest.mark.parametrize("season", ["dry", "rainy"])
def test_the_times_are_the_planners_own(tmp_path, season):
    scenario = Scenario.read({"planner": "chw", "season": season, "data": write_example(tmp_path, villages=30)})
    tables = carereach.travel_tables(scenario)
    walk, drive = 12 * tables.km[:30, 30:].min(axis=1), 60 * tables.hours[:30, 30:].min(axis=1)
    for mode, expected in (("walk", walk), ("vehicle", np.minimum(walk, drive))):
        found = carereach.access(scenario.changed({"access.mode": mode})).villages["minutes"].fillna(np.inf)
        assert found.tolist() == pytest.approx(expected, abs=0.01)


def test_more_places_than_can_be_planned(scenario, monkeypatch):
    monkeypatch.setattr("geodata.geography.MOST_PLACES", 3)
    assert carereach.access(scenario).figures["people_left_over"] == 50


def test_areas_count_everybody_once_and_settlements_lose_nobody(tmp_path):
    people = cells(tmp_path / "people.tif", np.random.default_rng(0).exponential(3, (55, 55)))
    areas = shapes(tmp_path / "areas.geojson", (shapely.box(*at(0, 0), *at(5.5, 11)), {"name": "West bank"}))
    scenario = valley(tmp_path, villages=None, population=people, areas=areas, settlement_km=2)
    today = carereach.access(scenario)
    assert today.tables["areas"]["Area"].tolist() == ["West bank", "Outside these areas"]
    assert today.tables["areas"]["People"].sum() == pytest.approx(today.figures["people"], abs=1)
    assert today.villages["population"].sum() == round(today.figures["people"])
    apart_km = carereach.travel_tables(scenario.changed({"data.water": "off"})).km[:-1, :-1]
    assert len(apart_km) > 12 and apart_km[apart_km > 0].min() > 1.99
    assert "people.tif spreads them" in today.notes[0]
