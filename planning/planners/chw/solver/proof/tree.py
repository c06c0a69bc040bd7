"""The branch-and-bound tree of one group. It can be left at any moment and taken up again, by several threads."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from planning.planners.chw.problem import Numbers
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.groups import Ways
from planning.planners.chw.solver.proof.branching import FREE, Branch, Brancher, Limits, Rises
from planning.planners.chw.solver.proof.relaxation import Relaxation
from planning.toolkit.branching import OpenNodes, halves


@dataclass(frozen=True)
class _Node:
    bound: float
    limits: Limits
    branch: Branch | None = None
    is_up: bool = False


class Tree:
    """Dives from the open node with the lowest bound, so that the bound rises and each solve starts near the last.

    Each thread dives with a linear program of its own. Once `stop` is true it must stay so.
    """

    def __init__(self, ways: Ways, villages: Numbers, most_workers: Numbers, stop: Callable[[], bool]) -> None:
        self.most_workers = most_workers
        self.surplus = np.zeros_like(most_workers)  # workers that the best leaves wanted beyond `most_workers`
        self.ceiling = math.inf  # a bound from here up means that there is no plan
        rises: Rises = {}
        self._new_diver = lambda: Brancher(Relaxation(ways, villages, most_workers, stop), rises)
        self._idle: deque[Brancher] = deque()
        self._open = OpenNodes[_Node]()
        self._open.add(-math.inf, _Node(-math.inf, {}))
        self._diving: dict[Brancher, _Node] = {}
        self._closed_bound = math.inf
        self._lock = threading.Lock()

    @property
    def bound(self) -> float:
        with self._lock:
            return min([self._closed_bound, self._open.bound, *(node.bound for node in self._diving.values())])

    @property
    def is_finished(self) -> bool:
        with self._lock:
            return not self._diving and not self._open

    def grow(self, cutoff: Callable[[], float], stop: Callable[[], bool]) -> Iterator[Roster]:
        """Give the plan of each whole solution below the cutoff, until there is no node to take or `stop` is true."""
        with self._lock:
            diver = self._idle.popleft() if self._idle else None
        diver = diver or self._new_diver()
        self.ceiling = diver.relaxation.ceiling
        try:
            yield from self._dive(diver, cutoff, stop)
        finally:
            self._idle.append(diver)

    def _dive(self, diver: Brancher, cutoff: Callable[[], float], stop: Callable[[], bool]) -> Iterator[Roster]:
        relaxation = diver.relaxation
        while node := self._node_for(diver):
            bound, limit = node.bound, min(cutoff(), self.ceiling)
            if bound < limit:
                diver.apply(node.limits)
                if (solution := relaxation.solve(limit, stop)) is None:
                    return
                bound = max(bound, solution.bound)
                if node.branch:
                    diver.learn(node.branch, node.is_up, min(bound, limit) - node.bound)
                if bound < limit and (branch := diver.choose(solution, node.limits, limit - bound)):
                    self._split(diver, node, branch, bound)
                    continue
                if bound < limit:
                    with self._lock:
                        self.surplus = np.maximum(self.surplus, solution.values[relaxation.surplus].round().astype(int))
                    yield relaxation.roster(solution)
            with self._lock:
                self._closed_bound = min(self._closed_bound, bound)
                del self._diving[diver]
        if not self.is_finished:
            time.sleep(0.005)  # another thread has the only node

    def _node_for(self, diver: Brancher) -> _Node | None:
        with self._lock:
            if diver not in self._diving and self._open:
                self._diving[diver] = self._open.take()
            return self._diving.get(diver)

    def _split(self, diver: Brancher, node: _Node, branch: Branch, bound: float) -> None:
        below, above = halves(node.limits, branch.key, branch.value, FREE)
        down, up = _Node(bound, below, branch, False), _Node(bound, above, branch, True)
        with self._lock:
            later, self._diving[diver] = (down, up) if branch.value % 1 > 0.4 else (up, down)
            self._open.add(bound, later)
