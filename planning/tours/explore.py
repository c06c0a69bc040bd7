"""The search loops of `auto`: greedy growth, Pareto local search, and tabu walks along the front."""

import numpy as np
from numpy.random import Generator

from planning.compiled import compiled
from planning.tours.grid import EXPLORED, NEW, TIE_BREAK, Grid, along, cell_of, keep
from planning.tours.ground import Stops, Tables, length_of
from planning.tours.moves import Moves, after_move, list_moves
from planning.tours.problem import FULL
from planning.tours.routes import improved, rerouted

_WALK_STEPS, _TABU_STEPS = 16, 6
_REROUTE_SHARE, _REROUTE_TRIES = 0.25, 12


@compiled
def visit(
    tables: Tables, grid: Grid, moves: Moves, tour: Stops, barred_until: Stops, step: int
) -> tuple[int, int, int]:
    """Offer all the neighbours of a tour to the archive.

    Returns the allowed move that ends nearest to the front (or 0), the number of moves, and the work done.
    """
    count, work = list_moves(tables, tour, moves)
    leg, least, axes = tables.leg, grid.least, grid.axes
    added, dropped, costs = moves
    walk_low, walk_scale, cover_low, cover_scale = axes[1, 0], axes[1, 1], axes[2, 0], axes[2, 1]
    cells, best, smallest = len(least) - 1, 0, np.inf
    for move in range(count):
        time, walk, uncovered = costs[move, 0], costs[move, 1], costs[move, 2]
        across, down = along(walk, walk_low, walk_scale), along(uncovered, cover_low, cover_scale)
        behind = time + TIE_BREAK * (across + down) - least[cell_of(across, cells), cell_of(down, cells)]
        if behind < -1e-10 and time <= FULL:
            better = after_move(leg, tour, np.int64(added[move]), np.int64(dropped[move]))
            better = improved(leg, better, tour, count > 0)
            keep(grid, better, length_of(leg, better), walk, uncovered, np.int64(NEW if move else EXPLORED))
            work += 60 * len(tour) + 500
        if move and behind < smallest and barred_until[added[move]] <= step and barred_until[dropped[move]] <= step:
            best, smallest = move, behind
    return best, count, work


@compiled
def grow(tables: Tables, grid: Grid, moves: Moves, tour: Stops, cover_worth: float, budget: int) -> tuple[Stops, bool]:
    """Add the stop that gains most for its time, again and again. Returns the tour, and whether it can grow further."""
    leg, costs, nothing_barred = tables.leg, moves.costs, np.zeros(len(tables.leg), np.int32)
    while budget > 0:
        _, count, work = visit(tables, grid, moves, tour, nothing_barred, budget)
        budget -= work
        best, highest = 0, 1e-9
        for move in range(1, count):
            if not moves.dropped[move] and costs[move, 0] <= FULL:
                gain = costs[0, 1] - costs[move, 1] + cover_worth * (costs[0, 2] - costs[move, 2])
                worth = gain / (abs(costs[move, 0] - costs[0, 0]) + 1e-4)
                if worth > highest:
                    best, highest = move, worth
        if not best:
            return tour, False
        tour = improved(leg, after_move(leg, tour, np.int64(moves.added[best]), np.int64(0)), tour, count > 0)
    return tour, True


@compiled
def explore(tables: Tables, grid: Grid, moves: Moves, budget: int, random: Generator) -> None:
    """Visit the neighbours of new tours. From tours already seen, try a better route or set out on a walk.

    A walk starts by forcing a far change on the tour, such as giving up a whole valley, and then takes the moves that
    lead back towards the front. It needs no weights for the three costs, so it finds the front's hollows too.
    """
    leg, stops, state = tables.leg, len(tables.leg), grid.state
    used = len(state)
    while not state[used - 1]:
        used -= 1
    cursor = int(random.random() * used)
    while budget > 0:
        # New tours get most of the turns while there are any, but never all.
        slot = int(random.random() * used)
        while not state[slot]:
            slot = slot + 1 if slot + 1 < len(state) else 0
        for _ in range(used if random.random() < 0.95 else 0):
            cursor = cursor + 1 if cursor + 1 < used else 0
            if state[cursor] == NEW:
                slot = cursor
                break
        while used < len(state) and state[used]:
            used += 1
        tour = grid.stops[slot, : grid.lengths[slot]].copy()
        barred_until, steps = np.zeros(stops, np.int32), 1
        if state[slot] == NEW:
            state[slot] = EXPLORED
        elif random.random() < _REROUTE_SHARE:
            tour = rerouted(leg, tour, np.int64(_REROUTE_TRIES), random)
            budget -= (150 * _REROUTE_TRIES + 20 * len(tour)) * len(tour)
        else:
            parent, steps, kind = tour, _WALK_STEPS, random.random()
            if kind < 0.67:
                first = int(random.random() * len(tour))
                for stop in parent[first : first + 1 + int(random.random() ** 2 * (2 + len(tour) / 4))]:
                    if stop >= tables.required:
                        tour = after_move(leg, tour, np.int64(0), np.int64(stop))
                        barred_until[stop] = _WALK_STEPS
            for _ in range(1 + int(2 * random.random()) if kind > 0.33 else 0):
                stop = int(random.random() * stops)
                for other in tour:
                    stop = 0 if other == stop else stop
                if stop:
                    tour = after_move(leg, tour, np.int64(stop), np.int64(0))
                    barred_until[stop] = _WALK_STEPS
            tour = improved(leg, tour, parent, steps > 0)
        for step in range(steps):
            move, _, work = visit(tables, grid, moves, tour, barred_until, step)
            budget -= work + 60 * len(tour)
            if not move or step + 1 == steps:
                break
            added, dropped = np.int64(moves.added[move]), np.int64(moves.dropped[move])
            barred_until[added] = barred_until[dropped] = step + _TABU_STEPS
            barred_until[0] = 0
            tour = improved(leg, after_move(leg, tour, added, dropped), tour, steps > 0)
