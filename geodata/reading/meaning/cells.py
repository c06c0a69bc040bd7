"""What the cells of a column are like, for guessing its meaning, and what to do about unreadable ones."""

from collections.abc import Iterable

from geodata.language.messages import join, tr, trn
from geodata.reading.meaning.numbers import is_blank, is_number
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable
from geodata.reading.words import shortened
from geodata.region import Finding
from geodata.sources import FileKind, FileOptions

_SAMPLE_CELLS = 200


def filled(table: RawTable, column: str) -> int:
    return sum(not is_blank(cell) for cell in table.columns[column])


def sample(table: RawTable, column: str) -> list[str]:
    cells = [cell for cell in table.columns[column] if cell]
    return [cell for cell in cells[:: len(cells) // _SAMPLE_CELLS + 1] if not is_blank(cell)]


def mostly(answers: Iterable[bool]) -> bool:
    """Whether at least half are true. An empty column passes, so that it is reported as empty and not as missing."""
    given = list(answers)
    return 2 * sum(given) >= len(given)


def distinct(table: RawTable, column: str) -> float:
    return len(set(table.columns[column]) - {""}) / len(table)


def holds_numbers(table: RawTable, column: str) -> bool:
    return mostly(map(is_number, sample(table, column)))


def refuse_or_note(
    raw: RawTable, kind: FileKind, cells: dict[int, str], column: str, options: FileOptions, findings: list[Finding]
) -> None:
    """`column` is that of a population, or "" for coordinates."""
    if not cells:
        return
    first = [tr('"{cell}" in row {row}', cell=shortened(cells[at], 60), row=raw.rows[at]) for at in sorted(cells)[:5]]
    examples = join(", ", [*first, "…" if len(cells) > 5 else ""])
    if column:
        text = trn(
            '{file} has a population (column "{column}") that is not a number of people in {count:,.0f} row: '
            "{examples}.",
            '{file} has a population (column "{column}") that is not a number of people in {count:,.0f} rows: '
            "{examples}.",
            len(cells),
            file=raw.file,
            column=column,
            examples=examples,
        )
    else:
        text = trn(
            "{file} has coordinates that cannot be read in {count:,.0f} row: {examples}.",
            "{file} has coordinates that cannot be read in {count:,.0f} rows: {examples}.",
            len(cells),
            file=raw.file,
            examples=examples,
        )
    if not options.skip_unreadable and not raw.credit:  # she cannot correct OpenStreetMap's tags in a file
        choice = Choice(tr("Carry on, and treat those cells as empty"), {"skip_unreadable": True})
        raise Question(
            kind, "unreadable", join(" ", [text, tr("Correct the file, or carry on without those cells.")]), [choice]
        )
    findings.append(Finding("unreadable", "attention", join(" ", [text, tr("Those cells are treated as empty.")])))
