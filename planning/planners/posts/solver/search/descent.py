"""Local search over the set of posts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.problem import Indices
from planning.planners.posts.solver.instance import Instance, Solution
from planning.planners.posts.solver.search.assigning import Scratch, assign, scratch_for
from planning.planners.posts.solver.search.moves import list_moves
from planning.planners.posts.solver.search.penalties import count_of, site_cost
from planning.toolkit.compiled import compiled, inner

_CAMPS_A_CALL = 8_000  # moves tried in one compiled call, times camps
_PATIENCE = 40  # moves that may fail in a row before the list is made again, or the descent ends
_WORTH_TAKING = 0.3  # of its promise; a move that keeps less has been spoilt by an earlier one from the same list


class _State(NamedTuple):
    operated: Flags
    post: Indices
    travel: Numbers  # by season, with penalties
    strain: Numbers


def descend(instance: Instance, start: Flags, stop: Callable[[], bool], *, until_valid: bool = False) -> Solution:
    """Improve the posts of `start`, which may break any rule, until no move helps."""
    post, scratch = np.zeros(len(instance.people), dtype=np.int64), scratch_for(instance)
    state = _State(np.ascontiguousarray(start & instance.allowed), post, np.zeros(len(start)), np.zeros(start.shape))
    cost = _assign_all(instance, state, scratch)
    trial = _State(state.operated.copy(), post.copy(), state.travel.copy(), state.strain.copy())
    batch = max(1, min(_PATIENCE, _CAMPS_A_CALL // max(1, len(post))))

    def finished() -> bool:
        return stop() or (until_valid and cost < instance.penalty)

    taken = 1
    while taken and not finished():
        moves, promise = list_moves(instance, state.operated, state.strain)
        taken = failed = 0
        for first in range(0, len(moves), batch):
            part, before = slice(first, first + batch), taken
            taken, cost = _try_moves(instance, moves[part], promise[part], state, trial, scratch, taken, cost)
            failed = 0 if taken > before else failed + batch
            if failed >= _PATIENCE or finished():
                break
    return Solution(state.operated, post, cost)


@compiled
def _assign_all(instance: Instance, state: _State, scratch: Scratch) -> float:
    cost = site_cost(instance, state.operated)
    for season in range(len(state.travel)):
        travel = assign(instance, season, state.operated[season], state.post, state.strain[season], scratch)
        state.travel[season] = travel
        cost += travel
    return cost


@compiled
def _try_moves(
    instance: Instance,
    moves: Indices,
    promise: Numbers,
    state: _State,
    trial: _State,
    scratch: Scratch,
    taken: int,
    cost: float,
) -> tuple[int, float]:
    """Make each move that lowers the cost, in both states. Returns `taken` plus their number, and the new cost."""
    operated = state.operated
    for move in range(len(moves)):
        old, new, only = moves[move, 0], moves[move, 1], moves[move, 2]
        trial_cost = 0.0
        for season in range(len(operated)):
            drop = old >= 0 and operated[season, old]
            room = drop if old >= 0 else count_of(operated[season]) < instance.most_operated[season]
            add = new >= 0 and not operated[season, new] and room
            if (only < 0 or only == season) and (drop or add):
                posts = trial.operated[season]
                posts[old] &= not drop
                posts[new] |= add
                trial.travel[season] = assign(instance, season, posts, trial.post, trial.strain[season], scratch)
            trial_cost += trial.travel[season]
        trial_cost += site_cost(instance, trial.operated)
        change = trial_cost - cost
        if change < -1e-11 * cost - 1e-9 and (not taken or change < _WORTH_TAKING * promise[move] or _strained(state)):
            taken, cost = taken + 1, trial_cost
            _copy(trial, state)
        else:
            _copy(state, trial)
    return taken, cost


@inner
def _strained(state: _State) -> bool:
    total = 0.0
    for season in range(state.strain.shape[0]):
        for site in range(state.strain.shape[1]):
            total += state.strain[season, site]
    return total > 0


@inner
def _copy(source: _State, target: _State) -> None:
    """In loops, because assigning to a slice takes numba seconds to compile."""
    for camp in range(len(source.post)):
        target.post[camp] = source.post[camp]
    for season in range(len(source.travel)):
        target.travel[season] = source.travel[season]
        for site in range(source.strain.shape[1]):
            target.operated[season, site] = source.operated[season, site]
            target.strain[season, site] = source.strain[season, site]
