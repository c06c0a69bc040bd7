"""Changes to the set of posts: add, drop or replace one, in one season or in all.

A move is (site dropped, site added, season), with -1 for no site and for every season. All of them are priced at once
as if people went to the nearest post, after Whitaker's fast interchange, and only promising ones are tried in full.
"""

import numpy as np

from planning.compiled import compiled
from planning.posts.assigning import assign, stranded_cost
from planning.posts.columns import Flags, Numbers
from planning.posts.instance import Instance
from planning.posts.problem import Indices

_WORTH_TAKING = 0.3  # of its promise; a move that keeps less has been spoilt by an earlier one from the same list


@compiled
def _outside(value: float, low: float, high: float) -> float:
    return max(0.0, low - value, value - high)


@compiled
def _overspent(spending: float, budget: float) -> float:
    return 0.0 if spending <= budget else 2 - budget / spending


@compiled
def site_totals(instance: Instance, operated: Flags) -> tuple[float, float, Indices, Indices, float]:
    """Spending, posts open, posts operated by season, seasons operated by site, and the cost with penalties."""
    seasons, sites = operated.shape
    counts, uses = np.zeros(seasons, np.int64), np.zeros(sites, np.int64)
    spending = opened = broken = 0.0
    for site in range(sites):
        for season in range(seasons):
            if operated[season, site]:
                counts[season] += 1
                uses[site] += 1
                spending += instance.operating_cost[season, site]
        if uses[site] or instance.kept[site]:
            opened += 1
            spending += instance.opening_cost[site]
        broken += instance.required[site] and not uses[site]
    broken += _outside(opened, 0.0, instance.max_open) + _overspent(spending, instance.budget)
    for season in range(seasons):
        broken += _outside(float(counts[season]), instance.fewest_operated[season], instance.most_operated[season])
    return spending, opened, counts, uses, spending + broken * _site_penalty(instance)


@compiled
def _site_penalty(instance: Instance) -> float:
    """Limits on the posts outweigh all rules for camps together, so the search never trades them away."""
    return instance.penalty * 10 * (len(instance.people) + 1)


@compiled
def _two_nearest(instance: Instance, operated: Flags) -> tuple[Indices, Numbers, Numbers, Numbers, Numbers]:
    """Each camp's nearest post and its cost there and at the next; and what adding or dropping each site changes."""
    km, order, row, (seasons, sites) = instance.km, instance.order, instance.row, operated.shape
    nearest, best, second = np.empty(len(row), np.int64), np.empty(len(row)), np.empty(len(row))
    gain, loss = np.zeros((seasons, sites)), np.zeros((seasons, sites))
    for season in range(seasons):
        for camp in range(instance.first[season], instance.first[season + 1]):
            weight, nearer = instance.rate * instance.people[camp], sites
            best[camp] = second[camp] = stranded_cost(instance.penalty, instance.people[camp] / instance.mean_people)
            nearest[camp] = -1
            for rank in range(sites):
                site = order[row[camp], rank]
                if operated[season, site] and km[row[camp], site] <= instance.max_km:
                    if nearest[camp] >= 0:
                        second[camp] = weight * km[row[camp], site]
                        break
                    nearest[camp], best[camp], nearer = site, weight * km[row[camp], site], rank
            if nearest[camp] >= 0:
                loss[season, nearest[camp]] += second[camp] - best[camp]
            for rank in range(nearer):
                site = order[row[camp], rank]
                if km[row[camp], site] > instance.max_km:
                    break
                gain[season, site] += best[camp] - weight * km[row[camp], site]
    return nearest, best, second, gain, loss


