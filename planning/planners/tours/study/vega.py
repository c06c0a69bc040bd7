"""Schaffer's vector evaluated genetic algorithm, as in section 3.2.1 of the study."""

from functools import partial

import numpy as np
from numpy.random import Generator

from planning.planners.tours.problem import Floats, Numbers
from planning.planners.tours.study import genetic


def select(costs: Floats, random: Generator) -> Numbers:
    """Each third of the generation is judged on one cost alone. A tour's chance is its lead over that third's worst."""
    parents = []
    for cost, third in enumerate(np.array_split(np.arange(len(costs)), 3)):
        own = costs[third, cost]
        parents.append(third[genetic.roulette(own.max() - own + 1e-9, random)])
    return np.concatenate(parents)


solve, warm_up = partial(genetic.solve_with, select), partial(genetic.warm_up, select)
