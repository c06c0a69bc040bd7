"""An invented district of six villages, with a plan written by hand for each planner, so that nothing is solved.

A winding road runs east from the hospital through five villages. The sixth is on an island.
"""

import csv
import json
import math

from dashboard.views.described_plan import DescribedPlan
from planning.contract.result import load_result
from planning.contract.scenario import load_scenario

MARKUP, FORMULA = "<b>x</b> {{7*7}} ${1+1} $a^2$ </script>", "=SUM(1,2)"
ACCENTED, ARABIC, DEVANAGARI = "Kédougou Ɓaŋ", "قرية السلام", "लक्ष्मीपुर"
CREDIT = "Invented for the tests"
VILLAGES = {
    "001": (FORMULA, 30.03, 10.0, 90),
    "002": (ACCENTED, 30.06, 10.0, 240),
    "003": (MARKUP, 30.075, 10.0, 80),
    "004": (ARABIC, 30.1, 10.0, 200),
    "005": (DEVANAGARI, 30.13, 10.0, 100),
    "006": ("Island", 30.08, 10.09, 50),
}
FACILITIES = {"F1": ("Hospital", 30.0, 10.0), "F2": ("@Post", 30.11, 10.0)}
_SECOND_WEEK = [None, "002", "002", None, "004", "004", None, None, None, None]
_FIRST_WEEK = ["001", None, None, "003", None, None, "005", None, None, None]
PLANS = {
    "chw": {
        "chws": {"001": 1, "002": 2, "006": 1},
        "assignment": {"001": "001", "002": "002", "003": "002", "006": "006"},
        "supervisors": [
            {"base": "002", "days": [{"route": ["002", "001"], "visits": {"002": 2, "001": 1}}]},
            {"base": "006", "days": [{"route": ["006"], "visits": {"006": 1}}]},
        ],
    },
    "tours": {
        "areas": [
            {
                "name": "All",
                "depot": "002",
                "villages": list(VILLAGES),
                "front": [{"stops": ["002", "005"], "unproductive": 0.02, "mean_walk_km": 1.5, "uncovered": 0.07}],
            }
        ]
    },
    "clinics": {
        "depots": ["F1", "F2"],
        "clinics": [
            {"start": "F1", "days": [{"route": ["F1", "001", "002"]}, {"route": ["F1", "003"]}]},
            {"start": "F2", "days": [{"route": ["F2", "004"]}, {"route": ["F2", "005"]}]},
        ],
    },
    "doctors": {"doctors": [{"base": "F1", "weeks": [_FIRST_WEEK, _SECOND_WEEK, [None] * 10, [None] * 10]}]},
    "posts": {
        "open": ["F1", "F2"],
        "seasons": {
            season: {"operated": [post], "assignment": dict.fromkeys(list(VILLAGES)[:5], post)}
            for season, post in (("summer", "F1"), ("winter", "F2"))
        },
    },
}
_PARAMETERS = {"chw": "facility_km = 3", "tours": 'depot = "002"', "clinics": "clinics = 2\ndays = 2"}


def write_district(folder):
    """The data, and PLANNER.toml and PLANNER.json for each planner. A plan file has only the keys that it must."""
    _write_table(folder / "villages.csv", ["population"], VILLAGES)
    seasonal = {key: (*row, row[-1]) for key, row in VILLAGES.items()}
    _write_table(folder / "camps.csv", ["population_summer", "population_winter"], seasonal)
    _write_table(folder / "facilities.csv", [], FACILITIES)
    road = [(30 + step / 1000, 10 + 0.002 * math.sin(step * math.pi / 5)) for step in range(141)]
    lines = ({"type": "LineString", "coordinates": line} for line in (road, [(30.08, 10.09), (30.085, 10.09)]))
    roads = [{"type": "Feature", "properties": {"highway": "tertiary"}, "geometry": line} for line in lines]
    (folder / "roads.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": roads}))
    for planner, plan in PLANS.items():
        villages = "camps.csv" if planner == "posts" else "villages.csv"
        (folder / f"{planner}.toml").write_text(
            f'format = 1\nplanner = "{planner}"\n[data]\nvillages = "{villages}"\n'
            f'facilities = "facilities.csv"\nroads = "roads.geojson"\ncredits = ["{CREDIT}"]\n'
            f"[parameters]\n{_PARAMETERS.get(planner, '')}\n"
        )
        about = {"format": 1, "planner": planner, "status": "feasible", "objective": None, "bound": None, "seconds": 1}
        (folder / f"{planner}.json").write_text(json.dumps(about | {"plan": plan}))
    return folder


def described_in(folder, planner, name="", **changes):
    scenario = load_scenario(folder / f"{planner}.toml").changed(changes)
    return DescribedPlan(scenario, load_result(folder / f"{planner}.json"), name=name)


def _write_table(path, more, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["id", "name", "lon", "lat", *more], *([key, *row] for key, row in rows.items())])
