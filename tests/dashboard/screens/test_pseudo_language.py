"""Every page in a pseudo-language, after it has been drawn in English."""

import json
import math
import re

import pytest
from streamlit.dataframe_util import convert_arrow_bytes_to_pandas_df
from streamlit.testing.v1 import AppTest

from dashboard.live_map import live
from dashboard.live_map.live import Click
from dashboard.screens.data.intake import PART_OF
from dashboard.views.scene import scene_of
from dashboard.workspace.pins import pin_of
from dashboard.workspace.state import Tab
from dashboard.workspace.workspace import Workspace
from geodata.language.reader import reading_in
from planning.contract.planner import PLANNER_NAMES
from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.solve_queue import SolveQueue
from tests import chains
from tests.dashboard.exports.district import described_in
from tests.dashboard.exports.test_pseudo_language import OWN
from tests.pseudo_language import PSEUDO, pseudo, pseudo_language, refuse_english, without_markup  # noqa: F401

pytestmark = pytest.mark.usefixtures("pseudo_language")
IN_THE_FILES = "id name lon lat population highway tertiary road Unicode UTF"
SHOWN = {"label", "help", "placeholder", "options", "captions", "body", "title", "text", "content"}


class IdlePool:
    """It notes what it is asked to solve."""

    def __init__(self):
        self.jobs = []

    def submit(self, *jobs):
        self.jobs += jobs

    def cancel(self, *jobs):
        pass


def script():
    import streamlit as st

    from dashboard.screens import shell
    from dashboard.workspace import state

    state.tab().go_to = st.session_state["page"]
    shell.show()


class Reader:
    """`read` gathers all the text that has been on her screen since she changed the language."""

    def __init__(self, page, workspace, *plans):
        self.pool, known, self.read = IdlePool(), KnownPlans(), []
        for scenario, result in plans:
            known.record(SolveRequest(scenario), result, math.inf)
        self.app, self.tab = (
            AppTest.from_function(script, default_timeout=300),
            Tab(workspace, SolveQueue(self.pool, known)),
        )
        self.app.session_state["tab"], self.app.session_state["page"] = self.tab, page
        self.look()
        before = self.tab.workspace, len(self.pool.jobs)
        self.read.clear()
        self.app.radio(key="language").set_value(PSEUDO)
        self.look()
        assert (self.tab.workspace, len(self.pool.jobs)) == before, "it changed a setting, or started a search"

    def look(self, **session):
        for key, value in session.items():
            self.app.session_state[key] = value
        with reading_in(self.tab.locale):  # AppTest words each choice itself, outside the script
            assert not self.app.run().exception
        drawn = [each.proto for each in (*self.app.main, *self.app.sidebar, *self.app._tree[2]) if each.proto]
        self.read += [words for proto in drawn for words in texts_in(proto)]
        assert pseudo("Something went wrong") not in " ".join(self.read)

    def open_each_tab(self, key):
        below = next(block for block in self.app.get("tab_container") if block.proto.id.endswith(key))
        for title in [tab.label for tab in below.children.values()][1:]:
            self.app.session_state[key] = title
            self.look()

    def check(self):
        refuse_english(self.read, *OWN, PSEUDO, IN_THE_FILES)


def texts_in(proto):
    for field, value in proto.ListFields():
        for each in [value] if isinstance(value, str | bytes | int | float) or hasattr(value, "ListFields") else value:
            if hasattr(each, "ListFields"):
                yield from texts_in(each) if field.name != "styler" else ()
            elif field.name == "data" and isinstance(each, bytes):
                rows = convert_arrow_bytes_to_pandas_df(each)
                yield from (cell for cell in rows.to_numpy().ravel() if isinstance(cell, str))
            elif field.name == "spec":
                yield from re.findall(r'"(?:title|text)": "([^"]*)"', json.dumps(json.loads(each), ensure_ascii=False))
            elif field.name in SHOWN and isinstance(each, str):
                yield without_markup(re.sub(r"\\|:material/\w+:", "", each))
    if proto.DESCRIPTOR.name == "Dataframe":
        renamed = json.loads(proto.columns or "{}")
        for name in map(str, convert_arrow_bytes_to_pandas_df(proto.arrow_data.data).columns):
            yield renamed.get(name, {}).get("label", name)


@pytest.fixture(autouse=True)
def _own_pins(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))


def workspace_of(scenario):
    return Workspace(data=scenario.data).with_scenario(scenario)


def on_the_map(described):
    """The legend, and what each mark and line says."""
    payload = json.loads(live._plan_json(scene_of(described)))
    return [*(entry[1] for entry in payload["legend"]), *(f[at] for f in payload["features"] for at in (3, 6))]


@pytest.mark.parametrize("planner", PLANNER_NAMES)
def test_nothing_on_a_planners_page_bypasses_the_catalogues(district, planner):
    described = described_in(district, planner)
    workspace = workspace_of(described.scenario)
    reader = Reader(planner, workspace, (workspace.scenario(planner), described.result))
    page_state = reader.tab.page_state(planner)
    for panel, clicked in (("curve", Click()), ("place", Click(road=0)), ("place", Click(6)), ("place", Click(1))):
        page_state.panel, page_state.clicked = panel, clicked
        reader.look()
    reader.open_each_tab(f"{planner}.detail")
    reader.look(more=True, pin=True, project=True)
    for dialog in ("export", "field", "speeds") if planner == "chw" else ():
        reader.look(dialog=dialog)
    with reading_in(PSEUDO):
        reader.read += on_the_map(page_state.described)
    reader.check()


def test_nor_on_access_today(district):
    reader = Reader("access", workspace_of(described_in(district, "chw").scenario))
    page_state = reader.tab.page_state("access")
    for clicked in (Click(1), Click(6)):
        page_state.panel, page_state.clicked = "place", clicked
        reader.look(more=True)
    reader.open_each_tab("access.detail")
    reader.check()


def test_nor_on_the_data_page(district):
    reader = Reader("data", workspace_of(described_in(district, "chw").scenario))
    opened = [f"data.{kind}.{part}" for kind in (*PART_OF, "ground") for part in ("more", "options")]
    for part in PART_OF.values():
        reader.app.session_state["data.intake"].part = part
        reader.look(**dict.fromkeys([*opened, "data.examples", "data.openstreetmap"], True))
    reader.check()


def test_nor_on_the_district_page(tmp_path):
    scenario, result = chains.planned(chains.write_chain(tmp_path))
    earlier = [(scenario.earlier(at), step.result) for at, step in enumerate(scenario.builds_on)]
    reader = Reader("district", workspace_of(scenario), *earlier, (scenario, result))
    reader.open_each_tab("district.detail")
    reader.check()


def test_nor_on_compare(district):
    for planner in ("chw", "doctors"):
        pin_of(described_in(district, planner), "Island").save()
    Reader("compare", workspace_of(described_in(district, "chw").scenario)).check()
