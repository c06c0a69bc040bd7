"""From a greedy plan to a proven best one. Nothing here is compiled, so the first plan never waits."""

from collections.abc import Callable

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.evaluate import evaluate
from planning.planners.posts.layout import NO_POST, layout_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.solver.covering.bounds import lagrangian_bound, simple_bound
from planning.planners.posts.solver.covering.cover import Choice, Cover, choice_of, plan_from
from planning.planners.posts.solver.covering.greedy import greedy
from planning.planners.posts.solver.covering.program import CoverProgram
from planning.planners.posts.solver.covering.tidying import centred, pruned, shortened
from planning.toolkit.mip import Values
from planning.toolkit.search import Search

_EXACT_GAP = 1e-7
_EXACT_SECONDS = 1.0  # for the last hundredth of a percent once a plan counts as proven, and again for ties
_MOST_ENTRIES, _MOST_PAIRS = 1_000_000, 60_000  # of a village and a site, without and with a variable for each
_SMALL_PAIRS = 1_000
_PROMPT_ENTRIES, _MOST_PRICED = 20_000, 10_000_000  # between these, prices give a bound long before HiGHS does
_AREA_POSTS, _AREA_SITES, _AREA_SITES_IF_ASSIGNING, _AREA_SECONDS = 4, 120, 8, 0.5
_OPTIONS = {"mip_heuristic_run_feasibility_jump": False}  # every program starts from a plan


def has_plan(cover: Cover, seconds: float, stop: Callable[[], bool]) -> bool:
    """Whether a valid plan is found in this time."""

    def is_valid(choice: Choice) -> bool:
        return not evaluate(cover.problem, plan_from(cover, choice), {}).breaches

    if is_valid(greedy(cover)):
        return True
    if (program := _whole(cover)) is None:
        return False
    values = program.model.solve(seconds, stop=stop, options={"mip_max_improving_sols": 1}).values
    return values is not None and is_valid(program.choice(values))


class CoverSearch:
    def __init__(self, cover: Cover, search: Search[PostsPlan]) -> None:
        self._cover, self._search = cover, search
        self._random = np.random.default_rng(search.seed % 2**32)
        self._proven_at = np.inf

    def run(self) -> bool:
        """False if it is proven that there is no plan."""
        cover, search = self._cover, self._search
        self._offer(greedy(cover))
        if np.isfinite(cover.budget):
            self._offer(greedy(cover, by_cost=True))
        search.prove(simple_bound(cover))
        pairs = _pairs(cover)
        small = pairs <= _SMALL_PAIRS
        if _PROMPT_ENTRIES < pairs <= _MOST_PRICED and not self._finished():
            until = search.seconds + search.seconds_left / 4
            bound, sites = lagrangian_bound(
                cover, search.objective or 0, lambda: search.stopped or search.seconds > until
            )
            search.prove(bound)
            self._offer(greedy(cover, preferred=cover.usable & sites))
        if cover.has_workloads and not small and pairs <= _MOST_ENTRIES:
            relaxed = CoverProgram(cover, assigns=False)
            if not self._prove(relaxed, 0.25, lambda v: self._offer(greedy(cover, preferred=relaxed.operated(v)))):
                return False
        if not small:
            self._replan_areas(patience=30 if cover.has_workloads else 3, share=0.4 if cover.has_workloads else 0.15)
        whole = None if search.stopped else _whole(cover)
        if whole and not self._prove(whole, 0.9 if small else 0.7, lambda values: self._offer(whole.choice(values))):
            return False
        self._replan_areas(patience=np.inf, share=0.95)
        if whole and search.proven and search.objective is not None and (best := self._best()):
            whole.spare_posts(search.objective)
            whole.model.solve(
                min(_EXACT_SECONDS, search.seconds_left),
                gap=_EXACT_GAP,
                start=whole.values(best),
                stop=lambda: search.stopped,
                on_solution=lambda values: self._offer(whole.choice(values)),
                options=_OPTIONS,
            )
        if best := self._best():
            self._offer(centred(cover, best))
        return True

    def _finished(self) -> bool:
        search = self._search
        if search.proven and search.objective is not None and search.bound is not None:
            self._proven_at = min(self._proven_at, search.seconds)
            if search.bound <= search.objective * (1 + 2 * _EXACT_GAP) + 1e-9:
                return True
        return search.stopped or search.seconds > self._proven_at + _EXACT_SECONDS

    def _best(self) -> Choice | None:
        plan = self._search.best
        return None if plan is None else choice_of(self._cover, layout_of(self._cover.problem, plan))

    def _offer(self, choice: Choice) -> None:
        cover = self._cover
        choice = pruned(cover, choice)
        self._search.offer(plan_from(cover, pruned(cover, shortened(cover, choice)) if cover.has_workloads else choice))

    def _prove(self, program: CoverProgram, share: float, offer: Callable[[Values], None]) -> bool:
        """Give a program over all sites a share of the time left. False if it has no solution."""
        if self._finished():
            return True
        search, best = self._search, self._best()
        outcome = program.model.solve(
            search.seconds_left * share,
            gap=_EXACT_GAP,
            seed=search.seed,
            start=None if best is None else program.values(best),
            stop=self._finished,
            on_solution=offer,
            on_bound=lambda bound: search.prove(0.0 - bound),
            options=_OPTIONS if best else None,
        )
        return outcome.status != "infeasible" or best is not None

    def _replan_areas(self, patience: float, share: float) -> None:
        """Solve small parts exactly, until that has failed `patience` times in a row or a share of the time is gone."""
        cover, search, failed = self._cover, self._search, 0
        until = search.seconds + share * search.seconds_left
        while failed < patience and search.seconds < until and not self._finished() and (best := self._best()):
            before = search.objective
            program = CoverProgram(cover, assigns=cover.has_workloads, free=self._area(best), held=best)
            start = program.values(best)
            outcome = program.model.solve(
                min(_AREA_SECONDS, until - search.seconds), start=start, stop=self._finished, options=_OPTIONS
            )
            if outcome.values is not None and -(outcome.objective or 0) > (before or 0) + 1e-6:
                self._offer(program.choice(outcome.values))
            failed = failed + 1 if search.objective == before else 0

    def _area(self, best: Choice) -> Flags:
        """The posts and some other sites round two villages: any one, and one that has no post."""
        cover, random = self._cover, self._random
        free, used = np.zeros_like(cover.allowed), np.asarray(best.operated.any(axis=0))
        movable = used if cover.has_workloads else used & ~cover.always.all(axis=0)
        others = _AREA_SITES_IF_ASSIGNING if cover.has_workloads else _AREA_SITES
        for odds in (cover.people, cover.people * (best.post == NO_POST)):
            if odds.any():
                season, village = np.divmod(random.choice(odds.size, p=odds.ravel() / odds.sum()), odds.shape[1])
                near = np.argsort(cover.problem.flat_km[season][village, cover.sites])
                free[near[movable[near]][: random.integers(1, _AREA_POSTS + 1)]] = True
                free[random.permutation(near[~used[near]][: 2 * others])[:others]] = True
        return free & cover.allowed


def _pairs(cover: Cover) -> int:
    by_season = zip(cover.reach, cover.people, strict=True)
    return sum(int(np.count_nonzero(reach, axis=1)[people > 0].sum()) for reach, people in by_season)


def _whole(cover: Cover) -> CoverProgram | None:
    if _pairs(cover) > (_MOST_PAIRS if cover.has_workloads else _MOST_ENTRIES):
        return None
    return CoverProgram(cover, assigns=cover.has_workloads)
