"""Time the posts planner on one core: beside PySAL's spopt on HiGHS, and on p-median problems of OR-Library's kind.

    python -m benchmarks.posts [median] [coverage] [graphs] [--scenario FILE] [--orlib FOLDER] [--numbers 36 39]

median    the p-median problem on invented villages, each a candidate site, against spopt's PMedian
coverage  the next few sites, against spopt's MCLP and a greedy choice, on invented villages or a scenario's own
graphs    40 p-median problems with 10 s each: OR-Library's pmed1.txt to pmed40.txt if a folder of them is given, or
          else seeded ones of the same sizes, made by Beasley's (1985) recipe

All start from the same table of distances, with libraries loaded and loops compiled. The optima must agree.
"""

import argparse
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pulp
from scipy.sparse.csgraph import shortest_path
from spopt.locate import MCLP, PMedian

from benchmarks.common import header, row, timed
from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.scenario import load_scenario
from planning.contract.situation import Situation
from planning.planners.posts.planner import PLANNER
from planning.planners.posts.solver.covering.cover import cover_of, plan_from
from planning.planners.posts.solver.covering.greedy import greedy
from planning.runtime.loading import situation_for
from planning.runtime.solving import Task, load_solver, solve_task
from planning.toolkit.search import PROVEN_GAP

PARTS = ("median", "coverage", "graphs")
# OR-Library's sizes: vertices, and posts.
GRAPHS = [
    (size, posts)
    for size in range(100, 1000, 100)
    for posts in (5, 10, size // 10, size // 5, round(size / 3))[: 5 if size < 700 else 4 if size == 700 else 3]
]


def district(villages, seed, facilities=0):
    """Villages of very unequal size, half of them round a dozen towns, in a square of 100 km."""
    random = np.random.default_rng(seed)
    towns = random.uniform(10, 90, (12, 2))
    xy = random.uniform(0, 100, (villages, 2))
    xy[::2] = towns[random.integers(len(towns), size=len(xy[::2]))] + random.normal(0, 6, xy[::2].shape)
    people = np.ceil(random.lognormal(np.log(250), 0.8, villages))
    xy = np.r_[xy, xy[:facilities]]
    return situation_of(xy, people, np.linalg.norm(xy[:, None] - xy[None], axis=2))


def situation_of(xy, people, km):
    """The places beyond those with people are facilities."""
    ids = [f"V{number}" for number in range(1, len(xy) + 1)]
    table = pd.DataFrame({"id": ids, "name": ids, "x": xy[:, 0], "y": xy[:, 1]})
    places = Places(table[: len(people)].assign(population=people), table[len(people) :], plane=True)
    return Situation(places, Travel(km, km / 30, km.copy(), "straight"))


def graph(number, folder=None):
    """A problem, and its number of posts. Each vertex has one person, and distances are shortest paths."""
    if folder:
        (size, _, posts), *edges = np.loadtxt(folder / f"pmed{number}.txt", dtype=int).tolist()
    else:  # a random tree keeps it connected, and the rest of its n² / 50 edges fall anywhere
        (size, posts), random = GRAPHS[number - 1], np.random.default_rng(number)
        ends = random.integers(size, size=(size**2 // 50, 2))
        ends[: size - 1] = np.column_stack([np.arange(1, size), random.integers(np.arange(1, size))])
        edges = np.column_stack([ends + 1, random.integers(1, 101, len(ends))]).tolist()
    lengths = np.zeros((size, size))
    for first, second, length in edges:  # of an edge that is given twice, the last length counts
        lengths[first - 1, second - 1] = lengths[second - 1, first - 1] = length
    return situation_of(np.zeros((size, 2)), np.ones(size), shortest_path(lengths)), posts


def median(villages, posts):
    situation = district(villages, seed=posts)
    parameters = PLANNER.parameters(max_open=posts, village_sites=True)
    result, ours = timed(lambda: solve_task(Task("posts", situation, parameters, time_limit=600, threads=1)))
    assert result.status == "optimal"

    km, people = situation.travel.km, situation.places.population
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # one for each of PuLP's variables
        model, building = timed(lambda: PMedian.from_cost_matrix(km, people, p_facilities=posts))
        _, solving = timed(lambda: model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=PROVEN_GAP), results=False))
    optimum, theirs = model.problem.objective.value(), building + solving
    np.testing.assert_allclose(result.objective, optimum, rtol=PROVEN_GAP)
    costs = f"{result.objective:,.0f}", f"{optimum:,.0f}"
    row(posts, *costs, f"{ours:.2f}", f"{building:.1f} + {solving:.1f}", f"{theirs / ours:.0f}")


def coverage(situation, coverage_km, new):
    existing = len(situation.places.facilities)
    parameters = PLANNER.parameters(
        goal="coverage", coverage_km=coverage_km, keep_existing=True, village_sites=True, max_open=existing + new
    )
    result, ours = timed(lambda: solve_task(Task("posts", situation, parameters, time_limit=600, threads=1)))
    assert result.status == "optimal"
    cover = cover_of(problem := PLANNER.prepare(situation, parameters))
    one_by_one = PLANNER.evaluate(problem, plan_from(cover, greedy(cover)), {}).objective

    people = situation.places.population
    km = np.minimum(situation.travel.flat_km[: len(people)], 1e9)
    with warnings.catch_warnings(action="ignore"):
        model, building = timed(
            lambda: MCLP.from_cost_matrix(km, people, coverage_km, existing + new, problem.kept.astype(int))
        )
        _, solving = timed(lambda: model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=1e-7), results=False))
    optimum = model.problem.objective.value()
    np.testing.assert_allclose(result.objective, optimum, rtol=PROVEN_GAP)
    covered = (f"{count:,.0f}" for count in (result.figures["people_gained"], result.objective, optimum, one_by_one))
    row(new, *covered, f"{ours:.2f}", f"{building:.1f} + {solving:.1f}")


