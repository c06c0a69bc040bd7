"""The limits and locks that can stand in the way of a plan, each with the ways to ease it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from geodata.language.messages import tr, trn
from geodata.wording import limit_words, people_words
from planning.contract.currency import priced
from planning.contract.what_ifs import the_what_ifs, undo
from planning.planners.posts.problem import Problem, posts_words
from planning.toolkit.search import Remedy

_MOST_VILLAGES_AS_SITES = 1000  # beyond this, trying them all would use up the time for the other remedies


@dataclass(frozen=True)
class Limit:
    """`remedy(0)` is the smallest easing, and `remedy(steps - 1)` takes the limit out of the way."""

    words: str  # empty for a way out that is no limit of the user's
    steps: int
    remedy: Callable[[int], Remedy]


def limits_of(problem: Problem, farthest_km: float) -> list[Limit]:
    return [limit for limit in (*_locks(problem), *_numbers(problem, farthest_km), *_switches(problem)) if limit.steps]


def _scale(words: str, key: str, values: range, label: Callable[[Any], str], per_unit: int = 1) -> Limit:
    def remedy(step: int) -> Remedy:
        value = values[step] if per_unit == 1 else values[step] / per_unit
        return Remedy(label=label(value), changes={key: value})

    return Limit(words, len(values), remedy)


def _single(words: str, remedy: Remedy) -> Limit:
    return Limit(words, 1, lambda _: remedy)


def _above(value: float, top: float) -> range:
    return range(math.floor(value + 1e-9) + 1, math.ceil(top) + 1)


def _locks(problem: Problem) -> Iterator[Limit]:
    for what_if in problem.what_ifs:
        yield _single(the_what_ifs(problem.places, [what_if]), undo(problem.places, [what_if]))


def _numbers(problem: Problem, farthest_km: float) -> Iterator[Limit]:
    given, sites = problem.parameters, int(problem.candidate.sum())
    if given.max_journey_km is not None:
        yield _scale(
            tr("a longest journey of {limit}", limit=problem.limit_words),
            "max_journey_km",
            _above(10 * given.max_journey_km, 10 * farthest_km),
            lambda km: tr("Allow journeys of {km:,.10g} km", km=km),
            per_unit=10,
        )
    if given.covers and problem.min_workload[problem.candidate].any():  # only those covered count towards them
        yield _scale(
            tr("a covering walk of {limit}", limit=limit_words(given.coverage_km, problem.situation.travel)),
            "coverage_km",
            _above(10 * given.coverage_km, 10 * farthest_km),
            lambda km: tr("Count people as covered within {km:,.10g} km", km=km),
            per_unit=10,
        )
    if given.max_open is not None:
        words = trn("at most {count:,.0f} post open", "at most {count:,.0f} posts open", given.max_open)
        yield _scale(
            words,
            "max_open",
            _above(given.max_open, sites),
            lambda count: trn("Allow {count:,} post to open", "Allow {count:,} posts to open", count),
        )
    for season in range(len(problem.seasons)):
        yield from _operated(problem, season, sites)
    if given.budget is not None:
        everything = (problem.opening_cost + problem.operating_cost.sum(axis=0))[problem.candidate].sum()
        words = tr("a budget of {budget}", budget=priced(given.budget))
        yield _scale(
            words,
            "budget",
            _above(given.budget, everything),
            lambda budget: tr("Raise the budget to {budget}", budget=priced(budget, ",")),
        )
    if given.capacity is not None:
        top = max(problem.people.sum(axis=1).max(), problem.min_workload.max())
        words = tr("a capacity of {people}", people=people_words(given.capacity))
        yield _scale(
            words,
            "capacity",
            _above(given.capacity, top),
            lambda count: tr("Raise the capacity to {people}", people=people_words(count)),
        )
    if problem.min_workload[problem.candidate].any():
        shares = range(math.ceil(100 * given.workload_share - 1e-9) - 1, -1, -1)
        yield _scale(
            tr("the minimum workloads"),
            "workload_share",
            shares,
            lambda share: tr("Lower the minimum workloads to {share:.0%}", share=share),
            100,
        )


def _operated(problem: Problem, season: int, sites: int) -> Iterator[Limit]:
    key, when = f"operated.{problem.seasons[season]}", problem.during(season)
    if fewest := int(problem.fewest_operated[season]):
        yield _scale(
            trn(
                "at least {count:,.0f} post operated{when}",
                "at least {count:,.0f} posts operated{when}",
                fewest,
                when=when,
            ),
            key,
            range(min(fewest - 1, sites), -1, -1),
            lambda count: tr("Operate at least {posts}{when}", posts=posts_words(count), when=when),
        )
    elif math.isfinite(most := problem.most_operated[season]):
        yield _scale(
            trn(
                "at most {count:,.0f} post operated{when}",
                "at most {count:,.0f} posts operated{when}",
                int(most),
                when=when,
            ),
            key,
            _above(most, sites),
            lambda count: tr("Operate at most {posts}{when}", posts=posts_words(count), when=when),
        )


def _switches(problem: Problem) -> Iterator[Limit]:
    if column := problem.parameters.capacity_column:
        remedy = Remedy(
            label=tr('Ignore the capacities in "{column}"', column=column), changes={"capacity_column": None}
        )
        yield _single(tr('the capacities in "{column}"', column=column), remedy)
    if problem.kept.any():
        remedy = Remedy(label=tr("Let existing posts close"), changes={"keep_existing": False})
        yield _single(tr("keeping the existing posts open"), remedy)
    if not problem.candidate.all() and len(problem.places.villages) <= _MOST_VILLAGES_AS_SITES:
        yield _single("", Remedy(label=tr("Let any village have a post"), changes={"village_sites": True}))
