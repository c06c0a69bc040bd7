"""The Data page: its logic without a browser, and then the whole way from files to a plan in Chromium."""

import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

from dashboard.live_map.live import Click
from dashboard.screens.data.places import grid_changes
from dashboard.workspace.examples import district_workspace
from dashboard.workspace.state import Tab
from geodata.load import read_region
from geodata.reading.formats.osm import CREDIT
from tests.browser import User, dashboard
from tests.files import CLEAN, HEADER, VILLAGES, road_layer, rows, village_layer, write, zipped
from tests.openstreetmap import MockServer

NAME = "<b>x</b> {{7*7}} ${1+1}"
NATIONAL = (
    "id,name,district,lon,lat,population\n001,Sédhiou,South,-15.55,12.705,1250\n002,São João,South,-15.425,12.65,480\n"
    f"003,{NAME},South,-15.6,12.8,\n004,Upper,North,-15.5,13.2,90\n"
)
SITES = (
    "name,district,kind,lon,lat\nPost,South,Medical,-15.55,12.705\nSchool,South,Education,-15.425,12.65\n"
    "Upper post,North,Medical,-15.5,13.2\n"
)


def page():
    import streamlit as st

    from dashboard.screens.data.page import show
    from dashboard.workspace import state

    show()
    state.tab().faults, st.session_state["faults"] = [], state.tab().faults


class Page:
    """The page on the example, driven by the words on its widgets."""

    def __init__(self, workspace):
        self.app = AppTest.from_function(page, default_timeout=300)
        self.app.session_state["tab"] = Tab(workspace, solve_queue=None)
        self.run(self.app)

    def run(self, element):
        assert not element.run().exception

    @property
    def workspace(self):
        return self.app.session_state["tab"].workspace

    @property
    def intake(self):
        return self.app.session_state["data.intake"]

    @property
    def region(self):
        return read_region(self.workspace.data)

    @property
    def said(self):
        return " ".join([*self.app.session_state["faults"], *(html.proto.body for html in self.app.get("html"))])

    def find(self, widget, words):
        return next(found for found in self.app.get(widget) if found.label.replace("\\", "").startswith(words))

    def set(self, widget, words, value):
        self.run(self.find(widget, words).set_value(value))

    def press(self, words):
        self.run(self.find("button", words).click())

    def upload(self, title, content, name="villages.csv"):
        files = {name: content.encode()} if isinstance(content, str) else {p.name: p.read_bytes() for p in content}
        self.set("file_uploader", title, [(name, data, "application/octet-stream") for name, data in files.items()])

    def look(self, **fields):
        vars(self.intake).update(fields)
        self.run(self.app)


@pytest.fixture(scope="module")
def example():
    return district_workspace()


@pytest.fixture
def data(example):
    return Page(example)


def test_her_villages_replace_the_whole_example_and_undo_brings_it_back(data, example):
    data.upload("Villages", CLEAN)
    assert rows(data.region) == VILLAGES
    assert list(data.workspace.data.paths()) == ["villages"]
    assert data.region.credits == ()
    assert data.workspace.setup("posts").data is None
    data.press("Undo")
    assert data.workspace == example


def test_roads_wait_for_the_villages_and_a_shapefile_may_come_in_parts(data, example, tmp_path):
    road_layer(kind=["primary", "track"]).to_file(tmp_path / "r.shp")
    data.upload("Roads", [tmp_path / "r.shp"])
    assert "r.dbf, which holds its columns, is missing" in data.said
    data.upload("Roads", [*tmp_path.iterdir(), write(tmp_path, "<qgis/>", "r.qmd")])
    assert "Load your villages" in data.said
    assert data.workspace == example
    data.upload("Villages", CLEAN)
    assert list(data.region.roads["road_class"]) == ["primary", "track"]


@pytest.mark.parametrize(
    ("content", "message"), [("", "is empty"), ("%PDF-1.4", "not in a format"), ("PK\x03\x04 cut", "cut short")]
)
def test_a_failed_upload_changes_nothing(data, example, content, message):
    data.upload("Villages", content)
    assert message in data.said
    assert (data.workspace, data.intake.draft) == (example, None)


def test_a_question_holds_the_file_back_until_it_is_answered(data, example):
    data.upload("Villages", HEADER + "1,A,-15.5,12.7,1.250\n")
    assert "is ambiguous" in data.said
    assert data.workspace == example
    data.press("1250")
    assert rows(data.region) == [("1", "A", -15.5, 12.7, 1250)]


