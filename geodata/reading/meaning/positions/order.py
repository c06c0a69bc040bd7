"""Rows that disagree on which coordinate comes first. The more numerous are not therefore right."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.language.messages import join, tr
from geodata.reading.meaning.completion import rows_finding
from geodata.reading.meaning.positions.evidence import Points, Surroundings, supported
from geodata.reading.meaning.strays import find_strays, groups_of, lie_among
from geodata.reading.question import Fix
from geodata.reading.wording import rows_words
from geodata.region import Finding, PlaceKind
from geodata.sources import FileOptions
from geodata.wording import listed

_GAP_DEGREES = 1.5


def settle_order(
    table: pd.DataFrame, kind: PlaceKind, file: str, options: FileOptions, surroundings: Surroundings
) -> tuple[pd.DataFrame, list[Finding]]:
    """Turn the rows that the other layers, the poles or the user show to be swapped. Ask about any others."""
    points = table[["x", "y"]].to_numpy(dtype=np.float64, copy=True)
    turned = np.abs(points[:, 1]) > 90
    points[turned] = points[turned, ::-1]
    most, odd, few = _disagreeing(points)
    findings = []
    if odd.any() and options.swapped_rows != "keep":
        if options.swapped_rows == "turn" or (few and (options.swap or np.abs(points[most, 0]).min() > 90)):
            wrong = odd
        else:
            others = surroundings()
            verdicts = [supported([points[rows], points[rows, ::-1]], others) for rows in (most, odd)]
            wrong = (most & (verdicts[0] == 1)) | (odd & (verdicts[1] == 1))
            if None in verdicts:
                findings.append(_ask(table, kind, file, options, most, odd, few=few))
                # Until she answers, a few rows join the rest: right or wrong, they are in one district.
                wrong = np.zeros_like(odd)
                points[odd & few] = points[odd & few, ::-1]
        points[wrong] = points[wrong, ::-1]
        turned |= wrong
    table = table.assign(x=points[:, 0], y=points[:, 1])
    text = tr("Longitude and latitude were swapped for {places}, and have been put right.")
    return table, [*findings, *rows_finding("swapped", "repaired", text, kind, table[turned])]


def _disagreeing(points: Points) -> tuple[NDArray[np.bool_], NDArray[np.bool_], bool]:
    """The main body of rows, those that would lie among them if turned, and whether the latter are mere strays."""
    known, strays = np.isfinite(points).all(axis=1), find_strays(points)
    if (odd := strays & lie_among(points[:, ::-1], points[~strays])).any():
        return known & ~strays, odd, True
    most = np.zeros(len(points), dtype=bool)
    if known.any():
        groups = groups_of(points[known], _GAP_DEGREES)
        sizes = np.bincount(groups)[groups]
        most[known] = groups == groups[sizes.argmax()]  # among equals the first, which a swap does not change
    odd = known & ~lie_among(points, points[most]) & lie_among(points[:, ::-1], points[most])
    # In a list of a whole country, some places mirror others by chance.
    return most, odd & ((most | odd).sum() >= 0.9 * known.sum()), False


def _ask(
    table: pd.DataFrame,
    kind: PlaceKind,
    file: str,
    options: FileOptions,
    most: NDArray[np.bool_],
    odd: NDArray[np.bool_],
    *,
    few: bool,
) -> Finding:
    def spot(rows: NDArray[np.bool_]) -> str:
        lon, lat = table.loc[rows, ["x", "y"]].median()
        north = tr("{degrees:.1f}°S", degrees=-lat) if lat < 0 else tr("{degrees:.1f}°N", degrees=abs(lat))
        east = tr("{degrees:.1f}°W", degrees=-lon) if lon < 0 else tr("{degrees:.1f}°E", degrees=abs(lon))
        return join(" ", [north, east])

    message = tr(
        "The rows of {file} disagree on the order of longitude and latitude. It has {rows} near {spot}, and "
        "{other_rows} near {other_spot} ({names}). Where is your district?",
        file=file,
        rows=rows_words(int(most.sum())),
        spot=spot(most),
        other_rows=rows_words(int(odd.sum())),
        other_spot=spot(odd),
        names=listed(list(table["name"][odd])),
    )
    if few:
        message = join(" ", [message, tr("Until you say, all are placed near {spot}.", spot=spot(most))])
    fixes = (
        Fix(kind, tr("Near {spot}", spot=spot(most)), {"swapped_rows": "turn"}),
        Fix(kind, tr("Near {spot}", spot=spot(odd)), {"swap": not options.swap, "swapped_rows": "turn"}),
        Fix(kind, tr("In both places"), {"swapped_rows": "keep"}),
    )
    return Finding("mixed order", "attention", message, fixes=fixes)
