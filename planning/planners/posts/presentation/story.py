"""What a plan means for one place, and the sheet that each post takes into the field."""

import numpy as np
import pandas as pd

from geodata.language.messages import compose, join, tr, trn
from geodata.wording import people_words
from planning.contract.currency import priced
from planning.contract.description import Item, Layer, Role, Sheet, Table, View
from planning.contract.people import UNCOUNTED
from planning.planners.posts.layout import NO_POST, Layout, layout_of, nearest_posts
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.presentation import coverage
from planning.planners.posts.presentation.describe import camps_of_groups, post_item
from planning.planners.posts.presentation.tables import groups_of
from planning.planners.posts.problem import SLACK, Problem


def story(problem: Problem, plan: PostsPlan, view: View, place: int) -> list[str]:
    layout, lines = layout_of(problem, plan), []
    is_village = place < len(problem.places.villages)
    if is_village:
        lines += [_journey(problem, layout, season, place) for season in range(len(problem.seasons))]
    if layout.open[place] or layout.operated[:, place].any():
        lines += _post(problem, layout, place)
    elif not is_village:
        lines += _unchosen(problem, layout, place)
    elif problem.parameters.covers and problem.candidate[place] and not problem.barred[place]:
        lines.append(coverage.prospect(problem, layout, place))
    return lines


def sheets(problem: Problem, plan: PostsPlan, view: View) -> list[Sheet]:
    layout, found = layout_of(problem, plan), []
    for post, group in groups_of(problem, layout).items():
        if not (seasons := np.flatnonzero(layout.operated[:, post]).tolist()):
            continue
        visits = [
            (season, village)
            for season in seasons
            for village in sorted(layout.villages_of(season, post), key=layout.km[season].__getitem__)
        ]
        rows = pd.DataFrame(
            [
                (problem.season_title(s), problem.labels[v], round(problem.people[s, v]), round(layout.km[s, v], 1))
                for s, v in visits
            ],
            columns=[tr("Season"), tr("Village or camp"), tr("People"), tr("Journey (km)")],
        )
        lines = tuple(Item((v, post), group) for v in dict.fromkeys(village for _, village in visits) if v != post)
        layers = (
            Layer(Role.ASSIGNMENT, tr("Who comes to this post"), lines),
            Layer(Role.STOP, tr("The post"), (post_item(problem, layout, seasons[0], post, group),)),
        )
        summary = join(" ", [_work(problem, layout, season, post) for season in range(len(problem.seasons))])
        title = tr("Post {number}: {name}", number=group + 1, name=problem.labels[post])
        found.append(Sheet(title, summary, layers, Table(tr("People served"), rows)))
    return found


def _journey(problem: Problem, layout: Layout, season: int, village: int) -> str:
    people, post, km = problem.people[season, village], layout.post[season, village], layout.km[season, village]
    when = problem.during(season)
    if served := next((each for each in problem.situation.served if each.village == village), None):
        return tr("It is served already, by {care}.", care=served.by)
    if not people and problem.places.population_unknown[village] and problem.present[season, village]:
        return UNCOUNTED
    if not people:
        camps = next((camps for camps in camps_of_groups(problem).values() if village in camps.values()), {})
        if season in camps:
            return tr("Nobody lives here{when}: the group is at {camp}.", when=when, camp=problem.labels[camps[season]])
        return tr("Nobody lives here{when}.", when=when)
    if problem.parameters.covers and np.isinf(km):
        return coverage.journey(problem, layout, season, village)
    start = trn("{count:,.0f} person lives here{when}", "{count:,.0f} people live here{when}", people, when=when)
    if not problem.to_serve[season, village]:
        return tr("{people_live_here}, with no road or path to any candidate site.", people_live_here=start)
    if post == NO_POST:
        return tr("{people_live_here}, with no post.", people_live_here=start)
    name = problem.labels[post]
    if np.isinf(km):
        return tr("{people_live_here}, cut off from {post}.", people_live_here=start, post=name)
    if post == village:
        return tr("{people_live_here}, with a post on the spot.", people_live_here=start)
    line = tr("{people_live_here}. Their post is {post}, {km:,.1f} km away.", people_live_here=start, post=name, km=km)
    return join(" ", [line, _nearer_post(problem, layout, season, village)])


