"""Decides which group to anneal next, and for how long."""

from collections import Counter
from typing import TYPE_CHECKING

from planning.planners.chw.solver.groups import Ways
from planning.planners.chw.solver.incumbents import Incumbent, Incumbents

if TYPE_CHECKING:
    from planning.planners.chw.solver.search.annealer import Annealer

EFFORTS = (30, 150, 400, 800, 1500, 3000)  # steps for each village in successive runs; the last is repeated
# Steps for each village and each second allowed, after which a group with no better plan is left alone. It is left
# sooner, for the proof to have the core, once it is proven to be close to the best.
PATIENCE, SHORT_PATIENCE, CLOSE_GAP = 3000, 250, 0.002
MOST_FIRST_STEPS = 12_000  # so that a large district has most of a short search for one slow cooling
FINISHING_SECONDS = 2e-4  # for each village, to hand over the last run's plan before time is up


class Schedule:
    """Runs grow longer, so that there is a good plan early and a better one later. One is for one thread."""

    def __init__(self, ways: Ways, incumbents: Incumbents, seed: int) -> None:
        self._ways, self._incumbents, self._seed = ways, incumbents, seed
        self._annealers: dict[Incumbent, Annealer] = {}
        self._runs, self._idle_effort = Counter[Incumbent](), Counter[Incumbent]()
        self._step_seconds = 1e-5

    def step(self) -> bool:
        """Whether there was anything left to do. Call it only once the loop is compiled."""
        from planning.planners.chw.solver.search.annealer import Aim, Annealer

        incumbents, search = self._incumbents, self._incumbents.search
        groups = [group for group in incumbents.groups if self._is_open(group)]
        size = sum(len(group.villages) for group in groups)
        if not groups or (left := search.seconds_left - 0.02 - FINISHING_SECONDS * size) <= 0:
            return False
        group = min(groups, key=self._runs.__getitem__)
        runs, count = self._runs[group], len(group.villages)
        if group not in self._annealers:
            self._annealers[group] = Annealer(self._ways, group.villages, self._seed)
        seconds = left * count / sum(len(other.villages) for other in groups if self._runs[other] == runs)
        effort = EFFORTS[min(runs, len(EFFORTS) - 1)]
        steps = effort * count if runs else min(effort * count, MOST_FIRST_STEPS)
        if runs and 2.5 * steps * self._step_seconds > seconds:  # no time for a longer run, so this one takes it all
            steps = max(steps, int(2 * seconds / self._step_seconds))
        began = search.seconds
        annealer = self._annealers[group]
        aim, start = Aim.EXPLORE if runs else Aim.POLISH, group.best or group.draft
        is_last, turn = steps > effort * count, runs + self._seed  # so that two threads do different things
        if runs > 1 and turn % 2 and self._may_spare_a_supervisor(group) and (not is_last or search.threads > 1):
            aim = Aim.ONE_FEWER
        elif runs > 3 and turn % 4 < 2 and not is_last:  # the best plan may lie in the wrong valley
            start = group.draft
        roster = annealer.run(start, aim, steps, seconds, lambda: incumbents.stopped() or not self._is_open(group))
        if not is_last and steps > 5000:
            self._step_seconds = (search.seconds - began) / steps
        self._runs[group] += 1
        self._idle_effort[group] += effort
        if roster is not None and incumbents.improve(group, roster):
            self._idle_effort[group] = 0
        return True

    def _may_spare_a_supervisor(self, group: Incumbent) -> bool:
        problem, limits = self._ways.problem, self._ways.problem.parameters
        if group.best is None or limits.budget is not None or not limits.supervisor_salary:
            return False
        room = (len(group.best.supervisors) - 1) * limits.days_per_week * problem.visits_within()
        return room >= sum(group.best.workers.values()) and group.value - group.bound > limits.supervisor_salary / 3

    def _is_open(self, group: Incumbent) -> bool:
        limits = self._ways.problem.parameters
        if self._incumbents.is_proven(group):  # the most people may still be reached for less
            return limits.budget is not None and self._runs[group] < 4
        patience = SHORT_PATIENCE if group.value - group.bound < CLOSE_GAP * abs(group.value) else PATIENCE
        return self._idle_effort[group] < patience * max(5, self._incumbents.search.time_limit)
