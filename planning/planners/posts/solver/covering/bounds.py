"""Bounds on the people covered that need no integer program. Of the limits, they use only the number of posts."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from planning.planners.posts.columns import Flags
from planning.planners.posts.solver.covering.cover import Cover, people_near

_MOST_STEPS, _PATIENCE, _LEAST_PACE = 600, 15, 0.005


def simple_bound(cover: Cover) -> float:
    """No plan covers more people than any site reaches, or than the best new sites would add each on its own."""
    room, total = _room(cover), 0.0
    for reach, people, usable in zip(cover.reach, cover.people, cover.usable, strict=True):
        near_kept = reach[:, usable & cover.kept].any(axis=1)
        alone = np.minimum(people_near(reach, people * ~near_kept), cover.capacity)[usable & ~cover.kept]
        total += min(people @ reach[:, usable].any(axis=1), people @ near_kept + np.sort(alone)[::-1][:room].sum())
    return total / len(cover.people)


def lagrangian_bound(cover: Cover, known: float, stop: Callable[[], bool]) -> tuple[float, Flags]:
    """Each village pays every post near it a price, and counts the rest of its people as covered. Any prices bound.

    `known` people are covered by some plan. Also returns the sites that the bound most often took.
    """
    parts, weights, sure = [], [], 0.0
    for reach, people, usable in zip(cover.reach, cover.people, cover.usable, strict=True):
        near_kept = reach[:, usable & cover.kept].any(axis=1)
        waiting = ~near_kept & (people > 0) & reach[:, usable].any(axis=1)
        parts.append(sparse.csr_array(reach[waiting] & usable))
        weights.append(people[waiting])
        sure += people @ near_kept
    near, people = sparse.vstack(parts, format="csr", dtype=np.float64), np.concatenate(weights)
    room, seasons, prices = _room(cover), len(parts), people / 2
    best, pace, misses, usage = np.inf, 1.0, 0, np.zeros(len(cover.sites))
    for _ in range(_MOST_STEPS):
        earned, taken = prices @ near, np.zeros(len(usage))
        taken[np.argsort(-earned)[:room]] = 1
        bound = float(sure + (people - prices).sum() + earned @ taken)
        best, misses = min(best, bound), 0 if bound < best else misses + 1
        usage += 0.02 * (taken - usage)
        if misses >= _PATIENCE:
            pace, misses = pace / 2, 0
        slope = near @ taken - 1
        slope[np.where(slope > 0, prices <= 0, prices >= people)] = 0
        if not slope.any() or best <= known * seasons or pace < _LEAST_PACE or stop():
            break
        stride = pace * (bound - known * seasons) / (people @ slope**2)
        prices = np.clip(prices - stride * people * slope, 0, people)
    return best / seasons, usage > 0.2


def _room(cover: Cover) -> int:
    return max(0, int(min(cover.max_open - cover.kept.sum(), cover.most_operated.sum())))
