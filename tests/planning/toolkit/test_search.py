import math
import time

import numpy as np
import pytest

from planning.contract.evaluation import Breach, Evaluation, Service
from planning.toolkit.search import Search


def plan(objective, **more):
    """Here a plan is its own evaluation."""
    return Evaluation(objective, (), Service("", "", "lower", np.zeros(0)), **more)


def search(**options):
    return Search(lambda given: given, **{"time_limit": math.inf} | options)


@pytest.mark.parametrize(("maximise", "kept"), [(False, [True, False, True]), (True, [True, True, False])])
def test_only_better_plans_are_kept_and_announced(maximise, kept):
    news = []
    running = search(maximise=maximise, on_change=lambda: news.append(running.objective))
    assert [running.offer(plan(objective)) for objective in (5, 7, 3)] == kept
    assert news == [5, 7 if maximise else 3]


def test_a_plan_that_breaks_a_rule_is_never_kept():
    running = search()
    assert not running.offer(plan(1, breaches=(Breach("Too long."),)))
    assert running.best is None


def test_a_tie_goes_to_the_lower_tie_break():
    running = search()
    assert [running.offer(plan(5, tie_break=tie)) for tie in (2, 2, 3, 1)] == [True, False, False, True]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bound_only_tightens_and_proves_within_a_hundredth_of_a_percent(sign):
    running = search(maximise=sign < 0)
    running.offer(plan(10_000))
    for bound in (10_000 - sign * 2, 10_000 - sign * 50, math.inf, -math.inf, math.nan):
        running.prove(bound)
    assert (running.bound, running.proven, running.done) == (10_000 - sign * 2, False, False)
    running.prove(10_000 - sign * 0.9)
    assert running.proven and running.done and not running.stopped


def test_trade_offs_replace_each_other_and_are_proven_only_when_complete():
    running = search()
    assert running.offer(plan(None)) and not running.proven
    assert running.offer(plan(None), complete=True) and running.proven


def test_it_stops_when_time_is_up_or_when_cancelled():
    assert search(time_limit=0).stopped
    assert search(cancelled=lambda: True).seconds_left == 0


@pytest.mark.parametrize("order", [1, -1])
def test_a_failing_task_stops_its_companion(order):
    running = search()

    def patient():
        while not running.stopped:
            time.sleep(0.001)

    with pytest.raises(ZeroDivisionError):
        running.together(*[patient, lambda: 1 / 0][::order])
