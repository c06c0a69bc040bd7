"""The search for plans: anneal many fleets briefly, and the best of them again and for longer."""

import itertools
import threading
from collections import deque
from collections.abc import Generator

import numpy as np

from planning.clinics.plan import ClinicsPlan
from planning.clinics.problem import Problem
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
        self._fleets = Fleets(problem, self._annealer.visit_points, self._random)
        self._slots = problem.parameters.clinics * problem.parameters.days

    def begin(self) -> None:
        """A first plan at once, from the neighbouring settings' plans and from guesses at three prices of money."""
        problem, annealer, steps = self._problem, self._annealer, min(300 * self._slots, 60_000)
        price = self._slots * annealer.day_points / max(problem.budget, 1e-9)
        price = price or 0.01 * annealer.usual_price
        starts = [timetable_of(problem, plan) for plan in self._search.starts[:4]]
        guesses = (self._fleets.guess(price, share * price) for share in (0.3, 0.02, 3))
        for start, hot in itertools.chain(((start, 0.01) for start in starts if start), ((g, 0.1) for g in guesses)):
            self._pool.add(annealer.run(start, steps, hot, _COLD))
            if self._search.done and self._search.best is not None:
                return

    def improve(self) -> Generator[None, None, None]:
        """Without end, pausing after each run."""
        pool, random, annealer = self._pool, self._random, self._annealer
        while True:
            progress = self._search.seconds / max(self._search.time_limit, 1e-9)
            way = random.random()
            if way < 0.5 and pool.suggestions and (start := self._suggestion()):
                pool.add(annealer.run(start, self._steps(1500, 0.02), 0.05, _COLD))
            elif not (ranked := pool.ranked):
                pool.add(
                    annealer.run(self._fleets.changed(self._fleets.guess(0, 0)), self._steps(500, 0.02), 0.1, _COLD)
                )
            elif random.random() < 0.8 - 0.4 * progress:
                start = self._fleets.changed(ranked[(random.geometric(0.6) - 1) % len(ranked)].timetable)
                pool.add(annealer.run(start, self._steps(1000, 0.01), 0.04, _COLD))
            else:
                start = ranked[(random.geometric(0.3 + 0.4 * min(progress, 1)) - 1) % len(ranked)].timetable
                hot = 10 ** random.uniform(-2, -0.8)
                pool.add(annealer.run(start, self._steps(4000 + 30_000 * progress, 0.03 + 0.1 * progress), hot, _COLD))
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

    def _steps(self, for_each_slot: float, share_of_time: float) -> int:
        """Enough for the size, but within a share of the time limit and the time left."""
        seconds = min(share_of_time * self._search.time_limit, 0.7 * self._search.seconds_left)
        return int(max(10_000, min(for_each_slot * self._slots, seconds * _STEPS_A_SECOND)))
