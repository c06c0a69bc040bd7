"""Planes that no tour of an area can pass: lower bounds on weighted sums of its three costs.

The sum is time + a × walk + b × uncovered. Two more choices bring in rules that a loop alone knows nothing of:

- `fit`: the time and the least stays are within the period. So fit × (stays + time - 1) may be added.
- `climb`: with nights at the depot, every trip climbs away from it and back. A part of that climb, up to some reach,
  is taken off the drives and laid on the stops. Each bears its share of a trip with as many stops as its day can hold.
"""

from collections.abc import Generator, Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from planning.planners.tours.days.rules import ROUNDING
from planning.planners.tours.fronts.ceiling import least_time, wide_box
from planning.planners.tours.problem import FULL, Floats
from planning.planners.tours.solver.instance import AreaInstance, Front, Stops, Tables, quickest
from planning.planners.tours.solver.proof.ascent import DEAREST, OPENED, UNIT, Walks, ascend, level_off, new_ascent
from planning.toolkit.compiled import compiled
from planning.toolkit.front_proof import Plane

_WALK_WEIGHTS = (0, *2 ** np.arange(-4.5, 5.1, 0.5))  # for a walk as long as its side of the box
_MISS_WEIGHTS = (0, *2.0 ** np.arange(-4, 6))
_FITS = (0, 0.3, 0.6, 1)
_CLIMBS = ((0, 0), (0.04, 1), (0.1, 1), (0.2, 1), (0.1, 0.5), (0.5, 0.3), (0.5, 0.6))  # the reach in days, and the part
_SLOPES = (1.0, 0.6, 0.25)  # heights as shares of the drive home: the first suits a tree, and the last open country
_CELLS, _SAMPLE = 28, 400
_FALL_A_LOOK, _LEAST_GAIN = 0.0003, 1e-4
_CLOSING, _GIVEN_UP = 0.3, 10  # the share of its shortfall that another try may close, and tries that end all hope
_MARGIN = 1e-7


class _Roads(NamedTuple):
    drive: Stops
    home: Stops  # the least drive from each stop to the depot
    shares: Floats  # of the climb, by stop


class _Attempt(NamedTuple):
    bound: float
    heights: Stops  # that share out the slack evenly between the two directions of each drive
    terms: Floats  # of the stops that the ascent opened, which hint at what other weights can prove


