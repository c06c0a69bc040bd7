"""Compiles the search and the proof, or loads what an earlier run compiled."""

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.situation import Situation
from planning.planners.doctors.evaluate import evaluate
from planning.planners.doctors.parameters import DoctorsParameters
from planning.planners.doctors.plan import DoctorsPlan
from planning.planners.doctors.problem import prepare
from planning.planners.doctors.solver.proof.partition import prove_best
from planning.planners.doctors.solver.search.annealer import roads_of, rules_of
from planning.planners.doctors.solver.search.rounds import Rounds
from planning.toolkit.background import in_background
from planning.toolkit.search import Search


@in_background
def compilation() -> None:
    """Solve for two villages."""
    villages = pd.DataFrame({"id": ["a", "b"], "name": ["a", "b"], "x": 0.0, "y": 0.0, "population": 1.0})
    km = 1 - np.eye(3)
    problem = prepare(Situation(Places(villages, villages[:1]), Travel(km, km, km)), DoctorsParameters())
    search: Search[DoctorsPlan] = Search(lambda plan: evaluate(problem, plan, {}), time_limit=np.inf)
    Rounds(problem, search, roads_of(problem), rules_of(problem), 0).first()
    prove_best(problem, search, lambda: False)
