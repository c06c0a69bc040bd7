"""Our own method. A small area is solved outright, and a larger one by local search on a grid that grows finer."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice

import numpy as np

from planning.planners.tours.fronts.pareto import unbeaten
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import FULL, Numbers, ToursProblem
from planning.planners.tours.solver.area_search import COMPLETE_ROOM, AreaSearch, run, tours_allowed, warm_up_with
from planning.planners.tours.solver.greedy import grown_tours
from planning.planners.tours.solver.instance import AreaInstance, Front, Stops, front_of, joined, packed, tiny_instance
from planning.planners.tours.solver.polish import polish_all, polished
from planning.planners.tours.solver.proof.planes import Prover
from planning.planners.tours.solver.proof.subsets import can_list, whole_front
from planning.planners.tours.solver.routes import with_stop
from planning.planners.tours.solver.search.archive import NEW, Grid, axes_for, contents, empty_grid, keep_all
from planning.planners.tours.solver.search.pareto_search import WORK_A_KICK, explore, new_walker
from planning.toolkit.front_proof import Plane
from planning.toolkit.search import Search

STARTS_AT_ONCE = True
_WORK_A_TURN = 4_000_000  # some 10 ms
_FIRST_CELLS, _MOST_CELLS = 48, 384
_ARCHIVE_TO_PLAN = 3  # the grid is refined until the archive has this many tours for each that the plan can take
_LISTED_AT_ONCE = 16  # up to this many stops, the whole front comes as soon as a first guess would
_FIRST_HEAT, _LAST_HEAT, _TURNS_A_COOLING = 0.6, 0.05, 12
_PROOF_SHARE = 0.1  # of the time that the search has had
_MOST_REROUTED = 300  # of the known tours, whose routes may not suit these roads


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    def begin(instance: AreaInstance, areas: int, random: np.random.Generator) -> AreaSearch:
        wanted, lanes = tours_allowed(areas), -(-search.threads // areas)
        guessed = [] if search.best is None else [search.best]  # while compiling
        known = _known_tours(problem, instance, [*guessed, *search.starts], wanted)
        if len(instance.tables.leg) <= _LISTED_AT_ONCE:  # a listing has nothing to show until it ends
            known += [tour for tour, _ in grown_tours(instance)]
        return Auto(instance, problem.parameters.levels, wanted, random.spawn(lanes), known)

    if search.compiling:
        run(problem, search, lambda instance, areas, _: Guess(instance, tours_allowed(areas)))
        if not search.wait_for_compiler():
            return
    run(problem, search, begin)


def warm_up() -> None:
    listing, searching = (Auto(tiny_instance(), (1, 1, 1), 10, [np.random.default_rng(0)]) for _ in range(2))
    warm_up_with(listing)
    for _ in islice(searching.search(0, 1000), 20):
        searching.front()
    next(Prover(tiny_instance(), (1, 1, 1), searching.front()).steps(_WORK_A_TURN), None)


class Guess(AreaSearch):
    """The greedy tours alone, for as long as the search is being compiled."""

    def __init__(self, instance: AreaInstance, wanted: int) -> None:
        self._instance, self._wanted, self._growing = instance, wanted, grown_tours(instance)
        self._found = [next(self._growing)]

    def lanes(self) -> list[Iterator[None]]:
        return [self._grow()]

    def _grow(self) -> Iterator[None]:
        for found in self._growing:
            self._found.append(found)
            yield

    def front(self) -> Front:
        tours, costs = zip(*self._found, strict=True)
        front = Front(*packed(self._instance.tables, tours), np.array(costs))
        best = unbeaten(front.costs)
        return front.take(best[:: -(-len(best) // self._wanted)])


class Auto(AreaSearch):
    """Each lane has a grid of its own. Whenever the front is asked for they are merged, and refined if it is time.

    `known` tours stay in the front until they are beaten, however coarse the grid, so a further search loses nothing.
    """

    def __init__(
        self,
        instance: AreaInstance,
        levels: Sequence[float],
        wanted: int,
        randoms: Sequence[np.random.Generator],
        known: Sequence[Stops] = (),
    ) -> None:
        self._instance, self._levels, self._wanted, self._randoms = instance, levels, wanted, randoms
        tables = instance.tables
        front = front_of(tables, [instance.shortest, *known])
        self._front = front.take(np.flatnonzero(front.costs[:, 0] <= FULL))
        self._known, self._seeded = known[:: 1 + len(known) // _MOST_REROUTED], False
        self._cells = _FIRST_CELLS
        self._grids: dict[int, Grid] = {}
        self._prover: Prover | None = None
        self._guide: Front | None = None  # for the proof: the last front, once the greedy tours are in it

    def lanes(self) -> list[Iterator[None]]:
        tables = self._instance.tables
        if can_list(tables) and len(tables.leg) <= _LISTED_AT_ONCE:
            return [self._with_proof(self._list())]
        first, *others = (self.search(lane) for lane in range(len(self._randoms)))
        return [self._with_proof(first), *([self._list()] if can_list(tables) else others)]

    def _with_proof(self, work: Iterator[None]) -> Iterator[None]:
        """The proof gets a share of the time, from when there is a front to guide it."""
        steps, credit_s, started = self._prove(), 0.0, time.perf_counter()
        for _ in work:
            if self._guide is not None:
                credit_s += _PROOF_SHARE * len(self._randoms) * (time.perf_counter() - started)
                until = time.perf_counter() + credit_s
                while time.perf_counter() < until and next(steps, False) is None:
                    pass
                credit_s = min(0.0, until - time.perf_counter())
            yield
            started = time.perf_counter()
        # Even a whole front needs planes if the plan cannot take all of it, or if some walks were only ranked.
        if not self._instance.whole or len(self._front) > COMPLETE_ROOM * self._wanted:
            yield from steps

    def _prove(self) -> Iterator[None]:
        if self._instance.least_km is not None and self._guide is not None:
            self._prover = Prover(self._instance, self._levels, self._guide)
            for _ in self._prover.steps(_WORK_A_TURN):
                yield
                self._prover.front = self._guide

    def planes(self) -> tuple[Plane, ...]:
        return self._prover.planes if self._prover else ()

    def _list(self) -> Iterator[None]:
        self._front = yield from whole_front(self._instance.tables)
        self._grids, self._guide, self.complete = {}, self._front, True

    def search(self, lane: int, work: int = _WORK_A_TURN) -> Iterator[None]:
        tables, random, grids = self._instance.tables, self._randoms[lane], self._grids
        walker, first = new_walker(tables), self._front.take(np.arange(1))
        grids[lane] = self._filled(first, np.array([NEW]))
        if lane == 0:
            for tours in _batches(chain((tour for tour, _ in grown_tours(self._instance)), self._known), work // 200):
                stops, lengths = packed(tables, tours)
                polish_all(tables.leg, stops, lengths, walker.draft, walker.bench, 0, 0.0, random)
                keep_all(grids[lane], Front.priced(tables, stops, lengths), np.full(len(tours), NEW))
                yield
            self._seeded = True
        if tables.required == len(tables.leg):
            yield from self._order(lane, 1 + work // WORK_A_KICK)
        while not self.complete:
            explore(tables, grids[lane], walker, work, random)
            yield

    def _order(self, lane: int, kicks: int) -> Iterator[None]:
        """Where every stop is locked, only their order is open. It is annealed again and again, ever more slowly."""
        tables, tour = self._instance.tables, self._instance.shortest
        for cooling in count(1):
            for heat in np.geomspace(_FIRST_HEAT, _LAST_HEAT, _TURNS_A_COOLING * cooling).tolist():
                best, tour = polished(tables.leg, tour, kicks, self._randoms[lane], heat)
                keep_all(self._grids[lane], front_of(tables, [best, tour]), np.full(2, NEW))
                yield

    def front(self) -> Front:
        if self.complete or not self._grids:
            return self._front
        fronts, states = zip(*map(contents, self._grids.values()), strict=True)
        if self._seeded and len(fronts[0]) < _ARCHIVE_TO_PLAN * self._wanted and np.mean(states[0] == NEW) < 0.3:
            self._cells = min(_MOST_CELLS, 2 * self._cells)
        merged = self._filled(joined([*fronts, self._front]), np.concatenate([*states, np.full(len(self._front), NEW)]))
        for position, lane in enumerate(self._grids):
            self._grids[lane] = Grid._make(array.copy() for array in merged) if position else merged
        front = joined([contents(merged)[0], self._front])
        self._guide = front if self._seeded else None
        return front

    def _filled(self, front: Front, states: Numbers) -> Grid:
        # Until the greedy tours are in, nobody knows how far the front reaches, so the axes go all the way.
        floor = self._instance.floor
        axes = axes_for(front.costs if self._seeded else np.vstack([front.costs, floor]), self._levels, floor)
        slots = min((self._cells + 1) ** 2, max(2000, 5 * _ARCHIVE_TO_PLAN * self._wanted))
        grid = empty_grid(axes, self._cells, slots, self._instance.tables.longest)
        keep_all(grid, front, states)
        return grid


def _batches(tours: Iterator[Stops], work: int) -> Iterator[list[Stops]]:
    """The work of routing a tour grows with the square of its stops."""
    batch, left = [], work
    for tour in tours:
        batch.append(tour)
        if (left := left - 500 - len(tour) ** 2) <= 0:
            yield batch
            batch, left = [], work
    if batch:
        yield batch


def _known_tours(problem: ToursProblem, instance: AreaInstance, plans: Sequence[ToursPlan], wanted: int) -> list[Stops]:
    """The tours of the nearest plan and a sample of the others', cut down to this area and given its required stops."""
    tables, ids = instance.tables, problem.places.ids
    number = {ids[place]: stop for stop, place in enumerate(instance.places.tolist()) if stop}
    tours = []
    for position, plan in enumerate(plans):
        old = [tour for area in plan.areas if not number.keys().isdisjoint(area.villages) for tour in area.front]
        for tour in old[:: 1 + len(old) // (wanted // 10 if position else wanted + 10)]:
            stops = [0, *dict.fromkeys(number[key] for key in tour.stops if key in number)]
            new = np.array(stops, dtype=np.int32)
            for stop in set(range(tables.required)).difference(stops):
                new = with_stop(tables.leg, new, stop)
            if len(new) <= tables.longest:
                tours.append(new)
    return tours
