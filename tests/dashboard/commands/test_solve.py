import json
import os
import re
import shlex
import signal
from types import SimpleNamespace

import pytest

from dashboard.cli import main
from dashboard.commands.arguments import typed_value
from planning.contract.planner import planner_named
from planning.contract.scenario import load_scenario
from planning.runtime import solving
from planning.runtime.loading import task_for
from tests.scenarios import VILLAGES, posts_plan, write_scenario


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_scenario(tmp_path, monkeypatch):
    write_scenario(tmp_path)
    monkeypatch.chdir(tmp_path)


def solve(*flags):
    return main(["solve", "scenario.toml", *flags])


def test_a_plan_is_summed_up_and_written(tmp_path, capsys):
    assert solve("--set", "max_open=5", "--seed", "3", "--out", "plan.json") == 0
    plan = json.loads((tmp_path / "plan.json").read_bytes())
    assert (plan["format"], plan["status"], plan["seed"]) == (1, "optimal", 3)
    assert plan["objective"] == pytest.approx(1555)
    printed = capsys.readouterr()
    assert "Proven best" in printed.out and "straight lines" in printed.out and "\r" not in printed.err


def test_without_a_plan_it_exits_3_and_offers_flags_that_work(tmp_path, capsys):
    assert solve("--set", "budget=1", "--out", "plan.json") == 3
    assert json.loads((tmp_path / "plan.json").read_bytes())["status"] == "infeasible"
    assert solve(*shlex.split(re.search(r"\((--set .*)\)", capsys.readouterr().err)[1])) == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--set budget", "needs a key, an equals sign and a value"),
        ("--set budgt=1", 'Did you mean "budget"?'),
        ("--set seson=dry", 'Did you mean "season"?'),
        ("--set budget=1,5", "cannot be '1,5'"),
        ("--set planner=chw", "cannot be changed"),
        ("--set villages=absent.csv", "Cannot find"),
        ("--set villages=sites.csv", "population"),
        ("--method quick", "Choose from: auto"),
        ("--out .", "is a folder"),
        ("--out -", "not an ordinary file"),
        ("--out absent/plan.json", "does not exist"),
        (f"--out {'long' * 100}.json", "Cannot write"),
        ("--out scenario.toml", "own files"),
        ("--out villages.csv", "own files"),
    ],
    ids=lambda words: words[:25],
)
def test_bad_input_exits_2_with_a_sentence_and_nothing_is_lost(tmp_path, capsys, flags, message):
    assert solve(*flags.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
    assert len(list(tmp_path.iterdir())) == 3 and (tmp_path / "villages.csv").read_text() == VILLAGES


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo("pipe")
    assert solve("--out", "pipe") == 2
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("flag", ["--time-limit=0", "--time-limit=nan", "--seed=-1", "--seed=1.5"])
def test_a_bad_number_exits_2(flag, capsys):
    with pytest.raises(SystemExit, match="2"):
        solve(flag)
    assert "Give " in capsys.readouterr().err


def test_a_name_that_looks_like_a_number_stays_as_typed():
    scenario = load_scenario("scenario.toml")
    typed = [("capacity_column", "1e3"), ("season", "1.50"), ("budget", "1e3"), ("operated", "{dry = 2}")]
    assert [typed_value(scenario, *pair) for pair in typed] == ["1e3", "1.50", 1000, {"dry": 2}]


def test_ctrl_c_keeps_the_best_plan_so_far(tmp_path, monkeypatch):
    plan = planner_named("posts").plan.model_validate(posts_plan(task_for(load_scenario("scenario.toml")), 2))

    def search_until_interrupted(problem, search):
        search.offer(plan)
        signal.raise_signal(signal.SIGINT)
        assert search.stopped

    monkeypatch.setattr(solving, "load_solver", lambda *_, **__: SimpleNamespace(solve=search_until_interrupted))
    assert solve("--time-limit", "1000", "--out", "plan.json") == 0
    assert json.loads((tmp_path / "plan.json").read_bytes())["status"] == "feasible"
