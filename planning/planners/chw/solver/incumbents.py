"""The best plan and bound of each group, which together are the best plan and bound of the district."""

import math
import threading
from dataclasses import dataclass, field

from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem, Numbers
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.greedy import affordable_roster, greedy_roster, is_complete
from planning.planners.chw.solver.tie_breaking import finished
from planning.planners.chw.workload import unevenness, workload_of
from planning.toolkit.search import PROVEN_GAP, Search

OFFER_SECONDS = 0.1
MOST_STARTS = 3


def settle_if_empty(problem: ChwProblem, search: Search[ChwPlan]) -> bool:
    """Whether no village needs a worker, in which case the empty plan is offered as the best."""
    if problem.underserved.any():
        return False
    search.offer(Roster().to_plan(problem))
    search.prove(0)
    return True


@dataclass(eq=False)
class Incumbent:
    """Values are minimised: a cost, or under a budget minus the people reached. `draft` may have gaps."""

    villages: Numbers
    draft: Roster = field(default_factory=Roster)
    best: Roster | None = None
    value: float = math.inf
    tie_break: float = math.inf
    bound: float = -math.inf


class Incumbents:
    """Safe to use from several threads. `problem` may lack the budget of the search, if that is known to suffice."""

    def __init__(self, problem: ChwProblem, search: Search[ChwPlan], groups: list[Numbers], *, proves: bool) -> None:
        self.problem, self.search = problem, search
        self.groups = [Incumbent(villages) for villages in groups]
        self._proves, self._lock = proves, threading.RLock()
        self._has_news, self._offered_at = False, -math.inf
        self._offered: list[Roster] = []
        self._has_budget = problem.parameters.budget is not None
        self._counts_whole = self._has_budget and bool((problem.people % 1 == 0).all())

    def begin(self, known: Roster | None = None) -> None:
        """Offer a first plan, from one that is `known`, from nothing, or by mending those for nearby settings."""
        problem = self.problem
        starts = [Roster.of(problem, plan) for plan in self.search.starts[:MOST_STARTS]]
        given = None if self.search.best is None else Roster.of(problem, self.search.best)
        for group in self.groups:
            members = group.villages.tolist()
            if known is not None:
                group.draft = known.within(set(members))
            elif self._has_budget:
                group.draft = affordable_roster(problem, members, lambda: self.search.stopped)
            else:
                group.draft = greedy_roster(problem, members)
            self.improve(group, group.draft)
            if given is not None:
                self.improve(group, given.within(set(members)))
            for start in starts:
                if not self.search.stopped:
                    part = start.within(set(members))
                    only = [v for v in members if v in part.homes] if self._has_budget else None
                    self.improve(group, greedy_roster(problem, members, part, only))
        self.publish(at_once=True)

    def improve(self, group: Incumbent, roster: Roster) -> bool:
        """Keep the roster if it is whole and the group's best, and say whether its value is better."""
        problem = self.problem
        if not is_complete(problem, roster, group.villages.tolist()) or self._value(roster) > group.value + 1e-9:
            return False
        search, began = self.search, self.search.seconds

        def is_late() -> bool:
            """A plan is finished even if time is up, but it must not keep her waiting or starve the search."""
            return search.seconds - began > (0.05 if search.stopped else max(0.05, search.time_limit / 20))

        roster = finished(problem, roster, is_late)
        value, tie_break = self._value(roster), roster.cost(problem) if self._has_budget else roster.km(problem)
        if problem.parameters.even_workloads:
            uneven = unevenness(problem, roster, [workload_of(problem, each) for each in roster.supervisors])
            tie_break = tie_break + 1e-4 * uneven if self._has_budget else uneven
        with self._lock:
            is_better = value < group.value - 1e-9
            if is_better or (value <= group.value + 1e-9 and tie_break < group.tie_break - 1e-9):
                group.best, group.value, group.tie_break, self._has_news = roster, value, tie_break, True
            return is_better

    def raise_bound(self, group: Incumbent, bound: float) -> None:
        if self._counts_whole and math.isfinite(bound):
            bound = math.ceil(bound - 1e-4)
        with self._lock:
            if bound > group.bound:
                group.bound, self._has_news = bound, True

    def cutoff(self, group: Incumbent) -> float:
        """A bound from this value up proves the group's plan."""
        if group.best is None:
            return math.inf
        return group.value - max(0.98 * PROVEN_GAP * abs(group.value), 0.999 if self._counts_whole else 1e-10)

    def is_proven(self, group: Incumbent) -> bool:
        return group.best is not None and group.bound >= self.cutoff(group)

    def stopped(self) -> bool:
        """Asked often, so it is also when news goes out."""
        self.publish()
        # Once the most people are proven to be reached, a cheaper way to reach them is still worth finding.
        return self.search.done if self._proves and not self._has_budget else self.search.stopped

    def publish(self, *, at_once: bool = False) -> None:
        if not self._has_news or not (at_once or self.search.seconds >= self._offered_at + OFFER_SECONDS):
            return
        with self._lock:
            rosters = [group.best for group in self.groups if group.best is not None]
            if len(rosters) < len(self.groups):
                return
            self._has_news, self._offered_at = False, self.search.seconds
            if rosters != self._offered:
                self._offered = rosters
                self.search.offer(Roster.joined(rosters).to_plan(self.problem))
            if self._proves:
                bound = sum(min(group.bound, group.value) for group in self.groups)
                self.search.prove(0.0 - bound if self._has_budget else bound)

    def _value(self, roster: Roster) -> float:
        return -roster.people(self.problem) if self._has_budget else roster.cost(self.problem)
