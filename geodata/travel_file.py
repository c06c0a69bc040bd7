"""Travel tables as a CSV file that a scenario can name as its `travel`."""

import csv
import math
from collections.abc import Callable
from itertools import repeat
from typing import TextIO

import numpy as np

from geodata.direct import table_ids
from geodata.region import Places
from geodata.travel import MEASURES, Travel


def write_travel(file: TextIO, places: Places, travel: Travel, progress: Callable[[float], None] | None = None) -> int:
    """Write a row for each pair, and its reverse where that differs. Returns the number of rows.

    Numbers keep every digit, so the file reads back as the same tables. A cell is empty where there is no route.
    """
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["from", "to", *MEASURES])
    ids, rows = np.array(table_ids(places), dtype=object), 0
    tables = [getattr(travel, name) for name in MEASURES]
    for start in range(len(ids)):
        differs = np.any([table[start, :start] != table[:start, start] for table in tables], axis=0)
        ends = np.concatenate([np.flatnonzero(differs), np.arange(start + 1, len(ids))])
        cells = [[value if value < math.inf else "" for value in table[start, ends].tolist()] for table in tables]
        writer.writerows(zip(repeat(ids[start]), ids[ends], *cells))
        rows += len(ends)
        if progress:
            progress(1 - (1 - (start + 1) / len(ids)) ** 2)
    return rows
