"""Keep some of a table's rows, or leave some out."""

from collections import Counter

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.reading.raw import RawTable
from geodata.reading.words import clean, fold
from geodata.sources import FileOptions

_MOST_VALUES = 1_000
ANY_VALUE = "*"


def wanted_rows(table: RawTable, options: FileOptions) -> list[int]:
    """The positions of the rows that `keep` keeps and `leave_out` does not leave out. There may be none."""
    positions = kept_rows(table, options.keep)
    for name, values in options.leave_out.items():
        cells, unwanted = table.columns[table.column_named(name)], {fold(clean(value)) for value in values}
        matching = {cell for cell in set(cells) if fold(cell) in unwanted or (cell and ANY_VALUE in unwanted)}
        positions = [at for at in positions if cells[at] not in matching]
    return positions


def kept_rows(table: RawTable, keep: dict[str, list[str]]) -> list[int]:
    """The positions of the rows that have one of the listed values in every listed column, in any case."""
    positions = list(range(len(table)))
    for name, values in keep.items():
        column = table.column_named(name)
        cells, wanted = table.columns[column], {fold(clean(value)) for value in values}
        present = sorted(set(cells))
        if unknown := [value for value in values if fold(clean(value)) not in set(map(fold, present))]:
            advice = suggest(unknown[0], present)
            raise InputError(
                tr(
                    'No row of {file} has "{value}" in the column "{column}". {advice}',
                    file=table.file,
                    value=unknown[0],
                    column=column,
                    advice=advice,
                )
            )
        matching = {cell for cell in present if fold(cell) in wanted}
        positions = [at for at in positions if cells[at] in matching]
    if not positions:
        raise InputError(
            tr(
                "The filters on {columns} leave no row of {file}. Loosen one of them.",
                columns=", ".join(keep),
                file=table.file,
            )
        )
    return positions


def filter_columns(table: RawTable) -> dict[str, list[str]]:
    """The columns that sort the rows into groups, with their values. Those with the fewest come first."""
    values = sorted(((name, set(cells)) for name, cells in table.columns.items()), key=lambda pair: len(pair[1]))
    return {name: sorted(map(str, found)) for name, found in values if 1 < len(found) <= _MOST_VALUES}


def value_counts(table: RawTable, column: str, keep: dict[str, list[str]]) -> dict[str, int]:
    """Each value of a column, with its number of rows among those that the other filters leave."""
    cells = table.columns[column]
    others = {name: values for name, values in keep.items() if table.column_named(name) != column}
    return dict(sorted(Counter(str(cells[at]) for at in kept_rows(table, others)).items()))
