"""The study's integer program, solved for all aspiration levels in one search by branch and cut.

The costs that no known tour beats form boxes, and each box is one set of levels. A branch is given up when the planes
from its linear programs pass above every box. The boxes within the user's own levels are searched first.
"""

from collections.abc import Generator, Iterator
from itertools import islice

import numpy as np

from geodata.errors import InputError
from geodata.language.messages import tr
from planning.planners.tours.fronts.pareto import unbeaten
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import FULL, Floats, ToursProblem
from planning.planners.tours.solver import auto
from planning.planners.tours.solver.area_search import AreaSearch, run, tours_allowed
from planning.planners.tours.solver.auto import Auto
from planning.planners.tours.solver.instance import AreaInstance, Front, front_of, walks_by_stop
from planning.planners.tours.study.formulation import WHOLE, Program, doubt
from planning.toolkit.search import Search

MOST_STOPS, MOST_VILLAGES = 30, 150
_STEP = 1e-7  # how much better a cost must be to count as better
_ON_PLANE = 1e-9  # so that rounding cannot leave a box open under its own plane
_GUESSING_TURNS = 20


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    if problem.parameters.days:
        raise InputError(
            tr(
                'The method "exact" knows no working days. Use the method "auto", or set day_hours = "off" and '
                'nights = "road".'
            )
        )

    def begin(instance: AreaInstance, areas: int, random: np.random.Generator) -> AreaSearch:
        stops, villages = len(instance.places), len(instance.tables.near)
        if stops > MOST_STOPS or villages > MOST_VILLAGES:
            raise InputError(
                tr(
                    'The method "exact" takes areas of up to {most_stops} possible stops and {most_villages} villages, '
                    'and {area} has {stops:,} and {villages:,}. Use the method "auto", or more units.',
                    most_stops=MOST_STOPS,
                    most_villages=MOST_VILLAGES,
                    area=problem.area_name(instance.area.name),
                    stops=len(instance.area.stops),
                    villages=villages,
                )
            )
        levels = problem.parameters.levels
        return Boxes(instance, np.array(levels), search, Auto(instance, levels, tours_allowed(areas), [random]))

    run(problem, search, begin)


def warm_up() -> None:
    auto.warm_up()


class Boxes(AreaSearch):
    """`guess` finds good tours quickly, which leaves the program to find the missing ones and to give the proof."""

    def __init__(
        self, instance: AreaInstance, levels: Floats, search: Search[ToursPlan], guess: Auto | None = None
    ) -> None:
        self._tables, self._levels, self._search, self._guess = instance.tables, levels, search, guess
        self._tours = [instance.shortest]

    def lanes(self) -> list[Iterator[None]]:
        return [self._run()]

    def front(self) -> Front:
        front = front_of(self._tables, self._tours)
        return front.take(unbeaten(front.costs))

    def _run(self) -> Iterator[None]:
        tables = self._tables
        if self._guess:
            for _ in islice(self._guess.search(0), _GUESSING_TURNS):
                front = self._guess.front()
                self._tours = [stops[:length] for stops, length in zip(front.stops, front.lengths, strict=True)]
                yield
        everything = np.array([FULL, tables.near_km.max(initial=0), 1]) + 2 * _STEP
        wanted = np.minimum(self._levels + 2 * _STEP, everything)
        program = Program(tables, np.maximum(np.ptp(self.front().costs, axis=0), 0.05), self._search)
        for corner in (wanted, everything):
            boxes = corner[None]
            for known in self.front().costs:
                boxes = _without(boxes, known)
                yield
            if corner is everything:
                boxes = boxes[(boxes > wanted).any(axis=1)]
            if not (yield from self._empty(program, boxes)):
                return
        self.complete = True

    def _empty(self, program: Program, boxes: Floats) -> Generator[None, None, bool]:
        """Find every unbeaten tour within the boxes, and say whether that was proven."""
        tables, km = self._tables, walks_by_stop(self._tables)
        branches: list[tuple[dict[int, int], Floats]] = [({}, np.zeros((0, 4)))]
        while branches:
            yield
            decided, planes = branches.pop()
            walks = km[[stop for stop in range(len(km)) if decided.get(stop, 1)]].min(axis=0)
            floor = np.array([0, tables.walk_weight @ walks, tables.cover_weight @ (walks > tables.limit_km)])
            corners = boxes[(boxes - _STEP >= floor).all(axis=1)] - _STEP
            depth = (corners @ planes[:, :3].T - planes[:, 3]).min(axis=1, initial=1e9)
            if not (depth > _ON_PLANE).any():
                continue
            levels = corners[depth.argmax()]
            program.fix(decided)
            outcome = program.relaxed(levels)
            if outcome.status == "infeasible":
                continue
            if outcome.status != "optimal" or outcome.values is None or outcome.objective is None:
                return False
            planes = np.vstack([planes, program.plane(outcome, levels)])
            stops = outcome.values[: len(km)]
            if outcome.objective <= 0 and (open_to := doubt(stops)).max() > WHOLE:
                # The stop that lies furthest from those already chosen makes most difference.
                chosen = [stop for stop in range(len(km)) if decided.get(stop, stop < tables.required)]
                stop = int(np.where(open_to > WHOLE, open_to * tables.leg[chosen].min(axis=0), -1).argmax())
                branches += [(decided | {stop: value}, planes) for value in (0, 1)]
                continue
            branches.append((decided, planes))
            if outcome.objective <= 0:
                if (tour := program.route(stops > 0.5)) is None:
                    return False
                fits = tables.required <= len(tour) <= tables.longest
                if fits and (costs := front_of(tables, [tour]).costs[0])[0] <= FULL:
                    self._tours.append(tour)
                    boxes = _without(boxes, costs)
        return True


def _without(boxes: Floats, costs: Floats) -> Floats:
    """The upper corners of what is left of the boxes when all that `costs` beats is taken out."""
    holding = (costs < boxes).all(axis=1)
    parts = np.unique(np.vstack([np.where(np.arange(3) == cost, costs, boxes[holding]) for cost in range(3)]), axis=0)
    inside_another = (parts[:, None] <= np.vstack([boxes[~holding], parts])).all(axis=2).sum(axis=1) > 1
    return np.vstack([boxes[~holding], parts[~inside_another]])
