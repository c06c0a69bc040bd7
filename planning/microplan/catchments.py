"""Each village's nearest facility, the strategy that its distance calls for, and whether a season cuts it off."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import tr
from geodata.travel.tables import Travel
from planning.contract.field_settings import MicroplanSettings, TargetGroup


class Strategy(StrEnum):
    FIXED = "fixed"
    OUTREACH = "outreach"
    MOBILE = "mobile"


@dataclass(frozen=True)
class Reach:
    """The way between a village and its facility. With no way on foot or by vehicle, that is None."""

    village: int
    facility: int | None
    km: float
    walk_minutes: float
    drive_minutes: float  # from the facility
    strategy: Strategy
    no_vehicle_in: tuple[str, ...] = ()  # seasons
    no_walk_in: tuple[str, ...] = ()


def reaches_of(
    travel: Travel, by_season: Mapping[str, Travel], count: int, facilities: NDArray[np.intp], limits: MicroplanSettings
) -> list[Reach]:
    """For each of the first `count` places. The nearest is the quickest on foot, or else by vehicle."""
    if not len(facilities):
        return [Reach(village, None, np.inf, np.inf, np.inf, Strategy.MOBILE) for village in range(count)]
    walks, drives = travel.flat_km[:count, facilities], travel.hours[facilities, :count].T
    nearest = facilities[np.where(np.isfinite(walks.min(axis=1)), walks.argmin(axis=1), drives.argmin(axis=1))]
    reaches = []
    for village, facility in enumerate(nearest.tolist()):
        flat_km, hours = float(travel.flat_km[village, facility]), float(travel.hours[facility, village])
        if np.isinf(flat_km) and np.isinf(hours):
            reaches.append(Reach(village, None, np.inf, np.inf, np.inf, Strategy.MOBILE))
            continue
        near = Strategy.FIXED if flat_km <= limits.fixed_km else Strategy.OUTREACH
        reaches.append(
            Reach(
                village,
                facility,
                float(travel.km[village, facility]),
                60 * flat_km / travel.walk_kmh,
                60 * hours,
                near if flat_km <= limits.outreach_km else Strategy.MOBILE,
                tuple(name for name, tables in by_season.items() if np.isinf(tables.hours[facility, village])),
                tuple(name for name, tables in by_season.items() if np.isinf(tables.km[village, facility])),
            )
        )
    return reaches


def target_groups(limits: MicroplanSettings) -> tuple[TargetGroup, ...]:
    """Her own, or else invented ones for her to overwrite."""
    return limits.groups or (
        TargetGroup(name=tr("Infants"), share=0.03, contacts=5),
        TargetGroup(name=tr("Children under five"), share=0.15, contacts=2),
        TargetGroup(name=tr("Pregnant women"), share=0.035, contacts=4),
    )
