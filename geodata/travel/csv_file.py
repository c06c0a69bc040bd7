"""Travel tables as a CSV file that a scenario can name as its `travel`."""

import re
from collections.abc import Callable
from typing import TextIO

import numpy as np
from pydantic_core import to_json

from geodata.region import Places
from geodata.travel.direct import table_ids
from geodata.travel.tables import COLUMNS, MEASURES, Travel


def write_travel(file: TextIO, places: Places, travel: Travel, progress: Callable[[float], None] | None = None) -> int:
    """Write a row for each pair, and its reverse where that differs. Returns the number of rows.

    Numbers keep every digit, so the file reads back as the same tables. A cell is empty where there is no route.
    """
    file.write(f"from,to,{','.join(COLUMNS)}\n")
    ids, rows = np.array([_quoted(key) for key in table_ids(places)], dtype=object), 0
    tables = [*(getattr(travel, name) for name in MEASURES), travel.flat_km]
    for start in range(len(ids)):
        differs = np.any([table[start, :start] != table[:start, start] for table in tables], axis=0)
        ends = np.concatenate([np.flatnonzero(differs), np.arange(start + 1, len(ids))])
        numbers = (np.column_stack([table[start, ends] for table in tables]) / (1, 1, 1, travel.walk_kmh)).tolist()
        # This encoder writes the same digits as Python, several times sooner, and there can be 50 million rows.
        cells = to_json(numbers, inf_nan_mode="null").decode()[2:-2].replace("null", "").split("],[")
        first = ids[start]
        file.write("".join([f"{first},{end},{row}\n" for end, row in zip(ids[ends], cells, strict=False)]))
        rows += len(ends)
        if progress:
            progress(1 - (1 - (start + 1) / len(ids)) ** 2)
    return rows


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,"\r\n]', text) else text
