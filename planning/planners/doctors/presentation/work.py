"""Each doctor's month on the clock."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from geodata.language.messages import tr
from planning.contract.work import Staff, Team, Transport, Work, WorkDay, stay, timed
from planning.planners.doctors.month.patterns import DAY, MONTH, WEEK
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of
from planning.planners.doctors.problem import Problem

HALF_DAY_MINUTES = 210


def work(problem: Problem, plan: DoctorsPlan) -> Work:
    teams = tuple(
        Team(
            tr("Doctor {number}", number=number + 1),
            month.base,
            Staff.DOCTOR,
            Transport.VEHICLE,
            tuple(_days(problem, month)),
        )
        for number, month in enumerate(months_of(problem.places, plan))
    )
    return Work(teams, MONTH // DAY, week_days=WEEK // DAY)


def _days(problem: Problem, month: Month) -> Iterator[WorkDay]:
    """A doctor stays put in a free half-day, and goes home after the last visit of a trip."""
    here = month.base
    for first in range(0, MONTH, DAY):
        cells = month.cells[first : first + DAY]
        stays = [
            replace(stay(village, HALF_DAY_MINUTES * len(list(run))), villages=(village,))
            for village, run in groupby(cells)
            if village != FREE
        ]
        if not stays:
            continue
        trip_end = (first // problem.trip + 1) * problem.trip
        away = any(village != FREE for village in month.cells[first + DAY : trip_end])
        clock = HALF_DAY_MINUTES if cells[0] == FREE else 0
        stops = timed(problem.travel, here, stays if away else [*stays, stay(month.base)], clock)
        yield WorkDay(first // DAY, here, stops, night_away=away)
        here = stops[-1].place
