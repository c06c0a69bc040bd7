"""What a plan means for one place, and the sheet that each post takes into the field."""

import numpy as np
import pandas as pd

from geodata.language.messages import tr
from geodata.wording import counted, people_words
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
            columns=["Season", "Village or camp", "People", "Journey (km)"],
        )
        lines = tuple(Item((v, post), group) for v in dict.fromkeys(village for _, village in visits) if v != post)
        layers = (
            Layer(Role.ASSIGNMENT, "Who comes to this post", lines),
            Layer(Role.STOP, "The post", (post_item(problem, layout, seasons[0], post, group),)),
        )
        summary = " ".join(_work(problem, layout, season, post) for season in range(len(problem.seasons)))
        found.append(Sheet(f"Post {group + 1}: {problem.labels[post]}", summary, layers, Table("People served", rows)))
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
        away = f": the group is at {problem.labels[camps[season]]}" if season in camps else ""
        return f"Nobody lives here{when}{away}."
    if problem.parameters.covers and np.isinf(km):
        return coverage.journey(problem, layout, season, village)
    start = f"{people_words(people)} {'lives' if round(people) == 1 else 'live'} here{when}"
    if not problem.to_serve[season, village]:
        return f"{start}, with no road or path to any candidate site."
    if np.isinf(km):
        return f"{start}, with no post." if post == NO_POST else f"{start}, cut off from {problem.labels[post]}."
    if post == village:
        return f"{start}, with a post on the spot."
    line = f"{start}. Their post is {problem.labels[post]}, {km:,.1f} km away."
    nearest = nearest_posts(problem, season, layout.operated[season], np.array([village]))[0]
    if (nearest_km := problem.km[season][village, nearest]) < km - SLACK:
        line += f" {problem.labels[nearest]} is nearer ({nearest_km:,.1f} km)"
        if layout.workload[season, post] - people < problem.min_workload[post]:
            line += f", but {problem.labels[post]} needs them to reach its minimum workload"
        elif layout.workload[season, nearest] + people > problem.capacity[nearest]:
            line += ", but has no room for them"
        line += "."
    return line


def _post(problem: Problem, layout: Layout, post: int) -> list[str]:
    cost = problem.opening_cost[post]
    first = f"A post opens here, at a cost of {priced(cost)}." if cost else "A post is open here."
    lines = ["This existing post stays open." if problem.kept[post] else first]
    return (
        lines + [_work(problem, layout, season, post) for season in range(len(problem.seasons))] + _terms(problem, post)
    )


def _work(problem: Problem, layout: Layout, season: int, post: int) -> str:
    if not layout.operated[season, post]:
        return f"It stands idle{problem.during(season)}."
    villages = layout.villages_of(season, post)
    line = f"It serves {people_words(layout.workload[season, post])}{problem.during(season)}"
    if villages:
        line += f", from {counted(len(villages), 'place')} up to {layout.km[season, villages].max():,.1f} km away"
    return line + (f", and costs {priced(cost)} to operate." if (cost := problem.operating_cost[season, post]) else ".")


def _terms(problem: Problem, site: int) -> list[str]:
    lines = []
    if problem.min_workload[site]:
        lines.append(f"It needs at least {people_words(problem.min_workload[site])} in a season to be operated.")
    if np.isfinite(problem.capacity[site]):
        lines.append(f"It has room for {people_words(problem.capacity[site])}.")
    return lines


def _unchosen(problem: Problem, layout: Layout, site: int) -> list[str]:
    lines = ["A what-if rules out a post here." if problem.barred[site] else "This site is not chosen."]
    if problem.parameters.covers:
        lines.append(coverage.prospect(problem, layout, site))
    for season, table in enumerate(() if problem.parameters.covers else problem.km):
        nearer = table[: problem.people.shape[1], site] < layout.km[season] - SLACK
        people = problem.people[season, nearer].sum()
        lines.append(
            f"A post here would be nearer for {people_words(people) if people else 'nobody'}{problem.during(season)}."
        )
    if problem.opening_cost[site]:
        lines.append(f"It would cost {priced(problem.opening_cost[site])} to open.")
    return lines + _terms(problem, site)
