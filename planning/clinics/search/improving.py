"""The search for plans: anneal a few neighbouring clinics at a time, where they stand or at other depots."""

import threading
from collections import deque
from collections.abc import Generator

import numpy as np

from planning.clinics.plan import ClinicsPlan
from planning.clinics.problem import Integers, Problem
from planning.clinics.search.annealer import Annealer, Scored
from planning.clinics.search.fleets import Fleets
from planning.clinics.timetable import Timetable, timetable_of
from planning.search import Search

_KEPT = 12
_COLD = 0.002
_STEPS_A_SECOND = 2_000_000  # roughly, and only to fit the length of a run to the time limit


class Pool:
    """The best timetable of each of the best fleets, and the suggestions not yet tried. Threads share it."""

    def __init__(self, problem: Problem, search: Search[ClinicsPlan]) -> None:
        self._problem, self._search, self._lock = problem, search, threading.Lock()
        self.suggestions: deque[Timetable] = deque(maxlen=20)
        self.ranked: list[Scored] = []

    def add(self, found: Scored | None) -> None:
        if found is None:
            return
        with self._lock:
            by_fleet: dict[tuple[tuple[int, ...], ...], Scored] = {}
            for scored in sorted([*self.ranked, found], key=lambda scored: -scored.score):
                by_fleet.setdefault(tuple(sorted(map(tuple, scored.timetable.standing.tolist()))), scored)
            self.ranked = list(by_fleet.values())[:_KEPT]
            leads = self.ranked[0] is found
        if leads:
            self._search.offer(found.timetable.to_plan(self._problem))


class Improver:
    """One thread's share of the search."""

    def __init__(self, problem: Problem, search: Search[ClinicsPlan], pool: Pool, number: int) -> None:
        self._problem, self._search, self._pool = problem, search, pool
        self._random = np.random.default_rng([search.seed % 2**63, number])
        self._annealer = Annealer(problem, int(self._random.integers(2**62)), lambda: search.stopped)
        self._fleets = Fleets(problem, self._random)
        self._slots = problem.parameters.clinics * problem.parameters.days

    def begin(self, guesses: list[Timetable]) -> None:
        """A good plan at once, from the neighbouring settings' plans and from the first guesses."""
        steps = min(300 * self._slots, 60_000)
        starts = [(timetable_of(self._problem, plan), 0.01) for plan in self._search.starts[:4]]
        for start, hot in [*starts, *((guess, 0.1) for guess in guesses)]:
            if start:
                self._pool.add(self._annealer.run(start, steps, hot, _COLD))
            if self._search.done and self._search.best is not None:
                return

    def improve(self) -> Generator[None, None, None]:
        """Without end, pausing after each run."""
        pool, random, fleets = self._pool, self._random, self._fleets
        while True:
            progress = min(1, self._search.seconds / max(self._search.time_limit, 1e-9))
            way, hot = random.random(), 10 ** random.uniform(-1.7, -0.7)
            if way < 0.5 and pool.suggestions and (suggested := self._suggestion()):
                self._anneal(suggested, None, 1500, 0.05)
            elif not (ranked := pool.ranked):
                self._anneal(fleets.changed(fleets.guess(0, 0)), None, 500, 0.1)
            else:
                base = ranked[(random.geometric(0.4 + 0.4 * progress) - 1) % len(ranked)].timetable
                way = random.random()
                if way < 0.6 - 0.3 * progress:
                    start = fleets.changed(base)
                    self._anneal(start, fleets.around(base, start, random.integers(1, 4)), 1200, min(hot, 0.08))
                elif way < 0.96:
                    self._anneal(base, fleets.around(base, base, random.integers(1, 4)), 2000 + 2000 * progress, hot)
                else:
                    self._anneal(base, None, 4000 + 8000 * progress, hot)
            yield

    def economise(self) -> None:
        """Spend less for the same benefit: fewer depots, villages and kilometres."""
        pool, annealer, steps = self._pool, self._annealer, min(2000 * self._slots, 200_000)
        if self._search.best is not None and (best := timetable_of(self._problem, self._search.best)):
            pool.add(annealer.economise(best, steps))

    def _suggestion(self) -> Timetable | None:
        try:
            return self._pool.suggestions.popleft()
        except IndexError:  # the other thread took it
            return None

    def _anneal(self, start: Timetable, clinics: Integers | None, steps_a_slot: float, hot: float) -> None:
        """Enough steps for the size, but within a share of the time limit and of the time left."""
        slots = self._slots if clinics is None else len(clinics) * self._problem.parameters.days
        seconds = min(0.08 * self._search.time_limit, 0.7 * self._search.seconds_left)
        steps = int(max(10_000, min(steps_a_slot * slots, seconds * _STEPS_A_SECOND)))
        self._pool.add(self._annealer.run(start, steps, hot, _COLD, clinics))
