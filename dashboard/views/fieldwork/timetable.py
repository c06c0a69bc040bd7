"""Each team's days, leg by leg, and the planners' own tables and calendars on real dates."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import pandas as pd

from dashboard.views.fieldwork.fieldwork import Fieldwork, date_words
from geodata.language.messages import compose, join, tr, trn
from geodata.wording import joined
from planning.contract.currency import cost_heading
from planning.contract.description import Calendar, Cell, Table
from planning.contract.weekdays import working_week
from planning.contract.work import Stop
from planning.microplan.schedule import DatedDay


def timetable(field: Fieldwork, team: int | None = None) -> Table:
    """Of one team, as its driver reads it, or of all."""
    teams = range(len(field.work.teams)) if team is None else [team]
    rows = [
        row if team is not None else (str(field.work.teams[number].name), *row)
        for number in teams
        for row in _rows(field, number, every_date=team is None)
    ]
    when = tr("Date") if field.schedule.dated else tr("Day")
    columns = [
        when,
        tr("Leave"),
        tr("From"),
        tr("Place"),
        tr("Drive (km)"),
        tr("Arrive"),
        tr("Until"),
        tr("What to do"),
    ]
    return Table(tr("Timetable"), pd.DataFrame(rows, columns=columns if team is not None else [tr("Team"), *columns]))


def task_words(field: Fieldwork, stop: Stop) -> str:
    """What is done at a stop, and who comes to it."""
    parts = [compose("{task}.", task=stop.task) if stop.task and not stop.task.endswith(".") else stop.task]
    if stop.patients is not None:
        parts.append(trn("See {count:,.0f} patient.", "See {count:,.0f} patients.", stop.patients))
    elif stop.villages and not stop.task:
        parts.append(tr("See patients."))
    if others := [field.names[village] for village in stop.villages if village != stop.place]:
        parts.append(tr("People also come from {villages}.", villages=joined(others)))
    return join(" ", parts)


def calendars(field: Fieldwork) -> tuple[Calendar, ...]:
    """One for each week or for each team, whichever makes fewer."""
    weeks, teams = _weeks(field), [number for number, team in enumerate(field.work.teams) if team.days]
    if len(teams) < len(weeks):
        return tuple(team_calendar(field, team) for team in teams)
    cells = [_cells(field, team) for team in teams]
    return tuple(
        Calendar(
            tr("Week of {day:long}", day=week[0]),
            tuple(field.work.teams[team].name for team in teams),
            tuple(compose("{day:EEE d MMM}", day=day) for day in week),
            tuple(tuple(own.get(day, Cell()) for day in week) for own in cells),
        )
        for week in weeks
    )


def team_calendar(field: Fieldwork, team: int) -> Calendar:
    weeks, cells = _weeks(field), _cells(field, team)

    def dated(day: date) -> Cell:
        cell = cells.get(day)
        return replace(cell, text=tr("{day:d MMM}: {work}", day=day, work=cell.text)) if cell else Cell()

    return Calendar(
        field.work.teams[team].name,
        tuple(compose("{day:d MMM y}", day=week[0]) for week in weeks),
        tuple(compose("{day:EEEE}", day=day) for day in weeks[0]),
        tuple(tuple(map(dated, week)) for week in weeks),
    )


def shown_table(field: Fieldwork, table: Table) -> Table:
    """A planner's table with its times on the clock, its days on their first dates, and its costs in the currency."""
    if not (table.clock or table.days or table.money):
        return table
    rows = table.rows.copy()
    for column in set(map(str, table.clock)) & set(rows):
        rows[column] = rows[column].astype(float).map(field.clock)
    if table.days and field.schedule.dated:
        words = _first_dates(field)
        for column in set(map(str, table.days)) & set(rows):
            numbers = (map(int, re.findall(r"\d+", str(cell))) for cell in rows[column])
            rows[column] = [join(", ", [words.get(day, str(day)) for day in days]) for days in numbers]
    return Table(table.title, rows.rename(columns={str(column): str(cost_heading(column)) for column in table.money}))


