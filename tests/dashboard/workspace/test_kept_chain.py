import pytest

from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import district_plan
from dashboard.workspace.chain import caught_up, request_for, with_chain
from dashboard.workspace.pins import pin_of, saved_pins
from dashboard.workspace.project import Project
from dashboard.workspace.tabs import load_tab, save_tab
from dashboard.workspace.workspace import Workspace
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import KnownPlans
from planning.runtime.loading import task_for
from planning.runtime.solving import judge
from tests.chains import PLANS, write_chain

CHAIN = ("posts", "chw", "tours")


@pytest.fixture
def work(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path / "home"))
    scenario, known_plans, asked = load_scenario(write_chain(tmp_path)), KnownPlans(), []
    workspace, request = caught_up(Workspace(data=scenario.data).with_scenario(scenario), known_plans, CHAIN)
    while request:
        asked.append(name := request.scenario.planner)
        known_plans.record(request, judge(task_for(request.scenario), PLANS[name]))
        workspace, request = caught_up(workspace, known_plans, CHAIN)
    assert tuple(asked) == workspace.chain == CHAIN
    return workspace, known_plans


def first_out_of_date(workspace, known_plans):
    request = caught_up(workspace, known_plans, CHAIN)[1]
    return request and request.scenario.planner


def test_a_change_puts_that_plan_and_later_ones_out_of_date(work):
    workspace, known_plans = work
    assert first_out_of_date(workspace.with_settings("chw", {"budget": 200}), known_plans) == "chw"
    assert first_out_of_date(workspace.model_copy(update={"populations": {"H": 9}}), known_plans) == "posts"
    eased = workspace.with_settings("chw", {"budget": 100})
    request = request_for(eased, "chw")
    known_plans.record(request, judge(task_for(request.scenario), PLANS["chw"]))
    assert first_out_of_date(eased, known_plans) == "tours"
    assert caught_up(eased, known_plans, CHAIN, awaited=request.key)[1].key == request.key


def test_looking_at_one_supervisor_changes_nothing_later(work):
    workspace, known_plans = work
    assert first_out_of_date(workspace.with_setup("chw", view={"supervisor": "1"}), known_plans) is None


def test_a_tab_keeps_the_chain_and_its_plans_over_a_restart(work):
    save_tab("0123abcd", work[0])
    assert load_tab("0123abcd").chain == CHAIN
    assert first_out_of_date(load_tab("0123abcd"), KnownPlans()) is None


def test_a_data_file_that_has_changed_meanwhile_is_planned_for_again(work):
    villages = work[0].data.villages
    villages.write_text(villages.read_text().replace("90,0,10", "90,0,1000"))
    assert first_out_of_date(work[0], KnownPlans()) == "posts"


def test_a_project_keeps_the_chain_and_a_pin_of_the_whole(work):
    workspace, known_plans = work
    request = request_for(workspace, "tours")
    pin = pin_of(district_plan(DescribedPlan(request.scenario, known_plans.get(request).result)), "Mix")
    elsewhere = KnownPlans()
    opened = Project.unpack(Project.gather(workspace, known_plans, [pin]).pack(), "a.carereach").install(elsewhere)
    assert opened.chain == CHAIN and first_out_of_date(opened, elsewhere) is None
    (saved,) = saved_pins()
    assert saved.figures["people_brought_near"] == 1140 and not saved_pins("tours")
    restored = with_chain(opened, ()).with_scenario(saved.scenario)
    assert restored.chain == CHAIN and first_out_of_date(restored, KnownPlans()) == "tours"


def test_going_back_to_a_plan_that_stood_alone_takes_it_out_of_the_chain(work):
    alone = work[0].scenario("chw").model_copy(update={"builds_on": ()})
    assert work[0].with_scenario(alone).chain == ("posts", "tours")
