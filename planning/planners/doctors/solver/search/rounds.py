"""Rounds of annealing, each from hot to cold. Short ones come first, so that there is soon a good plan to show."""

from collections.abc import Sequence

import numpy as np

from planning.planners.doctors.plan import DoctorsPlan, Month, months_of, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.search.annealer import Annealer
from planning.planners.doctors.solver.search.layout import Roads
from planning.planners.doctors.solver.search.start import inward_start
from planning.planners.doctors.solver.search.state import Rules
from planning.toolkit.annealing import Cooling, between
from planning.toolkit.search import Search

# Temperatures are multiples of the usual distance between neighbouring villages.
_HOT, _WARM, _COLD = 4.0, 1.0, 0.15
_FIRST_STEPS, _MOST_STEPS = 40, 1500  # in a round, for each village
_MANY_DOCTORS = 10
_MOST_LOOSE_DOCTORS = 100  # under further rules, more than these are seldom all clear of excess at once
_CALL_SECONDS = 0.015
_OFFER_SECONDS = 0.2


class Rounds:
    def __init__(self, problem: Problem, search: Search[DoctorsPlan], roads: Roads, rules: Rules, thread: int) -> None:
        self.problem, self.search = problem, search
        self.annealer = Annealer(problem, roads, rules, (search.seed, thread))
        self.random = np.random.default_rng((search.seed % 2**32, thread))
        apart = roads.km[problem.villages[:, None], rules.near[problem.villages, 1:6]]
        apart = apart[(apart > 0) & (apart < NO_ROUTE_KM)]
        self.usual_km = float(apart.mean()) if len(apart) else 1.0
        self.steps_per_second = 5000.0
        # Day trips settle quickly, and what is left is the choice of bases, which fresh starts vary best.
        self.most_steps = _MOST_STEPS // 10 if roads.daily else _MOST_STEPS
        self.leads = thread == 0

    def first(self, steps_a_village: int = _FIRST_STEPS) -> None:
        """A quick round, and then one from each plan of a neighbouring setting."""
        steps = steps_a_village * len(self.problem.villages)
        self._anneal(self._fresh_start(), steps, _WARM)
        for start in self.search.starts[:2]:
            self._anneal(months_of(self.problem.places, start), steps, _WARM / 2)

    def rest(self) -> None:
        """Ever longer rounds until the search is done, from a fresh start and from the best plan in turn."""
        villages, count = len(self.problem.villages), 0
        annealer, valid = self.annealer, self.search.best
        if not self.leads and valid and annealer.doctors > _MOST_LOOSE_DOCTORS and not annealer.rules.plain:
            self._anneal(months_of(self.problem.places, valid), villages * self.most_steps, _WARM, strict=True)
        elif not self.leads:  # a large district gains most from one slow cooling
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

    def _fresh_start(self) -> list[Month]:
        return inward_start(self.problem, self.annealer.doctors, self.random)

    def _anneal(self, months: Sequence[Month], steps: int, hot: float, *, strict: bool = False) -> None:
        """Cool over `steps` steps, or over the time left if that is less. If `strict`, no rule is bent on the way."""
        search, annealer = self.search, self.annealer
        if search.done:
            return
        annealer.start_from(months, NO_ROUTE_KM if strict else 3 * self.usual_km)
        # Excess is let in freely at first. By the end, all doctors together must be clear of it most of the time.
        loose, tight = min(0.15, 3 / annealer.doctors), 0.3 / max(annealer.doctors, 4)
        cooling, offered = Cooling(steps, max(search.seconds_left - 0.02, 1e-3)), 0.0

        def batch() -> int:
            return 1 + min(steps // 40, int(_CALL_SECONDS * self.steps_per_second))

        for count, progress in cooling.calls(batch, lambda: search.done):
            heat = self.usual_km * between(hot, _COLD, progress)
            annealer.run(count, heat, between(loose, tight, progress))
            self.steps_per_second = min(2 * self.steps_per_second, cooling.taken / max(cooling.seconds, 1e-4))
            # A valley that was let overflow is often mended badly, and a cool search cannot undo that.
            strayed = annealer.km > 1.01 * annealer.best_km + heat * annealer.doctors
            if strayed and cooling.progress > 0.5 and annealer.doctors >= _MANY_DOCTORS:
                annealer.return_to_best()
            if cooling.seconds > offered + _OFFER_SECONDS * (1 + annealer.doctors / 50):
                self._offer()
                offered = cooling.seconds
        self._offer()

    def _offer(self) -> None:
        objective = self.search.objective
        if self.annealer.best_km < (np.inf if objective is None else objective - 1e-6):
            self.search.offer(plan_of(self.problem.places, self.annealer.best_months()))
