"""The best month for one doctor, by branch and bound: first each village's weeks, then the half-days.

Villages are numbered from 0 here, and a set of them is the bits of an int. Pricing each week as its shortest tour
bounds the first stage. Those tours take every shortcut, so they bound tables that break the triangle inequality too.
"""

from typing import NamedTuple

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import EVERY_WEEK, SPLIT_GAP, WEEK, WEEKS
from planning.planners.doctors.solver.search.layout import (
    END,
    LAST,
    LENGTH_SHIFT,
    MORNING,
    SCRATCH,
    VILLAGE_SHIFT,
    WEEK_LOAD,
    Integers,
    Roads,
    earliest_start,
    stay_km,
)
from planning.toolkit.compiled import compiled, inner

_MOVES = 2 * WEEK  # for each village: whole or split, by start
# What the second stage keeps at each depth, after the weeks' scratch fields.
_WAITING, _OWED, _MOVE, _START, _STAY = range(SCRATCH, SCRATCH + 5)


class Rota(NamedTuple):
    """One base's view of the villages. `paths[set, place]` is the shortest way from there, through the set, home."""

    base: int
    visits: Integers
    shapes: Integers  # by half-days, without split shapes, ending in 0
    paths: Matrix


class _Work(NamedTuple):
    members: Integers
    stays: Integers  # by village
    due: Integers  # by village, when the second half of a split stay starts
    weeks: Integers  # by depth in the first stage: each week's villages, each week's load, and the next shape
    trail: Integers  # by depth in the second stage, as is `driven`
    driven: Matrix
    budget: Integers
    found: Integers


@compiled
def shortest_paths(shortcuts: Matrix, villages: int, base: int) -> Matrix:
    """Held and Karp's table. Its last column starts from the base."""
    paths = np.empty((1 << villages, villages + 1))
    for subset in range(1 << villages):
        for column in range(villages + 1):
            place = column if column < villages else base
            least = shortcuts[place, base] if subset == 0 else np.inf
            for village in range(villages):
                if subset >> village & 1:
                    least = min(least, shortcuts[place, village] + paths[subset ^ 1 << village, village])
            paths[subset, column] = least
    return paths


@compiled
def best_months(
    roads: Roads, rota: Rota, subsets: Integers, kms: Matrix, timed: bool, budget: Integers, found: Integers
) -> None:
    """Lower each of `kms` to the least for its set of villages. Unless `timed`, only weeks are chosen.

    `found` gets the last month, as rows of a stay and its start, up to a stay of 0. Each branch spends one of
    `budget[0]`, and the answers mean nothing if that ends below zero.
    """
    count = len(rota.visits)
    lists, trail = np.zeros((3, count), dtype=np.int64), np.zeros((2 * count + 1, _STAY + 1), dtype=np.int64)
    weeks = np.zeros((count + 1, 2 * WEEKS + 1), dtype=np.int64)
    work = _Work(lists[0], lists[1], lists[2], weeks, trail, np.zeros(2 * count + 1), budget, found)
    for index in range(len(subsets)):
        kms[index] = _best_weeks(roads, rota, subsets[index], kms[index], timed, work)


@inner
def _best_weeks(roads: Roads, rota: Rota, subset: int, to_beat: float, timed: bool, work: _Work) -> float:
    count, paths, size = len(rota.visits), rota.paths, 0
    members, stays, weeks, budget = work.members, work.stays, work.weeks, work.budget
    for village in range(count):
        if subset >> village & 1:
            members[size] = village
            size += 1
    depth = weeks[0, -1] = 0
    while depth >= 0 and budget[0] >= 0:
        village = members[depth]
        shape = rota.shapes[rota.visits[village], weeks[depth, -1]]
        weeks[depth, -1] += 1
        if shape == 0:
            depth -= 1
            continue
        # Weeks 1 and 3 can be exchanged, and so can 2 and 4, and the two pairs.
        odd_alike, even_alike = weeks[depth, 0] == weeks[depth, 2], weeks[depth, 1] == weeks[depth, 3]
        all_alike = odd_alike and even_alike and weeks[depth, 0] == weeks[depth, 1]
        if (odd_alike and shape & EVERY_WEEK == 4) or (even_alike and shape & EVERY_WEEK == 8):
            continue
        if all_alike and not shape & 1:
            continue
        budget[0] -= 1
        km = 0.0
        for week in range(WEEKS):
            here = shape >> week & 1
            weeks[depth + 1, week] = weeks[depth, week] | here << village
            weeks[depth + 1, WEEKS + week] = weeks[depth, WEEKS + week] + here * (shape >> LENGTH_SHIFT & 3)
            km += paths[weeks[depth + 1, week], count] if weeks[depth + 1, WEEKS + week] <= WEEK else np.inf
        if km >= to_beat:
            continue
        stays[village] = village << VILLAGE_SHIFT | shape
        if depth + 1 < size:
            depth += 1
            weeks[depth, -1] = 0
        else:
            to_beat = _best_times(roads, rota, subset, weeks[size], to_beat, work) if timed else km
    return to_beat


