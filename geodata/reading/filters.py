"""Keep some of a table's rows."""

from geodata.errors import InputError, suggest
from geodata.reading.raw import RawTable
from geodata.reading.words import clean, fold


def kept_rows(table: RawTable, keep: dict[str, list[str]]) -> list[int]:
    """The positions of the rows that have one of the listed values in every listed column, in any case."""
    positions = list(range(len(table)))
    for name, values in keep.items():
        column = table.column_named(name)
        cells, wanted = table.columns[column], {fold(clean(value)) for value in values}
        present = sorted(set(cells))
        if unknown := [value for value in values if fold(clean(value)) not in set(map(fold, present))]:
            advice = suggest(unknown[0], present)
            raise InputError(f'No row of {table.file} has "{unknown[0]}" in the column "{column}". {advice}')
        matching = {cell for cell in present if fold(cell) in wanted}
        positions = [at for at in positions if cells[at] in matching]
    if not positions:
        raise InputError(f"The filters on {', '.join(keep)} leave no row of {table.file}. Loosen one of them.")
    return positions
