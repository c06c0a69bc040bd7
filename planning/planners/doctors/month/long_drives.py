"""The limit on the morning and evening drives. To the solvers, a longer drive is a road that does not exist."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from geodata.travel.cache import Recent
from geodata.travel.tables import Travel
from planning.planners.doctors.month.patterns import DAY, MONTH, WEEK, allowed_patterns
from planning.planners.doctors.plan import FREE, Month

_NEAREST, _MOST_EMPTIED = 60, 20
_limited: Recent[Travel] = Recent(2)


def without_long_drives(roads: Travel, minutes: float | None) -> Travel:
    """`roads` itself, unless the limit rules out some drive."""
    if minutes is None:
        return roads

    def limited() -> Travel:
        too_long = np.isfinite(roads.hours) & (roads.hours > minutes / 60 + 1e-9)
        if not too_long.any():
            return roads
        hours, drive_km = (np.where(too_long, np.inf, table) for table in (roads.hours, roads.drive_km))
        return replace(roads, hours=hours, drive_km=drive_km, folder=None)

    return _limited.get((roads, minutes), limited)


def drivable_months(months: Sequence[Month], travel: Travel, midday_hours: float, whole_days: bool) -> list[Month]:
    """The same villages in months that need no missing road between them, and more months if it takes that.

    The months must have one base, which reaches every village.
    """
    packer = _Packer(travel, midday_hours, whole_days)
    sound = [month for month in months if packer.holds(month)]
    if len(sound) == len(months):
        return sound

    def visits(some: Iterable[Month]) -> dict[int, int]:
        return {village: pattern.bit_count() for month in some for village, pattern in month.patterns.items()}

    base, rest = months[0].base, visits(month for month in months if month not in sound)
    return min(
        packer.fewer([*sound, *packer.filled(base, rest)]), packer.fewer(packer.filled(base, visits(months))), key=len
    )


@dataclass(frozen=True)
class _Packer:
    travel: Travel
    midday_hours: float
    whole_days: bool

    def holds(self, month: Month) -> bool:
        weeks = ([v for v in month.cells[at : at + WEEK] if v != FREE] for at in range(0, MONTH, WEEK))
        days = zip(month.cells[::DAY], month.cells[1::DAY], strict=True)
        middays = (self.travel.hours[day] for day in days if FREE not in day and day[0] != day[1])
        legs = (self.travel.drive_km[leg] for week in weeks for leg in pairwise(week) if leg[0] != leg[1])
        return all(hours <= self.midday_hours for hours in middays) and all(km < np.inf for km in legs)

    def filled(self, base: int, visits: Mapping[int, int]) -> list[Month]:
        """One month after another, each round the farthest village that still waits."""
        km, waiting, months = self.travel.drive_km, dict(visits), []
        while waiting:
            villages = np.array(list(waiting))
            apart = km[villages[km[base, villages].argmax()], villages]
            near = villages[np.argsort(apart, kind="stable")[:_NEAREST]].tolist()
            # The nearest that would fill a month go in largest first, which leaves no gaps. Others may then fill up.
            core = int(np.searchsorted(np.cumsum([waiting[village] for village in near]), MONTH, side="right"))
            core = max(1, min(core, int(np.isfinite(apart).sum())))
            month = Month.of(base, ())
            for village in (*sorted(near[:core], key=lambda village: -waiting[village]), *near[core:]):
                if fuller := self._with(month, village, waiting[village]):
                    month = fuller
                    del waiting[village]
            months.append(month)
        return months

    def fewer(self, months: Sequence[Month]) -> list[Month]:
        """Without the light months whose villages all fit into others."""
        months = sorted(months, key=lambda month: month.half_days)
        for position in reversed(range(min(len(months), _MOST_EMPTIED))):
            others = [*months[:position], *months[position + 1 :]]
            for village, pattern in months[position].patterns.items():
                places = ((at, self._with(other, village, pattern.bit_count())) for at, other in enumerate(others))
                at, fuller = next((place for place in places if place[1]), (0, None))
                if not fuller:
                    break
                others[at] = fuller
            else:
                months = others
        return months

    def _with(self, month: Month, village: int, visits: int) -> Month | None:
        own = list(month.patterns)
        if month.half_days + visits > MONTH or (own and np.isinf(self.travel.drive_km[village, own]).all()):
            return None
        taken, allowed = sum(month.patterns.values()), allowed_patterns(visits, self.whole_days)
        free = sorted((each for each in allowed if not each & taken), key=lambda each: allowed[each][1])
        options = (Month.of(month.base, [*month.patterns.items(), (village, pattern)]) for pattern in free)
        return next(filter(self.holds, options), None)
