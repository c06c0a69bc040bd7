"""Rebuild what was ruined, and keep or undo the step."""

import math

import numpy as np

from planning.planners.doctors.month.patterns import MONTH, WEEK, WEEKS
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.insertion import cheapest_place
from planning.planners.doctors.solver.search.layout import (
    BASE,
    COUNT,
    FIRST,
    LOAD,
    MOST_STAYS,
    OVERRUN,
    VILLAGE_SHIFT,
    Integers,
    Roads,
    below,
    chance,
    copy_row,
    lay_out,
    put,
    sort_by_start,
)
from planning.planners.doctors.solver.search.ruin import ruin
from planning.planners.doctors.solver.search.state import (
    COUNTERS,
    DOCTOR_OF,
    HALF_DAYS,
    KM,
    REMOVED,
    REMOVED_COUNT,
    SAVED_KM,
    STEP,
    TOUCHED,
    TOUCHED_COUNT,
    TRIAL,
    TRIED_AT,
    WEIGHT,
    Rules,
    State,
    excess,
    set_base,
    touch,
    unevenness,
)
from planning.planners.doctors.solver.search.swaps import Grid, swap_times
from planning.toolkit.compiled import compiled, inner

_NEIGHBOURS_ASKED = 20
_STRANGER_SHARE, _STRANGERS_ASKED = 0.1, 4  # the only room may be far away
_SPLIT_SHARE = 0.02  # a split pattern seldom pays, and is slow to price
_WEIGHT_STEP = 0.03
_LEAST_WEIGHT = 0.05  # times the temperature
_MOST_WEIGHT = NO_ROUTE_KM / 10


@inner
def _recreate(roads: Roads, rules: Rules, state: State, allowance: float) -> bool:
    """Put each removed village where it costs least. Gives up, with False, once that adds more than `allowance`."""
    rows, saved, marks, costs, scratch, random = state
    places, near, doctors = rules.places, rules.near, len(rows) - 1
    splits = int(chance(random) < _SPLIT_SHARE)
    strangers = _STRANGERS_ASKED * int(chance(random) < _STRANGER_SHARE)
    by_size = chance(random) < 0.7
    removed, marks[COUNTERS, REMOVED_COUNT] = marks[COUNTERS, REMOVED_COUNT], 0
    for left in range(removed, 0, -1):
        pick = below(random, left)
        if by_size:
            for _ in range(min(left, 8)):
                rival = below(random, left)
                if places[marks[REMOVED, rival], HALF_DAYS] > places[marks[REMOVED, pick], HALF_DAYS]:
                    pick = rival
        village, marks[REMOVED, pick] = marks[REMOVED, pick], marks[REMOVED, left - 1]
        half_days, touched = places[village, HALF_DAYS], marks[COUNTERS, TOUCHED_COUNT]
        shapes = rules.shapes[splits, half_days]
        marks[COUNTERS, TRIAL] += 1
        best, best_doctor, best_position, best_stay = allowance, doctors, 0, 0
        asked = doctors if doctors <= _NEIGHBOURS_ASKED // 2 else min(_NEIGHBOURS_ASKED, near.shape[1])
        for index in range(touched + asked + strangers):
            doctor = index - touched
            if index < touched:
                doctor = marks[TOUCHED, index]
            elif doctor >= asked:
                doctor = below(random, doctors)
            elif doctors > _NEIGHBOURS_ASKED // 2:
                doctor = marks[DOCTOR_OF, near[village, doctor]]
            if doctor < 0 or marks[TRIED_AT, doctor] == marks[COUNTERS, TRIAL] or rows[doctor, COUNT] == MOST_STAYS:
                continue
            marks[TRIED_AT, doctor] = marks[COUNTERS, TRIAL]
            base, load, weight = rows[doctor, BASE], rows[doctor, LOAD], costs[WEIGHT, doctor]
            pinned = doctor < rules.pinned
            uneven = unevenness(places, base, load + half_days, pinned) - unevenness(places, base, load, pinned)
            over, fee = load + half_days - MONTH, weight * uneven
            if over > 0 and fee + weight * (over + 1 - rows[doctor, OVERRUN]) >= best:
                continue
            cost, position, stay = cheapest_place(
                roads, rows, doctor, costs[KM, doctor], village, shapes, weight,
                best - fee, rules.plain, scratch, random,
            )  # fmt: skip
            if position:
                best, best_doctor, best_position, best_stay = cost + fee, doctor, position, stay
        if best_doctor == doctors:
            return False
        allowance -= best
        touch(rows, saved, marks, costs, best_doctor)
        put(rows, best_doctor, best_position, best_stay)
        marks[DOCTOR_OF, village] = best_doctor
        costs[KM, best_doctor] = lay_out(roads, rows, best_doctor, scratch)
    return True


