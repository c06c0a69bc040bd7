"""Fonseca and Fleming's multi-objective genetic algorithm, as in section 3.2.2 of the study."""

from functools import partial

import numpy as np
from numpy.random import Generator

from planning.planners.tours.problem import Floats, Numbers
from planning.planners.tours.study import genetic
from planning.toolkit.compiled import compiled


def select(costs: Floats, random: Generator) -> Numbers:
    return genetic.roulette(fitness(costs), random)


def fitness(costs: Floats) -> Floats:
    """Falls linearly from the best rank to the worst. Within a rank, tours in a crowded niche get less of its total."""
    size = len(costs)
    niche = 2 / size**0.5  # about the width at which the generation would just cover a front of three costs
    rank, crowd = np.ones(size, np.int64), np.zeros(size)
    _rank_and_crowd(costs / (niche * np.ptp(costs, axis=0) + 1e-12), rank, crowd)
    peers = np.bincount(rank)
    average = size - np.cumsum(peers) + (peers + 1) / 2
    return np.asarray((average * peers)[rank] / crowd / np.bincount(rank, 1 / crowd)[rank])


@compiled
def _rank_and_crowd(costs: Floats, rank: Numbers, crowd: Floats) -> None:
    """Add to a tour's rank each that beats it, and to its crowd each of the same rank within a niche's width of 1."""
    for row in range(len(costs)):
        for other in range(len(costs)):
            better = worse = False
            for cost in range(3):
                better |= costs[other, cost] < costs[row, cost]
                worse |= costs[other, cost] > costs[row, cost]
            rank[row] += better and not worse
    for row in range(len(costs)):
        for other in range(len(costs)):
            share = 1.0 if rank[other] == rank[row] else 0.0
            for cost in range(3):
                close = 1 - abs(costs[row, cost] - costs[other, cost])
                share = close if close < share else share
            crowd[row] += share if share > 0 else 0.0


solve, warm_up = partial(genetic.solve_with, select), partial(genetic.warm_up, select)
