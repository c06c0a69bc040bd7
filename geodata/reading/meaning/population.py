"""Populations from a second table, matched by id or by name."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.columns import Columns, guess_columns
from geodata.reading.meaning.completion import rows_finding
from geodata.reading.meaning.filters import kept_rows
from geodata.reading.meaning.numbers import is_number
from geodata.reading.meaning.places import read_population
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable
from geodata.reading.words import compact
from geodata.region import Finding
from geodata.sources import DataSources, FileKind
from geodata.wording import counted, listed

_MOST_MISSES_NAMED = 30


def ask_for_population(raw: RawTable, kind: FileKind, columns: Columns) -> Question:
    if columns.rival_populations:
        text = f"{raw.file} has several population columns: {listed(columns.rival_populations, 12)}. Which one counts?"
        names = list(columns.rival_populations)
    else:
        text = f"{raw.file} has no population column that CareReach recognises among {listed(list(raw.columns), 12)}."
        if kind == "villages":
            text += " Choose one, add a population table or raster, or give every village a default population."
        used = {*columns.chosen.values(), *(name for pair in columns.rival_pairs for name in pair)}
        free = {name: cells for name, cells in raw.columns.items() if name not in used}
        names = [name for name, cells in free.items() if is_number(next(filter(None, cells), ""))]
    return Question(kind, "population", text, [Choice(name, {"columns.population": name}) for name in names])


def join_population(
    villages: pd.DataFrame, sources: DataSources, *, own_ids: bool
) -> tuple[pd.DataFrame, list[Finding]]:
    """The villages with the table's populations. `own_ids` is false if their ids are only row numbers."""
    assert sources.population is not None
    options = sources.options_for("population")
    raw = open_table(sources.population, "population", options)
    columns = guess_columns(raw, "population", options)
    raw = raw.take(kept_rows(raw, options.keep))
    if "population" not in columns.chosen:
        raise ask_for_population(raw, "population", columns)
    findings = list(raw.findings)
    people = read_population(raw, columns.chosen["population"], "population", options, findings)

    keys = [sources.population_by] if sources.population_by else ["id", "name"] if own_ids else ["name"]
    matches = {
        key: _match(list(villages[key]), raw.columns[columns.chosen[key]], _LOOSER[key])
        for key in keys
        if key in columns.chosen
    }
    if not matches:
        text = f"{raw.file} has no {' or '.join(keys)} column to match the villages on. Say which column it is."
        raise Question(
            "population", "columns", text, [Choice(name, {f"columns.{keys[-1]}": name}) for name in raw.columns]
        )
    key = max(matches, key=lambda key: int((matches[key] >= 0).sum()))
    rows, cells = matches[key], raw.columns[columns.chosen[key]]
    found = rows >= 0
    if not found.any():
        raise InputError(
            f"No {key} in {raw.file} matches one village. It has {listed(cells)}, and the villages have "
            f"{listed(list(villages[key]))}. Choose another column to match on."
        )
    joined = np.where(found, people[np.maximum(rows, 0)], np.nan)
    villages = villages.assign(population=np.where(np.isnan(joined), villages["population"], joined))
    message = (
        f"Populations come from {raw.file}, matched by {key} for {found.sum():,} of {counted(len(found), 'village')}."
    )
    findings.append(Finding("population join", "note", message))
    for code, text in (
        (_MISSING, f"no row with the {key} of"),
        (_UNCLEAR, f"no single match, as the {key} repeats, for"),
    ):
        if (missed := rows == code).any():
            names = listed(list(villages[key][missed]), _MOST_MISSES_NAMED)
            more = f" The misses: {names}." if missed.sum() > 3 or key == "id" else ""
            text = f"{raw.file} has {text} {{places}}. They keep any population that they had.{more}"
            findings += rows_finding("population misses", "attention", text, "villages", villages[missed])
    if spare := sorted(set(range(len(raw))) - set(rows.tolist())):
        total = float(np.nansum(people[spare]))
        message = (
            f"{raw.file}: {counted(len(spare), 'row')} with {counted(total, 'person', 'people')} matched no village "
            f"({listed([cells[at] for at in spare], _MOST_MISSES_NAMED)})."
        )
        filtered = bool(sources.options.villages.keep or sources.bounds)
        findings.append(Finding("population unused", "note" if filtered else "attention", message, total))
    if (
        "name" in matches
        and key == "id"
        and (differ := found & (matches["name"] >= 0) & (matches["name"] != rows)).any()
    ):
        text = (
            f"In {raw.file}, the id and the name of {{places}} are on different rows. Check that the ids mean the same."
        )
        findings += rows_finding("population conflict", "attention", text, "villages", villages[differ])
    return villages, findings


_MISSING, _UNCLEAR = -1, -2
# A spreadsheet drops an id's leading zeros, and names differ in case, accents and punctuation.
_LOOSER: dict[str, Callable[[str], str]] = {"id": lambda key: key.lstrip("0").casefold(), "name": compact}


def _positions(keys: Iterable[str]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for at, key in enumerate(keys):
        if key:
            positions[key].append(at)
    return positions


def _match(ours: list[str], theirs: list[str], loosen: Callable[[str], str]) -> NDArray[np.int64]:
    """For each of `ours`, the position of the one equal key in `theirs`. A key that repeats matches nothing."""
    rows = np.full(len(ours), _MISSING, dtype=np.int64)
    for spell in (str, loosen):
        used = set(rows.tolist())
        candidates = _positions("" if at in used else spell(key) for at, key in enumerate(theirs))
        for key, villages in _positions(spell(key) if rows[at] < 0 else "" for at, key in enumerate(ours)).items():
            if key in candidates:
                rows[villages] = candidates[key][0] if len(villages) == len(candidates[key]) == 1 else _UNCLEAR
    return rows
