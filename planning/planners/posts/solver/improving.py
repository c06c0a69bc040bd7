"""From a valid solution to a proven best one: local search, a Lagrangian bound, and integer programs on the rest."""

import math
from collections.abc import Callable

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import Indices, Problem
from planning.planners.posts.solver.instance import Distances, Instance, Solution, has_workloads, plan_from
from planning.planners.posts.solver.proof.program import Program
from planning.planners.posts.solver.proof.relaxation import Relaxation
from planning.planners.posts.solver.proof.tree import Tree, suits_tree
from planning.planners.posts.solver.search.descent import descend
from planning.planners.posts.solver.search.starts import shaken
from planning.toolkit.search import Search, relative_gap

EXACT_GAP = 1e-7
_EXACT_SECONDS = 1.0  # spent on the last hundredth of a percent, once a plan counts as proven
_OFFER_SECONDS = 0.1
_FIRST_PAIRS, _MOST_PAIRS = 4_000, 64_000
# HiGHS can go many seconds without a look at the clock as it begins a larger program, so that needs time to spare.
_PROMPT_PAIRS, _PAIRS_PER_SECOND = 32_000, 2_000
_STEPS_IF_SMALL, _MOST_STEPS = 240, 1_500  # the bound can creep up for ever, where a program would close the gap
_TREE_SHARE = 0.85
_AREA_CAMPS, _AREA_POSTS, _AREA_NEW_SITES = 250, 5, 4
# These cost more than they save, since every program here is pruned already and starts from a good plan.
_OPTIONS = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
}


