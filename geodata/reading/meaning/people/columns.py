"""Which columns count people or households."""

import numpy as np

from geodata.reading.meaning import headers as words
from geodata.reading.meaning.cells import holds_numbers
from geodata.reading.meaning.numbers import parse_number
from geodata.reading.raw import RawTable
from geodata.reading.words import split_header

_ROWS_ADDED_UP = 200


def population_rest(name: str) -> tuple[str, ...] | None:
    parts = split_header(name)
    if words.POPULATION.isdisjoint(parts) or not words.NOT_POPULATION.isdisjoint(parts):
        return None
    return tuple(part for part in parts if part not in words.POPULATION | words.POPULATION_FILLERS)


def population_columns(table: RawTable, names: list[str]) -> list[str]:
    """The columns that are equally likely to count everybody."""

    def rank(name: str) -> int:
        rest = population_rest(name)
        if split_header(name) == ("population",):
            return 0
        if rest is None:
            return 3 if table.tags.get(name, "").replace(" ", "") in ("#population", "#population+total") else 9
        if any(part.isdigit() and len(part) != 4 and len(rest) + len(part) != 3 for part in rest):
            return 9  # an age band, as in POP_0_4; a year has four digits, or two
        if not holds_numbers(table, name):
            return 9
        return 1 if not rest else 2 if all(part.isdigit() for part in rest) else 9

    ranks = {name: rank(name) for name in names}
    likely = [name for name in names if ranks[name] < 9]
    likely = [name for name in likely if any(parse_number(cell) > 0 for cell in table.columns[name])] or likely
    return [name for name in likely if ranks[name] == min(map(ranks.__getitem__, likely))] or _totals(table, names)


def sex_columns(table: RawTable, names: list[str]) -> tuple[str, ...]:
    """The two columns that count males and females of all ages, if there are just two."""
    fillers = words.POPULATION | words.POPULATION_FILLERS
    found = [name for name in names if _says_only(name, words.SEXES, fillers) and holds_numbers(table, name)]
    if len(found) > 2:  # beside TOT_M and TOT_F, TOT_P is persons
        found = [name for name in found if "p" not in split_header(name)]
    sexes = {words.SEXES.intersection(split_header(name)) for name in found}
    return tuple(found) if len(found) == len(sexes) == 2 else ()


def household_column(table: RawTable, names: list[str]) -> str:
    found = (name for name in names if _says_only(name, words.HOUSEHOLDS, words.HOUSEHOLD_FILLERS))
    return next((name for name in found if any(table.columns[name]) and holds_numbers(table, name)), "")


def total_columns(names: list[str]) -> list[str]:
    """The columns that are named as a total, without saying of what."""
    return [name for name in names if _says_only(name, words.TOTAL, words.POPULATION_FILLERS)]


def _totals(table: RawTable, names: list[str]) -> list[str]:
    """A total is the population if the males and females add up to it."""

    def figures(name: str) -> list[float]:
        # Either mark may separate thousands, and people have no decimals worth keeping here.
        cells = table.columns[name][:_ROWS_ADDED_UP]
        return [parse_number(cell, "," if cell[-4:-3] == "." and type(cell) is str else ".") for cell in cells]

    def adds_up(name: str) -> bool:
        total, both = np.array(figures(name)), np.sum([figures(sex) for sex in sexes], axis=0)
        known = np.isfinite(total + both)
        return bool(known.any() and np.isclose(total[known], both[known], rtol=0.05).mean() > 0.5)

    sexes = sex_columns(table, names)
    return [name for name in total_columns(names) if sexes and name not in sexes and adds_up(name)][:1]


def _says_only(name: str, meant: frozenset[str], fillers: frozenset[str]) -> bool:
    parts = {part for part in split_header(name) if not (part.isdigit() and len(part) == 4)}
    return bool(parts & meant) and parts <= meant | fillers