def _first_dates(field: Fieldwork) -> dict[int, str]:
    holidays = set(field.schedule.holidays)
    return {
        slot.day + 1: tr("{number} (holiday)", number=slot.day + 1)
        if slot.due in holidays
        else compose("{number} ({day:EEE d MMM})", number=slot.day + 1, day=slot.due)
        for slot in field.schedule.slots
        if slot.cycle == 0 and slot.due
    }


def _rows(field: Fieldwork, team: int, *, every_date: bool) -> list[tuple[Any, ...]]:
    schedule = field.schedule

    def dated(day: date) -> str:
        """A field sheet has the year in its heading."""
        return date_words(day) if every_date else compose("{day:EEE d MMM}", day=day)

    entries: list[tuple[date, list[tuple[Any, ...]]]] = []
    for day in schedule.by_team.get(team, ()):
        when = dated(day.on) if schedule.dated else field.day_words(day)
        legs = enumerate(_legs(field, day))
        entries.append((day.on, [(when if every_date or not number else "", *leg) for number, leg in legs]))
    for holiday in schedule.holidays if entries else ():
        lost = [each for each in schedule.lost if (each.team, each.slot.due) == (team, holiday)]
        if places := [field.names[stop.place] for each in lost for stop in each.work.stops if stop.villages]:
            words = tr("Holiday. The visit to {places} is cancelled.", places=joined(places))
        elif every_date:
            continue
        else:
            words = tr("Holiday. No work.")
        entries.append((holiday, [(dated(holiday), "", "", "", math.nan, "", "", words)]))
    return [row for _, rows in sorted(entries, key=lambda entry: entry[0]) for row in rows]


def _legs(field: Fieldwork, day: DatedDay) -> Iterator[tuple[Any, ...]]:
    here, names = day.work.start, field.names
    for number, stop in enumerate(day.work.stops):
        last, moves = number == len(day.work.stops) - 1, stop.place != here
        only_sleeps = last and day.nights and not stop.villages and stop.leave == stop.arrive
        parts = ["" if only_sleeps else task_words(field, stop)]
        if not math.isfinite(stop.km):
            parts = [tr("The road is cut. Do not set out.")]
        elif not parts[0] and not (last and day.nights):
            parts = [tr("End of the day.") if last else tr("Pass through.")]
        if last and day.nights:
            parts.append(trn("Sleep here.", "Sleep here for {count} nights.", day.nights))
        if not number and day.moved and day.slot.due and field.schedule.dated:
            parts.append(tr("Moved from {day:EEE d MMM}.", day=day.slot.due))
        leaves = field.clock(stop.arrive - stop.drive_minutes) if math.isfinite(stop.arrive) else ""
        km = round(stop.km, 1) if moves and math.isfinite(stop.km) else math.nan
        until = field.clock(stop.leave) if stop.leave > stop.arrive else ""
        start = (leaves, names[here]) if moves else ("", "")
        yield *start, names[stop.place], km, field.clock(stop.arrive), until, join(" ", parts)
        here = stop.place


def _weeks(field: Fieldwork) -> list[Sequence[date]]:
    """The working days of each week that the calendar touches."""
    schedule, days = field.schedule, working_week(field.calendar)
    begins = schedule.first - timedelta((schedule.first.weekday() - days[0]) % 7)
    weeks = [
        [begins + timedelta(7 * number + (day - days[0]) % 7) for day in days]
        for number in range((schedule.last - begins).days // 7 + 1)
    ]
    return [week for week in weeks if week[-1] >= schedule.first] or [*weeks]


def _cells(field: Fieldwork, team: int) -> dict[date, Cell]:
    cells = dict.fromkeys(field.schedule.holidays, Cell(tr("Holiday")))
    for day in field.schedule.by_team.get(team, ()):
        places = dict.fromkeys(field.names[stop.place] for stop in day.work.stops if stop.villages)
        travel = Cell(tr("Travel to {place}", place=field.names[day.work.end]))
        cells[day.on] = Cell(join(", ", places), team) if places else travel
    return cells
