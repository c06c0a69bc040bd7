"""The search for plans: anneal a few neighbouring clinics at a time, where they stand or at other depots."""

import threading
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import Integers, Problem
from planning.planners.clinics.solver.search.annealer import Annealer, Scored
from planning.planners.clinics.solver.search.fleets import Fleets
from planning.planners.clinics.solver.timetable import Timetable, timetable_of
from planning.toolkit.search import Search

_KEPT = 16
_COLD = 0.0015
_STEPS_A_SECOND = 2_000_000  # roughly, and only to fit the length of a run to the time limit
_LEAST_STEPS = 3000
_PAUSE_FOR_A_CHECK = 10
_MOST_MERGERS = 12


class Pool:
    """The best timetable of each of the best fleets, and the suggestions not yet tried. Threads share it."""

    def __init__(self, problem: Problem, search: Search[ClinicsPlan]) -> None:
        self._problem, self._search, self._lock = problem, search, threading.Lock()
        self.suggestions: deque[Timetable] = deque(maxlen=20)
        self.ranked: list[Scored] = []
        self.trials: Counter[bytes] = Counter()
        self._offered: Scored | None = None
        self._next_offer_s = 0.0

    def add(self, found: Scored | None) -> Scored | None:
        if found is None:
            return None
        with self._lock:
            by_fleet: dict[bytes, Scored] = {}
            for scored in sorted([*self.ranked, found], key=lambda scored: -scored.score):
                by_fleet.setdefault(scored.timetable.fleet, scored)
            self.ranked = list(by_fleet.values())[:_KEPT]
        if self._search.seconds >= self._next_offer_s:
            self.publish()
        return found

    def publish(self) -> None:
        """Offer the best, if it is new. Checking a plan for a large area is slow, so `add` leaves a pause after it."""
        with self._lock:
            if not self.ranked or self.ranked[0] is self._offered:
                return
            best = self._offered = self.ranked[0]
        started = self._search.seconds
        self._search.offer(best.timetable.to_plan(self._problem))
        self._next_offer_s = started + _PAUSE_FOR_A_CHECK * (self._search.seconds - started)

    def suggestion(self) -> Timetable | None:
        with suppress(IndexError):
            return self.suggestions.pop()
        return None


