"""Split the villages by road distance into areas of about equal size."""

import math
from functools import partial

import numpy as np

from geodata.travel.cache import Recent, digest
from geodata.travel.direct import apart_km
from planning.planners.tours.problem import Floats, Numbers, ToursProblem
from planning.planners.tours.walks import can_leave, drivable, nearest

_LEEWAY = 0.15  # how far an area's number of villages may be from the average, so that valleys can stay whole
_MOST_STEPS, _MOST_SWEEPS, _CENTRES_TRIED = 8, 30, 24
_clusterings: Recent[Numbers] = Recent(32)


def split(problem: ToursProblem) -> list[Numbers]:
    """Each network of roads gets units in proportion to its villages. The result does not depend on the seed."""
    everyone = np.arange(len(problem.people))
    # Only the villages that need a unit are shared out evenly.
    waiting = everyone[~problem.served.flags | np.isin(everyone, problem.must_be_depot)]
    units = min(problem.parameters.units, len(waiting))
    if units <= 1:
        return [everyone]
    parts = networks(problem, waiting)
    # A village that no vehicle can leave gets no unit of its own, unless a what-if asks for it.
    usable = can_leave(problem.travel.hours, everyone) | np.isin(everyone, problem.must_be_depot + problem.must_stop)
    parts = [part for part in parts if usable[part].any()] or parts
    if problem.depot is not None and not problem.must_be_depot:
        reached = waiting[drivable(problem.travel.hours, problem.depot, waiting)]
        parts = [reached] if len(reached) else parts
    sizes = np.array([len(part) for part in parts])
    shares = np.array([np.isin(problem.must_be_depot, part).sum() for part in parts])
    for _ in range(min(units, sizes.sum()) - shares.sum()):
        shares[np.where(shares < sizes, sizes / (2 * shares + 1), 0).argmax()] += 1
    owner = np.full(len(everyone), -1)
    for part, share in zip(parts, shares.tolist(), strict=True):
        if share:
            owner[part] = owner.max() + 1 + _cluster(problem, part, share)
    _attach_the_rest(problem, owner)
    return [np.flatnonzero(owner == area) for area in range(owner.max() + 1)]


def networks(problem: ToursProblem, villages: Numbers) -> list[Numbers]:
    """The groups of villages between which a unit can drive."""
    found = []
    while len(villages):
        linked = drivable(problem.travel.hours, int(villages[0]), villages)
        linked[0] = True
        found.append(villages[linked])
        villages = villages[~linked]
    return found


def _attach_the_rest(problem: ToursProblem, owner: Numbers) -> None:
    """A village that no unit can drive to joins its nearest neighbour's area."""
    rest, placed = np.flatnonzero(owner < 0), np.flatnonzero(owner >= 0)
    position, km = nearest(problem.travel.km, rest, placed)
    xy = problem.places.xy
    for row in np.flatnonzero(np.isinf(km)):
        position[row] = apart_km(xy[rest[row]], xy[placed], plane=problem.places.plane).argmin()
    owner[rest] = owner[placed[position]]


def _cluster(problem: ToursProblem, villages: Numbers, count: int) -> Numbers:
    """Balanced k-medoids, the best of a few starts. Locked depots are centres that do not move."""
    if count == 1:
        return np.zeros(len(villages), dtype=np.int64)
    fixed, folder = np.flatnonzero(np.isin(villages, problem.must_be_depot)).tolist(), problem.travel.folder
    make = partial(_best_of_starts, problem, villages, count, fixed)
    # Most sliders leave the areas as they were. The tables' folder is named by their content.
    return _clusterings.get((folder, digest(villages, problem.places.xy, count, fixed)), make) if folder else make()


def _best_of_starts(problem: ToursProblem, villages: Numbers, count: int, fixed: list[int]) -> Numbers:
    random = np.random.default_rng(0)
    best, least = villages, math.inf
    for _ in range(max(1, min(8, 12_000 // (len(villages) * count)))):
        centres = fixed.copy() or [int(random.integers(len(villages)))]
        gap = _squared_km(problem, villages[centres], villages).min(axis=0)
        while len(centres) < count:
            chance = gap + 1e-9
            chance[centres] = 0
            centres.append(int(random.choice(len(villages), p=chance / chance.sum())))
            gap = np.minimum(gap, _squared_km(problem, villages[centres[-1:]], villages)[0])
        owner, spread = _settle(problem, villages, np.array(centres), len(fixed))
        if spread < least:
            best, least = owner, spread
    return best


def _settle(problem: ToursProblem, villages: Numbers, centres: Numbers, fixed: int) -> tuple[Numbers, float]:
    steps = _MOST_STEPS if len(villages) * len(centres) < 100_000 else _MOST_STEPS // 2
    for step in range(steps):
        cost = _squared_km(problem, villages[centres], villages)
        owner = _assign(cost, centres)
        before = centres.copy()
        for area in range(fixed, len(centres) if step < steps - 1 else 0):
            members = np.flatnonzero(owner == area)
            tried = np.append(centres[area], members[:: max(1, len(members) // _CENTRES_TRIED)])
            centres[area] = tried[_squared_km(problem, villages[tried], villages[members]).sum(axis=1).argmin()]
        if np.array_equal(before, centres):
            break
    return owner, float(cost[owner, np.arange(len(villages))].sum())


def _assign(cost: Floats, centres: Numbers) -> Numbers:
    """Each village goes to its cheapest centre, once crowded centres are made dearer and empty ones cheaper."""
    areas, count = cost.shape
    fewest = min(count // areas, math.ceil((1 - _LEEWAY) * count / areas))
    most = max(-(-count // areas), math.floor((1 + _LEEWAY) * count / areas))
    cost = cost.copy()
    cost[:, centres] = np.inf
    cost[np.arange(areas), centres] = 0
    owner, columns = cost.argmin(axis=0), np.arange(count)
    for _ in range(_MOST_SWEEPS):
        sizes = np.bincount(owner, minlength=areas)
        if fewest <= sizes.min() and sizes.max() <= most:
            break
        for area in np.flatnonzero((sizes < fewest) | (sizes > most)).tolist():
            members = np.flatnonzero(owner == area)
            if len(members) > most:
                elsewhere = cost[:, members]
                elsewhere[area] = np.inf
                regret = elsewhere.min(axis=0) - cost[area, members]
                leaving = np.argsort(regret)[: len(members) - (most + count // areas + 1) // 2]
                owner[members[leaving]] = elsewhere[:, leaving].argmin(axis=0)
                cost[area] += regret[leaving[-1]]
            elif len(members) < fewest:
                regret = np.where(owner == area, np.inf, cost[area] - cost[owner, columns])
                wanted = (fewest + count // areas) // 2 - len(members)
                joining = np.argpartition(regret, wanted - 1)[:wanted]
                owner[joining] = area
                cost[area] -= regret[joining].max()
    return np.asarray(owner)


def _squared_km(problem: ToursProblem, starts: Numbers, ends: Numbers) -> Floats:
    """Squares keep an area compact. Where a table has no row for a pair, twice the straight line stands in."""
    km = problem.travel.drive_km[np.ix_(starts, ends)]
    if np.isinf(km).any():
        xy = problem.places.xy
        km = np.where(np.isinf(km), 2 * apart_km(xy[starts, None], xy[None, ends], plane=problem.places.plane), km)
    return np.asarray(km**2)
