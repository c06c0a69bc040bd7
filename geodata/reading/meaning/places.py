"""A villages or facilities file as a clean table. Positions and populations that it lacks are still NaN here."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geodata.reading.formats.detection import open_table
from geodata.reading.formats.json_files import dhis2_findings
from geodata.reading.meaning.columns import Columns, guess_columns
from geodata.reading.meaning.coordinates import locate
from geodata.reading.meaning.filters import health_findings, kept_rows
from geodata.reading.meaning.headers import LATITUDE, LONGITUDE, PLANNER_COLUMNS, has_word
from geodata.reading.meaning.numbers import is_blank, is_number, read_numbers
from geodata.reading.meaning.projection import Points
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable, made_unique
from geodata.reading.words import NO, YES, compact, fold, shortened
from geodata.region import Finding, PlaceKind
from geodata.sources import FileKind, FileOptions
from geodata.wording import counted, listed

_TEXT_MEANINGS = ("area", "season", "group")
_YES_NO_MEANINGS = ("can_stop", "existing")
_RESERVED = ("id", "name", "x", "y", "population", *PLANNER_COLUMNS)
_DELETED = ("deleted", "supprime", "eliminado", "excluido")
_MOST_PEOPLE = 1e10


@dataclass(frozen=True, eq=False)
class PlaceFile:
    """`table` has the columns of `Places`. `filtered_ids` are the ids of the rows that a filter left out."""

    table: pd.DataFrame
    raw: RawTable
    columns: Columns
    findings: list[Finding]
    filtered_ids: frozenset[str]

    @property
    def has_coordinates(self) -> bool:
        return _has_coordinates(self.raw, self.columns) or bool(self.columns.season_pairs)


def read_places(
    path: Path, kind: PlaceKind, options: FileOptions, near: tuple[float, float] | None = None
) -> PlaceFile:
    """Read one file. `near` is a place in the area, which helps to suggest a coordinate system."""
    whole = open_table(path, kind, options)
    columns = guess_columns(whole, kind, options)
    ids, findings, positions = _ids(whole, columns, kept_rows(whole, options.keep))
    raw = whole.take(positions)
    findings = [*raw.findings, *dhis2_findings(raw), *_deleted_findings(raw), *findings]
    if kind == "facilities":
        findings += health_findings(raw)
    cells: dict[str, Any] = {"id": [ids[at] for at in positions]}
    cells["name"] = _names(raw, kind, columns, cells["id"], findings)
    cells["x"], cells["y"] = _points(raw, kind, columns, options, near, findings).T
    for season, pair in columns.season_pairs.items():
        camp = Columns({"lon": pair[0], "lat": pair[1]})
        cells[f"x_{season}"], cells[f"y_{season}"] = _points(raw, kind, camp, options, near, findings).T
    for season, column in columns.season_populations.items():
        cells[f"population_{season}"] = read_population(raw, column, kind, options, findings)
    if kind == "villages":
        if "population" in columns.chosen:
            cells["population"] = read_population(raw, columns.chosen["population"], kind, options, findings)
        else:
            seasons = [cells[f"population_{season}"] for season in columns.season_populations]
            cells["population"] = np.fmax.reduce([np.full(len(raw), np.nan), *seasons])
    cells |= _other_columns(raw, kind, columns, options)
    findings = list(dict.fromkeys(findings))
    return PlaceFile(pd.DataFrame(cells), raw, columns, findings, frozenset(ids) - frozenset(cells["id"]))


def ask_for_coordinates(file: PlaceFile, kind: PlaceKind) -> Question:
    found: list[str] = [meaning for meaning in ("lon", "lat") if meaning in file.columns.chosen] or [
        meaning
        for meaning, spellings in (("lon", LONGITUDE), ("lat", LATITUDE))
        if any(has_word(name, spellings) for name in file.raw.columns)
    ]
    missing = {"lon": "latitude (lat) column", "lat": "longitude (lon) column"}.get(found[0] if found else "")
    return Question(
        kind,
        "columns",
        f"{file.raw.file} has no {missing or 'columns of longitude and latitude (lon, lat) or x and y'} that "
        f"CareReach recognises. Its columns are {listed(list(file.raw.columns), 20)}. Say which ones hold the "
        "coordinates, or add them to the file.",
        [],
    )


def read_population(
    raw: RawTable, column: str, kind: FileKind, options: FileOptions, findings: list[Finding]
) -> Points:
    numbers = read_numbers(raw, column, kind, options.decimal, whole=True)
    values = numbers.values
    wrong = sorted([*numbers.unreadable, *np.flatnonzero((values < 0) | (values > _MOST_PEOPLE)).tolist()])
    values[wrong] = np.nan
    what = f'a population (column "{column}") that is not a number of people'
    _refuse_or_note(raw, kind, {at: raw.columns[column][at] for at in wrong}, what, options, findings)
    return values


def _has_coordinates(raw: RawTable, columns: Columns) -> bool:
    return raw.shapes is not None or "position" in columns.chosen or {"lon", "lat"} <= columns.chosen.keys()


def _points(
    raw: RawTable,
    kind: PlaceKind,
    columns: Columns,
    options: FileOptions,
    near: tuple[float, float] | None,
    findings: list[Finding],
) -> Points:
    if not _has_coordinates(raw, columns):
        return np.full((len(raw), 2), np.nan)
    located = locate(raw, kind, columns, options, near)
    findings += located.findings
    _refuse_or_note(raw, kind, located.unreadable, "coordinates that cannot be read", options, findings)
    return located.points


def _refuse_or_note(
    raw: RawTable, kind: FileKind, cells: dict[int, str], what: str, options: FileOptions, findings: list[Finding]
) -> None:
    if not cells:
        return
    examples = ", ".join(f'"{shortened(cells[at], 60)}" in row {raw.rows[at]}' for at in sorted(cells)[:5])
    text = f"{raw.file} has {what} in {counted(len(cells), 'row')}: {examples}{', …' if len(cells) > 5 else ''}."
    if not options.skip_unreadable and not raw.credit:  # she cannot correct OpenStreetMap's tags in a file
        choice = Choice("Carry on, and treat those cells as empty", {"skip_unreadable": True})
        raise Question(kind, "unreadable", f"{text} Correct the file, or carry on without those cells.", [choice])
    findings.append(Finding("unreadable", "attention", f"{text} Those cells are treated as empty."))


def _ids(whole: RawTable, columns: Columns, positions: list[int]) -> tuple[list[str], list[Finding], list[int]]:
    """An id for every row of the file, so that a filter changes none, and the kept rows without exact repeats."""
    if "id" not in columns.chosen:
        message = f"{whole.file} has no id column, so its rows are numbered from 1."
        return [str(at + 1) for at in range(len(whole))], [Finding("ids", "note", message)], positions
    given = whole.columns[columns.chosen["id"]]
    ids = made_unique(key or f"row-{at + 1}" for at, key in enumerate(given))
    findings = []
    if empty := sum(not given[at] for at in positions):
        message = f'{whole.file}: {counted(empty, "row")} without an id got one such as "row-7".'
        findings.append(Finding("ids", "repaired", message))
    changed = {given[at] for at in positions if given[at] and given[at] != ids[at]}
    first_seen: dict[tuple[object, ...], int] = {}
    copies = set()
    for at in positions:
        if given[at] in changed:
            row = (*(cells[at] for cells in whole.columns.values()), None if whole.shapes is None else whole.shapes[at])
            if first_seen.setdefault(row, at) != at:
                copies.add(at)
    if copies:
        message = (
            f"{whole.file}: left out {counted(len(copies), 'duplicate row')}, the same as an earlier one in every "
            f"column (id {listed([given[at] for at in sorted(copies)])})."
        )
        findings.append(Finding("duplicate rows", "repaired", message))
    positions = [at for at in positions if at not in copies]
    if renamed := [at for at in positions if given[at] and given[at] != ids[at]]:
        message = (
            f"{whole.file} has duplicate ids: {listed(list(dict.fromkeys(given[at] for at in renamed)))}. "
            f'Every row is kept, and a repeat gets an id such as "{ids[renamed[0]]}" (row {whole.rows[renamed[0]]}).'
        )
        findings.append(Finding("duplicate ids", "attention", message))
    return ids, findings, positions


def _names(raw: RawTable, kind: PlaceKind, columns: Columns, ids: list[str], findings: list[Finding]) -> list[str]:
    given = raw.columns.get(columns.chosen.get("name", ""), [""] * len(raw))
    if missing := sum(not name for name in given):
        message = f"{raw.file}: {counted(missing, 'row')} without a name, now called by id."
        findings.append(Finding("names", "note", message))
    return [name or name_from_id(kind, key) for name, key in zip(given, ids, strict=True)]


def name_from_id(kind: PlaceKind, key: str) -> str:
    return key if any(map(str.isalpha, key)) else f"{'Village' if kind == 'villages' else 'Facility'} {key}"


def _deleted_findings(raw: RawTable) -> list[Finding]:
    return [
        Finding("deleted", "attention", f'{raw.file} marks {counted(count, "row")} in "{name}". Filter by that column.')
        for name, cells in raw.columns.items()
        if compact(name) in _DELETED and (count := sum(bool(cell) and fold(cell) not in NO for cell in cells))
    ]


def _other_columns(raw: RawTable, kind: PlaceKind, columns: Columns, options: FileOptions) -> dict[str, Any]:
    names = {column: meaning for meaning, column in columns.chosen.items() if meaning in PLANNER_COLUMNS}
    names |= {column: f"operating_cost_{season}" for season, column in columns.season_costs.items()}
    used = {*columns.chosen.values(), *columns.season_populations.values()}
    used |= {column for pair in columns.season_pairs.values() for column in pair}
    reserved = set(_RESERVED) - ({"population"} if kind == "facilities" else set())
    others = {}
    for column, cells in raw.columns.items():
        if column in names:
            others[names[column]] = _typed(raw, column, kind, options, names[column])
        elif column not in used:
            name = f"{column} (file)" if column in reserved else column
            try:
                others[name] = _typed(raw, column, kind, options, "")
            except Question:
                others[name] = list(map(str, cells))  # nothing may use this column, so it is not worth a question
    return others


def _typed(raw: RawTable, column: str, kind: PlaceKind, options: FileOptions, meaning: str) -> Any:
    """Numbers if every filled cell is one, and otherwise text. Codes such as 007 stay text."""
    cells = raw.columns[column]
    distinct = {cell for cell in set(cells) if not is_blank(cell)}
    if meaning in _YES_NO_MEANINGS and {fold(cell) for cell in distinct} <= YES | NO:
        values = np.array([math.nan if is_blank(cell) else float(fold(cell) in YES) for cell in cells])
    elif meaning in _TEXT_MEANINGS or not _are_numbers(distinct, expected=bool(meaning)):
        return list(map(str, cells))
    else:
        whole = meaning in ("min_workload", "capacity") or "cost" in meaning
        values = read_numbers(raw, column, kind, options.decimal, whole=whole).values
    return values.astype(np.int64) if np.all((values == np.round(values)) & (np.abs(values) < 2**53)) else values


def _are_numbers(cells: set[str], *, expected: bool) -> bool:
    return all(map(is_number, cells)) and (expected or (bool(cells) and not any(map(_is_code, cells))))


def _is_code(cell: str) -> bool:
    return cell.isdigit() and ((cell[0] == "0" and len(cell) > 1) or len(cell) > 15)