@inner
def _best_times(roads: Roads, rota: Rota, subset: int, weeks: Integers, to_beat: float, work: _Work) -> float:
    """Place stays in the order of their starts. Waiting helps only a split stay, or a doctor who returns daily."""
    count, base = len(rota.visits), rota.base
    _, stays, due, _, trail, driven, budget, found = work
    trail[0, _WAITING], trail[0, _MOVE] = subset, 0
    for week in range(WEEKS):
        trail[0, LAST + week] = base
    depth = 0
    while depth >= 0 and budget[0] >= 0:
        move = trail[depth, _MOVE]
        village, split, start = move // _MOVES, move // WEEK & 1, move % WEEK
        if village >= count:
            depth -= 1
            continue
        trail[depth, _MOVE] = (village + 1) * _MOVES
        if not trail[depth, _WAITING] >> village & 1 or (split and rota.visits[village] != 8):
            continue
        budget[0] -= 2
        owed = trail[depth, _OWED] >> village & 1
        stay = village << VILLAGE_SHIFT | 1 << LENGTH_SHIFT | EVERY_WEEK if split or owed else stays[village]
        earliest = earliest_start(roads, stay, trail[depth])
        if owed:
            start = due[village]
        elif split or roads.daily:
            start = max(start, earliest)
            trail[depth, _MOVE] = move - move % WEEK + min(start + 1, WEEK)
        else:
            start = earliest
            trail[depth, _MOVE] = move + WEEK
        if start < earliest or (start & 1 and stay & MORNING) or start + SPLIT_GAP * split >= WEEK:
            continue
        if start < trail[depth, _START] or (start == trail[depth, _START] and stay < trail[depth, _STAY]):
            continue
        for field in range(SCRATCH):
            trail[depth + 1, field] = trail[depth, field]
        after = trail[depth + 1]
        driven[depth + 1] = km = driven[depth] + stay_km(roads, base, stay, start, after)
        waiting = trail[depth, _WAITING] ^ (1 - split) << village
        for week in range(WEEKS):
            last = after[LAST + week]
            km += rota.paths[weeks[week] & waiting, min(last, count)] if waiting else roads.km[last, base]
            if max(start, after[END + week]) + weeks[WEEKS + week] - after[WEEK_LOAD + week] > WEEK:
                km = np.inf
        if km >= to_beat:
            continue
        after[_WAITING], after[_OWED], after[_MOVE] = waiting, trail[depth, _OWED] | split << village, 0
        after[_START], after[_STAY] = start, stay
        if split:
            due[village] = start + SPLIT_GAP
        if waiting:
            depth += 1
            continue
        to_beat, found[depth + 1, 0] = km, 0
        for step in range(depth + 1):
            found[step, 0], found[step, 1] = trail[step + 1, _STAY], trail[step + 1, _START]
    return to_beat


@compiled
def with_one_more_doctor(floors: Matrix, others: Matrix) -> Matrix:
    """For every set, the least total of `floors` for a part with its first village, and `others` for the rest."""
    totals = np.full(len(floors), np.inf)
    for subset in range(1, len(floors)):
        rest = part = subset & subset - 1
        least = floors[subset] + others[0]
        while part:
            least = min(least, floors[subset ^ part] + others[part])
            part = part - 1 & rest
        totals[subset] = least
    return totals
