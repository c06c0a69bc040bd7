"""What the cells of a column are like, for guessing its meaning, and what to do about unreadable ones."""

from collections.abc import Iterable

from geodata.reading.meaning.numbers import is_blank, is_number
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable
from geodata.reading.words import shortened
from geodata.region import Finding
from geodata.sources import FileKind, FileOptions
from geodata.wording import counted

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
