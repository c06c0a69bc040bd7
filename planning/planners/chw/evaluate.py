"""Check a plan and work out its figures."""

from collections.abc import Iterable
from statistics import fmean

import numpy as np

from geodata.language.messages import tr, tr_later
from planning.contract.description import View
from planning.contract.evaluation import Evaluation, Figure, Service, Unserved
from planning.contract.people import UNCOUNTED
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster
from planning.planners.chw.rules import find_breaches
from planning.planners.chw.workload import Workload, unevenness, workload_of

_OVER_BUDGET = tr_later("The budget does not stretch to this village.")
_NO_WORKER = tr_later("The plan gives it no health worker.")


def evaluate(problem: ChwProblem, plan: ChwPlan, view: View) -> Evaluation:
    """The model of Cherkesly, Rancourt and Smilowitz (2017), for Liberia.

    Minimise workers' pay + supervisors' pay + cost_per_km × the km that supervisors ride in a week, such that:

    1. exactly the inhabited villages over `facility_km` from every facility are served, and only they house workers;
    2. each is served from one village with workers, within `radius_km` on foot and with no fewer people;
    3. the people served from a village are at most `max_people` × its workers;
    4. a village houses no more supervisors than workers, nor more than `max_supervisors_per_village`;
    5. a supervisor works at most `days_per_week` loops from home, each within `max_route_km` and `day_hours`;
    6. a village gets as many visits a week as it has workers.

    With a `budget`, rule 1 lets villages go unserved, the cost must fit, and the people served are maximised.
    """
    roster, limits = Roster.of(problem, plan), problem.parameters
    workloads = [workload_of(problem, supervisor) for supervisor in roster.supervisors]
    km = sum(workload.km for workload in workloads)
    cost = roster.salaries(problem) + limits.cost_per_km * km
    breaches = tuple(find_breaches(problem, roster, cost))

    reasons = {village: breach.message for breach in reversed(breaches) for village in breach.villages}
    walk_km = problem.facility_km.copy()
    unserved = []
    for village in problem.underserved.nonzero()[0].tolist():
        if village in roster.homes and village not in reasons:
            walk_km[village] = problem.travel.km[roster.homes[village], village]
        else:
            walk_km[village] = np.nan
            reason = reasons[village] if village in roster.homes else reason_left_out(problem, village)
            unserved.append(Unserved(village, reason))
    reached = problem.underserved & ~np.isnan(walk_km)
    people = float(problem.people[reached].sum())
    mean_walk_km = float(walk_km[reached] @ problem.people[reached]) / people if people else 0.0

    if limits.budget is None:
        tie_break = unevenness(problem, roster, workloads) if limits.even_workloads else km
    else:
        tie_break = cost + (1e-4 * unevenness(problem, roster, workloads) if limits.even_workloads else 0)
    return Evaluation(
        cost if limits.budget is None else people,
        (*_totals(problem, roster, cost, km, people, mean_walk_km), *_averages(workloads)),
        Service(tr("Walk to a health worker or facility"), "km", "lower", walk_km),
        breaches,
        tuple(unserved),
        tie_break,
    )


def reason_left_out(problem: ChwProblem, village: int) -> str:
    if not problem.may_work[village] and not problem.possible_homes([village])[village]:
        return tr("It must not have a health worker, and no larger village within the walking limit can have one.")
    if problem.parameters.budget is not None:
        unknown = problem.situation.places.population_unknown[village]
        return UNCOUNTED if unknown else _OVER_BUDGET
    return _NO_WORKER


def _totals(
    problem: ChwProblem, roster: Roster, cost: float, km: float, people: float, mean_walk_km: float
) -> list[Figure]:
    workers, needy = sum(roster.workers.values()), float(problem.people[problem.underserved].sum())
    budgeted = problem.parameters.budget is not None
    spent = Figure("cost", tr("Weekly cost"), cost, money=True, better="lower", main=True)
    reached = Figure("people_reached", tr("People reached"), people, better="higher", main=budgeted)
    return [
        *([reached, spent] if budgeted else [spent, reached]),
        Figure("workers", tr("Health workers"), workers, better="lower", main=True),
        Figure("supervisors", tr("Supervisors"), len(roster.supervisors), better="lower", main=True),
        Figure("road_km", tr("Riding a week"), km, "km", better="lower", main=True),
        Figure("share_reached", tr("Share of underserved people reached"), people / needy if needy else 1, share=True),
        Figure("underserved_villages", tr("Villages far from a facility"), int(problem.underserved.sum())),
        Figure("worker_villages", tr("Villages where workers live"), len(roster.workers)),
        Figure("people_per_worker", tr("People per worker, on average"), people / workers if workers else 0),
        Figure("mean_walk_km", tr("Average walk to a worker"), mean_walk_km, "km", decimals=2, better="lower"),
        Figure(
            "travel_cost",
            tr("Weekly cost of riding"),
            problem.parameters.cost_per_km * km,
            decimals=2,
            money=True,
            better="lower",
        ),
        Figure(
            "cost_per_person",
            tr("Weekly cost a person"),
            cost / people if people else 0,
            decimals=3,
            money=True,
            better="lower",
        ),
    ]


def _averages(workloads: list[Workload]) -> list[Figure]:
    def mean(key: str, label: str, values: Iterable[float], unit: str = "") -> Figure:
        return Figure(key, label, fmean(values) if workloads else 0, unit, decimals=1)

    hours = [workload.hours for workload in workloads]
    spread = max(hours, default=0) - min(hours, default=0)
    return [
        mean("supervisor_days", tr("Supervisor's average days a week"), (each.days for each in workloads)),
        mean("supervisor_km", tr("Supervisor's average riding"), (each.km for each in workloads), "km"),
        mean(
            "supervisor_visit_hours",
            tr("Supervisor's average visits"),
            (each.visit_hours for each in workloads),
            tr("hours"),
        ),
        mean("supervisor_work_hours", tr("Supervisor's average week"), hours, tr("hours")),
        Figure("workload_gap_hours", tr("Longest week less shortest"), spread, tr("hours"), decimals=1, better="lower"),
    ]
