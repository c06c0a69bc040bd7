"""Whether villages fit into so many months under a limit on the midday drive, by trying every way.

The effort is counted in steps and not in seconds, so that every computer comes to the same answer.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from planning.planners.doctors.month.patterns import DAY, MONTH, WEEK, WEEKS, allowed_patterns, slots_in

Patterns = list[tuple[int, int]]  # villages, each with its half-days
_FREE, _TAKEN = -1, 0


class UndecidedError(Exception):
    """The steps are used up."""


class Fitting:
    """Villages are positions in `visits`. `follows[a, b]` says whether b's afternoon may follow a's morning."""

    def __init__(self, visits: Sequence[int], follows: NDArray[np.bool_], *, whole_days: bool, steps: int) -> None:
        self._visits, self._whole_days, self._steps = visits, whole_days, steps
        follows = follows & ~np.eye(len(visits), dtype=bool)
        # For a village's morning, and for its afternoon: the villages that may have the rest of that day, as bits.
        self._partners = [[_bits(row.nonzero()[0].tolist()) for row in table] for table in (follows, follows.T)]
        self._order = sorted(range(len(visits)), key=lambda v: (-visits[v], self._partners[0][v].bit_count()))
        self._months: dict[tuple[int, ...], Patterns | None] = {}

    def months(self, doctors: int) -> list[Patterns] | None:
        """A month for each of these doctors, all at work. None if there is proven to be none."""
        if self._half_days_used(self._order) > MONTH * doctors:
            return None
        return self._share(0, [()] * doctors)

    def _share(self, placed: int, shares: list[tuple[int, ...]]) -> list[Patterns] | None:
        self._spend(len(shares))
        waiting = self._order[placed:]
        used = [self._half_days_used(share, waiting) for share in shares]
        if max(used) > MONTH or sum(used) + sum(self._visits[v] for v in waiting) > MONTH * len(shares):
            return None
        if shares.count(()) > len(waiting):
            return None
        months = [month for share in shares if (month := self._month(share)) is not None]
        if len(months) < len(shares):  # no further village can mend that, since a half-day may always stay free
            return None
        if not waiting:
            return months
        village = waiting[0]
        near = self._partners[0][village] | self._partners[1][village]
        for share in sorted(set(shares), key=lambda share: (not near & _bits(share), used[shares.index(share)], share)):
            doctor = shares.index(share)
            if found := self._share(placed + 1, [*shares[:doctor], (*share, village), *shares[doctor + 1 :]]):
                return found
        return None

    def _half_days_used(self, share: Sequence[int], waiting: Sequence[int] = ()) -> int:
        """Its visits, and the halves of its odd days that neither its own villages nor waiting ones could fill."""
        visits, company, used = self._visits, _bits(share) | _bits(waiting), 0
        for village in share:
            used += visits[village]
            if odd_days := {1: 1, 12: WEEKS}.get(visits[village], 0):
                near = (self._partners[0][village] | self._partners[1][village]) & company
                used += max(0, odd_days - sum(visits[other] for other in slots_in(near)))
        return used

    def _month(self, share: tuple[int, ...]) -> Patterns | None:
        if share not in self._months:
            self._months[share] = self._place(share, [_FREE] * MONTH, 0, set())
        return self._months[share]

    def _place(self, waiting: tuple[int, ...], cells: list[int], taken: int, failed: set[object]) -> Patterns | None:
        """A taken cell holds the villages that may share its day."""
        if not waiting:
            return []
        self._spend(3)
        company = _bits(waiting)
        seen = [
            _FREE if cell == _FREE else cell & company if cells[slot ^ 1] == _FREE else _TAKEN
            for slot, cell in enumerate(cells)
        ]
        room = sum(cell == _FREE and seen[slot ^ 1] != _TAKEN for slot, cell in enumerate(seen))
        if room < sum(self._visits[village] for village in waiting) or (key := self._key(waiting, seen)) in failed:
            return None
        village = waiting[0]
        barred = taken | _bits([slot ^ 1 for slot in slots_in(taken) if not cells[slot] >> village & 1])
        for pattern in _patterns(self._visits[village], self._whole_days):
            if not pattern & barred:
                after = list(cells)
                for slot in slots_in(pattern):
                    after[slot] = self._partners[slot % DAY][village]
                if (rest := self._place(waiting[1:], after, taken | pattern, failed)) is not None:
                    return [(village, pattern), *rest]
        failed.add(key)
        return None

    def _key(self, waiting: tuple[int, ...], seen: list[int]) -> object:
        """The same for months that leave the same choices: weeks can be exchanged, and for single visits days too."""
        if self._visits[waiting[0]] == 1:
            return len(waiting), tuple(sorted(zip(seen[::DAY], seen[1::DAY], strict=True)))
        weeks = [tuple(seen[at : at + WEEK]) for at in range(0, MONTH, WEEK)]
        return len(waiting), tuple(sorted(tuple(sorted(weeks[first::2])) for first in range(2)))

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise UndecidedError


@cache
def _patterns(visits: int, whole_days: bool) -> list[int]:
    """Early in the week first, which leaves the free half-days side by side."""
    allowed = allowed_patterns(visits, whole_days)
    return sorted(allowed, key=lambda pattern: (allowed[pattern][0].split, allowed[pattern][1]))


def _bits(numbers: Sequence[int]) -> int:
    return sum(1 << number for number in numbers)
