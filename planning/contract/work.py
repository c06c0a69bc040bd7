"""A plan's work, in the same terms for every planner: who goes where and when, and what care stays in one place.

Dates, timetables, the budget, the microplan and the villages' notices are all made from this. Places are place
numbers. Days are working days of the cycle, from 0. Times are minutes after the hour at which work starts.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING

from geodata.travel.tables import Travel

if TYPE_CHECKING:  # the search imports the contract
    from planning.toolkit.search import Remedy

WEEKS_A_MONTH = 365.25 / 7 / 12


class Staff(StrEnum):
    """Who travels, which decides the rates of `[money]` that apply."""

    SUPERVISOR = "supervisor"  # visits health workers, not patients
    MOBILE_TEAM = "mobile_team"
    DOCTOR = "doctor"


class Transport(StrEnum):
    MOTORBIKE = "motorbike"
    VEHICLE = "vehicle"


class Period(StrEnum):
    WEEK = "week"
    CYCLE = "cycle"
    YEAR = "year"
    ONCE = "once"


@dataclass(frozen=True)
class Stop:
    """A place that a team reaches. With no `villages`, it only passes through, or ends its day there.

    `km` and `drive_minutes` are those of the leg that leads here. Where the road is cut they are infinite, and so are
    the times from there on.
    """

    place: int
    arrive: float
    leave: float
    km: float = 0
    drive_minutes: float = 0
    _: KW_ONLY
    villages: tuple[int, ...] = ()  # whose people are served here
    setup_minutes: float = 0  # of the stay, before care begins
    patients: float | None = None  # consultations planned, if the planner counts them
    task: str = ""  # what to do here, in a few words, if that is not plain


@dataclass(frozen=True)
class WorkDay:
    """It leaves from `start`, and ends at the last of its `stops`. So the drive home is a stop too."""

    day: int
    start: int
    stops: tuple[Stop, ...]
    night_away: bool = False  # the team sleeps where the day ends, away from its base

    @property
    def end(self) -> int:
        return self.stops[-1].place if self.stops else self.start

    @property
    def km(self) -> float:
        """Without the legs that are cut."""
        return sum(stop.km for stop in self.stops if math.isfinite(stop.km))

    @property
    def passable(self) -> bool:
        return all(math.isfinite(stop.km + stop.arrive) for stop in self.stops)


@dataclass(frozen=True)
class Team:
    """`days` are in order, and leave out the days of rest. `people` is None where the planner does not say."""

    name: str
    base: int
    staff: Staff
    transport: Transport
    days: tuple[WorkDay, ...]
    people: int | None = None


@dataclass(frozen=True)
class FixedCare:
    """Resident health workers, or a post. An empty `season` is all year."""

    place: int
    villages: tuple[int, ...]
    _: KW_ONLY
    workers: int = 0  # 0 for a post
    season: str = ""
    walks_km: tuple[float, ...] = ()  # of each of `villages`, on that season's roads
    people: tuple[float, ...] = ()  # of each of `villages`, in that season


@dataclass(frozen=True)
class Charge:
    """A cost that the planner's own settings put a price on. An `each` of None is a price that is not known."""

    label: str
    count: float
    each: float | None
    period: Period
    _: KW_ONLY
    team: int | None = None  # a position in `Work.teams`
    is_pay: bool = False  # of that team, so that `[money]` adds none
    existing: bool = False  # paid today too, with or without the plan


@dataclass(frozen=True)
class Work:
    """The cycle has `cycle_days` working days, and then repeats.

    With `week_days`, it is tied to the week: each run of so many days lies in a calendar week of its own. Without,
    its days take the working days one after another.
    """

    teams: tuple[Team, ...] = ()
    cycle_days: int = 0
    _: KW_ONLY
    week_days: int | None = None
    day_minutes: float | None = None  # the longest that a day may last
    rest_days: int = 0  # that must lie between two visits to a village
    keeps_rest: "Remedy | None" = None  # the change that makes them hold from one cycle into the next
    fixed: tuple[FixedCare, ...] = ()
    charges: tuple[Charge, ...] = ()
    cost_per_km: float | None = None  # the planner's own, which a price of fuel in `[money]` replaces
    near_facility: Mapping[int, int] = field(default_factory=dict)  # villages left to a facility, and which

    def cycle_weeks(self, working_days: int) -> float:
        """How long the cycle lasts, in a week of so many working days."""
        if self.week_days:
            return math.ceil(self.cycle_days / self.week_days)
        return self.cycle_days / working_days

    def visits_a_month(self, working_days: int) -> dict[int, float]:
        """For each village that a team brings care to, on how many days of an average month."""
        days = {
            (village, day.day)
            for team in self.teams
            if team.staff != Staff.SUPERVISOR
            for day in team.days
            if day.passable
            for stop in day.stops
            for village in stop.villages
        }
        visits: dict[int, float] = {}
        for village, _ in days:
            visits[village] = visits.get(village, 0) + WEEKS_A_MONTH / self.cycle_weeks(working_days)
        return visits


def stay(place: int, minutes: float = 0) -> Stop:
    """A stop that lasts so long, for `timed` to put on the clock."""
    return Stop(place, 0, minutes)


def timed(travel: Travel, start: int, stays: Iterable[Stop], clock: float = 0) -> tuple[Stop, ...]:
    """The stops one after another from `start`, each as long as it was, with the drives between them."""
    stops = []
    for stop in stays:
        moves = stop.place != start
        km = float(travel.drive_km[start, stop.place]) if moves else 0
        minutes = 60 * float(travel.hours[start, stop.place]) if moves else 0
        arrive = clock + minutes
        clock = arrive + (stop.leave - stop.arrive if math.isfinite(stop.arrive) else 0)
        stops.append(replace(stop, arrive=arrive, leave=clock, km=km, drive_minutes=minutes))
        start = stop.place
    return tuple(stops)