class Improver:
    """One thread's share of the search. Lengths of runs are in steps for each clinic day that may change."""

    def __init__(self, problem: Problem, search: Search[ClinicsPlan], pool: Pool, number: int) -> None:
        self._problem, self._search, self._pool = problem, search, pool
        self._random = np.random.default_rng([search.seed % 2**63, number])
        self._annealer = Annealer(problem, int(self._random.integers(2**62)), lambda: search.stopped)
        self._fleets = Fleets(problem, self._random)
        self._slots = problem.parameters.clinics * problem.parameters.days
        self._steps = 0.0

    def begin(self, guesses: Sequence[Timetable]) -> None:
        """A good plan at once, from the neighbouring settings' plans and from the first guesses."""
        starts = [(timetable_of(self._problem, plan), 0.01) for plan in self._search.starts[:4]]
        for start, hot in [*starts, *((guess, 0.06) for guess in guesses)]:
            if start:
                self._anneal(start, None, 300, hot)
            if self._search.done and self._search.best is not None:
                return

    def improve(self) -> Iterator[None]:
        """Without end, pausing after each run. Each kind of run has a share of the steps, and a success is free."""
        shares = {self._all_clinics: 0.2, self._new_fleet: 0.55, self._some_clinics: 0.25}
        spent = dict.fromkeys(shares, 0.0)
        while True:
            if self._pool.ranked:
                run, steps, score = min(spent, key=spent.__getitem__), self._steps, self._pool.ranked[0].score
                run()
                if self._pool.ranked[0].score < score + 0.2 * self._day:
                    spent[run] += (self._steps - steps + _LEAST_STEPS) / shares[run]
            else:
                self._anneal(self._pool.suggestion() or self._fleets.changed(self._fleets.guess(0, 0)), None, 500, 0.1)
            yield

    def economise(self) -> None:
        """Spend less for the same benefit: fewer depots, villages and kilometres."""
        if self._search.best is None or (best := timetable_of(self._problem, self._search.best)) is None:
            return
        pool, steps, tried = self._pool, min(1000 * self._slots, 100_000), set[int]()
        pool.add(self._annealer.economise(best, steps))
        while pool.ranked and len(tried) < _MOST_MERGERS and not self._search.stopped:
            best = pool.ranked[0].timetable
            if not (untried := sorted(set(best.standing.ravel().tolist()) - tried)):
                break
            tried.add(untried[0])
            if (merged := self._fleets.without(best, untried[0])) is not None:
                self._anneal(merged, self._fleets.around(best, merged, 2), 500, 0.03)
        if pool.ranked and not self._search.stopped:
            pool.add(self._annealer.economise(pool.ranked[0].timetable, steps))

    @property
    def _day(self) -> float:
        """The points of an average clinic day."""
        return max((self._search.objective or 0) / self._slots, 0.1 * self._problem.day_points)

    @property
    def _progress(self) -> float:
        return min(1, self._search.seconds / max(self._search.time_limit, 1e-9))

    def _all_clinics(self) -> None:
        base = self._draw(0.1 - 0.08 * self._progress)
        self._anneal(base, None, 800 + 6000 * self._progress, 10 ** self._random.uniform(-1.7, -0.9))

    def _some_clinics(self) -> None:
        base = self._draw(0.1 - 0.08 * self._progress)
        clinics = self._fleets.around(base, base, int(self._random.integers(1, 4)))
        self._anneal(base, clinics, 1500 + 2500 * self._progress, 10 ** self._random.uniform(-1.8, -0.9))

    def _new_fleet(self) -> None:
        if self._random.random() < 0.5 and (suggested := self._pool.suggestion()):
            self._try_out(suggested, None, respend=False)
            return
        start = self._other_fleet(base := self._draw(0.2 - 0.1 * self._progress))
        clinics = self._fleets.around(base, start, int(self._random.integers(1, 4)))
        problem, cost = self._problem, self._search.evaluation.tie_break if self._search.evaluation else 0
        shift = abs(start.standing_cost(problem) - base.standing_cost(problem))
        self._try_out(start, clinics, respend=shift > problem.day_cost and cost + shift > problem.budget)

    def _draw(self, days: float) -> Timetable:
        """One of the pool, seldom more than so many `days` of points behind the best."""
        ranked = self._pool.ranked
        scores = np.array([scored.score for scored in ranked])
        return ranked[np.argmax(scores + self._random.gumbel(0, days * self._day / 2, len(ranked)))].timetable

    def _other_fleet(self, base: Timetable) -> Timetable:
        """A change to `base`, by preference one that has seldom been tried."""
        trials, changed = self._pool.trials, base
        for _ in range(8):
            changed = self._fleets.changed(base)
            if self._random.random() < 0.15:
                changed = self._fleets.changed(changed)
            if changed.fleet != base.fleet and self._random.random() < 0.2 ** trials[changed.fleet]:
                break
        return changed

    def _try_out(self, start: Timetable, clinics: Integers | None, *, respend: bool) -> None:
        """Anneal a new fleet briefly, and for longer only while it keeps up with the best.

        With `respend`, all the clinics then share the money that its depots free or take.
        """
        self._pool.trials[start.fleet] += 1
        for steps, days_behind in (200, 0.5), (800, 0.12), (2500, 0):
            found = self._anneal(start, clinics, steps, 0.04)
            if found and respend:
                found = self._anneal(found.timetable, None, steps / 2, 0.01)
            if found is None or found.score < self._pool.ranked[0].score - days_behind * self._day or self._search.done:
                return
            start = found.timetable

    def _anneal(self, start: Timetable, clinics: Integers | None, steps: float, hot: float) -> Scored | None:
        """Within a share of the time limit, and of the time left."""
        slots = self._slots if clinics is None else len(clinics) * self._problem.parameters.days
        seconds = min(0.06 * self._search.time_limit, 0.7 * self._search.seconds_left)
        steps = max(_LEAST_STEPS, min(steps * slots, seconds * _STEPS_A_SECOND))
        self._steps += steps
        return self._pool.add(self._annealer.run(start, int(steps), hot, _COLD, clinics))
