"""The automatic method: annealing for plans, beside a proof for small districts and a bound for the rest."""

from functools import partial

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel import Travel
from planning.doctors.evaluate import evaluate
from planning.doctors.limits import begin
from planning.doctors.parameters import DoctorsParameters
from planning.doctors.plan import DoctorsPlan
from planning.doctors.problem import Problem, prepare
from planning.doctors.proof.flows import prove_flow_bound
from planning.doctors.proof.partition import can_prove, prove_best
from planning.doctors.search.annealer import roads_of, rules_of
from planning.doctors.search.rounds import Rounds
from planning.search import Search
from planning.situation import Situation

# The shares of one thread's time that go to proving.
_PROOF_SHARE, _BOUND_SHARE = 0.6, 0.2


def solve(problem: Problem, search: Search[DoctorsPlan]) -> None:
    if not begin(problem, search) or search.stopped:
        return
    roads, rules = roads_of(problem), rules_of(problem)
    leader, *others = (Rounds(problem, search, roads, rules, thread) for thread in range(max(1, search.threads)))

    def lead() -> None:
        leader.first()
        if can_prove(problem):
            prove_best(problem, search, partial(_is_past, search, search.seconds + _PROOF_SHARE * search.seconds_left))
        if not search.done:
            prove_flow_bound(
                problem, search, partial(_is_past, search, search.seconds + _BOUND_SHARE * search.seconds_left)
            )
        leader.rest()

    search.together(lead, *(rounds.rest for rounds in others))


def _is_past(search: Search[DoctorsPlan], seconds: float) -> bool:
    return search.done or search.seconds > seconds


def warm_up() -> None:
    """Compile everything, by solving for two villages."""
    villages = pd.DataFrame({"id": ["a", "b"], "name": ["a", "b"], "x": 0.0, "y": 0.0, "population": 1.0})
    km = 1 - np.eye(3)
    problem = prepare(Situation(Places(villages, villages[:1]), Travel(km, km, km)), DoctorsParameters())
    search: Search[DoctorsPlan] = Search(lambda plan: evaluate(problem, plan, {}), time_limit=np.inf)
    Rounds(problem, search, roads_of(problem), rules_of(problem), 0).first()
    search = Search(lambda plan: evaluate(problem, plan, {}), time_limit=np.inf)
    prove_best(problem, search, lambda: False)
