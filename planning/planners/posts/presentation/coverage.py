"""A plan for the goal "coverage", for people: who gains, from which new post, and who is still far."""

import numpy as np
import pandas as pd

from geodata.language.messages import compose, tr, trn
from geodata.wording import people_words
from planning.contract.description import Chart, Item, Layer, Role, Shading, Table
from planning.planners.posts import coverage
from planning.planners.posts.layout import Layout, within_reach
from planning.planners.posts.problem import Problem
from planning.toolkit.search import Remedy

FURTHER_POSTS = 5  # that the page opens with, and that a plan with none is offered
_MOST_MARKED = 40


def headline(problem: Problem, layout: Layout) -> str:
    new, limit = int((layout.open & ~problem.kept).sum()), coverage.reach_words(problem)
    people, share = people_words(coverage.people_covered(layout)), coverage.share_covered(problem, layout)
    share = min(share, 0.99) if share < 1 else 1  # so that rounding never claims everybody
    if not layout.served.any():
        return tr("This plan covers nobody within {limit}", limit=limit)
    if problem.kept.any() and not new:
        return tr("With no new post, {share:.0%} of people are covered within {limit}", share=share, limit=limit)
    if problem.kept.any() and (gained := coverage.people_gained(problem, layout)):
        return trn(
            "{count:,.0f} new post brings a further {people} within {limit} of care: {share:.0%} in all",
            "{count:,.0f} new posts bring a further {people} within {limit} of care: {share:.0%} in all",
            new,
            people=people_words(gained),
            limit=limit,
            share=share,
        )
    return trn(
        "{count:,.0f} post covers {people} within {limit}, or {share:.0%} of all",
        "{count:,.0f} posts cover {people} within {limit}, or {share:.0%} of all",
        int(layout.open.sum()),
        people=people,
        limit=limit,
        share=share,
    )


def post_layers(problem: Problem, stops: list[Item]) -> tuple[Layer, ...]:
    """The new posts stand out from the existing ones, and have their walk drawn round them."""
    new = tuple(stop for stop in stops if not problem.kept[stop.places[0]])
    existing = tuple(Item(stop.places, note=stop.note) for stop in stops if problem.kept[stop.places[0]])
    walks = tuple(Item(stop.places, stop.group) for stop in new) if len(new) <= _MOST_MARKED else ()
    near = tr("Within {limit} of a new post", limit=coverage.reach_words(problem))
    return (
        Layer(Role.RADIUS, near, walks, problem.parameters.reach_km),
        Layer(Role.STOP, tr("Existing post"), existing),
        Layer(Role.BASE, tr("New post"), new),
    )


def shading(problem: Problem, layout: Layout, season: int) -> Shading:
    limit, covered = coverage.reach_words(problem), layout.served[season] > 0
    classes: tuple[str, ...] = tr("Covered within {limit}", limit=limit), tr("Not covered")
    of_village = (~covered).astype(int)
    if problem.kept.any():
        classes = tr("Within {limit} already", limit=limit), tr("Newly covered"), tr("Not covered")
        of_village = np.where(covered, ~coverage.near_today(problem)[season], 2)
    of_village[problem.people[season] == 0] = -1
    return Shading(classes, tuple(of_village.tolist()), tr("Nobody counted here") if (of_village < 0).any() else "")


def gains(problem: Problem, layout: Layout) -> list[tuple[int, float]]:
    """The new posts in the order in which to build them, each with the people that it adds to those before it."""
    posts = np.flatnonzero(layout.operated.any(axis=0) & ~problem.kept)
    waiting = layout.served * ~coverage.near_today(problem)
    seasons, villages = np.nonzero(waiting)
    people = waiting[seasons, villages] / len(problem.seasons)
    serves = layout.post[seasons, villages][:, None] == posts
    if np.isinf(problem.capacity[posts]).all():  # then a post can stand in for a later one
        near = [within_reach(problem, season, villages[seasons == season], posts) for season in range(len(waiting))]
        serves = np.concatenate(near) & layout.operated[np.ix_(seasons, posts)]
    adds, order = people @ serves, []
    for _ in posts:
        best = int(adds.argmax())
        order.append((int(posts[best]), max(0.0, float(adds[best]))))
        taken = serves[:, best].copy()
        adds -= people[taken] @ serves[taken]
        adds[best], serves[taken] = -np.inf, False
    return order


def gains_table(problem: Problem, layout: Layout, groups: dict[int, int]) -> Table:
    order = gains(problem, layout)
    rows = {
        tr("No."): [groups[post] + 1 for post, _ in order],
        tr("New post"): [problem.labels[post] for post, _ in order],
        tr("People gained"): [round(people) for _, people in order],
        tr("People gained so far"): np.cumsum([people for _, people in order]).round().astype(int),
    }
    return Table(tr("New posts"), pd.DataFrame(rows))


