"""The small changes from which every move is made. Each keeps the tried plan's counts right."""

import numpy as np

from planning.planners.chw.problem import Numbers
from planning.planners.chw.solver.search.state import (
    HOME,
    HOUSED,
    LENGTH,
    LOAD,
    MUST_WORK,
    PEOPLE,
    ROW,
    SERVED,
    STOPS,
    TRIED,
    VISITED,
    VISITS,
    WORKERS,
    District,
    Rules,
    State,
    as_int,
)
from planning.toolkit.compiled import inner

BLINK = 0.03  # the chance of overlooking a day, so that the same ruin is not always mended in the same way
WINDING = 1.3  # the fastest way there and back can be this much longer than a round by other villages


@inner
def pick(count: int) -> int:
    return int(np.random.random() * count)  # noqa: NPY002 - numba's own generator, one for each thread


@inner
def chance() -> float:
    return np.random.random()  # noqa: NPY002


@inner
def touch(touched: Numbers, marked: Numbers, kind: int, number: int) -> None:
    if not marked[kind, number]:
        marked[kind, number] = 1
        touched[kind, 0] += 1
        touched[kind, touched[kind, 0]] = number


@inner
def staff(district: District, rules: Rules, state: State, village: int) -> None:
    """Give a village the fewest workers that its load, its supervisors and its lock allow."""
    rows = state.villages
    touch(state.touched, state.marked, as_int(0), village)
    least = max(district.facts[village, MUST_WORK], rows[TRIED, village, HOUSED], min(1, rows[TRIED, village, SERVED]))
    rows[TRIED, village, WORKERS] = max(least, -(-rows[TRIED, village, LOAD] // rules.worker_load))


@inner
def set_home(district: District, rules: Rules, state: State, village: int, home: int) -> None:
    rows, people = state.villages, district.facts[village, PEOPLE]
    touch(state.touched, state.marked, as_int(0), village)
    for other, sign in ((rows[TRIED, village, HOME], -1), (home, 1)):
        if other >= 0:
            rows[TRIED, other, SERVED] += sign
            rows[TRIED, other, LOAD] += sign * people
            staff(district, rules, state, other)
    rows[TRIED, village, HOME] = home


@inner
def take_visits(state: State, supervisor: int, day: int, at: int, most: int) -> int:
    """Remove up to `most` visits from a stop, and the stop with the last of them."""
    days, cell = state.days, STOPS + 2 * at
    village, taken = days[TRIED, supervisor, day, cell], min(most, days[TRIED, supervisor, day, cell + 1])
    if taken:
        touch(state.touched, state.marked, as_int(0), village)
        touch(state.touched, state.marked, as_int(1), supervisor)
        state.villages[TRIED, village, VISITED] -= taken
        days[TRIED, supervisor, day, VISITS] -= taken
        days[TRIED, supervisor, day, cell + 1] -= taken
        if at and not days[TRIED, supervisor, day, cell + 1]:
            days[TRIED, supervisor, day, LENGTH] -= 1
            for later in range(cell, STOPS + 2 * days[TRIED, supervisor, day, LENGTH]):
                days[TRIED, supervisor, day, later] = days[TRIED, supervisor, day, later + 2]
    return taken


@inner
def clear_day(state: State, supervisor: int, day: int) -> None:
    for at in range(state.days[TRIED, supervisor, day, LENGTH] - 1, -1, -1):
        take_visits(state, supervisor, day, at, state.days[TRIED, supervisor, day, VISITS])


@inner
def unvisit(state: State, supervisors: Numbers, village: int, count: int) -> int:
    """Remove up to `count` of these supervisors' visits to a village, and say how many were not found."""
    days = state.days
    for supervisor in supervisors:
        for day in range(days.shape[2]):
            for at in range(days[TRIED, supervisor, day, LENGTH]):
                if days[TRIED, supervisor, day, STOPS + 2 * at] == village:
                    count -= take_visits(state, supervisor, day, at, count)
                    if not count:
                        return 0
                    break
    return count


@inner
def set_base(district: District, rules: Rules, state: State, supervisor: int, base: int) -> None:
    """Empty a supervisor's week and move it to `base`, where -1 is a dismissal."""
    touch(state.touched, state.marked, as_int(1), supervisor)
    before = state.days[TRIED, supervisor, 0, STOPS]
    for day in range(state.days.shape[2]):
        clear_day(state, supervisor, day)
        state.days[TRIED, supervisor, day, STOPS] = base
    for village, sign in ((before, -1), (base, 1)):
        if village >= 0:
            state.villages[TRIED, village, HOUSED] += sign
            staff(district, rules, state, village)


@inner
def visit(district: District, rules: Rules, state: State, supervisors: Numbers, village: int, fresh: float) -> bool:
    """Add one visit where it adds the least riding. The ride that starts a new day counts `fresh` times."""
    days, km, hours, facts = state.days, district.km, district.hours, district.facts
    row, least, chosen, chosen_day, chosen_at, is_new = facts[village, ROW], np.inf, -1, 0, 0, False
    for supervisor in supervisors:
        base = days[TRIED, supervisor, 0, STOPS]
        if base < 0:
            continue
        home, has_free_day = facts[base, ROW], False
        if km[home, row] + km[row, home] > WINDING * rules.route_km:
            continue
        least_hours = hours[home, row] + hours[row, home]
        for day in range(days.shape[2]):
            length, visits = days[TRIED, supervisor, day, LENGTH], days[TRIED, supervisor, day, VISITS]
            hours_left, km_left = rules.day_hours - rules.visit_hours * (visits + 1), rules.route_km
            if hours_left < least_hours or (has_free_day and not visits):
                continue
            has_free_day |= not visits
            present, end = -1, home
            for at in range(length - 1, -1, -1):
                start = facts[days[TRIED, supervisor, day, STOPS + 2 * at], ROW]
                km_left -= km[start, end]
                hours_left -= hours[start, end]
                present, end = at if start == row else present, start
            if hours_left < 0 or chance() < BLINK:
                continue
            if present >= 0:
                added = 1e-3 * chance()
                if added < least:
                    least, chosen, chosen_day, chosen_at, is_new = added, supervisor, day, present, False
            elif STOPS + 2 * length < days.shape[3]:
                for at in range(length - 1, -1, -1):
                    start = facts[days[TRIED, supervisor, day, STOPS + 2 * at], ROW]
                    added = km[start, row] + km[row, end] - km[start, end]
                    score = added * (fresh if length == 1 else 1.0) + 5e-4
                    is_better = added <= km_left and score < least
                    if is_better and hours[start, row] + hours[row, end] - hours[start, end] <= hours_left:
                        least, chosen, chosen_day, chosen_at, is_new = score, supervisor, day, at + 1, True
                    end = start
    if chosen < 0:
        return False
    cell = STOPS + 2 * chosen_at
    if is_new:
        for later in range(STOPS + 2 * days[TRIED, chosen, chosen_day, LENGTH] - 1, cell - 1, -1):
            days[TRIED, chosen, chosen_day, later + 2] = days[TRIED, chosen, chosen_day, later]
        days[TRIED, chosen, chosen_day, LENGTH] += 1
        days[TRIED, chosen, chosen_day, cell], days[TRIED, chosen, chosen_day, cell + 1] = village, 0
    days[TRIED, chosen, chosen_day, cell + 1] += 1
    days[TRIED, chosen, chosen_day, VISITS] += 1
    state.villages[TRIED, village, VISITED] += 1
    touch(state.touched, state.marked, as_int(0), village)
    touch(state.touched, state.marked, as_int(1), chosen)
    return True


@inner
def week_cost(district: District, rules: Rules, days: Numbers, layer: int, supervisor: int) -> float:
    """Infinite if a day is too long, which leaving out a stop can make it."""
    base = days[layer, supervisor, 0, STOPS]
    if base < 0:
        return 0.0
    total = 0.0
    for day in range(days.shape[2]):
        km, hours, end = 0.0, rules.visit_hours * days[layer, supervisor, day, VISITS], district.facts[base, ROW]
        for at in range(days[layer, supervisor, day, LENGTH] - 1, -1, -1):
            start = district.facts[days[layer, supervisor, day, STOPS + 2 * at], ROW]
            km, hours, end = km + district.km[start, end], hours + district.hours[start, end], start
        if km > rules.route_km + 1e-9 or hours > rules.day_hours + 1e-9:
            return np.inf
        total += km
    return rules.supervisor_cost + rules.km_cost * total
