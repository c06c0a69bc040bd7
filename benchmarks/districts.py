"""A short search against a long one, on an invented county of hamlets or on your own scenario."""

import argparse
from pathlib import Path

import carereach
from benchmarks.common import header, region, row
from benchmarks.county import write_county
from planning.contract.planner import planner_named


def behind(scenario, short, long):
    if long.objective is None:
        return 1 - carereach.front_hypervolume(short) / carereach.front_hypervolume(long)
    sign = -1 if planner_named(scenario.planner).maximises(scenario.parameters) else 1
    return sign * (short.objective / long.objective - 1)


def compare(name, scenario, seconds):
    *shorter, long = (carereach.solve(scenario, time_limit=limit) for limit in seconds)
    villages = (carereach.places(scenario)["kind"] == "village").sum()
    value = "–" if long.objective is None else f"{long.objective:,.0f}"
    shortfalls = (f"{behind(scenario, short, long):.1%}" for short in shorter)
    row(name, f"{villages:,}", scenario.planner, *shortfalls, value, long.quality)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", type=Path, help="its own planner keeps its settings, and the others get defaults")
    parser.add_argument("--planners", nargs="+", help="default: chw, doctors and the scenario's own")
    parser.add_argument("--seconds", type=int, nargs="+", default=[1, 5, 60], help="the last is the long search")
    parser.add_argument("--villages", type=int, default=2300, help="of the invented county")
    given = parser.parse_args()
    *shorter, long = given.seconds
    header("district", "villages", "planner", *(f"at {each} s" for each in shorter), f"plan at {long} s", "status")
    with region(given.villages, write_county) as county:
        own = carereach.load_scenario(given.scenario) if given.scenario else county.scenario("chw")
        for planner in given.planners or dict.fromkeys(["chw", "doctors", own.planner]):
            defaults = {"planner": planner, "parameters": planner_named(planner).parameters(), "locks": ()}
            scenario = own if planner == own.planner else own.model_copy(update=defaults)
            compare(given.scenario.stem if given.scenario else "invented county", scenario, given.seconds)


if __name__ == "__main__":
    main()
