"""`carereach inspect`: how one file is read, and what is wrong with it."""

from __future__ import annotations

import argparse
import csv
import io
import math
import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.commands.arguments import check_writable, split_pair
from geodata.errors import InputError
from geodata.files import replacing
from geodata.language.messages import compose, join, tr, tr_later, trn

if TYPE_CHECKING:
    from geodata.reading.meaning.columns import Columns
    from geodata.reading.question import Question
    from geodata.reading.raw import RawTable
    from geodata.region import Finding, PlaceKind
    from geodata.sources import DataSources

HELP = tr_later("say how a file is read and what is wrong with it, and write it as a clean table")
_PLAIN_OPTIONS = (
    "crs",
    "layer",
    "encoding",
    "decimal",
    "order",
    "swap",
    "swapped_rows",
    "household_size",
    "zero_is_unknown",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--as", dest="kind", required=True, choices=("villages", "facilities", "roads"))
    parser.add_argument("--crs", default="", help=tr('for a file that does not say, such as EPSG:32629, or "plane"'))
    parser.add_argument("--out", metavar="clean.csv", help=tr("write the clean table there; - prints it"))
    parser.add_argument("--layer", default="", help=tr("the layer, sheet or zipped file to read"))
    parser.add_argument("--encoding", default="", help=tr("such as cp1252"))
    parser.add_argument("--decimal", default="", choices=(".", ","), metavar="MARK", help=tr('"." or ","'))
    parser.add_argument(
        "--order", default="", choices=("lat,lon", "lon,lat"), metavar="ORDER", help=tr("lat,lon or lon,lat")
    )
    parser.add_argument("--swap", action="store_true", help=tr("exchange longitude and latitude"))
    parser.add_argument(
        "--column", action="append", default=[], metavar="MEANING=COLUMN", help=tr("such as name=HAB_NAME")
    )
    parser.add_argument("--keep", action="append", default=[], metavar="COLUMN=VALUE", help=tr("keep only such rows"))
    parser.add_argument(
        "--leave-out", action="append", default=[], metavar="COLUMN=VALUE", help=tr("leave out such rows")
    )
    parser.add_argument(
        "--swapped-rows",
        default="",
        choices=("turn", "keep"),
        help=tr("for rows whose coordinates are in the other order"),
    )
    parser.add_argument("--household-size", type=_household_size, metavar="N", help=tr("the people in a household"))
    parser.add_argument("--zero-is-unknown", action="store_true", help=tr("treat a population of 0 as empty"))


def _household_size(text: str) -> float:
    with suppress(ValueError):
        if 0 < (size := float(text.replace(",", "."))) <= 100:
            return size
    raise argparse.ArgumentTypeError(tr("give a number of people above 0 and up to 100"))


def run(arguments: argparse.Namespace) -> int:
    from geodata.check import LEVELS, by_urgency
    from geodata.reading.formats.detection import stamp
    from geodata.reading.question import Question

    stamp([arguments.file])
    if arguments.out not in (None, "-"):
        check_writable(Path(arguments.out))
        if Path(arguments.out).exists() and Path(arguments.out).samefile(arguments.file):
            raise InputError(tr("{file} is the file being read. Give --out another name.", file=str(arguments.out)))
    sources = _sources(arguments)
    try:
        rows, findings = _roads(sources) if arguments.kind == "roads" else _places(sources, arguments.kind)
    except Question as question:
        raise InputError(question.text, *_answers(question)) from None
    for finding in by_urgency(findings):
        _say(tr("{label}: {value}", label=LEVELS[finding.level], value=finding.message))
        for fix in finding.fixes:
            _say(compose("  {line}", line=tr("{label}: {value}", label=fix.label, value=_flags(fix.changes))))
    if arguments.out == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
    elif arguments.out:
        with replacing(Path(arguments.out)) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([_as_text(cell) for cell in row] for row in rows)
    return 0


def _sources(arguments: argparse.Namespace) -> DataSources:
    from geodata.sources import DataSources

    def by_column(flag: str, pairs: list[str]) -> dict[str, list[str]]:
        values: dict[str, list[str]] = {}
        for column, value in (split_pair(flag, pair) for pair in pairs):
            values.setdefault(column, []).append(value)
        return values

    return DataSources.model_validate({"villages": arguments.file, arguments.kind: arguments.file}).with_options(
        arguments.kind,
        **{name: getattr(arguments, name) for name in _PLAIN_OPTIONS},
        columns=dict(split_pair("--column", pair) for pair in arguments.column),
        keep=by_column("--keep", arguments.keep),
        leave_out=by_column("--leave-out", arguments.leave_out),
        skip_unreadable=True,  # the point is to list every fault, not to stop at the first
    )


def _places(sources: DataSources, kind: PlaceKind) -> tuple[list[list[Any]], list[Finding]]:
    from geodata.check import check_places
    from geodata.load import read_draft
    from geodata.reading.meaning.completion import drop_unplaced, fill_populations
    from geodata.reading.meaning.people.counts import ask_for_population, counts_people
    from geodata.reading.meaning.places import ask_for_coordinates
    from geodata.reading.question import Fix
    from geodata.region import Finding
    from geodata.wording import people_words

    draft = read_draft(sources, kind)
    assert draft.file is not None
    raw, columns = draft.file.raw, draft.file.columns
    _describe(raw, columns)
    if not len(raw):
        raise InputError(tr("The filters leave no row of {file}. Loosen one of them.", file=raw.file))
    if not draft.file.has_coordinates:
        raise ask_for_coordinates(draft.file, kind)
    if columns.rival_populations:
        raise ask_for_population(raw, kind, columns)
    table, findings = drop_unplaced(draft.table, kind)
    findings += draft.findings
    if table.empty:
        raise InputError(
            tr("No row of {file} has usable coordinates.", file=raw.file), *(finding.message for finding in findings)
        )
    findings += check_places(table, kind, plane=sources.options_for(kind).crs.lower() == "plane")
    if kind == "facilities":
        table = table.assign(population=math.nan)
        _say(trn("Read {count:,.0f} facility.", "Read {count:,.0f} facilities.", len(table)))
    elif counts_people(columns, sources.options_for(kind)):
        findings += fill_populations(table, None)[1]
        people = people_words(table["population"].sum())
        _say(
            trn(
                "Read {count:,.0f} village with {people}.",
                "Read {count:,.0f} villages with {people}.",
                len(table),
                people=people,
            )
        )
    else:
        question = ask_for_population(raw, kind, columns)
        fixes = tuple(Fix(kind, choice.label, choice.changes) for choice in question.choices[:5])
        findings.append(Finding("no population", "attention", question.text, fixes=fixes))
        _say(trn("Read {count:,.0f} village.", "Read {count:,.0f} villages.", len(table)))
    rows = [
        [key, name, _plain(x), _plain(y), "" if math.isnan(count) else int(count) if count % 1 == 0 else count]
        for key, name, x, y, count in table[["id", "name", "x", "y", "population"]].itertuples(index=False)
    ]
    return [["id", "name", "lon", "lat", "population"], *rows], findings


def _roads(sources: DataSources) -> tuple[list[list[Any]], list[Finding]]:
    import shapely

    from geodata.reading.meaning.roads import read_roads
    from geodata.travel.direct import apart_km

    file = read_roads(sources.paths()["roads"], sources.options_for("roads"))
    roads = file.table
    _describe(file.raw, file.columns)
    points, owners = shapely.get_coordinates(roads.geometry.to_numpy(), return_index=True)
    km = apart_km(points[:-1], points[1:], plane=roads.crs is None)[owners[:-1] == owners[1:]].sum()
    _say(
        trn(
            "Read {count:,.0f} road, {km:,.1f} km in all.",
            "Read {count:,.0f} roads, {km:,.1f} km in all.",
            len(roads),
            km=km,
        )
    )
    classes = roads["road_class"].value_counts()
    if "class" in file.columns.chosen:
        counts = [
            compose("{name} {count:,}", name=name or tr("(none)"), count=count)
            for name, count in classes.head(25).items()
        ]
        _say(tr("Classes: {classes}", classes=join(", ", counts)))
    lines = shapely.to_wkt(roads.geometry.to_numpy(), rounding_precision=7)
    marks = ["yes" if marked else "" for marked in roads["grade_separated"]]
    rows = zip(roads["id"], roads["name"], roads["road_class"], marks, roads["closed_in"], lines, strict=True)
    return [["id", "name", "class", "grade_separated", "closed_in", "wkt"], *map(list, rows)], file.findings


def _describe(raw: RawTable, columns: Columns) -> None:
    if len(raw.layers) > 1:
        _say(tr('{file} is {format}, layer "{layer}".', file=raw.file, format=raw.format, layer=raw.layer))
    else:
        _say(tr("{file} is {format}.", file=raw.file, format=raw.format))
    meanings = [f'{meaning} = "{column}"' for meaning, column in columns.chosen.items()]
    _say(tr("Columns: {columns}.", columns=", ".join(meanings)) if meanings else tr("Columns: none used."))


def _flags(changes: Mapping[str, Any]) -> str:
    """Changes to a file's options as flags. Double quotes suit the shells of Windows too."""
    flags = []
    for key, value in changes.items():
        flag = "--" + key.replace("_", "-")
        if key.startswith("columns."):
            flags += ["--column", f"{key.removeprefix('columns.')}={value}"]
        elif isinstance(value, Mapping):
            flags += [word for column, cells in value.items() for cell in cells for word in (flag, f"{column}={cell}")]
        elif value is not False:
            flags += [flag] if value is True else [flag, str(value)]
    quoted = (shlex.quote(word) for word in flags)
    return " ".join(
        f'"{word}"' if safe != word and not set(word) & set('"$`\\!') else safe
        for word, safe in zip(flags, quoted, strict=True)
    )


def _answers(question: Question) -> list[str]:
    lines = [f"  {_flags(choice.changes)}   {choice.label}" for choice in question.choices]
    general = {"crs": "--crs CRS", "columns": "--column MEANING=COLUMN (id, name, lon, lat, position, population)"}
    if flag := general.get(question.topic):
        return [tr("Answer with {flag}:", flag=flag) if lines else tr("Answer with {flag}.", flag=flag), *lines]
    return [tr("Answer with one of these:") if lines else tr("Answer with one of these."), *lines]


def _plain(coordinate: float) -> Decimal:
    """A number that is written without an exponent, however near to 0 it is."""
    return Decimal(repr(round(coordinate, 7))) if abs(coordinate) >= 1e-6 else Decimal("0.0")


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run a name that starts like a formula. Reading takes the apostrophe off again."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def _say(line: str) -> None:
    print(line, file=sys.stderr)
