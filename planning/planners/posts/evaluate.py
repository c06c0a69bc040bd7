"""Check and price a plan of posts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from geodata.language.messages import tr, trn
from geodata.wording import listed, people_words
from planning.contract.currency import priced
from planning.contract.description import View
from planning.contract.evaluation import Breach, Evaluation, Figure, Service, Unserved
from planning.contract.people import UNCOUNTED
from planning.contract.what_ifs import broken
from planning.planners.posts import coverage
from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.layout import NO_POST, Layout, layout_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import SLACK, Problem, in_season, posts_words


@dataclass(frozen=True, eq=False)
class Costs:
    """`operating` and `travel` are by season."""

    opening: float
    operating: Numbers
    travel: Numbers

    @property
    def spending(self) -> float:
        return self.opening + float(self.operating.sum())

    @property
    def total(self) -> float:
        return self.spending + float(self.travel.sum())


def evaluate(problem: Problem, plan: PostsPlan, view: View) -> Evaluation:
    """The cost of people's travel, plus opening costs, plus each season's operating costs, under these rules.

    1. At most `max_open` posts are open, all at candidate sites. Only an open post is operated.
    2. In each season, the number operated is at most, or at least, the figure in `operated`.
    3. In each season, every inhabited place that has a way to some candidate site goes to one operated post.
    4. An operated post serves at least its minimum workload, and at most its capacity.
    5. No journey exceeds `max_journey_km`, and opening and operating costs fit `budget`.
    6. Existing posts that are kept are open. A post locked in is operated in some season; one locked out is not open.

    Ndiaye and Alfares (2008), Computers & Operations Research 35, give rules 1 to 3 and the minimum workload.

    For the goal "coverage", the objective is the people whose post is within the walk, as a mean over the seasons.
    Rule 3 does not hold: nobody has a post beyond the walk or the longest journey, or counts towards its workload.
    """
    layout = layout_of(problem, plan)
    costs = costs_of(problem, layout)
    breaches = [*_site_breaches(problem, layout, costs), *_lock_breaches(problem, layout)]
    for season in range(len(problem.seasons)):
        breaches += _post_breaches(problem, layout, season)
        breaches += () if problem.parameters.covers else _journey_breaches(problem, layout, season)

    # A village that is cut off for a season is not served, however near its post is in the others.
    always = (layout.served == problem.people).all(axis=0) & problem.people.any(axis=0)
    journeys = np.full(len(always), np.nan)
    journeys[always] = person_km(layout).sum(axis=0)[always] / layout.served.sum(axis=0)[always]
    service, figures = Service(tr("Journey to the post"), "km", "lower", journeys), _figures(problem, layout, costs)
    if problem.parameters.covers:
        return Evaluation(
            coverage.people_covered(layout),
            (*coverage.figures(problem, layout), *_beside_coverage(problem, figures)),
            service,
            tuple(breaches),
            (*coverage.uncovered(problem, layout), *_uncounted(problem)),
            tie_break=coverage.tie_break(problem, layout, mean_journey_km(layout)),
        )
    unserved, posts = (*_cut_off(problem), *_uncounted(problem)), float(layout.open.sum() + layout.operated.sum())
    return Evaluation(costs.total, figures, service, tuple(breaches), unserved, tie_break=posts)


def person_km(layout: Layout) -> Numbers:
    return layout.served * np.where(layout.served > 0, layout.km, 0)


def mean_journey_km(layout: Layout) -> float:
    return float(person_km(layout).sum() / layout.served.sum()) if layout.served.any() else 0


def costs_of(problem: Problem, layout: Layout) -> Costs:
    return Costs(
        float(problem.opening_cost[layout.open].sum()),
        (problem.operating_cost * layout.operated).sum(axis=1),
        problem.parameters.cost_per_person_km * person_km(layout).sum(axis=1),
    )


def named(problem: Problem, chosen: Flags) -> str:
    return listed([problem.labels[place] for place in np.flatnonzero(chosen)])


def _figures(problem: Problem, layout: Layout, costs: Costs) -> tuple[Figure, ...]:
    mean_km, longest_km = mean_journey_km(layout), float(layout.km[layout.served > 0].max(initial=0))
    seasonal = len(problem.seasons) > 1
    # Where nothing has been given a price, the total is no sum of money.
    unpriced = problem.posts_are_free and problem.parameters.cost_per_person_km == 1
    label, unit = (tr("People's travel"), tr("person-km")) if unpriced else (tr("Total cost"), "")
    served, left = layout.served.sum(axis=1).max(), (problem.people - layout.served).sum(axis=1).max()
    return (
        Figure("cost", label, costs.total, unit, money=not unpriced, better="lower", main=True),
        Figure("open", tr("Posts open"), int(layout.open.sum()), main=True),
        Figure("mean_journey_km", tr("Mean journey"), mean_km, "km", decimals=1, better="lower", main=True),
        Figure("longest_journey_km", tr("Longest journey"), longest_km, "km", decimals=1, better="lower", main=True),
        Figure("spending", tr("Spent on posts"), costs.spending, money=True, better="lower", main=costs.spending > 0),
        Figure(
            "travel_cost", tr("Cost of people's travel"), float(costs.travel.sum()), money=not unpriced, better="lower"
        ),
        Figure("opening_cost", tr("Opening costs"), costs.opening, money=True, better="lower"),
        Figure("operating_cost", tr("Operating costs"), float(costs.operating.sum()), money=True, better="lower"),
        Figure(
            "people_served",
            tr("People served, fullest season") if seasonal else tr("People served"),
            float(served),
            better="higher",
        ),
        Figure(
            "people_not_reached",
            tr("People not reached, worst season") if seasonal else tr("People not reached"),
            float(left),
            better="lower",
        ),
        *(
            Figure(
                f"operated_{name}",
                tr("Posts operated{when}", when=problem.during(season)),
                int(layout.operated[season].sum()),
            )
            for season, name in enumerate(problem.seasons)
        ),
    )


def _beside_coverage(problem: Problem, figures: tuple[Figure, ...]) -> Iterator[Figure]:
    """Travel has no price there, and a mean journey that falls may only mean that fewer are covered."""
    for figure in figures:
        if figure.key in ("mean_journey_km", "longest_journey_km"):
            yield replace(figure, better=None, main=figure.key == "mean_journey_km" and not problem.kept.any())
        elif figure.key not in ("cost", "travel_cost"):
            yield replace(figure, main=not problem.kept.any()) if figure.key == "open" else figure


def _cut_off(problem: Problem) -> list[Unserved]:
    cut_off = (problem.people > 0) & ~problem.to_serve
    found = []
    for village in np.flatnonzero(cut_off.any(axis=0)).tolist():
        seasons = np.flatnonzero(cut_off[:, village]).tolist()
        when = ""
        if len(seasons) < len(problem.seasons):
            when = problem.during(seasons[0])
            for season in seasons[1:]:
                when = tr("{one} or {other}", one=when, other=in_season(problem.seasons[season]))
        found.append(Unserved(village, tr("No road or path leads to any candidate site{when}.", when=when)))
    return found


def _uncounted(problem: Problem) -> list[Unserved]:
    uncounted = problem.places.population_unknown & ~problem.people.any(axis=0)
    return [Unserved(village, UNCOUNTED) for village in np.flatnonzero(uncounted).tolist()]


def _site_breaches(problem: Problem, layout: Layout, costs: Costs) -> Iterator[Breach]:
    if (count := int(layout.open.sum())) > problem.max_open:
        yield Breach(
            trn(
                "{count} post is open, and the limit is {most:.0f}.",
                "{count} posts are open, and the limit is {most:.0f}.",
                count,
                most=problem.max_open,
            )
        )
    if (wrong := layout.open & ~problem.candidate).any():
        yield Breach(
            tr("A post is open at {places}, but villages are not candidate sites.", places=named(problem, wrong))
        )
    if (wrong := problem.kept & ~layout.open).any():
        yield Breach(tr("Existing posts must stay open, but the plan closes {places}.", places=named(problem, wrong)))
    if costs.spending > problem.budget * (1 + 1e-12) + SLACK:
        yield Breach(
            tr(
                "The posts cost {cost}, and the budget is {budget}.",
                cost=priced(costs.spending),
                budget=priced(problem.budget),
            )
        )


def _lock_breaches(problem: Problem, layout: Layout) -> Iterator[Breach]:
    for what_if in problem.what_ifs:
        _, place, rule = what_if
        if not layout.operated[:, place].any() if rule == "must" else layout.open[place]:
            yield broken(problem.places, what_if)


def _post_breaches(problem: Problem, layout: Layout, season: int) -> Iterator[Breach]:
    operated, workload, when = layout.operated[season], layout.workload[season], problem.during(season)
    count = int(operated.sum())
    if count > (most := problem.most_operated[season]):
        yield Breach(
            tr(
                "The plan operates {posts}{when}, and the limit is {most:.0f}.",
                posts=posts_words(count),
                when=when,
                most=most,
            )
        )
    if count < (fewest := problem.fewest_operated[season]):
        yield Breach(
            tr(
                "The plan operates {posts}{when}, and the minimum is {fewest:.0f}.",
                posts=posts_words(count),
                when=when,
                fewest=fewest,
            )
        )
    if (wrong := operated & ~layout.open).any():
        yield Breach(
            tr(
                "The plan operates {places}{when} without opening a post there.",
                places=named(problem, wrong),
                when=when,
            )
        )
    for post in np.flatnonzero(operated & (workload < problem.min_workload - SLACK)):
        yield Breach(
            tr(
                "{post} serves {people}{when}, and its minimum workload is {least:,.0f}.",
                post=problem.labels[post],
                people=people_words(workload[post]),
                when=when,
                least=problem.min_workload[post],
            )
        )
    for post in np.flatnonzero(operated & (workload > problem.capacity + SLACK)):
        yield Breach(
            tr(
                "{post} serves {people}{when}, and its capacity is {most:,.0f}.",
                post=problem.labels[post],
                people=people_words(workload[post]),
                when=when,
                most=problem.capacity[post],
            )
        )


def _journey_breaches(problem: Problem, layout: Layout, season: int) -> Iterator[Breach]:
    post, km, when = layout.post[season], layout.km[season], problem.during(season)
    if (wrong := problem.to_serve[season] & (post == NO_POST)).any():
        yield Breach(
            tr("No post serves {places}{when}.", places=named(problem, wrong), when=when),
            tuple(np.flatnonzero(wrong).tolist()),
        )
    limit, flat_km = problem.max_journey_km, problem.flat_km[season][np.arange(len(post)), post]
    failing = (problem.people[season] > 0) & (post != NO_POST) & (np.isinf(km) | (flat_km > limit + SLACK))
    for site in np.unique(post[failing]):
        name, theirs = problem.labels[site], failing & (post == site)
        if (cut := theirs & np.isinf(km)).any():
            words = {"post": name, "when": when, "places": named(problem, cut)}
            message = (
                tr("The way to {post} is cut{when} for {places}.", **words)
                if layout.operated[season, site]
                else tr("{post} is not operated{when}, but is meant to serve {places}.", **words)
            )
            yield Breach(message, tuple(np.flatnonzero(cut).tolist()))
        if (far := theirs & np.isfinite(km)).any():
            yield Breach(
                trn(
                    "The journey to {post} from {places} is {walk}{when}, and the limit is {limit}.",
                    "The journey to {post} from {places} is up to {walk}{when}, and the limit is {limit}.",
                    int(far.sum()),
                    post=name,
                    places=named(problem, far),
                    walk=problem.journey_words(flat_km[far].max()),
                    when=when,
                    limit=problem.limit_words,
                ),
                tuple(np.flatnonzero(far).tolist()),
            )
