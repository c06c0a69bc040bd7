"""The page Access today, without a browser."""

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from dashboard.live_map.live import Click
from dashboard.workspace.state import Tab
from dashboard.workspace.workspace import Workspace
from tests.dashboard.screens.data.test_page import Page
from tests.planning.access.valley import cells, line, table, valley


def page():
    import streamlit as st

    from dashboard.screens.access.page import show
    from dashboard.workspace import state

    show()
    state.tab().faults, st.session_state["faults"] = [], state.tab().faults


class AccessPage(Page):
    def __init__(self, workspace):
        self.app = AppTest.from_function(page, default_timeout=300)
        self.app.session_state["tab"] = Tab(workspace, solve_queue=None)
        self.run(self.app)

    def look(self, **changes):
        vars(self.app.session_state["tab"].page_state("access")).update(changes)
        self.run(self.app)


@pytest.fixture
def data(tmp_path):
    facilities = table(tmp_path / "two.csv", "type", ("Clinic", 2, 5, "clinic"), ("<b>Far</b>", 9, 5, "hospital"))
    return valley(tmp_path, line((1, 5), (10, 5)), facilities=facilities).data


def test_a_slider_and_a_closed_facility_change_the_answer(data):
    access = AccessPage(Workspace(data=data))
    assert "Everybody is within 60 minutes of care on foot" in access.said
    access.set("select_slider", "Time limit", 45.0)
    access.look(clicked=Click(3), panel="place")
    access.set("toggle", "What if it closed?", True)
    assert "25% of people are within 45 minutes" in access.said and "farther for 300 people" in access.said
    assert "<b>Far" not in access.said and access.workspace.access.closed == ("<b>Far</b>",)
    access.press("Undo")
    assert "Everybody is within 45 minutes" in access.said


def test_every_table_opens_however_many_places_there_are(data, monkeypatch):
    monkeypatch.setattr("geodata.geography.MOST_PLACES", 3)
    access = AccessPage(Workspace(data=data))
    for detail, column in {"facilities": "Mean minutes", "referral": "Refers to", "seasons": "Season"}.items():
        access.look(detail=detail)
        assert column in access.app.dataframe[0].value and not access.app.session_state["faults"]


def test_a_raster_dropped_as_the_villages_gives_settlements(data, tmp_path):
    intake = Page(Workspace(data=data))
    intake.upload("Villages", [cells(tmp_path / "people.tif", np.ones((55, 55)))])
    assert intake.workspace.data.villages is None and intake.region.places.population.sum() == 55 * 55
    many = len(intake.region.places.villages)
    intake.set("number_input", "Settlements this far apart", 4.0)
    assert len(intake.region.places.villages) < many / 4
    assert "People are where people.tif spreads them" in AccessPage(intake.workspace).said


def test_more_places_than_can_be_planned_are_taken_for_access_alone(data, tmp_path, monkeypatch):
    intake = Page(Workspace(data=data))
    monkeypatch.setattr("geodata.geography.MOST_PLACES", 6)
    many = table(tmp_path / "many.csv", "population", *((f"V{x}", x, 5, 100) for x in range(1, 9)))
    intake.upload("Villages", [many])
    assert "can be planned at once" in intake.said and intake.workspace.data == data
    intake.press("See access today for all of them")
    assert intake.app.session_state["tab"].go_to == "access"
    assert len(AccessPage(intake.workspace).app.session_state["tab"].page_state("access").described.places) == 10
