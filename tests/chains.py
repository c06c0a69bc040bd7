"""An invented district on a line, with three plans that are small enough to work out by hand.

At 5 km/h a km is 12 minutes. Only A is within an hour of the clinic. A post at B brings B and C near, two workers at D
serve D and E, and a tour stops at G. H stays 10 km from that stop.
"""

from planning.contract.result import Result
from planning.contract.scenario import load_scenario

VILLAGES = """id,name,x,y,population
A,Aa,2,0,100
B,Bb,20,0,500
C,Cc,23,0,200
D,Dd,50,0,300
E,Ee,51,0,100
G,<b>Gg</b>,80,0,40
H,Hh,90,0,10
"""
SCENARIO = """planner = "tours"
[data]
villages = "villages.csv"
facilities = "facilities.csv"
crs = "plane"
[travel]
detour = 1
[parameters]
depot = "G"
[[builds_on]]
planner = "posts"
[builds_on.parameters]
keep_existing = true
village_sites = true
max_open = 2
default_operating_cost = 1200
default_opening_cost = 2400
opening_costs = true
[[builds_on]]
planner = "chw"
parameters = { budget = 90 }
"""
_ASSIGNED = {"A": "F", **dict.fromkeys("BCDEGH", "B")}
_TOUR = {"stops": ["G"], "unproductive": 0.1, "mean_walk_km": 2, "uncovered": 0.2}
PLANS = {
    "posts": {"open": ["F", "B"], "seasons": {"all": {"operated": ["F", "B"], "assignment": _ASSIGNED}}},
    "chw": {
        "chws": {"D": 2},
        "assignment": {"D": "D", "E": "D"},
        "supervisors": [{"base": "D", "days": [{"route": ["D"], "visits": {"D": 2}}]}],
    },
    "tours": {"areas": [{"name": "All", "depot": "G", "villages": list("ABCDEGH"), "front": [_TOUR]}]},
}
PRICES = {"money.fuel_price": 1, "money.vehicle_litres_per_100_km": 10, "money.team_size": 2, "money.team_pay": 500}


def write_chain(folder, villages=VILLAGES, facilities="id,name,x,y\nF,Clinic,0,0\n"):
    (folder / "villages.csv").write_text(villages)
    (folder / "facilities.csv").write_text(facilities)
    (folder / "district.toml").write_text(SCENARIO)
    return folder / "district.toml"


def by_hand(scenario):
    """The result of taking the plan above."""
    parameters = scenario.parameters.model_dump(mode="json")
    return Result(planner=scenario.planner, status="feasible", parameters=parameters, plan=PLANS[scenario.planner])


def planned(path):
    """The scenario with its earlier plans, and its own result."""
    scenario = load_scenario(path)
    for position in range(len(scenario.builds_on)):
        scenario = scenario.with_earlier(position, by_hand(scenario.earlier(position)))
    return scenario, by_hand(scenario)
