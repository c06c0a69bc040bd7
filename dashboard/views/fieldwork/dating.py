"""A planner's description and field sheets, with the calendar's dates and times put in."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dashboard.views.fieldwork.budget import unset_prices
from dashboard.views.fieldwork.changes import calendar_notes, calendar_warnings, changes_table
from dashboard.views.fieldwork.fieldwork import Fieldwork
from dashboard.views.fieldwork.timetable import calendars, shown_table, team_calendar, timetable
from geodata.language.messages import join, tr
from planning.contract.description import Description, Sheet, Table
from planning.contract.field_settings import CalendarSettings

_MOST_WEEKS_ON_A_SHEET = 6


def dated_description(field: Fieldwork, description: Description) -> Description:
    tables = tuple(shown_table(field, table) for table in description.tables)
    description = replace(description, tables=tables, notes=(*description.notes, *unset_prices(field)))
    if field.calendar == CalendarSettings() or not any(team.days for team in field.work.teams):
        return description
    remedy = field.work.keeps_rest if field.schedule.too_soon else None
    return replace(
        description,
        suggestions=(*description.suggestions, *filter(None, [remedy])),
        calendars=calendars(field) if field.schedule.dated else description.calendars,
        notes=(*description.notes, *calendar_notes(field)),
        warnings=(*description.warnings, *calendar_warnings(field)),
    )


def dated_sheet(field: Fieldwork, sheet: Sheet) -> Sheet:
    if sheet.team is None:
        return replace(sheet, itinerary=shown_table(field, sheet.itinerary))
    schedule, calendar = field.schedule, sheet.calendar
    if schedule.dated:  # the timetable has every date, so an overview is only worth its room for a few weeks
        weeks = (schedule.last - schedule.first).days // 7 + 1
        calendar = team_calendar(field, sheet.team) if 1 < weeks <= _MOST_WEEKS_ON_A_SHEET else None
        calendar = calendar and replace(calendar, title=tr("Calendar"))
    summary = join(" ", [sheet.summary, _on_the_dates(field, sheet.team)]) if schedule.dated else sheet.summary
    return replace(sheet, summary=summary, itinerary=timetable(field, sheet.team), calendar=calendar)


def _on_the_dates(field: Fieldwork, team: int) -> str:
    """The planner's own summary is of one cycle with no holidays, and the driver draws fuel for the whole sheet."""
    days = field.schedule.by_team.get(team, [])
    return tr(
        "That is one round of the plan. On all the dates below: days of work, {days:,}; nights away, {nights:,}; "
        "driving, {km:,.0f} km.",
        days=len(days),
        nights=sum(day.nights for day in days),
        km=sum(day.work.km for day in days),
    )


def dated_tables(field: Fieldwork) -> dict[str, Callable[[], Table]]:
    """What a plan gains with dates, by title."""
    tables: dict[str, Callable[[], Table]] = {}
    if field.calendar.start and field.work.teams:
        tables[tr("Timetable")] = partial(timetable, field)
    if field.calendar != CalendarSettings() and len((changes := changes_table(field)).rows):
        tables[str(changes.title)] = lambda: changes
    return tables
