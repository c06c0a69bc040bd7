"""How many doctors are needed, and what an even workload is."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geodata.travel.tables import Travel
from planning.planners.doctors.areas import Area, Numbers, Part
from planning.planners.doctors.month.fitting import Fitting, UndecidedError
from planning.planners.doctors.month.long_drives import drivable_months
from planning.planners.doctors.month.patterns import MONTH
from planning.planners.doctors.month.sharing import even_range, share_out
from planning.planners.doctors.packing import (
    ODD_RUNS,
    Bundle,
    day_bundles,
    fewest_doctors,
    fill_months,
    single_bundles,
)
from planning.planners.doctors.plan import Month

_MOST_FITTED = 60  # villages, beyond which trying every way settles nothing
_FITTING_STEPS = 30_000  # for the whole district: a few tenths of a second
_RETIMING_STEPS = 300  # for one month


class _Need(NamedTuple):
    """The doctors for one part: no fewer than `at_least` will do, and `months` are a plan."""

    at_least: int
    months: list[Month]


@dataclass(frozen=True, eq=False)
class Staffing:
    """`at_least` is proven and `enough` is shown by a plan. They differ only under a midday limit or patchy travel."""

    areas: Sequence[Area]
    visits: Numbers
    travel: Travel
    midday_hours: float
    whole_days: bool

    @cached_property
    def parts(self) -> list[Part]:
        return [part for area in self.areas for part in area.parts]

    @cached_property
    def at_least(self) -> int:
        fewest = (
            self._needs[area.parts[0]].at_least if len(area.parts) == 1 else self._at_least(area.villages)
            for area in self.areas
        )
        return sum(max(count, len(area.required)) for area, count in zip(self.areas, fewest, strict=True))

    @property
    def enough(self) -> int:
        return sum(map(self._enough, self.parts))

    @property
    def unlocked_enough(self) -> int:
        """The doctors that suffice if no base is locked in."""
        return sum(len(need.months) for need in self._needs.values())

    def teams(self, doctors: int | None) -> list[int]:
        """The doctors of each area under even workloads. Without a number, each has the fewest that suffice there.

        Otherwise each has those that its visits and locks need, and any further one goes where the average is highest.
        """
        if doctors is None:
            return [sum(map(self._enough, area.parts)) for area in self.areas]
        fewest = [max(fewest_doctors(self._sizes(area.villages)), len(area.required)) for area in self.areas]
        return self._topped_up(self.areas, fewest, doctors)

    def even_workloads(self, teams: Sequence[int]) -> dict[int, tuple[int, int]]:
        """For each base, the half-days that count as even in its area."""
        ranges: dict[int, tuple[int, int]] = {}
        for area, team in zip(self.areas, teams, strict=True):
            ranges |= dict.fromkeys(area.bases.tolist(), even_range(self._sizes(area.villages), team))
        return ranges

    def months(self, teams: Sequence[int] | None = None) -> list[Month]:
        """A plan for `enough` doctors, or else for these teams with workloads as even as can be found at once."""
        months = []
        for area, team in zip(self.areas, teams or self.teams(None), strict=True):
            counts = self._topped_up(area.parts, [self._enough(part) for part in area.parts], team)
            for part, count in zip(area.parts, counts, strict=True):
                filled = self._shared_evenly(part, count) if teams else None
                filled = filled or self._spread(self._needs[part].months, count)
                bases = [*part.bases, *[part.bases[0]] * count]
                months += [Month(base, month.cells) for base, month in zip(bases, filled, strict=False)]
        return months

    def _sizes(self, villages: Numbers) -> Counter[int]:
        return Counter(self.visits[villages].tolist())

    def _enough(self, part: Part) -> int:
        return max(len(self._needs[part].months), len(part.bases))

    def _topped_up(self, groups: Sequence[Area | Part], fewest: Sequence[int], doctors: int) -> list[int]:
        counts, loads = list(fewest), [int(self.visits[group.villages].sum()) for group in groups]
        for _ in range(doctors - sum(fewest)):
            roomy = [number for number, group in enumerate(groups) if counts[number] < len(group.villages)]
            if not roomy:
                break
            counts[max(roomy, key=lambda number: loads[number] / counts[number])] += 1
        return counts

    @cached_property
    def _needs(self) -> dict[Part, _Need]:
        needs = {part: _Need(self._at_least(part.villages), self._packed(part)) for part in self.parts}
        open_parts = [
            part
            for part, need in needs.items()
            if need.at_least < len(need.months) and len(part.villages) <= _MOST_FITTED
        ]
        for part in open_parts:
            with suppress(UndecidedError):
                fitting = self._fitting(part.villages, _FITTING_STEPS // len(open_parts))
                while (need := needs[part]).at_least < len(need.months):
                    fewer = _fitted(fitting, part.villages, len(need.months) - 1, part.bases[0])
                    needs[part] = _Need(need.at_least, fewer) if fewer else _Need(len(need.months), need.months)
        rules = self.travel, self.midday_hours, self.whole_days
        return {part: need._replace(months=drivable_months(need.months, *rules)) for part, need in needs.items()}

    def _packed(self, part: Part) -> list[Month]:
        bundles = single_bundles(part.villages, self.visits)
        count = fewest_doctors(self._sizes(part.villages))
        if math.isfinite(self.midday_hours):
            bundles = day_bundles(part.villages, self.visits, self.travel, self.midday_hours)
            count = max(count, fewest_doctors(Counter(bundle.size for bundle in bundles)))
        while (months := self._filled(part, bundles, count)) is None:
            count += 1
        return months

    def _filled(self, part: Part, bundles: Sequence[Bundle], doctors: int) -> list[Month] | None:
        shares = share_out(Counter(bundle.size for bundle in bundles), doctors)
        return None if shares is None else fill_months(bundles, shares, part.bases[0], self.travel.drive_km)

    def _shared_evenly(self, part: Part, doctors: int) -> list[Month] | None:
        """None if the midday limit is in the way of the first sharing that is tried."""
        months = self._filled(part, single_bundles(part.villages, self.visits), doctors)
        if months is None or math.isinf(self.midday_hours):
            return months
        retimed: list[Month] = []
        with suppress(UndecidedError):
            for month in filter(lambda month: month.half_days, months):
                own = np.array(list(month.patterns))
                if not (fitted := _fitted(self._fitting(own, _RETIMING_STEPS), own, 1, month.base)):
                    return None
                retimed += fitted
            return retimed
        return None

    @staticmethod
    def _spread(months: Sequence[Month], doctors: int) -> list[Month]:
        """Each further doctor takes one village from the doctor who has most."""
        months = list(months)
        while len(months) < doctors and len((fullest := max(months, key=lambda m: len(m.patterns))).patterns) > 1:
            months.remove(fullest)
            first, *rest = fullest.patterns.items()
            months += [Month.of(fullest.base, rest), Month.of(fullest.base, [first])]
        return months

    def _fitting(self, villages: Numbers, steps: int) -> Fitting:
        follows = self.travel.hours[np.ix_(villages, villages)] <= self.midday_hours
        return Fitting(self.visits[villages].tolist(), follows, whole_days=self.whole_days, steps=steps)

    def _at_least(self, villages: Numbers) -> int:
        sizes = self._sizes(villages)
        if not math.isfinite(self.midday_hours):
            return fewest_doctors(sizes)
        # A village with no neighbour in reach at midday leaves the rest of its odd day empty.
        neighbours = np.zeros(len(villages), dtype=np.int64)
        for row, village in enumerate(villages):
            near = self.travel.hours[village, villages] <= self.midday_hours
            near[row] = False
            neighbours += near
            neighbours[row] += near.any()
        single, long_run = (self._sizes(villages[neighbours == 0])[size] for size in ODD_RUNS)
        half_days = int(self.visits[villages].sum()) + single + 4 * long_run
        return max(fewest_doctors(sizes), -(-half_days // MONTH), -(-long_run // 2))


def binding_midday_hours(minutes: float | None, villages: Numbers, travel: Travel) -> float:
    """The limit on the midday drive, or infinity if no drive between these villages could break it."""
    if minutes is None:
        return math.inf
    limit = minutes / 60 + 1e-9
    drives = (travel.hours[village, villages] for village in villages)
    return limit if any((np.isfinite(hours) & (hours > limit)).any() for hours in drives) else math.inf


def _fitted(fitting: Fitting, villages: Numbers, doctors: int, base: int) -> list[Month]:
    months = fitting.months(doctors) or ()
    return [Month.of(base, [(int(villages[row]), pattern) for row, pattern in month]) for month in months]
