import numpy as np

from dashboard.cli import main
from geodata.example import write_example
from geodata.travel.tables import MEASURES
from planning.contract.scenario import load_scenario
from planning.runtime.loading import geography_for


def scenario(folder, name, **files):
    lines = ['planner = "chw"', "[data]", *(f'{key} = "{value}"' for key, value in files.items())]
    (folder / name).write_text("\n".join(lines))
    return str(folder / name)


def test_the_file_reads_back_as_the_same_tables(tmp_path):
    write_example(tmp_path, villages=20)
    places = {"villages": "villages.csv", "facilities": "facilities.csv"}
    on_roads = scenario(tmp_path, "roads.toml", **places, roads="roads.geojson")
    assert main(["matrix", on_roads, "--set", "season=rainy", "--out", str(tmp_path / "travel.csv")]) == 0

    written = geography_for(load_scenario(on_roads)).travel("rainy")
    read = geography_for(load_scenario(scenario(tmp_path, "table.toml", **places, travel="travel.csv"))).travel()
    for name in MEASURES:
        assert np.array_equal(getattr(read, name), getattr(written, name))


def test_one_way_trips_missing_routes_and_shared_ids(tmp_path, capsys):
    (tmp_path / "v.csv").write_text('id,name,x,y,population\n01,A,0,0,5\n"b,2",B,1,0,5\n')
    (tmp_path / "f.csv").write_text("id,name,x,y\n01,C,9,9\n")
    table = 'from,to,km,hours\n01,"b,2",1.5,1\n"b,2",01,2.5,\nfacility:01,01,4,2\n'
    (tmp_path / "t.csv").write_text(table)
    path = scenario(tmp_path, "s.toml", villages="v.csv", facilities="f.csv", travel="t.csv", crs="plane")

    assert main(["matrix", path, "--out", "-"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "from,to,km,hours,drive_km,walk_hours",
        '01,"b,2",1.5,1.0,1.5,0.3',
        "01,facility:01,4.0,2.0,4.0,0.8",
        '"b,2",01,2.5,,2.5,0.5',
        '"b,2",facility:01,,,,',
    ]
    assert main(["matrix", path, "--out", str(tmp_path / "t.csv")]) == 2
    assert (tmp_path / "t.csv").read_text() == table
