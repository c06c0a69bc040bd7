"""One step of the search: take apart the plan round one village, and put it together again."""

import numpy as np

from planning.planners.chw.problem import Numbers, Values
from planning.planners.chw.solver.search.edits import chance, clear_day, pick, set_base, set_home, touch, unvisit, visit
from planning.planners.chw.solver.search.state import (
    CLIENT_COUNT,
    HOME,
    HOME_COUNT,
    HOUSED,
    LEAST_HOUSED,
    LOAD,
    MOST_HOUSED,
    PEOPLE,
    PERSON,
    ROW,
    STOPS,
    TRIED,
    VISITED,
    VISITS,
    WORKERS,
    WORTH,
    District,
    Rules,
    State,
    as_int,
)
from planning.toolkit.compiled import inner


@inner
def enqueue(queue: Numbers, keys: Values, count: int, number: int, key: float) -> int:
    """Put a number in its place in a queue with the lowest key first. A full queue loses its last."""
    if count == len(queue) and key >= keys[count - 1]:
        return count
    at = min(count, len(queue) - 1)
    while at and keys[at - 1] > key:
        queue[at], keys[at] = queue[at - 1], keys[at - 1]
        at -= 1
    queue[at], keys[at] = number, key
    return min(count + 1, len(queue))


@inner
def gather(district: District, state: State, seed: int, team: Numbers, keys: Values) -> int:
    """Fill `team` with the supervisors nearest to the seed, and a vacancy last. Says how many there are without it."""
    count, vacancy, row, nearest = as_int(0), -1, district.facts[seed, ROW], team[:-1]
    for supervisor in range(state.days.shape[1]):
        base = state.days[TRIED, supervisor, 0, STOPS]
        if base < 0:
            vacancy = supervisor
            continue
        km = district.km[row, district.facts[base, ROW]]
        if count < len(nearest) or km < keys[count - 1]:
            count = enqueue(nearest, keys, count, supervisor, km + chance())
    team[count] = vacancy
    return count


@inner
def free_villages(district: District, rules: Rules, state: State, village: int) -> None:
    """Take their workers from a few villages that can share them with this one."""
    facts = district.facts
    for _ in range(1 + pick(as_int(3))):
        if not facts[village, HOME_COUNT]:
            return
        home = district.homes[village, pick(facts[village, HOME_COUNT])]
        count = facts[home, CLIENT_COUNT]
        for number in range(count):
            client = district.clients[home, number]
            if chance() * count < 6 or state.villages[TRIED, client, HOME] == home:
                set_home(district, rules, state, client, as_int(-1))
        village = district.clients[home, pick(count)]


@inner
def change_supervisor(district: District, rules: Rules, state: State, seed: int, team: Numbers, count: int) -> int:
    """Hire, dismiss or move one supervisor, and say how many of `team` are now in use."""
    rows, facts, kind = state.villages, district.facts, chance()
    is_short = rows[TRIED, seed, VISITED] < rows[TRIED, seed, WORKERS] or rows[TRIED, seed, HOME] < 0
    hires = not count or kind < (0.4 if is_short else 0.1)
    supervisor = team[count] if hires else team[int(chance() ** 3 * count)]
    if supervisor < 0:
        return count
    before, base = state.days[TRIED, supervisor, 0, STOPS], as_int(-1)
    if not hires and rows[TRIED, before, HOUSED] <= facts[before, LEAST_HOUSED]:
        return count
    if hires or kind < 0.88:
        centre = seed if hires or chance() < 0.6 else before
        for _ in range(4):
            base = district.near[centre, int(chance() ** 2.5 * district.near.shape[1])]
            if rows[TRIED, base, WORKERS] > rows[TRIED, base, HOUSED] or chance() < 0.4:
                break
        if rows[TRIED, base, HOUSED] >= facts[base, MOST_HOUSED]:
            return count
    needs_worker = base >= 0 and rows[TRIED, base, WORKERS] <= rows[TRIED, base, HOUSED]
    set_base(district, rules, state, supervisor, base)
    if needs_worker:
        free_villages(district, rules, state, base)
    if not hires and chance() < 0.3:
        free_villages(district, rules, state, before)
    return count + hires


@inner
def ruin(district: District, rules: Rules, state: State, seed: int, team: Numbers, count: int) -> int:
    if chance() < 0.2:
        count = change_supervisor(district, rules, state, seed, team, count)
    if chance() < 0.3:
        free_villages(district, rules, state, seed)
    days, day_count = state.days, state.days.shape[2]
    for _ in range(pick(as_int(3)) if count else 0):
        supervisor, day = team[int(chance() ** 2.5 * count)], pick(day_count)
        if days[TRIED, supervisor, day, VISITS] <= 6 or chance() < 0.3:
            clear_day(state, supervisor, day)
    left, members = 1 + pick(as_int(7)), team[:count]
    for number in range(district.near.shape[1]):
        village = district.near[seed, number]
        visited = state.villages[TRIED, village, VISITED]
        if visited and chance() < 0.8:
            unvisit(state, members, village, min(visited, 1 + pick(as_int(8))))
            left -= 1
            if not left:
                break
    return count


