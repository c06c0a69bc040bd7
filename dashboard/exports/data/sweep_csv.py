"""A sweep's rows as a CSV file."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

from dashboard.commands.arguments import flag_words
from dashboard.exports.text import clean, distinct
from geodata.files import replacing
from planning.contract.result import Result
from planning.sweeps.batch import Row


def write_sweep(path: Path, rows: Sequence[Row], each: str | None) -> None:
    """Write the rows that are done. `each` names the column of their areas."""
    done = [row for row in rows if row.outcome is not None]
    results = [row.outcome for row in done if isinstance(row.outcome, Result)]
    figures = list(dict.fromkeys(key for result in results for key in result.figures))
    named = [*rows[0].point.changes, "status", "objective", "bound"]
    named += [f"figure_{key}" if key in (*named, "seconds", "reason") else key for key in figures]
    named += ["seconds", "reason"]
    header = [distinct([*named, each])[-1], *named] if each else named
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, [*([row.area] if each else []), *_values(row, figures)]) for row in done)


def _values(row: Row, figures: list[str]) -> Iterator[object]:
    for value in row.point.changes.values():
        yield value if type(value) in (int, float) else flag_words(value)
    if not isinstance(row.outcome, Result):
        yield from (row.status, None, None, *(None for _ in figures), None, row.outcome)
    else:
        result = row.outcome
        numbers = (result.objective, result.bound, *map(result.figures.get, figures), result.seconds)
        yield from (result.status, *(None if n is None else _rounded(n) for n in numbers), result.reason)


def _rounded(number: float) -> float:
    """Without the last digits' noise, which could make two equal objectives look like a rise."""
    return int(number) if float(number).is_integer() else float(f"{number:.12g}")


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    return f"'{text}" if (text := clean(value)).startswith(("=", "+", "-", "@")) else text
