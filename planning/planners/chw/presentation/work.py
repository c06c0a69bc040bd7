"""The supervisors' week, and the workers who live in the villages."""

from dataclasses import replace

import numpy as np

from geodata.language.messages import tr, trn
from planning.contract.description import View
from planning.contract.work import Charge, FixedCare, Period, Staff, Team, Transport, Work, WorkDay, stay, timed
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Day, Roster


def work(problem: ChwProblem, plan: ChwPlan, view: View) -> Work:
    roster, limits = Roster.of(problem, plan), problem.parameters
    teams = tuple(
        Team(
            tr("Supervisor {number}", number=number + 1),
            supervisor.base,
            Staff.SUPERVISOR,
            Transport.MOTORBIKE,
            tuple(_day(problem, supervisor.base, *each) for each in enumerate(supervisor.days)),
            people=1,
        )
        for number, supervisor in enumerate(roster.supervisors)
    )
    clients: dict[int, list[int]] = {}
    for village, home in roster.homes.items():
        clients.setdefault(home, []).append(village)
    fixed = tuple(
        FixedCare(
            home,
            tuple(served := clients.get(home, [])),
            workers=workers,
            walks_km=tuple(problem.travel.km[home, served].tolist()),
            people=tuple(problem.people[served].tolist()),
        )
        for home, workers in roster.workers.items()
    )
    charges = [
        Charge(tr("Supervisor's pay"), 1, limits.supervisor_salary, Period.WEEK, team=number, is_pay=True)
        for number in range(len(teams))
    ]
    charges.append(Charge(tr("Health workers' pay"), sum(roster.workers.values()), limits.chw_salary, Period.WEEK))
    days = max([1, *(len(team.days) for team in teams)])
    near = np.flatnonzero(problem.facility_flat_km <= limits.facility_km).tolist()
    return Work(
        teams,
        days,
        week_days=days,
        day_minutes=60 * limits.day_hours,
        fixed=fixed,
        charges=tuple(charges),
        cost_per_km=limits.cost_per_km,
        near_facility={village: int(problem.facility[village]) for village in near},
    )


def _day(problem: ChwProblem, base: int, number: int, day: Day) -> WorkDay:
    stays = [
        replace(
            stay(village, 60 * problem.parameters.visit_hours * visits),
            villages=(village,),
            task=trn("Visit {count} health worker", "Visit {count} health workers", visits),
        )
        if visits
        else stay(village)
        for position, (village, visits) in enumerate(day.stops())
        if visits or position or village != base
    ]
    if stays and stays[-1].place != base:
        stays.append(stay(base))
    return WorkDay(number, base, timed(problem.travel, base, stays))
