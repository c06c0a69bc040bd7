"""The rows of a sweep, and the loop that fills them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from geodata.errors import InputError
from geodata.language.messages import in_english, join, tr
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.district.chain import with_earlier_solved
from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.loading import task_for, yardstick_for
from planning.runtime.solving import Task, solve_task
from planning.sweeps.journal import Journal
from planning.sweeps.solvers import Outcome, Solvers
from planning.sweeps.sweep import Point, Sweep

MOST_ROWS = 10_000
_TICK_S = 0.5


@dataclass(eq=False)
class Row:
    """`outcome` is None until the row is solved. Its plan is emptied, since thousands would fill the memory."""

    area: str
    point: Point
    outcome: Outcome | None = None

    @property
    def status(self) -> str:
        return self.outcome.status if isinstance(self.outcome, Result) else "error" if self.outcome else "waiting"


@dataclass(eq=False)
class _Area:
    """`rows` are by request, since settings that only change how a plan is read share one solve."""

    name: str
    sweep: Sweep
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    known_plans: KnownPlans = field(default_factory=lambda: KnownPlans(math.inf))
    unsolved: int = 0

    def settle(self, request: SolveRequest, outcome: Outcome) -> None:
        """Fill in the request's rows, and those of the neighbours that gain from its plan."""
        if isinstance(outcome, str):
            for row in self.rows[request.key]:
                row.outcome = outcome
        else:
            self.known_plans.record(request, outcome)
            gained = [
                point for row in self.rows[request.key] for point in self.sweep.spread(self.known_plans, row.point)
            ]
            for key in {request.key, *(point.request.key for point in gained if point.request)}:
                for row in self.rows[key]:
                    result = self.sweep.result(self.known_plans, row.point)
                    if result and result.plan and row.point.request:
                        measured = yardstick_for(row.point.request.scenario, result).values
                        result = result.model_copy(update={"figures": result.figures | measured})
                    row.outcome = result and result.model_copy(update={"plan": result.plan and {}, "unserved": ()})
        self.unsolved -= 1
        if not self.unsolved:
            self.known_plans = KnownPlans()


class Batch:
    """Every combination of `axes` in every area. `rows` are in that order, with the last key changing fastest."""

    def __init__(
        self,
        areas: Mapping[str, Scenario],
        axes: Mapping[str, Sequence[Any]],
        journal: Journal,
        *,
        method: str = "auto",
        time_limit: float | None = None,
        seed: int = 0,
    ) -> None:
        if (count := len(areas) * math.prod(map(len, axes.values()))) > MOST_ROWS:
            raise InputError(
                tr(
                    "That makes {rows:,} rows, and a sweep has at most {most:,}. Give fewer values.",
                    rows=count,
                    most=MOST_ROWS,
                )
            )
        self.rows: list[Row] = []
        self.broken_off = False  # whether a search failed, so that running the sweep again may help
        self._journal, self._options = journal, {"method": method, "time_limit": time_limit, "seed": seed}
        self._work: list[tuple[_Area, SolveRequest]] = []
        self._earlier: dict[str, Result] = {}
        for name, scenario in areas.items():
            area = _Area(name, Sweep.grid(scenario, axes, method))
            area.sweep.points = [self._with_earlier(point) for point in area.sweep.points]
            for point in area.sweep.points:
                self.rows.append(row := Row(name, point, point.fault or None))
                if point.request:
                    if point.request.key not in area.rows:
                        self._work.append((area, point.request))
                    area.rows[point.request.key].append(row)
            area.unsolved = len(area.rows)
        _check_values(self.rows, axes)
        self.resumed_rows = sum(len(area.rows[each.key]) for area, each in self._work if each in journal)

    def run(self, solvers: Solvers, on_start: Callable[[str, Scenario], None]) -> Iterator[int]:
        """Solve what the journal lacks. Yields the number of solves in hand after each step, and twice a second.

        `on_start` is called before each solve, with its area.
        """
        waiting = self._work[::-1]
        running: dict[str, tuple[_Area, SolveRequest]] = {}
        while waiting or running:
            if waiting and (kept := self._journal.get(waiting[-1][1])):
                area, request = waiting.pop()
                area.settle(request, kept)
                continue
            starting = bool(waiting) and len(running) < solvers.capacity
            if starting:
                area, request = waiting.pop()
                if isinstance(task := self._task(area, request), str):
                    area.settle(request, task)
                else:
                    on_start(area.name, request.scenario)
                    running[request.key] = area, request
                    solvers.start(request.key, task)
            for key, outcome in solvers.finished(0 if starting else _TICK_S):
                area, request = running.pop(key)
                if isinstance(outcome, Result):
                    self._journal.add(request, outcome)
                else:
                    self.broken_off = True
                area.settle(request, outcome)
            yield len(running)

    def _with_earlier(self, point: Point) -> Point:
        """The plans that rows build on are solved first. Rows that ask the same of them rest on the same plans."""

        def solve(scenario: Scenario, method: str) -> Result:
            if (key := SolveRequest(scenario, method).key) not in self._earlier:
                self._earlier[key] = solve_task(task_for(scenario, **{**self._options, "method": method}))
            return self._earlier[key]

        if point.request is None or not point.request.scenario.builds_on:
            return point
        with suppress(InputError):  # the row then says that its earlier plan is missing
            scenario, _ = with_earlier_solved(point.request.scenario, solve)
            return replace(point, request=SolveRequest(scenario, point.request.method))
        return point

    def _task(self, area: _Area, request: SolveRequest) -> Task | str:
        """Data that the planner cannot use spoils its own rows, and no others."""
        try:
            task = task_for(request.scenario, starts=area.known_plans.starts(request), **self._options)
            planner_named(task.planner).prepare(task.situation, task.parameters)
        except InputError as error:
            return join("\n", error.faults)
        return task


def _check_values(rows: Sequence[Row], axes: Mapping[str, Sequence[Any]]) -> None:
    """A value that goes with no others is a slip, and is refused before any time is spent."""
    faults: list[str] = []
    for key, values in axes.items():
        usable = {repr(row.point.changes[key]) for row in rows if row.point.request}
        for value in (value for value in values if repr(value) not in usable):
            # Its shortest fault is the one least mixed up with those of other values.
            points = (row.point for row in rows if row.point.changes[key] == value)
            faults += min(points, key=lambda point: len(in_english(point.fault))).faults
    if faults:
        raise InputError(*dict.fromkeys(faults))
