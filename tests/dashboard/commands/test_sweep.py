import csv
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace

import psutil
import pytest

from dashboard.cli import main
from dashboard.commands import sweep as command
from geodata.files import cache_folder
from planning.runtime.pool import KILLED
from planning.runtime.solving import judge, solve_task
from planning.sweeps import cluster
from tests.scenarios import ROOT, SITES, VILLAGES, run_python, write_scenario

POSTS = "--vary", "max_open=1,2,3,4,5"


class Inline:
    """Solves in the test's own process. `answer` stands for the solver."""

    capacity = 1

    def __init__(self):
        self.tasks, self.ended, self.answer = [], [], solve_task

    def start(self, name, task):
        self.tasks.append(task)
        self.ended.append((name, self.answer(task)))

    def finished(self, patience_s):
        ended, self.ended = self.ended, []
        return ended

    def close(self):
        pass

    def interrupt_after(self, count):
        def answer(task):
            if len(self.tasks) > count:
                self.tasks, self.answer = [], solve_task
                raise KeyboardInterrupt
            return solve_task(task)

        self.answer = answer


@pytest.fixture
def inline(monkeypatch):
    solvers = Inline()
    monkeypatch.setattr(command, "_solvers", lambda *_: solvers)
    return solvers


@pytest.fixture
def path(tmp_path):
    return write_scenario(tmp_path)


def words(path, *flags):
    return ["sweep", str(path), "--out", str(path.parent / "sweep.csv"), *flags]


def rows(path):
    with (path.parent / "sweep.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return [row[name] for row in rows(path)]


def assert_complete(path):
    assert column(path, "status") == ["optimal"] * 5
    assert column(path, "open") == ["1", "2", "3", "4", "5"]
    assert column(path, "objective")[-1] == "1555"  # 1,500 people go 1 km, to five posts at 11 each
    assert not (path.parent / "sweep.csv.resume").exists()


def test_a_row_for_each_combination_with_the_keys_first(path, inline, capsys):
    assert main(words(path, "--vary", "max_open=1,off", "--vary", "budget=5,100.5")) == 0
    assert list(rows(path)[0])[:6] == ["max_open", "budget", "status", "objective", "bound", "cost"]
    assert [(row["max_open"], row["budget"], row["status"]) for row in rows(path)] == [
        ("1", "5", "infeasible"),
        ("1", "100.5", "optimal"),
        ("off", "5", "infeasible"),
        ("off", "100.5", "optimal"),
    ]
    assert rows(path)[0]["objective"] == "" and "budget" in rows(path)[0]["reason"]
    printed = capsys.readouterr()
    assert "2 proven best, 2 with no possible plan" in printed.out and "4 of 4 rows" in printed.err


def test_a_key_alone_goes_across_its_slider(path, inline):
    assert main(words(path, "--vary", "max_open")) == 0
    assert column(path, "max_open")[0] == "1" and column(path, "max_open")[-1] == "off"


def test_exit_3_when_no_row_has_a_plan(path, inline):
    assert main(words(path, "--vary", "budget=1,2")) == 3
    assert column(path, "status") == ["infeasible"] * 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "Say what to sweep"),
        (["--vary", "budgt=1,2"], 'Did you mean "budget"?'),
        (["--vary", "budget=50,-4", *POSTS], "cannot be -4"),
        (["--vary", "budget="], "needs a key"),
        (["--vary", "budget=1", "--vary", "budget=2"], "twice"),
        (["--vary", "season=dry,wet"], 'no season "wet"'),
        (["--vary", "capacity_column=a,b"], 'no column "b"'),
        (["--each", "distrct"], 'Did you mean "district"?'),
        ([*POSTS, "--method", "papr"], 'Did you mean "paper"?'),
        ([f"--vary={key}={','.join(map(str, range(1, 102)))}" for key in ("budget", "capacity")], "10,201 rows"),
    ],
)
def test_bad_input_is_refused_before_any_solve(path, inline, capsys, flags, message):
    (path.parent / "sweep.csv").write_text("earlier")
    assert main(words(path, *flags)) == 2
    assert message in capsys.readouterr().err
    assert not inline.tasks and (path.parent / "sweep.csv").read_text() == "earlier"


def test_a_weak_search_at_an_easier_limit_takes_its_neighbours_plan(path, inline):
    def answer(task):
        if task.parameters.max_open <= 3:
            return solve_task(task)
        return judge(task, solve_task(replace(task, parameters=task.parameters.changed({"max_open": 1}))).plan)

    inline.answer = answer
    assert main(words(path, "--vary", "max_open=5,1,4,3,2")) == 0
    objectives = dict(zip(column(path, "max_open"), map(float, column(path, "objective")), strict=True))
    assert objectives["1"] > objectives["2"] > objectives["3"] == objectives["4"] == objectives["5"]
    assert not inline.tasks[0].starts and inline.tasks[-1].starts


def test_each_area_has_its_own_villages_sites_and_what_ifs(tmp_path, inline):
    path = write_scenario(
        tmp_path, '[populations]\n04 = 1000\n[[locks]]\nplace = "S1"\nrole = "post"\nrule = "must_not"'
    )
    (tmp_path / "villages.csv").write_text(VILLAGES + "06,Sixth,5,5,7,\n")
    assert main(words(path, "--each", "District")) == 0
    assert column(path, "District") == ["", "'=1+1", "North"]
    assert column(path, "people_served")[1:] == ["1500", "600"]
    assert column(path, "open")[1:] == ["2", "2"]
    assert [len(task.situation.places.facilities) for task in inline.tasks][-2:] == [2, 3]


