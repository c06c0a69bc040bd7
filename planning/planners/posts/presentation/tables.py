"""The tables of a plan of posts."""

import numpy as np
import pandas as pd

from geodata.language.messages import tr, tr_in
from planning.contract.description import Table
from planning.planners.posts.evaluate import costs_of, person_km
from planning.planners.posts.layout import NO_POST, Layout, nearest_posts
from planning.planners.posts.presentation.coverage import gains
from planning.planners.posts.problem import SLACK, Problem


def groups_of(problem: Problem, layout: Layout) -> dict[int, int]:
    """Each post's group, so that it has one colour and one number in every season. Those that gain most come first."""
    first = [post for post, _ in gains(problem, layout)] if problem.parameters.covers else []
    posts = dict.fromkeys([*first, *np.flatnonzero(layout.open | layout.operated.any(axis=0)).tolist()])
    return {post: group for group, post in enumerate(posts)}


def posts(problem: Problem, layout: Layout) -> Table:
    """One row for each open post in each season."""
    sites = np.array(list(groups_of(problem, layout)), dtype=int)
    position, season = np.divmod(np.arange(len(sites) * len(problem.seasons)), len(problem.seasons))
    post = sites[position]
    operated, workload = layout.operated[season, post], layout.workload[season, post]
    travelled, longest = np.zeros((2, *layout.operated.shape))
    when, village = np.nonzero(layout.served)
    np.add.at(travelled, (when, layout.post[when, village]), person_km(layout)[when, village])
    np.maximum.at(longest, (when, layout.post[when, village]), layout.km[when, village])
    busy = np.where(workload > 0, 1, np.nan)
    rows = pd.DataFrame(
        {
            tr("No."): position + 1,
            tr("Post"): [problem.labels[site] for site in post],
            tr("Season"): [problem.season_title(number) for number in season],
            tr("Status"): np.where(operated, tr("Operated"), tr("Idle")),
            tr("People served"): workload.round().astype(int),
            tr("Minimum workload (people)"): problem.min_workload[post].round().astype(int),
            tr("Capacity (people)"): np.where(np.isfinite(problem.capacity), problem.capacity, np.nan)[post].round(),
            tr("Mean journey (km)"): (travelled[season, post] / (workload * busy)).round(1),
            tr("Longest journey (km)"): (longest[season, post] * busy).round(1),
            tr("Operating cost"): (problem.operating_cost[season, post] * operated).round().astype(int),
        }
    )
    optional = (tr("Minimum workload (people)"), tr("Capacity (people)"), tr("Operating cost"))
    return Table(
        tr("Posts"),
        _tidied(problem, rows.drop(columns=[name for name in optional if not rows[name].any()])),
        money=(tr("Operating cost"),),
    )


def costs(problem: Problem, layout: Layout) -> Table:
    found, seasons = costs_of(problem, layout), range(len(problem.seasons))
    travelled = () if problem.parameters.covers else seasons
    total = found.spending if problem.parameters.covers else found.total
    parts = [
        *((tr("People's travel{when}", when=problem.during(season)), found.travel[season]) for season in travelled),
        *((tr("Operating posts{when}", when=problem.during(season)), found.operating[season]) for season in seasons),
        (tr("Opening posts"), found.opening),
        (tr("Total"), total),
    ]
    rows = [(part, round(cost), round(100 * cost / total, 1) if total else 0.0) for part, cost in parts]
    return Table(
        tr("Costs"), pd.DataFrame(rows, columns=[tr("Part"), tr("Cost"), tr("Share (%)")]), money=(tr("Cost"),)
    )


def journeys(problem: Problem, layout: Layout) -> Table:
    """One row for each inhabited place in each season."""
    labels = np.array([*problem.labels, str(tr_in("post", "None"))], dtype=object)  # the last is that of NO_POST
    nearer, parts = tr("Nearer post, not used"), []
    for season, table in enumerate(problem.km):
        villages = np.flatnonzero(problem.people[season])
        km = layout.km[season, villages]
        nearest = nearest_posts(problem, season, layout.operated[season], villages)
        passed = (nearest != NO_POST) & (table[villages, nearest] < km - SLACK)
        if problem.parameters.covers:
            passed &= problem.flat_km[season][villages, nearest] <= problem.parameters.reach_km + SLACK
        part = {
            tr("Village or camp"): labels[villages],
            tr("Season"): problem.season_title(season),
            tr("People"): problem.people[season, villages].round().astype(int),
            tr("Post"): labels[layout.post[season, villages]],
            tr("Journey (km)"): np.where(np.isfinite(km), km, np.nan).round(1),
            nearer: np.where(passed, labels[nearest], ""),
        }
        parts.append(pd.DataFrame(part))
    rows = pd.concat(parts, ignore_index=True)
    if (rows[nearer] == "").all():
        rows = rows.drop(columns=nearer)
    return Table(tr("Journeys"), _tidied(problem, rows))


def _tidied(problem: Problem, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop(columns=tr("Season")) if len(problem.seasons) == 1 else rows
