"""Run one method of one planner, in this process."""

import importlib
import math
import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from types import ModuleType
from typing import Any

from pydantic import ValidationError

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from planning.contract.currency import in_currency
from planning.contract.evaluation import Evaluation
from planning.contract.parameters import Parameters
from planning.contract.planner import AnyPlanner, planner_named
from planning.contract.result import Result, Status, UnservedVillage
from planning.contract.situation import Situation
from planning.runtime.preparing import mark_prepared
from planning.toolkit.background import COMPILER_USED, in_background
from planning.toolkit.search import ImpossibleError, Remedy, Search

_BOUND_REPORT_S = 0.5
_LOADING_S = 3  # loading compiled code takes less than this
_starting = threading.Lock()


@dataclass(frozen=True, eq=False)
class Task:
    """Everything that one solve needs, in a form that can be sent to another process."""

    planner: str
    situation: Situation
    parameters: Parameters
    method: str = "auto"
    time_limit: float | None = None  # None: what is usual for the problem's size
    seed: int = 0
    threads: int = min(2, os.cpu_count() or 1)
    starts: Sequence[Mapping[str, Any]] = ()
    eager: bool = False  # see load_solver
    currency: str = ""  # only for the words of reasons and remedies


def method_module(planner: AnyPlanner, method: str) -> str:
    if method not in planner.methods:
        raise InputError(
            tr(
                'The {planner} planner has no method "{method}". {hint}',
                planner=planner.name,
                method=method,
                hint=suggest(method, planner.methods),
            )
        )
    return planner.methods[method].module


def load_solver(module_name: str, *, eager: bool = False) -> ModuleType:
    """Import a method and compile its loops, which takes a while only on a computer's first use.

    When somebody is `eager` for a first plan, a method that can manage without its loops compiles them meanwhile.
    """
    module = importlib.import_module(module_name)
    compiler = warm_up(module_name)
    if not (eager and getattr(module, "STARTS_AT_ONCE", False)):
        compiler.result()
    return module


def warm_up(module_name: str) -> Future[None]:
    """The compiling, or loading, of a method's loops. The first call starts it."""
    with _starting:
        return _warm_up(module_name)


@cache
def _warm_up(module_name: str) -> Future[None]:
    compile_loops = getattr(importlib.import_module(module_name), "warm_up", lambda: None)

    def work() -> None:
        compile_loops()
        mark_prepared(module_name)

    return in_background(work)


def must_compile(task: Task) -> Future[None] | None:
    """Start the method's warm-up, and give its outcome to come. If the code is on disk, wait and give None."""
    compiler = warm_up(method_module(planner_named(task.planner), task.method))
    while not wait([compiler], 0.02).done:
        if COMPILER_USED.is_set():
            return compiler
    return None


def solve_task(
    task: Task, *, report: Callable[[Result], None] | None = None, cancelled: Callable[[], bool] = lambda: False
) -> Result:
    """Solve, passing each better plan or bound to `report`. A cancelled solve returns its best so far.

    A search that had to do without its compiled code for long is carried on once that is ready.
    """
    planner = planner_named(task.planner)
    module = method_module(planner, task.method)
    problem = planner.prepare(task.situation, task.parameters)
    solver = load_solver(module, eager=task.eager)
    compiler, started, ready_after_s = warm_up(module), time.monotonic(), [math.inf]
    compiler.add_done_callback(lambda _: ready_after_s.append(time.monotonic() - started))
    result = _search(task, problem, solver, report, cancelled)
    if not task.eager or result.status in ("optimal", "infeasible"):
        return result
    if ready_after_s[-1] <= min(result.seconds / 2, _LOADING_S):
        return result
    while not cancelled():
        if wait([compiler], 0.05).done:
            starts = [result.plan, *task.starts] if result.plan else task.starts
            return _search(replace(task, starts=starts), problem, solver, report, cancelled)
    return result


