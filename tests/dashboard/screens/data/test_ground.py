import numpy as np
import pytest
from PIL import Image
from shapely import box

from dashboard.commands.arguments import typed_value
from dashboard.workspace.kept_files import damaged_copies, keep_sources
from dashboard.workspace.project import Project
from dashboard.workspace.workspace import Workspace
from geodata.load import read_region
from geodata.terrain.cover import with_cover_kmh
from planning.contract.scenario import load_scenario
from tests.dashboard.screens.data.test_page import Page
from tests.ground import data_in, ramp, raster, shapes


@pytest.fixture
def tiles(tmp_path):
    return [raster(tmp_path / "a.tif", ramp(60)), raster(tmp_path / "b.tif", ramp()[:, 60:], west=10.06)]


def heights(data):
    region = read_region(data)
    return region.terrain.heights(region.places.xy).tolist()


def test_tiles_are_added_and_removed_and_a_district_is_picked(tmp_path, tiles):
    page = Page(Workspace(data=keep_sources(data_in(tmp_path))))
    page.look(part="ground")
    page.upload("Heights", "no raster", "dem.tif")
    assert "dem.tif is not a raster" in page.said and page.workspace.data.elevation == ()
    page.upload("Heights", tiles[:1])
    assert "Some villages are not covered" in page.said
    page.upload("Heights", tiles[1:])
    assert heights(page.workspace.data) == pytest.approx([188.5, 248.5, 308.5])
    page.press("b.tif")
    assert [path.name for path in page.workspace.data.elevation] == ["a.tif"]
    wards = [(box(10, 5, 10.06, 5.1), {"name": "Hills"}), (box(10.06, 5, 10.1, 5.1), {"name": "Plain"})]
    page.upload("Boundaries", [shapes(tmp_path / "wards.geojson", *wards)])
    page.set("multiselect", "Plan only for", ["Plain"])
    assert page.region.places.names == ["East"]
    page.press("wards.geojson")
    assert len(page.region.places) == 3


def test_tiles_and_their_world_files_travel_in_a_project(tmp_path, tiles, monkeypatch):
    Image.fromarray(ramp()[:, 60:].astype(np.int32)).save(tiles[1])
    tiles[1].with_suffix(".tfw").write_text("0.001\n0\n0\n-0.001\n10.0605\n5.0995\n")
    data = data_in(tmp_path, elevation=tiles, cover_speeds={"7": {"dry": 2}, "8": 1})
    packed = Project(workspace=Workspace(data=keep_sources(data))).pack()
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path / "another computer"))
    opened = Project.unpack(packed, "work.zip").workspace.data
    assert all(path.is_relative_to(tmp_path / "another computer") for path in opened.files())
    assert damaged_copies(opened) == [] and opened.cover_speeds == data.cover_speeds
    assert heights(opened) == pytest.approx([188.5, 248.5, 308.5])


@pytest.mark.parametrize(
    ("typed", "names"), [("b.tif", ["b.tif"]), ('["b.tif", "a.tif"]', ["b.tif", "a.tif"]), ("off", [])]
)
def test_the_heights_of_a_scenario_can_be_set(tmp_path, typed, names):
    (path := tmp_path / "s.toml").write_text('planner = "chw"\n[data]\nvillages = "v.csv"\nelevation = "a.tif"\n')
    scenario = load_scenario(path)
    changed = scenario.changed({"data.elevation": typed_value(scenario, "data.elevation", typed)}).located(tmp_path)
    changed.save(path)
    assert load_scenario(path).data.elevation == tuple(tmp_path.resolve() / name for name in names)


def test_a_typed_speed_leaves_the_other_seasons_and_an_empty_cell_takes_it_back():
    seasons = ("dry", "rainy")
    assert with_cover_kmh({"7": 3}, 7, "rainy", 0, seasons) == {"7": {"dry": 3, "rainy": 0}}
    assert with_cover_kmh({"7": {"dry": 2}, "8": 1}, 7, "dry", None, seasons) == {"8": 1}
