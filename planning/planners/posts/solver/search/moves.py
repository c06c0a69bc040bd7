"""Changes to the set of posts: add, drop or replace one, in one season or in all.

A move is (site dropped, site added, season), with -1 for no site and for every season. All of them are priced at once
as if people went to the nearest post, after Whitaker's fast interchange, so that only promising ones are tried in full.
"""

from typing import NamedTuple

import numpy as np

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.problem import Indices
from planning.planners.posts.solver.instance import Instance, spending_on
from planning.planners.posts.solver.search.assigning import stranded_cost
from planning.planners.posts.solver.search.penalties import outside, overspent, site_penalty
from planning.toolkit.compiled import compiled, inner

_WIDTH = 3  # replacements listed for each post


class _Survey(NamedTuple):
    """The posts as they stand. `strain` and the last three arrays are by season and site."""

    operated: Flags
    strain: Numbers
    counts: Indices  # posts operated, by season
    uses: Indices  # seasons operated, by site
    opened: float
    spending: float
    nearest: Indices  # by camp, with the cost of going there and to the next post
    best: Numbers
    second: Numbers
    gain: Numbers  # travel saved by adding a site
    loss: Numbers  # travel added by dropping a post
    regained: Numbers  # the part of one post's loss that each site makes good


def list_moves(instance: Instance, operated: Flags, strain: Numbers) -> tuple[Indices, Numbers]:
    """Moves that may pay, best first, and the change in cost that each promises.

    Listed are each addition, each drop, each site's best replacement of a post, and a few replacements for each post.
    """
    (seasons, sites), camps, uses = operated.shape, len(instance.people), operated.sum(axis=0, dtype=np.int64)
    best, second = np.zeros((2, camps))
    gain, loss, regained = np.zeros((3, seasons, sites))
    survey = _Survey(
        operated,
        strain,
        operated.sum(axis=1, dtype=np.int64),
        uses,
        float(np.count_nonzero((uses > 0) | instance.kept)),
        spending_on(instance, operated),
        np.zeros(camps, dtype=np.int64),
        best,
        second,
        gain,
        loss,
        regained,
    )
    shape = seasons + (seasons > 1), 2 * sites + np.count_nonzero(uses) * (_WIDTH + 1)
    moves, promise = np.empty((*shape, 3), dtype=np.int64), np.full(shape, np.inf)
    _price_moves(instance, survey, float(strain.sum()), moves, promise)
    listed = np.isfinite(promise)
    order = np.argsort(promise[listed], kind="stable")
    moves, promise = moves[listed][order], promise[listed][order]
    fresh = np.diff(moves, axis=0, prepend=-2).any(axis=1)
    return moves[fresh], promise[fresh]


@compiled
def _price_moves(instance: Instance, survey: _Survey, all_strain: float, moves: Indices, promise: Numbers) -> None:
    """Fill a row for each season and one for all. Its slots are by site added, by site swapped in, and by post."""
    seasons, sites = survey.operated.shape
    _find_two_nearest(instance, survey)
    own = 2 * sites - _WIDTH - 1
    for old in range(-1, sites):
        if old >= 0:
            if not survey.uses[old]:
                continue
            own += _WIDTH + 1
            _find_regained(instance, survey, old)
        for kind in range(len(promise)):
            low, high = (kind, kind + 1) if kind < seasons else (0, seasons)
            if old >= 0 and not (survey.operated[kind, old] if kind < seasons else survey.uses[old] > 1):
                continue
            for new in range(-1, sites):
                if new == old or (new >= 0 and not instance.allowed[new]):
                    continue
                change, relief = _price(instance, survey, old, new, low, high)
                if change >= all_strain - 1e-9:  # it cannot pay, even if it mends every workload
                    continue
                slot = own if new < 0 else new if old < 0 else sites + new
                for _ in range(2 if old >= 0 and new >= 0 else 1):
                    if change - relief < promise[kind, slot]:
                        promise[kind, slot] = change - relief
                        moves[kind, slot, 0], moves[kind, slot, 1] = old, new
                        moves[kind, slot, 2] = kind if kind < seasons else -1
                    slot = own + 1 + new % _WIDTH