@compiled
def list_moves(instance: Instance, operated: Flags, strain: Numbers, width: int) -> tuple[Indices, Numbers]:
    """Moves with the change in cost that each promises, which is infinite for rows to ignore.

    Listed are each addition, each drop, each site's best replacement of a post, and `width` for each post.
    """
    km, order, row, (seasons, sites) = instance.km, instance.order, instance.row, operated.shape
    opening, operating, kept, required = (
        instance.opening_cost,
        instance.operating_cost,
        instance.kept,
        instance.required,
    )
    fewest, most, allowed = instance.fewest_operated, instance.most_operated, instance.allowed
    nearest, best, second, gain, loss = _two_nearest(instance, operated)
    spending, opened, counts, uses, _ = site_totals(instance, operated)
    broken = _outside(opened, 0.0, instance.max_open) + _overspent(spending, instance.budget)
    penalty, all_strain, kinds = _site_penalty(instance), strain.sum(), seasons + (seasons > 1)
    size = 2 * sites + min(sites, counts.sum()) * (width + 1)
    moves, promise = np.empty((kinds * size, 3), np.int64), np.empty(kinds * size)
    promise[:] = np.inf
    regained, own = np.zeros((seasons, sites)), 2 * sites - width - 1
    for old in range(-1, sites):
        if old >= 0:
            if not uses[old]:
                continue
            own += width + 1
            regained[:] = 0  # the part of the old post's loss that the new one makes good
            for season in range(seasons):
                for camp in range(instance.first[season], instance.first[season + 1]):
                    for rank in range(sites if nearest[camp] == old else 0):
                        site = order[row[camp], rank]
                        cost = instance.rate * instance.people[camp] * km[row[camp], site]
                        if km[row[camp], site] > instance.max_km or cost >= second[camp]:
                            break
                        regained[season, site] += second[camp] - max(cost, best[camp])
        for kind in range(kinds):
            low, high = (kind, kind + 1) if kind < seasons else (0, seasons)
            if old >= 0 and not (operated[kind, old] if kind < seasons else uses[old] > 1):
                continue
            for new in range(-1, sites):
                if new == old or (new >= 0 and not allowed[new]):
                    continue
                travel = spent = faults = relief = 0.0
                dropped = added = 0
                for season in range(low, high):
                    drop = old >= 0 and operated[season, old]
                    add = (
                        new >= 0 and not operated[season, new] and (drop if old >= 0 else counts[season] < most[season])
                    )
                    if drop:
                        dropped += 1
                        travel += loss[season, old]
                        spent -= operating[season, old]
                        relief += strain[season, old]
                    if add:
                        added += 1
                        travel -= gain[season, new] + (regained[season, new] if drop else 0)
                        spent += operating[season, new]
                    if add != drop:
                        faults += _outside(counts[season] + (1.0 if add else -1.0), fewest[season], most[season])
                        faults -= _outside(float(counts[season]), fewest[season], most[season])
                if new >= 0 and not added:
                    continue
                now_open = opened
                if old >= 0 and dropped == uses[old]:
                    now_open, spent, faults = now_open - (not kept[old]), spent - opening[old], faults + required[old]
                if new >= 0 and not uses[new]:
                    now_open, spent, faults = now_open + (not kept[new]), spent + opening[new], faults - required[new]
                faults += _outside(now_open, 0.0, instance.max_open) + _overspent(spending + spent, instance.budget)
                change = travel + spent + penalty * (faults - broken)
                if change >= all_strain - 1e-9:  # it cannot pay, even if it mends every workload
                    continue
                slot = kind * size + (own if new < 0 else new if old < 0 else sites + new)
                for _ in range(2 if old >= 0 and new >= 0 else 1):
                    if change - relief < promise[slot]:
                        promise[slot] = change - relief
                        moves[slot, 0], moves[slot, 1], moves[slot, 2] = old, new, kind if kind < seasons else -1
                    slot = kind * size + own + 1 + new % width
    return moves, promise


@compiled
def try_moves(
    instance: Instance,
    moves: Indices,
    promise: Numbers,
    operated: Flags,
    post: Indices,
    travel: Numbers,
    strain: Numbers,
    taken: int,
) -> int:
    """Make each move that lowers the cost, changing the four arrays in place. Returns `taken` plus their number."""
    seasons, sites = operated.shape
    _, _, counts, _, site_cost = site_totals(instance, operated)
    trial, trial_post, trial_travel, trial_strain = operated.copy(), post.copy(), travel.copy(), strain.copy()
    for move in range(len(moves)):
        old, new, only = moves[move, 0], moves[move, 1], moves[move, 2]
        change = 0.0
        for season in range(seasons):
            drop = old >= 0 and operated[season, old]
            room = drop if old >= 0 else counts[season] < instance.most_operated[season]
            add = new >= 0 and not operated[season, new] and room
            if (only < 0 or only == season) and (drop or add):
                trial[season, old] &= not drop
                trial[season, new] |= add
                trial_travel[season] = assign(instance, season, trial[season], trial_post, trial_strain[season])
                change += trial_travel[season] - travel[season]
        _, _, trial_counts, _, trial_site_cost = site_totals(instance, trial)
        change += trial_site_cost - site_cost
        better = change < -1e-11 * (site_cost + travel.sum()) - 1e-9
        if better and (not taken or strain.sum() > 0 or change < _WORTH_TAKING * promise[move]):
            taken, counts, site_cost = taken + 1, trial_counts, trial_site_cost
            _copy(sites, trial, trial_post, trial_travel, trial_strain, operated, post, travel, strain)
        else:
            _copy(sites, operated, post, travel, strain, trial, trial_post, trial_travel, trial_strain)
    return taken


@compiled
def _copy(
    sites: int,
    operated: Flags,
    post: Indices,
    travel: Numbers,
    strain: Numbers,
    to_operated: Flags,
    to_post: Indices,
    to_travel: Numbers,
    to_strain: Numbers,
) -> None:
    """In loops, because assigning to a slice takes numba seconds to compile."""
    for camp in range(len(post)):
        to_post[camp] = post[camp]
    for season in range(len(travel)):
        to_travel[season] = travel[season]
        for site in range(sites):
            to_operated[season, site], to_strain[season, site] = operated[season, site], strain[season, site]