def test_facilities_without_the_column_serve_every_area(path, inline):
    (path.parent / "sites.csv").write_text(SITES.replace("district", "note"))
    assert main(words(path, "--each", "district", "--vary", "max_open=1,2")) == 0
    assert [len(task.situation.places.facilities) for task in inline.tasks] == [5] * 4


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("[populations]\n09 = 5", '"09", which is not an id'),
        ('[[data.edits.villages]]\nid = "new"\nlon = 1\nlat = 1\npopulation = 5', "added by hand"),
    ],
)
def test_a_place_that_fits_no_area_is_not_dropped_in_silence(tmp_path, inline, capsys, more, message):
    assert main(words(write_scenario(tmp_path, more), "--each", "district")) == 2
    assert message in capsys.readouterr().err


def test_ctrl_c_keeps_the_rows_so_far_and_the_next_run_carries_on(path, inline, capsys):
    inline.interrupt_after(3)
    assert main(words(path, *POSTS)) == 130
    assert column(path, "max_open") == ["1", "2", "3"]
    journal = path.parent / "sweep.csv.resume"
    journal.write_bytes(journal.read_bytes()[:-20])  # as if the power had failed during the last line

    assert main(words(path, *POSTS)) == 0
    assert [task.parameters.max_open for task in inline.tasks] == [3, 4, 5]
    assert "Carrying on" in capsys.readouterr().err
    assert_complete(path)


@pytest.mark.parametrize("flags", [["--set", "budget=999"], ["--seed", "1"], ["--time-limit", "99"], []])
def test_rows_for_other_settings_or_data_are_not_reused(path, inline, flags):
    inline.interrupt_after(2)
    assert main(words(path, *POSTS)) == 130
    if not flags:
        villages = path.parent / "villages.csv"
        before = villages.stat()
        villages.write_text(VILLAGES.replace("500", "600"))
        os.utime(villages, ns=(before.st_atime_ns, before.st_mtime_ns))  # only its content tells
    assert main(words(path, *POSTS, *flags)) == 0
    assert len(inline.tasks) == 5


def test_data_that_changes_midway_stops_the_sweep(path, inline, capsys):
    def answer(task):
        (path.parent / "villages.csv").write_text(VILLAGES.replace("500", "5000"))
        return solve_task(task)

    inline.answer = answer
    assert main(words(path, *POSTS)) == 2
    assert "villages.csv changed during the sweep" in capsys.readouterr().err


def test_a_failed_search_spoils_one_row_and_is_retried_alone(path, inline):
    inline.answer = lambda task: KILLED if task.parameters.max_open == 2 else solve_task(task)
    assert main(words(path, *POSTS)) == 0
    assert (rows(path)[1]["status"], rows(path)[1]["reason"]) == ("error", KILLED)
    inline.tasks, inline.answer = [], solve_task
    assert main(words(path, *POSTS)) == 0
    assert len(inline.tasks) == 1
    assert_complete(path)


KILLS = """
import sys, psutil
from dashboard.cli import main
from planning.sweeps.journal import Journal

def add(*arguments, usual=Journal.add, calls=[]):
    usual(*arguments)
    calls.append(workers := psutil.Process().children())
    print(*(worker.pid for worker in workers), flush=True)
    (workers[0] if len(calls) == 1 else psutil.Process()).kill()

Journal.add = add
main(sys.argv[1:])
"""


def test_local_processes_survive_a_killed_worker_and_resume_after_a_killed_command(path, inline):
    killed = run_python(KILLS, *words(path, *POSTS, "--jobs", "1"), stdout=subprocess.PIPE)
    assert killed.returncode != 0 and "Traceback" not in killed.stderr
    # A worker shares the command's standard error, whose end has been read, so none was left behind.
    assert len(set(killed.stdout.split())) >= 2

    assert main(words(path, *POSTS)) == 0
    assert [task.parameters.max_open for task in inline.tasks] == [3, 4, 5]
    assert_complete(path)


def test_a_dask_cluster_finishes_although_a_worker_is_killed_with_a_solve_in_hand(path, monkeypatch, tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with ExitStack() as stack:
        address = stack.enter_context(distributed.LocalCluster(n_workers=0, **local)).scheduler_address
        watcher = stack.enter_context(distributed.Client(address, set_as_default=False))
        for _ in range(2):
            home = tmp_path_factory.mktemp("worker")
            flags = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard", "--no-nanny"]
            call = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1", *flags]
            env = os.environ | {"CAREREACH_HOME": str(home), "PYTHONPATH": str(ROOT)}
            stack.callback(stack.enter_context(subprocess.Popen(call, cwd=home, env=env)).kill)
        watcher.wait_for_workers(2, timeout=300)
        workers = {worker: psutil.Process(pid) for worker, pid in watcher.run(os.getpid).items()}
        sent, submit = [], distributed.Client.submit

        def submit_and_kill(client, function, packed, **options):
            sent.append(packed)
            if len(sent) != 3:
                return submit(client, function, packed, **options)
            for process in workers.values():
                process.suspend()
            future = submit(client, function, packed, **options)
            while not (holders := [worker for worker, keys in watcher.processing().items() if future.key in keys]):
                time.sleep(0.02)
            workers.pop(holders[0]).kill()
            workers.popitem()[1].resume()
            return future

        monkeypatch.setattr(distributed.Client, "submit", submit_and_kill)
        assert main(words(path, *POSTS, "--scheduler", address)) == 0
        assert len(watcher.nthreads()) == 1
    assert_complete(path)
    assert not any(str(folder).encode() in packed for packed in sent for folder in (cache_folder(), path.parent))


def test_an_unreachable_scheduler_is_named(path, monkeypatch, capsys):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert main(words(path, *POSTS, "--scheduler", address)) == 2
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err


def test_without_dask_the_message_says_how_to_add_it(path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(words(path, *POSTS, "--scheduler", "unused")) == 2
    assert "pip install" in capsys.readouterr().err
