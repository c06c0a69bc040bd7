"""A plan's working days on real dates, with whatever the holidays and the working week change."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import count, groupby, islice, pairwise, takewhile

from geodata.travel.tables import Travel
from planning.contract.field_settings import CalendarSettings
from planning.contract.weekdays import working_week
from planning.contract.work import Team, Work, WorkDay, stay, timed

_ANY_MONDAY = date(2001, 1, 1)  # stands in where no first day is given


@dataclass(frozen=True)
class Slot:
    """A day of a cycle, and the date that it is due on. That is None if the working week has too few days."""

    cycle: int
    day: int
    due: date | None
    week: date  # the first day of its week, or of the calendar if the cycle is not tied to weeks


@dataclass(frozen=True)
class DatedDay:
    """One team's day. `work` is as it will be driven, which differs from `planned` if the team is somewhere else."""

    team: int
    slot: Slot
    on: date
    planned: WorkDay
    work: WorkDay
    nights: int = 0  # away from the base, until the team's next working day

    @property
    def moved(self) -> bool:
        return self.on != self.slot.due

    @property
    def rerouted(self) -> bool:
        return self.work != self.planned


@dataclass(frozen=True)
class LostDay:
    """A day of work for which its week has no room."""

    team: int
    slot: Slot
    work: WorkDay


@dataclass(frozen=True, eq=False)
class Schedule:
    """`days` are by team and then by date. Unless it is `dated`, it is one cycle, and its dates mean nothing."""

    work: Work
    calendar: CalendarSettings
    first: date
    last: date
    slots: tuple[Slot, ...]
    days: tuple[DatedDay, ...]
    lost: tuple[LostDay, ...]

    @property
    def dated(self) -> bool:
        return self.calendar.start is not None

    @cached_property
    def holidays(self) -> list[date]:
        """Those that fall on one of its working days."""
        working = working_week(self.calendar)
        within = (day for day in self.calendar.holidays if self.dated and self.first <= day <= self.last)
        return [day for day in within if day.weekday() in working]

    @cached_property
    def by_team(self) -> dict[int, list[DatedDay]]:
        return {team: list(days) for team, days in groupby(self.days, key=lambda day: day.team)}

    @cached_property
    def too_soon(self) -> list[tuple[int, date, date]]:
        """Each village with two visits that leave it fewer than its days of rest, and their dates."""
        visits: dict[int, list[date]] = {}
        for day in self.days if self.work.rest_days else ():
            for village in {village for stop in day.work.stops for village in stop.villages}:
                visits.setdefault(village, []).append(day.on)
        return [
            (village, before, after)
            for village, dates in visits.items()
            for before, after in pairwise(sorted(dates))
            if (after - before).days <= self.work.rest_days
        ]

    def overruns(self, day: DatedDay) -> bool:
        """Whether a change of route makes it longer than a day may be."""
        limit, stops = self.work.day_minutes, day.work.stops
        if not (day.rerouted and stops and limit):
            return False
        return stops[-1].leave > max(limit, day.planned.stops[-1].leave) + 0.5


def schedule_of(work: Work, calendar: CalendarSettings, travel: Travel | None = None) -> Schedule:
    """Without `travel`, a team that is not where its day begins is not given another route."""
    if calendar.start is None:
        calendar = calendar.model_copy(update={"weeks": None, "holidays": ()})
    first, last, slots = _slots(work, calendar)
    weeks = [list(week) for _, week in groupby(slots, key=lambda slot: slot.week)]
    days: list[DatedDay] = []
    lost: list[LostDay] = []
    for number, team in enumerate(work.teams):
        own: list[DatedDay] = []
        for week in weeks:
            placed, left = _place(number, team, week, calendar)
            own += _homeward(team, placed, left, travel) if travel and left else placed
            lost += left
        days += _connected(team, own, travel)
    return Schedule(work, calendar, first, last, tuple(slots), tuple(days), tuple(lost))


def _slots(work: Work, calendar: CalendarSettings) -> tuple[date, date, list[Slot]]:
    week = working_week(calendar)
    first = calendar.start or _ANY_MONDAY + timedelta(week[0])
    if not work.cycle_days:
        year_on = date(first.year + 1, first.month, 1) + timedelta(first.day - 1)
        return first, (first + timedelta(weeks=calendar.weeks) if calendar.weeks else year_on) - timedelta(1), []
    if work.week_days:
        first += timedelta((week[0] - first.weekday()) % 7)
        cycle_weeks, slots = math.ceil(work.cycle_days / work.week_days), []
        for number in range(calendar.weeks or cycle_weeks):
            begins, (cycle, position) = first + timedelta(weeks=number), divmod(number, cycle_weeks)
            dates = _dates_of_week(begins, week)
            days = range(position * work.week_days, min((position + 1) * work.week_days, work.cycle_days))
            slots += [Slot(cycle, day, dates[at] if at < len(dates) else None, begins) for at, day in enumerate(days)]
        return first, first + timedelta(weeks=calendar.weeks or cycle_weeks, days=-1), slots
    holidays = set(calendar.holidays)
    working = (day for day in (first + timedelta(n) for n in count()) if day.weekday() in week and day not in holidays)
    if calendar.weeks:
        end = first + timedelta(weeks=calendar.weeks)
        dates = list(takewhile(lambda day: day < end, working))
    else:
        *dates, end = islice(working, work.cycle_days + 1)
    return first, end - timedelta(1), [Slot(*divmod(at, work.cycle_days), day, first) for at, day in enumerate(dates)]


