"""Random changes to a calendar. Each writes drafts of the slots that it would alter, and checks no rule."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from planning.planners.clinics.solver.search.walk import MOST_STOPS, NOBODY, Walk, inlined
from planning.toolkit.compiled import inner

_TRIES = 6
# numba compiles a function anew for each constant and each width of integer that it is called with.
_whole = cast(Callable[[int], int], np.int64)
_FAR = 1e6  # stands for no route, so that sums and differences stay numbers


@inner
def chance(state: Any) -> float:
    """A random number from 0 up to 1, by xorshift. The walk carries its own, so that threads do not share one."""
    bits = state.random
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state.random = bits
    return float(bits >> np.uint64(11)) * 2.0**-53


@inner
def _below(state: Any, count: int) -> int:
    return int(chance(state) * count)


@inlined
def _open_slot(walk: Walk) -> Any:
    return walk.slots[walk.open_slots[_below(walk.state[0], walk.state[0].open_count)]]


@inner
def copy_slot(source: Any, target: Any) -> None:
    target.slot, target.depot, target.day, target.km = source.slot, source.depot, source.day, source.km
    _copy_stops(source, target)


@inner
def _copy_stops(source: Any, target: Any) -> None:
    target.count = source.count
    for position in range(source.count):
        target.stops[position], target.patients[position] = source.stops[position], source.patients[position]


@inlined
def _draft(walk: Walk, slot: int) -> Any:
    state = walk.state[0]
    for number in range(state.draft_count):
        if walk.drafts[number].slot == slot:
            return walk.drafts[number]
    draft = walk.drafts[state.draft_count]
    state.draft_count += 1
    copy_slot(walk.slots[slot], draft)
    return draft


@inner
def _remove(draft: Any, village: int) -> None:
    kept = 0
    for position in range(draft.count):
        if draft.stops[position] != village:
            draft.stops[kept] = draft.stops[position]
            kept += 1
    draft.count = kept


@inlined
def _insert(walk: Walk, draft: Any, village: int) -> None:
    """Add a stop where it lengthens the loop least, counting a minute as a kilometre."""
    if draft.count == MOST_STOPS:
        return
    best, least, before = 0, np.inf, draft.depot
    for position in range(draft.count + 1 if draft.count else 0):
        after = draft.stops[position] if position < draft.count else draft.depot
        longer = (
            min(_FAR, walk.km[before, village] + 60 * walk.hours[before, village])
            + min(_FAR, walk.km[village, after] + 60 * walk.hours[village, after])
            - min(_FAR, walk.km[before, after] + 60 * walk.hours[before, after])
        )
        if longer < least:
            best, least = position, longer
        before = after
    for position in range(draft.count, best, -1):
        draft.stops[position] = draft.stops[position - 1]
    draft.stops[best] = village
    draft.count += 1


@inlined
def _candidate(walk: Walk, slot: Any, tries: int) -> int:
    """A village that might suit the slot: near one of its stops, on another loop, or in reach of its depot.

    It has so many `tries` to find one that has no visit too close to the slot's day.
    """
    state, row = walk.state[0], slot.depot - len(walk.villages)
    village = _whole(NOBODY)
    for _ in range(tries):
        way, early = chance(state), chance(state) ** 2
        other = _open_slot(walk)
        if way < 0.35 and slot.count:
            stop = walk.villages[slot.stops[_below(state, slot.count)]]
            if stop.near_count > 0:
                village = stop.near[int(early * stop.near_count)]
        elif way < 0.75 and other.count and (other.depot == slot.depot or way > 0.7):
            village = other.stops[_below(state, other.count)]
        elif walk.reach[row, 0]:
            village = walk.reach[row, 1 + int(early * walk.reach[row, 0])]
        if village != NOBODY and not walk.villages[village].days & state.clashes[slot.day]:
            break
    return village


@inner
def _evict(walk: Walk, village: int, slot: Any, heir: int) -> None:
    """Cancel the village's visits that are too close to the slot's day. The first goes to `heir`, if there is one."""
    state = walk.state[0]
    days, day = walk.villages[village].days & state.clashes[slot.day], 0
    while days:
        if days & 1 and walk.slot_of[village, day] != slot.slot:
            draft = _draft(walk, _whole(walk.slot_of[village, day]))
            _remove(draft, village)
            if heir == NOBODY and (draft.count == 0 or chance(state) < 0.3):
                heir = _candidate(walk, draft, _whole(_TRIES))
            if heir != NOBODY:
                _insert(walk, draft, heir)
                heir = NOBODY
        days, day = days >> 1, day + 1


@inner
def _hand_over(walk: Walk, giver: int, taker: int) -> None:
    """`taker`, if any, gets the visits of `giver`, except where both are on one loop."""
    days, day = walk.villages[giver].days, 0
    while days:
        if days & 1:
            slot = _whole(walk.slot_of[giver, day])
            if taker == NOBODY:
                _remove(_draft(walk, slot), giver)
            elif not (walk.villages[taker].days >> day & 1 and walk.slot_of[taker, day] == slot):
                draft = _draft(walk, slot)
                _remove(draft, giver)
                _insert(walk, draft, taker)
        days, day = days >> 1, day + 1


@inlined
def _new_stop(walk: Walk, slot: Any, stop: int) -> None:
    """Visit another village: instead of all the slot's stops, instead of `stop`, or as well."""
    state = walk.state[0]
    village, way = _candidate(walk, slot, _TRIES if chance(state) < 0.5 else 1), chance(state)
    if village == NOBODY:
        return
    draft, heir = _draft(walk, slot.slot), stop if stop != village and chance(state) < 0.7 else NOBODY
    if way < 0.2:
        draft.count = 0
    elif way < 0.7 or slot.count >= state.most_stops:
        _remove(draft, stop)
    else:
        heir = NOBODY
    _remove(draft, village)
    _insert(walk, draft, village)
    _evict(walk, village, slot, heir)
    if way < 0.08:
        second = _candidate(walk, draft, _whole(_TRIES))
        if second != NOBODY:
            _insert(walk, draft, second)


