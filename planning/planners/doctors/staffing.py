"""How many doctors are needed, and what an even workload is."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geodata.travel.tables import Travel
from planning.planners.doctors.areas import Area, Numbers, Part
from planning.planners.doctors.month.patterns import MONTH
from planning.planners.doctors.packing import (
    ODD_RUNS,
    Bundle,
    day_bundles,
    fewest_doctors,
    fill_months,
    share_out,
    single_bundles,
)
from planning.planners.doctors.plan import Month

EVEN_HALF_DAYS = 2  # how far from the average an even workload may be


@dataclass(frozen=True, eq=False)
class Staffing:
    """`at_least` is proven and `enough` is shown by a plan. They differ only under a midday limit or patchy travel."""

    areas: Sequence[Area]
    visits: Numbers
    travel: Travel
    midday_hours: float

    @cached_property
    def parts(self) -> list[Part]:
        return [part for area in self.areas for part in area.parts]

    @cached_property
    def at_least(self) -> int:
        return sum(max(self._at_least(area.villages), len(area.required)) for area in self.areas)

    @property
    def enough(self) -> int:
        return sum(self._enough_by_part)

    @property
    def unlocked_enough(self) -> int:
        """The doctors that suffice if no base is locked in."""
        return sum(self._unlocked_by_part)

    def months(self, doctors: int) -> list[Month]:
        """A plan for this many doctors, or `enough` if that is more, with workloads as even as the visits allow."""
        counts = list(self._enough_by_part)
        loads = [int(self.visits[part.villages].sum()) for part in self.parts]
        for _ in range(doctors - self.enough):
            roomy = [number for number, bundles in enumerate(self._bundles) if counts[number] < len(bundles)]
            if not roomy:
                break
            counts[max(roomy, key=lambda number: loads[number] / counts[number])] += 1
        months = []
        for part, bundles, count in zip(self.parts, self._bundles, counts, strict=True):
            shares = share_out(Counter(bundle.size for bundle in bundles), count)
            assert shares is not None
            filled = fill_months(bundles, shares, part.bases[0], self.travel.drive_km)
            bases = [*part.bases, *[part.bases[0]] * count]
            months += [Month(base, month.cells) for base, month in zip(bases, filled, strict=False)]
        return months

    def even_workloads(self, months: Sequence[Month]) -> dict[int, tuple[int, int]]:
        """For each base, the half-days that count as even in its area. The range takes in those of `months`."""
        ranges: dict[int, tuple[int, int]] = {}
        for area in self.areas:
            bases = set(area.bases.tolist())
            loads = [month.half_days for month in months if month.base in bases]
            mean = sum(loads) / len(loads)
            least = max(1, min(*loads, math.ceil(mean - EVEN_HALF_DAYS)))
            ranges |= dict.fromkeys(bases, (least, min(MONTH, max(*loads, math.floor(mean + EVEN_HALF_DAYS)))))
        return ranges

    @cached_property
    def _bundles(self) -> list[list[Bundle]]:
        bundles = []
        for part in self.parts:
            days = None
            if math.isfinite(self.midday_hours):
                days = day_bundles(part.villages, self.visits, self.travel, self.midday_hours)
            if days is not None and len(days) < len(part.bases):  # each locked base needs a village of its own
                days = day_bundles(part.villages, self.visits, self.travel, -1)
            bundles.append(days or single_bundles(part.villages, self.visits))
        return bundles

    @property
    def _enough_by_part(self) -> list[int]:
        return [max(count, len(part.bases)) for part, count in zip(self.parts, self._unlocked_by_part, strict=True)]

    @cached_property
    def _unlocked_by_part(self) -> list[int]:
        counts = []
        for number, part in enumerate(self.parts):
            count = fewest_doctors(Counter(self.visits[part.villages].tolist()))
            if math.isfinite(self.midday_hours):
                sizes = Counter(bundle.size for bundle in self._bundles[number])
                count = max(count, fewest_doctors(sizes))
                while share_out(sizes, count) is None:
                    count += 1
            counts.append(count)
        return counts

    def _at_least(self, villages: Numbers) -> int:
        sizes = Counter(self.visits[villages].tolist())
        if not math.isfinite(self.midday_hours):
            return fewest_doctors(sizes)
        # A village with no neighbour in reach at midday leaves the rest of its odd day empty.
        neighbours = np.zeros(len(villages), dtype=np.int64)
        for row, village in enumerate(villages):
            near = self.travel.hours[village, villages] <= self.midday_hours
            near[row] = False
            neighbours += near
            neighbours[row] += near.any()
        alone = Counter(self.visits[villages[neighbours == 0]].tolist())
        single, long_run = (alone[size] for size in ODD_RUNS)
        half_days = int(self.visits[villages].sum()) + single + 4 * long_run
        return max(fewest_doctors(sizes), -(-half_days // MONTH), -(-long_run // 2))
