"""The largest input that is read. Each limit is tested before the slow work that it guards."""

from typing import Literal

from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_later

MEGABYTE = 1_000_000
MOST_FILE_BYTES = 500 * MEGABYTE
MOST_TEXT_BYTES = 200 * MEGABYTE  # CSV and JSON take many times their size in memory
MOST_UNZIPPED_BYTES = 1_000 * MEGABYTE
MOST_ZIPPED_FILES = 2_000
MOST_ROWS = 500_000
MOST_COLUMNS = 2_000
MOST_CELLS = 20_000_000
MOST_TRAVEL_ROWS = 10_000_000
MOST_RASTER_CELLS = 200_000_000

_ADVICE = tr_later("Save only the area that you plan for, and load that.")

Things = Literal["rows", "columns", "cells", "cells around the villages", "files", "points"]


def check_size(file: str, size_bytes: int, most_bytes: int, *, unzipped: bool = False) -> None:
    if size_bytes > most_bytes:
        values = {"file": file, "size": size_bytes / MEGABYTE, "most": most_bytes / MEGABYTE}
        fault = (
            tr("{file} is too large: {size:,.0f} MB once unzipped, and the limit is {most:,.0f} MB.", **values)
            if unzipped
            else tr("{file} is too large: {size:,.0f} MB, and the limit is {most:,.0f} MB.", **values)
        )
        raise InputError(join(" ", [fault, _ADVICE]))


def check_table(file: str, rows: int, columns: int) -> None:
    check_count(file, rows, MOST_ROWS, "rows")
    check_count(file, columns, MOST_COLUMNS, "columns")
    check_count(file, rows * columns, MOST_CELLS, "cells")


def check_count(file: str, count: int, most: int, things: Things) -> None:
    if count > most:
        values = {"file": file, "count": count, "most": most}
        faults = {
            "rows": tr("{file} has too many rows: {count:,}, and the limit is {most:,}.", **values),
            "columns": tr("{file} has too many columns: {count:,}, and the limit is {most:,}.", **values),
            "cells": tr("{file} has too many cells: {count:,}, and the limit is {most:,}.", **values),
            "cells around the villages": tr(
                "{file} has too many cells around the villages: {count:,}, and the limit is {most:,}.", **values
            ),
            "files": tr("{file} has too many files: {count:,}, and the limit is {most:,}.", **values),
            "points": tr("{file} has too many points: {count:,}, and the limit is {most:,}.", **values),
        }
        raise InputError(join(" ", [faults[things], _ADVICE]))