def _search(
    task: Task,
    problem: object,
    solver: ModuleType,
    report: Callable[[Result], None] | None,
    cancelled: Callable[[], bool],
) -> Result:
    planner = planner_named(task.planner)
    maximise = planner.maximises(task.parameters)
    reported: tuple[object, float] = None, 0

    def on_change() -> None:
        nonlocal reported
        with search.lock:
            # A solver can raise its bound hundreds of times a second, and each report is a whole plan.
            if report and search.best is not None and (search.best is not reported[0] or search.seconds > reported[1]):
                reported = search.best, search.seconds + _BOUND_REPORT_S
                report(_result(task, search, maximise))

    starts = _usable_starts(planner, problem, task.starts)
    search: Search[Any] = Search(
        lambda plan: planner.evaluate(problem, plan, {}),
        maximise=maximise,
        time_limit=planner.usual_seconds(problem) if task.time_limit is None else task.time_limit,
        seed=task.seed,
        threads=task.threads,
        starts=[plan for plan, _ in starts],
        cancelled=cancelled,
        on_change=on_change,
        compiler=warm_up(method_module(planner, task.method)),
    )
    for plan, evaluation in starts:
        if evaluation and evaluation.objective is not None:
            search.offer(plan, evaluation=evaluation)
    try:
        with in_currency(task.currency):
            solver.solve(problem, search)
    except ImpossibleError as proof:
        return _without_plan(task, search, "infeasible", proof.reason, proof.remedies)
    if search.best is None:
        reason, remedies = search.advice or (tr("No plan was found in time. Allow more time, or ease a limit."), ())
        return _without_plan(task, search, "no_plan", reason, remedies)
    return _result(task, search, maximise)


def judge(task: Task, plan: Mapping[str, Any] | None) -> Result | None:
    """The result of taking a given plan as the answer, with no search. None if it breaks a rule."""
    planner = planner_named(task.planner)
    problem = planner.prepare(task.situation, task.parameters)
    search: Search[Any] = Search(lambda plan: planner.evaluate(problem, plan, {}))
    if plan is None or not search.offer(planner.plan.model_validate(plan)):
        return None
    return _result(task, search, planner.maximises(task.parameters)).model_copy(update={"seconds": 0})


def _usable_starts(
    planner: AnyPlanner, problem: object, starts: Sequence[Mapping[str, Any]]
) -> list[tuple[Any, Evaluation | None]]:
    """A set of trade-offs is never taken over as it stands, so it needs no check: its solver picks out what fits."""
    usable = []
    for start in starts:
        with suppress(InputError, ValidationError):  # made for other places
            plan = planner.plan.model_validate(start)
            usable.append((plan, None if planner.trade_offs else planner.evaluate(problem, plan, {})))
    return usable


def _without_plan(task: Task, search: Search[Any], status: Status, reason: str, remedies: Sequence[Remedy]) -> Result:
    return Result(**_record(task, search), status=status, reason=reason, remedies=tuple(remedies))


def _result(task: Task, search: Search[Any], maximise: bool) -> Result:
    assert search.best is not None and search.evaluation is not None
    planner = planner_named(task.planner)
    places, objective, bound = task.situation.places, search.objective, search.bound
    if objective is not None and bound is not None and math.isclose(bound, objective, rel_tol=1e-6, abs_tol=1e-6):
        bound = max(bound, objective) if maximise else min(bound, objective)  # the solver's rounding
    return Result(
        **_record(task, search),
        status="optimal" if search.proven else "feasible",
        objective=objective,
        bound=bound,
        front_proof=None if search.proven else planner.front_proof(task.parameters, search.best, search.planes),
        figures={f.key: f.value if math.isfinite(f.value) else None for f in search.evaluation.figures},
        unserved=tuple(
            UnservedVillage(
                id=places.ids[left.village],
                name=places.names[left.village],
                population=places.population[left.village],
                reason=left.reason,
            )
            for left in search.evaluation.unserved
        ),
        plan=search.best.model_dump(mode="json", exclude_none=True),
    )


def _record(task: Task, search: Search[Any]) -> dict[str, Any]:
    return {
        "planner": task.planner,
        "seconds": round(search.seconds, 3),
        "method": task.method,
        "seed": task.seed,
        "season": task.situation.season,
        "parameters": task.parameters.model_dump(mode="json"),
        "locks": task.situation.locks,
    }
