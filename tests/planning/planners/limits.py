"""For each planner: small invented districts, and values of its settings from the tightest to the easiest.

To cover a new setting, declare its `eases`, and its slider's values are used. Add a line to `ladders` where other
values suit these districts better or the setting is a switch, and one to `idle` if some value of it cannot bind.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from planning.contract.planner import planner_named
from tests.situations import random_situation


@dataclass(frozen=True)
class Limits:
    planner: str
    district: Callable  # from a seed
    ladders: dict  # each setting's values, the tightest first
    idle: dict  # for a setting, values that must all give the same optimum
    choices: dict = field(default_factory=dict)  # settings that are varied, but whose values have no order
    locks: tuple = ()  # (place, role), each of which is sometimes demanded or forbidden
    exempt: Callable = lambda key, settings: False  # where a ladder does not hold

    def all_ladders(self):
        ladders = {}
        for key, setting in planner_named(self.planner).parameters.settings().items():
            if setting.eases and setting.slider and key not in self.choices:
                low, high, step = setting.slider
                ladders[key] = [low, low + (high - low) // step // 2 * step, high][:: setting.eases]
        return ladders | self.ladders


def doctors_district(seed):
    visits = np.random.default_rng(seed).choice([1, 2, 4, 8, 12], 6, p=(0.1, 0.15, 0.15, 0.25, 0.35))
    return random_situation(seed, 6, 3, village_columns={"visits": visits})


def posts_district(seed):
    random = np.random.default_rng(seed)
    columns = {name: random.integers(0, top, 4) for name, top in (("opening_cost", 3000), ("min_workload", 500))}
    seasons = {"season": ["", "", "dry", "rainy", "dry", "rainy", ""]}
    return random_situation(seed, 7, 4, village_columns=seasons, facility_columns=columns | {"operating_cost": 200})


def chw(budgets):
    return Limits(
        "chw",
        lambda seed: random_situation(seed, 4, side_km=10),
        ladders={
            "radius_km": [1, 3, 6],
            "max_people": [200, 300, 700],
            "max_route_km": [8, 18, 40],
            "visit_hours": [4, 2.5, 2],
            "day_hours": [5, 6, 8],
            "days_per_week": [1, 2, 4],
            "max_supervisors_per_village": [1, 2, None],
            "budget": budgets,
        },
        idle={
            "radius_km": [20, 100],
            "max_people": [5000, 1_000_000],
            "max_route_km": [200, 2000],
            "max_supervisors_per_village": [None, 1000],
            "even_workloads": [False, True],
        }
        | ({"budget": [1e5, 1e9]} if budgets[0] else {}),
        locks=(("V1", "worker"), ("V2", "base")),
    )


LIMITS = {
    "chw": chw([None]),
    "chw on a budget": chw([100, 170, 260]),  # a budget changes what is optimised
    "tours": Limits(
        "tours",
        lambda seed: random_situation(seed, 8, 1),
        ladders={
            "period_hours": [1, 2, 4],
            "walk_km": [2, 5, 8],
            "setup_minutes": [30, 10, 0],
            "count_facilities": [False, True],
            "min_stay_minutes": [20, 10, 0],
        },
        idle={
            "walk_km": [50, 1000],
            "max_unproductive": [0.1, 1],
            "max_mean_walk_km": [0.5, 100],
            "max_uncovered": [0, 1],
            "facility_km": [None, 0],
            "attendance_half_km": [1, 10],
        },
        choices={"depot": ["V1"]},
        locks=(("V2", "stop"), ("V3", "stop")),
    ),
    "clinics": Limits(
        "clinics",
        lambda seed: random_situation(seed, 4, 2, side_km=25, people=(10, 150)),
        ladders={
            "clinics": [1, 2],
            "days": [2, 3],
            "budget": [200, 320, None],
            "rest_days": [2, 1, 0],
            "repeat": [True, False],
            "day_minutes": [330, 380, 440],
            "setup_minutes": [45, 30, 15],
            "patient_minutes": [5.5, 5, 4],
            "coverage_benefit": [0, 5, 100],
            "depot_cost": [100, 60, 0],
            "village_cost": [40, 20, 0],
            "cost_per_km": [2, 1, 0],
        },
        idle={"budget": [None, 1e6], "day_minutes": [1200, 1440], "clusters": [None, 2], "facility_km": [None, 0]},
        choices={"split": ["equal", "population"], "benefit_curve": ["linear", "smooth", "steep"]},
        locks=(("V1", "stop"), ("F1", "depot")),
    ),
    "doctors": Limits(
        "doctors",
        doctors_district,
        ladders={
            "doctors": [2, 3, 4],
            "bases": [1, 2, None],
            "max_midday_minutes": [0, 15, 30, None],
            "return_daily": [True, False],
            "whole_days": [True, False],
            "even_workloads": [True, False],
        },
        idle={
            "bases": [None, 3, 100],
            "max_midday_minutes": [None, 60, 600],
            "max_drive_minutes": [None, 60],
            "facility_km": [None, 0],
        },
        locks=(("F1", "base"),),
        exempt=lambda key, settings: key == "doctors" and settings["even_workloads"],  # every doctor must then work
    ),
    "doctors, the fewest": Limits(
        "doctors",
        doctors_district,
        ladders={"bases": [1, 2, None], "return_daily": [True, False], "even_workloads": [True, False]},
        idle={"bases": [None, 100], "max_midday_minutes": [None, 60, 600]},
        # Easing these can free a doctor, and fewer doctors may drive further.
        choices={"doctors": [None], "max_midday_minutes": [0, 15, None], "whole_days": [True, False]},
    ),
    "posts": Limits(
        "posts",
        posts_district,
        ladders={
            "max_open": [2, 3, None],
            "operated": [2, 3, {}],
            "max_journey_km": [15, 20, None],
            "budget": [5000, 7000, None],
            "capacity": [1100, 1400, None],
            "workload_share": [1.5, 1, 0],
            "opening_costs": [True, False],
            "village_sites": [False, True],
            "coverage_km": [5],
        },
        idle={
            "coverage_km": [0, 100],
            "max_open": [None, 11],
            "operated": [{}, 11],
            "max_journey_km": [None, 30],
            "budget": [None, 1e6],
            "capacity": [None, 5000],
        },
        locks=(("F1", "post"),),
    ),
    "posts for coverage": Limits(
        "posts",
        posts_district,
        ladders={
            "coverage_km": [4, 7, 12],
            "max_open": [1, 2, None],
            "operated": [1, 2, {}],
            "max_journey_km": [6, 10, None],
            "budget": [2000, 4000, None],
            "capacity": [500, 900, None],
            "workload_share": [1.5, 1, 0],
            "opening_costs": [True, False],
            "village_sites": [False, True],
        },
        idle={
            "max_open": [None, 11],
            "operated": [{}, 11],
            "max_journey_km": [None, 12],
            "budget": [None, 1e6],
            "capacity": [None, 5000],
            "cost_per_person_km": [0, 5],
        },
        choices={"goal": ["coverage"]},
        locks=(("F1", "post"),),
    ),
}
