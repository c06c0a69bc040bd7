import pytest
from streamlit.testing.v1 import AppTest

from dashboard.workspace.state import Tab
from dashboard.workspace.workspace import Workspace
from geodata.example import write_example

NAME = "<b>x</b> {{7*7}} ${1+1}"


def page():
    from dashboard.screens.travel_editor import speed_editor

    speed_editor()


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("district"), villages=20)


def editor(data, **fields):
    app = AppTest.from_function(page, default_timeout=300)
    app.session_state["tab"] = Tab(Workspace(data=data, **fields), solve_queue=None)
    return run(app)


def run(element):
    app = element.run()
    assert not app.exception
    return app


def workspace(app):
    return app.session_state["tab"].workspace


def press(app, words):
    run(next(button for button in app.button if button.label.startswith(words)).click())


def said(app):
    return " ".join(element.proto.body for element in app.get("html"))


def test_the_built_in_seasons_are_shown_in_her_language_and_keep_their_keys(data):
    app = editor(data)
    app.session_state["tab"].locale = "fr"
    run(app)
    assert [app.text_input(f"travel.season.{number}").value for number in (0, 1)] == ["sèche", "pluies"]
    assert workspace(app).travel.seasons == ("dry", "rainy")


def test_a_season_is_added_renamed_and_removed(data):
    app = editor(data, season="rainy")
    app.text_input("travel.new.name").set_value(NAME)
    press(app, "Add season")
    assert workspace(app).travel.seasons == ("dry", "rainy", NAME)
    assert "&lt;b&gt;x&lt;/b&gt; {{7*7}}" in said(app) and "<b>" not in said(app)
    run(app.text_input("travel.season.1").set_value("masika"))
    assert workspace(app).season == "masika"
    run(app.button("travel.remove.1").click())
    assert (workspace(app).travel.seasons, workspace(app).season) == (("dry", NAME), "")
    assert app.text_input("travel.season.1").value == NAME


@pytest.mark.parametrize(("name", "words"), [("Dry", "two seasons"), (" ", "needs a name"), ("all", "every season")])
def test_a_refused_name_is_explained_and_changes_nothing(data, name, words):
    app = run(editor(data).text_input("travel.season.1").set_value(name))
    assert words in said(app)
    assert workspace(app).travel.seasons == ("dry", "rainy")
    assert app.text_input("travel.season.1").value == "rainy"


def test_roads_are_closed_by_name_and_by_a_column_and_reopened(data):
    app = run(editor(data).selectbox("travel.road").set_value("R1"))
    assert workspace(app).travel.closed == {"rainy": ("R1",)}
    press(app, "Undo")
    assert workspace(app).travel.closed == {}

    run(app.selectbox("travel.closing").set_value("all"))
    run(app.selectbox("travel.column").set_value("class"))
    run(app.multiselect("travel.values.class").select("path"))
    press(app, "Close them")
    paths = data.roads.read_text(encoding="utf-8").count('"class":"path"')
    assert paths > 1
    assert [len(ids) for ids in workspace(app).travel.closed.values()] == [paths, paths]
    press(app, "Undo all")
    assert list(workspace(app).travel.closed) == ["rainy"]


def test_without_roads_only_the_detour_and_the_two_speeds_are_offered(data):
    app = editor(data.model_copy(update={"roads": None}))
    assert [field.label for field in app.number_input] == [
        "Detour factor",
        "Driving speed (km/h)",
        "Walking speed (km/h)",
    ]
    run(app.number_input("travel.detour").set_value(1.4))
    assert workspace(app).travel.detour == 1.4
