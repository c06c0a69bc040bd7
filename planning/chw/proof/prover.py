"""Raises the groups' bounds, a slice of time at a go."""

import math
import threading
from collections import deque

from planning.chw.greedy import supervise
from planning.chw.groups import Ways
from planning.chw.problem import ChwProblem, Numbers
from planning.chw.proof.tree import Tree
from planning.chw.staffing import fewest_workers, useful_workers, walking_groups
from planning.chw.standings import Standing, Standings

MOST_VILLAGES = 400  # in a group, above which even the first linear program takes too long
SLICE_SECONDS = 0.2


class Prover:
    """Each thread that calls `step` takes another group. `impossible` is a group once it is proven to have no plan."""

    def __init__(self, ways: Ways, standings: Standings) -> None:
        self._ways, self._standings = ways, standings
        self._uncounted = deque(standings.groups)
        self._waiting = deque(
            group for group in standings.groups if ways.known and len(group.villages) <= MOST_VILLAGES
        )
        self._trees: dict[Standing, Tree] = {}
        self._lock = threading.Lock()
        self.impossible: Standing | None = None

    def step(self) -> bool:
        """Whether there was anything left to do."""
        standings = self._standings
        with self._lock:
            is_counted = not self._uncounted
            queue = self._waiting if is_counted else self._uncounted
            if not queue or self.impossible:
                return False
            # A group without a plan holds up the whole district's.
            group = next((group for group in queue if group.best is None), queue[0])
            queue.remove(group)
            has_tree = group in self._waiting
        if not is_counted:
            standings.raise_bound(group, self._counting_bound(group.villages, 0 if has_tree else SLICE_SECONDS))
        elif not standings.is_proven(group) and self._grow(group):
            with self._lock:
                self._waiting.append(group)
        else:
            self._trees.pop(group, None)
        return True

    def _grow(self, group: Standing) -> bool:
        ways, standings, search = self._ways, self._standings, self._standings.search
        if group not in self._trees:
            most_workers = useful_workers(ways.problem, group.villages)
            self._trees[group] = Tree(ways, group.villages, most_workers, standings.stopped)
        tree, deadline = self._trees[group], search.seconds + SLICE_SECONDS
        for roster in tree.grow(
            lambda: standings.cutoff(group), lambda: standings.stopped() or search.seconds > deadline
        ):
            supervise(ways.problem, roster)
            standings.improve(group, roster)
        standings.raise_bound(group, tree.bound)
        if not tree.is_finished:
            return True
        if group.best is None and tree.bound >= tree.relaxation.ceiling:
            self.impossible = group
        elif tree.surplus.any() and not standings.is_proven(group):
            most_workers = tree.relaxation.most_workers + tree.surplus
            self._trees[group] = Tree(ways, group.villages, most_workers, standings.stopped)
            return True
        return False

    def _counting_bound(self, villages: Numbers, seconds: float) -> float:
        """The pay of the fewest workers, and of supervisors who never leave home."""
        problem, stop = self._ways.problem, self._standings.stopped
        limits, week = problem.parameters, problem.parameters.days_per_week * problem.visits_within()
        if limits.budget is not None:
            return -_most_people(problem, villages, limits.budget, week)
        workers = sum(
            fewest_workers(problem, villages[part], seconds, stop) for part in walking_groups(problem, villages)
        )
        return limits.chw_salary * workers + limits.supervisor_salary * math.ceil(workers / week)


def _most_people(problem: ChwProblem, villages: Numbers, budget: float, week: int) -> float:
    """Those whom the best-filled workers that the budget pays for would serve."""
    limits = problem.parameters
    each = limits.chw_salary + limits.supervisor_salary / week
    totals = [
        divmod(problem.people[villages[part]].sum(), limits.max_people) for part in walking_groups(problem, villages)
    ]
    full = int(sum(count for count, _ in totals))
    workers = math.floor(budget / each + 1e-6) if each else full + len(totals)
    rests = sorted((rest for _, rest in totals), reverse=True)
    return float(min(workers, full) * limits.max_people + sum(rests[: max(0, workers - full)]))
