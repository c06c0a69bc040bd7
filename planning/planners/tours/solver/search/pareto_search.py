"""The search loop of `auto`: Pareto local search, and tabu walks along the front."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from planning.planners.tours.problem import FULL, Floats, as_int
from planning.planners.tours.solver.instance import Stops, Tables, length_of, time_of, trips_space
from planning.planners.tours.solver.polish import Bench, new_bench, polish
from planning.planners.tours.solver.routes import (
    GAIN,
    Slate,
    add_stop,
    drop_stop,
    holds,
    improve,
    load,
    new_draft,
    new_slate,
    trust,
)
from planning.planners.tours.solver.search.archive import EXPLORED, NEW, TIE_BREAK, Grid, along, cell_of, keep
from planning.planners.tours.solver.search.moves import Moves, list_moves, room_for_moves
from planning.toolkit.compiled import compiled, inner

_WALK_STEPS, _TABU_STEPS = 16, 6
_LEAST_POLISH, _MOST_POLISH, _STOPS_A_KICK = 0.01, 0.2, 8
WORK_A_KICK = 5000


class Walker(NamedTuple):
    """The working space of one search."""

    draft: Stops
    barred_until: Stops  # by stop: the step of the walk from which it may be added or dropped again
    moves: Moves
    slate: Slate
    trips: Floats
    bench: Bench
    polish_share: Floats  # of the turns; it falls while polishing gains nothing, as on roads with few loops


def new_walker(tables: Tables) -> Walker:
    leg, trips, share = tables.leg, trips_space(tables), np.full(1, _MOST_POLISH)
    return Walker(new_draft(leg), new_draft(leg), room_for_moves(tables), new_slate(leg), trips, new_bench(leg), share)


@compiled
def explore(tables: Tables, grid: Grid, walker: Walker, budget: int, random: Generator) -> None:
    """Offer the neighbours of new tours to the archive. From tours already seen, try a better route or take a walk.

    A walk starts by forcing a far change on the tour, such as giving up a whole valley, and then takes the moves that
    lead back towards the front. It needs no weights for the three costs, so it finds the front's hollows too.
    """
    draft, barred_until, moves, slate, _, bench, polish_share = walker
    leg, state = tables.leg, grid.state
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
        parent, steps = grid.stops[slot, : grid.lengths[slot]], 1
        load(draft, parent)
        for stop in range(len(leg)):
            barred_until[stop] = 0
        if state[slot] == NEW:
            state[slot] = EXPLORED
        elif random.random() < polish_share[0]:
            kicks = 2 + len(parent) // _STOPS_A_KICK
            polish(leg, draft, bench, kicks, 0.0, random)
            gained = length_of(leg, draft[: len(parent)]) < length_of(leg, parent) - GAIN
            polish_share[0] = min(max(polish_share[0] * (1.3 if gained else 0.97), _LEAST_POLISH), _MOST_POLISH)
            budget -= WORK_A_KICK * kicks + 3 * len(parent) ** 2
        else:
            steps = _WALK_STEPS
            _shake(leg, tables.required, parent, draft, barred_until, random)
            trust(slate, parent)
            improve(leg, draft, slate)
        for step in range(steps):
            count, work = list_moves(tables, draft[: draft[-1]], moves)
            added, dropped, offering = _offer(tables, grid, walker, count, step)
            budget -= work + offering + 60 * draft[-1]
            if not (added or dropped) or step + 1 == steps:
                break
            barred_until[added] = barred_until[dropped] = step + _TABU_STEPS
            barred_until[0] = 0
            _make_move(leg, draft, slate, added, dropped)


@inner
def _shake(leg: Floats, required: int, parent: Stops, draft: Stops, barred_until: Stops, random: Generator) -> None:
    """Drop a stretch of the tour, or add a stop or two from anywhere, or both."""
    kind = random.random()
    if kind < 0.67:
        first, size = int(random.random() * len(parent)), random.random()
        for stop in parent[first : first + 1 + int(size * size * (2 + len(parent) / 4))]:
            if stop >= required:
                drop_stop(draft, as_int(stop))
                barred_until[stop] = _WALK_STEPS
    for _ in range(1 + int(2 * random.random()) if kind > 0.33 else 0):
        added = int(random.random() * len(leg))
        if not holds(draft[: draft[-1]], added):
            add_stop(leg, draft, added)
            barred_until[added] = _WALK_STEPS


@inner
def _make_move(leg: Floats, draft: Stops, slate: Slate, added: int, dropped: int) -> None:
    trust(slate, draft[: draft[-1]])
    drop_stop(draft, dropped)
    if added:
        add_stop(leg, draft, added)
    improve(leg, draft, slate)


@inner
def _offer(tables: Tables, grid: Grid, walker: Walker, count: int, step: int) -> tuple[int, int, int]:
    """Archive the listed moves that are worth it.

    Returns the stops added and dropped by the allowed move that ends nearest to the front, and the work done.
    """
    draft, barred_until, moves, slate, trips, _, _ = walker
    leg, stay, stays = tables.leg, tables.days.stay, draft[-1] - tables.days.first
    least, axes, costs, better = grid.least, grid.axes, moves.costs, slate.spare
    walk_low, walk_scale, cover_low, cover_scale = axes[1, 0], axes[1, 1], axes[2, 0], axes[2, 1]
    cells, best, smallest, work = len(least) - 1, 0, np.inf, 0
    # Moves are priced as loops. Nights at the depot are taken to add as much to each as they do to this tour.
    returns = time_of(tables, draft[: draft[-1]], trips) - costs[0, 0] if tables.days.at_depot else 0.0
    returns = returns if returns < np.inf else 0.0
    for move in range(count):
        time, walk, uncovered = costs[move, 0] + returns, costs[move, 1], costs[move, 2]
        added, dropped = as_int(moves.added[move]), as_int(moves.dropped[move])
        across, down = along(walk, walk_low, walk_scale), along(uncovered, cover_low, cover_scale)
        behind = time + TIE_BREAK * (across + down) - least[cell_of(across, cells), cell_of(down, cells)]
        overrun = time + stay * (stays + (added > 0) - (dropped > 0)) - FULL
        if overrun > 0 and stay > 0:
            behind = max(behind, 0.0) + overrun
        if behind < -1e-10 and overrun <= 0:
            load(better, draft[: draft[-1]])
            _make_move(leg, better, slate, added, dropped)
            tour = better[: better[-1]]
            keep(grid, tour, time_of(tables, tour, trips), walk, uncovered, as_int(NEW if move else EXPLORED))
            work += 60 * len(tour) + 500
        if move and behind < smallest and barred_until[added] <= step and barred_until[dropped] <= step:
            best, smallest = move, behind
    return as_int(moves.added[best]), as_int(moves.dropped[best]), work
