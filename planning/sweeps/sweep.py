"""One scenario over many values of its settings, each solve helping its neighbours."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from geodata.errors import InputError
from geodata.language.messages import join
from planning.contract.parameters import OFF
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.loading import task_for
from planning.runtime.solving import judge


@dataclass(frozen=True, eq=False)
class Point:
    """`request` is None where the values cannot go together, and `faults` then say why."""

    changes: Mapping[str, Any]
    request: SolveRequest | None
    faults: tuple[str, ...] = ()

    @property
    def fault(self) -> str:
        return join("\n", self.faults)


class Sweep:
    """Points that differ in one setting alone are neighbours, in the order of that setting's values.

    `held` are changes that every point has, as where one of a study's analyses does without a budget.
    """

    def __init__(
        self,
        base: Scenario,
        changes: Sequence[Mapping[str, Any]],
        method: str = "auto",
        held: Mapping[str, Any] | None = None,
    ) -> None:
        self.held = dict(held or {})
        self.base = base = base.changed(held) if held else base
        self.points = [_point(base, change, method) for change in changes]
        self._settings = base.parameters.settings()
        self._restated: dict[Point, tuple[Result, Result]] = {}

    @classmethod
    def grid(
        cls,
        base: Scenario,
        axes: Mapping[str, Sequence[Any]],
        method: str = "auto",
        held: Mapping[str, Any] | None = None,
    ) -> "Sweep":
        """Every combination, with the last key changing fastest."""
        changes = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
        return cls(base, changes, method, held)

    def result(self, known_plans: KnownPlans, point: Point) -> Result | None:
        """The best known at a point, with the figures of that point's own settings."""
        if point.request is None or (entry := known_plans.get(point.request)) is None:
            return None
        result, scenario = entry.result, point.request.scenario
        if result.plan is None or result.parameters == scenario.parameters.model_dump(mode="json"):
            return result
        if point not in self._restated or self._restated[point][0] is not result:
            read_anew = judge(task_for(scenario), result.plan) or result
            restated = result.read_with(scenario.parameters).model_copy(update={"figures": read_anew.figures})
            self._restated[point] = result, restated
        return self._restated[point][1]

    def spread(self, known_plans: KnownPlans, point: Point) -> list[Point]:
        """Trade plans between a newly solved point and its neighbours, and pass each improvement on.

        A plan for a tighter limit holds under an easier one, so after this no easier point is worse.
        Returns the points whose plans changed.
        """

        def passes(source: Point, target: Point) -> bool:
            return bool(source.request and target.request and known_plans.pass_plan(source.request, target.request))

        if point.request is None or point.request.method != "auto":
            return []
        changed = [point for other in self._neighbours(known_plans, point) if passes(other, point)][:1]
        giving = [point]
        while giving:
            source = giving.pop()
            gained = [other for other in self._neighbours(known_plans, source) if passes(source, other)]
            giving += gained
            changed += gained
        return changed

    def _neighbours(self, known_plans: KnownPlans, point: Point) -> Iterator[Point]:
        """Along each setting and in each direction, the solved points up to the first that has a plan.

        Choices such as seasons have no order, so each of them is a neighbour of all the others.
        """
        for key in point.changes:
            line = self._lines[_line_name(point, key)]
            ordered = all(self._rank(key, other.changes[key]) is not None for other in line)
            if ordered:
                line = sorted(line, key=lambda other: self._rank(key, other.changes[key]) or 0)
            at = line.index(point)
            for side in (reversed(line[:at]), line[at + 1 :]):
                for other in side:
                    if other.request and (entry := known_plans.get(other.request)):
                        yield other
                        if ordered and entry.result.plan is not None:
                            break

    @cached_property
    def _lines(self) -> dict[str, list[Point]]:
        lines = defaultdict(list)
        for point in self.points:
            for key in point.changes:
                lines[_line_name(point, key)].append(point)
        return lines

    def _rank(self, key: str, value: object) -> float | None:
        """Where a value stands on its slider."""
        if value is None or value == OFF:
            setting = self._settings.get(key.removeprefix("parameters.").partition(".")[0])
            return -math.inf if setting and setting.off_first else math.inf
        return float(value) if isinstance(value, int | float) else None


def _point(base: Scenario, changes: Mapping[str, Any], method: str) -> Point:
    try:
        return Point(changes, SolveRequest(base.changed(changes), method))
    except InputError as error:
        return Point(changes, None, error.faults)


def _line_name(point: Point, key: str) -> str:
    """The same for points that differ in `key` alone."""
    return repr((key, sorted((other, value) for other, value in point.changes.items() if other != key)))
