"""Compiles the loops in a thread of their own, so that a computer's first plan need not wait for them."""

import threading
from concurrent.futures import Future
from functools import cache

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel import Travel
from planning.doctors.evaluate import evaluate
from planning.doctors.parameters import DoctorsParameters
from planning.doctors.plan import DoctorsPlan
from planning.doctors.problem import prepare
from planning.doctors.proof.partition import prove_best
from planning.doctors.search.annealer import roads_of, rules_of
from planning.doctors.search.rounds import Rounds
from planning.search import Search
from planning.situation import Situation


@cache
def compilation() -> Future[None]:
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            _solve_two_villages()
        except BaseException as fault:
            outcome.set_exception(fault)
        else:
            outcome.set_result(None)

    threading.Thread(target=work, name="compile-doctors", daemon=True).start()
    return outcome


def _solve_two_villages() -> None:
    villages = pd.DataFrame({"id": ["a", "b"], "name": ["a", "b"], "x": 0.0, "y": 0.0, "population": 1.0})
    km = 1 - np.eye(3)
    problem = prepare(Situation(Places(villages, villages[:1]), Travel(km, km, km)), DoctorsParameters())
    search: Search[DoctorsPlan] = Search(lambda plan: evaluate(problem, plan, {}), time_limit=np.inf)
    Rounds(problem, search, roads_of(problem), rules_of(problem), 0).first()
    prove_best(problem, search, lambda: False)
