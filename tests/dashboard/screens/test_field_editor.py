from datetime import date, time

from streamlit.testing.v1 import AppTest

from dashboard.workspace.state import Tab
from dashboard.workspace.workspace import Workspace
from tests.dashboard.exports.district import described_in


def page():
    from dashboard.screens.field_editor import field_editor

    field_editor()


def test_what_she_enters_reaches_every_planner_and_a_mistake_changes_nothing(district, tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))
    app = AppTest.from_function(page, default_timeout=120)
    tab = app.session_state["tab"] = Tab(Workspace(data=described_in(district, "chw").scenario.data), None)
    app.run().date_input("field.calendar.start").set_value(date(2027, 3, 1)).run()
    app.date_input("field.holiday.0").set_value(date(2027, 3, 10)).run()
    app.time_input("field.calendar.start_time").set_value(time(7, 30)).run()
    app.text_input("field.money.fuel_price").set_value("95").run()
    app.text_input("field.money.fuel_price").set_value("-4").run()
    assert not app.exception and any("Fuel, a litre" in each.proto.body for each in app.get("html"))
    scenario = tab.workspace.scenario("tours")
    assert (scenario.calendar.start, scenario.calendar.holidays) == (date(2027, 3, 1), (date(2027, 3, 10),))
    assert (scenario.calendar.start_time, scenario.money.fuel_price) == (time(7, 30), 95)
    assert scenario.microplan.groups == ()
    app.text_input("field.money.fuel_price").set_value("").run()
    assert tab.workspace.money.fuel_price is None
