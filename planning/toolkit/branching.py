"""The tree of branch and price: the limits that define a node, and the nodes that wait their turn."""

import heapq
import itertools
import math
from collections.abc import Hashable, Iterator
from typing import Generic, TypeVar

KeyT = TypeVar("KeyT", bound=Hashable)
NodeT = TypeVar("NodeT")
Range = tuple[float, float]


def halves(limits: dict[KeyT, Range], key: KeyT, value: float, at_root: Range) -> list[dict[KeyT, Range]]:
    """The limits below and above a count that the linear program left at a fractional `value`."""
    low, high = limits.get(key, at_root)
    return [{**limits, key: half} for half in ((low, math.floor(value)), (math.ceil(value), high))]


def differing(applied: dict[KeyT, Range], limits: dict[KeyT, Range]) -> list[KeyT]:
    """What must be set anew to take a linear program from one node to another."""
    return [key for key in applied.keys() | limits.keys() if applied.get(key) != limits.get(key)]


class OpenNodes(Generic[NodeT]):
    """The lowest bound comes first, and among equals the oldest. To maximise, give bounds with a minus sign."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, NodeT]] = []
        self._order = itertools.count()

    def __bool__(self) -> bool:
        return bool(self._heap)

    def __iter__(self) -> Iterator[NodeT]:
        return (node for _, _, node in self._heap)

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def add(self, bound: float, node: NodeT) -> None:
        heapq.heappush(self._heap, (bound, next(self._order), node))

    def take(self) -> NodeT:
        return heapq.heappop(self._heap)[2]
