"""Work by parts: groups of neighbouring doctors are annealed each on its own, on as many threads as are free."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search import state as columns
from planning.planners.doctors.solver.search.layout import BASE, COUNT, FIRST, VILLAGE_SHIFT, Integers
from planning.planners.doctors.solver.search.state import Rules, State

_MOST_DOCTORS = 40


def split(km: Matrix, rows: Integers, random: np.random.Generator) -> list[Integers]:
    """The doctors in two groups or more, cut along different lines each time."""
    doctors = np.arange(len(rows) - 1)
    counts = rows[doctors, COUNT]
    places = rows[doctors, FIRST + counts // 2] >> VILLAGE_SHIFT
    places = np.where(counts > 0, places, random.choice(places[counts > 0], len(doctors)))

    def halves(group: Integers) -> list[Integers]:
        one, other = np.minimum(km[random.choice(places[group], 2, replace=False)[:, None], places[group]], NO_ROUTE_KM)
        pair = np.array_split(group[np.argsort(1.1 * one - other)], 2)
        return [part for half in pair for part in (halves(half) if len(half) > _MOST_DOCTORS else [np.sort(half)])]

    return halves(doctors)


def part_of(rules: Rules, state: State, doctors: Integers, random: np.random.Generator) -> tuple[Rules, State]:
    """A copy that holds only these doctors, who must be in order. Other doctors' villages belong to nobody in it."""
    rows, marks = state.rows[np.append(doctors, -1)], np.zeros_like(state.marks)
    numbers = np.full(len(state.rows), -1)
    numbers[doctors] = range(len(doctors))
    marks[columns.DOCTOR_OF] = numbers[state.marks[columns.DOCTOR_OF]]
    dice = random.integers(2**63, size=1, dtype=np.uint64)
    part = State(rows, rows.copy(), marks, state.costs.take(doctors, axis=1), state.scratch.copy(), dice)
    count_staff(part)
    villages = np.flatnonzero(marks[columns.DOCTOR_OF] >= 0)
    return rules._replace(villages=villages, pinned=int((doctors < rules.pinned).sum())), part


def take_back(state: State, doctors: Integers, rules: Rules, part: State) -> None:
    state.rows[doctors], state.costs[:, doctors] = part.rows[:-1], part.costs
    state.marks[columns.DOCTOR_OF, rules.villages] = doctors[part.marks[columns.DOCTOR_OF, rules.villages]]
    count_staff(state)


def count_staff(state: State) -> None:
    staff = state.marks[columns.STAFF] = np.bincount(state.rows[:-1, BASE], minlength=state.marks.shape[1])
    state.marks[columns.COUNTERS, columns.OPEN_COUNT] = np.count_nonzero(staff)


def run_all(jobs: Sequence[Callable[[], float]], helpers: Executor | None) -> list[float]:
    """This thread works from the last job, and so does itself whatever the helpers are too busy to begin."""
    if helpers is None:
        return [job() for job in jobs]
    futures = [helpers.submit(job) for job in jobs[:-1]]
    done = {len(futures): jobs[-1]()}
    for number in reversed(range(len(futures))):
        if futures[number].cancel():
            done[number] = jobs[number]()
    return [done[number] if number in done else futures[number].result() for number in range(len(jobs))]
