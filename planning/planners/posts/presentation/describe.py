"""A plan of posts for people: headline, map, charts and calendar."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geodata.language.messages import tr, trn
from geodata.wording import people_words, villages_words
from planning.contract.columns import texts
from planning.contract.currency import cost_heading
from planning.contract.description import Calendar, Cell, Chart, Choice, Description, Item, Layer, Role, Shading, View
from planning.planners.posts.evaluate import costs_of, mean_journey_km
from planning.planners.posts.layout import NO_POST, Layout, layout_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.presentation import coverage, tables
from planning.planners.posts.problem import Problem

_MOST_BARS = 40
_FAR_KM = 20  # there and back is more than a day's walk
_JOURNEY_STEPS_KM = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)


def describe(problem: Problem, plan: PostsPlan, view: View) -> Description:
    layout, season = layout_of(problem, plan), season_shown(problem, view)
    seasonal = len(problem.seasons) > 1
    options = {name: problem.season_title(number) for number, name in enumerate(problem.seasons)}
    costs = tables.costs(problem, layout)
    charts = [
        Chart(
            "bars",
            tr("Where the cost comes from"),
            _cost_bars(problem, layout),
            cost_heading(tr("Cost")),
            tr("Part"),
            tr("Season"),
        )
    ]
    if 0 < layout.operated[season].sum() <= _MOST_BARS:
        # Where posts cost nothing, there is no cost to break down beside the map.
        charts.insert(int(costs_of(problem, layout).spending > 0), _workload_chart(problem, layout, season))
    description = Description(
        headline=_headline(layout),
        layers=_layers(problem, layout, season),
        groups=tuple(problem.labels[post] for post in tables.groups_of(problem, layout)),
        shading=_shading(problem, layout, season),
        tables=(tables.posts(problem, layout), costs, tables.journeys(problem, layout)),
        charts=tuple(charts),
        calendars=(_calendar(problem, layout),) if seasonal and 0 < layout.open.sum() <= _MOST_BARS else (),
        choices=(Choice("season", tr("Season on the map"), options, problem.seasons[season], side_by_side=True),)
        if seasonal
        else (),
        notes=(*problem.notes, *_notes(problem)),
        warnings=_warnings(problem, layout),
    )
    return _for_coverage(problem, layout, season, description) if problem.parameters.covers else description


def _for_coverage(problem: Problem, layout: Layout, season: int, description: Description) -> Description:
    """People gained take the place of costs."""
    groups, (posts, _, journeys) = tables.groups_of(problem, layout), description.tables
    charts = [coverage.gains_chart(problem, layout, groups)]
    if 0 < layout.operated[season].sum() <= _MOST_BARS:
        charts.append(_workload_chart(problem, layout, season))
    new = [coverage.gains_table(problem, layout, groups)] if charts[0] else []
    costs = [tables.costs(problem, layout)] if costs_of(problem, layout).spending else []
    warnings, suggestions = coverage.warnings(problem, layout)
    return replace(
        description,
        headline=coverage.headline(problem, layout),
        shading=coverage.shading(problem, layout, season),
        tables=(*new, posts, *costs, journeys),
        charts=tuple(chart for chart in charts if chart),
        notes=(*description.notes, *coverage.notes(problem)),
        warnings=warnings,
        suggestions=suggestions,
    )


def season_shown(problem: Problem, view: View) -> int:
    return problem.seasons.index(view["season"]) if view.get("season") in problem.seasons else 0


def camps_of_groups(problem: Problem) -> dict[str, dict[int, int]]:
    """For each group of people, its largest camp in each season that it has one."""
    names = texts(problem.places, "villages", "group")
    camps: dict[str, dict[int, int]] = {}
    for season, people in enumerate(problem.people):
        for village in np.argsort(people, kind="stable").tolist() if any(names) else ():
            if names[village] and people[village] > 0:
                camps.setdefault(names[village], {})[season] = village
    return camps


def post_item(problem: Problem, layout: Layout, season: int, post: int, group: int) -> Item:
    note = tr("Serves {people}{when}", people=people_words(layout.workload[season, post]), when=problem.during(season))
    return Item((post,), group, str(group + 1) if group < 999 else "", note)


def _headline(layout: Layout) -> str:
    count, served = int(layout.open.sum()), layout.served.sum(axis=1)
    if not served.any():
        if not count:
            return tr("No post is open: nobody is served")
        return trn(
            "{count:,.0f} post open, with nobody to serve", "{count:,.0f} posts open, with nobody to serve", count
        )
    people = people_words(served.max())
    if round(served.min()) < round(served.max()):
        people = tr("up to {people}", people=people)
    return trn(
        "{count:,.0f} post serves {people}, who travel {km:,.1f} km on average",
        "{count:,.0f} posts serve {people}, who travel {km:,.1f} km on average",
        count,
        people=people,
        km=mean_journey_km(layout),
    )


def _layers(problem: Problem, layout: Layout, season: int) -> tuple[Layer, ...]:
    groups, when, villages = tables.groups_of(problem, layout), problem.during(season), len(problem.places.villages)
    operated, post, km = layout.operated[season], layout.post[season].tolist(), layout.km[season].tolist()
    going = np.flatnonzero((problem.people[season] > 0) & (layout.post[season] != NO_POST)).tolist()
    journeys = [
        Item(
            (v, post[v]),
            groups.get(post[v]),
            note=tr("{km:,.1f} km", km=km[v]) if km[v] < np.inf else tr("Cannot reach its post"),
        )
        for v in going
        if v != post[v]
    ]
    # Where every village is a candidate, marking them all would only hide them.
    unchosen = villages + np.flatnonzero((problem.candidate & ~layout.open & ~operated)[villages:])
    stops = [post_item(problem, layout, season, site, groups[site]) for site in np.flatnonzero(operated).tolist()]
    idle = [
        Item((site,), groups[site], note=tr("Open, but not operated{when}", when=when))
        for site in np.flatnonzero(layout.open & ~operated).tolist()
    ]
    posts: tuple[Layer, ...] = (Layer(Role.STOP, tr("Post operated{when}", when=when), tuple(stops)),)
    if problem.parameters.covers:
        posts = coverage.post_layers(problem, stops)
        journeys = [replace(item, group=None) if problem.kept[item.places[1]] else item for item in journeys]
    layers = (
        Layer(Role.ASSIGNMENT, tr("Who goes to which post"), tuple(journeys)),
        Layer(Role.MOVE, tr("A group's move to this season's camp"), _moves(problem, season)),
        Layer(
            Role.CANDIDATE,
            tr("Site not chosen"),
            tuple(Item((site,), note=tr("Not chosen")) for site in unchosen.tolist()),
        ),
        Layer(Role.IDLE, tr("Post open but idle"), tuple(idle)),
        *posts,
    )
    return tuple(layer for layer in layers if layer.items)


def _moves(problem: Problem, season: int) -> tuple[Item, ...]:
    moves = []
    for camps in camps_of_groups(problem).values():
        if season in camps:
            seasons = list(camps)
            start, end = camps[seasons[seasons.index(season) - 1]], camps[season]
            if start != end:
                note = tr("{start} moves to {end}", start=problem.labels[start], end=problem.labels[end])
                moves.append(Item((start, end), note=note))
    return tuple(moves)


def _shading(problem: Problem, layout: Layout, season: int) -> Shading:
    """Classes of journey length, the same in every season so that maps side by side compare."""
    journeys = layout.km[layout.served > 0]
    usual_km = float(np.quantile(journeys, 0.9)) if len(journeys) else 0
    step = next((step for step in _JOURNEY_STEPS_KM if 3 * step >= usual_km), _JOURNEY_STEPS_KM[-1])
    classes = (
        tr("Up to {km:g} km from its post", km=step),
        tr("{low:g} to {high:g} km", low=step, high=2 * step),
        tr("Over {km:g} km", km=2 * step),
    )
    of_village = np.where(problem.people[season] > 0, np.searchsorted([step, 2 * step], layout.km[season]), -1)
    empty = tr("Empty{when}", when=problem.during(season)) if (of_village < 0).any() else ""
    return Shading(classes, tuple(of_village.tolist()), empty)


def _cost_bars(problem: Problem, layout: Layout) -> pd.DataFrame:
    costs = costs_of(problem, layout)
    rows = [
        (part, problem.season_title(season), round(cost))
        for part, by_season in ((tr("People's travel"), costs.travel), (tr("Operating posts"), costs.operating))
        for season, cost in enumerate(by_season.tolist())
    ]
    rows.append((tr("Opening posts"), tr("All year"), round(costs.opening)))
    return pd.DataFrame(
        [row for row in rows if row[2]] or rows, columns=[tr("Part"), tr("Season"), cost_heading(tr("Cost"))]
    )


def _workload_chart(problem: Problem, layout: Layout, season: int) -> Chart:
    posts = np.flatnonzero(layout.operated[season])
    rows = pd.DataFrame(
        {
            tr("Post"): [problem.labels[post] for post in posts],
            tr("People served"): layout.workload[season, posts].round(),
        }
    )
    limit = None
    for values, words in (
        (problem.min_workload[posts], tr("Minimum workload")),
        (problem.capacity[posts], tr("Capacity")),
    ):
        if 0 < values.min() == values.max() < np.inf:
            limit = float(values[0]), words
    title = tr("People at each post{when}", when=problem.during(season))
    return Chart("bars", title, rows, tr("People served"), tr("Post"), limit=limit)


def _calendar(problem: Problem, layout: Layout) -> Calendar:
    groups, seasons = tables.groups_of(problem, layout), range(len(problem.seasons))
    cells = tuple(
        tuple(
            Cell(people_words(layout.workload[season, post]), group)
            if layout.operated[season, post]
            else Cell(tr("Idle"))
            for season in seasons
        )
        for post, group in groups.items()
    )
    posts = tuple(f"{group + 1}. {problem.labels[post]}" for post, group in groups.items())
    return Calendar(tr("Posts by season"), posts, tuple(map(problem.season_title, seasons)), cells)


def _warnings(problem: Problem, layout: Layout) -> tuple[str, ...]:
    """Everybody is assigned to a post, however far. A mean journey hides those who could hardly make theirs."""
    far = (layout.served > 0) & (layout.km > _FAR_KM)
    if problem.parameters.max_journey_km is not None or not far.any():
        return ()
    season = int((layout.served * far).sum(axis=1).argmax())

    return (
        tr(
            "The post is over {km} km away for {people} in {villages}{when}, who count as served.",
            km=_FAR_KM,
            people=people_words(layout.served[season, far[season]].sum()),
            villages=villages_words(int(far[season].sum())),
            when=problem.during(season),
        ),
    )


def _notes(problem: Problem) -> list[str]:
    notes: list[str] = []
    if problem.posts_are_free and not problem.parameters.covers:
        notes.append(
            tr("No post has a cost, so the total is people's travel alone. Costs can be set under More settings.")
        )
    if (np.isfinite(problem.most_operated) & (problem.most_operated > problem.max_open)).any():
        notes.append(
            trn(
                "At most {count:,.0f} post may open, so no more than that can be operated.",
                "At most {count:,.0f} posts may open, so no more than that can be operated.",
                problem.max_open,
            )
        )
    if problem.parameters.keep_existing and not problem.kept.any():
        notes.append(tr('No facility is marked as "existing", so none has to stay open.'))
    if problem.parameters.seasonal_roads and problem.situation.travel.basis != "roads":
        notes.append(tr("Distances do not come from roads here, so they are the same in every season."))
    roads = problem.situation.season
    shared = not problem.parameters.seasonal_roads and problem.situation.travel.basis == "roads"
    if shared and len(problem.seasons) > 1 and roads in problem.seasons:
        notes.append(
            tr(
                "Every season is planned on the roads as they are{when}. "
                'To change that, switch on "Each season on its own roads" under More settings.',
                when=problem.during(problem.seasons.index(roads)),
            )
        )
    return notes
