"""Times of the month, and those who work them, in plain words."""

from collections.abc import Sequence
from functools import lru_cache

from geodata.language.messages import join, tr, tr_later, trn
from geodata.wording import joined
from planning.contract.weekdays import day_name, day_names
from planning.planners.doctors.month.patterns import DAY, WEEK, WEEKS

DAYS = WEEK // DAY
HALF_DAYS = (
    tr_later("Monday morning"),
    tr_later("Monday afternoon"),
    tr_later("Tuesday morning"),
    tr_later("Tuesday afternoon"),
    tr_later("Wednesday morning"),
    tr_later("Wednesday afternoon"),
    tr_later("Thursday morning"),
    tr_later("Thursday afternoon"),
    tr_later("Friday morning"),
    tr_later("Friday afternoon"),
)

RULES = {
    1: tr_later("one half-day a month"),
    2: tr_later("two half-days in a row, or the same half-day every other week"),
    4: tr_later("the same two half-days in a row every other week, or the same half-day every week"),
    8: tr_later("the same two half-days in a row every week, or one half-day in every five"),
    12: tr_later("the same three half-days in a row every week"),
}


def doctor_name(doctor: int) -> str:
    return tr("Doctor {number}", number=doctor + 1)


def doctors_words(count: int) -> str:
    return trn("{count:,.0f} doctor", "{count:,.0f} doctors", count)


def half_days_words(count: int) -> str:
    return trn("{count:,.0f} half-day", "{count:,.0f} half-days", count)


def week_names() -> tuple[str, ...]:
    return tuple(tr("Week {number}", number=week + 1) for week in range(WEEKS))


def weeks_in_words(weeks: Sequence[int]) -> str:
    if len(weeks) == WEEKS:
        return tr("every week")
    return trn("week {weeks}", "weeks {weeks}", len(weeks), weeks=joined([str(week + 1) for week in weeks]))


def short_half_days() -> tuple[str, ...]:
    days = (day_name(day, short=True) for day in range(DAYS))
    return tuple(half for day in days for half in (tr("{day} am", day=day), tr("{day} pm", day=day)))


def when(pattern: int) -> str:
    """Any set of half-days, such as "Tuesday mornings, weeks 1 and 3", in her own working week."""
    return _when(pattern, day_names(DAYS))


def when_in_week(half_days: int) -> str:
    """Some half-days of one week, such as "all day Monday and Tuesday morning"."""
    return _times(half_days, day_names(DAYS), 1)


@lru_cache(maxsize=1024)
def _when(pattern: int, days: tuple[str, ...]) -> str:
    alike: dict[int, list[int]] = {}
    for week in range(WEEKS):
        if half_days := pattern >> WEEK * week & (1 << WEEK) - 1:
            alike.setdefault(half_days, []).append(week)
    phrases = (
        join(", ", [_times(half_days, days, len(weeks)), weeks_in_words(weeks)]) for half_days, weeks in alike.items()
    )
    return join("; ", phrases)


def _times(half_days: int, days: Sequence[str], weeks: int) -> str:
    times = []
    for day, name in enumerate(days):
        morning, afternoon = half_days >> DAY * day & 1, half_days >> DAY * day + 1 & 1
        if morning and afternoon:
            times.append(tr("all day {day}", day=name))
        elif morning:
            times.append(trn("{day} morning", "{day} mornings", weeks, day=name))
        elif afternoon:
            times.append(trn("{day} afternoon", "{day} afternoons", weeks, day=name))
    return joined(times)


def capital(text: str) -> str:
    """For a cell of a table, in the reader's language."""
    shown = str(text)
    return shown[:1].upper() + shown[1:]
