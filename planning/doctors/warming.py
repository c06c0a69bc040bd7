"""Compiles the search and the proof, or loads what an earlier run compiled."""

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel import Travel
from planning.background import in_background
from planning.doctors.evaluate import evaluate
from planning.doctors.parameters import DoctorsParameters
from planning.doctors.plan import DoctorsPlan
from planning.doctors.problem import prepare
from planning.doctors.proof.partition import prove_best
from planning.doctors.search.annealer import roads_of, rules_of
from planning.doctors.search.rounds import Rounds
from planning.search import Search
from planning.situation import Situation


@in_background
def compilation() -> None:
    """Solve for two villages."""
    villages = pd.DataFrame({"id": ["a", "b"], "name": ["a", "b"], "x": 0.0, "y": 0.0, "population": 1.0})
    km = 1 - np.eye(3)
    problem = prepare(Situation(Places(villages, villages[:1]), Travel(km, km, km)), DoctorsParameters())
    search: Search[DoctorsPlan] = Search(lambda plan: evaluate(problem, plan, {}), time_limit=np.inf)
    Rounds(problem, search, roads_of(problem), rules_of(problem), 0).first()
    prove_best(problem, search, lambda: False)
