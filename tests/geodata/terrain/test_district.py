import pytest
from shapely import box

from geodata.errors import InputError
from geodata.load import read_region
from planning.contract.scenario import Scenario
from planning.sweeps.areas import split_by
from tests.files import finding, write
from tests.ground import VILLAGES, data_in, region_in, shapes

FAR = VILLAGES + "4,Beyond,10.3,5.05,800\n"


@pytest.fixture
def communes(tmp_path):
    """As OCHA publishes them. Two communes share a name."""
    return shapes(
        tmp_path / "communes.geojson",
        (box(10, 5, 10.04, 5.1), {"ADM0_EN": "Land", "ADM1_EN": "Hills", "ADM2_EN": "Centre", "ADM2_PCODE": "L11"}),
        (box(10.04, 5, 10.06, 5.1), {"ADM0_EN": "Land", "ADM1_EN": "Hills", "ADM2_EN": "Kolé", "ADM2_PCODE": "L12"}),
        (box(10.06, 5, 10.1, 5.1), {"ADM0_EN": "Land", "ADM1_EN": "Plain", "ADM2_EN": "Centre", "ADM2_PCODE": "L21"}),
    )


def test_each_village_is_given_its_smallest_area_or_that_of_the_level_asked_for(tmp_path, communes):
    assert list(region_in(tmp_path, areas=communes).places.villages["area"]) == [
        "Centre (Hills)",
        "Kolé",
        "Centre (Plain)",
    ]
    region = region_in(tmp_path, FAR, areas=communes, area_level=1)
    assert list(region.places.villages["area"]) == ["Hills", "Hills", "Plain", ""]
    assert finding(region, "areas miss").people == 800


def test_the_villages_own_column_of_areas_stays(tmp_path, communes):
    own = "name,lon,lat,population,area\nWest,10.02,5.05,100,Mine\n"
    assert list(region_in(tmp_path, own, areas=communes).places.villages["area"]) == ["Mine"]
    assert list(region_in(tmp_path, own, areas=communes, area_level=1).places.villages["area"]) == ["Hills"]


def test_a_level_that_misses_the_villages_is_passed_over(tmp_path):
    rows = [(box(10, 5, 10.1, 5.1), {"name": "Isle", "admin_level": "4"})]
    rows += [(box(10, 5, 10.021, 5.1), {"name": "Isle", "admin_level": "8"})]
    region = region_in(tmp_path, areas=shapes(tmp_path / "a.geojson", *rows))
    assert list(region.terrain.areas["name"]) == ["Isle", "Isle (Isle)"]
    assert set(region.places.villages["area"]) == {"Isle"}


def test_a_district_keeps_its_places_and_names_those_just_outside(tmp_path, communes):
    edge = VILLAGES + "4,Shore,9.999,5.05,10\n5,Offshore,9.99,5.05,20\n6,Next door,10.0601,5.05,40\n"
    sites = write(tmp_path, "name,lon,lat\nOurs,10.02,5.06\nTheirs,10.07,5.06\nFar,10.3,5.06\n", "sites.csv")
    region = region_in(tmp_path, edge, facilities=sites, areas=communes, district="hills")
    assert region.places.names == ["West", "Middle", "Shore", "Ours"]
    assert region.terrain.district.bounds == (10, 5, 10.06, 5.1)
    assert finding(region, "villages beside the district").people == 20
    assert '1 facility ("Theirs")' in finding(region, "facilities beyond the district").message


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"district": "Hils"}, 'no area called "Hils". Did you mean "Hills"'),
        ({"area_level": 5}, "no areas of level 5, only of 1 and 2"),
        ({"district": "Hills", "areas": None}, "need boundaries"),
        ({"district": "Kolé", "villages": "name,lon,lat,population\nA,10.02,5.05,1\n"}, "No village lies in Kolé"),
    ],
)
def test_a_wrong_choice_is_explained(tmp_path, communes, keys, message):
    with pytest.raises(InputError, match=message):
        region_in(tmp_path, **{"areas": communes} | keys)


def test_a_sweep_over_areas_has_every_village_once(tmp_path, communes):
    data = data_in(tmp_path, FAR, areas=communes)
    parts = split_by(Scenario.read({"planner": "tours", "data": data.model_dump()}), "area")
    found = {name: read_region(part.data).places.names for name, part in parts.items()}
    assert found == {"": ["Beyond"], "Centre (Hills)": ["West"], "Centre (Plain)": ["East"], "Kolé": ["Middle"]}
