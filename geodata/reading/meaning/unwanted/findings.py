"""The findings that name such rows, each with the filter that leaves them out. Nothing is left out unasked."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np

from geodata.language.messages import join, tr, trn
from geodata.longitudes import unwrapped
from geodata.reading.formats.json_files import DHIS2_FORMAT
from geodata.reading.meaning.columns import Columns
from geodata.reading.meaning.filters import ANY_VALUE
from geodata.reading.meaning.numbers import is_blank
from geodata.reading.meaning.projection import Points
from geodata.reading.meaning.unwanted import values
from geodata.reading.meaning.unwanted.columns import (
    health_values,
    is_closing_mark,
    is_yes_or_no,
    status_columns,
    type_columns,
)
from geodata.reading.question import Fix
from geodata.reading.raw import RawTable
from geodata.reading.wording import filled_in
from geodata.reading.words import NO, compact, fold, shortened
from geodata.region import Finding, PlaceKind, Places
from geodata.sources import FileOptions
from geodata.wording import joined, listed, people_words

Marks = dict[int, str]  # by a row's position, the column that tells against it

_NO = NO | {"tidak", "لا"}
_MOST_DATES_LISTED = 3


def unwanted_findings(
    raw: RawTable, kind: PlaceKind, columns: Columns, options: FileOptions, points: Points
) -> list[Finding]:
    """`raw` holds the rows that the filters keep, and `points` their positions."""
    findings, rows = [], list(range(len(raw)))
    if kind == "facilities" and (found := health_values(raw, columns.chosen.get("type", ""))):
        column, health = found
        rows = [at for at in rows if raw.columns[column][at] in health]
        message = tr(
            "{file} holds more than health facilities: only {rows:,} of its {total:,} rows have {names} in "
            '"{column}". Keep only those, or all count as clinics.',
            file=raw.file,
            rows=len(rows),
            total=len(raw),
            names=listed(health),
            column=column,
        )
        keep = {name: kept for name, kept in options.keep.items() if raw.column_named(name) != column}
        fix = Fix(kind, tr("Keep only {names}", names=listed(health)), {"keep": keep | {column: health}})
        findings.append(Finding("not health", "attention", message, fixes=(fix,)))

    areas = _areas(raw, rows)
    closed = _closed(raw, kind, columns, options, [at for at in rows if at not in areas])
    rest = [at for at in rows if at not in areas and at not in closed]
    no_care = _no_care(raw, columns, options, rest) if kind == "facilities" else {}
    if not (marks := areas | closed | no_care):
        return findings
    if kind == "facilities":
        lead = trn(
            "{file} lists {count:,.0f} place where no care seems to be given, and plans count on each until it is "
            "left out.",
            "{file} lists {count:,.0f} places where no care seems to be given, and plans count on each until it is "
            "left out.",
            len(marks),
            file=raw.file,
        )
    else:
        lead = trn(
            "{file} lists {count:,.0f} place that may be no village, and plans include each until it is left out.",
            "{file} lists {count:,.0f} places that may be no village, and plans include each until it is left out.",
            len(marks),
            file=raw.file,
        )
    sentences: list[str] = [lead]
    for text, some in (
        (tr("Closed or not yet open: {reasons}."), closed),
        (tr("No place of care: {reasons}."), no_care),
        (tr("Whole areas, from the upper levels of DHIS2: {reasons}."), areas),
    ):
        if some:
            sentences.append(filled_in(text, reasons=_reasons(raw, some, columns)))
    fixes = [
        Fix(
            kind,
            trn("Leave out {count:,.0f} place", "Leave out {count:,.0f} places", len(marks)),
            {"leave_out": _filter(raw, marks, columns, options)},
        )
    ]
    spots = points[sorted(marks)]
    spots = spots[np.isfinite(spots).all(axis=1)]
    name = "mixed levels" if len(areas) == len(marks) else "not in service"
    return [
        *findings,
        Finding(name, "attention", join(" ", sentences), 0, tuple(map(tuple, spots.tolist())), (*fixes,)),
    ]


def with_people(finding: Finding, places: Places) -> Finding:
    """A finding about such facilities, with the people to whom one of them is the nearest in a straight line."""
    if finding.kind not in ("not in service", "mixed levels") or not finding.points or places.facilities.empty:
        return finding
    from scipy.spatial import KDTree

    count, marked = len(places.villages), set(finding.points)
    points = places.xy if places.plane else unwrapped(places.xy) * (np.cos(np.radians(np.median(places.xy[:, 1]))), 1)
    unwanted = np.array([(x, y) in marked for x, y in places.xy[count:].tolist()])
    if not (people := float(places.population[unwanted[KDTree(points[count:]).query(points[:count])[1]]].sum())):
        return finding
    message = join(
        " ", [finding.message, tr("Such a place is the nearest facility for {people}.", people=people_words(people))]
    )
    return replace(finding, message=message, people=people)


def _closed(raw: RawTable, kind: PlaceKind, columns: Columns, options: FileOptions, rows: list[int]) -> Marks:
    names = status_columns(raw, list(raw.columns))
    if kind == "villages":
        names = [name for name in names if is_closing_mark(name)]
    elif "status" in options.columns:
        names = [name for name in [columns.chosen.get("status")] if name]
    marks: Marks = {}
    for name in names:
        cells = raw.columns[name]
        distinct = {cell for cell in set(cells) if not is_blank(cell)}
        if is_closing_mark(name):
            out = {cell for cell in distinct if _marks_closed(cell)}
        elif is_yes_or_no(raw, name):
            out = {cell for cell in distinct if fold(cell) in _NO}
        else:
            out = set(filter(values.is_out_of_service, distinct))
        marks = {at: name for at in rows if cells[at] in out} | marks
    return marks


def _marks_closed(cell: str) -> bool:
    try:
        return date.fromisoformat(cell[:10]) <= date.today()
    except ValueError:
        return fold(cell) not in _NO | values.WORKING


def _no_care(raw: RawTable, columns: Columns, options: FileOptions, rows: list[int]) -> Marks:
    """The first type that says anything decides. The name counts only where no type does."""
    names = [name for name in [columns.chosen.get("type")] if name]
    if "type" not in options.columns:
        names += [name for name in type_columns(raw, list(raw.columns)) if name not in columns.chosen.values()]
    marks: Marks = {}
    for name in names:
        cells = raw.columns[name]
        without, with_care = (set(filter(test, set(cells))) for test in (values.gives_no_care, values.gives_care))
        marks |= {at: name for at in rows if cells[at] in without}
        rows = [at for at in rows if at not in marks and cells[at] not in with_care]
    if (name := columns.chosen.get("name", "")) and options.columns.get("type") != "":
        marks |= {at: name for at in rows if values.is_named_for_no_care(raw.columns[name][at])}
    return marks


def _areas(raw: RawTable, rows: list[int]) -> Marks:
    """DHIS2 lists a country and its districts with their facilities, at the levels above the most numerous one."""
    named = {compact(name): name for name in raw.columns}
    column = named.get("level", "")
    if not column or not (raw.format == DHIS2_FORMAT or named.keys() & {"parent", "parentid", "parentgraph", "path"}):
        return {}
    levels = {at: int(cell) for at in rows if (cell := raw.columns[column][at]).isdecimal()}
    outlined = set()
    if raw.shapes is not None:
        import shapely

        outlined = set(np.flatnonzero(shapely.get_dimensions(raw.shapes) == 2).tolist())
    counts = Counter(level for at, level in levels.items() if at not in outlined) or Counter(levels.values())
    main = max(counts, key=lambda level: (counts[level], level), default=0)
    # A hospital may hang directly under its district, as a point or by its name.
    names = raw.columns.get(named.get("name", ""), [""] * len(raw))
    return {
        at: column
        for at, level in levels.items()
        if level < main
        and (at in outlined or not (values.gives_care(names[at]) or (raw.shapes is not None and raw.shapes[at])))
    }


def _reasons(raw: RawTable, marks: Marks, columns: Columns) -> str:
    """Such as: 2 with "Closed" in "status"."""
    phrases = []
    for column in dict.fromkeys(marks.values()):
        counts = Counter(raw.columns[column][at] for at, name in marks.items() if name == column)
        if column == columns.chosen.get("name"):
            phrases.append(
                tr(
                    "{count:,} by name, such as {names}",
                    count=counts.total(),
                    names=listed([shortened(cell) for cell in counts][:2]),
                )
            )
        elif is_closing_mark(column):
            phrases.append(tr('{count:,} marked in "{column}"', count=counts.total(), column=column))
        else:
            phrases += [
                tr('{count:,} with {column} "{value}"', count=count, column=column, value=shortened(cell, 50))
                for cell, count in counts.most_common()
            ]
    return joined(phrases)


def _filter(raw: RawTable, marks: Marks, columns: Columns, options: FileOptions) -> dict[str, list[str]]:
    """The present `leave_out` with these rows added: by their values, or by id or name where others share those."""
    leave_out = {raw.column_named(name): list(cells) for name, cells in options.leave_out.items()}
    keys = [columns.chosen[meaning] for meaning in ("id", "name") if meaning in columns.chosen]
    innocent = {
        name: {fold(cell) for at, cell in enumerate(raw.columns[name]) if at not in marks}
        for name in {*marks.values(), *keys}
    }
    for at, column in marks.items():
        if name := _first_telling(raw, at, [column, *keys], innocent):
            leave_out.setdefault(name, []).append(str(raw.columns[name][at]))
    for name, cells in leave_out.items():
        dates = is_closing_mark(name) and len(set(cells)) > _MOST_DATES_LISTED and innocent.get(name) == {""}
        leave_out[name] = [ANY_VALUE] if dates else sorted(set(cells))
    return leave_out


def _first_telling(raw: RawTable, at: int, names: Iterable[str], innocent: dict[str, set[str]]) -> str:
    return next((name for name in names if (cell := raw.columns[name][at]) and fold(cell) not in innocent[name]), "")
