"""The microplan as one workbook: catchments, strategies, targets and sessions, calendar, budget and follow-up."""

import math
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from PIL import Image
from xlsxwriter import Workbook

from dashboard.exports import wording
from dashboard.exports.data.tables import about_table
from dashboard.exports.microplan.budget_pages import budget_pages
from dashboard.exports.microplan.catchments import by_facility, people_of, whole
from dashboard.exports.microplan.cells import (
    CLOCK,
    DAY,
    FIRST_ROW,
    MONTH,
    SHARE,
    TENTHS,
    WHOLE,
    Cell,
    Content,
    Page,
    added,
    at,
    write_pages,
)
from dashboard.exports.subject import Subject
from dashboard.exports.text import clean
from dashboard.views.fieldwork.changes import changes_table
from dashboard.views.fieldwork.fieldwork import Fieldwork, transport_words
from dashboard.views.fieldwork.timetable import task_words
from dashboard.views.fieldwork.villages import care_by_village, care_words, cut_off_words, strategy_rule, strategy_words
from dashboard.views.logo import logo_png
from geodata.language.messages import join, tr
from geodata.wording import season_name
from planning.contract.currency import in_currency
from planning.contract.work import Stop
from planning.microplan.budget import months_of
from planning.microplan.catchments import Reach, Strategy, target_groups
from planning.microplan.schedule import DatedDay

_LOGO_PIXELS = 90


def write_microplan(subject: Subject, path: Path) -> None:
    field, report = subject.described.fieldwork, subject.described.scenario.report
    catchments = by_facility(field)
    reaches = [reach for villages in catchments.values() for reach in villages]
    with in_currency(field.scenario.money.currency):
        pages = [
            _about(Subject(subject.described)),
            *_catchments(field, catchments),
            _strategies(field, reaches),
            *_sessions(field, reaches),
            *_calendar(field),
            *budget_pages(field),
            _follow_up(field),
        ]
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": clean(report.title or tr("Microplan")), "author": wording.maker()})
        write_pages(book, pages, report.district)
        if logo := logo_png(report):
            scale = _LOGO_PIXELS / Image.open(BytesIO(logo)).height
            options = {"image_data": BytesIO(logo), "x_scale": scale, "y_scale": scale, "x_offset": 8}
            book.worksheets()[0].insert_image(0, 2, "logo.png", options)
    path.write_bytes(content.getvalue())


def _about(subject: Subject) -> Page:
    note = tr("Yellow cells are yours to fill in or change. The totals are formulas, and follow them.")
    page = Page(tr("Microplan"), note, [tr("Item"), tr("Detail")])
    for item, words in about_table(subject).rows.itertuples(index=False):
        page.add(item, words)
    return page


def _facility(field: Fieldwork, facility: int | None) -> str:
    return tr("None in reach") if facility is None else field.names[facility]


def _catchments(field: Fieldwork, catchments: dict[int | None, list[Reach]]) -> list[Page]:
    times = tr("Walk (km)"), tr("Walk (minutes)"), tr("Drive (minutes)")
    villages = Page(
        tr("Catchments"),
        tr("Each village belongs to the facility that is the quickest to walk to. The catchment pages have the maps."),
        [tr("Facility"), tr("Village"), tr("Id"), tr("People"), *times, tr("Cut off")],
    )
    headings = [tr("Facility"), tr("Villages"), tr("People"), *map(strategy_words, Strategy)]
    facilities = Page(tr("Facilities"), tr("Each facility's catchment, and its villages by strategy."), headings)
    for facility, reaches in catchments.items():
        first, name = villages.next_row, _facility(field, facility)
        for reach in reaches:
            villages.add(
                name,
                field.names[reach.village],
                field.situation.places.ids[reach.village],
                Cell(people_of(field, reach.village), WHOLE),
                Cell(round(reach.km, 1), TENTHS),
                whole(reach.walk_minutes),
                whole(reach.drive_minutes),
                cut_off_words(field, reach),
            )
        people = villages.total(3, range(first, villages.next_row), elsewhere=True)
        facilities.add(name, len(reaches), people, *(sum(r.strategy == each for r in reaches) for each in Strategy))
    villages.totals(tr("Total"), {3: WHOLE})
    facilities.totals(tr("Total"), dict.fromkeys(range(1, 6), WHOLE))
    return [facilities, villages]


def _strategies(field: Fieldwork, reaches: list[Reach]) -> Page:
    headings = [tr("Facility"), tr("Village"), tr("People"), tr("Walk (km)"), tr("Strategy"), tr("In this plan")]
    page, cares = Page(tr("Strategy"), strategy_rule(field), headings), care_by_village(field)
    for reach in reaches:
        page.add(
            _facility(field, reach.facility),
            field.names[reach.village],
            Cell(people_of(field, reach.village), WHOLE),
            Cell(round(reach.km, 1), TENTHS),
            strategy_words(reach.strategy),
            care_words(field, reach.village, cares[reach.village]),
        )
    return page


