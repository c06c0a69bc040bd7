"""The study's heuristic (chapter 7): route one clustering after another, and keep the best."""

from contextlib import suppress
from functools import cache, partial

import numpy as np

from geodata.errors import InputError
from geodata.language.messages import tr
from planning.planners.doctors.diagnose import begin
from planning.planners.doctors.evaluate import evaluate
from planning.planners.doctors.plan import DoctorsPlan, Month, months_of, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver import auto
from planning.planners.doctors.solver.proof.partition import can_prove, prove_best
from planning.planners.doctors.solver.search.annealer import roads_of, rules_of
from planning.planners.doctors.solver.search.layout import Roads
from planning.planners.doctors.solver.search.rounds import Rounds
from planning.planners.doctors.solver.search.start import inward_start
from planning.planners.doctors.study.clusters import Cluster, Clustering
from planning.toolkit.search import ImpossibleError, Search

_MOST_VILLAGES = 500
_ROUTING_STEPS = 400  # for each village


def warm_up() -> None:
    auto.warm_up()


def solve(problem: Problem, search: Search[DoctorsPlan]) -> None:
    if not begin(problem, search):
        return
    if len(problem.villages) > _MOST_VILLAGES:
        raise InputError(
            tr(
                "{villages:,} villages are too many for the study's clustering, which holds {most}. "
                'Use the method "auto", or plan a part of the district.',
                villages=len(problem.villages),
                most=_MOST_VILLAGES,
            )
        )
    route_clusterings(problem, search, problem.parameters.cluster_rounds)


def route_clusterings(problem: Problem, search: Search[DoctorsPlan], rounds: int) -> None:
    hint = inward_start(problem, problem.doctors_at_work, np.random.default_rng(search.seed % 2**32))
    clustering = Clustering(problem, hint)
    route = cache(partial(_best_month, problem, roads_of(problem), search))
    for _ in range(rounds):
        # Proving one clustering best could take all the time, so it gets more only if it has found none.
        clusters = clustering.next_best(search, search.seconds_left / 4)
        clusters = clusters or clustering.next_best(search, 0.9 * search.seconds_left)
        if search.stopped or not clusters:
            return
        months = [month for cluster in clusters if (month := route(cluster))]
        search.offer(plan_of(problem.places, months))  # refused if a cluster has no month that keeps the rules
        first = next((cluster for cluster in clusters if len(cluster.villages) > 1), None)
        if problem.parameters.cluster_variant == 1 and first:
            clustering.break_up(first)


def _best_month(whole: Problem, roads: Roads, outer: Search[DoctorsPlan], cluster: Cluster) -> Month | None:
    """The thesis solves its integer program for the one doctor. Branch and bound finds the same month much sooner."""
    problem = whole.of_one_doctor(cluster.base, cluster.villages)
    search: Search[DoctorsPlan] = Search(
        lambda plan: evaluate(problem, plan, {}), time_limit=np.inf, seed=outer.seed, cancelled=lambda: outer.stopped
    )
    Rounds(problem, search, roads, rules_of(problem), 0).first(_ROUTING_STEPS)
    if can_prove(problem):
        with suppress(ImpossibleError):
            prove_best(problem, search, lambda: search.done)
    return months_of(problem.places, search.best)[0] if search.best else None
