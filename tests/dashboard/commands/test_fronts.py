import json

import pytest

from dashboard.cli import main
from geodata.errors import InputError
from planning.contract.result import Result, load_result
from planning.planners.tours.fronts.merging import compare_fronts, front_hypervolume, merge_fronts

LEVELS = {"max_unproductive": 1, "max_mean_walk_km": 4, "max_uncovered": 1}


def result(method, *costs, depot="V1", **parameters):
    front = [{"stops": [depot], "unproductive": t, "mean_walk_km": km, "uncovered": out} for t, km, out in costs]
    plan = {"areas": [{"name": "South", "depot": depot, "villages": ["V1", "V2"], "front": front}]}
    return Result(planner="tours", status="feasible", method=method, parameters=LEVELS | parameters, plan=plan)


ANTS = result("p-aco", (0.5, 2, 0.5), (0.75, 1, 0.5))
GENES = result("moga", (0.5, 2, 0.5), (0.8, 1, 0.5), (0.5, 3, 0), max_uncovered=0.2)


def test_fronts_are_compared_as_in_the_study():
    assert compare_fronts({"ants": ANTS, "genes": GENES}).values.tolist() == [
        ["South", "ants", "genes", 2, 0, 2, pytest.approx(0.125 + 0.03125)],
        ["South", "genes", "ants", 3, 1, 2, pytest.approx(0.125 + 0.025 + 0.0625)],
    ]


def test_the_command_prints_the_table_and_writes_the_merged_front(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ANTS.save("ants.json")
    GENES.save("genes.json")
    assert main(["fronts", "ants.json", "genes.json", "--out", "both.json"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "genes.json 3 0.2125 1 / 2" in lines and "Merged: 3 tours, hypervolume 0.2188." in lines
    merged = load_result("both.json")
    assert merged.method == "p-aco+moga" and front_hypervolume(merged) == pytest.approx(0.21875)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (result("vega", (0.5, 2, 0.5), walk_km=3), "differ in walk_km"),
        (result("vega", (0.5, 2, 0.5), depot="V2"), "differ in areas or depots"),
        (GENES.model_copy(update={"season": "rainy"}), "differ in season"),
        (GENES.model_copy(update={"planner": "chw"}), 'from the planner "chw"'),
        (GENES.model_copy(update={"plan": None}), "holds no tours"),
    ],
)
def test_plans_for_different_questions_are_not_merged(other, words):
    with pytest.raises(InputError, match=words):
        merge_fronts(ANTS, other)


def test_the_command_needs_two_plan_files(tmp_path, capsys):
    ANTS.save(tmp_path / "a.json")
    (tmp_path / "b.json").write_text(json.dumps([1]))
    assert main(["fronts", str(tmp_path / "a.json")]) == 2
    assert "two or more" in capsys.readouterr().err
    assert main(["fronts", str(tmp_path / "a.json"), str(tmp_path / "b.json")]) == 2
    assert "not a plan file" in capsys.readouterr().err
