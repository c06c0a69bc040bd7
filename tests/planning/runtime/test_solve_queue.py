"""Real worker processes, on the planner that is quickest to prove."""

import math
import time
from contextlib import closing, suppress

import psutil
import pytest

from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.pool import KILLED, Job, Pool
from planning.runtime.solve_queue import SolveQueue
from planning.sweeps.sweep import Sweep
from tests.districts import district

LONG_S = 600
POSTS = "planning.planners.posts.solver.auto"


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return district(tmp_path_factory.mktemp("district"), villages=40).opened("doctors")


@pytest.fixture(scope="module")
def pool():
    yield (running := Pool())
    running.close()
    assert eventually(lambda: not workers())


@pytest.fixture
def solve_queue(pool):
    yield (opened := SolveQueue(pool, KnownPlans()))
    opened.close()


def workers():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            found += [child] if "planning.runtime.worker" in child.cmdline() else []
    return found


def eventually(check):
    for _ in range(LONG_S * 20):
        if found := check():
            return found
        time.sleep(0.05)
    pytest.fail("it never happened")


def settled(solve_queue, request):
    eventually(lambda: solve_queue.ask(request, LONG_S).job is None)
    return solve_queue.ask(request, LONG_S)


def posts(workspace, count):
    return SolveRequest(workspace.scenario("posts").changed({"max_open": count}))


def endless(workspace):
    """Too large to be proven, so its search runs until it is stopped."""
    return SolveRequest(workspace.scenario("doctors"))


def test_a_value_seen_before_needs_no_search(solve_queue, workspace):
    first = settled(solve_queue, posts(workspace, 2)).result
    settled(solve_queue, posts(workspace, 1))
    again = solve_queue.ask(posts(workspace, 2), LONG_S)
    assert again.job is None and again.result is first and first.status == "optimal"


def test_twenty_quick_moves_end_on_the_last_and_start_no_more_processes(solve_queue, workspace):
    for move in range(20):
        solve_queue.ask(SolveRequest(endless(workspace).scenario.changed({"doctors": 10 + move})), LONG_S)
    assert settled(solve_queue, posts(workspace, 2)).result.parameters["max_open"] == 2
    assert not solve_queue.busy and len(workers()) <= 2


def test_a_killed_worker_gets_a_message_and_the_next_search_works(solve_queue, workspace):
    eventually(lambda: solve_queue.ask(endless(workspace), LONG_S).result)
    for worker in workers():
        worker.kill()
    answer = settled(solve_queue, endless(workspace))
    assert answer.fault == KILLED and answer.result.plan is not None
    assert settled(solve_queue, posts(workspace, 1)).result.status == "optimal"


def test_her_own_request_comes_before_background_work(solve_queue, workspace):
    solve_queue.explore(
        "curve", Sweep.grid(endless(workspace).scenario, {"doctors": [8, 9, 10, 11]}), usual_s=16 * LONG_S
    )
    eventually(lambda: sum(job.stage == "searching" for job in solve_queue.jobs("curve")) == 2)
    assert settled(solve_queue, posts(workspace, 2)).result.status == "optimal"
    assert solve_queue.busy  # the curve goes on


def test_two_tabs_do_not_disturb_each_other(solve_queue, pool, workspace):
    job = eventually(lambda: (answer := solve_queue.ask(endless(workspace), LONG_S)).result and answer.job)
    other = SolveQueue(pool, solve_queue.known_plans)
    assert settled(other, posts(workspace, 2)).result.status == "optimal"
    other.close()
    assert solve_queue.ask(endless(workspace), LONG_S).job is job and job.stage == "searching"


def test_a_curve_fills_in_and_never_worsens_as_its_limit_eases(solve_queue, workspace):
    sweep = solve_queue.explore(
        "curve", Sweep.grid(workspace.scenario("posts"), {"max_open": [1, 2, 3]}), usual_s=LONG_S
    )
    eventually(lambda: not solve_queue.busy)
    costs = [sweep.result(solve_queue.known_plans, point).objective for point in sweep.points]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1]


def test_a_new_value_goes_to_the_process_that_has_its_method(workspace):
    with closing(Pool()) as pool, closing(SolveQueue(pool, KnownPlans())) as solve_queue:
        settled(solve_queue, posts(workspace, 1))
        pool._add_worker()  # a third, as for a second tab, which has loaded nothing
        (warm, *_), cold = [each for each in pool._workers if each.is_warm(POSTS)], pool._workers[-1]
        job = Job(lambda: None, print, module=POSTS, since=math.inf)
        assert pool._is_for_another(job, cold) and not pool._is_for_another(job, warm)
        job.since = 0  # it has waited long enough
        assert not pool._is_for_another(job, cold)


def test_a_search_can_begin_before_its_answer_is_asked_for(solve_queue, workspace):
    first = eventually(lambda: solve_queue.ask(endless(workspace), LONG_S).result)
    other = posts(workspace, 3)
    assert not solve_queue.begin(other, LONG_S)
    answer = solve_queue.ask(other, LONG_S, patience_s=LONG_S, unlike=first.plan)
    assert answer.result.planner == "posts" and not answer.is_unchanged
    assert solve_queue.begin(other, LONG_S)


def test_a_paused_search_can_still_be_cancelled(solve_queue, pool, workspace):
    job = eventually(lambda: (answer := solve_queue.ask(endless(workspace), LONG_S)).result and answer.job)
    pool.pause(job, 10 * LONG_S)
    solve_queue.drop()
    assert eventually(lambda: job.stage == "ended") and not job.fault
