"""Who gains and who loses by the what-ifs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planning.access.analysis import Access
from planning.access.trips import Floats

NOTICEABLE_MINUTES = 1


@dataclass(frozen=True, eq=False)
class Changes:
    """Both have the same villages and homes. A sign is 1 for a gain, -1 for a loss, and otherwise 0."""

    before: Access
    after: Access

    @classmethod
    def of(cls, access: Access) -> "Changes | None":
        return cls(access.before_what_ifs, access) if access.before_what_ifs else None

    @cached_property
    def village_signs(self) -> NDArray[np.intp]:
        return _signs(self.before.of_villages.minutes, self.after.of_villages.minutes)

    def people(self, sign: int) -> float:
        signs = _signs(self.before.of_homes.minutes, self.after.of_homes.minutes)
        return float(self.after.homes.people[signs == sign].sum())


def _signs(before: Floats, after: Floats) -> NDArray[np.intp]:
    gains = (after <= before - NOTICEABLE_MINUTES) & np.isfinite(after)
    loses = (before <= after - NOTICEABLE_MINUTES) & np.isfinite(before)
    return gains.astype(np.intp) - loses
