"""Measure the tours planner: against the study's three searches, against PyVRP, and against its own proof.

    python -m benchmarks.tours [fronts] [routes] [proofs] [sizes] [--seeds 1 2 3] [--tsplib FOLDER] [--scenario FILE]

fronts  `auto` gets 3 s. P-ACO, VEGA and MOGA run to their end at the study's settings, and their fronts are also
        merged. Hypervolume is the share of the box between zero and the aspiration levels that a front beats, averaged
        over the areas. PyVRP is given the stops of a random sample of `auto`'s tours, and its saving is a share of the
        driving time alone.
routes  every village is locked as a stop, and `auto` gets 3 s: on invented tables against PyVRP, or on a folder of
        TSPLIB's EUC_2D files against their published optima
proofs  the proven gap in the usual time, on the example or on a scenario's own data
sizes   time and memory on the invented county of hamlets, with 5 s of search. Memory is the peak of what the solve
        itself allocates, so it leaves out the travel tables.
"""

import argparse
import os
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyvrp
from pyvrp.stop import MaxIterations

from benchmarks.common import header, region, row
from benchmarks.county import write_county
from dashboard.workspace.workspace import Workspace
from geodata.example import write_example
from geodata.region import Places
from geodata.travel.tables import Travel, loop_total
from planning.contract.scenario import load_scenario
from planning.contract.situation import Lock, Situation
from planning.planners.tours.fronts.merging import compare_fronts, front_hypervolume, merge_fronts
from planning.planners.tours.planner import PLANNER
from planning.runtime.loading import task_for
from planning.runtime.solving import Task, load_solver, solve_task

SECONDS, SAMPLE, ITERATIONS = 3, 25, 500
STUDY = ("p-aco", "vega", "moga")
REGIONS = ((100, 1, 8), (100, 1, 3), (400, 4, 8))  # villages, units, walking limit
COLUMNS = (
    "villages | units | walking limit (km) | seed | first front (s) | auto | P-ACO | VEGA | MOGA | the three merged | "
    "their time (s) | their tours that auto beats | PyVRP's mean saving | its largest"
)
LOCKED = ((52, "even"), (100, "one-way"), (150, "clustered"), (280, "even"), (318, "clustered"), (318, "one-way"))
LOCKED_ITERATIONS = 4000
OPTIMA = {"berlin52": 7542, "kroA100": 21282, "lin105": 14379, "ch150": 6528, "d198": 15780, "a280": 2579}
OPTIMA |= {"lin318": 42029, "pcb442": 50778}


def pyvrp_hours(hours, stops, iterations):
    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in stops]
    model.add_depot(places[0])
    model.add_vehicle_type()
    for place in places[1:]:
        model.add_client(place)
    for start, here in zip(stops, places, strict=True):
        for end, there in zip(stops, places, strict=True):
            model.add_edge(here, there, round(1e5 * hours[start, end]))
    return model.solve(MaxIterations(iterations), display=False).cost() / 1e5


def pyvrp_saving(hours, stops):
    """The share of a tour's driving that PyVRP saves. A longer route of its own counts as no saving."""
    return max(0.0, 1 - pyvrp_hours(hours, stops, ITERATIONS) / loop_total(hours, stops)) if len(stops) > 2 else 0.0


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


def fronts(given):
    header(*COLUMNS.split(" | "))
    for villages, units, walk_km in REGIONS:
        for seed in given.seeds:
            with region(villages, seed=seed) as workspace:
                scenario = workspace.scenario("tours").changed({"units": units, "walk_km": walk_km})
                row(villages, units, walk_km, seed, *measure(task_for(scenario, seed=seed)))


def straight(xy):
    return np.linalg.norm(xy[:, None] - xy[None], axis=2)


