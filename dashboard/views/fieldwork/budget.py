"""The budget in words and as a table."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from dashboard.views.fieldwork.fieldwork import Fieldwork
from geodata.language.messages import compose, join, tr
from geodata.wording import joined, listed
from planning.contract.currency import cost_heading, in_currency, priced
from planning.contract.description import Table
from planning.contract.work import Period
from planning.microplan.budget import Item, Line, known_total, total


def item_words() -> dict[Item, str]:
    return {
        Item.DRIVING: tr("Driving"),
        Item.DAYS: tr("Daily allowances"),
        Item.NIGHTS: tr("Night allowances"),
        Item.FIXED: tr("Pay and other costs"),
    }


def month_words(line: Line) -> str:
    if line.month:
        return compose("{month:MMMM y}", month=line.month)
    return tr("Once") if line.once else tr("An average month")


def budget_table(field: Fieldwork) -> Table:
    """A cost that is not known is an empty cell, and so is any total that it belongs to."""
    lines = field.budget.lines
    rows = [_row(month_words(line), line.name, [line]) for line in lines]
    if field.schedule.dated:
        rows.append(_row(tr("All months"), tr("Total"), lines))
    elif monthly := [line for line in lines if not line.once]:
        rows.insert(len(monthly), _row(month_words(monthly[0]), tr("Total"), monthly))
    with in_currency(field.scenario.money.currency):
        costs = [cost_heading(words) for words in (*item_words().values(), tr("Total"))]
    columns = [tr("Month"), tr("Team or cost"), tr("Driving (km)"), tr("Days away"), tr("Nights away"), *costs]
    table = pd.DataFrame(rows, columns=columns)
    return Table(tr("Budget by month"), table if field.work.teams else table.iloc[:, [0, 1, -1]])


def budget_summary(field: Fieldwork) -> str:
    budget = field.budget
    with in_currency(field.scenario.money.currency):
        month, whole = priced(budget.known_a_month), priced(known_total(budget.lines))
        once = priced(budget.once) if budget.once else ""
    if budget.missing:
        parts = [tr("The whole cost is not known. These are not given: {rates}.", rates=listed(budget.missing, 8))]
        if budget.known_a_month:
            parts.append(tr("What is known comes to {amount} in an average month.", amount=month))
        return join(" ", parts)
    parts = [tr("The plan costs {amount} in an average month.", amount=month)]
    if once:
        parts.append(tr("A further {amount} is paid once.", amount=once))
    if field.period:
        parts.append(tr("From {period} it costs {amount} in all.", period=field.period, amount=whole))
    return join(" ", parts)


def budget_notes(field: Fieldwork) -> Iterator[str]:
    work, currency = field.work, field.scenario.money.currency
    driving = (line.cost(Item.DRIVING) for line in field.budget.average)
    per_km = next((cost.rates[0].value for cost in driving if cost), None)
    if per_km is not None and work.cost_per_km is not None and not math.isclose(per_km, work.cost_per_km):
        with in_currency(currency):
            fuel, planned = priced(per_km, ",.2f"), priced(work.cost_per_km, ",.2f")
        yield tr(
            "The budget counts fuel at {fuel} a km. The plan itself was chosen at its own setting of {planned} a km.",
            fuel=fuel,
            planned=planned,
        )
    periods = {charge.period for charge in work.charges}
    if Period.YEAR in periods:
        yield tr("The cost of operating a post in a season is spread evenly over the year.")
    if Period.CYCLE in periods:
        yield tr("Costs that the plan pays once are paid again each time that it repeats.")
    yield from unset_prices(field)


def unset_prices(field: Fieldwork) -> Iterator[str]:
    """A default is an invented figure, which a currency would pass off as a real price."""
    parameters, currency = field.scenario.parameters, field.scenario.money.currency
    fields = type(parameters).model_fields
    unset = [
        tr('"{name}"', name=setting.label)
        for key, setting in parameters.settings().items()
        if setting.money and fields[key].default and parameters.get(key) == fields[key].default
    ]
    if currency and unset:
        yield tr(
            "Still at their example values, which are not prices in {currency}: {settings}.",
            currency=currency,
            settings=joined(unset),
        )


def _row(month: str, name: str, lines: Sequence[Line]) -> tuple[object, ...]:
    costs = {item: [cost for line in lines if (cost := line.cost(item))] for item in Item}
    counts = (round(sum(cost.quantity for cost in costs[item]), 1) for item in (Item.DRIVING, Item.DAYS, Item.NIGHTS))
    amounts = [sum(math.nan if cost.amount is None else cost.amount for cost in costs[item]) for item in Item]
    whole = total(lines)
    return month, str(name), *counts, *(round(amount, 2) for amount in (*amounts, math.nan if whole is None else whole))
