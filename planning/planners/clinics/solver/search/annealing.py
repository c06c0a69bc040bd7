"""Simulated annealing over the loops of a calendar whose depots and moves are fixed."""

import math
from typing import Any

import numpy as np

from planning.planners.clinics.problem import SLACK
from planning.planners.clinics.solver.search.moves import chance, copy_slot, propose
from planning.planners.clinics.solver.search.walk import NOBODY, Walk, inlined
from planning.toolkit.compiled import compiled, inner

_STEPS_A_PRICE = 256


@inlined
def _touch(walk: Walk, number: int) -> Any:
    state, village = walk.state[0], walk.villages[number]
    if village.trial != state.trial:
        village.trial, village.new_seen, village.new_days = state.trial, village.seen, village.days
        walk.touched[state.touched_count] = number
        state.touched_count += 1
    return village


@inlined
def _measure(walk: Walk, draft: Any) -> bool:
    """Fill in the draft's length and patients, and say whether it is a possible day."""
    state = walk.state[0]
    draft.km = 0.0
    if draft.count == 0:
        return True
    here, hours, weights = draft.depot, 0.0, 0.0
    for position in range(draft.count):
        stop = draft.stops[position]
        hours += walk.hours[here, stop]
        draft.km += walk.km[here, stop]
        weights += walk.villages[stop].split_weight
        here = stop
    draft.km += walk.km[here, draft.depot]
    minutes = 60 * (hours + walk.hours[here, draft.depot]) + draft.count * state.setup_minutes
    if minutes > state.free_minutes + SLACK or draft.km == np.inf:
        return False
    for position in range(draft.count):
        village = walk.villages[draft.stops[position]]
        share = math.floor(state.patients * village.split_weight / weights + 1e-9)
        if share < 1:
            return False
        draft.patients[position] = min(share, village.people)
    return True


@inlined
def _try(walk: Walk) -> bool:
    """Whether the drafts keep every rule but the budget. If so, the state's new points and cost are theirs."""
    state = walk.state[0]
    state.trial += 1
    state.touched_count = 0
    km = 0.0
    for number in range(state.draft_count):
        if walk.slots[walk.drafts[number].slot].frozen or not _measure(walk, walk.drafts[number]):
            return False
    for number in range(state.draft_count):
        old = walk.slots[walk.drafts[number].slot]
        km -= old.km
        for position in range(old.count):
            village = _touch(walk, old.stops[position])
            village.new_seen -= old.patients[position]
            village.new_days &= ~(1 << old.day)
    for number in range(state.draft_count):
        draft = walk.drafts[number]
        km += draft.km
        for position in range(draft.count):
            village = _touch(walk, draft.stops[position])
            if village.new_days & state.clashes[draft.day]:
                return False
            village.new_seen += draft.patients[position]
            village.new_days |= 1 << draft.day
    state.new_points, state.new_cost = state.points, state.cost + km * state.cost_per_km
    top = len(walk.curve) - 1
    for number in range(state.touched_count):
        village = walk.villages[walk.touched[number]]
        village.new_points = 0.0
        if village.new_days:
            rounds = min(top, village.new_seen / village.people)
            whole = min(int(rounds), top - 1)
            worth = walk.curve[whole] + (rounds - whole) * (walk.curve[whole + 1] - walk.curve[whole])
            village.new_points = village.reward + village.weight * worth
        state.new_points += village.new_points - village.points
        state.new_cost += village.cost * ((village.new_days != 0) - (village.days != 0))
    return True


@inner
def _keep_best(walk: Walk) -> None:
    if walk.state[0].best_unsaved:
        walk.state[0].best_unsaved = 0
        for number in range(len(walk.slots)):
            copy_slot(walk.slots[number], walk.best[number])


@inlined
def _accept(walk: Walk) -> None:
    state = walk.state[0]
    score = state.new_points - state.thrift * state.new_cost
    if state.new_cost <= state.budget + SLACK and score >= state.best_score:
        state.best_score, state.best_unsaved = score, 1
    else:
        _keep_best(walk)  # only on leaving the best, which saves a copy at each step of a climb
    state.points, state.cost = state.new_points, state.new_cost
    for number in range(state.touched_count):
        village = walk.villages[walk.touched[number]]
        village.seen, village.days, village.points = village.new_seen, village.new_days, village.new_points
    for number in range(state.draft_count):
        draft = walk.drafts[number]
        copy_slot(draft, walk.slots[draft.slot])
        for position in range(draft.count):
            walk.slot_of[draft.stops[position], draft.day] = draft.slot


@inner
def _strain(state: Any, cost: float) -> float:
    """Overspending, with its corner rounded off. At a sharp one the price swings widely, which undoes good work."""
    return float(max(0.0, cost - state.budget + state.give) ** 2 / (2 * state.give))


@compiled
def load(walk: Walk, wanted: Any) -> None:
    """Fill the empty slots with the loops `wanted`, less the stops that break a rule."""
    state, draft = walk.state[0], walk.drafts[0]
    for number in range(len(walk.slots)):
        copy_slot(walk.slots[number], draft)
        for position in range(wanted[number].count if draft.depot != NOBODY else 0):
            stop = wanted[number].stops[position]
            if not walk.villages[stop].days & state.clashes[draft.day]:
                draft.stops[draft.count] = stop
                draft.count += 1
        state.draft_count = 1
        while not _try(walk):
            draft.count -= 1
        _accept(walk)
    _keep_best(walk)


@compiled
def anneal(walk: Walk, steps: int, temperature: float, cooling: float) -> None:
    """Take so many steps, multiplying the temperature by `cooling` at each.

    The walk may overspend at a price, which rises while it does and falls while it does not. That keeps it near the
    budget's edge, where the best plans lie, and lets it pass between them.
    """
    state = walk.state[0]
    for step in range(steps if state.open_count else 0):
        temperature *= cooling
        if step % _STEPS_A_PRICE == 0 and state.cost > state.budget - state.give:
            price = state.overspend_price * (1.01 if state.cost > state.budget + SLACK else 0.99)
            state.overspend_price = min(max(price, 1e-3 * state.usual_price), 1e3 * state.usual_price)
        propose(walk)
        if state.draft_count == 0 or not _try(walk):
            continue
        overspend = _strain(state, state.new_cost) - _strain(state, state.cost)
        gain = state.new_points - state.points - state.thrift * (state.new_cost - state.cost)
        gain -= state.overspend_price * overspend
        if gain >= 0 or (gain > -12 * temperature and gain > temperature * math.log(1 - chance(state))):
            _accept(walk)
    _keep_best(walk)
