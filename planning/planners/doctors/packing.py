"""Fit visits into months without regard to distance. This settles how many doctors suffice, and gives a first plan."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix, Travel
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import DAY, EVERY_WEEK, MONTH, WEEK, WEEKS, Shape
from planning.planners.doctors.plan import Month

ODD_RUNS = (1, 12)  # the visits that cannot be made of whole days

# The room that is kept for each number of half-days: narrow where villages may share a day, and else whole days.
_NARROW = {
    1: Shape(0b0001, 1),
    2: Shape(0b0101, 1),
    4: Shape(EVERY_WEEK, 1),
    8: Shape(EVERY_WEEK, 2),
    12: Shape(EVERY_WEEK, 3),
}
_DAYS = {
    2: Shape(0b0001, 2),
    4: Shape(0b0101, 2),
    8: Shape(EVERY_WEEK, 2),
    16: Shape(EVERY_WEEK, 4),
    24: Shape(EVERY_WEEK, 6),
}
_PLACING_ORDER = (24, 16, 8, 12, 4, 2, 1)  # eights go before twelves, so that they fall on whole days


class Bundle(NamedTuple):
    """Villages that are placed together in `room`, with their patterns when it starts on the first Monday morning."""

    room: Shape
    members: tuple[tuple[int, int], ...]

    @property
    def size(self) -> int:
        return self.room.length * self.room.weeks.bit_count()


def fewest_doctors(sizes: Mapping[int, int]) -> int:
    """The fewest months that hold visits of these sizes, given with their counts.

    Sizes 1, 2 and 4 fill any gap. Sizes 8 and 12 take two and three half-days of every week, so a month holds
    five, three, two or no eights beside none, one, two or three twelves: an odd number of twelves strands a half-day.
    """
    twelves, eights = sizes.get(12, 0), sizes.get(8, 0)
    doctors = max(-(-sum(size * count for size, count in sizes.items()) // MONTH), -(-twelves // 3))
    while 3 * twelves + 2 * eights + max(twelves % 2, twelves - 2 * doctors) > WEEK * doctors:
        doctors += 1
    return doctors


def single_bundles(villages: Numbers, visits: Numbers) -> list[Bundle]:
    return [Bundle(_NARROW[visits[v]], ((v, _NARROW[visits[v]].at(0)),)) for v in villages.tolist()]


def day_bundles(villages: Numbers, visits: Numbers, travel: Travel, midday_hours: float) -> list[Bundle]:
    """Bundles of whole days, in which a village with an odd half-day shares it only with one that is near enough."""
    waiting = np.zeros(len(travel.hours), dtype=bool)
    waiting[villages] = True
    sizes = np.zeros(len(waiting), dtype=np.int64)
    sizes[villages] = visits[villages]
    odd: list[int] = np.flatnonzero(np.isin(sizes, ODD_RUNS)).tolist()
    near = {v: np.flatnonzero(waiting & (travel.hours[v] <= midday_hours)) for v in odd}
    choice = np.zeros(len(waiting))
    choice[odd] = [np.count_nonzero(sizes[others] == sizes[v]) for v, others in near.items()]
    hardest_first = sorted(odd, key=lambda v: choice[v])

    def take_partner(village: int, size: int) -> int | None:
        others = near[village][waiting[near[village]] & (sizes[near[village]] == size)]
        others = others[others != village]
        if not len(others):
            return None
        partner = int(others[np.lexsort((travel.hours[village, others], choice[others]))[0]])
        waiting[partner] = False
        return partner

    bundles: list[Bundle] = []
    long_run, single = _NARROW[12], _NARROW[1]
    most_pairs = fewest_doctors(Counter(sizes[villages].tolist()))  # a month has room for only one pair
    for village in hardest_first:
        if sizes[village] != 12 or not waiting[village] or len(bundles) == most_pairs:
            continue
        if (partner := take_partner(village, 12)) is not None:
            waiting[village] = False
            bundles.append(Bundle(_DAYS[24], ((village, long_run.at(0)), (partner, long_run.at(3)))))
    for village in hardest_first:
        if sizes[village] == 12 and waiting[village]:
            waiting[village] = False
            members, taken = [(village, long_run.at(0))], 0
            for size in (4, 2, 1):
                for pattern in (_NARROW[size].at(3) << WEEK * week for week in range(WEEKS // size)):
                    if not pattern & taken and (partner := take_partner(village, size)) is not None:
                        members.append((partner, pattern))
                        taken |= pattern
            bundles.append(Bundle(_DAYS[16], tuple(members)))
    for village in hardest_first:
        if waiting[village]:
            waiting[village] = False
            partner = take_partner(village, 1)
            afternoon = () if partner is None else ((partner, single.at(1)),)
            bundles.append(Bundle(_DAYS[2], ((village, single.at(0)), *afternoon)))
    rest: list[int] = np.flatnonzero(waiting).tolist()
    return bundles + [Bundle(_DAYS[sizes[v]], ((v, _DAYS[sizes[v]].at(0)),)) for v in rest]


def fill_months(bundles: Sequence[Bundle], shares: Sequence[Counter[int]], base: int, km: Matrix) -> list[Month]:
    """Give each doctor a share of bundles that lie close together, working inwards from the farthest village."""
    places = np.array([bundle.members[0][0] for bundle in bundles])
    sizes = np.array([bundle.size for bundle in bundles])
    waiting: NDArray[np.bool_] = np.ones(len(bundles), dtype=bool)
    remoteness = km[base, places]
    months = []
    for share in shares:
        apart = km[places[np.where(waiting, remoteness, -1).argmax()], places]
        taken, patterns = 0, []
        for size in sorted(share, key=_PLACING_ORDER.index):
            left = np.flatnonzero(waiting & (sizes == size))
            for chosen in left[np.argsort(apart[left])[: share[size]]]:
                waiting[chosen] = False
                room = bundles[chosen].room
                shift = next(shift for shift in _shifts(room) if not taken & room.at(0) << shift)
                taken |= room.at(0) << shift
                patterns += [(village, pattern << shift) for village, pattern in bundles[chosen].members]
        months.append(Month.of(base, patterns))
    return months


@cache
def _shifts(room: Shape) -> list[int]:
    starts = range(0, WEEK - room.length + 1, 1 if room.length % DAY else DAY)
    return [start + WEEK * week for start in starts for week in range(WEEKS // room.weeks.bit_count())]
