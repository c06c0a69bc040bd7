"""A plan of posts for people: headline, map, charts and calendar."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geodata.wording import counted, people_words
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
        Chart("bars", "Where the cost comes from", _cost_bars(problem, layout), cost_heading("Cost"), "Part", "Season")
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
        choices=(Choice("season", "Season on the map", options, problem.seasons[season], side_by_side=True),)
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
    note = f"Serves {people_words(layout.workload[season, post])}{problem.during(season)}"
    return Item((post,), group, str(group + 1) if group < 999 else "", note)


def _headline(layout: Layout) -> str:
    count, served = int(layout.open.sum()), layout.served.sum(axis=1)
    if not served.any():
        return f"{counted(count, 'post')} open, with nobody to serve" if count else "No post is open: nobody is served"
    people = ("up to " if round(served.min()) < round(served.max()) else "") + people_words(served.max())
    verb = "serves" if count == 1 else "serve"
    return f"{counted(count, 'post')} {verb} {people}, who travel {mean_journey_km(layout):,.1f} km on average"


def _layers(problem: Problem, layout: Layout, season: int) -> tuple[Layer, ...]:
    groups, when, villages = tables.groups_of(problem, layout), problem.during(season), len(problem.places.villages)
    operated, post, km = layout.operated[season], layout.post[season].tolist(), layout.km[season].tolist()
    going = np.flatnonzero((problem.people[season] > 0) & (layout.post[season] != NO_POST)).tolist()
    journeys = [
        Item((v, post[v]), groups.get(post[v]), note=f"{km[v]:,.1f} km" if km[v] < np.inf else "Cannot reach its post")
        for v in going
        if v != post[v]
    ]
    # Where every village is a candidate, marking them all would only hide them.
    unchosen = villages + np.flatnonzero((problem.candidate & ~layout.open & ~operated)[villages:])
    stops = [post_item(problem, layout, season, site, groups[site]) for site in np.flatnonzero(operated).tolist()]
    idle = [
        Item((site,), groups[site], note=f"Open, but not operated{when}")
        for site in np.flatnonzero(layout.open & ~operated).tolist()
    ]
    posts: tuple[Layer, ...] = (Layer(Role.STOP, f"Post operated{when}", tuple(stops)),)
    if problem.parameters.covers:
        posts = coverage.post_layers(problem, stops)
        journeys = [replace(item, group=None) if problem.kept[item.places[1]] else item for item in journeys]
    layers = (
        Layer(Role.ASSIGNMENT, "Who goes to which post", tuple(journeys)),
        Layer(Role.MOVE, "A group's move to this season's camp", _moves(problem, season)),
        Layer(Role.CANDIDATE, "Site not chosen", tuple(Item((site,), note="Not chosen") for site in unchosen.tolist())),
        Layer(Role.IDLE, "Post open but idle", tuple(idle)),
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
                note = f"{problem.labels[start]} moves to {problem.labels[end]}"
                moves.append(Item((start, end), note=note))
    return tuple(moves)


def _shading(problem: Problem, layout: Layout, season: int) -> Shading:
    """Classes of journey length, the same in every season so that maps side by side compare."""
    journeys = layout.km[layout.served > 0]
    usual_km = float(np.quantile(journeys, 0.9)) if len(journeys) else 0
    step = next((step for step in _JOURNEY_STEPS_KM if 3 * step >= usual_km), _JOURNEY_STEPS_KM[-1])
    classes = (f"Up to {step:g} km from its post", f"{step:g} to {2 * step:g} km", f"Over {2 * step:g} km")
    of_village = np.where(problem.people[season] > 0, np.searchsorted([step, 2 * step], layout.km[season]), -1)
    empty = f"Empty{problem.during(season)}" if (of_village < 0).any() else ""
    return Shading(classes, tuple(of_village.tolist()), empty)


def _cost_bars(problem: Problem, layout: Layout) -> pd.DataFrame:
    costs = costs_of(problem, layout)
    rows = [
        (part, problem.season_title(season), round(cost))
        for part, by_season in (("People's travel", costs.travel), ("Operating posts", costs.operating))
        for season, cost in enumerate(by_season.tolist())
    ]
    rows.append(("Opening posts", "All year", round(costs.opening)))
    return pd.DataFrame([row for row in rows if row[2]] or rows, columns=["Part", "Season", cost_heading("Cost")])


def _workload_chart(problem: Problem, layout: Layout, season: int) -> Chart:
    posts = np.flatnonzero(layout.operated[season])
    rows = pd.DataFrame(
        {"Post": [problem.labels[post] for post in posts], "People served": layout.workload[season, posts].round()}
    )
    limit = None
    for values, words in ((problem.min_workload[posts], "Minimum workload"), (problem.capacity[posts], "Capacity")):
        if 0 < values.min() == values.max() < np.inf:
            limit = float(values[0]), words
    return Chart("bars", f"People at each post{problem.during(season)}", rows, "People served", "Post", limit=limit)


def _calendar(problem: Problem, layout: Layout) -> Calendar:
    groups, seasons = tables.groups_of(problem, layout), range(len(problem.seasons))
    cells = tuple(
        tuple(
            Cell(people_words(layout.workload[season, post]), group) if layout.operated[season, post] else Cell("Idle")
            for season in seasons
        )
        for post, group in groups.items()
    )
    posts = tuple(f"{group + 1}. {problem.labels[post]}" for post, group in groups.items())
    return Calendar("Posts by season", posts, tuple(map(problem.season_title, seasons)), cells)


def _warnings(problem: Problem, layout: Layout) -> tuple[str, ...]:
    """Everybody is assigned to a post, however far. A mean journey hides those who could hardly make theirs."""
    far = (layout.served > 0) & (layout.km > _FAR_KM)
    if problem.parameters.max_journey_km is not None or not far.any():
        return ()
    season = int((layout.served * far).sum(axis=1).argmax())
    people, villages = (
        people_words(layout.served[season, far[season]].sum()),
        counted(int(far[season].sum()), "village"),
    )
    return (
        f"The post is over {_FAR_KM} km away for {people} in {villages}{problem.during(season)}, who count as served.",
    )


def _notes(problem: Problem) -> list[str]:
    notes = []
    if problem.posts_are_free and not problem.parameters.covers:
        notes.append("No post has a cost, so the total is people's travel alone. Costs can be set under More settings.")
    if (np.isfinite(problem.most_operated) & (problem.most_operated > problem.max_open)).any():
        notes.append(f"At most {counted(problem.max_open, 'post')} may open, so no more than that can be operated.")
    if problem.parameters.keep_existing and not problem.kept.any():
        notes.append('No facility is marked as "existing", so none has to stay open.')
    if problem.parameters.seasonal_roads and problem.situation.travel.basis != "roads":
        notes.append("Distances do not come from roads here, so they are the same in every season.")
    roads = problem.situation.season
    shared = not problem.parameters.seasonal_roads and problem.situation.travel.basis == "roads"
    if shared and len(problem.seasons) > 1 and roads in problem.seasons:
        notes.append(
            f"Every season is planned on the roads as they are{problem.during(problem.seasons.index(roads))}. "
            'To change that, switch on "Each season on its own roads" under More settings.'
        )
    return notes
