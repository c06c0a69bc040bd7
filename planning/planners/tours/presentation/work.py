"""Each unit's tour as working days on the clock."""

import math
from dataclasses import replace

from planning.contract.description import View
from planning.contract.work import Staff, Stop, Team, Transport, Work, WorkDay, stay, timed
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import ToursProblem

DAY_MINUTES = 480


def work(problem: ToursProblem, plan: ToursPlan, view: View) -> Work:
    teams = tuple(
        Team(circuit.area.name, circuit.stops[0], Staff.MOBILE_TEAM, Transport.VEHICLE, _days(problem, circuit))
        for circuit in circuits_in(problem, plan, view)
    )
    days = max([math.ceil(60 * problem.parameters.period_hours / DAY_MINUTES), *(len(team.days) for team in teams)])
    return Work(teams, days, week_days=days if days <= 5 else None)


def _days(problem: ToursProblem, circuit: Circuit) -> tuple[WorkDay, ...]:
    """A stop belongs to the day in which most of it falls."""
    setup, depot = problem.parameters.setup_minutes, circuit.stops[0]
    stays = [
        replace(
            stay(stop, setup + 60 * hours),
            villages=tuple(circuit.villages[circuit.covered & (circuit.goes_to == stop)].tolist()),
            setup_minutes=setup,
        )
        for stop, hours in zip(circuit.stops, circuit.stay_hours.tolist(), strict=True)
    ]
    by_day: dict[int, list[Stop]] = {}
    for stop in timed(problem.travel, depot, stays):
        by_day.setdefault(int((stop.arrive + stop.leave) / 2 // DAY_MINUTES), []).append(stop)
    days, here = [], depot
    for number, stops in enumerate(by_day.values()):
        home = [stay(depot)] if number == len(by_day) - 1 and stops[-1].place != depot else []
        day = WorkDay(number, here, timed(problem.travel, here, [*stops, *home]))
        days.append(replace(day, night_away=day.end != depot))
        here = day.end
    return tuple(days)
