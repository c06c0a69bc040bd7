"""An invented problem of two villages, on which the compiled loops are first run."""

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.situation import Situation
from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.problem import Problem, prepare


def sample_problem() -> Problem:
    villages = pd.DataFrame({"id": ["1", "2"], "name": ["A", "B"], "x": [1.0, 0], "y": [0, 1.0], "population": 90.0})
    facilities = pd.DataFrame({"id": ["1"], "name": ["C"], "x": [0.0], "y": [0.0]})
    km = 1 - np.eye(3)
    situation = Situation(Places(villages, facilities, plane=True), Travel(km, km / 30, km))
    return prepare(situation, ClinicsParameters(clinics=1, days=2))
