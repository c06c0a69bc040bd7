import math
import re
import tomllib
from itertools import chain
from pathlib import Path

import numpy as np
import pytest
import tomli_w

from geodata.errors import InputError
from geodata.load import read_region
from geodata.reading.meaning.columns import MEANINGS
from geodata.sources import DataSources, Edit, FileOptions
from tests.files import (
    CLEAN,
    HEADER,
    VILLAGES,
    finding,
    question,
    read,
    road_layer,
    rows,
    sources,
    village_layer,
    write,
)

DISTRICTS = "name,lon,lat,population,District\nA,1.1,2.1,10,Nord\nB,1.2,2.2,20,Sud\nC,1.3,2.3,30,NORD\n"


def test_sources_round_trip_through_toml(tmp_path):
    edits = {"villages": [{"id": "7", "population": 0}]}
    chosen = sources(tmp_path / "v.csv", {"columns": {"id": ""}, "keep": {"a": [1]}}, edits=edits, bounds=(0, 0, 1, 1))
    text = tomli_w.dumps(chosen.model_dump(mode="json", exclude_defaults=True))
    assert DataSources(**tomllib.loads(text)) == chosen


def test_files_include_a_shapefiles_parts(tmp_path):
    village_layer().to_file(tmp_path / "v.shp")
    chosen = DataSources(villages="v.shp", facilities="v.shp").with_paths(lambda path: tmp_path / path)
    assert sorted(chosen.files()) == sorted(tmp_path.glob("v.*"))


def test_a_region_is_kept_until_its_file_changes(tmp_path):
    path = write(tmp_path, CLEAN)
    assert read(path) is read(path)
    assert list(read(path).places.facilities.columns) == ["id", "name", "x", "y"]
    write(tmp_path, CLEAN.replace("480", "4800"))
    assert read(path).places.population[1] == 4800


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot find .*roads\.shp"):
        read(write(tmp_path, CLEAN), roads=tmp_path / "roads.shp")


def test_a_filter_keeps_ids_and_ignores_case(tmp_path):
    path = write(tmp_path, DISTRICTS)
    assert read(path, {"keep": {"district": ["nord"]}}).places.ids == ["1", "3"]
    with pytest.raises(InputError, match='Did you mean "Nord"'):
        read(path, {"keep": {"District": ["Norde"]}})
    with pytest.raises(InputError, match='Did you mean "District"'):
        read(path, {"keep": {"Distric": ["Nord"]}})


def test_bounds_keep_places_and_roads_within_them(tmp_path):
    road_layer().to_file(tmp_path / "r.gpkg")
    region = read(write(tmp_path, CLEAN), roads=tmp_path / "r.gpkg", bounds=(-15.5, 12, -15, 13))
    assert (rows(region), list(region.roads["id"])) == ([VILLAGES[1]], ["road-1"])


def test_edits_correct_add_and_remove(tmp_path):
    edits = {
        "villages": [
            {"id": "001", "remove": True},
            {"id": "002", "name": "Renamed", "population": 5},
            {"id": "004", "lon": -15.5, "lat": 12.7},
            {"id": "new", "name": "Added", "lon": -15.4, "lat": 12.6, "population": 8},
            {"id": "gone", "population": 1},
        ],
        "facilities": [{"id": "F", "lon": -15.5, "lat": 12.6}],
    }
    region = read(write(tmp_path, CLEAN + "004,Unplaced,,,70\n"), edits=edits)
    assert rows(region) == [
        ("002", "Renamed", -15.425, 12.65, 5),
        VILLAGES[2],
        ("004", "Unplaced", -15.5, 12.7, 70),
        ("new", "Added", -15.4, 12.6, 8),
    ]
    assert region.places.xy[4].tolist() == [-15.5, 12.6]
    assert '"gone"' in finding(region, "lost edits").message


def test_an_edit_does_not_bring_back_a_filtered_village(tmp_path):
    edits = {"villages": [{"id": "2", "lon": 1.25, "lat": 2.25}]}
    assert read(write(tmp_path, DISTRICTS), {"keep": {"District": ["Nord"]}}, edits=edits).places.ids == ["1", "3"]


def test_repeated_ids(tmp_path):
    region = read(write(tmp_path, CLEAN + CLEAN.splitlines()[1] + "\n002,Other,-15.3,12.6,9\n,,-15.2,12.6,9\n"))
    assert region.places.ids == ["001", "002", "003", "002-2", "row-6"]
    assert finding(region, "duplicate rows").level == "repaired"
    assert finding(region, "duplicate ids").level == "attention"


def test_populations_by_season(tmp_path):
    region = read(write(tmp_path, "id,lon,lat,Population_Dry,pop_rainy\na,1.5,2.5,10,30\nb,1.6,2.5,20,\n"))
    table = region.places.villages[["population", "population_dry", "population_rainy"]]
    assert table.to_numpy().tolist() == [[30, 10, 30], [20, 20, 0]]
    assert '"b"' in finding(region, "empty season").message


def test_both_camps_on_one_row(tmp_path):
    header = "id,x_été,y_été,population_été,x_hiver,y_hiver,population_hiver\n"
    villages = read(write(tmp_path, header + "G1,1,2,10,3,4,20\nG2,5,6,30,,,\n"), crs="plane").places.villages
    assert villages[["id", "group", "season", "x", "y", "population"]].to_numpy().tolist() == [
        ["G1-été", "G1", "été", 1, 2, 10],
        ["G1-hiver", "G1", "hiver", 3, 4, 20],
        ["G2-été", "G2", "été", 5, 6, 30],
    ]


def test_two_positions_that_are_not_named_for_seasons_are_asked_about(tmp_path):
    path = write(tmp_path, "id,population,lon_home,lat_home,lon_well,lat_well\nG,9,70.1,20.1,70.2,20.2\n")
    assert "two sets of coordinates" in question(path).text


