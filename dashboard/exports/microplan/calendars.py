"""The teams' visits as iCalendar files (RFC 5545), for their phones."""

import hashlib
import math
import zipfile
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

import icalendar

from dashboard.exports import wording
from dashboard.exports.subject import Subject
from dashboard.exports.text import clean, distinct, file_stem
from dashboard.views.fieldwork.fieldwork import Fieldwork, require_start, transport_words
from dashboard.views.fieldwork.timetable import task_words
from geodata.errors import InputError
from geodata.language.messages import compose, join, tr, trn
from planning.contract.work import Stop
from planning.microplan.schedule import DatedDay

_REVISIONS_FROM = datetime(2020, 1, 1, tzinfo=UTC)


def write_calendar(subject: Subject, path: Path) -> None:
    """Every team in one file, or only the one that `subject` names."""
    teams = _teams(subject)
    field = subject.described.fieldwork
    name = field.work.teams[teams[0]].name if len(teams) == 1 else field.scenario.report.title
    path.write_bytes(_calendar(subject, teams, name or subject.described.planner.title))


def write_calendar_archive(subject: Subject, path: Path) -> None:
    teams = _teams(subject)
    names = [subject.described.fieldwork.work.teams[team].name for team in teams]
    stems = distinct([file_stem(name) for name in names], joint="_")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for team, name, stem in zip(teams, names, stems, strict=True):
            archive.writestr(f"{stem}.ics", _calendar(subject, [team], name))


def _teams(subject: Subject) -> list[int]:
    field = subject.described.fieldwork
    if not any(team.days for team in field.work.teams):
        raise InputError(tr("This plan has no teams that travel, so it has no calendar. Export the microplan instead."))
    require_start(field.calendar)
    days = field.schedule.by_team
    teams = [team for team in days if subject.team in (None, team) and any(any(_visits(day)) for day in days[team])]
    if not teams:
        raise InputError(tr("No visit falls on the calendar's dates. Check its weeks and holidays, and the roads."))
    return teams


def _calendar(subject: Subject, teams: Iterable[int], name: str) -> bytes:
    field, now = subject.described.fieldwork, datetime.now(UTC).replace(microsecond=0)
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", f"-//CareReach//{wording.maker()}//EN")
    calendar.add("x-wr-calname", icalendar.vText(clean(name)))
    villages = sorted(field.situation.places.village_numbers)
    plan = hashlib.sha256(repr((field.scenario.planner, str(field.calendar.start), villages)).encode()).hexdigest()[:16]
    doubt = wording.doubt(subject.described)
    for team in teams:
        for day in field.schedule.by_team[team]:
            for order, (start, stop) in enumerate(_visits(day), start=1):
                event = _event(field, day, start, stop, doubt)
                # It names a place in the plan and not a date, so a visit that a holiday moves stays the same event.
                event.add("uid", f"{plan}-{team + 1}-{day.slot.cycle + 1}-{day.slot.day + 1}-{order}@carereach")
                event.add("dtstamp", now)
                event.add("sequence", (now - _REVISIONS_FROM) // timedelta(minutes=1))  # a later export wins
                calendar.add_component(event)
    return bytes(calendar.to_ical())


def _visits(day: DatedDay) -> Iterator[tuple[int, Stop]]:
    """Each stop with work, and where the team comes from. A day of travel alone is one event."""
    legs = list(zip((day.work.start, *(stop.place for stop in day.work.stops)), day.work.stops, strict=False))
    chosen = [(start, stop) for start, stop in legs if stop.villages or stop.leave > stop.arrive] or legs[-1:]
    return ((start, stop) for start, stop in chosen if math.isfinite(stop.arrive))


def _event(field: Fieldwork, day: DatedDay, start: int, stop: Stop, doubt: str) -> icalendar.Event:
    """Times have no zone, so a phone shows them as they are printed."""
    team, names, places = field.work.teams[day.team], field.names, field.situation.places
    leaves, stays = stop.arrive - stop.drive_minutes, stop.leave > stop.arrive
    lines = [task_words(field, stop)]
    if start != stop.place:
        lines.append(
            tr("Leave {place} at {time}: {km:,.1f} km.", place=names[start], time=field.clock(leaves), km=stop.km)
        )
    last = day.work.stops[-1]
    if stop is [each for _, each in _visits(day)][-1]:
        if last is not stop and math.isfinite(last.arrive):
            lines.append(
                tr("Then go to {place}, arriving at {time}.", place=names[last.place], time=field.clock(last.arrive))
            )
        if day.nights:
            lines.append(
                trn("Sleep in {place}.", "Sleep in {place} for {count} nights.", day.nights, place=names[last.place])
            )
    if day.moved and day.slot.due:
        lines.append(tr("Moved from {day:EEE d MMM}.", day=day.slot.due))
    lines += [tr("Transport: {transport}.", transport=transport_words(team.transport)), doubt]
    begins = field.moment(day.on, stop.arrive if stays else leaves)
    event = icalendar.Event()
    event.add("summary", clean(compose("{team}: {place}", team=team.name, place=names[stop.place])))
    event.add("dtstart", begins)
    event.add("dtend", max(field.moment(day.on, stop.leave), begins + timedelta(minutes=1)))
    event.add("location", clean(names[stop.place]))
    event.add("description", clean(join(" ", lines)))
    if not places.plane:
        longitude, latitude = places.xy[stop.place].round(6).tolist()
        event.add("geo", (latitude, longitude))
    return event
