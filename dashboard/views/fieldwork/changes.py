"""Where the calendar departs from the plan or breaks one of its rules. Nothing is moved or dropped without a word."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from dashboard.views.fieldwork.fieldwork import Fieldwork, date_words
from geodata.language.messages import tr, trn
from geodata.wording import joined
from planning.contract.description import Table
from planning.contract.work import WorkDay
from planning.microplan.schedule import DatedDay, Schedule


def calendar_warnings(field: Fieldwork) -> Iterator[str]:
    """One sentence for each kind of change. `changes_table` has every case."""
    schedule, work = field.schedule, field.work
    if on_holiday := [lost.slot.due for lost in schedule.lost if lost.slot.due]:
        yield trn(
            "Holidays ({dates}) cancel {count:,} day of work, so some places get fewer visits than the rules ask.",
            "Holidays ({dates}) cancel {count:,} days of work, so some places get fewer visits than the rules ask.",
            len(on_holiday),
            dates=_dates(on_holiday),
        )
    if no_room := len(schedule.lost) - len(on_holiday):
        yield trn(
            "The plan needs {needed} working days a week, and there are {given}: {count:,} day of work is lost.",
            "The plan needs {needed} working days a week, and there are {given}: {count:,} days of work are lost.",
            no_room,
            needed=work.week_days,
            given=len(field.calendar.weekdays),
        )
    if moved := [day.slot.due for day in schedule.days if day.moved and day.slot.due]:
        yield trn(
            "Holidays move {count:,} day of work ({dates}) off its usual day, to another in the same week.",
            "Holidays move {count:,} days of work ({dates}) off their usual day, to another in the same week.",
            len(moved),
            dates=_dates(moved),
        )
    if villages := {village for village, _, _ in schedule.too_soon}:
        yield trn(
            "On these dates, {count:,} village gets under {rest} days of rest between two visits.",
            "On these dates, {count:,} villages get under {rest} days of rest between two visits.",
            len(villages),
            rest=work.rest_days,
        )
    if troubled := [day for day in schedule.days if schedule.overruns(day) or _is_cut(day)]:
        yield trn(
            "On {count:,} day, a team starts from another place than planned, and cannot do its work within the day.",
            "On {count:,} days, a team starts from another place than planned, and cannot do its work within the day.",
            len(troubled),
        )
    if waiting := [day for day in schedule.days if _waits(schedule, day)]:
        yield trn(
            "A team stays away from its base over a holiday or a day off, {count:,} time.",
            "A team stays away from its base over a holiday or a day off, {count:,} times.",
            len(waiting),
        )
    done = {slot.day for slot in schedule.slots}
    if any(day.day not in done for team in work.teams for day in team.days):
        yield tr("The calendar ends before the plan has been carried out once. Let it run for more weeks.")


def calendar_notes(field: Fieldwork) -> Iterator[str]:
    schedule, start = field.schedule, field.calendar.start
    if not (start and field.work.teams):
        return
    if schedule.first != start:
        yield tr("This plan goes by whole weeks, so it begins on {day:full}.", day=schedule.first)
    if schedule.holidays and not field.work.week_days:
        yield tr(
            "After each holiday ({dates}), the days of the plan come one working day later.",
            dates=_dates(schedule.holidays),
        )
    if schedule.slots and schedule.slots[-1].cycle and schedule.slots[-1].day < field.work.cycle_days - 1:
        yield tr(
            "The calendar ends on day {day} of the plan's {days}.",
            day=schedule.slots[-1].day + 1,
            days=field.work.cycle_days,
        )


def team_changes(field: Fieldwork, team: int) -> list[str]:
    """What a team must know that its timetable does not show."""
    schedule = field.schedule
    late = [day.on for day in schedule.by_team.get(team, ()) if schedule.overruns(day)]
    lost = [stop for each in schedule.lost if each.team == team and not each.slot.due for stop in each.work.stops]
    words: list[str] = []
    if late:
        words.append(tr("The working day runs over on {dates}, as it starts from another place.", dates=_dates(late)))
    if places := list(dict.fromkeys(field.names[stop.place] for stop in lost if stop.villages)):
        words.append(tr("The week has no working day left for the visit to {places}.", places=joined(places)))
    return words


def changes_table(field: Fieldwork) -> Table:
    rows = [
        (date_words(day) if day and field.schedule.dated else "", str(who), words)
        for day, who, words in sorted(_changes(field), key=lambda change: change[0] or date.min)
    ]
    return Table(tr("Calendar changes"), pd.DataFrame(rows, columns=[tr("Date"), tr("Who"), tr("What changes")]))


def _changes(field: Fieldwork) -> Iterator[tuple[date | None, str, str]]:
    schedule, teams, names = field.schedule, field.work.teams, field.names

    def places(day: WorkDay) -> str:
        return joined([names[stop.place] for stop in day.stops if stop.villages] or [names[day.end]])

    for lost in schedule.lost:
        if lost.slot.due:
            words = tr("Holiday. The week has no free day for the visit to {places}.", places=places(lost.work))
        else:
            words = tr("The week has no working day left for the visit to {places}.", places=places(lost.work))
        yield lost.slot.due or lost.slot.week, teams[lost.team].name, words
    for day in schedule.days:
        team = teams[day.team].name
        if day.moved:
            yield (
                day.slot.due,
                team,
                tr("The visit to {places} moves to {day:full}.", places=places(day.work), day=day.on),
            )
        if day.work.start != day.planned.start:
            now, planned = names[day.work.start], names[day.planned.start]
            yield day.on, team, tr("The day starts from {place} instead of {planned}.", place=now, planned=planned)
        if day.work.end != day.planned.end:
            yield (
                day.on,
                team,
                tr(
                    "The day ends at {place} instead of {planned}.",
                    place=names[day.work.end],
                    planned=names[day.planned.end],
                ),
            )
        if _is_cut(day):
            yield day.on, team, tr("No road leads where the team has to go.")
        elif schedule.overruns(day):
            yield day.on, team, tr("The day runs over, until {time}.", time=field.clock(day.work.stops[-1].leave))
        if _waits(schedule, day):
            yield (
                day.on,
                team,
                tr("The team stays {nights} nights in {place}.", nights=day.nights, place=names[day.work.end]),
            )
    for village, before, after in schedule.too_soon:
        yield after, names[village], tr("This visit comes too soon after that of {day:full}.", day=before)


def _is_cut(day: DatedDay) -> bool:
    return day.planned.passable and not day.work.passable


def _waits(schedule: Schedule, day: DatedDay) -> bool:
    """Whether its nights away take in a day on which nobody works."""
    if day.nights < 2:
        return False
    working = {slot.due for slot in schedule.slots} - set(schedule.holidays)
    return any(date.fromordinal(day.on.toordinal() + night) not in working for night in range(1, day.nights))


def _dates(days: list[date]) -> str:
    return joined([date_words(day) for day in sorted(set(days))], most=3)