@inlined
def _other_loop(walk: Walk, slot: Any, stop: int) -> None:
    """Take another slot's loop, mostly from the same depot: in exchange for this one, or as a copy."""
    state = walk.state[0]
    other = _open_slot(walk)
    for _ in range(4 if chance(state) < 0.8 else 0):
        if other.depot != slot.depot:
            other = _open_slot(walk)
    if other.slot == slot.slot:
        return
    _copy_stops(other, _draft(walk, slot.slot))
    if chance(state) < 0.75:
        _copy_stops(slot, _draft(walk, other.slot))
    else:
        for position in range(other.count):
            _evict(walk, _whole(other.stops[position]), slot, stop if position == 0 else NOBODY)


@inner
def _new_series(walk: Walk, slot: Any) -> None:
    """Give a new village a whole series of visits. The first alone would seldom repay the cost of the village."""
    state = walk.state[0]
    village, alone = _candidate(walk, slot, _whole(_TRIES)), chance(state) < 0.5
    if village == NOBODY or walk.villages[village].days:
        return
    for visit in range(state.most_visits):
        day, lightest = slot.day % state.spacing + visit * state.spacing, slot.slot - slot.day
        if day >= state.days:
            break
        lightest += day
        for _ in range(_TRIES):
            other = _open_slot(walk)
            other = walk.slots[other.slot - other.day + day]
            if other.depot == slot.depot and other.count < walk.slots[lightest].count:
                lightest = other.slot
        if walk.slots[lightest].depot == slot.depot:
            draft = _draft(walk, lightest)
            if alone:
                draft.count = 0
            _insert(walk, draft, village)


@inlined
def propose(walk: Walk) -> None:
    """Draft one change round a random slot. It may draft nothing."""
    state = walk.state[0]
    state.draft_count = 0
    slot = _open_slot(walk)
    stop = _whole(slot.stops[_below(state, slot.count)] if slot.count else NOBODY)
    kind = chance(state) * (1.0 if slot.count else 0.74)
    if kind < 0.03:
        _new_series(walk, slot)
    elif kind < 0.5:
        _new_stop(walk, slot, stop)
    elif kind < 0.74:
        _other_loop(walk, slot, stop)
    elif kind < 0.81:
        _remove(_draft(walk, slot.slot), stop)
    elif kind < 0.83:  # the same stops in another order
        draft = _draft(walk, slot.slot)
        first, last = _below(state, slot.count), _below(state, slot.count)
        for position in range(min(first, last), max(first, last) + 1):
            draft.stops[position] = slot.stops[first + last - position]
    else:  # a village is paid for once, so it is worth dropping or exchanging all its visits together
        village = NOBODY if kind < 0.85 else _candidate(walk, slot, _whole(1))
        if village != stop:
            _hand_over(walk, stop, village)
            if village != NOBODY:
                _hand_over(walk, village, stop)
