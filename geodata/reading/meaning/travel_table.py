"""A user's own table of distances and times."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.reading import limits
from geodata.reading.formats.detection import open_table, reporting_damage
from geodata.reading.meaning.columns import guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.meaning.numbers import read_numbers
from geodata.reading.question import Question
from geodata.reading.raw import RawTable
from geodata.reading.words import clean, fold
from geodata.region import Finding
from geodata.sources import FileOptions
from geodata.travel.tables import COLUMNS, Matrix
from geodata.wording import listed

_NO_ROUTE = ("inf", "infinity", "∞")
_REFERRAL_MEASURES = {"distance_km": "km", "time_m": "minutes", "time_h": "hours"}
_LARGE_BYTES = limits.MEGABYTE


def read_travel_table(path: Path, options: FileOptions) -> tuple[pd.DataFrame, list[Finding]]:
    """The table as `Region.table` describes it."""
    plain = _read_plain(path, options)
    table, findings = _read_any(path, options) if plain is None else (plain, [])
    routed = np.isfinite(table["km"])
    for name in COLUMNS[1:]:
        if name in table and routed.any() and not np.isfinite(table[name]).any():
            message = tr("{file} has no figure under {name}, so that column is not used.", file=path.name, name=name)
            table, findings = table.drop(columns=name), [*findings, Finding("travel table", "note", message)]
    if "hours" in table and (unclear := int((~routed & np.isfinite(table["hours"])).sum())):
        message = trn(
            "{file} gives hours but no km in {count:,.0f} row. An empty cell means no route.",
            "{file} gives hours but no km in {count:,.0f} rows. An empty cell means no route.",
            unclear,
            file=path.name,
        )
        findings.append(Finding("travel table", "attention", message))
    return table, findings


def _read_any(path: Path, options: FileOptions) -> tuple[pd.DataFrame, list[Finding]]:
    raw = open_table(path, "travel", options)
    options = options.model_copy(update={"columns": _referral_columns(raw) | options.columns})
    chosen = guess_columns(raw, "travel", options).chosen
    raw = raw.take(wanted_rows(raw, options))
    if missing := [name for name in ("from", "to", "km") if name not in chosen]:
        text = tr(
            "{file} has no column {names}. A travel table has the columns from, to and km, and may have hours, "
            "drive_km and walk_hours. This one has {columns}.",
            file=raw.file,
            names=listed(missing),
            columns=listed(list(raw.columns), 12),
        )
        raise Question("travel", "columns", text, [])
    table = pd.DataFrame({end: list(map(str, raw.columns[chosen[end]])) for end in ("from", "to")})
    for measure in (name for name in (*COLUMNS, "minutes") if name in chosen):
        cells, numbers = raw.columns[chosen[measure]], read_numbers(raw, chosen[measure], "travel", options.decimal)
        wrong = [at for at in numbers.unreadable if fold(cells[at]) not in _NO_ROUTE]
        if wrong := wrong or np.flatnonzero(numbers.values < 0).tolist():
            raise InputError(
                tr(
                    '{file}: row {row} has "{cell}" in the column "{column}". Give a number of 0 or more, or leave '
                    "the cell empty where there is no route.",
                    file=raw.file,
                    row=raw.rows[wrong[0]],
                    cell=cells[wrong[0]],
                    column=chosen[measure],
                )
            )
        table[measure] = np.where(np.isnan(numbers.values), np.inf, numbers.values)
    if "minutes" in table:
        minutes = table.pop("minutes")
        table["hours"] = table.get("hours", minutes / 60)
    return table, list(raw.findings)


def _referral_columns(raw: RawTable) -> dict[str, str]:
    """The columns of AccessMod's referral table. It names each end by "from__" or "to__" and a field, the id first."""
    ends = {end: [name for name in raw.columns if name.lower().startswith(f"{end}__")] for end in ("from", "to")}
    if not all(ends.values()):
        return {}
    measures = {_REFERRAL_MEASURES[name.lower()]: name for name in raw.columns if name.lower() in _REFERRAL_MEASURES}
    return {end: names[0] for end, names in ends.items()} | measures


def _read_plain(path: Path, options: FileOptions) -> pd.DataFrame | None:
    """A large table in the documented form, read by compiled code. None if anything about it is unusual."""
    size = path.stat().st_size if path.is_file() else 0
    if size < _LARGE_BYTES or options.model_dump(exclude_defaults=True).keys() - {"crs"}:
        return None
    limits.check_size(path.name, size, limits.MOST_FILE_BYTES)
    with reporting_damage(path.name), path.open("rb") as stream:
        names = stream.readline(100).decode("utf-8-sig", errors="replace").strip().split(",")
        if names[:3] != ["from", "to", "km"] or not set(names[2:]) <= set(COLUMNS):
            return None
        rows = sum(block.count(b"\n") for block in iter(lambda: stream.read(limits.MEGABYTE), b""))
    limits.check_count(path.name, rows, limits.MOST_TRAVEL_ROWS, "rows")
    types = {"from": "str", "to": "str"} | dict.fromkeys(names[2:], "float64")
    try:
        with warnings.catch_warnings(action="error"):  # such as for a row with too many values
            table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""], index_col=False)
    except (ValueError, Warning):
        return None
    ids = [key for end in ("from", "to") for key in table[end].unique()]
    if table[["from", "to"]].isna().any(axis=None) or (table[names[2:]] < 0).any(axis=None):
        return None
    if any(key != clean(key) or key[0] in "'=" for key in ids):
        return None
    return table.fillna(np.inf)


def lay_out(table: pd.DataFrame, ids: list[str]) -> Matrix:
    """Points on a plane whose straight distances are near the table's, by landmark multidimensional scaling."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    numbers = {key: number for number, key in reversed(list(enumerate(ids)))}
    trips = pd.DataFrame({"start": table["from"].map(numbers), "end": table["to"].map(numbers), "km": table["km"]})
    trips = trips[np.isfinite(trips).all(axis=1)].drop_duplicates(["start", "end"])
    ends = (trips["start"].to_numpy(dtype=np.int32), trips["end"].to_numpy(dtype=np.int32))
    graph = coo_array((trips["km"].to_numpy() + 1e-9, ends), shape=(len(ids), len(ids))).tocsr()
    landmarks = np.unique(np.linspace(0, len(ids) - 1, 40).astype(int))
    km = dijkstra(graph, directed=False, indices=landmarks)
    squares = np.where(np.isfinite(km), km, 1.2 * km[np.isfinite(km)].max() + 1) ** 2
    among = squares[:, landmarks]
    values, vectors = np.linalg.eigh(-(among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()) / 2)
    points = np.zeros((len(ids), 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=False)):
        if value > 1e-6:
            points[:, axis] = -vector @ (squares - among.mean(axis=1)[:, None]) / (2 * np.sqrt(value))
    return np.asarray(np.round(points - points.min(axis=0), 3))
