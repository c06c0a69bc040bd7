"""The people in each row of one file: counted, added up from males and females, or worked out from households."""

import numpy as np

from geodata.language.messages import join, tr, trn
from geodata.reading.meaning.cells import refuse_or_note
from geodata.reading.meaning.columns import Columns
from geodata.reading.meaning.numbers import is_number, read_numbers
from geodata.reading.meaning.people.columns import total_columns
from geodata.reading.meaning.projection import Points
from geodata.reading.question import Choice, Fix, Question
from geodata.reading.raw import RawTable
from geodata.region import Finding
from geodata.sources import FileKind, FileOptions
from geodata.wording import listed

_MOST_PEOPLE = 1e10
_USUAL_SIZE = 5


def counts_people(columns: Columns, options: FileOptions) -> bool:
    by_household = "households" in columns.chosen and options.household_size is not None
    return bool("population" in columns.chosen or columns.season_populations or columns.sexes or by_household)


def read_people(
    raw: RawTable, kind: FileKind, columns: Columns, options: FileOptions, findings: list[Finding]
) -> Points:
    """NaN where the file gives no figure."""
    people = np.full(len(raw), np.nan)
    if "population" in columns.chosen:
        people = read_count(raw, columns.chosen["population"], kind, options, findings)
    elif columns.sexes:
        people = np.add(*(read_count(raw, column, kind, options, findings) for column in columns.sexes))
        message = tr(
            '{file}: the population is the sum of "{first}" and "{second}".',
            file=raw.file,
            first=columns.sexes[0],
            second=columns.sexes[1],
        )
        findings.append(Finding("sexes", "note", message))
    people[_unknown_zeros(raw, kind, people, options, findings)] = np.nan
    if "households" in columns.chosen and not columns.rival_populations and (empty := np.isnan(people)).any():
        column, size = columns.chosen["households"], options.household_size
        if size is not None:
            estimates = np.round(read_count(raw, column, kind, options, findings) * size)
            if (used := empty & (estimates > 0 if not (estimates > 0).any() else estimates >= 0)).any():
                people[used] = estimates[used]
                message = trn(
                    '{file}: people are "{column}" times {size:g} in {count:,.0f} row.',
                    '{file}: people are "{column}" times {size:g} in {count:,.0f} rows.',
                    int(used.sum()),
                    file=raw.file,
                    column=column,
                    size=size,
                )
                findings.append(Finding("households", "note", message, float(estimates[used].sum())))
        elif counts_people(columns, options) and (
            rows := sum(is_number(raw.columns[column][at]) for at in np.flatnonzero(empty).tolist())
        ):
            message = trn(
                "{file} has households but no population in {count:,.0f} row. Give the people in a household "
                "(household_size) to count them.",
                "{file} has households but no population in {count:,.0f} rows. Give the people in a household "
                "(household_size) to count them.",
                rows,
                file=raw.file,
            )
            findings.append(Finding("households", "attention", message))
    return people


def read_count(raw: RawTable, column: str, kind: FileKind, options: FileOptions, findings: list[Finding]) -> Points:
    numbers = read_numbers(raw, column, kind, options.decimal, whole=True)
    values = numbers.values
    wrong = sorted([*numbers.unreadable, *np.flatnonzero((values < 0) | (values > _MOST_PEOPLE)).tolist()])
    values[wrong] = np.nan
    refuse_or_note(raw, kind, {at: raw.columns[column][at] for at in wrong}, column, options, findings)
    return values


def ask_for_population(raw: RawTable, kind: FileKind, columns: Columns) -> Question:
    if columns.rival_populations:
        text = tr(
            "{file} has several population columns: {names}. Which one counts?",
            file=raw.file,
            names=listed(columns.rival_populations, 12),
        )
        names = list(columns.rival_populations)
    elif "households" in columns.chosen:
        text = tr(
            '{file} counts households ("{column}"), and gives no population. How many people live in a household?',
            file=raw.file,
            column=columns.chosen["households"],
        )
        choice = Choice(tr("For example; take the average from your census"), {"household_size": _USUAL_SIZE})
        return Question(kind, "household size", text, [choice])
    else:
        text = tr(
            "{file} has no population column that CareReach recognises among {columns}.",
            file=raw.file,
            columns=listed(list(raw.columns), 12),
        )
        if kind == "villages":
            text = join(
                " ",
                [text, tr("Choose one, add a population table or raster, or give every village a default population.")],
            )
        used = {*columns.chosen.values(), *(name for pair in columns.rival_pairs for name in pair)}
        free = {name: cells for name, cells in raw.columns.items() if name not in used}
        names = [name for name, cells in free.items() if is_number(next(filter(None, cells), ""))]
        names = list(dict.fromkeys([*total_columns(names), *names]))
    return Question(kind, "population", text, [Choice(name, {"columns.population": name}) for name in names])


def _unknown_zeros(
    raw: RawTable, kind: FileKind, people: Points, options: FileOptions, findings: list[Finding]
) -> list[int]:
    """The rows whose 0 stands for "not known": all of them where nobody at all is counted, or if the user says so."""
    zeros, others = np.flatnonzero(people == 0).tolist(), int((people > 0).sum())
    if zeros and not others:
        message = tr("Every population in {file} is 0, which is taken to mean unknown.", file=raw.file)
        findings.append(Finding("unknown population", "note", message))
    elif len(zeros) > others and not options.zero_is_unknown:
        message = tr(
            "The population is 0 in {zeros:,} of the {total:,} rows of {file}. They are planned as empty villages, "
            "but 0 may mean unknown.",
            zeros=len(zeros),
            total=len(raw),
            file=raw.file,
        )
        fix = Fix(kind, tr("Take 0 as unknown"), {"zero_is_unknown": True})
        findings.append(Finding("mostly zero", "attention", message, fixes=(fix,)))
    return zeros if options.zero_is_unknown or not others else []
