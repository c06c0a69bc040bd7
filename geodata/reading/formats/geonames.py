"""A country's dump from GeoNames: tabs, no column names, and every kind of feature in one list."""

from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.decoding import decode
from geodata.reading.raw import RawTable, StoredNumber
from geodata.reading.words import clean, vocabulary
from geodata.region import Finding
from geodata.sources import FileKind

CREDIT = "GeoNames, CC BY"
_WIDTH = 19
_CLASS, _CODE = 6, 7
_COLUMNS = {
    "id": 0,
    "name": 1,
    "latitude": 4,
    "longitude": 5,
    "feature class": _CLASS,
    "feature code": _CODE,
    "country": 8,
    **{f"admin{level}": 9 + level for level in range(1, 5)},
    "population": 14,
}
_UNINHABITED = vocabulary("PPLQ PPLH PPLW PPLCH")  # abandoned, historical, destroyed, a former capital
_CARE = vocabulary("HSP HSPC HSPD HSPL CTRM")  # hospital, clinic, dispensary, leprosarium, medical centre


def read_geonames(path: Path, kind: FileKind, encoding: str) -> RawTable:
    file = path.name
    if kind in ("roads", "travel"):
        raise InputError(
            tr("{file} is a GeoNames list, which has only points. Load it as the villages or facilities.", file=file)
        )
    limits.check_size(file, path.stat().st_size, limits.MOST_TEXT_BYTES)
    data = path.read_bytes()
    limits.check_count(file, data.count(b"\n"), limits.MOST_ROWS, "rows")
    text, findings = decode(data, file, kind, encoding)
    rows = {number: line.split("\t") for number, line in enumerate(text.split("\n"), start=1) if line.strip()}
    if short := next((number for number, cells in rows.items() if len(cells) != _WIDTH), 0):
        raise InputError(
            tr(
                "{file}: row {row} does not have the {values} values of GeoNames. Download it again.",
                file=file,
                row=short,
                values=_WIDTH,
            )
        )
    if kind == "facilities":
        kept = {number: cells for number, cells in rows.items() if cells[_CODE] in _CARE}
        message = tr(
            "{file}: of its {rows:,} features, the hospitals and clinics were read ({kept:,}).",
            file=file,
            rows=len(rows),
            kept=len(kept),
        )
        nothing = tr(
            "{file} is a GeoNames list with no hospital or clinic in it. Load another file of facilities.", file=file
        )
    else:
        kept = {n: cells for n, cells in rows.items() if cells[_CLASS] == "P" and cells[_CODE] not in _UNINHABITED}
        message = tr(
            "{file}: of its {rows:,} features, the inhabited places were read ({kept:,}), and not rivers, hills or "
            "abandoned places. A population of 0 means unknown.",
            file=file,
            rows=len(rows),
            kept=len(kept),
        )
        nothing = tr(
            "{file} is a GeoNames list with no inhabited place in it. Load the list of the whole country.", file=file
        )
    if not kept:
        raise InputError(nothing)
    columns = {name: [clean(cells[at]) for cells in kept.values()] for name, at in _COLUMNS.items()}
    columns["population"] = ["" if cell == "0" else cell for cell in columns["population"]]
    for axis in ("latitude", "longitude"):
        columns[axis] = [StoredNumber(cell) if _is_decimal(cell) else cell for cell in columns[axis]]
    columns = {name: cells for name, cells in columns.items() if any(cells) or not name.startswith("admin")}
    return RawTable(
        file,
        tr_later("a GeoNames list"),
        columns,
        list(kept),
        findings=(*findings, Finding("geonames", "note", message)),
        credit=CREDIT,
        aliases={f"Column {at + 1}": name for name, at in _COLUMNS.items() if name in columns},
    )


def _is_decimal(cell: str) -> bool:
    return cell.isascii() and cell.removeprefix("-").replace(".", "", 1).isdigit()