def test_camps_share_one_population(tmp_path):
    path = write(tmp_path, "id,population,lon_kharif,lat_kharif,lon_rabi,lat_rabi\nG,9,70.1,20.1,70.2,20.2\n")
    assert rows(read(path)) == [("G-kharif", "G", 70.1, 20.1, 9), ("G-rabi", "G", 70.2, 20.2, 9)]


def test_operating_costs_follow_the_villages_seasons(tmp_path):
    villages = write(tmp_path, "id,lon,lat,population,Saison\na,1.5,2.5,9,Dry\n")
    sites = write(tmp_path, "id,lon,lat,OPENING COST,Operating cost dry\ns,1.5,2.5,5,7\n", "sites.csv")
    facilities = read(villages, facilities=sites).places.facilities
    assert facilities.loc[0, ["opening_cost", "operating_cost_Dry"]].tolist() == [5, 7]


def test_a_travel_table_as_typed(tmp_path):
    travel = write(tmp_path, "Origine;Destination;Distance (km);Minutes\n001;002;12,5;30\n002;003;;\n", "travel.csv")
    table = read(write(tmp_path, CLEAN), travel=travel).table
    assert table.to_numpy().tolist() == [["001", "002", 12.5, 0.5], ["002", "003", math.inf, math.inf]]
    with pytest.raises(InputError, match='row 2 has "-1"'):
        read(write(tmp_path, CLEAN), travel=write(tmp_path, "from,to,km\n001,002,-1\n", "negative.csv"))


def test_empty_cells_of_a_travel_table_are_not_silent(tmp_path):
    villages = write(tmp_path, CLEAN)
    region = read(villages, travel=write(tmp_path, "from,to,km,hours\n001,002,12.5,\n", "unfilled.csv"))
    assert list(region.table) == ["from", "to", "km"]
    assert "no figure under hours" in finding(region, "travel table").message
    region = read(villages, travel=write(tmp_path, "from,to,km,hours\n001,002,,2\n002,003,4,1\n", "gap.csv"))
    assert "hours but no km in 1 row" in finding(region, "travel table").message


def test_schools_among_the_facilities_are_pointed_out(tmp_path):
    text = "name,lon,lat,kind\nA,-15.5,12.7,Health post\nB,-15.4,12.7,School\nC,-15.3,12.7,School\n"
    data = sources(write(tmp_path, CLEAN), facilities=write(tmp_path, text, "sites.csv"))
    assert '1 of its 3 rows have "Health post" in "kind"' in finding(read_region(data), "not health").message
    filtered = read_region(data.with_options("facilities", keep={"kind": ["health post"]}))
    assert "not health" not in [found.kind for found in filtered.findings]


def test_a_new_file_does_not_inherit_the_plane_of_the_others(tmp_path):
    data = sources(write(tmp_path, "id,x,y,population\na,200,300,5\n", "plane.csv"), crs="plane")
    assert read_region(data.with_edits("facilities", [Edit(id="F", lon=250, lat=300)])).places.ids == ["a", "F"]
    assert not read_region(data.with_file("villages", write(tmp_path, CLEAN))).places.plane


def test_edits_to_one_place_are_folded(tmp_path):
    edits = [Edit(id="001", name="New"), Edit(id="x", lon=-15, lat=12), Edit(id="001", population=0)]
    data = sources(write(tmp_path, CLEAN)).with_edits("villages", [*edits, Edit(id="x", remove=True)])
    region = read_region(data)
    assert rows(region) == [("001", "New", -15.55, 12.705, 0), *VILLAGES[1:]]
    assert [found.message for found in region.findings] == ["Your changes to the villages: 1 corrected."]


def test_a_large_travel_table_reads_like_a_small_one(tmp_path, monkeypatch):
    text = "from,to,km,hours\n001,002,12.5,\n002,NA,3,0.1\n"
    small = read(write(tmp_path, CLEAN), travel=write(tmp_path, text, "small.csv")).table
    monkeypatch.setattr("geodata.reading.meaning.travel_table._LARGE_BYTES", 0)
    assert read(write(tmp_path, CLEAN), travel=write(tmp_path, text, "large.csv")).table.equals(small)


def test_villages_without_coordinates_are_laid_out_from_the_table(tmp_path):
    travel = write(tmp_path, "from,to,km\na,b,3\nb,F,4\na,F,5\n", "travel.csv")
    facilities = write(tmp_path, "id,name\nF,Clinic\n", "facilities.csv")
    region = read(write(tmp_path, "id,population\na,1\nb,2\n"), travel=travel, facilities=facilities)
    xy = region.places.xy
    assert region.places.plane
    assert np.linalg.norm(xy - np.roll(xy, -1, axis=0), axis=1) == pytest.approx([3, 4, 5], abs=0.01)
    assert finding(region, "no coordinates")


def test_a_position_off_the_earth_is_refused(tmp_path):
    with pytest.raises(InputError, match="not on the Earth"):
        read_region(sources(write(tmp_path, HEADER + "1,A,1.5,2.5,3"), edits={"villages": [{"id": "1", "lat": 95}]}))


def test_the_manual_lists_every_key_and_meaning():
    docs = Path(__file__).parents[2] / "docs"
    page = "".join((docs / name).read_text(encoding="utf-8") for name in ("data.md", "terrain.md"))
    keys = [*DataSources.model_fields, *FileOptions.model_fields, *Edit.model_fields, *chain(*MEANINGS.values())]
    assert [key for key in keys if f"`{key}`" not in page] == []
    examples = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    sources = [DataSources.model_validate(tomllib.loads(example)["data"]) for example in examples]
    assert sources[0].edits.facilities
