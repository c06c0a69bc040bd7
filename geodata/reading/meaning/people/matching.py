"""Which row of a population table is which village: only where nothing else could be meant."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from geodata.reading.meaning.people.areas import Area, Side

Rows = NDArray[np.int64]

MISSING, UNCLEAR, ELSEWHERE, DECLINED = -1, -2, -3, -4
_MOST_PAIRS = 10_000  # of one name, compared one by one
_LEAST_LIKENESS = 75  # of 100
_MOST_OFFERED = 3
_VILLAGES_AT_ONCE = 200


def match(ours: Side, theirs: Side, areas: Sequence[Area], villages: Iterable[int], rows: Iterable[int]) -> Rows:
    """For each of our rows, the position of its row in the table, or why there is none.

    Only `villages` and `rows` take part. A pair must have the same key, disagree on no area, and have no rival.
    """
    found = np.full(len(ours.keys), MISSING, dtype=np.int64)
    our_areas, their_areas = _area_keys(areas, len(ours.keys), len(theirs.keys))
    candidates = _grouped(rows, theirs.keys)
    for key, namesakes in _grouped(villages, ours.keys).items():
        if not key or not (offered := candidates.get(key)):
            continue
        by_area = _grouped(offered, their_areas)
        for place, alike in _grouped(namesakes, our_areas).items():
            if place in by_area and all(place):  # type: ignore[arg-type]
                same = by_area.pop(place)
                found[alike] = same[0] if len(alike) == len(same) == 1 else UNCLEAR
        left = [at for at in namesakes if found[at] == MISSING]
        spare = [row for same in by_area.values() for row in same]
        if len(left) * len(spare) > _MOST_PAIRS:
            found[left] = UNCLEAR
            continue
        possible = {at: [row for row in spare if not _differences(our_areas[at], their_areas[row])] for at in left}
        claims = [row for each in possible.values() for row in each]
        for at, each in possible.items():
            if each:
                found[at] = each[0] if len(each) == claims.count(each[0]) == 1 else UNCLEAR
            else:
                rivalled = any(not _differences(our_areas[at], their_areas[row]) for row in offered[:_MOST_PAIRS])
                found[at] = UNCLEAR if rivalled else ELSEWHERE
    return found


def near_rows(
    ours: Side, theirs: Side, areas: Sequence[Area], villages: Sequence[int], rows: Sequence[int]
) -> dict[int, list[int]]:
    """For each of `villages` that has any, the likeliest of `rows`: spelled nearly alike, or namesakes nearby."""
    from rapidfuzz import fuzz, process

    our_areas, their_areas = _area_keys(areas, len(ours.keys), len(theirs.keys))
    names, offers = [theirs.keys[row] for row in rows], {}
    for start in range(0, len(villages) if rows else 0, _VILLAGES_AT_ONCE):
        some = [at for at in villages[start : start + _VILLAGES_AT_ONCE] if ours.keys[at]]
        queries = [ours.keys[at] for at in some]
        table = process.cdist(queries, names, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS, dtype=np.uint8)
        for at, scores in zip(some, table, strict=True):
            near = np.flatnonzero(scores)
            ranked = sorted(
                (_differences(our_areas[at], their_areas[rows[n]]), -int(scores[n]), rows[n])
                for n in near[np.argsort(scores[near], kind="stable")[-100:]].tolist()
            )
            # One thing may be wrong, the spelling or one area, but not both.
            if likely := [row for apart, score, row in ranked if apart + (score > -100) <= 1]:
                offers[at] = likely[:_MOST_OFFERED]
    return offers


def _area_keys(areas: Sequence[Area], ours: int, theirs: int) -> tuple[list[tuple[str, ...]], list[tuple[str, ...]]]:
    if not areas:
        return [()] * ours, [()] * theirs
    return (
        list(zip(*(area.ours for area in areas), strict=True)),
        list(zip(*(area.theirs for area in areas), strict=True)),
    )


def _grouped(positions: Iterable[int], keys: Sequence[Hashable]) -> dict[Hashable, list[int]]:
    groups = defaultdict(list)
    for at in positions:
        groups[keys[at]].append(at)
    return groups


def _differences(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    return sum(bool(ours and theirs and ours != theirs) for ours, theirs in zip(one, other, strict=True))