class Improver:
    """Holds the best solution, which `explore` and `prove` share when they run side by side."""

    def __init__(
        self, problem: Problem, distances: Distances, instance: Instance, search: Search[PostsPlan], first: Solution
    ) -> None:
        self._problem, self._distances, self._instance, self._search = problem, distances, instance, search
        self.best = first
        self.small = len(instance.people) * instance.km.shape[1] <= _FIRST_PAIRS  # one program holds all of it
        self._offered: Solution | None = None
        self._offered_at, self._proven_at = -math.inf, math.inf
        self._bound = 0.0

    def finished(self) -> bool:
        search, gap = self._search, relative_gap(self.best.cost, min(self._bound, self.best.cost))
        if search.seconds > self._offered_at + _OFFER_SECONDS:
            self.offer()
        if search.proven:
            self._proven_at = min(self._proven_at, search.seconds)
        return search.stopped or gap <= EXACT_GAP or search.seconds > self._proven_at + _EXACT_SECONDS

    def offer(self) -> None:
        """Pass on the best solution and bound. Checking a plan takes time, so `finished` does this now and then."""
        with self._search.lock:
            self._offered_at = self._search.seconds
            if self._offered is not self.best:
                self._offered = self.best
                self._search.offer(plan_from(self._problem, self._distances, self.best))
            if self._bound or not self.best.cost:
                self._search.prove(self._bound)

    def keep(self, solution: Solution) -> bool:
        with self._search.lock:
            if better := solution.cost < self.best.cost * (1 - 1e-12):
                self.best = solution
            return better

    def descend_from(self, operated: Flags) -> Solution:
        self.keep(found := descend(self._instance, operated, self.finished))
        return found

    def explore(self, patience: float, seed: int, until: float = math.inf) -> None:
        """Shake and descend until that has failed `patience` times in a row, or until a time."""
        instance, random = self._instance, np.random.default_rng([self._search.seed % 2**32, seed])
        current = leader = self.best
        failed, spent_on_areas, started = 0, 0.0, self._search.seconds
        # The quick assignment is rough under workloads, so there the program gets a share of the time.
        share = 0.5 if has_workloads(instance) and math.isinf(patience) else 0
        while failed < patience and not self.finished() and (now := self._search.seconds) < until:
            if spent_on_areas < share * (now - started):
                self._replan_area(random)
                spent_on_areas += self._search.seconds - now
            else:
                found = self.descend_from(shaken(instance, current.operated, random))
                current = (
                    found if found.cost < max(current.cost, self.best.cost * (1 + 0.002 * random.random())) else current
                )
            failed += 1
            if self.best is not leader:
                current = leader = self.best
                failed = 0

    def prove(self) -> None:
        """Raise the bound, and then solve ever larger programs, until one holds every pair that could still help."""
        relaxation, tried = Relaxation(self._instance, self.best), 0
        latest = self._search.seconds + self._search.seconds_left * (0.5 if self._search.threads == 1 else 0.8)
        settled = False
        while not (settled or self.finished() or self._search.seconds > latest):
            relaxation.step(self.best.cost)
            settled = relaxation.settled or relaxation.steps >= (_STEPS_IF_SMALL if self.small else _MOST_STEPS)
            self._raise_bound(relaxation.bound)
            if relaxation.steps >= 2 * tried + 60:
                tried = relaxation.steps
                self.descend_from(relaxation.operated)
        self._raise_bound(relaxation.bound)
        self.descend_from(relaxation.usage > 0.5)
        if not self.small and suits_tree(self._instance, self.best):
            self._branch(relaxation)
        most = _FIRST_PAIRS
        # Prices that have not settled single out the wrong pairs.
        while settled and most <= _MOST_PAIRS and not self.finished():
            self._solve_core(relaxation, most)
            most *= 4

    def _branch(self, relaxation: Relaxation) -> None:
        """For most of the time left, unless so few journeys are still in play that one small program holds them."""
        search, ceiling = self._search, self.best.cost * (1 + EXACT_GAP)
        if self.finished() or relaxation.pairs(ceiling, _FIRST_PAIRS) is not None:
            return
        usable = relaxation.site_bound[0] <= ceiling
        tree = Tree(self._instance, usable, relaxation.camp_prices, EXACT_GAP / 2)
        until = search.seconds + _TREE_SHARE * search.seconds_left
        while not (tree.exhausted or self.finished() or search.seconds > until):
            if (found := tree.step(self.best.cost)) and self.keep(found):
                self.descend_from(found.operated)
        self._raise_bound(tree.bound(self.best.cost))

    def _solve_core(self, relaxation: Relaxation, most: int) -> None:
        """A plan that uses a pair left out costs more than `ceiling`, so up to there the program's bound is valid."""
        ceiling = self.best.cost * (1 + EXACT_GAP)
        whole = (pairs := relaxation.pairs(ceiling, most * 2)) is not None
        if not whole:
            low, high = relaxation.bound, ceiling
            for _ in range(10):
                if self.finished():
                    return
                if (fewer := relaxation.pairs(middle := (low + high) / 2, most)) is None:
                    high = middle
                else:
                    pairs, low = fewer, middle
            ceiling = low
        if pairs is not None:
            seconds = self._search.seconds_left * (1 if whole or most == _MOST_PAIRS else 0.3)
            seconds *= 0.8 if self._search.threads == 1 and not self.small else 1
            if len(pairs[0]) > max(_PROMPT_PAIRS, _PAIRS_PER_SECOND * seconds):
                return
            usable = relaxation.site_bound <= ceiling
            self._solve(*pairs, usable, seconds, lambda bound: self._raise_bound(min(bound, ceiling)))

    def _replan_area(self, random: np.random.Generator) -> None:
        """Free the camps of a few neighbouring posts, offer them a few more sites, and leave the rest as it is."""
        instance, best = self._instance, self.best
        centre = random.integers(len(instance.people))
        near = instance.order[instance.row[centre]]
        near = near[instance.allowed[near]]
        posts = near[best.operated[:, near].any(axis=0)][: random.integers(2, _AREA_POSTS + 1)]
        others = near[~np.isin(near, posts)][: max(_AREA_NEW_SITES, len(near) * len(posts) // best.operated.sum())]
        sites = np.r_[posts, random.permutation(others)[: random.integers(_AREA_NEW_SITES + 1)]]
        camps = np.flatnonzero(np.isin(best.post, posts))
        if len(camps) > _AREA_CAMPS:  # too many to move a post, so only the borders are redrawn
            sites, km = posts, instance.km[np.ix_(instance.row[camps], posts)]
            detour_km = np.where(posts == best.post[camps, None], np.inf, km).min(axis=1)
            camps = camps[np.argsort(detour_km - instance.km[instance.row[camps], best.post[camps]])[:_AREA_CAMPS]]
        rows, columns = np.nonzero(instance.km[np.ix_(instance.row[camps], sites)] <= instance.max_km)
        self._solve(camps[rows], sites[columns], best.operated, min(0.5, self._search.seconds_left), None)

    def _solve(
        self, camps: Indices, sites: Indices, usable: Flags, seconds: float, on_bound: Callable[[float], None] | None
    ) -> None:
        instance, start = self._instance, self.best
        width, own = instance.km.shape[1], np.arange(len(start.post))
        camps, sites = np.divmod(np.union1d(camps * width + sites, own * width + start.post), width)
        program = Program(instance, camps, sites, usable | start.operated)
        program.model.solve(
            seconds,
            gap=EXACT_GAP / 2 if on_bound else 1e-5,
            seed=self._search.seed,
            start=program.values(start),
            stop=self.finished,
            on_solution=lambda values: self.keep(program.solution(values)),
            on_bound=on_bound,
            options=_OPTIONS,
        )

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
