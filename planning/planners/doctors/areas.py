"""Which facilities can serve which villages, when water or closed roads cut a district into pieces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Part:
    """Villages that the first of `bases` reaches. Any further bases are there because they are locked in."""

    villages: Numbers
    bases: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Area:
    """Places that share no doctor with any other area. It has one part, unless no single base reaches all of it."""

    villages: Numbers
    bases: Numbers
    required: tuple[int, ...]
    parts: tuple[Part, ...]


def find_areas(
    villages: Numbers, bases: Numbers, reach: NDArray[np.bool_], required: Sequence[int], km: Matrix
) -> list[Area]:
    """`reach` has a row for each of `villages`, with at least one of `bases` marked in it.

    A doctor may also drive on from one village to another that the base has no direct drive to, by `km`.
    """
    areas = []
    waiting = reach.any(axis=0)
    while waiting.any():
        rows, columns = np.zeros(len(villages), dtype=bool), np.zeros(len(bases), dtype=bool)
        fresh = np.arange(len(bases)) == waiting.argmax()
        while fresh.any():
            columns |= fresh
            reached = reach[:, fresh].any(axis=1) & ~rows
            rows |= reached
            newest, rest = villages[reached], np.flatnonzero(~rows)
            while len(newest) and len(rest):
                linked = np.isfinite(km[np.ix_(newest, villages[rest])]).any(axis=0)
                linked |= np.isfinite(km[np.ix_(villages[rest], newest)]).any(axis=1)
                rows[rest[linked]] = reached[rest[linked]] = True
                newest, rest = villages[rest[linked]], rest[~linked]
            fresh = reach[reached].any(axis=0) & ~columns
        waiting &= ~columns
        locked = tuple(base for base in required if base in bases[columns])
        parts = _cover(villages[rows], bases[columns], reach[rows][:, columns], locked)
        areas.append(Area(villages[rows], bases[columns], locked, parts))
    return areas


def _cover(villages: Numbers, bases: Numbers, reach: NDArray[np.bool_], required: Sequence[int]) -> tuple[Part, ...]:
    """A few bases that reach every village between them, the locked ones first."""
    locked = np.isin(bases, required)
    uncovered = np.ones(len(villages), dtype=bool)
    chosen: list[tuple[NDArray[np.bool_], list[int]]] = []
    while uncovered.any():
        gain = reach[uncovered].sum(axis=0)
        best = int((gain * locked if gain[locked].any() else gain).argmax())
        chosen.append((uncovered & reach[:, best], [int(bases[best])]))
        uncovered &= ~reach[:, best]
        locked[best] = False
    for column in np.flatnonzero(locked):
        shares = [reach[rows, column].mean() * (rows.sum() > len(members)) for rows, members in chosen]
        chosen[int(np.argmax(shares))][1].append(int(bases[column]))
    return tuple(Part(villages[rows], tuple(members)) for rows, members in chosen)
