"""The limit on the morning and evening drives. To the solvers, a longer drive is a road that does not exist."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from geodata.travel.cache import Recent
from geodata.travel.tables import Travel
from planning.planners.doctors.month.patterns import DAY, MONTH, WEEK, allowed_patterns
from planning.planners.doctors.plan import FREE, Month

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

    Their bases must reach every village.
    """

    def holds(month: Month) -> bool:
        weeks = ([v for v in month.cells[at : at + WEEK] if v != FREE] for at in range(0, MONTH, WEEK))
        days = zip(month.cells[::DAY], month.cells[1::DAY], strict=True)
        middays = (travel.hours[day] for day in days if FREE not in day and day[0] != day[1])
        legs = (travel.drive_km[leg] for week in weeks for leg in pairwise(week) if leg[0] != leg[1])
        return all(hours <= midday_hours for hours in middays) and all(km < np.inf for km in legs)

    sound = [month for month in months if holds(month)]
    moved = [(month.base, *each) for month in months if month not in sound for each in month.patterns.items()]
    for base, village, pattern in sorted(moved, key=lambda each: -each[2].bit_count()):
        patterns = allowed_patterns(pattern.bit_count(), whole_days)
        places = (
            (position, Month.of(month.base, [*month.patterns.items(), (village, option)]))
            for position, month in enumerate(sound)
            if month.half_days + pattern.bit_count() <= MONTH
            and np.isfinite(travel.drive_km[village, list(month.patterns)]).any()
            for option in patterns
            if not option & sum(month.patterns.values())
        )
        if found := next((place for place in places if holds(place[1])), None):
            sound[found[0]] = found[1]
        else:
            sound.append(Month.of(base, [(village, next(iter(patterns)))]))
    return sound
