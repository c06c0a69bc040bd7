"""Each unit's tour as working days on the clock."""

from collections.abc import Iterator
from dataclasses import replace

from geodata.language.messages import tr
from planning.contract.description import View
from planning.contract.work import Staff, Stop, Team, Transport, Work, WorkDay, stay, timed
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.days.timetable import Call
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import ToursProblem

WEEK_DAYS = 5


def work(problem: ToursProblem, plan: ToursPlan, view: View) -> Work:
    parameters = problem.parameters
    teams = tuple(
        Team(
            tr("Mobile unit: {area}", area=each.name),
            each.stops[0],
            Staff.MOBILE_TEAM,
            Transport.VEHICLE,
            tuple(work_days(problem, each)),
        )
        for each in circuits_in(problem, plan, view)
    )
    days = max([parameters.days or 1, *(day.day + 1 for team in teams for day in team.days)])
    return Work(
        teams,
        days,
        week_days=days if days <= WEEK_DAYS else None,
        day_minutes=parameters.days and 60 * parameters.period_hours / parameters.days,
        near_facility=problem.served.facilities,
    )


def work_days(problem: ToursProblem, circuit: Circuit) -> Iterator[WorkDay]:
    here = depot = circuit.stops[0]
    for number, calls in enumerate(circuit.timetable if circuit.visits else ()):
        stops = timed(problem.travel, here, [_stop(problem, circuit, call) for call in calls])
        day = WorkDay(number, here, stops)
        here = day.end
        yield replace(day, night_away=here != depot)


def _stop(problem: ToursProblem, circuit: Circuit, call: Call) -> Stop:
    place, setup = circuit.stops[call.position], problem.parameters.setup_minutes * call.sets_up
    stop = stay(place, setup + 60 * call.hours)
    if not call.care:
        return replace(stop, task=tr("Load the vehicle") if call.sets_up else tr("Sleep here") if call.position else "")
    share = call.hours / (circuit.stay_hours[call.position] or 1)
    return replace(
        stop,
        villages=tuple(circuit.villages[circuit.covered & (circuit.goes_to == place)].tolist()),
        setup_minutes=setup,
        patients=round(share * circuit.stop_attendance[call.position]),
    )
