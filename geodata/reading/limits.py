"""The largest input that is read. Each limit is tested before the slow work that it guards."""

from geodata.errors import InputError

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

_ADVICE = "Save only the area that you plan for, and load that."


def check_size(file: str, size_bytes: int, most_bytes: int, *, unzipped: bool = False) -> None:
    if size_bytes > most_bytes:
        raise InputError(
            f"{file} is too large: {size_bytes / MEGABYTE:,.0f} MB{' once unzipped' if unzipped else ''}, "
            f"and the limit is {most_bytes / MEGABYTE:,.0f} MB. {_ADVICE}"
        )


def check_table(file: str, rows: int, columns: int) -> None:
    check_count(file, rows, MOST_ROWS, "rows")
    check_count(file, columns, MOST_COLUMNS, "columns")
    check_count(file, rows * columns, MOST_CELLS, "cells")


def check_count(file: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"{file} has too many {things}: {count:,}, and the limit is {most:,}. {_ADVICE}")
