"""Each supervisor's week in numbers, as in Tables 9 to 11 of the study."""

import math
from dataclasses import dataclass

import numpy as np

from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster, Supervisor


@dataclass(frozen=True)
class Workload:
    """A day whose road is cut adds no riding, so that the figures of a broken plan can still be read."""

    days: int
    visits: int
    km: float
    road_hours: float
    visit_hours: float

    @property
    def hours(self) -> float:
        return self.road_hours + self.visit_hours


def workload_of(problem: ChwProblem, supervisor: Supervisor) -> Workload:
    rides = [(day.km(problem), day.road_hours(problem)) for day in supervisor.days]
    rides = [ride for ride in rides if math.isfinite(sum(ride))]
    visits = supervisor.visit_count
    km, road_hours = sum(km for km, _ in rides), sum(hours for _, hours in rides)
    return Workload(len(supervisor.days), visits, km, road_hours, visits * problem.parameters.visit_hours)


def unevenness(problem: ChwProblem, roster: Roster, workloads: list[Workload]) -> float:
    """The variance of supervisors' hours plus that of workers' people, each as a share of a full load."""
    limits, loads = problem.parameters, roster.loads(problem)
    weeks = np.array([workload.hours for workload in workloads]) / (limits.day_hours * limits.days_per_week)
    counts = np.array(list(roster.workers.values()), dtype=np.int64)
    people = np.repeat(np.array([loads.get(home, 0) for home in roster.workers]) / counts, counts) / limits.max_people
    return sum(float(shares.var()) for shares in (weeks, people) if len(shares))
