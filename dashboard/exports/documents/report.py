"""What the report says, in the order that a busy reader needs it."""

from collections.abc import Iterator
from functools import partial
from itertools import count

import pandas as pd

from dashboard.exports import wording
from dashboard.exports.data.tables import data_table, settings_table
from dashboard.exports.documents.blocks import (
    Block,
    Figures,
    Heading,
    NewPage,
    Paragraph,
    Picture,
    calendar_grids,
    paired_grid,
    table_grid,
)
from dashboard.exports.documents.letterhead import title_block
from dashboard.exports.graphics.charts import chart_height, chart_note, draw_chart
from dashboard.exports.maps.map_figure import MapFigure, Panel, map_figure_of
from dashboard.exports.subject import Subject, paired_choice
from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.budget import budget_notes, budget_summary, budget_table
from dashboard.views.scene import changes_scene
from geodata.language.messages import join, tr, trn
from geodata.wording import people_words, villages_words
from planning.contract.description import Chart, Table

WHOLE_TABLE_ROWS = 400  # a district's villages are all listed
_EXCERPT_ROWS = 100  # of a table that nobody would read on paper
_OPENING_CAUTIONS = 2
_MOST_CALENDARS, _MOST_FINDINGS, _MOST_REASONS = 30, 12, 6


def _of_plan(heading: str, letter: str) -> str:
    return tr("{heading} (plan {letter})", heading=heading, letter=letter) if letter else heading