class Prover:
    """Always works on the weights that promise to cut most from the room between the planes and the front.

    `front` may be replaced as the search goes on. It only guides the choice: every plane holds whatever it is.
    """

    def __init__(self, instance: AreaInstance, levels: Sequence[float], front: Front) -> None:
        assert instance.least_km is not None
        self.front, self._levels, self._tables, self._km = front, levels, instance.tables, instance.least_km
        tables, days = self._tables, self._tables.days
        self._covering = (tables.near_km <= tables.limit_km).sum(axis=1, dtype=np.int64)
        self._roads = cache(partial(_roads, tables))
        walk, missed = float(tables.walk_weight @ self._km[:, 0]), float(tables.cover_weight @ (self._covering == 0))
        self._planes: dict[int, Plane] = {-1: (0, 1, 0, walk - _MARGIN), -2: (0, 0, 1, missed - _MARGIN)}
        self._finished = False
        self._boxes = [np.array(levels, dtype=np.float64)] if min(levels) > 0 else []
        if not (front.costs < levels).all(axis=1).any():
            self._boxes.append(wide_box(front.costs, levels))
        side = max(min(self._boxes[0][1], front.costs[:, 1].max()), 1e-3)
        others = _MISS_WEIGHTS, _FITS if days.stay else (0,), range(len(_CLIMBS) if days.at_depot else 1)
        self._weights = np.array(list(product([1], np.array(_WALK_WEIGHTS) / side, *others)))

    @property
    def planes(self) -> tuple[Plane, ...]:
        """None until there is one that says something of the time, or it is clear that none would help."""
        return tuple(self._planes.values()) if len(self._planes) > 2 or self._finished else ()

    def steps(self, work: int) -> Iterator[None]:
        weights, lowest = self._weights, np.array([plane[3] for plane in self._planes.values()])
        normals = np.column_stack([1 - weights[:, 3], weights[:, 1:3]])
        cells = np.hstack([_cells(box, lowest) for box in self._boxes])
        floor, proven, tries = np.zeros(cells.shape[1]), np.full(len(weights), -np.inf), np.zeros(len(weights))
        slope, *flatter = _SLOPES
        heights: dict[int, Stops] = {}
        while not self._finished:
            # Each ascent lowers the hopes for other weights. Those are only hints, so they are dropped now and then.
            hoped, gains, tried = self._reached(), np.full(len(weights), np.inf), tries > 0
            hoped[tried] = proven[tried] + (hoped - proven)[tried] * _CLOSING ** tries[tried]
            chosen = _most_promising(normals, hoped, cells, floor, gains)
            before, enough = cells[3] @ floor, max(_FALL_A_LOOK * gains[chosen], _LEAST_GAIN / 10)
            while gains[chosen] >= enough:
                attempt = yield from self._attempt(weights[chosen], heights.get(chosen, slope), work)
                while flatter:  # the first weights settle which slope suits these roads
                    other = yield from self._attempt(weights[chosen], flatter[0], work)
                    if other.bound <= attempt.bound:
                        flatter = []
                    else:
                        attempt, (slope, *flatter) = other, flatter
                bound, heights[chosen], terms = attempt
                np.minimum(hoped, weights[:, :4] @ terms, out=hoped, where=weights[:, 4] == weights[chosen, 4])
                tries[chosen] += 1 if bound > proven[chosen] else _GIVEN_UP
                if bound > proven[chosen]:
                    proven[chosen], (time, walk, missed) = bound, normals[chosen].tolist()
                    own = np.minimum(least_time(np.array([(time, walk, missed, bound)]), cells[0], cells[1]), cells[2])
                    if (own > floor).any():
                        self._planes[chosen], floor = (time, walk, missed, bound), np.maximum(floor, own)
                hoped[chosen] = -np.inf
                yield
                chosen = _most_promising(normals, hoped, cells, floor, gains)
            self._finished = bool(cells[3] @ floor < before + _LEAST_GAIN)

    def _reached(self) -> Floats:
        """For each row of weights, the least sum of any tour found, which no bound can pass."""
        front, days = self.front, self._tables.days
        some = np.s_[:: 1 + len(front) // _SAMPLE]
        terms = np.column_stack([front.costs[some], days.stay * (front.lengths[some] - days.first) - 1])
        return np.asarray(np.einsum("wt,ft->wf", self._weights[:, :4], terms).min(axis=1))

    def _attempt(self, weights: Floats, height: Stops | float, work: int) -> Generator[None, None, _Attempt]:
        """`height` may be a slope."""
        tables, days, (_, walk, missed, fit, climb) = self._tables, self._tables.days, weights.tolist()
        drive, home, shares = self._roads(*_CLIMBS[int(climb)])
        costs = days.setup + fit * days.stay + shares
        opening = np.where(shares < 1, np.minimum(costs * UNIT, DEAREST), DEAREST).astype(np.int32)
        opening[: tables.required] = 0
        per_km, per_miss = walk * UNIT * tables.walk_weight, missed * UNIT * tables.cover_weight
        walks = Walks(tables.near, self._km, self._covering, per_km, per_miss)
        heights = height if isinstance(height, np.ndarray) else (height * home).astype(np.int32)
        ascent = new_ascent(drive, level_off(drive, heights), opening, walks, tables.required)
        while not ascend(ascent, walks, work):
            yield
        fixed = costs[: tables.required].sum() - fit * (days.first * days.stay + FULL + days.number * ROUNDING)
        bound = float(ascent.price.sum() / UNIT + fixed - _MARGIN)

        opened = ascent.rooted == OPENED
        ranks, stays = opened[tables.near].argmax(axis=1), days.stay * (opened.sum() - days.first)
        km, beyond = self._km[np.arange(len(ranks)), ranks], ranks >= self._covering
        terms = np.array([tables.walk_weight @ km, tables.cover_weight @ beyond, stays - 1])
        even = np.minimum(ascent.charged // 2, DEAREST).astype(np.int32)
        return _Attempt(bound, even, np.append(bound - weights[1:4] @ terms, terms))


def _roads(tables: Tables, reach: float, part: float) -> _Roads:
    days, drive, shares = tables.days, np.maximum(tables.drive, 0), np.zeros(len(tables.drive))
    if days.at_depot:
        there_and_back = quickest(drive, 0)[0] + quickest(drive.T, 0)[0]
        room = np.floor((1 / days.number + _MARGIN - there_and_back) / max(days.setup + days.stay, 1e-12))
        climb = part * np.minimum(quickest(np.minimum(drive, drive.T), 0)[0], reach / days.number)
        drive = drive - np.abs(climb[:, None] - climb)
        shares[1:] = np.where(room < 1, 1, 2 * climb / np.maximum(room, 1))[1:]  # 1 for a stop that no trip can hold
    whole = (np.clip(drive, 0, 2) * UNIT).astype(np.int32)
    return _Roads(whole, level_off(whole, np.where(np.arange(len(drive)), DEAREST, 0).astype(np.int32)), shares)


def _cells(box: Floats, lowest: Floats) -> Floats:
    """Rows of walk, uncovered share and greatest time. Low costs get most cells, and a last row weighs them."""
    edges = np.linspace(0, 1, _CELLS + 1) ** 1.5
    middles, widths, spans = (edges[1:] + edges[:-1]) / 2, np.diff(edges), np.maximum(box[1:] - lowest, 0)
    walk, missed = np.meshgrid(lowest[0] + spans[0] * middles, lowest[1] + spans[1] * middles)
    shares = np.outer(widths, widths).ravel() * spans.prod() / box.prod()
    return np.array([walk.ravel(), missed.ravel(), np.full(walk.size, box[0]), shares])


@compiled
def _most_promising(normals: Floats, hoped: Floats, cells: Floats, floor: Floats, gains: Floats) -> int:
    """A plane's gain only ever shrinks, so most need not be measured again."""
    best = -1
    for row in range(len(gains)):
        if best < 0 or gains[row] > gains[best]:
            gain, steepness = 0.0, 1 / (normals[row, 0] + 1e-9)
            for cell in range(len(floor)):
                time = (hoped[row] - normals[row, 1] * cells[0, cell] - normals[row, 2] * cells[1, cell]) * steepness
                gain += cells[3, cell] * max(0.0, min(time, cells[2, cell]) - floor[cell])
            gains[row] = gain
            if best < 0 or gain > gains[best]:
                best = row
    return best
