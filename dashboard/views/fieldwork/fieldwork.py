"""A plan's work under the scenario's calendar and money, and the words for its days, times and places."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from geodata.errors import InputError
from geodata.geography import Geography
from geodata.language.caching import cached_by_language
from geodata.language.messages import compose, tr
from planning.access.facilities import Facilities
from planning.contract.field_settings import CalendarSettings
from planning.contract.scenario import Scenario
from planning.contract.situation import Situation
from planning.contract.work import Transport, Work
from planning.microplan.budget import Budget, budget_of
from planning.microplan.catchments import Reach, reaches_of
from planning.microplan.schedule import DatedDay, Schedule, schedule_of

_DAY_MINUTES = 24 * 60


@dataclass(frozen=True, eq=False)
class Fieldwork:
    work: Work
    scenario: Scenario
    situation: Situation
    geography: Geography

    @property
    def calendar(self) -> CalendarSettings:
        return self.scenario.calendar

    @cached_property
    def schedule(self) -> Schedule:
        return schedule_of(self.work, self.calendar, self.situation.travel)

    @cached_property
    def budget(self) -> Budget:
        return budget_of(self.work, self.scenario.money, self.calendar, self.situation.travel)

    @cached_property
    def reaches(self) -> list[Reach]:
        """From the facilities that give care today, on the scenario's roads."""
        places, geography = self.situation.places, self.geography
        by_season = {season: geography.travel(season) for season in geography.seasons}
        facilities = Facilities(places, self.scenario.access).open
        return reaches_of(self.situation.travel, by_season, len(places.villages), facilities, self.scenario.microplan)

    @cached_by_language
    def names(self) -> list[str]:
        """With the id where two villages, or two facilities, share a name."""
        places = self.situation.places
        keys = [(number < len(places.villages), name.casefold()) for number, name in enumerate(places.names)]
        uses = Counter(keys)
        return [
            name if uses[key] == 1 else f"{name} ({id_})"
            for name, key, id_ in zip(places.names, keys, places.ids, strict=True)
        ]

    @property
    def period(self) -> str:
        schedule = self.schedule
        return tr("{first:long} to {last:long}", first=schedule.first, last=schedule.last) if schedule.dated else ""

    def day_words(self, day: DatedDay) -> str:
        """Its date, or else its place in the cycle."""
        if self.schedule.dated:
            return date_words(day.on)
        if self.work.week_days and self.work.cycle_days > self.work.week_days:
            return tr("Week {week}, {day:EEEE}", week=day.slot.day // self.work.week_days + 1, day=day.on)
        return tr("Day {number}", number=day.slot.day + 1)

    def moment(self, day: date, minutes: float) -> datetime:
        """So many minutes after work starts."""
        return datetime.combine(day, self.calendar.start_time) + timedelta(minutes=round(minutes))

    def clock(self, minutes: float) -> str:
        """Empty beyond a road that is cut."""
        if not math.isfinite(minutes):
            return ""
        start: time = self.calendar.start_time
        days, rest = divmod(60 * start.hour + start.minute + round(minutes), _DAY_MINUTES)
        shown = f"{rest // 60:02}:{rest % 60:02}"
        return compose("{time} ({days:+})", time=shown, days=days) if days else shown


def require_start(calendar: CalendarSettings) -> None:
    if calendar.start is None:
        raise InputError(tr("A calendar needs its first day. Set calendar.start, as in calendar.start=2027-03-01."))


def date_words(day: date) -> str:
    return compose("{day:EEE d MMM y}", day=day)


def transport_words(transport: Transport) -> str:
    return tr("Motorbike") if transport == Transport.MOTORBIKE else tr("Vehicle")
