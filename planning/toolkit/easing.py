"""When there is no plan: searching for the smallest change that gives one."""

from collections.abc import Callable, Sequence
from typing import TypeVar

ChangeT = TypeVar("ChangeT")


def nearest_working(
    ranges: Sequence[tuple[int, int]], works: Callable[[int, int], bool], stop: Callable[[], bool]
) -> list[int]:
    """For each pair of a failing and a larger working value, the least that `works(position, value)`.

    The ranges take turns, so that if time runs out each has a value that works and is fairly near.
    """
    failing, working = [low for low, _ in ranges], [high for _, high in ranges]
    while not stop() and (unsettled := [at for at in range(len(ranges)) if working[at] - failing[at] > 1]):
        for position in unsettled:
            middle = (failing[position] + working[position]) // 2
            (working if works(position, middle) else failing)[position] = middle
    return working


def fewest_working(changes: Sequence[ChangeT], works: Callable[[list[ChangeT]], bool]) -> list[ChangeT]:
    """Of changes that work together, those that cannot be spared. The first are the first to be left out."""
    needed = list(changes)
    for change in changes:
        if works(fewer := [other for other in needed if other is not change]):
            needed = fewer
    return needed
