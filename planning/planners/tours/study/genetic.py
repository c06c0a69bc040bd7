"""The genetic search of the study's section 3.2 and figure 2. VEGA and MOGA differ only in how they select."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import Floats, Numbers, ToursProblem, as_int
from planning.planners.tours.solver.area_search import AreaSearch, run, warm_up_with
from planning.planners.tours.solver.instance import AreaInstance, Front, Stops, Tables, tiny_instance
from planning.planners.tours.solver.routes import holds, load, reverse, store
from planning.planners.tours.study.nondominated import (
    Study,
    Tours,
    admit,
    listed_front,
    new_study,
    room_for_tours,
    settle,
    two_opt,
)
from planning.toolkit.compiled import compiled, inner
from planning.toolkit.search import Search

Selection = Callable[[Floats, Generator], Numbers]  # from the costs of a generation to the parents of the next
_FEWEST_STOPS, _MOST_STOPS = 0.1, 0.7  # ξ, as shares of the possible stops, which the study leaves to a guess


def solve_with(select: Selection, problem: ToursProblem, search: Search[ToursPlan]) -> None:
    run(problem, search, lambda instance, _, random: Breeding(instance, problem.parameters, select, random))


def warm_up(select: Selection) -> None:
    warm_up_with(Breeding(tiny_instance(), ToursParameters(population_size=6), select, np.random.default_rng(0)))


def roulette(fitness: Floats, random: Generator) -> Numbers:
    """As many positions as there are, each drawn in proportion to its fitness."""
    wheel = np.cumsum(fitness)
    return np.asarray(np.searchsorted(wheel, wheel[-1] * random.random(len(wheel))))


class Breeding(AreaSearch):
    def __init__(
        self, instance: AreaInstance, parameters: ToursParameters, select: Selection, random: Generator
    ) -> None:
        self._instance, self._parameters, self._select, self._random = instance, parameters, select, random
        self._study = new_study(instance)

    def lanes(self) -> list[Iterator[None]]:
        return [self._run()]

    def front(self) -> Front:
        return listed_front(self._study)

    def _run(self) -> Iterator[None]:
        tables, study, settings, random = self._instance.tables, self._study, self._parameters, self._random
        tours = room_for_tours(tables, settings.population_size)
        for row in range(settings.population_size):
            count = round(random.uniform(_FEWEST_STOPS, _MOST_STOPS) * tables.longest)
            chosen = 1 + random.permutation(len(tables.leg) - 1)[: min(tables.longest - 1, max(1, count - 1))]
            tours.stops[row, 1 : len(chosen) + 1], tours.lengths[row] = chosen, len(chosen) + 1
            _breed(tables, study, Tours._make(part[row : row + 1] for part in tours), 0.0, 0.0, True, random)
            yield
        for _ in range(settings.generations):
            parents = random.permutation(self._select(tours.costs, random))
            tours = Tours._make(part[parents] for part in tours)
            _breed(tables, study, tours, float(settings.mutation_rate), float(settings.crossover_rate), False, random)
            yield


@inner
def nearest_neighbour(leg: Floats, tour: Stops) -> None:
    """Put the stops in the order of always driving to the nearest that is left."""
    for position in range(1, len(tour)):
        for other in range(position + 1, len(tour)):
            if leg[tour[position - 1], tour[other]] < leg[tour[position - 1], tour[position]]:
                tour[position], tour[other] = tour[other], tour[position]


@inner
def order_crossover(keeper: Stops, donor: Stops, first: int, end: int, child: Stops) -> None:
    """OX: the middle of `keeper` stays in place, and the rest is filled from `donor`, read on from the second cut."""
    source = target = end - 1
    last, child[0] = len(donor) - 1, 0
    for position in range(first, end):
        child[position] = keeper[position]
    for _ in range(last - (end - first)):
        source, target = source + 1 if source < last else 1, target + 1 if target < last else 1
        while holds(keeper[first:end], as_int(donor[source])):
            source = source + 1 if source < last else 1
        child[target] = donor[source]


@compiled
def _breed(
    tables: Tables,
    study: Study,
    tours: Tours,
    mutation_rate: float,
    crossover_rate: float,
    unrouted: bool,
    random: Generator,
) -> None:
    """Turn the shuffled parents into the next generation, in place, and offer each to the list."""
    stops, lengths, _ = tours
    leg, draft, son = tables.leg, study.draft, study.slate.spare
    for row in range(len(lengths)):
        tour, count = stops[row, : lengths[row]], lengths[row]
        if unrouted:
            nearest_neighbour(leg, tour)
        if count > 2 and random.random() < mutation_rate:
            first = 1 + int(random.random() * (count - 2))
            reverse(tour[first : first + 2 + int(random.random() * (count - 1 - first))])
        exchanged = 1 < count < len(leg) and random.random() < mutation_rate
        if exchanged:
            stop = int(random.random() * len(leg))
            while holds(tour, stop):
                stop = int(random.random() * len(leg))
            tour[1 + int(random.random() * (count - 1))] = stop
        if exchanged or unrouted:
            load(draft, tour)
            two_opt(leg, draft, study.slate)
            store(stops, lengths, row, draft[:count])
    for row in range(1, len(lengths), 2):
        mother, father = stops[row - 1, : lengths[row - 1]], stops[row, : lengths[row]]
        shorter = len(mother) if len(mother) < len(father) else len(father)
        if shorter > 1 and random.random() < crossover_rate:
            first = 1 + int(random.random() * (shorter - 1))
            end = first + 1 + int(random.random() * (shorter - first))
            order_crossover(mother, father, first, end, draft)
            order_crossover(father, mother, first, end, son)
            store(stops, lengths, row - 1, draft[: len(father)])
            store(stops, lengths, row, son[: len(mother)])
    for row in range(len(lengths)):
        load(draft, stops[row, : lengths[row]])
        settle(tables, study, tours, row)
        admit(study.listed, study.size, tours, row)