def invented_tables():
    for count, kind in LOCKED:
        random = np.random.default_rng(count)
        xy = random.uniform(0, 100, (count, 2))
        if kind == "clustered":
            xy = xy[random.integers(count // 20, size=count)] + random.normal(0, 3, xy.shape)
        km = straight(xy) * (random.uniform(1, 1.3, (count, count)) if kind == "one-way" else 1)
        yield f"invented, {kind}", xy, km, 30 * pyvrp_hours(km / 30, range(count), LOCKED_ITERATIONS)


def tsplib_tables(folder):
    for name, optimum in OPTIMA.items():
        if (path := folder / f"{name}.tsp").exists():
            numbers = path.read_text().split("NODE_COORD_SECTION")[1].split("EOF")[0].split()
            xy = np.array(numbers, dtype=float).reshape(-1, 3)[:, 1:]
            yield name, xy / 100, np.floor(straight(xy) + 0.5) / 100, optimum / 100


def locked_km(xy, km, seed):
    ids = [f"V{number}" for number in range(len(xy))]
    table = pd.DataFrame({"id": ids, "name": ids, "x": xy[:, 0], "y": xy[:, 1]})
    places, locks = (
        Places(table.assign(population=100), table[:0], plane=True),
        [Lock(place=i, role="stop") for i in ids],
    )
    situation = Situation(places, Travel(km, km / 30, km), locks=tuple(locks))
    task = Task("tours", situation, PLANNER.parameters.read({"period_hours": 400}), time_limit=SECONDS, seed=seed)
    (tour,) = solve_task(task).plan["areas"][0]["front"]
    return loop_total(km, [places.village_numbers[key] for key in tour["stops"]])


def routes(given):
    header("table", "stops", f"longer than {'the optimum' if given.tsplib else 'PyVRP'}: mean", "worst")
    for name, xy, km, known in tsplib_tables(given.tsplib) if given.tsplib else invented_tables():
        excess = np.array([locked_km(xy, km, seed) / known - 1 for seed in given.seeds]).round(5) + 0.0
        row(name, len(xy), f"{excess.mean():.2%}", f"{excess.max():.2%}")


def settings_for(data):
    workspace = Workspace(data=data)
    return {"the study's": workspace.scenario("tours"), "the page's": workspace.opened("tours").scenario("tours")}


def proofs(given):
    header("settings", "nights", "units", "time (s)", "proven gap", "measured within the levels")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CAREREACH_HOME"] = str(Path(folder, "home"))
        named = settings_for(load_scenario(given.scenario).data if given.scenario else write_example(Path(folder)))
        for name, nights in (("the study's", "road"), ("the page's", "road"), ("the page's", "depot")):
            result = solve_task(task_for(named[name].changed({"nights": nights})))
            proof = result.front_proof
            proven = (f"{proof.gap:.1%}", "yes" if proof.within_limits else "no") if proof else (result.quality, "")
            row(name, nights, len(result.plan["areas"]), f"{result.seconds:.0f}", *proven)


def first_front(task):
    seen, started = [], time.process_time()
    solve_task(task, report=seen.append, cancelled=lambda: bool(seen))
    return time.process_time() - started


def sizes(_):
    header("villages", "settings", "units", "processor time to a first front (s)", "memory (MB)")
    load_solver(PLANNER.methods["auto"].module)
    for villages in (500, 1500, 5000):
        with tempfile.TemporaryDirectory() as folder:
            os.environ["CAREREACH_HOME"] = str(Path(folder, "home"))
            for name, scenario in settings_for(write_county(Path(folder), villages=villages)).items():
                seconds = first_front(task := task_for(scenario, time_limit=5))
                tracemalloc.start()
                units = len(solve_task(task).plan["areas"])
                row(f"{villages:,}", name, units, f"{seconds:.2f}", f"{tracemalloc.get_traced_memory()[1] / 2**20:.0f}")
                tracemalloc.stop()


def main():
    parts = {part.__name__: part for part in (fronts, routes, proofs, sizes)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: all of {', '.join(parts)}")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--tsplib", type=Path, metavar="FOLDER")
    parser.add_argument("--scenario", type=Path, metavar="FILE")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}. Choose from {', '.join(parts)}.")
    for name in given.parts or parts:
        parts[name](given)
        print()


if __name__ == "__main__":
    main()