def _nearer_post(problem: Problem, layout: Layout, season: int, village: int) -> str:
    """Why a village passes a nearer post, if it does."""
    people, post = problem.people[season, village], layout.post[season, village]
    nearest = nearest_posts(problem, season, layout.operated[season], np.array([village]))[0]
    if (km := float(problem.km[season][village, nearest])) >= layout.km[season, village] - SLACK:
        return ""
    words = {"nearest": problem.labels[nearest], "km": km, "post": problem.labels[post]}
    if layout.workload[season, post] - people < problem.min_workload[post]:
        return tr("{nearest} is nearer ({km:,.1f} km), but {post} needs them to reach its minimum workload.", **words)
    if layout.workload[season, nearest] + people > problem.capacity[nearest]:
        return tr("{nearest} is nearer ({km:,.1f} km), but has no room for them.", **words)
    return tr("{nearest} is nearer ({km:,.1f} km).", **words)


def _post(problem: Problem, layout: Layout, post: int) -> list[str]:
    cost = problem.opening_cost[post]
    first = tr("A post opens here, at a cost of {cost}.", cost=priced(cost)) if cost else tr("A post is open here.")
    lines: list[str] = [tr("This existing post stays open.") if problem.kept[post] else first]
    return (
        lines + [_work(problem, layout, season, post) for season in range(len(problem.seasons))] + _terms(problem, post)
    )


def _work(problem: Problem, layout: Layout, season: int, post: int) -> str:
    if not layout.operated[season, post]:
        return tr("It stands idle{when}.", when=problem.during(season))
    villages = layout.villages_of(season, post)
    line = tr(
        "It serves {people}{when}", people=people_words(layout.workload[season, post]), when=problem.during(season)
    )
    if villages:
        line = trn(
            "{it_serves}, from {count:,.0f} place up to {km:,.1f} km away",
            "{it_serves}, from {count:,.0f} places up to {km:,.1f} km away",
            len(villages),
            it_serves=line,
            km=layout.km[season, villages].max(),
        )
    if cost := problem.operating_cost[season, post]:
        return tr("{it_serves}, and costs {cost} to operate.", it_serves=line, cost=priced(cost))
    return compose("{it_serves}.", it_serves=line)


def _terms(problem: Problem, site: int) -> list[str]:
    lines: list[str] = []
    if problem.min_workload[site]:
        lines.append(
            tr(
                "It needs at least {people} in a season to be operated.",
                people=people_words(problem.min_workload[site]),
            )
        )
    if np.isfinite(problem.capacity[site]):
        lines.append(tr("It has room for {people}.", people=people_words(problem.capacity[site])))
    return lines


def _unchosen(problem: Problem, layout: Layout, site: int) -> list[str]:
    lines: list[str] = [
        tr("A what-if rules out a post here.") if problem.barred[site] else tr("This site is not chosen.")
    ]
    if problem.parameters.covers:
        lines.append(coverage.prospect(problem, layout, site))
    for season, table in enumerate(() if problem.parameters.covers else problem.km):
        nearer = table[: problem.people.shape[1], site] < layout.km[season] - SLACK
        people = problem.people[season, nearer].sum()
        lines.append(
            tr(
                "A post here would be nearer for {people}{when}.",
                people=people_words(people),
                when=problem.during(season),
            )
            if people
            else tr("A post here would be nearer for nobody{when}.", when=problem.during(season))
        )
    if problem.opening_cost[site]:
        lines.append(tr("It would cost {cost} to open.", cost=priced(problem.opening_cost[site])))
    return lines + _terms(problem, site)
