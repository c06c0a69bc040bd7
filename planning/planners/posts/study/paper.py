"""The study's integer program as it is printed, with our further limits added when they are switched on."""

import math

import numpy as np
import pulp

from geodata.errors import InputError
from geodata.language.messages import tr
from planning.planners.posts.diagnose import impossible
from planning.planners.posts.layout import NO_POST, plan_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import SLACK, Problem
from planning.planners.posts.solver.auto import warm_up
from planning.planners.posts.solver.instance import distances_of
from planning.toolkit.mip import solve_pulp
from planning.toolkit.search import Search

__all__ = ["solve", "warm_up"]  # the search for remedies is compiled

MOST_PAIRS = 200_000


def solve(problem: Problem, search: Search[PostsPlan]) -> None:
    sites = np.flatnonzero(problem.candidate).tolist()
    if not sites:  # nor, then, any village
        search.offer(PostsPlan(open=(), seasons={}))
        search.prove(0)
        return
    if (pairs := int(problem.to_serve.sum()) * len(sites)) > MOST_PAIRS:
        raise InputError(
            tr(
                "The study's own model would weigh {pairs:,} pairs of a village and a site, and can handle "
                '{most:,}. Use the method "auto".',
                pairs=pairs,
                most=MOST_PAIRS,
            )
        )
    seasons, rate = range(len(problem.seasons)), problem.parameters.cost_per_person_km
    covers = problem.parameters.covers
    limit_km = problem.parameters.reach_km if covers else problem.max_journey_km
    model = pulp.LpProblem("posts", pulp.LpMaximize if covers else pulp.LpMinimize)
    opened = {j: model.add_variable(f"y_{j}", cat="Binary") for j in sites}
    operated = {(k, j): model.add_variable(f"u_{k}_{j}", cat="Binary") for k in seasons for j in sites}
    goes, travel = {}, []
    workload: dict[tuple[int, int], list[tuple[pulp.LpVariable, float]]] = {key: [] for key in operated}
    for k, i in np.argwhere(problem.to_serve).tolist():
        if search.stopped:
            return
        people, km = float(problem.people[k, i]), problem.km[k][i]
        within = [j for j in sites if math.isfinite(km[j]) and problem.flat_km[k][i, j] <= limit_km + SLACK]
        for j in within:
            goes[k, i, j] = choice = model.add_variable(f"x_{k}_{i}_{j}", cat="Binary")
            travel.append((choice, rate * people * float(km[j])))
            workload[k, j].append((choice, people))
            model += choice <= operated[k, j]
        posts = pulp.lpSum(goes[k, i, j] for j in within)
        model += posts <= 1 if covers else posts == 1
    for (k, j), works in operated.items():
        if search.stopped:
            return
        served = pulp.LpAffineExpression(workload[k, j])
        model += works <= opened[j]
        model += served >= float(problem.min_workload[j]) * works
        if math.isfinite(problem.capacity[j]):
            model += served <= float(problem.capacity[j]) * works
    for k in seasons:
        count = pulp.lpSum(operated[k, j] for j in sites)
        model += count >= float(problem.fewest_operated[k])
        model += count <= min(float(problem.most_operated[k]), len(sites))
    model += pulp.lpSum(opened.values()) <= min(problem.max_open, len(sites))
    for j in sites:
        if problem.kept[j]:
            model += opened[j] == 1
        if problem.barred[j]:
            model += opened[j] == 0
        if problem.required[j]:
            model += pulp.lpSum(operated[k, j] for k in seasons) >= 1
    spending = pulp.LpAffineExpression(
        [(variable, float(problem.opening_cost[j])) for j, variable in opened.items()]
        + [(variable, float(problem.operating_cost[key])) for key, variable in operated.items()]
    )
    if math.isfinite(problem.budget):
        model += spending <= problem.budget
    covered = [(choice, people / len(seasons)) for pairs in workload.values() for choice, people in pairs]
    model += pulp.LpAffineExpression(covered) if covers else spending + pulp.LpAffineExpression(travel)

    def offer() -> None:
        working, post = np.zeros(problem.operating_cost.shape, dtype=bool), np.full(problem.people.shape, NO_POST)
        for key, variable in operated.items():
            working[key] = variable.varValue > 0.5
        for (k, i, j), variable in goes.items():
            if variable.varValue > 0.5:
                post[k, i] = j
        search.offer(plan_of(problem, working.any(axis=0) | problem.kept, working, post))

    outcome = solve_pulp(
        model,
        search.seconds_left,
        gap=1e-7,
        seed=search.seed,
        stop=lambda: search.stopped,
        on_solution=offer,
        on_bound=search.prove,
    )
    if outcome.status == "infeasible" and (distances := distances_of(problem, np.flatnonzero(problem.candidate))):
        raise impossible(problem, distances, search)