@inner
def serve(district: District, rules: Rules, state: State, queue: Numbers, keys: Values) -> None:
    """Find a home for each touched village that has none: where it needs the fewest new workers, more or less."""
    rows, facts, count, by_size = state.villages, district.facts, as_int(0), chance() < 0.6
    for number in range(state.touched[0, 0]):
        village = state.touched[0, 1 + number]
        if rows[TRIED, village, HOME] < 0:
            key = -facts[village, PEOPLE] * (0.7 + chance()) if by_size else chance()
            count = enqueue(queue, keys, count, village, key)
    noise = 0.99 if chance() < 0.8 else 2.0
    for village in queue[:count]:
        least, chosen, hired = np.inf, as_int(-1), 0
        for number in range(facts[village, HOME_COUNT]):
            home = district.homes[village, number]
            needed = max(1, -(-(rows[TRIED, home, LOAD] + facts[village, PEOPLE]) // rules.worker_load))
            added = max(0, needed - rows[TRIED, home, WORKERS])
            score = added + noise * chance()
            if score < least:
                least, chosen, hired = score, home, added
        worth = state.totals[WORTH] * facts[village, PEOPLE] / PERSON
        if rules.budget == np.inf or worth >= hired * rules.worker_cost * 2 * chance():
            set_home(district, rules, state, village, chosen)


@inner
def trim(state: State, team: Numbers, everybody: Numbers) -> None:
    """Cancel the visits to workers who are gone."""
    for number in range(state.touched[0, 0]):
        village = state.touched[0, 1 + number]
        spare = state.villages[TRIED, village, VISITED] - state.villages[TRIED, village, WORKERS]
        if spare > 0:
            spare = unvisit(state, team, village, spare)
        if spare > 0:
            unvisit(state, everybody, village, spare)


@inner
def fill_days(district: District, rules: Rules, state: State, team: Numbers, queue: Numbers, keys: Values) -> None:
    """Give a visit to as many as possible of the touched workers who lack one."""
    rows, facts, count, order = state.villages, district.facts, as_int(0), chance()
    bases_last, fresh = chance() < 0.7, 1.0 if chance() < 0.6 else chance()
    for number in range(state.touched[0, 0]):
        village = state.touched[0, 1 + number]
        if rows[TRIED, village, VISITED] < rows[TRIED, village, WORKERS]:
            key = chance() if order < 0.5 else float(number)
            if order > 0.85:
                key = -state.penalties[village] * (1 + chance())
            elif order > 0.6:  # the farthest from any supervisor first
                key = -1e6
                for supervisor in team:
                    base = state.days[TRIED, supervisor, 0, STOPS]
                    if base >= 0:
                        key = max(key, -district.km[facts[village, ROW], facts[base, ROW]])
            count = enqueue(queue, keys, count, village, key + 1e6 * (bases_last and rows[TRIED, village, HOUSED] > 0))
    for village in queue[:count]:
        for _ in range(rows[TRIED, village, WORKERS] - rows[TRIED, village, VISITED]):
            if not visit(district, rules, state, team, village, fresh):
                break


@inner
def shed(district: District, rules: Rules, state: State) -> None:
    """Under a budget, give up the villages whose workers no supervisor can see, the smallest first."""
    rows, facts = state.villages, district.facts
    for number in range(state.touched[0, 0]):
        home = state.touched[0, 1 + number]
        while rows[TRIED, home, VISITED] < rows[TRIED, home, WORKERS]:
            smallest = as_int(-1)
            for at in range(facts[home, CLIENT_COUNT]):
                client = district.clients[home, at]
                if rows[TRIED, client, HOME] == home and (
                    smallest < 0 or facts[client, PEOPLE] < facts[smallest, PEOPLE]
                ):
                    smallest = client
            if smallest < 0:
                break
            set_home(district, rules, state, smallest, as_int(-1))


@inner
def notice_gaps(district: District, state: State, seed: int) -> None:
    """Touch the villages round the seed that lack a home or a visit, so that this step tries to mend them too."""
    rows = state.villages
    for number in range(district.near.shape[1]):
        village = district.near[seed, number]
        is_left_out = rows[TRIED, village, HOME] < 0 and chance() * number < 6
        if is_left_out or rows[TRIED, village, VISITED] < rows[TRIED, village, WORKERS]:
            touch(state.touched, state.marked, as_int(0), village)
