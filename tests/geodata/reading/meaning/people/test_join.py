import random

import pytest

from geodata.load import read_draft, read_region
from tests.files import finding, sources, write

VILLAGES = """id,name,county,clan,lat,lon
V1,Joe Town,Westmark,Abo,6.10,-9.90
V2,Joe Town,Westmark,Bela,6.20,-9.80
V3,Kolu,Westmark,Abo,6.12,-9.92
V4,Marn,Westmark,Bela,6.22,-9.82
V5,Zeh,Eastmark,Coro,6.5,-9.1
"""
CENSUS = """Westmark,Abo,Joe Town,300
Westmark,Bela,Joe Town,450
Westmark,Abo,Kolu,120
Westmark,Dorn,Marn,900
Westmark,Bela,Bigport Ward 1,5000
"""
WEST = {"keep": {"county": ["Westmark"]}}


def joined(tmp_path, census, villages=VILLAGES, options=WEST, **keys):
    return sources(write(tmp_path, villages), options, population=write(tmp_path, census, "census.csv"), **keys)


def people(data):
    return read_region(data).places.population.tolist()


@pytest.mark.parametrize("header", ["county,clan", "ADM1_EN,ADM2_EN", "Comté,Lignage", "clan,county"])
def test_names_match_within_the_areas_whatever_these_are_called(tmp_path, header):
    rows = CENSUS.replace("Westmark", "WESTMARK County") + "Eastmark,Coro,Zeh,70\nEastmark,Coro,Other,80\n"
    region = read_region(joined(tmp_path, f"{header},name,population\n{rows}"))
    assert region.places.population.tolist() == [300, 450, 120, 0]
    assert region.places.population_unknown.tolist() == [False, False, False, True]
    assert finding(region, "population unused").people == 5_900
    assert finding(region, "population misses").message.startswith("1 village of 4 got no population")


def test_a_namesake_that_a_filter_left_out_is_still_a_rival(tmp_path):
    villages = VILLAGES + "V6,Kolu,Eastmark,Coro,6.6,-9.1\n"
    assert people(joined(tmp_path, "name,population\nKolu,1\nMarn,2\nZeh,3\n", villages)) == [0, 0, 0, 2]
    assert people(joined(tmp_path, "name,population\nKolu,1\nMarn,2\n", villages)) == [0, 0, 1, 2]


def test_the_census_of_another_county_gives_nothing(tmp_path):
    assert people(joined(tmp_path, "county,name,population\nNorthmark,Kolu,1\nNorthmark,Far,2\n")) == [0, 0, 0, 0]


def test_an_area_may_be_spelled_differently(tmp_path):
    assert people(joined(tmp_path, "county,name,population\nWestmarck,Kolu,1\nWestmarck,Marn,2\n")) == [0, 0, 1, 2]


def test_two_lists_numbered_from_1_are_not_matched_by_id(tmp_path):
    villages = "id,name,lat,lon\n1,Kolu,6.1,-9.9\n2,Marn,6.2,-9.9\n3,Zeh,6.3,-9.9\n"
    assert people(joined(tmp_path, "id,name,pop\n1,Marn,20\n2,Zeh,30\n3,Other,40\n", villages, {})) == [0, 20, 30]


def test_codes_that_start_again_in_each_district(tmp_path):
    villages = "code,district,lat,lon\n1,North,6.1,-9.9\n2,North,6.2,-9.9\n1,South,6.3,-9.9\n"
    census = "code,district,pop\n1,South,30\n1,North,10\n2,North,20\n"
    assert people(joined(tmp_path, census, villages, {})) == [10, 20, 30]


def test_near_spellings_wait_for_an_answer(tmp_path):
    data = joined(tmp_path, "county,clan,name,population\n" + CENSUS.replace("Kolu", "Kollu"))
    assert people(data) == [300, 450, 0, 0]
    assert '"V3" = { "name" = "Kollu"' in finding(read_region(data), "population misses").with_advice
    kolu, marn = read_draft(data, "villages").join.offers
    assert (kolu.id, kolu.candidates[0].name, marn.candidates[0].areas) == ("V3", "Kollu", ("Westmark", "Dorn"))
    data = data.model_copy(update={"population_matches": {"V3": kolu.candidates[0].cells, "V4": {}}})
    assert (people(data), read_draft(data, "villages").join.offers) == ([300, 450, 120, 0], [])


def test_an_answer_that_no_longer_fits_is_reported(tmp_path):
    data = joined(tmp_path, "name,population\nKolu,1\n", population_matches={"V4": {"name": "Gone"}})
    assert '"V4"' in finding(read_region(data), "population conflict").message


def test_ids_serve_as_names_where_there_are_no_others(tmp_path):
    villages = "id,lat,lon\nKolu,6.1,-9.9\nMarn,6.2,-9.9\n"
    assert people(joined(tmp_path, "name,pop\nKolu,5\nMarne,6\n", villages, {})) == [5, 0]


def test_the_areas_can_be_set(tmp_path):
    data = joined(tmp_path, "county,clan,name,population\n" + CENSUS, population_within={"county": "county"})
    assert people(data) == [0, 0, 120, 900]


@pytest.mark.parametrize("seed", range(10))
def test_no_village_gets_the_figure_of_another(tmp_path, seed):
    pick = random.Random(seed)
    places = pick.sample([(f"Place {name}", f"Part {area}") for name in range(30) for area in "abcde"], 70)
    ours, theirs = (pick.sample(range(70), 55) for _ in range(2))
    villages = "name,one,lat,lon\n" + "".join(f"{','.join(places[n])},6.{n},-9.9\n" for n in ours)
    census = "name,other,population\n" + "".join(f"{','.join(places[n])},{n + 1}\n" for n in theirs)
    assert people(joined(tmp_path, census, villages, {})) == [n + 1 if n in theirs else 0 for n in ours]
