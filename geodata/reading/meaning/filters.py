"""Keep some of a table's rows."""

from collections import Counter

from geodata.errors import InputError, suggest
from geodata.reading.raw import RawTable
from geodata.reading.words import clean, fold, split_header, vocabulary
from geodata.region import Finding
from geodata.wording import listed

_MOST_VALUES = 1_000
_MOST_CATEGORIES = 40
_HEALTH = vocabulary(
    "medical health hospital hospitals clinic clinics dispensary doctors sante sanitaire hopital clinique dispensaire "
    "salud saude clinica"
)
_NOT_HEALTH = vocabulary(
    "education school schools agro agriculture market markets transport bank church mosque worship police ecole "
    "marche eglise mosquee escuela educacion mercado iglesia escola educacao igreja"
)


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


def filter_columns(table: RawTable) -> dict[str, list[str]]:
    """The columns that sort the rows into groups, with their values. Those with the fewest come first."""
    values = sorted(((name, set(cells)) for name, cells in table.columns.items()), key=lambda pair: len(pair[1]))
    return {name: sorted(map(str, found)) for name, found in values if 1 < len(found) <= _MOST_VALUES}


def value_counts(table: RawTable, column: str, keep: dict[str, list[str]]) -> dict[str, int]:
    """Each value of a column, with its number of rows among those that the other filters leave."""
    cells = table.columns[column]
    others = {name: values for name, values in keep.items() if table.column_named(name) != column}
    return dict(sorted(Counter(str(cells[at]) for at in kept_rows(table, others)).items()))


def health_filter(table: RawTable) -> tuple[str, list[str]] | None:
    """If a column shows that schools or markets are among the facilities: that column, and its values for health."""
    for name, cells in table.columns.items():
        if len(values := sorted(set(map(str, cells)))) <= min(_MOST_CATEGORIES, len(cells) - 1):
            health = [value for value in values if not _HEALTH.isdisjoint(split_header(value))]
            if health and any(not _NOT_HEALTH.isdisjoint(split_header(v)) for v in values if v not in health):
                return name, health
    return None


def health_findings(table: RawTable) -> list[Finding]:
    if not (found := health_filter(table)):
        return []
    column, values = found
    message = (
        f"{table.file} holds more than health facilities: only {sum(map(table.columns[column].count, values)):,} of "
        f'its {len(table):,} rows have {listed(values)} in "{column}". Keep only those, or all count as clinics.'
    )
    return [Finding("not health", "attention", message)]
