"""Each doctor's month as work."""

from dataclasses import replace

from geodata.language.messages import tr, trn
from planning.contract.work import Staff, Stop, Team, Transport, Work
from planning.planners.doctors.month.clock import clock_of
from planning.planners.doctors.month.patterns import DAY, MONTH, WEEK
from planning.planners.doctors.plan import DoctorsPlan, months_of
from planning.planners.doctors.problem import Problem

NOTICEABLE_MINUTES = 10  # of a half-day, that driving takes


def work(problem: Problem, plan: DoctorsPlan) -> Work:
    teams = tuple(
        Team(
            tr("Doctor {number}", number=number),
            month.base,
            Staff.DOCTOR,
            Transport.VEHICLE,
            tuple(
                replace(day, stops=tuple(_marked(problem, stop, month.base) for stop in day.stops))
                for day in clock_of(problem, month).days
            ),
        )
        for number, month in enumerate(months_of(problem.places, plan), start=1)
    )
    return Work(
        teams,
        MONTH // DAY,
        week_days=WEEK // DAY,
        day_minutes=problem.parameters.day_minutes,
        near_facility=problem.served.facilities,
    )


def _marked(problem: Problem, stop: Stop, base: int) -> Stop:
    if not stop.villages:
        return stop if stop.place == base else replace(stop, task=tr("Sleep here, for tomorrow's visit"))
    kept = stop.leave - stop.arrive
    if kept < 1:
        return replace(stop, villages=(), task=tr("Driving takes this whole half-day"))
    if (lost := 60 * problem.parameters.half_day_hours - kept) >= NOTICEABLE_MINUTES:
        words = trn(
            "Driving takes {count:,.0f} minute of this half-day",
            "Driving takes {count:,.0f} minutes of this half-day",
            lost,
        )
        return replace(stop, task=words)
    return stop
