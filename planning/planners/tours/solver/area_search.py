"""What all methods share: lay out the areas, give each its turns on the cores, and offer the fronts as they grow."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice, takewhile

import numpy as np

from geodata.language.messages import join, tr
from planning.planners.tours.diagnose import shortest_tours
from planning.planners.tours.fronts.pareto import DIGITS, unbeaten
from planning.planners.tours.plan import Area, Tour, ToursPlan
from planning.planners.tours.problem import Numbers, ToursProblem
from planning.planners.tours.solver.areas import AreasError, ServiceArea, service_areas
from planning.planners.tours.solver.instance import AreaInstance, Front, area_instance, front_of, tiny_instance
from planning.planners.tours.solver.polish import polished
from planning.planners.tours.solver.proof.subsets import route_table
from planning.planners.tours.solver.routes import with_stop
from planning.planners.tours.solver.thinning import thinned
from planning.planners.tours.walks import tour_costs
from planning.toolkit.front_proof import Plane
from planning.toolkit.search import Search

MOST_TOURS, MOST_IN_ALL, FEWEST_TOURS = 1000, 2400, 30
COMPLETE_ROOM = 5  # a front that is known to be whole may be this many times as large
_FIRST_ROUND_S = 0.02


class AreaSearch(ABC):
    """One method at work on one area."""

    complete = False

    @abstractmethod
    def lanes(self) -> Sequence[Iterator[None]]:
        """Work that can run side by side. Each lane yields every few milliseconds, and ends when it is done."""

    @abstractmethod
    def front(self) -> Front:
        """The best tours so far, and at least one. It is called only while no lane is running."""

    def planes(self) -> tuple[Plane, ...]:
        """Planes that no tour of the area can pass, if the method has proven any."""
        return ()


def tours_allowed(areas: int) -> int:
    """How many tours of each area go into the plan, so that plan files and redraws stay small."""
    return max(FEWEST_TOURS, min(MOST_TOURS, MOST_IN_ALL // areas))


def run(
    problem: ToursProblem,
    search: Search[ToursPlan],
    begin: Callable[[AreaInstance, int, np.random.Generator], AreaSearch],
) -> None:
    """`begin` starts the method on one area, given the number of areas and a source of chance."""
    areas, shortest = _lay_out(problem, search)
    if not shortest:
        return
    ids, planned, running = problem.places.ids, [], {}
    for number, (area, tour) in enumerate(zip(areas, shortest, strict=True)):
        costs = tour_costs(problem, area.villages, tour.tolist())
        planned.append(_area(problem, area, [_tour([ids[stop] for stop in tour], costs)]))
        if (not number or not search.stopped) and (
            instance := area_instance(problem, area, tour, lambda: search.stopped)
        ):
            running[number] = instance, begin(instance, len(areas), np.random.default_rng([search.seed, number]))
    lanes = deque(lane for _, method in running.values() for lane in method.lanes())
    whole: set[int] = set()
    planes: list[tuple[Plane, ...] | None] = [()] * len(areas)

    def is_cancelled() -> bool:
        """With a plan to return, so that the next search need not wait for a better one."""
        return search.best is not None and search.stopped and search.seconds < search.time_limit

    def gather(numbers: Sequence[int]) -> None:
        for number in takewhile(lambda _: not is_cancelled(), numbers):
            instance, method = running[number]
            front = method.front()
            most = tours_allowed(len(areas)) * (COMPLETE_ROOM if method.complete else 1)
            planned[number] = _area(problem, instance.area, _tours(problem, instance, front, most))
            if method.complete and instance.whole and len(front) <= most:
                whole.add(number)
            planes[number] = None if number in whole else method.planes()

    offer_s, round_s = 0.0, max(_FIRST_ROUND_S, 0.005 * len(lanes))
    while True:
        # The last offer takes as long as the one before it, and must be made within the time limit too.
        left = search.seconds_left - 1.3 * offer_s
        last = left < 1.5 * round_s
        # No plan is shown while an area has had no turn, since it would seem that no tour can serve that one.
        _take_turns(search, lanes, search.seconds + (left if last else round_s), 0 if offer_s else len(lanes))
        if is_cancelled():
            return
        started = search.seconds
        pending = [number for number in running if number not in whole]
        search.together(*(partial(gather, pending[thread :: search.threads]) for thread in range(search.threads)))
        if is_cancelled():
            return
        search.offer(ToursPlan(areas=tuple(planned)), complete=len(whole) == len(areas), planes=tuple(planes))
        if last or not lanes or search.stopped:
            return
        offer_s = search.seconds - started
        round_s = max(min(2 * round_s, max(0.5, search.seconds / 4)), 4 * offer_s)


def _lay_out(problem: ToursProblem, search: Search[ToursPlan]) -> tuple[list[ServiceArea], list[Numbers]]:
    """The areas and a valid tour for each, or else no tours."""
    try:
        areas = service_areas(problem)
        return areas, shortest_tours(problem, areas, search)
    except AreasError as refusal:
        if problem.named_areas or problem.units == 1:
            raise
        caveat = tr("The service areas were split automatically, and others might work. A column can name your own.")
        search.advise(join(" ", [refusal.reason, caveat]), *refusal.remedies)
        return [], []


def _take_turns(search: Search[ToursPlan], lanes: deque[Iterator[None]], until: float, fewest: int) -> None:
    turns = count(1)

    def work() -> None:
        while True:
            try:
                lane = lanes.popleft()
            except IndexError:
                return
            with suppress(StopIteration):
                next(lane)
                lanes.append(lane)
            if search.stopped or (next(turns) >= fewest and search.seconds >= until):
                return

    search.together(*[work] * search.threads)


def _tours(problem: ToursProblem, instance: AreaInstance, front: Front, most: int) -> list[Tour]:
    front = thinned(front, problem.parameters.levels, most)
    costs = np.abs(front.costs)  # a cost found by subtraction can be a hair below zero
    if problem.travel.is_timed:  # the search knows a walk near the limit only by its rank, and not by its length
        tours = (
            instance.places[stops[:length]].tolist() for stops, length in zip(front.stops, front.lengths, strict=True)
        )
        costs = np.array([tour_costs(problem, instance.area.villages, tour) for tour in tours]).reshape(-1, 3)
    ids = np.array([problem.places.ids[place] for place in instance.places], dtype=object)
    rows = np.round(costs, DIGITS).tolist()
    return [_tour(ids[front.stops[row, : front.lengths[row]]].tolist(), rows[row]) for row in unbeaten(costs).tolist()]


def _tour(stops: Sequence[str], costs: Sequence[float]) -> Tour:
    return Tour(stops=tuple(stops), unproductive=costs[0], mean_walk_km=costs[1], uncovered=costs[2])


def _area(problem: ToursProblem, area: ServiceArea, tours: Sequence[Tour]) -> Area:
    ids = problem.places.ids
    villages = tuple(ids[village] for village in area.villages.tolist())
    return Area(name=area.name, depot=ids[area.stops[0]], villages=villages, front=tuple(tours))


def warm_up_with(method: AreaSearch | None = None) -> None:
    """Compile what every method uses, and then whatever the first turns of `method` use."""
    instance = tiny_instance()
    leg = instance.tables.leg
    longer, _ = polished(leg, with_stop(leg, instance.shortest, 1), 1, np.random.default_rng(0))
    thinned(front_of(instance.tables, [instance.shortest, longer]), (1, 1, 1), 1)
    next(route_table(leg))
    for lane in method.lanes() if method else ():
        deque(islice(lane, 8))
