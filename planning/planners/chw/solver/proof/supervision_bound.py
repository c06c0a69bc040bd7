"""A bound for districts too large for a tree: the fewest workers, and then the fewest supervisors who reach them.

The workers of each walking group are counted exactly. An integer program then places supervisors so that every
village has a base in reach of a possible home, and so that their days hold all the visits, each of which takes its
share of the fullest day that its distance allows. Routes, and the rule that a base has a worker, are left out. So no
plan needs more workers in a village than its catchment can occupy, and every plan is a solution of at most its cost.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, csgraph, csr_array, vstack

from planning.planners.chw.problem import SLACK, ChwProblem, Numbers, Values
from planning.planners.chw.solver.groups import split
from planning.planners.chw.solver.staffing import fewest_workers, service_links, useful_workers, walking_groups
from planning.toolkit.mip import Model

_BLOCK = 100  # villages at a time, so that the search is not kept waiting for the GIL
_MOST_STEPS = 6e8  # of the search for shortest ways
_MOST_LINKS = 150_000  # between a base and a walking group, in one program
_PAIRS_A_SECOND = 25_000
_TINY_KM = 1e-9  # a sparse table cannot hold 0


def supervision_bounds(
    problem: ChwProblem, villages: Numbers, seconds_left: Callable[[], float], prove: Callable[[float], object]
) -> None:
    """Prove ever higher bounds on the cost of serving all of `villages`, for as long as there are `seconds_left`."""
    limits, groups = problem.parameters, walking_groups(problem, villages)

    def stop() -> bool:
        return seconds_left() <= 0

    workers = np.array([fewest_workers(problem, villages[part], seconds_left() / 4, stop) for part in groups])
    pay, week = limits.chw_salary * float(workers.sum()), limits.days_per_week * problem.visits_within()
    prove(pay + limits.supervisor_salary * math.ceil(workers.sum() / week))
    if stop() or (reach := _reach(problem, villages, stop)) is None:
        return
    group_of = np.zeros(len(villages), dtype=np.int64)
    for number, part in enumerate(groups):
        group_of[part] = number
    service = service_links(problem, villages)
    parts = split(csr_array(reach[0] + service))
    visits = [workers[np.unique(group_of[part])].sum() for part in parts]
    costs = limits.supervisor_salary * np.ceil(np.array(visits) / week)
    for number, part in enumerate(parts):

        def raised(bound: float, number: int = number) -> None:
            if bound > costs[number]:
                costs[number] = bound
                prove(pay + float(costs.sum()))

        if stop():
            return
        km, own_service = reach[0][part][:, part].tocoo(), service[part][:, part]
        seconds = min(1, 2 * len(part) / sum(map(len, parts[number:]))) * seconds_left()
        if km.nnz > _PAIRS_A_SECOND * seconds:  # not even the first linear program would be solved
            continue
        if model := _program(problem, villages[part], km, reach[1], own_service, group_of[part], workers):
            model.solve(seconds, gap=1e-3, stop=stop, on_bound=raised)
    prove(pay + float(costs.sum()))


def _reach(problem: ChwProblem, villages: Numbers, stop: Callable[[], bool]) -> tuple[csr_array, float] | None:
    """The least km of a day that takes in two villages, where that is allowed; and the highest speed on any leg.

    A day may pass through any villages. Taking each leg at the shorter of its two directions halves the search.
    """
    count, travel, half = len(problem.people), problem.travel, problem.parameters.max_route_km / 2 + SLACK
    blocks, top_kmh = [], 0.0
    for first in range(0, count, _BLOCK):
        km, hours = (table[first : min(first + _BLOCK, count), :count] for table in (travel.drive_km, travel.hours))
        usable = (km <= 2 * half) & np.isfinite(hours)
        moving = usable & (km > 0)
        top_kmh = max(top_kmh, float((km[moving] / np.maximum(hours[moving], 1e-12)).max(initial=0)))
        blocks.append(csr_array(np.where(usable & (km <= half), np.maximum(km, _TINY_KM), 0)))
    legs = vstack(blocks, format="csr")
    if (np.diff(legs.indptr).astype(float) ** 2).sum() > _MOST_STEPS:
        return None
    blocks = []
    for some in np.array_split(villages, 1 + len(villages) // _BLOCK):
        if stop():
            return None
        km = csgraph.dijkstra(legs, directed=False, indices=some, limit=half)[:, villages]
        blocks.append(csr_array(np.where(np.isfinite(km), np.maximum(2 * km, _TINY_KM), 0)))
    return vstack(blocks, format="csr"), top_kmh or math.inf


def _program(
    problem: ChwProblem,
    villages: Numbers,
    km: coo_array,
    top_kmh: float,
    service: csr_array,
    group_of: Numbers,
    workers: Numbers,
) -> Model | None:
    """Supervisors' pay and riding, for villages that no day and no walk links to any others."""
    limits, count, most = problem.parameters, len(villages), useful_workers(problem, villages)
    room = np.floor((limits.day_hours + 2 * SLACK - km.data / top_kmh) / limits.visit_hours)
    kept = problem.may_base[villages[km.row]] & (most[km.col] > 0) & (room >= 1)
    base, home, room, day_km = km.row[kept], km.col[kept], room[kept], km.data[kept]
    at_home = base == home
    fullest = np.minimum(most, problem.visits_within()).astype(float)  # a day at home, or else the fullest away
    np.maximum.at(fullest, base[~at_home], room[~at_home])
    share = 1 / np.where(at_home, fullest[base], room)

    # A base's visits to the other villages of one walking group are counted together, at the least that any costs.
    keys, link = np.unique(np.column_stack([base, group_of[home], at_home]), axis=0, return_inverse=True)
    if len(keys) > _MOST_LINKS:
        return None
    days, link_km = (_least(link.ravel(), values, len(keys)) for values in (share, share * day_km * ~at_home))
    groups, group = np.unique(keys[:, 1], return_inverse=True)
    capacity = np.minimum(np.bincount(link.ravel(), most[home], len(keys)), workers[keys[:, 1]])

    model, each = Model(), np.arange(len(keys))
    allowed = problem.may_base[villages] * problem.most_supervisors
    supervisors = model.add_variables(
        count, cost=limits.supervisor_salary, lower=problem.must_base[villages], upper=allowed, integer=True
    )
    visits = model.add_variables(len(keys), cost=limits.cost_per_km * link_km, upper=capacity)
    model.add_rows(len(groups), group, visits, lower=workers[groups])
    weeks = np.r_[days, np.full(count, -limits.days_per_week)]
    model.add_rows(count, np.r_[keys[:, 0], :count], np.r_[visits, supervisors], weeks, upper=0)
    links = np.r_[np.ones(len(keys)), -capacity]
    model.add_rows(len(keys), np.r_[each, each], np.r_[visits, supervisors[keys[:, 0]]], links, upper=0)
    covers = (csr_array((np.ones(len(base)), (base, home)), shape=(count, count)) @ service.astype(float)).tocoo()
    model.add_rows(count, covers.col, supervisors[covers.row], lower=1)
    return model


def _least(link: Numbers, values: Values, count: int) -> Values:
    least = np.full(count, np.inf)
    np.minimum.at(least, link, values)
    return least
