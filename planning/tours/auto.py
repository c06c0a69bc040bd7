"""Our own method. A small area is solved outright, and a larger one by local search on a grid that grows finer."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from planning.search import Search
from planning.tours.explore import explore, grow
from planning.tours.grid import NEW, Grid, axes_for, contents, empty_grid, keep_all
from planning.tours.ground import Front, Ground, Stops, costs_of, front_of, length_of, tiny_ground
from planning.tours.moves import room_for_moves
from planning.tours.plan import ToursPlan
from planning.tours.problem import FULL, Floats, Numbers, ToursProblem
from planning.tours.routes import improved, with_stop
from planning.tours.running import AreaSearch, run, tours_allowed, warm_up_with
from planning.tours.subsets import can_list, whole_front

_WORK_A_TURN = 4_000_000  # some 10 ms
_FIRST_CELLS, _MOST_CELLS = 48, 384
_ARCHIVE_TO_PLAN = 3  # the grid is refined until the archive has this many tours for each that the plan can take
_LISTED_AT_ONCE = 16  # up to this many stops, the whole front comes as soon as a first guess would
_MOST_STARTS = 1500


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    def begin(ground: Ground, areas: int, random: np.random.Generator) -> AreaSearch:
        starts = _starting_tours(problem, ground, search.starts, areas)
        lanes = -(-search.threads // areas)
        return Auto(ground, problem.parameters.levels, tours_allowed(areas), random.spawn(lanes), starts)

    run(problem, search, begin)


def warm_up() -> None:
    listing, searching = (Auto(tiny_ground(), (1, 1, 1), 10, [np.random.default_rng(0)], iter([])) for _ in range(2))
    warm_up_with(listing)
    for _ in islice(searching.search(0, 1000), 10):
        searching.front()


class Auto(AreaSearch):
    """Each lane has a grid of its own. Whenever the front is asked for they are merged, and refined if it is time."""

    def __init__(
        self,
        ground: Ground,
        levels: Sequence[float],
        wanted: int,
        randoms: Sequence[np.random.Generator],
        starts: Iterator[list[Stops]],
    ) -> None:
        self._ground, self._levels, self._wanted, self._randoms, self._starts = ground, levels, wanted, randoms, starts
        self._front = front_of(ground.tables, [ground.shortest])
        self._floor = np.array([0, *costs_of(ground.tables, np.arange(len(ground.places), dtype=np.int32))[1:]])
        self._cells = _FIRST_CELLS
        self._grids: dict[int, Grid] = {}

    def lanes(self) -> list[Iterator[None]]:
        tables = self._ground.tables
        if can_list(tables) and len(tables.leg) <= _LISTED_AT_ONCE:
            return [self._list()]
        searches = [self.search(lane) for lane in range(len(self._randoms))]
        return [searches[0], self._list()] if can_list(tables) else searches

    def _list(self) -> Iterator[None]:
        self._front = yield from whole_front(self._ground.tables)
        self._grids, self.complete = {}, True

    def search(self, lane: int, work: int = _WORK_A_TURN) -> Iterator[None]:
        tables, first = self._ground.tables, front_of(self._ground.tables, [self._ground.shortest])
        moves, reach = room_for_moves(tables), np.vstack([first.costs, self._floor])
        self._grids[lane] = self._filled(axes_for(reach, self._levels), [(first, np.array([NEW]))])
        grids = self._grids
        # How many km of mean walk it is worth to cover everybody: a middling view first, then each extreme.
        for worth in (tables.limit_km + 1, 0.0, 1000 * (tables.limit_km + 1))[lane :: len(self._randoms)]:
            tour, growing = self._ground.shortest, True
            while growing:
                tour, growing = grow(tables, grids[lane], moves, tour, worth, work)
                yield
            for tours in self._starts if lane == 0 else ():
                keep_all(grids[lane], front_of(tables, tours), np.full(len(tours), NEW))
                yield
        while not self.complete:
            explore(tables, grids[lane], moves, work, self._randoms[lane])
            yield

    def front(self) -> Front:
        if self.complete or not self._grids:
            return self._front
        parts = [contents(grid) for grid in self._grids.values()]
        front, states = parts[0]
        if len(front) < _ARCHIVE_TO_PLAN * self._wanted and np.mean(states == NEW) < 0.3:
            self._cells = min(_MOST_CELLS, 2 * self._cells)
        axes = axes_for(np.vstack([part.costs for part, _ in parts]), self._levels, self._floor)
        merged = self._filled(axes, parts)
        for position, lane in enumerate(self._grids):
            self._grids[lane] = Grid(*(array.copy() for array in merged)) if position else merged  # type: ignore[arg-type]
        return contents(merged)[0]

    def _filled(self, axes: Floats, parts: Sequence[tuple[Front, Numbers]]) -> Grid:
        slots = min((self._cells + 1) ** 2, max(2000, 5 * _ARCHIVE_TO_PLAN * self._wanted))
        grid = empty_grid(axes, self._cells, slots, self._ground.tables.longest)
        for front, states in parts:
            keep_all(grid, front, states)
        return grid


def _starting_tours(
    problem: ToursProblem, ground: Ground, plans: Sequence[ToursPlan], areas: int
) -> Iterator[list[Stops]]:
    """The tours of other plans, a few at a time, cut down to this area's stops and given its required ones."""
    tables, ids = ground.tables, problem.places.ids
    number = {ids[place]: stop for stop, place in enumerate(ground.places.tolist()) if stop}
    known = [tour for plan in plans for area in plan.areas if number.keys() & area.villages for tour in area.front]
    known = known[:: 1 + len(known) // min(_MOST_STARTS, 2 * tours_allowed(areas))]
    for first in range(0, len(known), 100):
        tours = []
        for old in known[first : first + 100]:
            stops = [0, *dict.fromkeys(number[key] for key in old.stops if key in number)]
            tour = np.array(stops, dtype=np.int32)
            for stop in set(range(tables.required)).difference(stops):
                tour = with_stop(tables.leg, tour, stop)
            tour = improved(tables.leg, tour, tour[:0], True)
            if length_of(tables.leg, tour) <= FULL:
                tours.append(tour)
        yield tours