def gains_chart(problem: Problem, layout: Layout, groups: dict[int, int]) -> Chart | None:
    if not (order := gains(problem, layout)):
        return None
    people, title = tr("People gained"), tr("People gained by each further post")
    if len(order) > _MOST_MARKED:
        count, so_far = tr("New posts"), np.cumsum([0, *(gained for _, gained in order)]).round()
        return Chart("line", title, pd.DataFrame({count: range(len(so_far)), people: so_far}), count, people)
    names = [compose("{number}. {name}", number=groups[post] + 1, name=problem.labels[post]) for post, _ in order]
    rows = pd.DataFrame({(post := tr("New post")): names, people: [round(gained) for _, gained in order]})
    return Chart("bars", title, rows, people, post)


def warnings(problem: Problem, layout: Layout) -> tuple[tuple[str, ...], tuple[Remedy, ...]]:
    """What keeps the plan from helping, with the changes that may settle it."""
    given, limit, left = problem.parameters, coverage.reach_words(problem), problem.people - layout.served
    found: list[str] = []
    changes: list[Remedy] = []
    if lost := float((left * coverage.near_today(problem)).sum(axis=1).max(initial=0)):
        found.append(
            tr(
                "An existing post within {limit} is full, idle or closed for {people}, who are not covered.",
                limit=limit,
                people=people_words(lost),
            )
        )
    if not left.any() or (layout.open & ~problem.kept).any():
        return tuple(found), ()
    free = problem.candidate & ~problem.barred & ~problem.kept
    if (kept := int(problem.kept.sum())) >= problem.max_open:
        found.append(tr("The existing posts use up the limit on open posts."))
        label = trn("Allow {count:,.0f} new post", "Allow {count:,.0f} new posts", FURTHER_POSTS)
        changes.append(Remedy(label=label, changes={"max_open": kept + FURTHER_POSTS, "village_sites": True}))
    elif not (left * coverage.near_any(problem, free)).any():
        found.append(tr("No candidate site is within {limit} of those who are not covered.", limit=limit))
        if not given.village_sites:
            changes.append(Remedy(label=tr("Let any village have a post"), changes={"village_sites": True}))
    else:
        if problem.min_workload[free].any():
            changes.append(Remedy(label=tr("Ignore the minimum workloads"), changes={"workload_share": 0}))
        if given.budget is not None:
            changes.append(Remedy(label=tr("Lift the budget"), changes={"budget": None}))
        if np.isfinite(problem.most_operated).any():
            changes.append(Remedy(label=tr("Operate any number of posts"), changes={"operated": {}}))
        if np.isfinite(problem.capacity[free]).any():
            lifted = {"capacity": None, "capacity_column": None}
            changes.append(Remedy(label=tr("Ignore the capacities"), changes=lifted))
        found.append(tr("This plan opens no new post, though some people are not covered."))
    return tuple(found), tuple(changes)


def notes(problem: Problem) -> list[str]:
    given = problem.parameters
    found: list[str] = []
    if given.reach_km < given.coverage_km:
        found.append(tr("The longest journey is shorter than the walk that counts as covered, so it takes its place."))
    if len(problem.seasons) > 1:
        found.append(tr("People covered and gained are means over the seasons."))
    return found


def journey(problem: Problem, layout: Layout, season: int, village: int) -> str:
    """For a village whose people are not covered in this season."""
    (reason,) = coverage.why_uncovered(problem, layout, season, np.array([village]))
    sentence = trn(
        "{count:,.0f} person lives here, and is not covered. {reason}",
        "{count:,.0f} people live here, and are not covered. {reason}",
        float(problem.people[season, village]),
        reason=reason,
    )
    if len(problem.seasons) == 1:
        return sentence
    return tr("{season}: {reason}", season=problem.season_title(season), reason=sentence)


def prospect(problem: Problem, layout: Layout, site: int) -> str:
    """For a site that has no post."""
    left, villages = problem.people - layout.served, np.arange(problem.people.shape[1])
    near = [within_reach(problem, season, villages, np.array([site]))[:, 0] for season in range(len(left))]
    if not (people := float((left * near).sum(axis=1).mean())):
        return tr("A post here would cover nobody who is not covered now.")
    words = {"people": people_words(people), "limit": coverage.reach_words(problem)}
    return tr("A post here would be within {limit} of {people} whom the plan does not cover.", **words)
