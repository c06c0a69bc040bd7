"""The genetic search of the study's section 3.2 and figure 2. VEGA and MOGA differ only in how they select."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from planning.compiled import compiled
from planning.tours.ground import Front, Ground, Stops, Tables, costs_of
from planning.tours.parameters import ToursParameters
from planning.tours.problem import Floats, Numbers
from planning.tours.routes import reverse
from planning.tours.running import AreaSearch
from planning.tours.study import TourList, admit, listed_front, made_valid, new_list, put, two_opt

Selection = Callable[[Floats, Generator], Numbers]  # from the costs of a generation to the parents of the next
_FEWEST_STOPS, _MOST_STOPS = 0.1, 0.7  # ξ, as shares of the possible stops, which the study leaves to a guess


class Breeding(AreaSearch):
    def __init__(self, ground: Ground, parameters: ToursParameters, select: Selection, random: Generator) -> None:
        self._ground, self._parameters, self._select, self._random = ground, parameters, select, random
        self._tours = new_list(ground)

    def lanes(self) -> list[Iterator[None]]:
        return [self._run()]

    def front(self) -> Front:
        return listed_front(self._tours)

    def _run(self) -> Iterator[None]:
        tables, shortest, settings, random = self._ground.tables, self._ground.shortest, self._parameters, self._random
        size = settings.population_size
        stops, lengths, costs = (
            np.zeros((size, tables.longest), np.int32),
            np.zeros(size, np.int64),
            np.zeros((size, 3)),
        )
        for row in range(size):
            count = round(random.uniform(_FEWEST_STOPS, _MOST_STOPS) * tables.longest)
            chosen = 1 + random.permutation(len(tables.leg) - 1)[: max(1, count - 1)]
            tour = two_opt(tables.leg, nearest_neighbour(tables.leg, np.append(0, chosen).astype(np.int32)))
            tour = made_valid(tables, tour, shortest)
            put(stops, lengths, row, tour)
            costs[row] = costs_of(tables, tour)
            admit(self._tours, tour, *costs[row].tolist())
            yield
        for _ in range(settings.generations):
            parents = random.permutation(self._select(costs, random))
            stops, lengths = stops[parents], lengths[parents]
            rates = settings.mutation_rate, settings.crossover_rate
            _breed(tables, shortest, stops, lengths, costs, *rates, self._tours, random)
            yield


@compiled
def nearest_neighbour(leg: Floats, stops: Stops) -> Stops:
    """The stops in the order of always driving to the nearest that is left."""
    tour = stops.copy()
    for position in range(1, len(tour)):
        for other in range(position + 1, len(tour)):
            if leg[tour[position - 1], tour[other]] < leg[tour[position - 1], tour[position]]:
                tour[position], tour[other] = tour[other], tour[position]
    return tour


@compiled
def order_crossover(keeper: Stops, donor: Stops, first: int, end: int) -> Stops:
    """OX: the middle of `keeper` stays in place, and the rest is filled from `donor`, read on from the second cut."""
    child, source = donor.copy(), end - 1
    for position in range(first, end):
        child[position] = keeper[position]
    for filled in range(len(donor) - 1 - (end - first)):
        source = source % (len(donor) - 1) + 1
        while donor[source] in keeper[first:end]:
            source = source % (len(donor) - 1) + 1
        child[(end - 1 + filled) % (len(donor) - 1) + 1] = donor[source]
    return child


@compiled
def _between(low: int, end: int, random: Generator) -> int:
    return low + int(random.random() * (end - low))


@compiled
def _breed(
    tables: Tables,
    shortest: Stops,
    stops: Stops,
    lengths: Numbers,
    costs: Floats,
    mutation_rate: float,
    crossover_rate: float,
    tours: TourList,
    random: Generator,
) -> None:
    """Turn the shuffled parents into the next generation, in place, and offer each to the list."""
    one = np.int64(1)
    for row in range(len(lengths)):
        tour = stops[row, : lengths[row]]
        if len(tour) > 2 and random.random() < mutation_rate:
            first = _between(one, len(tour) - 1, random)
            reverse(tour, first, _between(first + 1, len(tour), random))
        if 1 < len(tour) < len(tables.leg) and random.random() < mutation_rate:
            stop = 0
            while stop in tour:
                stop = _between(one, len(tables.leg), random)
            tour[_between(one, len(tour), random)] = stop
            put(stops, lengths, row, two_opt(tables.leg, tour))
    for row in range(1, len(lengths), 2):
        mother, father = stops[row - 1, : lengths[row - 1]], stops[row, : lengths[row]]
        shorter = min(len(mother), len(father))
        if shorter > 1 and random.random() < crossover_rate:
            first = _between(one, shorter, random)
            end = _between(first, shorter, random) + 1
            daughter, son = order_crossover(mother, father, first, end), order_crossover(father, mother, first, end)
            put(stops, lengths, row - 1, daughter)
            put(stops, lengths, row, son)
    for row in range(len(lengths)):
        tour = made_valid(tables, stops[row, : lengths[row]], shortest)
        put(stops, lengths, row, tour)
        costs[row, 0], costs[row, 1], costs[row, 2] = costs_of(tables, tour)
        admit(tours, tour, costs[row, 0], costs[row, 1], costs[row, 2])