class Report:
    """`on_screen` is for the interactive map, which has its own map, and no pages to run out of."""

    def __init__(self, subject: Subject, *, on_screen: bool = False) -> None:
        self.subject, self.on_screen = subject, on_screen
        self._figure_numbers = count(1)

    def blocks(self) -> list[Block]:
        return [*self.opening(), *self._maps(), *self.body()]

    def opening(self) -> Iterator[Block]:
        subject, described = self.subject, self.subject.described
        if pair := subject.comparison:
            yield title_block(described, wording.title(subject), pair.title, wording.today())
            yield Paragraph(pair.question, "lead")
            for name, plan in zip(pair.names, subject.plans, strict=True):
                yield Paragraph(f"{name}. {wording.panel_caption(plan)}", "bullet")
            yield Paragraph(pair.summary)
            yield from self._cautions()
            return
        below = join(" · ", [described.name, *wording.circumstances(described), wording.today()])
        title = described.scenario.report.title
        yield title_block(described, title or described.description.headline, described.planner.title, below)
        question = described.planner.question_for(described.scenario.parameters)
        yield Paragraph(tr("The question: {question}", question=question), "lead")
        answer = tr("The answer: {answer}.", answer=str(described.description.headline).rstrip("."))
        yield Paragraph(join(" ", [answer, wording.reach(described), wording.verdict(described)]), "lead")
        if figures := wording.main_figures(described):
            yield Figures(figures)
        yield from self._warnings(described)
        yield from self._cautions()

    def body(self) -> Iterator[Block]:
        subject = self.subject
        letters = ["A", "B"] if subject.comparison else [""]
        plans = list(zip(subject.plans, letters, strict=True))
        if subject.comparison:
            yield from self._comparison(subject.comparison)
        else:
            yield from self._yardstick(subject.described)
            yield Heading(tr("The plan in figures") if subject.described.is_plan else tr("In figures"))
            yield paired_grid(subject.described.figures_table())
            for chart in subject.described.description.charts:
                yield from self._chart(chart)
        for described, letter in plans:
            yield from self._not_reached(described, letter)
        for described, letter in plans:
            yield from self._budget(described, letter)
        for exhibit in subject.exhibits:
            yield Heading(exhibit.title)
            yield Paragraph(exhibit.summary)
            for chart in exhibit.charts:
                yield from self._chart(chart)
            yield from self._table(exhibit.table) if exhibit.table else ()
        for pair in subject.comparisons[1 if subject.comparison else 0 :]:
            yield from self._comparison(pair)
        for described, letter in plans:
            yield from self._proof(described, letter)
        for described, letter in plans:
            yield Heading(_of_plan(tr("Settings used"), letter))
            yield paired_grid(settings_table(described))
        yield from self._data()
        for described, letter in plans:
            yield from self._schedules(described, letter)

    def _warnings(self, described: DescribedPlan) -> Iterator[Block]:
        for words in filter(None, [wording.doubt(described), *described.description.warnings]):
            yield Paragraph(words, "warning")

    def _cautions(self) -> Iterator[Block]:
        """The worst, where the answer is read. All of them stand under the data."""
        lines = wording.cautions(self.subject)
        yield from (Paragraph(words, "warning") for words in lines[:_OPENING_CAUTIONS])
        if left := len(lines[_OPENING_CAUTIONS:]):
            yield Paragraph(
                trn(
                    "The section on the data has {count:,.0f} more finding.",
                    "The section on the data has {count:,.0f} more findings.",
                    left,
                ),
                "note",
            )

    def _maps(self) -> Iterator[Block]:
        subject = self.subject
        if not subject.described.is_plan:
            yield from self._map(
                map_figure_of(subject), f"{subject.described.planner.title}. {wording.map_note(subject)}"
            )
            return
        if subject.comparison:
            what = (
                tr("The two plans, in part of the area.") if subject.bounds else tr("The two plans, across the area.")
            )
        else:
            what = tr("The plan, in part of the area.") if subject.bounds else tr("The plan, across the area.")
        yield from self._map(map_figure_of(subject), join(" ", [what, wording.map_note(subject)]))
        if not subject.side_by_side and paired_choice(subject.described):
            yield from self._map(map_figure_of(subject.every_season), tr("The plan in each season."))

    def _map(self, map_figure: MapFigure, caption: str) -> Iterator[Block]:
        """Maps of wide areas stand one above the other."""
        across = 1 if map_figure.shape > 1.15 else min(len(map_figure.panels), 2)
        height = min((470 / across / map_figure.shape + 45) * -(-len(map_figure.panels) // across) + 110, 660)
        yield Picture(
            map_figure.draw,
            caption,
            max(height, 340),
            least=340 if len(map_figure.panels) == 1 else max(340, 0.75 * height),
        )
        yield self._caption(caption)

    def _chart(self, chart: Chart) -> Iterator[Block]:
        if not chart.rows.empty:
            yield Picture(partial(draw_chart, chart=chart), chart.title, chart_height(chart))
            yield self._caption(f"{chart.title}{'' if str(chart.title)[-1:] in '.?' else '.'} {chart_note(chart)}")

    def _caption(self, words: str) -> Paragraph:
        return Paragraph(tr("Figure {number}. {caption}", number=next(self._figure_numbers), caption=words), "note")

    def _table(self, table: Table) -> Iterator[Block]:
        rows = len(table.rows)
        whole = self.on_screen or rows <= WHOLE_TABLE_ROWS
        yield table_grid(table, None if whole else _EXCERPT_ROWS) if rows else Paragraph(tr("None."))
        if not whole:
            yield Paragraph(
                tr(
                    "These are the first {shown} of {rows:,} rows. The Excel export has all.",
                    shown=_EXCERPT_ROWS,
                    rows=rows,
                ),
                "note",
            )

    def _not_reached(self, described: DescribedPlan, letter: str) -> Iterator[Block]:
        yield Heading(_of_plan(tr("Who is not reached, and why"), letter))
        yield Paragraph(wording.reach(described))
        table = described.unserved_table()
        people_column, why_column = table.rows.columns[-2:]
        reasons = table.rows.groupby(why_column)[people_column].agg(["size", "sum"]).sort_values("sum", ascending=False)
        if len(table.rows) > 2 * _MOST_REASONS >= 2 * len(reasons):
            for reason, (villages, people) in reasons.iterrows():
                who = join(", ", [villages_words(int(villages)), people_words(people) if people else ""])
                yield Paragraph(tr("{plan}: {words}", plan=who, words=reason), "bullet")
        if len(table.rows):
            yield from self._table(table)
        if described.evaluation.breaches:
            yield Heading(tr("Rules that this plan breaks"), 2)
            yield from self._table(described.breaches_table())

    def _yardstick(self, described: DescribedPlan) -> Iterator[Block]:
        for number, table in enumerate(described.yardstick_tables()):
            yield Heading(table.title, 2 if number else 1)
            yield from self._table(table)
            yield from (Paragraph(words, "note") for words in (() if number else described.yardstick.notes))

    def _budget(self, described: DescribedPlan, letter: str) -> Iterator[Block]:
        if described.is_priced:
            table = budget_table(described.fieldwork)
            yield Heading(_of_plan(table.title, letter))
            yield Paragraph(budget_summary(described.fieldwork))
            yield from self._table(table)
            yield from (Paragraph(words, "note") for words in budget_notes(described.fieldwork))

    def _comparison(self, pair: Comparison) -> Iterator[Block]:
        yield Heading(tr("{second}, set against {first}", second=pair.names[1], first=pair.names[0]))
        yield from self._table(pair.figures)
        notes = dict.fromkeys(words for each in pair.yardsticks for words in each.notes)
        yield from (Paragraph(words, "note") for words in notes)
        yield Heading(pair.settings.title, 2)
        yield from self._table(pair.settings)
        yield Heading(pair.villages.title, 2)
        yield Paragraph(pair.summary)
        if pair.changes and not self.on_screen:
            yield from self._map(
                MapFigure((Panel(changes_scene(pair)),), self.subject.bounds), f"{pair.villages.title}."
            )
        yield from self._table(pair.villages) if len(pair.villages.rows) else ()

    def _proof(self, described: DescribedPlan, letter: str) -> Iterator[Block]:
        if not described.is_plan:
            return
        result = described.result
        yield Heading(_of_plan(tr("How good the plan is"), letter))
        yield Paragraph(f"{wording.quality(described)}. {wording.proof(described)}")
        if letter:
            yield from (Paragraph(words, "warning") for words in described.description.warnings)
        method = described.planner.methods.get(result.method)
        search = (
            tr(
                "Search: {method}, {seconds:,.1f} s, seed {seed}.",
                method=method.label,
                seconds=result.seconds,
                seed=result.seed,
            )
            if method and result.seconds
            else ""
        )
        yield Paragraph(join(" ", [search, tr("The rules follow {study}", study=described.planner.citation)]), "note")

    def _data(self) -> Iterator[Block]:
        plans = self.subject.plans
        yield Heading(tr("Data used"))
        files = pd.concat([data_table(described).rows for described in plans]).drop_duplicates()
        yield from self._table(Table(tr("Data"), files))
        yield Paragraph(wording.credits(self.subject), "note")
        if cautions := wording.cautions(self.subject):
            yield Heading(tr("What in the data bears on the answer"), 2)
            yield from (Paragraph(words, "bullet") for words in cautions)
        findings = [each for plan in plans for each in plan.findings if each not in plan.cautions]
        notes = [wording.distances(described) for described in plans]
        notes += [note for described in plans for note in described.description.notes]
        yield Heading(tr("What was assumed or repaired"), 2)
        for note in dict.fromkeys([*notes, *(finding.message for finding in findings[:_MOST_FINDINGS])]):
            yield Paragraph(note, "bullet")

    def _schedules(self, described: DescribedPlan, letter: str) -> Iterator[Block]:
        calendars, tables = described.description.calendars, described.description.tables
        tables += tuple(make() for make in described.dated_tables.values())
        if calendars or tables:
            yield NewPage()
            yield Heading(
                _of_plan(tr("Annex: the plan in detail"), letter) if described.is_plan else tr("Annex: in detail")
            )
        most = None if self.on_screen else _EXCERPT_ROWS
        for calendar in calendars[:_MOST_CALENDARS]:
            yield Heading(calendar.title, 2)
            yield from calendar_grids(calendar, most)
            if most and len(calendar.cells) > most:
                yield Paragraph(
                    tr("These are the first {shown} of {rows:,} rows.", shown=most, rows=len(calendar.cells)), "note"
                )
        if len(calendars) > _MOST_CALENDARS:
            left = len(calendars) - _MOST_CALENDARS
            yield Paragraph(
                trn(
                    "The Excel export has {count:,.0f} more calendar.",
                    "The Excel export has {count:,.0f} more calendars.",
                    left,
                ),
                "note",
            )
        for table in tables:
            yield Heading(table.title, 2)
            yield from self._table(table)
