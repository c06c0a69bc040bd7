"""The month, and the ways in which a village's visits may fall in it.

Half-days are numbered 0 to 39, from the first Monday morning. A pattern is a set of them, held as the bits of an int.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

WEEKS = 4
WEEK = 10
MONTH = WEEKS * WEEK
DAY = 2
VISITS = (1, 2, 4, 8, 12)
SPLIT_GAP = 5

EVERY_WEEK = 0b1111
_ALTERNATE_WEEKS = (0b0101, 0b1010)
_SINGLE_WEEKS = (0b0001, 0b0010, 0b0100, 0b1000)


class Shape(NamedTuple):
    """A pattern without its time of the week: a run of half-days in some weeks. A split one recurs five later."""

    weeks: int
    length: int
    split: bool = False

    def at(self, start: int) -> int:
        run = ((1 << self.length) - 1) << start
        if self.split:
            run |= run << SPLIT_GAP
        return sum(run << WEEK * week for week in range(WEEKS) if self.weeks >> week & 1)

    def starts(self, whole_days: bool) -> range:
        last = WEEK - self.length - SPLIT_GAP * self.split
        return range(0, last + 1, DAY if whole_days and self.length == DAY else 1)


SHAPES = {
    1: tuple(Shape(weeks, 1) for weeks in _SINGLE_WEEKS),
    2: (*(Shape(weeks, 2) for weeks in _SINGLE_WEEKS), *(Shape(weeks, 1) for weeks in _ALTERNATE_WEEKS)),
    4: (*(Shape(weeks, 2) for weeks in _ALTERNATE_WEEKS), Shape(EVERY_WEEK, 1)),
    8: (Shape(EVERY_WEEK, 2), Shape(EVERY_WEEK, 1, split=True)),
    12: (Shape(EVERY_WEEK, 3),),
}


@cache
def allowed_patterns(visits: int, whole_days: bool = False) -> dict[int, tuple[Shape, int]]:
    """Every pattern for this many half-days a month, with its shape and its start in the week."""
    return {shape.at(start): (shape, start) for shape in SHAPES.get(visits, ()) for start in shape.starts(whole_days)}


def slots_in(pattern: int) -> Iterator[int]:
    while pattern:
        yield (pattern & -pattern).bit_length() - 1
        pattern &= pattern - 1
