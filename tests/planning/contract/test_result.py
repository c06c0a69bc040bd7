import json

import pytest

from geodata.errors import InputError
from planning.contract.result import Result, UnservedVillage, load_result
from tests.scenarios import NAME


def result(**fields):
    return Result(**{"planner": "posts", "status": "feasible", "objective": 1000, "plan": {}} | fields)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "Best found so far"),
        ({"bound": 0}, "Best found so far"),
        ({"bound": 995.9}, "Within 0.5% of the best possible"),
        ({"bound": 1004.1}, "Within 0.5% of the best possible"),
        ({"bound": 999.89}, "Within 0.02% of the best possible"),
        ({"status": "optimal", "bound": 1000}, "Proven best"),
        ({"status": "infeasible", "plan": None}, "No plan is possible"),
        ({"status": "no_plan", "plan": None}, "No plan found in the time allowed"),
    ],
)
def test_the_status_claims_no_more_than_was_proved(fields, words):
    assert result(**fields).quality == words


def test_another_searchs_bound_can_prove_a_plan():
    assert [result().with_bound(bound).status for bound in (999, 999.95)] == ["feasible", "optimal"]


def test_the_file_has_the_promised_keys_and_reads_back(tmp_path):
    saved = result(figures={"km": None}, unserved=(UnservedVillage(id="007", name=f"Ségou {NAME}"),))
    saved.save(tmp_path / "plan.json")
    keys = json.loads((tmp_path / "plan.json").read_bytes()).keys()
    assert keys >= {"format", "planner", "status", "objective", "bound", "seconds", "plan", "seed", "unserved"}
    assert load_result(tmp_path / "plan.json") == saved


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read the plan file"),
        (b"", "not a plan file"),
        (b"\xff\x00\x01", "not a plan file"),
        (b"[1]", "not a plan file"),
        (b"[" * 100_000, "not a plan file"),
        (b'{"planner": "chw", "status": "great"}', "status"),
        (b'{"format": 2}', "Update CareReach"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_plan_is_refused(tmp_path, content, message):
    if content is not None:
        (tmp_path / "plan.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_result(tmp_path / "plan.json")