def _sessions(field: Fieldwork, reaches: list[Reach]) -> list[Page]:
    limits = field.scenario.microplan
    invented = "" if limits.groups else tr("These groups are invented examples. Put in your programme's own figures.")
    note = join(" ", [invented, tr("Sessions needed are the contacts due, divided by the contacts a session.")])
    headings = [tr("Target group"), tr("Share of the people"), tr("Contacts a year, each")]
    rates, groups = Page(tr("Target groups"), note, headings), target_groups(limits)
    rows = [
        rates.add(each.name, Cell(each.share, SHARE, entry=True), Cell(each.contacts, entry=True)) for each in groups
    ]
    rates.add()
    per_session = rates.fixed(
        2, rates.add(tr("Contacts a session"), None, Cell(limits.contacts_per_session, entry=True))
    )
    yearly = tr("Contacts due a year"), tr("Sessions needed a year"), tr("Visits planned a year")
    page = Page(
        tr("Sessions"),
        join(" ", [invented, tr("Visits are those of mobile teams and doctors, if the plan ran all year.")]),
        [tr("Facility"), tr("Village"), tr("Strategy"), tr("People"), *(group.name for group in groups), *yearly],
    )
    visits, due_column = field.work.visits_a_month(len(field.calendar.weekdays)), 4 + len(groups)
    for reach in reaches:
        row, people = page.next_row, people_of(field, reach.village)
        cells: list[Content] = [None] * (len(groups) + 2)
        if not math.isnan(people):
            cells = [
                Cell(people * group.share, WHOLE, f"{at(3, row)}*{rates.fixed(1, own)}")
                for group, own in zip(groups, rows, strict=True)
            ]
            due = added(people * group.share * group.contacts for group in groups)
            contacts = "+".join(f"{at(4 + number, row)}*{rates.fixed(2, own)}" for number, own in enumerate(rows))
            needed = math.ceil(round(due / limits.contacts_per_session, 6))
            sessions = f"ROUNDUP(ROUND({at(due_column, row)}/{per_session},6),0)"
            cells += [Cell(due, WHOLE, contacts), Cell(needed, WHOLE, sessions)]
        page.add(
            _facility(field, reach.facility),
            field.names[reach.village],
            strategy_words(reach.strategy),
            Cell(people, WHOLE),
            *cells,
            round(12 * visits.get(reach.village, 0)),
        )
    page.totals(tr("Total"), dict.fromkeys(range(3, due_column + 3), WHOLE))
    return [rates, page]


def _visits(field: Fieldwork) -> Iterator[tuple[DatedDay, Stop]]:
    for day in sorted(field.schedule.days, key=lambda day: day.on):
        yield from ((day, stop) for stop in day.work.stops if stop.villages and math.isfinite(stop.arrive))


def _when(field: Fieldwork, day: DatedDay) -> Content:
    return Cell(day.on, DAY) if field.schedule.dated else field.day_words(day)


def _calendar(field: Fieldwork) -> Iterator[Page]:
    if not field.work.teams:
        headings = [tr("Post"), tr("Season"), tr("Villages"), tr("People")]
        page = Page(tr("Calendar"), tr("No team travels in this plan. These posts are operated."), headings)
        for fixed in field.work.fixed:
            page.add(
                field.names[fixed.place],
                season_name(fixed.season) or tr("All year"),
                len(fixed.villages),
                round(sum(fixed.people)),
            )
        yield page
        return
    note = field.period or tr("Set the calendar's first day to get real dates.")
    headings = [tr("Date"), tr("Team"), tr("Village"), tr("From"), tr("Until"), tr("Transport"), tr("What to do")]
    page = Page(tr("Calendar"), note, headings)
    for day, stop in _visits(field):
        team = field.work.teams[day.team]
        times = (Cell(field.moment(day.on, minutes).time(), CLOCK) for minutes in (stop.arrive, stop.leave))
        place, transport = field.names[stop.place], transport_words(team.transport)
        page.add(_when(field, day), team.name, place, *times, transport, task_words(field, stop))
    yield page
    if len((changes := changes_table(field)).rows):
        page = Page(changes.title, tr("Where the calendar departs from the plan."), list(changes.rows.columns))
        for row in changes.rows.itertuples(index=False):
            page.add(*row)
        yield page


def _follow_up(field: Fieldwork) -> Page:
    sessions, people = (tr("Sessions planned"), tr("Sessions held")), (tr("People planned"), tr("People seen"))
    page = Page(
        tr("Follow-up"),
        tr("Fill in the yellow cells after each visit, or for care that stays in one place, after each month."),
        [tr("Date"), tr("Who"), tr("Village"), *sessions, *people, tr("Remarks")],
    )
    empty = Cell(entry=True)
    for day, stop in _visits(field):
        page.add(
            _when(field, day),
            field.work.teams[day.team].name,
            field.names[stop.place],
            1,
            empty,
            stop.patients,
            empty,
            empty,
        )
    months = [Cell(month, MONTH) for month in months_of(field.schedule)] if field.schedule.dated else [empty]
    for month in months:
        for place, has_workers in dict.fromkeys((fixed.place, fixed.workers > 0) for fixed in field.work.fixed):
            who = tr("Health workers") if has_workers else tr("Post")
            page.add(month, who, field.names[place], empty, empty, None, empty, empty)
    if page.next_row > FIRST_ROW:
        page.totals(tr("Total"), dict.fromkeys(range(3, 7), WHOLE))
    return page
