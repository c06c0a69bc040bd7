"""Which tables a plan has, under which names."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from dashboard.exports import wording
from dashboard.exports.subject import Subject
from dashboard.exports.text import distinct, file_stem
from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.budget import budget_summary, budget_table
from geodata.errors import InputError, suggest
from geodata.language.messages import compose, in_every_language, join, tr, tr_later, trn
from geodata.terrain.wording import TERRAIN_WORDS
from geodata.wording import joined, people_words, villages_words
from planning.contract.description import Calendar, Chart, Table
from planning.contract.evaluation import Figure

_CHART_MARKS = (
    "faded",
    "blank",
    "chosen",
    "tag",
    "value",
)  # columns that steer the drawing, and mean nothing to a reader
_FILES = {
    "villages": tr_later("Villages"),
    "facilities": tr_later("Facilities"),
    "roads": tr_later("Roads"),
    "areas": tr_later("Areas"),
    "travel": tr_later("Travel table"),
    "population": tr_later("Populations"),
    **TERRAIN_WORDS,
}


def all_tables(subject: Subject) -> list[Table | Calendar]:
    """The main table first. No two have the same title."""
    parts: list[Table | Calendar] = []
    if pair := subject.comparison:
        parts += _compared(pair, "")
        for letter, described in zip("AB", subject.plans, strict=True):
            parts += [
                replace(part, title=compose("{letter} {title}", letter=letter, title=part.title))
                for part in _of_plan(described)
            ]
    else:
        parts += _of_plan(subject.described)
    for exhibit in subject.exhibits:
        tables = [exhibit.table] if exhibit.table else [_chart_table(chart) for chart in exhibit.charts]
        parts += [table if len(tables) > 1 else replace(table, title=exhibit.title) for table in tables]
    for number, other in enumerate(subject.comparisons, start=1):
        if other is not pair:
            parts += _compared(other, f" {number}" if len(subject.comparisons) > 1 else "")
    titles = distinct([part.title for part in parts])
    return [
        part if title == str(part.title) else replace(part, title=title)
        for part, title in zip(parts, titles, strict=True)
    ]


def table_named(subject: Subject, name: str | None) -> Table:
    """By its title, in any capitals and any language. Without a name, the main table."""
    tables = [as_table(part) for part in all_tables(subject)]
    for matches in (
        lambda title: name in (None, str(title)),
        lambda title: file_stem(name or "") in map(file_stem, in_every_language(title)),
    ):
        if found := [table for table in tables if matches(table.title)]:
            return found[0]
    raise InputError(
        tr(
            'This plan has no table called "{name}". {hint}',
            name=name,
            hint=suggest(str(name), [str(each.title) for each in tables]),
        )
    )


def as_table(part: Table | Calendar) -> Table:
    if isinstance(part, Table):
        return part
    rows = [
        [str(label), *(str(cell.text) for cell in row)] for label, row in zip(part.row_labels, part.cells, strict=True)
    ]
    return Table(part.title, pd.DataFrame(rows, columns=[str(part.title), *map(str, part.column_labels)]))


def settings_table(described: DescribedPlan) -> Table:
    return Table(tr("Settings"), pd.DataFrame(list(described.settings().items()), columns=[tr("Setting"), tr("Value")]))


def data_table(described: DescribedPlan) -> Table:
    places, roads = described.places, described.geography.region.roads
    contents: dict[str, str] = {
        "villages": join(", ", [villages_words(len(places.villages)), people_words(places.population.sum())]),
        "facilities": trn("{count:,.0f} facility", "{count:,.0f} facilities", len(places.facilities)),
        "roads": trn("{count:,.0f} road", "{count:,.0f} roads", 0 if roads is None else len(roads)),
    }
    data = described.scenario.data
    contents["areas"] = joined(data.district)
    rows = [
        (str(_FILES.get(kind, kind.capitalize())), path.name, contents.get(kind, ""))
        for kind in data.paths()
        for path in data.paths_of(kind)
    ]
    return Table(tr("Data"), pd.DataFrame(rows, columns=[tr("Data"), tr("File"), tr("Contents")]))


def about_table(subject: Subject) -> Table:
    """What somebody who is sent only the data needs to know about it."""
    report = subject.described.scenario.report
    titles = [(tr("Title"), report.title), (tr("District"), report.district), (tr("Organisation"), report.organisation)]
    rows: list[tuple[str, str]] = [(item, words) for item, words in titles if words]
    own = subject.described.planner.question_for(subject.described.scenario.parameters)
    rows.append((tr("Question"), subject.comparison.question if subject.comparison else own))
    names = [f"{name} – " for name in subject.comparison.names] if subject.comparison else [""]
    for name, described in zip(names, subject.plans, strict=True):
        about: list[tuple[str, str]] = [(tr("Answer"), described.description.headline)]
        about.append((tr("Left out"), wording.reach(described)))
        about.append((tr("How good"), f"{wording.quality(described)}. {wording.proof(described)}"))
        about += [(tr("Shown for"), words) for words in wording.circumstances(described)]
        if described.is_plan and described.fieldwork.period:
            about.append((tr("Dates"), described.fieldwork.period))
        if described.is_priced:
            about.append((tr("Budget"), budget_summary(described.fieldwork)))
        about += [(tr("Warning"), words) for words in described.description.warnings]
        about += [(tr("Assumed"), words) for words in described.notes]
        rows += [(name + item, words) for item, words in about]
    rows += [(tr("Data"), words) for words in wording.cautions(subject)]
    rows += [
        (tr("Credits"), wording.credits(subject)),
        (tr("Made"), tr("{day}, with {program}", day=wording.today(), program=wording.maker())),
    ]
    return Table(
        tr("About"), pd.DataFrame([(item, str(words)) for item, words in rows], columns=[tr("Item"), tr("Detail")])
    )


def _of_plan(described: DescribedPlan) -> Iterator[Table | Calendar]:
    yield from described.description.tables
    yield from described.description.calendars
    yield from (make() for make in described.dated_tables.values())
    if described.is_priced:
        yield budget_table(described.fieldwork)
    rows = [(str(figure.title), _number(figure)) for figure in described.evaluation.figures]
    yield Table(tr("Figures"), pd.DataFrame(rows, columns=[tr("Figure"), tr("Value")]))
    yield from described.yardstick_tables()
    yield described.unserved_table()
    if described.evaluation.breaches:
        yield described.breaches_table()
    yield settings_table(described)


def _compared(pair: Comparison, suffix: str) -> list[Table]:
    rows = []
    for before, figure in pair.figure_pairs:
        first, second = _number(before), _number(figure)
        rows.append(
            (
                str(figure.title),
                first,
                second,
                round(second - first, figure.decimals) if before.unit == figure.unit else math.nan,
            )
        )
    figures = Table(
        tr("Figures compared"), pd.DataFrame(rows, columns=[tr("Figure"), *pair.names, tr("Change from A to B")])
    )
    return [replace(table, title=join("", [table.title, suffix])) for table in (figures, pair.settings, pair.villages)]


def _number(figure: Figure) -> float:
    """As it is shown, but a number that a spreadsheet can add up."""
    return round(float(figure.value) * (100 if figure.share else 1), figure.decimals)


def _chart_table(chart: Chart) -> Table:
    return Table(chart.title, chart.rows.drop(columns=list(_CHART_MARKS), errors="ignore"))
