"""The plan: for each service area, the tours that no other tour beats on all three costs."""

import numpy as np
from numpy.typing import NDArray

from planning.contract.planner import PlanPart

# The names of areas that the user has not named, as plan files hold them. `ToursProblem.area_name` words them.
WHOLE_DISTRICT, FIRST_UNIT, AFTER_TOWN = "Whole district", "Unit 1", " area"


class Tour(PlanPart):
    """The depot comes first and is not repeated. The costs are those of the settings that the plan was made for."""

    stops: tuple[str, ...]
    unproductive: float
    mean_walk_km: float
    uncovered: float


class Area(PlanPart):
    name: str
    depot: str
    villages: tuple[str, ...]
    front: tuple[Tour, ...]

    def costs(self) -> NDArray[np.float64]:
        """A row of three costs for each tour."""
        rows = [(tour.unproductive, tour.mean_walk_km, tour.uncovered) for tour in self.front]
        return np.array(rows, dtype=np.float64).reshape(-1, 3)


class ToursPlan(PlanPart):
    areas: tuple[Area, ...]
