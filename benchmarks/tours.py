"""Set the tours planner's own search against the study's three, and its routes against PyVRP, on invented regions.

    python -m benchmarks.tours [--seeds 1 2 3]

`auto` gets 3 s. P-ACO, VEGA and MOGA run to their end at the study's settings, and their fronts are also merged.
Hypervolume is the share of the box between zero and the aspiration levels that a front beats, averaged over the areas.
PyVRP is given the stops of a random sample of `auto`'s tours, and its saving is a share of the driving time alone.
"""

import argparse
from dataclasses import replace

import numpy as np
import pyvrp
from pyvrp.stop import MaxIterations

from benchmarks.common import header, region, row
from geodata.travel.tables import loop_total
from planning.planners.tours.fronts.merging import compare_fronts, front_hypervolume, merge_fronts
from planning.runtime.loading import task_for
from planning.runtime.solving import solve_task

SECONDS, SAMPLE, ITERATIONS = 3, 25, 500
STUDY = ("p-aco", "vega", "moga")
REGIONS = ((100, 1, 8), (100, 1, 3), (400, 4, 8))  # villages, units, walking limit
COLUMNS = (
    "villages | units | walking limit (km) | seed | first front (s) | auto | P-ACO | VEGA | MOGA | the three merged | "
    "their time (s) | their tours that auto beats | PyVRP's mean saving | its largest"
)


def pyvrp_saving(hours, stops):
    """The share of a tour's driving that PyVRP saves. A longer route of its own counts as no saving."""
    if len(stops) < 3:
        return 0.0
    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in stops]
    model.add_depot(places[0])
    model.add_vehicle_type()
    for place in places[1:]:
        model.add_client(place)
    for start, here in zip(stops, places, strict=True):
        for end, there in zip(stops, places, strict=True):
            model.add_edge(here, there, round(1e5 * hours[start, end]))
    shortest = model.solve(MaxIterations(ITERATIONS), display=False).cost() / 1e5
    return max(0.0, 1 - shortest / loop_total(hours, stops))


def pyvrp_savings(situation, result):
    tours = [tour["stops"] for area in result.plan["areas"] for tour in area["front"]]
    numbers = situation.places.village_numbers
    sample = np.random.default_rng(0).permutation(len(tours))[:SAMPLE]
    return np.array([pyvrp_saving(situation.travel.hours, [numbers[key] for key in tours[each]]) for each in sample])


def measure(task):
    early = []
    ours = solve_task(replace(task, time_limit=SECONDS), report=lambda result: early.append(result.seconds))
    theirs = [solve_task(replace(task, method=method, time_limit=600)) for method in STUDY]
    merged = merge_fronts(*theirs)
    pairs = compare_fronts({"auto": ours, "merged": merged}).query("front == 'merged'")
    savings = pyvrp_savings(task.situation, ours)
    return [
        f"{early[0]:.2f}",
        *(f"{front_hypervolume(result):.4f}" for result in (ours, *theirs, merged)),
        f"{merged.seconds:.1f}",
        f"{pairs['beaten'].sum() / pairs['tours'].sum():.0%}",
        f"{savings.mean():.2%}",
        f"{savings.max():.2%}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    seeds = parser.parse_args().seeds
    header(*COLUMNS.split(" | "))
    for villages, units, walk_km in REGIONS:
        for seed in seeds:
            with region(villages, seed=seed) as workspace:
                scenario = workspace.scenario("tours").changed({"units": units, "walk_km": walk_km})
                row(villages, units, walk_km, seed, *measure(task_for(scenario, seed=seed)))


if __name__ == "__main__":
    main()
