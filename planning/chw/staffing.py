"""The workers' half of the problem: who is served from where, and how many workers that takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from planning.chw.groups import service_between, split
from planning.chw.problem import ChwProblem, Numbers, Values
from planning.chw.roster import Roster
from planning.mip import Indices, Model


def workers_for(problem: ChwProblem, people: Values) -> Numbers:
    return np.maximum(1, np.ceil(people / problem.parameters.max_people - 1e-12)).astype(np.int64)


def useful_workers(problem: ChwProblem, villages: Numbers) -> Numbers:
    """The workers that each village would have if it served all that it may."""
    catchment = service_between(problem, villages, villages) @ problem.people[villages]
    return workers_for(problem, catchment) * problem.may_work[villages]


@dataclass(frozen=True, eq=False)
class Staffing:
    """Variables in a model: `workers` for each village, and `serves` for each pair of `homes` and `clients`."""

    villages: Numbers
    service: NDArray[np.bool_]
    homes: Numbers
    clients: Numbers
    serves: Indices
    workers: Indices

    def roster(self, values: Values) -> Roster:
        chosen, counts = values[self.serves] > 0.5, np.round(values[self.workers]).astype(int).tolist()
        clients, homes = (self.villages[ends[chosen]].tolist() for ends in (self.clients, self.homes))
        workers = {village: count for village, count in zip(self.villages.tolist(), counts, strict=True) if count}
        return Roster(workers, dict(zip(clients, homes, strict=True)))


def add_staffing(model: Model, problem: ChwProblem, villages: Numbers, most_workers: Numbers) -> Staffing:
    """Add the rules on serving villages, without any costs. Under a budget a village may go unserved."""
    count, people, service = len(villages), problem.people[villages], service_between(problem, villages, villages)
    homes, clients = service.nonzero()
    serves = model.add_variables(len(homes), upper=1, integer=True)
    workers = model.add_variables(count, lower=problem.must_work[villages], upper=most_workers, integer=True)
    model.add_rows(count, clients, serves, lower=problem.parameters.budget is None, upper=1)
    loads = np.r_[people[clients] / problem.parameters.max_people, -np.ones(count)]
    model.add_rows(count, np.r_[homes, :count], np.r_[serves, workers], loads, upper=0)
    needs = np.r_[workers_for(problem, people)[clients], -np.ones(len(homes))]
    model.add_rows(len(homes), np.tile(np.arange(len(homes)), 2), np.r_[serves, workers[homes]], needs, upper=0)
    return Staffing(villages, service, homes, clients, serves, workers)


def fewest_workers(problem: ChwProblem, villages: Numbers, seconds: float, stop: Callable[[], bool]) -> int:
    """A number of workers below which these villages cannot all be served. Failing time, it goes by people alone."""
    least = problem.workers_for(float(problem.people[villages].sum()))
    if not 2 < len(villages) <= 200 or seconds <= 0 or stop():
        return least
    model = Model()
    model.set_costs(add_staffing(model, problem, villages, useful_workers(problem, villages)).workers, 1)
    bound = model.solve(seconds, stop=stop, options={"mip_heuristic_run_feasibility_jump": False}).bound
    return max(least, int(np.ceil(bound - 1e-4))) if np.isfinite(bound) else least


def walking_groups(problem: ChwProblem, villages: Numbers) -> list[Numbers]:
    """The positions of the villages that could share workers, directly or through others."""
    blocks = np.array_split(villages, 1 + len(villages) // 500)
    return split(vstack([csr_array(service_between(problem, homes, villages)) for homes in blocks], format="csr"))
