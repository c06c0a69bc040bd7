"""The annealing loop.

Workers may go without a visit for a while, at a penalty. It grows for a village that keeps going without and fades
otherwise, which leads the search to plans with one supervisor fewer: by cost alone nothing points towards them.
"""

import math

import numpy as np

from planning.planners.chw.solver.search.edits import chance, pick, set_base, week_cost
from planning.planners.chw.solver.search.moves import fill_days, gather, notice_gaps, ruin, serve, shed, trim
from planning.planners.chw.solver.search.state import (
    BEST,
    BEST_SCORE,
    COST,
    HOME,
    HOUSED,
    KEPT,
    LEAST_HOUSED,
    MISSING,
    PEOPLE,
    PERSON,
    STOPS,
    TRIED,
    UNREACHED,
    VISITED,
    VISITS,
    WORKERS,
    WORTH,
    District,
    Rules,
    State,
    as_bool,
    as_int,
)
from planning.toolkit.compiled import compiled, inner

TEAM = 12  # the supervisors that one step may change
SMALL = 400  # villages up to which every best plan is copied at once, instead of only the last of a call
STAY = 4  # steps in one neighbourhood of a larger district, whose legs are then in the processor's cache


@inner
def copy_rows(state: State, source: int, target: int, everything: bool) -> None:
    villages, days, touched = state.villages, state.days, state.touched
    for number in range(villages.shape[1] if everything else touched[0, 0]):
        village = number if everything else touched[0, 1 + number]
        state.marked[0, village] = 0
        for cell in range(villages.shape[2]):
            villages[target, village, cell] = villages[source, village, cell]
    for number in range(days.shape[1] if everything else touched[1, 0]):
        supervisor = number if everything else touched[1, 1 + number]
        state.marked[1, supervisor] = 0
        for day in range(days.shape[2]):
            for cell in range(STOPS + 2 * days[source, supervisor, day, 0]):
                days[target, supervisor, day, cell] = days[source, supervisor, day, cell]
    touched[0, 0] = touched[1, 0] = 0


@inner
def measure(
    district: District, rules: Rules, state: State, layer: int, everything: bool
) -> tuple[float, float, float, float]:
    """The cost, the missing visits, their penalties and the people left out, over the touched rows or all."""
    rows, touched, cost, missing, penalty, unreached = state.villages, state.touched, 0.0, 0.0, 0.0, 0.0
    for number in range(rows.shape[1] if everything else touched[0, 0]):
        village = number if everything else touched[0, 1 + number]
        short = rows[layer, village, WORKERS] - rows[layer, village, VISITED]
        if rows[layer, village, HOME] < 0:
            unreached += district.facts[village, PEOPLE] / PERSON
            short += rules.budget == np.inf
        cost += rules.worker_cost * rows[layer, village, WORKERS]
        missing, penalty = missing + short, penalty + short * state.penalties[village]
    for number in range(state.days.shape[1] if everything else touched[1, 0]):
        cost += week_cost(district, rules, state.days, layer, number if everything else touched[1, 1 + number])
    return cost, missing, penalty, unreached


@inner
def dismiss_idle(district: District, rules: Rules, state: State) -> None:
    for number in range(state.touched[1, 0]):
        supervisor, visits = state.touched[1, 1 + number], 0
        for day in range(state.days.shape[2]):
            visits += state.days[TRIED, supervisor, day, VISITS]
        base = state.days[TRIED, supervisor, 0, STOPS]
        if base >= 0 and not visits and state.villages[TRIED, base, HOUSED] > district.facts[base, LEAST_HOUSED]:
            set_base(district, rules, state, supervisor, as_int(-1))


@compiled
def anneal(
    district: District, rules: Rules, state: State, steps: int, temperature: float, least_penalty: float, seed: int
) -> None:
    np.random.seed(seed)  # noqa: NPY002 - numba's own generator, one for each thread
    rows, totals, penalties, count = state.villages, state.totals, state.penalties, len(state.penalties)
    tried, kept, whole, part = as_int(TRIED), as_int(KEPT), as_bool(True), as_bool(False)
    team, everybody = np.empty(TEAM + 1, np.int64), np.empty(state.days.shape[1], np.int64)
    queue, short_of_visits, keys = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count + TEAM)
    for supervisor in range(len(everybody)):
        everybody[supervisor] = supervisor
    totals[COST], totals[MISSING], _, totals[UNREACHED] = measure(district, rules, state, kept, whole)
    dearest = 20 * (rules.supervisor_cost + rules.worker_cost + rules.km_cost * rules.route_km) + 1
    short_count, anchor, has_budget = as_int(0), as_int(0), rules.budget < np.inf
    # A large district has few steps for each village, so they go where visits are missing, and it forgets more slowly.
    period, growth, fading = (20 + count // 2, 1.1, 0.995) if count <= SMALL else (count // 6, 1.04, 0.9995)
    most_focus, focus = (0.3, 8) if count <= SMALL else (0.6, 100)
    for step in range(steps):
        if step % period == 0:
            short_count = as_int(0)
            for village in range(count):
                if rows[KEPT, village, VISITED] < rows[KEPT, village, WORKERS]:
                    short_of_visits[short_count] = village
                    short_count += 1
                    penalties[village] = min(dearest, penalties[village] * growth)
                penalties[village] = max(least_penalty, penalties[village] * fading)
        if has_budget:
            totals[WORTH] *= 1 + (0.005 if totals[COST] <= rules.budget else -0.005) / (20 + min(count, SMALL))
        if count <= SMALL or step % STAY == 0:
            is_mending = chance() < min(most_focus, focus * short_count / count)
            centre = anchor = short_of_visits[pick(short_count)] if is_mending else pick(count)
        else:
            centre = district.near[anchor, int(chance() ** 2 * district.near.shape[1])]
        size = gather(district, state, centre, team, keys)
        members = team[: ruin(district, rules, state, centre, team, size)]
        notice_gaps(district, state, centre)
        serve(district, rules, state, queue, keys)
        trim(state, members, everybody)
        fill_days(district, rules, state, members, queue, keys)
        if has_budget:
            shed(district, rules, state)
        dismiss_idle(district, rules, state)
        trim(state, members, everybody)

        old, new = measure(district, rules, state, kept, part), measure(district, rules, state, tried, part)
        cost = totals[COST] + new[0] - old[0]
        change = new[0] - old[0] + new[2] - old[2] + totals[WORTH] * (new[3] - old[3])
        change += max(0.0, cost - rules.budget) - max(0.0, totals[COST] - rules.budget)
        if change < -temperature * math.log(1e-300 + chance()):
            totals[COST] = cost
            totals[MISSING] += new[1] - old[1]
            totals[UNREACHED] += new[3] - old[3]
            copy_rows(state, tried, kept, part)
        else:
            copy_rows(state, kept, tried, part)
        score = totals[UNREACHED] + 1e-3 * totals[COST] / (rules.budget + 1e-9) if has_budget else totals[COST]
        is_valid = not totals[MISSING] and totals[COST] <= rules.budget + 1e-8
        if is_valid and score < totals[BEST_SCORE] - 1e-10 and (count <= SMALL or has_budget or step == steps - 1):
            totals[BEST_SCORE] = score
            copy_rows(state, kept, as_int(BEST), whole)
