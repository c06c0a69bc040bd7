"""When there is no plan: which limits are at fault, and the nearest value of each that is shown to work."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geodata.language.messages import compose, tr
from geodata.wording import joined
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import Problem, prepare
from planning.planners.posts.solver.covering.cover import cover_of
from planning.planners.posts.solver.covering.searching import has_plan
from planning.planners.posts.solver.feasibility import contradiction, find_solution, too_many_posts
from planning.planners.posts.solver.instance import Distances, distances_of, instance_of
from planning.planners.posts.solver.limits import Limit, limits_of
from planning.toolkit.easing import fewest_working, nearest_working
from planning.toolkit.search import ImpossibleError, Remedy, Search

_USUAL_SECONDS_A_TRIAL = 1.0


def impossible(problem: Problem, distances: Distances, search: Search[PostsPlan]) -> ImpossibleError:
    """The error to raise once it is proven that there is no plan."""
    limits, remedies = diagnose(problem, distances, search)
    return ImpossibleError(
        contradiction(problem, distances) or tr("No choice of posts allows for {limits}.", limits=limits), *remedies
    )


def diagnose(problem: Problem, distances: Distances, search: Search[PostsPlan]) -> tuple[str, list[Remedy]]:
    """The limits at fault as a phrase, and the remedies. If time runs out, these work but may not be the nearest."""
    trials = _Trials(problem, distances, search)
    limits = limits_of(problem, distances.farthest_km)
    alone = [limit for limit in limits if trials.works([_lifted(limit)])]
    remedies = trials.nearest(alone, [])
    at_fault = [limit for limit in alone if limit.words]

    # Some limits help only together, such as the numbers operated in two seasons.
    together = [limit for limit in limits if limit.words and limit not in alone]
    if len(together) > 1 and trials.works([_lifted(limit) for limit in together]):
        together = fewest_working(together[::-1], lambda some: bool(some) and trials.works([*map(_lifted, some)]))[::-1]
        eased = [_lifted(limit) for limit in together]
        for index, limit in enumerate(together):
            (eased[index],) = trials.nearest([limit], eased[:index] + eased[index + 1 :])
        remedies.append(_merged(eased))
        at_fault += together
    return joined([limit.words for limit in at_fault or limits if limit.words]), remedies


class _Trials:
    """Solves eased copies of one problem, far enough to know that a plan exists."""

    def __init__(self, problem: Problem, distances: Distances, search: Search[PostsPlan]) -> None:
        self._problem, self._distances, self._search = problem, distances, search

    def works(self, remedies: Sequence[Remedy]) -> bool:
        search, original, remedy = self._search, self._problem, _merged(remedies)
        if search.stopped:
            return False
        locks = tuple(lock for lock in original.situation.locks if lock not in remedy.unlock)
        problem = prepare(replace(original.situation, locks=locks), original.parameters.changed(remedy.changes))
        seconds = max(search.seconds_left / 40, min(_USUAL_SECONDS_A_TRIAL, search.seconds_left / 8))
        if problem.parameters.covers:
            return not too_many_posts(problem) and has_plan(cover_of(problem), seconds, lambda: search.stopped)
        distances: Distances | None = self._distances
        retimed = original.limits_time and problem.max_journey_km != original.max_journey_km
        if retimed or (problem.candidate != original.candidate).any():
            distances = distances_of(problem, np.flatnonzero(problem.candidate), lambda: search.stopped)
        if distances is None or contradiction(problem, distances):
            return False
        verdict = find_solution(instance_of(problem, distances), seconds, lambda: search.stopped, search.seed)
        return verdict.solution is not None

    def nearest(self, limits: Sequence[Limit], others: Sequence[Remedy]) -> list[Remedy]:
        """The smallest easing of each limit whose lifting is known to work."""
        working = nearest_working(
            [(-1, limit.steps - 1) for limit in limits],
            lambda position, step: self.works([*others, limits[position].remedy(step)]),
            lambda: self._search.stopped,
        )
        return [limit.remedy(step) for limit, step in zip(limits, working, strict=True)]


def _lifted(limit: Limit) -> Remedy:
    return limit.remedy(limit.steps - 1)


def _merged(remedies: Sequence[Remedy]) -> Remedy:
    first, *rest = (remedy.label for remedy in remedies)
    return Remedy(
        label=joined([first, *(compose("{label:lower}", label=label) for label in rest)]),
        changes={key: value for remedy in remedies for key, value in remedy.changes.items()},
        unlock=tuple(lock for remedy in remedies for lock in remedy.unlock),
    )
