"""The days of her working week, for a plan that names its days."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import lru_cache

from geodata.language.messages import compose, tr
from geodata.language.reader import reader_locale
from planning.contract.field_settings import WEEKDAYS, CalendarSettings

_week: ContextVar[tuple[int, ...]] = ContextVar("working week", default=(0, 1, 2, 3, 4))


def working_week(calendar: CalendarSettings) -> list[int]:
    """The working days, with Monday as 0, from the one that follows the longest break."""
    days = [WEEKDAYS.index(name) for name in calendar.weekdays]
    first = max(range(len(days)), key=lambda at: (days[at] - days[at - 1]) % 7)
    return days[first:] + days[:first]


@contextmanager
def in_working_week(calendar: CalendarSettings) -> Iterator[None]:
    """Inside this, `day_name` follows the calendar. Outside, the week is Monday to Friday."""
    token = _week.set(tuple(working_week(calendar)))
    try:
        yield
    finally:
        _week.reset(token)


def day_name(number: int, *, short: bool = False) -> str:
    """Of a working day of the week, from 0. A week may be too short to have it."""
    return _name(_week.get(), number, short, reader_locale())


def day_names(count: int) -> tuple[str, ...]:
    return tuple(day_name(number) for number in range(count))


@lru_cache(maxsize=256)
def _name(week: tuple[int, ...], number: int, short: bool, _locale: str) -> str:
    if number >= len(week):
        return tr("Day {number}", number=number + 1)
    return compose("{day:EEE}" if short else "{day:EEEE}", day=date(2001, 1, 1 + week[number]))  # the 1st is a Monday
