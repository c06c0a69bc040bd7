"""An invented district of two villages and a facility, on which a method's compiled loops are first run."""

import numpy as np
import pandas as pd

from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.situation import Situation


def sample_situation() -> Situation:
    villages = pd.DataFrame({"id": ["1", "2"], "name": ["A", "B"], "x": [1.0, 0], "y": [0, 1.0], "population": 90.0})
    facilities = pd.DataFrame({"id": ["3"], "name": ["C"], "x": [0.0], "y": [0.0]})
    km = 1 - np.eye(3)
    return Situation(Places(villages, facilities, plane=True), Travel(km, km / 30, km))
