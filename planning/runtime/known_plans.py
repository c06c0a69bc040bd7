"""The best plan known for each scenario, so that a value seen before comes back at once."""

import math
import threading
from collections import OrderedDict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from geodata.errors import InputError
from geodata.travel.cache import digest
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.runtime.loading import task_for
from planning.runtime.solving import judge

_MOST_STARTS = 4


@dataclass(frozen=True, eq=False)
class SolveRequest:
    """A scenario and the method that is to solve it."""

    scenario: Scenario
    method: str = "auto"

    @cached_property
    def family(self) -> str:
        """The same for requests whose plans can be tried on one another."""
        data = self.scenario.data
        stamps = [(file.stat().st_size, file.stat().st_mtime_ns) for file in data.files() if file.exists()]
        return digest(self.scenario.planner, self.method, data.model_dump_json(), stamps)

    @cached_property
    def facts(self) -> dict[str, Any]:
        """Whatever else decides the answer."""
        scenario = self.scenario
        solved_for = [key for key, setting in scenario.parameters.settings().items() if setting.resolves]
        return {
            **scenario.parameters.model_dump(include=set(solved_for)),
            "[season]": scenario.season_in_force,
            "[travel]": scenario.travel.model_dump_json(),
            "[locks]": sorted(lock.model_dump_json() for lock in scenario.locks),
            "[populations]": sorted(scenario.populations.items()),
            **({"[margin]": scenario.population_margin} if scenario.population_margin else {}),
            "[closed]": sorted(scenario.access.closed),
            "[builds_on]": [(step.key, float(scenario.access.limit_minutes)) for step in scenario.builds_on],
        }

    @cached_property
    def key(self) -> str:
        return digest(self.family, self.settings_key)

    @cached_property
    def settings_key(self) -> str:
        """As `key`, but the same wherever the data files lie."""
        return digest(self.method, [(key, _plain(value)) for key, value in self.facts.items()])

    def distance(self, other: "SolveRequest") -> float:
        """Grows by up to 1 for each thing that differs."""
        total = 0.0
        for key in self.facts | other.facts:
            if (mine := self.facts.get(key, 0)) != (theirs := other.facts.get(key, 0)):
                numbers = isinstance(mine, int | float) and isinstance(theirs, int | float)
                total += abs(mine - theirs) / (abs(mine) + abs(theirs)) if numbers else 1
        return total


@dataclass(frozen=True, eq=False)
class KnownPlan:
    """`searched_s` is the longest search that ran to its end. It is infinite when no search is called for."""

    request: SolveRequest
    result: Result
    searched_s: float = 0
    tried: dict[str, object] = field(default_factory=dict, compare=False)  # each neighbour's plan that was last tried

    def settled(self, seconds: float) -> bool:
        return self.result.status in ("optimal", "infeasible") or self.searched_s >= seconds


class KnownPlans:
    """Keeps the entries used most recently. It may be shared between threads."""

    def __init__(self, size: float = 300) -> None:
        self._size = size
        self._entries: OrderedDict[str, KnownPlan] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, request: SolveRequest) -> KnownPlan | None:
        with self._lock:
            if request.key in self._entries:
                self._entries.move_to_end(request.key)
            return self._entries.get(request.key)

    def record(self, request: SolveRequest, result: Result, searched_s: float = 0, *, replace: bool = False) -> bool:
        """Keep the better plan and the better bound of the old and the new. Say whether the plan changed."""
        maximise = planner_named(result.planner).maximises(request.scenario.parameters)
        with self._lock:
            old = None if replace else self._entries.get(request.key)
            if old:
                result, searched_s = _merged(old.result, result, maximise), max(searched_s, old.searched_s)
            self._entries[request.key] = KnownPlan(request, result, searched_s, old.tried if old else {})
            self._entries.move_to_end(request.key)
            if len(self._entries) > self._size:
                self._entries.popitem(last=False)
        return old is None or old.result.plan is not result.plan

    def unsettle(self, request: SolveRequest) -> None:
        """Allow further searches for a plan that was opened from a file."""
        with self._lock:
            if (entry := self._entries.get(request.key)) and math.isinf(entry.searched_s):
                self._entries[request.key] = KnownPlan(request, entry.result)

    def starts(self, request: SolveRequest) -> list[dict[str, Any]]:
        """The plans of the nearest requests. The studies' own methods get none, so that they stay themselves."""
        if request.method != "auto":
            return []
        with self._lock:
            kin = [entry for entry in self._entries.values() if entry.request.family == request.family]
        kin.sort(key=lambda entry: request.distance(entry.request))
        return [entry.result.plan for entry in kin if entry.result.plan is not None][:_MOST_STARTS]

    def pass_plan(self, source: SolveRequest, target: SolveRequest) -> bool:
        """Give `target` the plan of `source`, if it holds there and is better. Say whether it was."""
        given, held = self.get(source), self.get(target)
        if not given or not held or given.result.objective is None:
            return False
        # A proof leaves a hair's breadth, and a neighbour's plan may lie within it.
        if held.result.status == "infeasible" or held.result.gap == 0 or math.isinf(held.searched_s):
            return False
        if held.tried.get(source.key) is given.result.plan:
            return False
        held.tried[source.key] = given.result.plan
        try:
            tried = judge(task_for(target.scenario, method=target.method), given.result.plan)
        except InputError:  # made for other places
            return False
        return tried is not None and self.record(target, tried)


def _merged(old: Result, new: Result, maximise: bool) -> Result:
    if old.plan is None or new.plan is None:
        return old if new.plan is None and (old.plan is not None or old.status == "infeasible") else new
    if old.objective is None or new.objective is None:  # a later set of trade-offs was grown from the earlier one
        return old if old.status == "optimal" else new
    sign = -1 if maximise else 1
    gain = sign * (old.objective - new.objective)
    tied = abs(gain) <= 1e-9 * max(1, abs(old.objective))
    # On a tie, only a search's own plan wins: it began from the old one and so can only have broken the tie better.
    best = new if (new.seconds > 0 and new.plan != old.plan if tied else gain > 0) else old
    bounds = [result.bound for result in (old, new) if result.bound is not None]
    return best.with_bound(sign * max(sign * bound for bound in bounds)) if bounds else best


def _plain(value: object) -> object:
    """A default of 30 and a slider's 30.0 are the same setting."""
    if isinstance(value, dict):
        return sorted(value.items())
    return float(value) if isinstance(value, int) else value
