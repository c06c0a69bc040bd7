"""The branch-and-bound tree of one group. It can be left at any moment and taken up again."""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from planning.chw.groups import Ways
from planning.chw.problem import Numbers
from planning.chw.proof.branching import Branch, Brancher, Limits
from planning.chw.proof.relaxation import Relaxation
from planning.chw.roster import Roster

_FREE = (-math.inf, math.inf)


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    limits: Limits = field(compare=False)
    branch: Branch | None = field(compare=False, default=None)
    is_up: bool = field(compare=False, default=False)


class Tree:
    """Dives from the open node with the lowest bound, so that the bound rises and each solve starts near the last."""

    def __init__(self, ways: Ways, villages: Numbers, most_workers: Numbers, stop: Callable[[], bool]) -> None:
        self.relaxation = Relaxation(ways, villages, most_workers, stop)
        self.surplus = np.zeros_like(most_workers)  # workers that the best leaves wanted beyond `most_workers`
        self._brancher = Brancher(self.relaxation)
        self._open: list[_Node] = []
        self._diving: _Node | None = _Node(-math.inf, {})
        self._closed_bound = math.inf
        self._applied: Limits = {}

    @property
    def bound(self) -> float:
        return min(self._closed_bound, *(node.bound for node in [*self._open[:1], self._diving] if node), math.inf)

    @property
    def is_finished(self) -> bool:
        return self._diving is None and not self._open

    def grow(self, cutoff: Callable[[], float], stop: Callable[[], bool]) -> Iterator[Roster]:
        """Give the plan of each whole solution below the cutoff, until finished or stopped."""
        while not self.is_finished:
            node = self._diving = self._diving or heapq.heappop(self._open)
            bound, limit = node.bound, min(cutoff(), self.relaxation.ceiling)
            if bound < limit:
                self._apply(node.limits)
                if (solution := self.relaxation.solve(limit, stop)) is None:
                    return
                bound = max(bound, solution.bound)
                if node.branch:
                    self._brancher.learn(node.branch, node.is_up, min(bound, limit) - node.bound)
                if bound < limit and (branch := self._brancher.choose(solution, node.limits)):
                    low, high = node.limits.get(branch.row, _FREE)
                    down = _Node(bound, {**node.limits, branch.row: (low, math.floor(branch.value))}, branch, False)
                    up = _Node(bound, {**node.limits, branch.row: (math.ceil(branch.value), high)}, branch, True)
                    later, self._diving = (down, up) if branch.value % 1 > 0.4 else (up, down)
                    heapq.heappush(self._open, later)
                    continue
                if bound < limit:
                    self.surplus = np.maximum(
                        self.surplus, solution.values[self.relaxation.surplus].round().astype(int)
                    )
                    yield self.relaxation.roster(solution)
            self._closed_bound, self._diving = min(self._closed_bound, bound), None

    def _apply(self, limits: Limits) -> None:
        for row in self._applied.keys() | limits.keys():
            if self._applied.get(row) != limits.get(row):
                self.relaxation.model.set_row_bounds(row, *limits.get(row, _FREE))
        self._applied = limits
