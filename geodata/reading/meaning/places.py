"""A villages or facilities file as a clean table. Positions and populations that it lacks are still NaN here."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import join, tr, trn
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.cells import refuse_or_note
from geodata.reading.meaning.columns import Columns, guess_columns
from geodata.reading.meaning.coordinates import locate
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.meaning.headers import LATITUDE, LONGITUDE, PLANNER_COLUMNS, has_word
from geodata.reading.meaning.names import name_from_id
from geodata.reading.meaning.numbers import is_blank, is_number, read_numbers
from geodata.reading.meaning.people.counts import read_count, read_people
from geodata.reading.meaning.positions.evidence import Surroundings, no_surroundings
from geodata.reading.meaning.projection import Points
from geodata.reading.meaning.unwanted.findings import unwanted_findings
from geodata.reading.question import Question
from geodata.reading.raw import RawTable, made_unique
from geodata.reading.words import NO, YES, fold
from geodata.region import Finding, PlaceKind
from geodata.sources import FileOptions
from geodata.wording import listed

_TEXT_MEANINGS = ("area", "season", "group")
_YES_NO_MEANINGS = ("can_stop", "existing")
_RESERVED = ("id", "name", "x", "y", "population", "unknown_population", *PLANNER_COLUMNS)
_DESCRIBING = ("type", "status")
_OSM_ID = re.compile(r"([nwr]|node/|way/|relation/)\d{6,}")


@dataclass(frozen=True, eq=False)
class PlaceFile:
    """`table` has the columns of `Places`, and `raw` the cells of its rows. `unnamed` holds ids.

    `whole` has the rows before any filter, `ids` an id for each, and `copies` the positions of exact repeats.
    """

    table: pd.DataFrame
    raw: RawTable
    columns: Columns
    findings: list[Finding]
    whole: RawTable
    ids: list[str]
    copies: frozenset[int]
    unnamed: frozenset[str]

    @property
    def filtered_ids(self) -> frozenset[str]:
        """The ids of the rows that a filter left out."""
        return frozenset(self.ids) - frozenset(self.table["id"].tolist())

    @property
    def has_coordinates(self) -> bool:
        return _has_coordinates(self.raw, self.columns) or bool(self.columns.season_pairs)


def read_places(
    path: Path, kind: PlaceKind, options: FileOptions, surroundings: Surroundings = no_surroundings
) -> PlaceFile:
    """Read one file. `surroundings` help to settle doubts about its coordinates."""
    whole = open_table(path, kind, options)
    columns = guess_columns(whole, kind, options)
    wanted = wanted_rows(whole, options)
    ids, findings, positions = _ids(whole, columns, wanted)
    raw, copies = whole.take(positions), frozenset(wanted) - frozenset(positions)
    if not positions:
        if kind == "villages":
            raise InputError(tr("The filters leave no row of {file}. Loosen one of them.", file=raw.file))
        return PlaceFile(no_places(), raw, columns, [], whole, ids, copies, frozenset())
    findings = [*raw.findings, *findings]
    cells: dict[str, Any] = {"id": [ids[at] for at in positions]}
    given = raw.columns.get(columns.chosen.get("name", ""), [""] * len(raw))
    cells["name"] = [name or name_from_id(kind, key) for name, key in zip(given, cells["id"], strict=True)]
    if missing := sum(not name for name in given):
        message = trn(
            "{file}: {count:,.0f} row without a name, now called after a neighbour or by id.",
            "{file}: {count:,.0f} rows without a name, now called after a neighbour or by id.",
            missing,
            file=raw.file,
        )
        findings.append(Finding("names", "note", message))
    points = _points(raw, kind, columns, options, surroundings, findings)
    cells["x"], cells["y"] = points.T
    findings += unwanted_findings(raw, kind, columns, options, points)
    for season, pair in columns.season_pairs.items():
        camp = Columns({"lon": pair[0], "lat": pair[1]})
        cells[f"x_{season}"], cells[f"y_{season}"] = _points(raw, kind, camp, options, surroundings, findings).T
    for season, column in columns.season_populations.items():
        cells[f"population_{season}"] = read_count(raw, column, kind, options, findings)
    if columns.season_populations and "population" not in columns.chosen:
        cells["population"] = np.fmax.reduce([cells[f"population_{season}"] for season in columns.season_populations])
    elif kind == "villages":
        cells["population"] = read_people(raw, kind, columns, options, findings)
    cells |= _other_columns(raw, kind, columns, options)
    unnamed = _unnamed(raw, columns, cells["id"])
    return PlaceFile(pd.DataFrame(cells), raw, columns, list(dict.fromkeys(findings)), whole, ids, copies, unnamed)


def no_places() -> pd.DataFrame:
    return pd.DataFrame({"id": [], "name": [], "x": [], "y": []}).astype({"id": str, "name": str})


def ask_for_coordinates(file: PlaceFile, kind: PlaceKind) -> Question:
    found: list[str] = [meaning for meaning in ("lon", "lat") if meaning in file.columns.chosen] or [
        meaning
        for meaning, spellings in (("lon", LONGITUDE), ("lat", LATITUDE))
        if any(has_word(name, spellings) for name in file.raw.columns)
    ]
    file_name = file.raw.file
    if not found:
        fault = tr(
            "{file} has no columns of longitude and latitude (lon, lat) or x and y that CareReach recognises.",
            file=file_name,
        )
    elif found[0] == "lon":
        fault = tr("{file} has no latitude (lat) column that CareReach recognises.", file=file_name)
    else:
        fault = tr("{file} has no longitude (lon) column that CareReach recognises.", file=file_name)
    advice = tr(
        "Its columns are {names}. Say which ones hold the coordinates, or add them to the file.",
        names=listed(list(file.raw.columns), 20),
    )
    return Question(kind, "columns", join(" ", [fault, advice]), [])


def _has_coordinates(raw: RawTable, columns: Columns) -> bool:
    return raw.shapes is not None or "position" in columns.chosen or {"lon", "lat"} <= columns.chosen.keys()


def _points(
    raw: RawTable,
    kind: PlaceKind,
    columns: Columns,
    options: FileOptions,
    surroundings: Surroundings,
    findings: list[Finding],
) -> Points:
    if not _has_coordinates(raw, columns):
        return np.full((len(raw), 2), np.nan)
    located = locate(raw, kind, columns, options, surroundings)
    findings += located.findings
    refuse_or_note(raw, kind, located.unreadable, "", options, findings)
    return located.points


def _ids(whole: RawTable, columns: Columns, positions: list[int]) -> tuple[list[str], list[Finding], list[int]]:
    """An id for every row of the file, so that a filter changes none, and the kept rows without exact repeats."""
    if "id" not in columns.chosen:
        message = tr("{file} has no id column, so its rows are numbered from 1.", file=whole.file)
        return [str(at + 1) for at in range(len(whole))], [Finding("ids", "note", message)], positions
    given = whole.columns[columns.chosen["id"]]
    ids = made_unique(key or f"row-{at + 1}" for at, key in enumerate(given))
    findings = []
    if empty := sum(not given[at] for at in positions):
        message = trn(
            '{file}: {count:,.0f} row without an id got one such as "row-7".',
            '{file}: {count:,.0f} rows without an id got one such as "row-7".',
            empty,
            file=whole.file,
        )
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
        message = trn(
            "{file}: left out {count:,.0f} duplicate row, the same as an earlier one in every column (id {names}).",
            "{file}: left out {count:,.0f} duplicate rows, the same as an earlier one in every column (id {names}).",
            len(copies),
            file=whole.file,
            names=listed([given[at] for at in sorted(copies)]),
        )
        findings.append(Finding("duplicate rows", "repaired", message))
    positions = [at for at in positions if at not in copies]
    if renamed := [at for at in positions if given[at] and given[at] != ids[at]]:
        message = tr(
            '{file} has duplicate ids: {names}. Every row is kept, and a repeat gets an id such as "{id}" (row {row}).',
            file=whole.file,
            names=listed(list(dict.fromkeys(given[at] for at in renamed))),
            id=ids[renamed[0]],
            row=whole.rows[renamed[0]],
        )
        findings.append(Finding("duplicate ids", "attention", message))
    return ids, findings, positions


def _unnamed(raw: RawTable, columns: Columns, ids: list[str]) -> frozenset[str]:
    """Where no column holds names, the ids serve as names, unless they are OpenStreetMap's."""
    if "name" not in columns.chosen:
        return frozenset(ids if "osm" in columns.chosen.get("id", "").lower() else filter(_OSM_ID.fullmatch, ids))
    return frozenset(key for key, name in zip(ids, raw.columns[columns.chosen["name"]], strict=True) if not name)


def _other_columns(raw: RawTable, kind: PlaceKind, columns: Columns, options: FileOptions) -> dict[str, Any]:
    names = {column: meaning for meaning, column in columns.chosen.items() if meaning in PLANNER_COLUMNS}
    names |= {column: f"operating_cost_{season}" for season, column in columns.season_costs.items()}
    # These stay under their own names too, by which a scenario may call them.
    also_kept = (*_DESCRIBING, "households")
    used = {column for meaning, column in columns.chosen.items() if meaning not in also_kept}
    used |= set(columns.season_populations.values())
    used |= {column for pair in columns.season_pairs.values() for column in pair}
    reserved = set(_RESERVED) - ({"population"} if kind == "facilities" else set())
    described = {meaning: columns.chosen[meaning] for meaning in _DESCRIBING if meaning in columns.chosen}
    if kind == "facilities":
        reserved |= {meaning for meaning in _DESCRIBING if described.get(meaning) not in (None, meaning)}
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
    return others | {meaning: list(map(str, raw.columns[column])) for meaning, column in described.items()}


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
