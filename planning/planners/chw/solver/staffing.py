"""The workers' half of the problem: who is served from where, and how many workers that takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from planning.planners.chw.problem import ChwProblem, Numbers, Values
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.groups import service_between, split
from planning.toolkit.mip import Indices, Model

MOST_COUNTED = 5000  # villages in a walking group, up to which its fewest workers are sought
MOST_CLIENTS = 10  # of one village, up to which every set of them is looked at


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


def add_catchments(model: Model, problem: ChwProblem, staffing: Staffing, most_workers: Numbers) -> Indices:
    """Have each village that could need several workers choose one set to serve, with whole workers for it.

    This rules out no plan, but many fractions of one. The variables returned say whether a village serves anybody.
    """
    is_staffed = model.add_variables(len(staffing.villages), upper=1)
    for home in np.flatnonzero(most_workers > 1).tolist():
        pairs = np.flatnonzero(staffing.homes == home)
        sets, needs = _largest_sets(problem, problem.people[staffing.villages[staffing.clients[pairs]]])
        own = np.r_[staffing.serves[pairs], staffing.workers[home], is_staffed[home]]
        rows = model.add_rows(len(own), np.arange(len(own)), own, np.r_[np.ones(len(pairs)), -1, -1], upper=0)
        weights = np.column_stack([-sets, needs, np.ones(len(sets))])
        chosen, at = weights.nonzero()
        model.add_variables(len(sets), upper=1, entries=(chosen, rows[at], weights[chosen, at]))
    return is_staffed


def _largest_sets(problem: ChwProblem, people: Values) -> tuple[Numbers, Numbers]:
    """The sets of villages, as rows of ones, that could take no other without a worker more; and their workers."""
    if len(people) > MOST_CLIENTS:
        return np.ones((1, len(people)), dtype=np.int64), np.ones(1, dtype=np.int64)
    sets = np.arange(1, 2 ** len(people))[:, None] >> np.arange(len(people)) & 1
    loads = sets @ people
    needs = workers_for(problem, loads)
    is_largest = ((sets == 1) | (workers_for(problem, loads[:, None] + people) > needs[:, None])).all(axis=1)
    return sets[is_largest], needs[is_largest]


def fewest_workers(problem: ChwProblem, villages: Numbers, seconds: float, stop: Callable[[], bool]) -> int:
    """A number of workers below which these villages cannot all be served. Failing time, it goes by people alone."""
    least = problem.workers_for(float(problem.people[villages].sum()))
    if not 2 < len(villages) <= MOST_COUNTED or seconds <= 0 or stop():
        return least
    model = Model()
    model.set_costs(add_staffing(model, problem, villages, useful_workers(problem, villages)).workers, 1)
    bound = model.solve(seconds, stop=stop, options={"mip_heuristic_run_feasibility_jump": False}).bound
    return max(least, int(np.ceil(bound - 1e-4))) if np.isfinite(bound) else least


def walking_groups(problem: ChwProblem, villages: Numbers) -> list[Numbers]:
    """The positions of the villages that could share workers, directly or through others."""
    return split(service_links(problem, villages))


def service_links(problem: ChwProblem, villages: Numbers) -> csr_array:
    """`service_between` these villages, without ever holding the whole square."""
    blocks = np.array_split(villages, 1 + len(villages) // 500)
    return vstack([csr_array(service_between(problem, homes, villages)) for homes in blocks], format="csr")
