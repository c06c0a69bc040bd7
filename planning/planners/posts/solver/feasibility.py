"""Whether any plan exists: by arithmetic, then by local search, and then by integer programs."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geodata.language.messages import tr, trn
from geodata.wording import people_words
from planning.contract.what_ifs import cannot_hold
from planning.planners.posts.columns import Flags
from planning.planners.posts.evaluate import named
from planning.planners.posts.problem import SLACK, Problem, posts_words
from planning.planners.posts.solver.instance import Distances, Instance, Solution, distances_of, has_workloads
from planning.planners.posts.solver.proof.program import Program, SiteProgram
from planning.planners.posts.solver.search.descent import descend
from planning.planners.posts.solver.search.starts import scattered, shaken

_MOST_COVER_ENTRIES = 400_000
_MOST_PAIRS = 60_000
_TRIES = 5


class Verdict(NamedTuple):
    """With no solution and no proof, the question is open."""

    solution: Solution | None = None
    impossible: bool = False


def find_solution(instance: Instance, seconds: float, stop: Callable[[], bool], seed: int = 0) -> Verdict:
    """Any valid solution. The first descent is bound only by `stop`, and the rest by `seconds` as well."""
    deadline, random = time.monotonic() + seconds, np.random.default_rng(seed)

    def late() -> bool:
        return stop() or time.monotonic() > deadline

    def retried(best: Solution, start: Flags) -> Solution:
        found = descend(instance, start, late, until_valid=True)
        return found if found.cost <= best.cost else best

    best = descend(instance, scattered(instance, random), stop, until_valid=True)
    if best.cost >= instance.penalty and not late() and (sites := _site_program(instance)):
        outcome = sites.model.solve((deadline - time.monotonic()) / 2, stop=stop, seed=seed)
        if outcome.status == "infeasible":
            return Verdict(impossible=True)
        if outcome.values is not None:
            best = retried(best, sites.operated(outcome.values))
    tries = 0
    while best.cost >= instance.penalty and not late():
        if (tries := tries + 1) == _TRIES and has_workloads(instance) and (whole := whole_program(instance)):
            outcome = whole.model.solve((deadline - time.monotonic()) * 0.7, stop=stop, seed=seed)
            if outcome.status == "infeasible":
                return Verdict(impossible=True)
            if outcome.values is not None and (found := whole.solution(outcome.values)).cost < instance.penalty:
                return Verdict(found)
        best = retried(best, shaken(instance, best.operated, random) if tries % 10 else scattered(instance, random))
    return Verdict(best if best.cost < instance.penalty else None)


def _site_program(instance: Instance) -> SiteProgram | None:
    """Every plan satisfies this, and without workloads the reverse holds too."""
    program = SiteProgram(instance, np.ones(instance.operating_cost.shape, dtype=bool), priced=False)
    packed, entries = np.packbits(instance.km <= instance.max_km, axis=1), 0
    for season, rows in enumerate(np.split(instance.row, instance.first[1:-1])):
        distinct = list({packed[row].tobytes(): row for row in rows}.values())
        reach = np.unpackbits(packed[distinct], axis=1, count=instance.km.shape[1]).astype(bool)
        if (entries := entries + int(np.count_nonzero(reach))) > _MOST_COVER_ENTRIES:
            return None
        program.cover(season, reach)
    return program


def whole_program(instance: Instance, *, priced: bool = False) -> Program | None:
    """The program over every journey that is allowed, unless there are too many."""
    reach = (instance.km <= instance.max_km) & instance.allowed
    if np.count_nonzero(reach, axis=1)[instance.row].sum() > _MOST_PAIRS:
        return None
    camps, sites = np.nonzero(reach[instance.row])
    return Program(instance, camps, sites, np.ones(instance.operating_cost.shape, dtype=bool), priced=priced)


def contradiction(problem: Problem, distances: Distances) -> str:
    """Why no plan exists, where plain arithmetic shows it. `distances` must cover all candidate sites."""
    if problem.parameters.covers:
        return too_many_posts(problem)
    if problem.limits_time:  # the limit can only be explained by the times that it rules out
        unlimited = replace(problem, km=problem.flat_km, max_journey_km=np.inf)
        distances = distances_of(unlimited, distances.sites) or distances
    reasons = (_too_many_posts(problem), _stranded(problem, distances), _workloads(problem))
    return next((reason for some in reasons for reason in some), "")


def too_many_posts(problem: Problem) -> str:
    """Why the numbers of posts alone allow no plan, if they do not."""
    return next(_too_many_posts(problem), "")


def _too_many_posts(problem: Problem) -> Iterator[str]:
    if (both := problem.required & problem.barred).any():
        yield tr(
            "The what-ifs say both that {places} must have a post, and that it must not.", places=named(problem, both)
        )
    most, sites = problem.max_open, int((problem.candidate & ~problem.barred).sum())
    if (fixed := problem.kept | problem.required).sum() > problem.max_open:
        words = {"posts": posts_words(int(fixed.sum())), "places": named(problem, fixed), "most": most}
        if not problem.required.any():
            yield tr("The existing posts call for {posts} ({places}), but at most {most:,.0f} may open.", **words)
        elif not problem.kept.any():
            yield tr("The what-ifs call for {posts} ({places}), but at most {most:,.0f} may open.", **words)
        else:
            yield tr(
                "The existing posts and what-ifs call for {posts} ({places}), but at most {most:,.0f} may open.",
                **words,
            )
    for season, fewest in enumerate(problem.fewest_operated):
        asked = {"posts": posts_words(fewest), "when": problem.during(season)}
        if fewest > problem.max_open:
            yield tr("At least {posts} must be operated{when}, but at most {most:,.0f} may open.", most=most, **asked)
        if fewest > sites:
            yield trn(
                "At least {posts} must be operated{when}, but only {count:,.0f} site can have one.",
                "At least {posts} must be operated{when}, but only {count:,.0f} sites can have one.",
                sites,
                **asked,
            )
        if problem.most_operated[season] == 0 and problem.to_serve[season].any() and not problem.parameters.covers:
            yield tr("No post may be operated{when}, but people need one.", when=problem.during(season))


def _stranded(problem: Problem, distances: Distances) -> Iterator[str]:
    allowed, rows = ~problem.barred[distances.sites], np.arange(len(distances.km))
    if not len(rows):
        return
    nearest = distances.order[:, 0].copy()
    for row in np.flatnonzero(~allowed[nearest]):
        nearest[row] = distances.order[row, allowed[distances.order[row]].argmax()]
    nearest_km = np.where(allowed[nearest], distances.km[rows, nearest], np.inf)[distances.row]
    camp = int(nearest_km.argmax())
    name, when = problem.labels[distances.village[camp]], problem.during(distances.season[camp])
    if np.isinf(nearest_km[camp]):
        yield tr("Every site that {village} can reach{when} is ruled out by a what-if.", village=name, when=when)
    if stranded := len(set(distances.village[nearest_km > problem.max_journey_km + SLACK])):
        words = {"village": name, "walk": problem.journey_words(nearest_km[camp]), "when": when}
        worst = (
            tr("{village}, whose nearest site is {walk} away{when}", **words)
            if allowed.all()
            else tr("{village}, whose nearest allowed site is {walk} away{when}", **words)
        )
        if stranded == 1:
            yield tr("The longest journey of {limit} strands {village}.", limit=problem.limit_words, village=worst)
        else:
            yield trn(
                "The longest journey of {limit} strands {village}, and {count:,.0f} other place.",
                "The longest journey of {limit} strands {village}, and {count:,.0f} other places.",
                stranded - 1,
                limit=problem.limit_words,
                village=worst,
            )
    yield from _too_far_apart(problem, distances)


def _too_far_apart(problem: Problem, distances: Distances) -> Iterator[str]:
    """Places that have no site in reach of two of them need a post each."""
    limit_km = problem.max_journey_km
    reach = distances.km < np.inf if limit_km == np.inf else distances.km <= limit_km + SLACK
    choices = np.count_nonzero(reach, axis=1)
    for season, most in enumerate(np.minimum(problem.most_operated, problem.max_open)):
        rows = distances.row[distances.season == season]
        apart, claimed = 0, np.zeros(reach.shape[1], dtype=bool)
        for row in rows[np.argsort(choices[rows])] if most < len(rows) else ():
            if not claimed[distances.order[row, 0]] and not (claimed & reach[row]).any():
                apart, claimed = apart + 1, claimed | reach[row]
        if apart > most and limit_km == np.inf:
            yield tr(
                "People live in {areas} areas that no road or path joins{when}. "
                "Each needs a post, but the limit is {most:,.0f}.",
                areas=apart,
                when=problem.during(season),
                most=most,
            )
        elif apart > most:
            yield tr(
                "It takes at least {posts} to keep to a longest journey of {limit}{when}, "
                "but the limit is {most:,.0f}.",
                posts=posts_words(apart),
                limit=problem.limit_words,
                when=problem.during(season),
                most=most,
            )


def _workloads(problem: Problem) -> Iterator[str]:
    allowed, served = problem.candidate & ~problem.barred, problem.people * problem.to_serve
    smallest, largest = np.sort(problem.min_workload[allowed]), np.sort(problem.capacity[allowed])[::-1]
    fullest = served.sum(axis=1).max()
    for site in np.flatnonzero(problem.required & (problem.min_workload > fullest + SLACK)):
        yield cannot_hold(
            problem.places,
            [what_if for what_if in problem.what_ifs if what_if[1] == site],
            tr(
                "its minimum workload is {least:,.0f}, and there are never more than {people} to serve",
                least=problem.min_workload[site],
                people=people_words(fullest),
            ),
        )
    for season, people in enumerate(served.sum(axis=1)):
        fewest, when = int(max(problem.fewest_operated[season], people > 0)), problem.during(season)
        if (needed := smallest[:fewest].sum()) > people + fewest * SLACK:
            words = {"needed": people_words(needed), "people": people, "when": when}
            if fewest > 1:
                yield tr(
                    "The minimum workloads of any {posts} add up to {needed} or more, "
                    "but there are only {people:,.0f} to serve{when}.",
                    posts=posts_words(fewest),
                    **words,
                )
            else:
                yield tr(
                    "Every minimum workload is {needed} or more, but there are only {people:,.0f} to serve{when}.",
                    **words,
                )
        if people and (biggest := served[season].max()) > largest[0] + SLACK:
            yield tr(
                "{village} has {people}{when}, who all go to one post, but no post has a capacity above {most:,.0f}.",
                village=problem.labels[served[season].argmax()],
                people=people_words(biggest),
                when=when,
                most=largest[0],
            )
        most = int(min(problem.most_operated[season], problem.max_open, len(largest)))
        if (room := largest[:most].sum()) < people - most * SLACK:
            yield tr(
                "The capacity of {posts} is at most {room}, but there are {people:,.0f} to serve{when}.",
                posts=posts_words(most),
                room=people_words(room),
                people=people,
                when=when,
            )
