"""Rounds of annealing, each from hot to cold. Short ones come first, so that there is soon a good plan to show."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from planning.planners.doctors.plan import DoctorsPlan, Month, months_of, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.annealer import Annealer
from planning.planners.doctors.solver.search.layout import Roads
from planning.planners.doctors.solver.search.recombining import MonthPool, pays_to_recombine
from planning.planners.doctors.solver.search.start import inward_start, shared_start
from planning.planners.doctors.solver.search.state import KM, Rules
from planning.toolkit.annealing import Cooling, between
from planning.toolkit.search import Search

# Temperatures are multiples of the usual distance between neighbouring villages.
_HOT, _WARM, _COLD = 4.0, 1.0, 0.15
_FIRST_STEPS, _MOST_STEPS = 40, 1500  # in a round, for each village
_MANY_DOCTORS = 10
_DOCTORS_FOR_PARTS = 20
_MOST_LOOSE_DOCTORS = 100  # under further rules, more than these are seldom all clear of excess at once
_BASE_MOVES, _RARE_BASE_MOVES = 0.05, 0.01  # shares of the steps
_CRUDE = 1.15  # a best plan so many times as long as the last round's is not worth going on from
_WHOLE_SHARE = 0.3  # of the calls under a limit on bases, which only the whole plan can open and close
_LOOSE, _LOOSE_IN_PARTS, _HARDLY_LOOSE = 0.15, 0.03, 0.001  # shares of the time with excess, at first
_HEAT_A_VISIT = 0.9  # times the mean half-days of a village, since a step moves them all
_POOLING_SECONDS, _CHOOSING_SECONDS = 10, 3  # of annealing, and then of recombining its months
_ENDLESS = 10**15  # steps, for a round that the clock ends
_QUICK_SECONDS, _QUICK_SHARE = 0.25, 0.12
_GLIMPSE_SECONDS = 0.03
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
        self.pool = MonthPool(problem) if self.by_parts and pays_to_recombine(problem) else None
        # In parts, moving bases and letting excess in pay only for a round with rivals, or with new settings.
        self.ventures = False
        self.mean_visits = float(problem.visits[problem.villages].mean())
        self.cold = min(_COLD, _COLD * self.mean_visits / 2) if self.by_parts else _COLD
        self.leads = thread == 0
        # Excess that is cheap at first would undo the sharing of work that a large district starts from.
        self.first_weight = 15 if self.by_parts else 3

    def first(self, steps_a_village: int = _FIRST_STEPS) -> None:
        """A quick round, and then one from each plan of a neighbouring setting."""
        steps = steps_a_village * len(self.problem.villages)
        timed = self.by_parts and np.isfinite(self.search.time_limit)
        seconds = min(_QUICK_SECONDS, _QUICK_SHARE * self.search.time_limit) if timed else np.inf
        for start in self.search.starts[:1]:  # she has moved a slider, and is waiting
            self._anneal(months_of(self.problem.places, start), steps, _WARM / 2, seconds=_GLIMPSE_SECONDS)
        self._anneal(self._fresh_start(), steps, _WARM, seconds=seconds)
        self.search.announce()
        self.ventures = True
        for start in self.search.starts[:2]:
            self._anneal(months_of(self.problem.places, start), steps, _WARM / 2, seconds=seconds)

    def rest(self) -> None:
        """Ever longer rounds until the search is done, from a fresh start and from the best plan in turn."""
        villages, count = len(self.problem.villages), 0
        if self.by_parts:
            self._ever_longer()
            return
        if not self.leads:  # a district of some size gains most from one slow cooling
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
        warm = min(_HOT, _HEAT_A_VISIT * self.mean_visits)
        strict = annealer.doctors > _MOST_LOOSE_DOCTORS and not annealer.rules.plain
        seconds, count, pooled = _QUICK_SECONDS, 0, 0.0
        while not search.done:
            count += 1
            longest = (0.2 if self.pool else 2) * self.most_steps * len(problem.villages) / self.steps_per_second
            seconds = min(6 * seconds, longest)
            seconds = seconds if search.seconds_left > min(5 * seconds, 1.5 * longest) else search.seconds_left
            best, hot = search.best, warm * (1 + 0.4 * min(1, seconds / longest))
            self.ventures = self.pool is not None and count % 4 == 0  # from the best plan, whose months are kept
            crude = (search.objective or 0) > _CRUDE * annealer.km
            if best is None or (not strict and (crude or (seconds >= longest and count % 2))):
                self._anneal(self._fresh_start(), _ENDLESS, hot, seconds=seconds)
            else:
                self._anneal(months_of(problem.places, best), _ENDLESS, hot, seconds=seconds, strict=strict)
            # HiGHS may overstay by a second.
            if self.pool and search.seconds > pooled + _POOLING_SECONDS and search.seconds_left > _CHOOSING_SECONDS + 1:
                self.pool.offer_best(search, _CHOOSING_SECONDS)
                pooled = search.seconds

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
        annealer.run(1, hot * self.usual_km, 0.0, 0.0)  # which gives every village a doctor
        # Excess is let in freely at first. By the end, all doctors together must be clear of it most of the time.
        loose = (_LOOSE_IN_PARTS if self.ventures else _HARDLY_LOOSE) if self.by_parts else _LOOSE
        loose = min(loose, 3 / annealer.doctors)
        tight = min(0.3 / max(annealer.doctors, 4), loose)
        cooling, offered = Cooling(steps, max(min(seconds, search.seconds_left - 0.02), 1e-3)), 0.0

        def batch() -> int:
            return 1 + min(steps // 40, int(min(_CALL_SECONDS, seconds / 10) * self.steps_per_second))

        for count, progress in cooling.calls(batch, lambda: search.done):
            heat = self.usual_km * between(hot, self.cold, progress)
            slack, stuck = between(loose, tight, progress), progress > 0.7 and annealer.best_km == np.inf
            if not self.by_parts or stuck or (annealer.limits_bases and self.random.random() < _WHOLE_SHARE):
                annealer.run(count, heat, slack, _BASE_MOVES)
            else:
                annealer.run_in_parts(count, heat, slack, _RARE_BASE_MOVES * self.ventures, self.helpers)
            if self.pool and progress > 0.4:
                self.pool.add(annealer.state.rows, annealer.state.costs[KM])
            self.steps_per_second = min(2 * self.steps_per_second, cooling.taken / max(cooling.seconds, 1e-4))
            # A valley that was let overflow is often mended badly, and a cool search cannot undo that.
            strayed = annealer.km > 1.01 * annealer.best_km + heat * annealer.doctors
            if strayed and cooling.progress > 0.5 and annealer.doctors >= _MANY_DOCTORS:
                annealer.return_to_best()
                annealer.run(1, heat, 0.0, 0.0)
            if cooling.seconds > offered + _OFFER_SECONDS * (1 + annealer.doctors / 50):
                self._offer()
                offered = cooling.seconds
        # A round that ends with excess goes on for as long again, rather than have nothing to show.
        overtime = search.seconds + cooling.seconds
        while self.by_parts and annealer.best_km == np.inf and not search.done and search.seconds < overtime:
            annealer.run(batch(), self.usual_km * self.cold, 0.0, _BASE_MOVES)
        self._offer()

    def _offer(self) -> None:
        objective = self.search.objective
        if self.annealer.best_km < (np.inf if objective is None else objective - 1e-6):
            self.search.offer(plan_of(self.problem.places, self.annealer.best_months()))
