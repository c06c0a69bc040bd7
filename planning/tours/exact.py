"""The study's integer program, solved again and again under ever tighter aspiration levels.

Each tour found splits the boxes of costs that hold it into the parts that it does not beat.
The box under the user's levels is emptied first. When no box is left, the front is complete.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from geodata.errors import InputError
from planning.search import Search
from planning.tours import auto
from planning.tours.auto import Auto
from planning.tours.ground import Front, Ground, front_of
from planning.tours.pareto import unbeaten
from planning.tours.plan import ToursPlan
from planning.tours.problem import FULL, Floats, ToursProblem
from planning.tours.program import Program
from planning.tours.running import AreaSearch, run, tours_allowed

MOST_STOPS, MOST_VILLAGES = 30, 150
_STEP = 1e-7  # how much better a cost must be to count as better
_GUESSING_TURNS = 20


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    def begin(ground: Ground, areas: int, random: np.random.Generator) -> AreaSearch:
        stops, villages = len(ground.places), len(ground.tables.near)
        if stops > MOST_STOPS or villages > MOST_VILLAGES:
            raise InputError(
                f'The method "exact" takes areas of up to {MOST_STOPS} possible stops and {MOST_VILLAGES} villages, '
                f"and {ground.area.name} has {len(ground.area.stops):,} and {villages:,}. "
                'Use the method "auto", or more units.'
            )
        levels = problem.parameters.levels
        return Boxes(ground, np.array(levels), search, Auto(ground, levels, tours_allowed(areas), [random]))

    run(problem, search, begin)


def warm_up() -> None:
    auto.warm_up()


class Boxes(AreaSearch):
    """`guess` finds good tours quickly, which leaves the program to find the missing ones and to give the proof."""

    def __init__(self, ground: Ground, levels: Floats, search: Search[ToursPlan], guess: Auto | None = None) -> None:
        self._tables, self._levels, self._search, self._guess = ground.tables, levels, search, guess
        self._tours, self._floor = [ground.shortest], ground.floor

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
        program = Program(tables, self._search)
        floor = self._floor
        everything = np.array([FULL, tables.near_km.max(initial=0), 1])
        empty: set[bytes] = set()
        for corner in (np.minimum(self._levels, everything), everything):
            boxes = corner[None] + 2 * _STEP
            for known in self.front().costs:
                boxes = _without(boxes, known)
                yield
            while len(boxes := boxes[(boxes - _STEP >= floor - 1e-12).all(axis=1)]):
                largest = np.prod(boxes - floor, axis=1).argmax()
                box, tour = boxes[largest], None
                if box.tobytes() not in empty:
                    tour = program.next_tour(box - _STEP, 1 / (box - floor + 0.01 * (corner - floor) + 1e-3))
                if program.unsettled:
                    return
                if tour is None:
                    empty.add(box.tobytes())
                    boxes = np.delete(boxes, largest, axis=0)
                elif (
                    tables.required <= len(tour) <= tables.longest
                    and (costs := front_of(tables, [tour]).costs[0])[0] <= FULL
                ):
                    self._tours.append(tour)
                    boxes = _without(boxes, costs)
                yield
        self.complete = True


def _without(boxes: Floats, costs: Floats) -> Floats:
    """The upper corners of what is left of the boxes when all that `costs` beats is taken out."""
    holding = (costs < boxes).all(axis=1)
    parts = np.unique(np.vstack([np.where(np.arange(3) == cost, costs, boxes[holding]) for cost in range(3)]), axis=0)
    inside_another = (parts[:, None] <= np.vstack([boxes[~holding], parts])).all(axis=2).sum(axis=1) > 1
    return np.vstack([boxes[~holding], parts[~inside_another]])
