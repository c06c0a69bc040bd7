"""Rounds of annealing, each from hot to cold. Short ones come first, so that there is soon a good plan to show."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from planning.planners.doctors.plan import DoctorsPlan, Month, months_of, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.annealer import Annealer
from planning.planners.doctors.solver.search.layout import Roads
from planning.planners.doctors.solver.search.start import inward_start, shared_start
from planning.planners.doctors.solver.search.state import Rules
from planning.toolkit.annealing import Cooling, between
from planning.toolkit.search import Search

# Temperatures are multiples of the usual distance between neighbouring villages.
_HOT, _WARM, _COLD = 4.0, 1.0, 0.15
_FIRST_STEPS, _MOST_STEPS = 40, 1500  # in a round, for each village
_MANY_DOCTORS = 10
_DOCTORS_FOR_PARTS = 20
_MOST_LOOSE_DOCTORS = 100  # under further rules, more than these are seldom all clear of excess at once
_BASE_MOVES, _RARE_BASE_MOVES = 0.05, 0.005  # shares of the steps
_CRUDE = 1.15  # a best plan so many times as long as the last round's is not worth going on from
_WHOLE_SHARE = 0.3  # of the calls under a limit on bases, which only the whole plan can open and close
_HEAT_A_VISIT = 1.3
_LONG, _ENDLESS = 3000, 10**15
_QUICK_SECONDS, _QUICK_SHARE = 0.25, 0.12
_CALL_SECONDS = 0.015
_OFFER_SECONDS = 0.2


def works_by_parts(problem: Problem) -> bool:
    """Whether all threads anneal one plan, and not each its own."""
    return min(problem.doctors_at_work, problem.staffing.enough) >= _DOCTORS_FOR_PARTS


class Rounds:
    def __init__(
        self,
        problem: Problem,
        search: Search[DoctorsPlan],
        roads: Roads,
        rules: Rules,
        thread: int,
        helpers: Executor | None = None,
    ) -> None:
        self.problem, self.search, self.helpers, self.by_parts = problem, search, helpers, works_by_parts(problem)
        self.annealer = Annealer(problem, roads, rules, (search.seed, thread))
        self.random = np.random.default_rng((search.seed % 2**32, thread))
        apart = roads.km[problem.villages[:, None], rules.near[problem.villages, 1:6]]
        apart = apart[(apart > 0) & (apart < NO_ROUTE_KM)]
        self.usual_km = float(apart.mean()) if len(apart) else 1.0
        self.steps_per_second = 5000.0
        # Day trips settle quickly, and what is left is the choice of bases, which fresh starts vary best.
        self.most_steps = _MOST_STEPS // 10 if roads.daily else _MOST_STEPS
        self.leads = thread == 0
        # Excess that is cheap at first would undo the sharing of work that a large district starts from.
        self.first_weight = 15 if self.by_parts else 3

    def first(self, steps_a_village: int = _FIRST_STEPS) -> None:
        """A quick round, and then one from each plan of a neighbouring setting."""
        steps = steps_a_village * len(self.problem.villages)
        seconds = min(_QUICK_SECONDS, _QUICK_SHARE * self.search.time_limit) if self.by_parts else np.inf
        seconds = seconds if np.isfinite(self.search.time_limit) else np.inf
        self._anneal(self._fresh_start(), steps, _WARM, seconds=seconds)
        for start in self.search.starts[:2]:
            self._anneal(months_of(self.problem.places, start), steps, _WARM / 2, seconds=seconds)

    def rest(self) -> None:
        """Ever longer rounds until the search is done, from a fresh start and from the best plan in turn."""
        villages, count = len(self.problem.villages), 0
        if self.by_parts:
            self._ever_longer()
        elif not self.leads:  # a district of some size gains most from one slow cooling
            self._anneal(self._fresh_start(), villages * self.most_steps, _HOT)
        while not self.search.done:
            count += 1
            steps = villages * min(self.most_steps, _FIRST_STEPS * 2**count)
            affordable = self.search.seconds_left * self.steps_per_second
            best = self.search.best
            if best is not None and (count % 3 == 0 or affordable < steps / 2):
                self._anneal(months_of(self.problem.places, best), steps, _WARM)
            else:
                self._anneal(self._fresh_start(), steps, _HOT)

    def _ever_longer(self) -> None:
        """Each round is several times as long as the last, up to a limit, and the last takes all the time left."""
        problem, search, annealer = self.problem, self.search, self.annealer
        hot = min(_HOT, _HEAT_A_VISIT * float(problem.visits[problem.villages].mean()))
        strict = annealer.doctors > _MOST_LOOSE_DOCTORS and not annealer.rules.plain
        seconds, count = _QUICK_SECONDS, 0
        while not search.done:
            count += 1
            longest = _LONG * len(problem.villages) / self.steps_per_second
            seconds = min(6 * seconds, longest)
            seconds = seconds if search.seconds_left > min(5 * seconds, 1.5 * longest) else search.seconds_left
            best = search.best
            crude = (search.objective or 0) > _CRUDE * annealer.km
            if best is None or (not strict and (crude or (seconds >= longest and count % 2))):
                self._anneal(self._fresh_start(), _ENDLESS, hot, seconds=seconds)
            else:
                self._anneal(months_of(problem.places, best), _ENDLESS, hot, seconds=seconds, strict=strict)

    def _fresh_start(self) -> list[Month]:
        return (shared_start if self.by_parts else inward_start)(self.problem, self.annealer.doctors, self.random)

    def _anneal(
        self, months: Sequence[Month], steps: int, hot: float, *, seconds: float = np.inf, strict: bool = False
    ) -> None:
        """Cool over `steps`, `seconds` or the time left, whichever is least. If `strict`, no rule is bent."""
        search, annealer = self.search, self.annealer
        if search.done:
            return
        annealer.start_from(months, NO_ROUTE_KM if strict else self.first_weight * self.usual_km)
        annealer.run(1, hot * self.usual_km, 0.0, 0.0)
        # Excess is let in freely at first. By the end, all doctors together must be clear of it most of the time.
        loose, tight = min(0.15, 3 / annealer.doctors), 0.3 / max(annealer.doctors, 4)
        cooling, offered = Cooling(steps, max(min(seconds, search.seconds_left - 0.02), 1e-3)), 0.0

        def batch() -> int:
            return 1 + min(steps // 40, int(min(_CALL_SECONDS, seconds / 10) * self.steps_per_second))

        for count, progress in cooling.calls(batch, lambda: search.done):
            heat = self.usual_km * between(hot, _COLD, progress)
            slack, stuck = between(loose, tight, progress), progress > 0.7 and annealer.best_km == np.inf
            if not self.by_parts or stuck or (annealer.limits_bases and self.random.random() < _WHOLE_SHARE):
                annealer.run(count, heat, slack, _BASE_MOVES)
            else:
                annealer.run_in_parts(count, heat, slack, _RARE_BASE_MOVES, self.helpers)
            self.steps_per_second = min(2 * self.steps_per_second, cooling.taken / max(cooling.seconds, 1e-4))
            # A valley that was let overflow is often mended badly, and a cool search cannot undo that.
            strayed = annealer.km > 1.01 * annealer.best_km + heat * annealer.doctors
            if strayed and cooling.progress > 0.5 and annealer.doctors >= _MANY_DOCTORS:
                annealer.return_to_best()
                annealer.run(1, heat, 0.0, 0.0)
            if cooling.seconds > offered + _OFFER_SECONDS * (1 + annealer.doctors / 50):
                self._offer()
                offered = cooling.seconds
        overtime = search.seconds + cooling.seconds
        while self.by_parts and annealer.best_km == np.inf and not search.done and search.seconds < overtime:
            annealer.run(batch(), self.usual_km * _COLD, 0.0, _BASE_MOVES)
        self._offer()

    def _offer(self) -> None:
        objective = self.search.objective
        if self.annealer.best_km < (np.inf if objective is None else objective - 1e-6):
            self.search.offer(plan_of(self.problem.places, self.annealer.best_months()))
