"""Fonseca and Fleming's multi-objective genetic algorithm, as in section 3.2.2 of the study."""

import math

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
    chances, parents = fitness(costs), np.zeros(len(costs), np.int64)
    for row in range(len(costs)):
        parents[row] = spin(chances, random)
    return parents


@compiled
def ranks(costs: Floats) -> Numbers:
    """One more than the number of tours that beat each."""
    rank = np.zeros(len(costs), np.int64)
    for row in range(len(costs)):
        rank[row] = 1
        for other in range(len(costs)):
            better = worse = False
            for cost in range(3):
                better |= costs[other, cost] < costs[row, cost]
                worse |= costs[other, cost] > costs[row, cost]
            rank[row] += better and not worse
    return rank


@compiled
def fitness(costs: Floats) -> Floats:
    """Falls linearly from the best rank to the worst. Within a rank, tours in a crowded niche get less of its total."""
    size, rank = len(costs), ranks(costs)
    scale = np.empty(3)
    for cost in range(3):
        scale[cost] = 1 / (costs[:, cost].max() - costs[:, cost].min() + 1e-12)
    niche = 2 / math.sqrt(size)  # about the width at which the generation would just cover a front of three costs
    room, rank_room, rank_size = np.empty(size), np.zeros(size + 1), np.zeros(size + 1)
    for row in range(size):
        crowd = 0.0
        for other in range(size):
            if rank[other] == rank[row]:
                apart = 0.0
                for cost in range(3):
                    apart = max(apart, abs(costs[row, cost] - costs[other, cost]) * scale[cost])
                crowd += max(0.0, 1 - apart / niche)
        room[row] = 1 / crowd
        rank_room[rank[row]] += room[row]
        rank_size[rank[row]] += 1
    for row in range(size):
        peers = rank_size[rank[row]]
        average = size - rank_size[: rank[row]].sum() - (peers - 1) / 2
        room[row] *= average * peers / rank_room[rank[row]]
    return room
