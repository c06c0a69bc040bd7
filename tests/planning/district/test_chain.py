import json

import pandas as pd
import pytest

import carereach
from dashboard.cli import main
from geodata.errors import InputError
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario, load_scenario
from planning.district.chain import out_of_date, with_earlier_of, with_earlier_solved
from planning.runtime.cautions import with_cautions
from planning.runtime.known_plans import SolveRequest
from planning.runtime.loading import situation_for, task_for
from planning.toolkit.search import Remedy
from tests.chains import SCENARIO, by_hand, planned, write_chain


@pytest.fixture
def path(tmp_path):
    return write_chain(tmp_path)


def served(scenario):
    situation = situation_for(scenario)
    return "".join(sorted(situation.places.ids[each.village] for each in situation.served))


def test_each_plan_leaves_out_those_whom_earlier_ones_serve(path):
    scenario, _ = planned(path)
    assert [served(scenario.earlier(0)), served(scenario.earlier(1)), served(scenario)] == ["", "ABC", "ABCDE"]
    assert served(scenario.changed({"facility_km": 2})) == "ABDE"  # C is 3 km from the new post


@pytest.mark.parametrize("name", ["clinics", "doctors", "posts"])
def test_any_planner_can_come_later(path, name):
    workers = planned(path)[0].earlier(1).model_copy(update={"builds_on": ()})
    later = Scenario.read({**workers.content(), "planner": name, "parameters": {}}).building_on(
        workers, by_hand(workers)
    )
    problem = planner_named(name).prepare(situation_for(later), later.parameters)
    planned_for = {
        "clinics": lambda: problem.eligible,
        "doctors": lambda: problem.visits > 0,
        "posts": lambda: problem.to_serve[0],
    }[name]()
    assert planned_for.tolist() == [False, True, True, False, False, True, True]


def test_a_scenario_file_keeps_the_steps_and_the_plan_file_their_plans(path):
    scenario, result = planned(path)
    assert Scenario.read(json.loads(json.dumps(scenario.content()))) == scenario
    scenario.save(path)
    with_cautions(result, scenario).save(path.with_name("plan.json"))
    again, result = load_scenario(path), carereach.load_result(path.with_name("plan.json"))
    assert [(step.planner, step.solved) for step in again.builds_on] == [("posts", ""), ("chw", "")]
    assert result.figures["people_brought_near"] == 1140
    assert SolveRequest(with_earlier_of(again, result)).key == SolveRequest(scenario).key
    with pytest.raises(InputError, match="builds on posts and chw, but the scenario builds on no other plan"):
        with_earlier_of(again.model_copy(update={"builds_on": ()}), result)


def test_a_change_upstream_puts_later_plans_out_of_date(path):
    scenario, result = planned(path)
    changed = scenario.changed({"builds_on.chw.budget": 200})
    assert [bool(step.solved) for step in changed.builds_on] == [True, False]
    with pytest.raises(InputError, match="builds on Health workers, which has no plan yet"):
        task_for(changed)
    assert not out_of_date(scenario)
    stale = with_earlier_of(changed, with_cautions(result, scenario))
    assert "settings of Health workers have changed since Mobile tours" in out_of_date(stale)


def test_a_better_bound_upstream_changes_nothing(path):
    scenario, _ = planned(path)
    proven = scenario.with_earlier(0, scenario.builds_on[0].result.model_copy(update={"bound": 1, "seconds": 9}))
    assert SolveRequest(proven).key == SolveRequest(scenario).key


def test_a_step_with_no_plan_stops_the_chain_and_its_remedy_can_be_typed(path):
    remedy = Remedy(label="More posts", changes={"max_open": 3})
    nothing = Result(planner="posts", status="infeasible", reason="Too few.", remedies=(remedy,))
    scenario, blocked = with_earlier_solved(load_scenario(path), lambda *_: nothing)
    assert (blocked.planner, blocked.status, blocked.plan) == ("tours", "infeasible", None)
    assert scenario.changed(blocked.remedies[0].changes).builds_on[0].parameters.max_open == 3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('planner = "chw"', 'planner = "tours"', "number 2: The planner .tours. comes twice"),
        ('planner = "chw"', "", "number 2: It names no planner"),
        ("parameters = { budget = 90 }", "budget = 90", r"Move it under \[builds_on.parameters\]"),
        ("budget = 90", "budgit = 90", 'Did you mean "budget"'),
        ("parameters = { budget = 90 }", 'season = "rainy"', "shares the data, travel and season"),
        ("parameters = { budget = 90 }", 'method = "papr"', 'Did you mean "paper"'),
        ("parameters = { budget = 90 }", 'solved = "{"', "is damaged"),
        ("parameters = { budget = 90 }", "locks = 3", '"locks" is not in the right form'),
    ],
)
def test_a_fault_in_a_step_is_named(path, old, new, words):
    path.write_text(SCENARIO.replace(old, new))
    with pytest.raises(InputError, match=words):
        load_scenario(path)


def test_only_plans_for_the_same_data_can_be_chained(path):
    scenario = load_scenario(path)
    with pytest.raises(InputError, match="same data, travel, season"):
        scenario.earlier(1).changed({"travel.detour": 2}).building_on(scenario.earlier(0))


def test_the_command_solves_the_steps_in_order(path, capsys):
    load_scenario(path).earlier(1).changed({"budget": None, "builds_on.posts.max_open": 1}).save(path)
    out = path.with_name("plan.json")
    assert (
        main(["solve", str(path), "--time-limit", "5", "--set", "builds_on.posts.max_open=2", "--out", str(out)]) == 0
    )
    result = carereach.load_result(out)
    (posts,) = result.builds_on
    assert len(posts.plan["open"]) == 2
    assert set(result.plan["assignment"]) in (set("BCGH"), set("DEGH"))
    assert result.figures["people_near_care"] == 1250
    assert "With the earlier plans" in capsys.readouterr().out


def test_a_sweep_can_vary_an_earlier_plan(path):
    load_scenario(path).earlier(1).changed({"budget": None}).save(path)
    out = path.with_name("sweep.csv")
    assert main(["sweep", str(path), "--vary", "builds_on.posts.max_open=1,2", "--out", str(out)]) == 0
    rows = pd.read_csv(out)
    assert rows["people_near_care"].tolist() == [1250, 1250]
    assert rows["people_reached"][0] == 1150 > rows["people_reached"][1]