def graphs(numbers, folder):
    header("problem", "vertices", "posts", "cost", "bound", "status", "time (s)", "processor time (s)")
    proven = 0
    for number in numbers:
        situation, posts = graph(number, folder)
        task = Task("posts", situation, PLANNER.parameters(max_open=posts), time_limit=10, threads=1)
        started, result = time.process_time(), solve_task(task)
        seconds = f"{result.seconds:.2f}", f"{time.process_time() - started:.2f}"
        costs = f"{result.objective:,.0f}", f"{result.bound or 0:,.1f}"
        row(number, len(situation.places), posts, *costs, result.quality, *seconds)
        proven += result.status == "optimal"
    print(f"\n{proven} of {len(numbers)} are proven.")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: median, coverage and graphs")
    parser.add_argument("--villages", type=int, default=400)
    parser.add_argument("--posts", type=int, nargs="+", default=[10, 40])
    parser.add_argument("--scenario", type=Path, help="for coverage: its villages, facilities and roads")
    parser.add_argument("--coverage-km", type=float, default=5)
    parser.add_argument("--new", type=int, nargs="+", default=[5, 20, 40], help="for coverage: numbers of new posts")
    parser.add_argument("--orlib", type=Path)
    parser.add_argument("--numbers", type=int, nargs="+", default=range(1, len(GRAPHS) + 1))
    arguments = parser.parse_args()
    parts = arguments.parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}. Choose from {', '.join(PARTS)}.")
    load_solver(PLANNER.methods["auto"].module)
    if "median" in parts:
        header("posts", "our person-km", "spopt's person-km", "ours (s)", "spopt, build + solve (s)", "times sooner")
        for posts in arguments.posts:
            median(arguments.villages, posts)
        print()
    if "coverage" in parts:
        own = arguments.scenario and situation_for(load_scenario(arguments.scenario))
        header("new posts", "gained", "covered", "spopt's", "greedy", "ours (s)", "spopt, build + solve (s)")
        for new in arguments.new:
            coverage(own or district(arguments.villages, 0, facilities=10), arguments.coverage_km, new)
        print()
    if "graphs" in parts:
        graphs(arguments.numbers, arguments.orlib)


if __name__ == "__main__":
    main()
