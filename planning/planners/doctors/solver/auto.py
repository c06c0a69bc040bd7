"""The automatic method: annealing for plans, beside a proof for small districts and a bound for the rest."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import numpy as np

from planning.planners.doctors.diagnose import begin
from planning.planners.doctors.evaluate import evaluate
from planning.planners.doctors.parameters import DoctorsParameters
from planning.planners.doctors.plan import DoctorsPlan, plan_of
from planning.planners.doctors.problem import Problem, prepare
from planning.planners.doctors.solver.proof.flows import prove_flow_bound
from planning.planners.doctors.solver.proof.partition import can_prove, prove_best
from planning.planners.doctors.solver.proof.radial import prove_radial_bound
from planning.planners.doctors.solver.proof.trips import prove_trip_bound
from planning.planners.doctors.solver.search.annealer import roads_of, rules_of
from planning.planners.doctors.solver.search.rounds import Rounds, works_by_parts
from planning.planners.doctors.solver.search.start import inward_start, shared_start
from planning.toolkit.sample import sample_situation
from planning.toolkit.search import Search

STARTS_AT_ONCE = True
# The shares of one thread's time that go to proving.
_PROOF_SHARE, _BOUND_SHARE = 0.6, 0.2
_PLAIN_STARTS = 5
_QUICK_VILLAGES = 600


def warm_up() -> None:
    problem = prepare(sample_situation(), DoctorsParameters())
    search: Search[DoctorsPlan] = Search(lambda plan: evaluate(problem, plan, {}), time_limit=np.inf)
    Rounds(problem, search, roads_of(problem), rules_of(problem), 0).first()
    shared_start(problem, problem.doctors_at_work, np.random.default_rng(0))
    prove_trip_bound(problem, search, lambda: search.bound is not None)
    prove_best(problem, search, lambda: False)


def solve(problem: Problem, search: Search[DoctorsPlan]) -> None:
    # The plain plan drives several times too far, so it is shown only where a better one takes a while.
    is_quick = len(problem.villages) <= _QUICK_VILLAGES and not search.compiling
    with search.unannounced() if is_quick else nullcontext():
        has_work = begin(problem, search)
    if not has_work or not _wait_for_compiler(problem, search):
        return
    roads, rules = roads_of(problem), rules_of(problem)
    if works_by_parts(problem) and search.threads > 1:
        with ThreadPoolExecutor(search.threads - 1) as helpers:
            rounds = Rounds(problem, search, roads, rules, 0, helpers)
            rounds.first()
            proving = helpers.submit(_prove, problem, search)
            rounds.rest()
            proving.result()
        return
    leader, *others = (Rounds(problem, search, roads, rules, thread) for thread in range(max(1, search.threads)))

    def lead() -> None:
        leader.first()
        _prove(problem, search)
        leader.rest()

    search.together(lead, *(rounds.rest for rounds in others))


def _prove(problem: Problem, search: Search[DoctorsPlan]) -> None:
    if not problem.is_settled:
        return
    if can_prove(problem):
        prove_best(problem, search, partial(_is_past, search, search.seconds + _PROOF_SHARE * search.seconds_left))
    # Only the radial and the flow bound know of a limit on bases. Without one, the trip bound says more than both.
    limited = problem.most_bases < len(problem.bases)
    bounds = (prove_radial_bound, prove_trip_bound, prove_flow_bound) if limited else (prove_trip_bound,)
    end = search.seconds + _BOUND_SHARE * search.seconds_left
    for position, prove_bound in enumerate(bounds):
        if not _is_past(search, end):
            share = (end - search.seconds) / (len(bounds) - position)
            prove_bound(problem, search, partial(_is_past, search, search.seconds + share))


def _wait_for_compiler(problem: Problem, search: Search[DoctorsPlan]) -> bool:
    """Meanwhile offer what plain Python can find. False if the search ends first."""
    random = np.random.default_rng(search.seed % 2**32)
    for _ in range(_PLAIN_STARTS):
        if search.compiling and not search.stopped:
            search.offer(plan_of(problem.places, inward_start(problem, problem.doctors_at_work, random)))
    return search.wait_for_compiler()


def _is_past(search: Search[DoctorsPlan], seconds: float) -> bool:
    return search.done or search.seconds > seconds
