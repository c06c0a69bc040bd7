"""Times of the month in plain words."""

from collections.abc import Sequence
from functools import lru_cache

from geodata.wording import joined
from planning.contract.weekdays import day_name, day_names
from planning.planners.doctors.month.patterns import DAY, WEEK, WEEKS, slots_in

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
HALVES = ("morning", "afternoon")
HALF_DAYS = tuple(f"{day} {half}" for day in DAYS for half in HALVES)
WEEK_NAMES = tuple(f"Week {week + 1}" for week in range(WEEKS))

RULES = {
    1: "one half-day a month",
    2: "two half-days in a row, or the same half-day every other week",
    4: "the same two half-days in a row every other week, or the same half-day every week",
    8: "the same two half-days in a row every week, or one half-day in every five",
    12: "the same three half-days in a row every week",
}


def doctor_name(doctor: int) -> str:
    return f"Doctor {doctor + 1}"


def weeks_in_words(weeks: Sequence[int]) -> str:
    if len(weeks) == WEEKS:
        return "every week"
    return f"week{'s' * (len(weeks) > 1)} {joined([str(week + 1) for week in weeks])}"


def short_half_days() -> tuple[str, ...]:
    return tuple(f"{day_name(day, short=True)} {half}" for day in range(len(DAYS)) for half in ("am", "pm"))


def when(pattern: int) -> str:
    """Any set of half-days, such as "Tuesday mornings, weeks 1 and 3", in her own working week."""
    return _when(pattern, day_names(len(DAYS)))


@lru_cache(maxsize=1024)
def _when(pattern: int, days: tuple[str, ...]) -> str:
    alike: dict[int, list[int]] = {}
    for week in range(WEEKS):
        if half_days := pattern >> WEEK * week & (1 << WEEK) - 1:
            alike.setdefault(half_days, []).append(week)
    phrases = []
    for half_days, weeks in alike.items():
        plural, times = "s" * (len(weeks) > 1), []
        for day, name in enumerate(days):
            halves = list(slots_in(half_days >> DAY * day & 0b11))
            if halves:
                times.append(f"all day {name}" if len(halves) == DAY else f"{name} {HALVES[halves[0]]}{plural}")
        phrases.append(f"{joined(times)}, {weeks_in_words(weeks)}")
    return "; ".join(phrases)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