def test_a_missing_coordinate_system_is_chosen_from_a_list(data):
    data.upload("Villages", "name,x,y,population\nA,500000,1400000,5\n")
    data.set("selectbox", "Coordinate system", "EPSG:32628")
    assert rows(data.region)[0][2:4] == pytest.approx((-15, 12.664), abs=0.001)


def test_columns_are_shown_and_corrected(data):
    data.upload("Villages", "name,a,b,population\nA,-15.5,12.7,5\n")
    assert "no columns of longitude and latitude" in data.said
    assert data.find("selectbox", "Population").value == "population"
    data.set("selectbox", "Longitude", "a")
    data.set("selectbox", "Latitude", "b")
    assert rows(data.region) == [("1", "A", -15.5, 12.7, 5)]


def test_populations_come_from_a_second_table_or_a_default(data):
    data.upload("Villages", "name,lon,lat\nKolé,-15.5,12.7\nMissed,-15.4,12.6\n")
    assert data.intake.part == "people"
    data.upload("Populations", "Village;Habitants\nKOLE;300\n", "census.csv")
    data.set("number_input", "Take each to have", 40.0)
    assert list(data.region.places.population) == [300, 40]
    data.look(part="check")
    assert "no row with the name of &quot;Missed&quot;" in data.said


def test_a_near_spelling_is_confirmed_and_kept(data):
    data.upload("Villages", "name,lon,lat\nKolu,-15.5,12.7\nMarn,-15.4,12.6\n")
    data.upload("Populations", "name,people\nKollu,300\nMarn,20\n", "census.csv")
    assert list(data.region.places.population) == [0, 20]
    data.find("radio", "Kolu").set_value(0)
    data.press("Save these answers")
    assert data.workspace.data.population_matches == {"1": {"name": "Kollu"}}
    assert list(data.region.places.population) == [300, 20]


def test_households_and_closed_facilities_take_one_answer_each(data):
    data.upload("Villages", "name,lon,lat,households\nKolu,-15.5,12.7,10\n")
    data.set("number_input", "People in a household", 5.5)
    data.upload("Health facilities", "name,status,lon,lat\nA,Open,-15.5,12.7\nB,Closed,-15.4,12.6\n", "sites.csv")
    data.look(part="check")
    data.press("Leave out 1 place")
    assert (data.region.places.names, list(data.region.places.population)) == (["Kolu", "A"], [55])


def test_too_many_places_wait_for_a_filter(data, example, monkeypatch):
    monkeypatch.setattr("geodata.geography.MOST_PLACES", 3)
    data.upload("Villages", NATIONAL, "country.csv")
    assert "at most 3 can be planned" in data.said
    assert data.workspace == example
    data.set("selectbox", "Keep only some rows", "district")
    data.set("multiselect", "Keep the rows where district", ["North"])
    assert data.region.places.names == ["Upper"]
    data.upload("Villages", NATIONAL.replace("Upper", "Corrected"), "country.csv")
    assert data.region.places.names == ["Corrected"]


def test_one_file_can_give_several_kinds(data, tmp_path):
    village_layer().to_file(tmp_path / "all.gpkg", layer="villages")
    road_layer().to_file(tmp_path / "all.gpkg", layer="roads")
    data.upload("Villages", [tmp_path / "all.gpkg"])
    data.press("Take the roads from all.gpkg")
    assert len(data.region.roads) == 2


def test_places_are_corrected_added_and_removed_from_the_map(data):
    data.upload("Villages", CLEAN)
    data.look(clicked=Click(1))
    data.find("number_input", "Latitude").set_value(95.0)
    data.press("Save")
    assert "not on the Earth" in data.said
    data.find("number_input", "Latitude").set_value(12.6)
    data.press("Save")
    data.look(clicked=Click(at=(-15.3, 12.9)))
    data.find("text_input", "Name").set_value(NAME)
    data.find("number_input", "People").set_value(70.0)
    data.press("Add this village")
    data.look(clicked=Click(0))
    data.press("Remove this village")
    assert rows(data.region) == [("002", "São João", -15.425, 12.6, 480), VILLAGES[2], ("new-1", NAME, -15.3, 12.9, 70)]
    data.press("Take back all my changes")
    assert rows(data.region) == VILLAGES


def test_edits_follow_a_corrected_file_but_not_another_of_the_same_name(data):
    data.upload("Villages", CLEAN)
    data.look(clicked=Click(0))
    data.press("Remove this village")
    data.upload("Villages", CLEAN.replace("480", "490"))
    assert list(data.region.places.population) == [490, 12400]
    data.upload("Villages", HEADER + "001,Elsewhere,30.1,1.5,7\n")
    assert data.region.places.names == ["Elsewhere"]


