"""One round of annealing, cut into calls of a compiled loop that are short enough to stop between."""

import time
from collections.abc import Callable, Iterator


class Cooling:
    """Runs over `steps` or over `seconds`, whichever ends first, so that a round is always cold when it ends."""

    def __init__(self, steps: int, seconds: float) -> None:
        self._steps, self._seconds, self._began = steps, seconds, time.monotonic()
        self.taken = 0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def progress(self) -> float:
        return max(self.taken / self._steps, self.seconds / self._seconds)

    def calls(self, size: Callable[[], int], stop: Callable[[], bool]) -> Iterator[tuple[int, float]]:
        """The number of steps for each call, and the share of the round that lies behind."""
        while not stop() and (progress := self.progress if self.taken else 0.0) < 1:
            self.taken += (count := size())
            yield count, progress


def between(first: float, last: float, share: float) -> float:
    """Temperatures fall by equal factors in equal times."""
    return float(first * (last / first) ** share)
