"""Time the posts planner against PySAL's spopt on the p-median problem, both on HiGHS and on one core.

    python -m benchmarks.posts [--villages 400] [--posts 10 40]

The villages are seeded and invented, and each is a candidate site. Both start from the same table of distances, with
libraries loaded and loops compiled, and both stop at a proof. The two optima must agree.
"""

import argparse
import warnings

import numpy as np
import pandas as pd
import pulp
from spopt.locate import PMedian

from benchmarks.common import header, row, timed
from geodata.region import Places
from geodata.travel.tables import Travel
from planning.contract.situation import Situation
from planning.planners.posts.planner import PLANNER
from planning.runtime.solving import Task, load_solver, solve_task
from planning.toolkit.search import PROVEN_GAP


def district(villages, seed):
    """Villages of very unequal size, half of them round a dozen towns, in a square of 100 km."""
    random = np.random.default_rng(seed)
    towns = random.uniform(10, 90, (12, 2))
    xy = random.uniform(0, 100, (villages, 2))
    xy[::2] = towns[random.integers(len(towns), size=len(xy[::2]))] + random.normal(0, 6, xy[::2].shape)
    ids = [f"V{number}" for number in range(1, villages + 1)]
    people = np.ceil(random.lognormal(np.log(250), 0.8, villages))
    table = pd.DataFrame({"id": ids, "name": ids, "x": xy[:, 0], "y": xy[:, 1], "population": people})
    km = np.linalg.norm(xy[:, None] - xy[None], axis=2)
    return Situation(Places(table, table.iloc[:0], plane=True), Travel(km, km / 30, km.copy(), "straight"))


def measure(villages, posts):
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


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--villages", type=int, default=400)
    parser.add_argument("--posts", type=int, nargs="+", default=[10, 40])
    arguments = parser.parse_args()
    load_solver(PLANNER.methods["auto"].module)
    header("posts", "our person-km", "spopt's person-km", "ours (s)", "spopt, build + solve (s)", "times sooner")
    for posts in arguments.posts:
        measure(arguments.villages, posts)


if __name__ == "__main__":
    main()