def test_the_grid_reports_rows_and_edits_need_ids():
    grid = {"edited_rows": {1: {"name": "B"}}, "deleted_rows": [0], "added_rows": [{}, {"x": 1, "y": 2}]}
    assert grid_changes(["a", "b"], grid) == [("b", {"name": "B"}), ("a", None), (None, {"x": 1, "y": 2})]


@pytest.fixture(scope="module")
def openstreetmap():
    with MockServer() as mock, pytest.MonkeyPatch.context() as patch:
        for name, value in mock.environment.items():
            patch.setenv(name, value)
        yield mock


@pytest.fixture(scope="module")
def server(openstreetmap, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def user(browser, server):
    user = User.at(browser, f"{server.url}/data")
    shows(user, "80 villages")
    yield user
    expect(user.page.get_by_text("Something went wrong")).to_have_count(0)
    assert user.outside == [] and user.errors == []
    user.page.context.close()


def shows(user, words):
    expect(user.page.locator(".headline")).to_contain_text(words)
    user.idle()


def upload(user, kind, path):
    user.page.locator(f".st-key-upload-{kind} input[type=file]").set_input_files(path)


def choose(user, label, option):
    user.page.get_by_role("combobox", name=label).click()
    user.page.get_by_role("option", name=option).click()
    user.idle()
    user.page.locator(".headline").click()


@pytest.mark.browser
def test_from_national_files_to_a_plan_for_one_district(user, tmp_path):
    road_layer(highway=["primary", "track"]).to_file(tmp_path / "r.shp")
    upload(user, "roads", zipped(tmp_path / "roads.zip", list(tmp_path.iterdir())))
    shows(user, "Load your villages")
    upload(user, "villages", write(tmp_path, NATIONAL.encode("cp1252")))
    shows(user, "4 villages with 1,820 people, no facilities and 2 roads")
    choose(user, "Keep only some rows", "district")
    choose(user, "Keep the rows where", "South")
    shows(user, "3 villages with 1,730 people")
    upload(user, "facilities", write(tmp_path, SITES, "sites.csv"))
    shows(user, "3 facilities")
    user.press('Keep only "Medical"')
    shows(user, "2 facilities")
    user.press("like the villages")
    shows(user, "1 facility")

    user.page.locator(".st-key-data-part").get_by_text("Check").click()
    expect(user.page.get_by_text(f'The population is unknown for 1 village ("{NAME}")')).to_be_visible()
    expect(user.page.get_by_role("alert")).to_have_count(0)
    expect(user.map().get_by_text("Needs you")).to_be_visible()
    user.click_place(NAME)
    user.page.get_by_role("spinbutton", name="People").fill("270")
    user.page.locator(".st-key-data-panel").get_by_role("button", name="Save").click()
    shows(user, "2,000 people")
    expect(user.page.get_by_text("Ready to plan")).to_be_visible()
    grid = user.page.locator(".st-key-data-bottom").get_by_test_id("stDataFrame")
    grid.click(position={"x": 520, "y": 52})
    user.page.keyboard.press("Enter")
    user.page.locator(".gdg-input").fill("1350")
    save = user.page.get_by_role("button", name="Save changes").element_handle()
    user.page.keyboard.press("Enter")
    user.page.wait_for_function("!document.querySelector('.gdg-input')")
    save.dispatch_event("click")  # as soon as the cell closes, as with one hand on the keys and one on the mouse
    shows(user, "2,100 people")
    expect(grid.get_by_test_id("glide-cell-3-0")).to_have_text("1350")
    user.press("Make a plan")
    assert "750 people" in user.planned()


@pytest.mark.browser
def test_roads_are_downloaded_after_a_cancelled_try(user, openstreetmap, tmp_path):
    def download():
        user.press("Get from OpenStreetMap")
        user.page.get_by_role("button", name="Download", exact=True).click()

    upload(user, "villages", write(tmp_path, CLEAN))
    shows(user, "no roads")
    openstreetmap.released.clear()
    download()
    user.press("Cancel the download")
    expect(user.page.get_by_text("Downloading")).to_have_count(0)
    shows(user, "no roads")
    openstreetmap.released.set()
    download()
    shows(user, "2 roads")
    expect(user.page.get_by_text(CREDIT)).to_be_visible()