def _dates_of_week(begins: date, week: Sequence[int]) -> list[date]:
    return [begins + timedelta((day - week[0]) % 7) for day in week]


def _place(
    number: int, team: Team, week: Sequence[Slot], calendar: CalendarSettings
) -> tuple[list[DatedDay], list[LostDay]]:
    """One team's week. A day from home and back takes a free day, and a trip with nights away slips as a whole."""
    by_day: dict[int, list[WorkDay]] = {}
    for day in team.days:
        by_day.setdefault(day.day, []).append(day)
    due, holidays = [(slot, day) for slot in week for day in by_day.get(slot.day, ())], set(calendar.holidays)
    dates = [None if slot.due in holidays else slot.due for slot, _ in due]
    if None in dates:
        working = [day for day in _dates_of_week(week[0].week, working_week(calendar)) if day not in holidays]
        if any(day.night_away or day.start != day.end for _, day in due):
            dates = _slipped([slot.due for slot, _ in due], working) or dates
        else:
            free = [day for day in working if day not in dates]
            for at, (slot, _) in enumerate(due):
                if dates[at] is None and free:
                    dates[at] = chosen = next((day for day in free if slot.due and day > slot.due), free[-1])
                    free.remove(chosen)
    placed = [DatedDay(number, slot, on, day, day) for (slot, day), on in zip(due, dates, strict=True) if on]
    lost = [LostDay(number, slot, day) for (slot, day), on in zip(due, dates, strict=True) if not on]
    return sorted(placed, key=lambda day: day.on), lost


def _slipped(due: Sequence[date | None], working: Sequence[date]) -> list[date | None]:
    """Each day in its order, on the first working day that is left. Empty if the week has too few."""
    left = iter(working)
    dates = [next((day for day in left if wanted is None or day >= wanted), None) for wanted in due]
    return [] if None in dates else dates


def _homeward(team: Team, placed: Sequence[DatedDay], lost: Sequence[LostDay], travel: Travel) -> Iterator[DatedDay]:
    """Before a day that it loses, a team does not drive on to that day's village. At a trip's end, it goes home."""
    for day, following in zip(placed, [*placed[1:], None], strict=False):
        until = following.slot.day if following else math.inf
        between = [each for each in lost if day.slot.day < each.slot.day < until]
        stops = day.work.stops
        if not (day.work.night_away and stops and between):
            yield day
            continue
        if len(stops) > 1 and not stops[-1].villages and stops[-1].leave == stops[-1].arrive:
            stops = stops[:-1]
        if stops[-1].place != team.base and any(not each.work.night_away for each in between):
            stops += timed(travel, stops[-1].place, [stay(team.base)], stops[-1].leave)
        yield replace(day, work=replace(day.work, stops=stops, night_away=stops[-1].place != team.base))


def _connected(team: Team, days: Sequence[DatedDay], travel: Travel | None) -> Iterator[DatedDay]:
    """Each day begins where the one before it ended."""
    here = team.days[0].start if team.days else team.base
    for day, following in zip(days, [*days[1:], None], strict=False):
        work = _from(travel, here, day.work) if travel and here != day.work.start else day.work
        nights = ((following.on - day.on).days if following else 1) if work.night_away else 0
        yield replace(day, work=work, nights=nights)
        here = work.end


def _from(travel: Travel, start: int, day: WorkDay) -> WorkDay:
    """The same day from another place, left as early as need be. No visit is early, as villages expect its time."""
    if not day.stops:
        return replace(day, start=start)
    planned = day.stops[0]
    sets_out = min(0, planned.arrive - planned.drive_minutes) if math.isfinite(planned.arrive) else 0
    (leg,) = timed(travel, start, [planned], sets_out)
    delay = leg.arrive - planned.arrive if leg.arrive > planned.arrive else 0
    stops = [replace(planned, km=leg.km, drive_minutes=leg.drive_minutes), *day.stops[1:]]
    later = (replace(stop, arrive=stop.arrive + delay, leave=stop.leave + delay) for stop in stops)
    return replace(day, start=start, stops=tuple(later))
