"""Schaffer's vector evaluated genetic algorithm, as in section 3.2.1 of the study."""

import numpy as np
from numpy.random import Generator

from planning.compiled import compiled
from planning.search import Search
from planning.tours.genetic import Breeding
from planning.tours.ground import tiny_ground
from planning.tours.parameters import ToursParameters
from planning.tours.plan import ToursPlan
from planning.tours.problem import Floats, Numbers, ToursProblem
from planning.tours.running import run, warm_up_with
from planning.tours.study import spin


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    run(problem, search, lambda ground, _, random: Breeding(ground, problem.parameters, select, random))


def warm_up() -> None:
    warm_up_with(Breeding(tiny_ground(), ToursParameters(population_size=6), select, np.random.default_rng(0)))


@compiled
def select(costs: Floats, random: Generator) -> Numbers:
    """Each third of the generation is judged on one cost alone. A tour's chance is its lead over that third's worst."""
    parents = np.zeros(len(costs), np.int64)
    for cost in range(3):
        first, end = cost * len(costs) // 3, (cost + 1) * len(costs) // 3
        fitness, worst = np.empty(end - first), costs[first:end, cost].max()
        for row in range(first, end):
            fitness[row - first] = worst - costs[row, cost] + 1e-9
        for row in range(first, end):
            parents[row] = first + spin(fitness, random)
    return parents
