"""Raises the groups' bounds, a slice of time at a go."""

import math
import threading
from collections import Counter, deque
from functools import partial

from planning.planners.chw.problem import ChwProblem, Numbers
from planning.planners.chw.solver.greedy import supervise
from planning.planners.chw.solver.groups import Ways
from planning.planners.chw.solver.incumbents import Incumbent, Incumbents
from planning.planners.chw.solver.proof.supervision_bound import supervision_bounds
from planning.planners.chw.solver.proof.tree import Tree
from planning.planners.chw.solver.staffing import useful_workers, walking_groups

MOST_VILLAGES = 400  # in a group, above which even the first linear program takes too long
SLICE_SECONDS = 0.2
_SHORT_SECONDS = 10  # a shorter search gives the count a larger share, since it is the only bound there is
_COUNTING_SHARE = 0.175  # of the time left, for each core


class Prover:
    """Threads take different groups while there are enough. `impossible` is a group that is proven to have no plan."""

    def __init__(self, ways: Ways, incumbents: Incumbents) -> None:
        self._ways, self._incumbents = ways, incumbents
        self._uncounted = deque(incumbents.groups)
        self._waiting = deque(filter(self._has_tree, incumbents.groups))
        self._trees: dict[Incumbent, Tree] = {}
        self._busy = Counter[Incumbent]()
        self._lock = threading.Lock()
        self.impossible: Incumbent | None = None

    def step(self) -> bool:
        """Whether there was anything left to do."""
        with self._lock:
            uncounted = self._uncounted.popleft() if self._uncounted else None
            group = None if uncounted else self._take_group()
        if uncounted:
            self._count(uncounted)
        elif group:
            self._grow(group)
        return bool(uncounted or group)

    def _has_tree(self, group: Incumbent) -> bool:
        return self._ways.known and len(group.villages) <= MOST_VILLAGES

    def _take_group(self) -> Incumbent | None:
        for group in [group for group in self._waiting if self._incumbents.is_proven(group)]:
            self._drop(group)
        if not self._waiting or self.impossible:
            return None
        # A group without a plan holds up the whole district's.
        group = min(self._waiting, key=lambda group: (self._busy[group], group.best is not None))
        self._waiting.remove(group)
        self._waiting.append(group)
        self._busy[group] += 1
        if group not in self._trees:
            self._plant(group, useful_workers(self._ways.problem, group.villages))
        return group

    def _grow(self, group: Incumbent) -> None:
        incumbents, search = self._incumbents, self._incumbents.search
        deadline = search.seconds + SLICE_SECONDS
        if tree := self._trees.get(group):
            for roster in tree.grow(
                lambda: incumbents.cutoff(group), lambda: incumbents.stopped() or search.seconds > deadline
            ):
                supervise(self._ways.problem, roster)
                incumbents.improve(group, roster)
        with self._lock:
            self._busy[group] -= 1
            if tree is None or tree is not self._trees.get(group):
                return
            is_finished = tree.is_finished
            incumbents.raise_bound(group, tree.bound)
            if is_finished and group.best is None and tree.bound >= tree.ceiling:
                self.impossible = group
            elif is_finished and tree.surplus.any():
                self._plant(group, tree.most_workers + tree.surplus)
            elif is_finished:
                self._drop(group)

    def _plant(self, group: Incumbent, most_workers: Numbers) -> None:
        self._trees[group] = Tree(self._ways, group.villages, most_workers, self._incumbents.stopped)

    def _drop(self, group: Incumbent) -> None:
        self._waiting.remove(group)
        self._trees.pop(group, None)

    def _count(self, group: Incumbent) -> None:
        """A bound without routes. It gets no time where a tree will soon do better."""
        problem, incumbents, search = self._ways.problem, self._incumbents, self._incumbents.search
        if problem.parameters.budget is not None:
            incumbents.raise_bound(group, -_most_people(problem, group.villages, problem.parameters.budget))
            return
        share = 0 if self._has_tree(group) else _COUNTING_SHARE * min(2, search.threads)
        deadline = search.seconds + share * min(2 * search.seconds_left, max(search.seconds_left, _SHORT_SECONDS))

        def seconds_left() -> float:
            return 0 if incumbents.stopped() else deadline - search.seconds

        supervision_bounds(problem, group.villages, seconds_left, partial(incumbents.raise_bound, group))


def _most_people(problem: ChwProblem, villages: Numbers, budget: float) -> float:
    """Those whom the best-filled workers that the budget pays for would serve."""
    limits = problem.parameters
    each = limits.chw_salary + limits.supervisor_salary / (limits.days_per_week * problem.visits_within())
    totals = [
        divmod(problem.people[villages[part]].sum(), limits.max_people) for part in walking_groups(problem, villages)
    ]
    full = int(sum(count for count, _ in totals))
    workers = math.floor(budget / each + 1e-6) if each else full + len(totals)
    rests = sorted((rest for _, rest in totals), reverse=True)
    return float(min(workers, full) * limits.max_people + sum(rests[: max(0, workers - full)]))