@compiled
def anneal(
    roads: Roads,
    rules: Rules,
    state: State,
    steps: int,
    swaps: int,
    heat: float,
    slack: float,
    best: Integers,
    best_km: float,
) -> float:
    """Take steps at one temperature. A valid plan under `best_km` is copied to `best`; the least km is returned.

    Each doctor's price of excess rises while there is some and falls otherwise, so that there is some for about the
    share `slack` of the time. Villages that are marked as removed are put in first, and then come `swaps` quick steps.
    """
    rows, saved, marks, costs, scratch, random = state
    places, pinned, doctors = rules.places, rules.pinned, len(rows) - 1
    for doctor in range(doctors):
        costs[KM, doctor] = lay_out(roads, rows, doctor, scratch)
    _recreate(roads, rules, state, math.inf)
    weeks, places_count = doctors * WEEKS, marks.shape[1]
    grid = Grid(np.zeros((weeks, WEEK + 2), dtype=np.int64), np.zeros(weeks), np.zeros(places_count, dtype=np.int64))
    swap_times(roads, rules, state, grid, swaps, heat)
    total_km, total_excess = 0.0, 0
    for doctor in range(doctors):
        costs[KM, doctor] = lay_out(roads, rows, doctor, scratch)
        total_km += costs[KM, doctor]
        total_excess += excess(places, rows, doctor, pinned)
    best_km = _keep_best(rows, total_km, total_excess, best, best_km)
    for _ in range(steps):
        marks[COUNTERS, STEP] += 1
        marks[COUNTERS, TOUCHED_COUNT] = 0
        ruin(roads, rules, state)
        allowance = -heat * math.log(1 - chance(random))
        hoped = 0.0
        for index in range(marks[COUNTERS, TOUCHED_COUNT]):
            doctor = marks[TOUCHED, index]
            costs[KM, doctor] = lay_out(roads, rows, doctor, scratch)
            hoped += costs[SAVED_KM, doctor] - costs[KM, doctor]
            hoped += costs[WEIGHT, doctor] * (excess(places, saved, doctor, pinned) - rows[doctor, OVERRUN])
        keep = _recreate(roads, rules, state, allowance + hoped)
        added_km, added_excess = 0.0, 0
        for index in range(marks[COUNTERS, TOUCHED_COUNT]):
            doctor = marks[TOUCHED, index]
            more = excess(places, rows, doctor, pinned) - excess(places, saved, doctor, pinned)
            added_km += costs[KM, doctor] - costs[SAVED_KM, doctor]
            added_excess += more
            allowance -= costs[WEIGHT, doctor] * more
        keep = keep and added_km < allowance
        for index in range(marks[COUNTERS, TOUCHED_COUNT]):
            doctor = marks[TOUCHED, index]
            if not keep:
                set_base(rows, marks, doctor, saved[doctor, BASE])
                copy_row(saved, doctor, rows, doctor)
                costs[KM, doctor] = costs[SAVED_KM, doctor]
                for position in range(FIRST, FIRST + rows[doctor, COUNT]):
                    marks[DOCTOR_OF, rows[doctor, position] >> VILLAGE_SHIFT] = doctor
            else:
                sort_by_start(rows, doctor)  # so that a stay in several weeks finds the places that suit them all
                lay_out(roads, rows, doctor, scratch)
            change = 1 + _WEIGHT_STEP * (int(excess(places, rows, doctor, pinned) > 0) - slack)
            costs[WEIGHT, doctor] = min(max(costs[WEIGHT, doctor] * change, heat * _LEAST_WEIGHT), _MOST_WEIGHT)
        if keep:
            total_km += added_km
            total_excess += added_excess
            best_km = _keep_best(rows, total_km, total_excess, best, best_km)
    return best_km


@inner
def _keep_best(rows: Integers, km: float, total_excess: int, best: Integers, best_km: float) -> float:
    if total_excess or km >= best_km - 1e-6:
        return best_km
    for doctor in range(len(rows) - 1):
        copy_row(rows, doctor, best, doctor)
    return km
