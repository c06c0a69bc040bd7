"""The workbook's budget. Every amount is a formula on the sheet of unit costs, so she can rework it."""

from itertools import groupby

from dashboard.exports.microplan.cells import CENTS, FIRST_ROW, MONTH, PLAIN, TENTHS, Cell, Page, added, at
from dashboard.views.fieldwork.budget import budget_notes, item_words, month_words
from dashboard.views.fieldwork.fieldwork import Fieldwork
from geodata.language.messages import join, tr, tr_in
from planning.contract.currency import cost_heading
from planning.microplan.budget import Cost, Item, Line, Rate

_QUANTITY = {Item.DRIVING: 2, Item.DAYS: 3, Item.NIGHTS: 4, Item.FIXED: 5}  # columns of the lines
_FIRST_AMOUNT, _TOTAL, _UNKNOWN = 7, 11, 12
_VALUE = 1  # the column of the unit costs


def budget_pages(field: Fieldwork) -> list[Page]:
    """By team and month, then the lines behind that, then the unit costs."""
    currency = field.scenario.money.currency
    note = tr("Change the yellow cells, and the budget follows. An empty cell is not known; 0 costs nothing.")
    rates = _Rates(Page(tr("Unit costs"), note, [tr("Unit cost"), tr("Value"), tr("Remark")]))
    counts = tr("Driving (km)"), tr("Days away"), tr("Nights away"), tr("Number paid for"), tr_in("of measure", "Unit")
    amounts = map(cost_heading, (*item_words().values(), tr("Total of known costs")))
    note = join(" ", [tr("Amounts are in {currency}.", currency=currency) if currency else "", *budget_notes(field)])
    details = Page(
        tr("Budget lines"), note, [tr("Month"), tr("Team or cost"), *counts, *amounts, tr("Costs not known")]
    )
    rows = [_add_line(details, rates, line) for line in field.budget.lines]
    if field.schedule.dated:
        details.totals(tr("Total"), dict.fromkeys((2, 3, 4), TENTHS) | dict.fromkeys(range(7, 12), CENTS) | {12: PLAIN})
    return [_summary(field, details, rows), details, rates.page]


class _Rates:
    """Gives each rate a row the first time that it is needed."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self._cells: dict[Rate, str] = {}

    def cell(self, rate: Rate) -> str:
        if rate not in self._cells:
            self._cells[rate] = self.page.fixed(_VALUE, self._add(rate))
        return self._cells[rate]

    def _add(self, rate: Rate) -> int:
        if not rate.fuel:
            return self.page.add(rate.label, Cell(rate.value, entry=True))
        price, use = map(self.cell, rate.fuel)
        instead = self.cell(rate.instead) if rate.instead else ""
        otherwise = f"IF(COUNT({instead})=1,{instead},{_not_known()})" if instead else _not_known()
        value = tr("not known") if rate.value is None else rate.value
        formula = f"IF(COUNT({price},{use})=2,{price}*{use}/100,{otherwise})"
        return self.page.add(rate.label, Cell(value, "#,##0.000", formula), tr("Price × fuel use ÷ 100"))


def _add_line(page: Page, rates: _Rates, line: Line) -> int:
    row, costs = page.next_row, [line.cost(item) for item in Item]
    counts = [
        Cell(cost.quantity, "#,##0.000" if cost.item == Item.FIXED else TENTHS) if cost else None for cost in costs
    ]
    amounts = [_amount(cost, row, rates) if cost else None for cost in costs]
    span, priced = f"{at(_FIRST_AMOUNT, row)}:{at(_TOTAL - 1, row)}", [cost for cost in costs if cost]
    return page.add(
        Cell(line.month, MONTH) if line.month else month_words(line),
        line.name,
        *counts,
        line.unit,
        *amounts,
        Cell(added(cost.amount for cost in priced), CENTS, f"SUM({span})", bold=True),
        Cell(sum(cost.amount is None for cost in priced), PLAIN, f"{len(priced)}-COUNT({span})"),
    )


def _amount(cost: Cost, row: int, rates: _Rates) -> Cell:
    """None of something, or something that is free, costs 0 whatever else is not known."""
    factors = [at(_QUANTITY[cost.item], row), *map(rates.cell, cost.rates)]
    listed = ",".join(factors)
    formula = f"IF(COUNT({listed})={len(factors)},{'*'.join(factors)},IF(MIN({listed})=0,0,{_not_known()}))"
    return Cell(tr("not known") if cost.amount is None else cost.amount, CENTS, formula)


def _summary(field: Fieldwork, details: Page, rows: list[int]) -> Page:
    lines, dated = field.budget.lines, field.schedule.dated
    months = [
        (month_words(run[0][0]), run)
        for run in (list(run) for _, run in groupby(zip(lines, rows, strict=True), lambda each: _period(each[0])))
    ]
    note = tr("Totals hold only the costs that are known. The last row counts the others: fill in their unit costs.")
    headings = [tr("Team or cost"), *(cost_heading(words) for words, _ in months), cost_heading(tr("Total"))]
    page = Page(tr("Budget"), note, headings if dated or not months else headings[:-1])
    own: dict[tuple[int | None, str], dict[int, list[int]]] = {}
    for column, (_, run) in enumerate(months):
        for line, row in run:
            own.setdefault((line.team, line.name), {}).setdefault(column, []).append(row)

    def add(label: str, cells: list[Cell], *, bold: bool = False) -> None:
        span = f"{at(1, page.next_row)}:{at(len(cells), page.next_row)}"
        total = [Cell(added(cell.value for cell in cells), cells[0].shown, f"SUM({span})", bold=True)] if cells else []
        page.add(Cell(label, bold=bold), *cells, *(total if dated else []))

    for (_, name), by_month in own.items():
        cells = []
        for column in range(len(months)):
            found = by_month.get(column, [])
            formula = "+".join(details.fixed(_TOTAL, row) for row in found)
            cells.append(Cell(added(details.value(_TOTAL, row) for row in found), CENTS, formula))
        add(name, cells)
    teams, spans = range(FIRST_ROW, page.next_row), [range(run[0][1], run[-1][1] + 1) for _, run in months]
    add(tr("Total"), [page.total(column + 1, teams, CENTS) for column in range(len(months))], bold=True)
    for column, words in enumerate(item_words().values(), start=_FIRST_AMOUNT):
        add(tr("Of which: {item}", item=words), [details.total(column, span, CENTS, elsewhere=True) for span in spans])
    add(tr("Costs not known"), [details.total(_UNKNOWN, span, PLAIN, elsewhere=True) for span in spans], bold=True)
    return page


def _period(line: Line) -> object:
    return line.month or line.once


def _not_known() -> str:
    """As text in a formula."""
    return '"' + tr("not known").replace('"', '""') + '"'
