"""A plan that a user writes down in a spreadsheet, and the template for it."""

from pathlib import Path

import pandas as pd

from dashboard.views.described_plan import DescribedPlan
from geodata.errors import InputError
from geodata.language.catalogues import languages
from geodata.language.messages import (
    tr,
    tr_later,
)
from geodata.language.reader import reader_locale, reading_in
from geodata.reading.meaning.template import open_list
from planning.contract.description import Table
from planning.contract.result import ENTERED, Result

NAME = tr_later("Our current plan")


def template(described: DescribedPlan) -> bytes:
    """An Excel workbook, filled in with this plan for her to overwrite."""
    from dashboard.exports.data.spreadsheets import table_workbook

    return table_workbook(Table(str(NAME), _rows(described)))


def entered_plan(path: Path, beside: DescribedPlan) -> DescribedPlan:
    """The plan in the spreadsheet, under the same settings as `beside`. It may break any rule.

    The template may have been written in any language.
    """
    table = open_list(path, _headings(beside, reader_locale()), [_headings(beside, code) for code in languages()])
    try:
        plan = beside.planner.from_rows(beside.problem, pd.DataFrame(table.columns, index=table.rows))
    except InputError as error:
        raise InputError(*(tr("{file}: {fault}", file=path.name, fault=fault) for fault in error.faults)) from None
    evaluation, scenario = beside.planner.evaluate(beside.problem, plan, {}), beside.scenario
    result = Result(
        planner=scenario.planner,
        status="feasible",
        objective=evaluation.objective,
        method=ENTERED,
        season=scenario.season_in_force,
        parameters=scenario.parameters.model_dump(mode="json"),
        locks=scenario.locks,
        plan=plan.model_dump(mode="json", exclude_none=True),
    )
    return DescribedPlan(scenario, result, name=NAME)


def _headings(described: DescribedPlan, locale: str) -> list[str]:
    with reading_in(locale):
        return [str(column) for column in _rows(described).columns]


def _rows(described: DescribedPlan) -> pd.DataFrame:
    return described.planner.to_rows(described.problem, described.plan, described.view)
