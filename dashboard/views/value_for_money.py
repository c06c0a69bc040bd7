"""People gained against cost, for plans of any planners."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from dashboard.views.described_plan import DescribedPlan
from geodata.language.caching import cached_by_language
from geodata.language.messages import compose, join, tr, trn
from geodata.wording import joined, listed, people_words
from planning.contract.description import Chart, Table
from planning.contract.field_settings import MoneySettings
from planning.district.yardstick import Yardstick

_MOST_LETTERS = 28  # of a name on the chart


@dataclass(frozen=True, eq=False)
class ValueForMoney:
    """Every plan is measured by the same time limit. Those that cannot share the chart's axes are in the table only."""

    plans: Sequence[DescribedPlan]
    limit_minutes: float

    @cached_by_language
    def yardsticks(self) -> list[Yardstick]:
        return [plan.yardstick.within(self.limit_minutes) for plan in self.plans]

    @property
    def title(self) -> str:
        return tr("People gained against cost")

    @cached_by_language
    def _plotted(self) -> list[tuple[str, Yardstick]]:
        """Those with some known cost, in the latest currency. Nothing is ever converted."""
        pairs = zip((plan.name for plan in self.plans), self.yardsticks, strict=True)
        priced = [(name, each) for name, each in pairs if each.cost.known or not each.cost.missing]
        return [(name, each) for name, each in priced if each.money.currency == priced[-1][1].money.currency]

    @property
    def chart(self) -> Chart | None:
        if not self._plotted:
            return None
        cost = str(self._plotted[0][1].priced(tr("Added cost a month")))
        gained = str(tr("People gained within {minutes:,g} minutes of care", minutes=self.limit_minutes))
        rows = [(0, 0, str(tr("Today")), False)]
        for name, each in self._plotted:
            short = name if len(name) <= _MOST_LETTERS else compose("{name}…", name=name[: _MOST_LETTERS - 1])
            tag = tr("{plan} (part of its cost)", plan=short) if each.cost.missing else short
            rows.append((round(each.cost.known), round(each.people_gained), str(tag), bool(each.cost.missing)))
        return Chart("scatter", self.title, pd.DataFrame(rows, columns=[cost, gained, "tag", "faded"]), cost, gained)

    @property
    def table(self) -> Table:
        """The most people gained first."""
        rows = [
            {
                tr("Plan"): plan.name,
                tr("Made of"): join(" + ", [stage.planner.title for stage in each.stage.chain]),
                tr("People gained"): round(each.people_gained),
                tr("Days with care a month"): round(each.care_days, 1),
                tr("Cost a month"): _in_currency(each.cost.words(), each),
                tr("For each person gained"): _in_currency(each.cost.words(each.people_gained, 2), each),
            }
            for plan, each in sorted(zip(self.plans, self.yardsticks, strict=True), key=lambda p: -p[1].people_gained)
        ]
        cells = [{str(key): str(cell) if isinstance(cell, str) else cell for key, cell in row.items()} for row in rows]
        return Table(self.title, pd.DataFrame(cells))

    @property
    def summary(self) -> str:
        """No plan is called the cheapest while one whose cost is not known might be."""
        named = zip((plan.name for plan in self.plans), self.yardsticks, strict=True)
        gaining = [(name, each) for name, each in named if each.people_gained > 0]
        if not gaining:
            return tr("No plan brings more people within {minutes:,g} minutes of care.", minutes=self.limit_minutes)
        name, most = max(gaining, key=lambda pair: pair[1].people_gained)
        sentences = [tr("“{plan}” gains the most: {people}.", plan=name, people=people_words(most.people_gained))]
        if (level := [name for name, each in gaining if round(each.people_gained) == round(most.people_gained)])[1:]:
            plans = joined([listed([name]) for name in level])
            sentences = [
                tr("{plans} gain the most: {people} each.", plans=plans, people=people_words(most.people_gained))
            ]
        name, least = min(gaining, key=lambda pair: pair[1].cost.known / pair[1].people_gained)
        if len(gaining) > 1 and not least.cost.missing and len({each.money.currency for _, each in gaining}) == 1:
            each = _in_currency(least.cost.words(least.people_gained, 2), least)
            sentences.append(tr("“{plan}” costs least for each person gained: {cost} a month.", plan=name, cost=each))
        return join(" ", sentences)

    @property
    def notes(self) -> list[str]:
        notes: list[str] = []
        plotted = [each for _, each in self._plotted]
        if any(each.cost.missing for each in plotted):
            notes.append(tr("A grey point stands at the part of its cost that is known."))
        if left := [plan.name for plan, each in zip(self.plans, self.yardsticks, strict=True) if each not in plotted]:
            notes.append(
                trn(
                    "{plans} is not on the chart: its cost is not known, or is in another currency.",
                    "{plans} are not on the chart: their costs are not known, or are in another currency.",
                    len(left),
                    plans=listed(left),
                )
            )
        if missing := dict.fromkeys(price for each in self.yardsticks for price in each.cost.missing):
            notes.append(tr("These prices are still to be given: {prices}.", prices=join("; ", missing)))
        if len({each.values["people_near_care_today"] for each in self.yardsticks}) > 1:
            notes.append(
                tr("The plans differ in their seasons, data or what-ifs, so each is set against its own today.")
            )
        return notes


def with_prices(own: MoneySettings, present: MoneySettings) -> MoneySettings:
    """A pinned plan's prices, with the present ones for those that it lacks. Never across currencies."""
    if own.currency not in ("", present.currency):
        return own
    return own.model_copy(update={key: value for key, value in present if getattr(own, key) in (None, "")})


def _in_currency(words: str, yardstick: Yardstick) -> str:
    currency, cost = yardstick.money.currency, yardstick.cost
    if not currency or cost.missing or not yardstick.people_gained > 0:
        return words
    return tr("{amount} {currency}", amount=words, currency=currency)