@inner
def _find_two_nearest(instance: Instance, survey: _Survey) -> None:
    km, order, row, (seasons, sites) = instance.km, instance.order, instance.row, survey.operated.shape
    nearest, best, second = survey.nearest, survey.best, survey.second
    for season in range(seasons):
        for camp in range(instance.first[season], instance.first[season + 1]):
            weight, nearer = instance.rate * instance.people[camp], sites
            best[camp] = second[camp] = stranded_cost(instance.penalty, instance.people[camp] / instance.mean_people)
            nearest[camp] = -1
            for rank in range(sites):
                site = order[row[camp], rank]
                if survey.operated[season, site] and km[row[camp], site] <= instance.max_km:
                    if nearest[camp] >= 0:
                        second[camp] = weight * km[row[camp], site]
                        break
                    nearest[camp], best[camp], nearer = site, weight * km[row[camp], site], rank
            if nearest[camp] >= 0:
                survey.loss[season, nearest[camp]] += second[camp] - best[camp]
            for rank in range(nearer):
                site = order[row[camp], rank]
                if km[row[camp], site] > instance.max_km:
                    break
                survey.gain[season, site] += best[camp] - weight * km[row[camp], site]


@inner
def _find_regained(instance: Instance, survey: _Survey, old: int) -> None:
    km, order, row, (seasons, sites) = instance.km, instance.order, instance.row, survey.operated.shape
    for season in range(seasons):
        for site in range(sites):
            survey.regained[season, site] = 0
        for camp in range(instance.first[season], instance.first[season + 1]):
            for rank in range(sites if survey.nearest[camp] == old else 0):
                site = order[row[camp], rank]
                cost = instance.rate * instance.people[camp] * km[row[camp], site]
                if km[row[camp], site] > instance.max_km or cost >= survey.second[camp]:
                    break
                survey.regained[season, site] += survey.second[camp] - max(cost, survey.best[camp])


@inner
def _price(instance: Instance, survey: _Survey, old: int, new: int, low: int, high: int) -> tuple[float, float]:
    """The change in cost of a move in the seasons from `low` up to `high`, and the strain that goes with `old`."""
    operated, counts, fewest, most = survey.operated, survey.counts, instance.fewest_operated, instance.most_operated
    travel = spent = faults = relief = 0.0
    dropped = added = 0
    for season in range(low, high):
        drop = old >= 0 and operated[season, old]
        add = new >= 0 and not operated[season, new] and (drop if old >= 0 else counts[season] < most[season])
        if drop:
            dropped += 1
            travel += survey.loss[season, old]
            spent -= instance.operating_cost[season, old]
            relief += survey.strain[season, old]
        if add:
            added += 1
            travel -= survey.gain[season, new] + (survey.regained[season, new] if drop else 0)
            spent += instance.operating_cost[season, new]
        if add != drop:
            faults += outside(counts[season] + (1.0 if add else -1.0), fewest[season], most[season])
            faults -= outside(float(counts[season]), fewest[season], most[season])
    if new >= 0 and not added:
        return np.inf, 0.0
    opened = survey.opened
    if old >= 0 and dropped == survey.uses[old]:
        opened -= not instance.kept[old]
        spent -= instance.opening_cost[old]
        faults += instance.required[old]
    if new >= 0 and not survey.uses[new]:
        opened += not instance.kept[new]
        spent += instance.opening_cost[new]
        faults -= instance.required[new]
    faults += outside(opened, 0.0, instance.max_open) - outside(survey.opened, 0.0, instance.max_open)
    faults += overspent(survey.spending + spent, instance.budget) - overspent(survey.spending, instance.budget)
    return travel + spent + site_penalty(instance) * faults, relief
