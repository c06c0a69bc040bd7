"""Local search over the set of posts."""

from collections.abc import Callable

import numpy as np

from planning.posts.assigning import assign
from planning.posts.columns import Flags
from planning.posts.instance import Instance, Solution
from planning.posts.moves import list_moves, site_totals, try_moves

_CAMPS_A_CALL = 8_000  # moves tried in one compiled call, times camps
_PATIENCE = 40  # moves that may fail in a row before the list is made again, or the descent ends
_WIDTH = 3


def descend(
    instance: Instance, start: Flags, stop: Callable[[], bool], *, until_valid: bool = False, patience: int = _PATIENCE
) -> Solution:
    """Improve the posts of `start`, which may break any rule, until no move helps."""
    operated = start & instance.allowed
    post, strain = np.zeros(len(instance.people), dtype=np.int64), np.zeros(operated.shape)
    travel = np.array([assign(instance, k, operated[k], post, strain[k]) for k in range(len(operated))])
    batch = max(1, min(patience, _CAMPS_A_CALL // max(1, len(post))))

    def cost() -> float:
        return float(site_totals(instance, operated)[-1] + travel.sum())

    def finished() -> bool:
        return stop() or (until_valid and cost() < instance.penalty)

    taken = 1
    while taken and not finished():
        moves, promise = list_moves(instance, operated, strain, _WIDTH)
        listed = np.flatnonzero(np.isfinite(promise))
        listed = listed[np.argsort(promise[listed], kind="stable")]
        moves, promise = moves[listed], promise[listed]
        fresh = np.diff(moves, axis=0, prepend=-2).any(axis=1)
        moves, promise = moves[fresh], promise[fresh]
        taken = failed = 0
        for first in range(0, len(moves), batch):
            part, before = slice(first, first + batch), taken
            taken = try_moves(instance, moves[part], promise[part], operated, post, travel, strain, taken)
            failed = 0 if taken > before else failed + batch
            if failed >= patience or finished():
                break
    return Solution(operated, post, cost())


def scattered(instance: Instance, random: np.random.Generator) -> Flags:
    """A start with posts spread among the people, each drawn with odds that grow with the journeys that it saves."""
    operated = np.zeros(instance.operating_cost.shape, dtype=bool)
    operated[:, instance.required] = True
    people = instance.people
    if not len(people) or not instance.allowed.any():
        return operated
    wanted = min(instance.max_open - (instance.kept | instance.required).sum(), instance.most_operated.max())
    if (workload := np.median(instance.min_workload)) > 0:
        wanted = min(wanted, people.sum() / len(operated) / workload / 2)
    journey_km = np.full(len(people), 1e6)
    for _ in range(int(min(wanted, len(people), 200))):
        odds = np.cumsum(people * journey_km)
        order = instance.order[instance.row[np.searchsorted(odds, random.random() * odds[-1])]]
        site = order[instance.allowed[order].argmax()]
        operated[:, site] |= operated.sum(axis=1) < instance.most_operated
        journey_km = np.minimum(journey_km, instance.km[instance.row, site])
    return operated


def shaken(instance: Instance, start: Flags, random: np.random.Generator) -> Flags:
    """The same posts but for a few neighbours, which are moved, dropped or joined by another."""
    operated, sites = start.copy(), start.shape[1]
    if not len(instance.people) or not sites:
        return operated
    near = instance.order[random.choice(instance.row)]
    posts = near[operated.any(axis=0)[near]]
    reach = min(sites, max(8, 4 * sites // max(1, len(posts))))
    for old in random.permutation(posts[:4])[: random.integers(1, 4)]:
        seasons, draw = operated[:, old].copy(), random.random()
        operated[:, old] = seasons if draw < 0.15 else False
        if draw < 0.85:
            operated[:, near[random.integers(reach if random.random() < 0.7 else sites)]] |= seasons
    return operated
