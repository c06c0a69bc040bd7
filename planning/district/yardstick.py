"""The same few figures for every plan, beside today's. Those of a plan that builds on others are for them all."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from geodata.language.caching import cached_by_language
from geodata.language.messages import compose, join, tr, tr_later, trn
from geodata.wording import joined, people_words
from planning.contract.currency import with_currency
from planning.contract.description import Table
from planning.contract.evaluation import Figure
from planning.contract.field_settings import CalendarSettings, MoneySettings
from planning.district.care import Care, Flags
from planning.district.stage import Stage
from planning.microplan.budget import budget_of, known_total

_EACH = tr_later("Cost a month for each person gained")


class CostFigure(Figure):
    """NaN is a cost that is not known, and is shown as that."""

    def show(self, value: float | None = None) -> str:
        return tr("not known") if math.isnan(self.value if value is None else value) else super().show(value)


@dataclass(frozen=True)
class MonthlyCost:
    """What plans add to today's costs. `known` is the part that has a price, and `missing` names the other prices."""

    known: float = 0
    missing: tuple[str, ...] = ()
    has_opening: bool = False

    @property
    def value(self) -> float:
        """NaN if it is not known."""
        return math.nan if self.missing else self.known

    def __add__(self, other: "MonthlyCost") -> "MonthlyCost":
        missing = tuple(dict.fromkeys((*self.missing, *other.missing)))
        return MonthlyCost(self.known + other.known, missing, self.has_opening or other.has_opening)

    def words(self, among: float = 1, decimals: int = 0) -> str:
        """The cost, shared `among` so many people."""
        if among <= 0:
            return tr("nobody is gained")
        scale = 10**decimals
        amount = math.floor(scale * self.known / among) / scale if self.missing else self.known / among
        shown = compose("{amount:,.2f}", amount=amount) if decimals else compose("{amount:,.0f}", amount=amount)
        if not self.missing:
            return shown
        return tr("not known (at least {amount})", amount=shown) if amount else tr("not known")


@dataclass(frozen=True, eq=False)
class Yardstick:
    stage: Stage
    money: MoneySettings
    calendar: CalendarSettings

    @property
    def limit_minutes(self) -> float:
        return self.stage.today.limit_minutes

    @property
    def people_gained(self) -> float:
        return people_near(self.stage.care) - people_near(self.stage.today)

    @property
    def care_days(self) -> float:
        return self._days(self.stage.care).value

    def within(self, limit_minutes: float) -> "Yardstick":
        """The same plans, measured by another time limit."""
        return self if limit_minutes == self.limit_minutes else replace(self, stage=self.stage.within(limit_minutes))

    @cached_by_language
    def costs(self) -> list[MonthlyCost]:
        """Of each plan of the chain."""
        return [self._cost_of(stage) for stage in self.stage.chain]

    @property
    def cost(self) -> MonthlyCost:
        return sum(self.costs, MonthlyCost())

    @cached_by_language
    def figures(self) -> tuple[Figure, ...]:
        """NaN is not known, or has no meaning."""
        gained, cost = self.people_gained, self.cost.value
        kind, each = (CostFigure, cost / gained) if gained > 0 else (Figure, math.nan)
        costs = (
            CostFigure("cost_a_month", tr("Added cost a month"), cost, money=True, better="lower"),
            kind("cost_per_person_gained", _EACH, each, decimals=2, money=True, better="lower"),
        )
        return (
            *self._reach(self.stage.care),
            Figure("people_brought_near", tr("People gained"), gained, better="higher"),
            self._days(self.stage.care),
            *(with_currency(figure, self.money.currency) for figure in costs),
        )

    @property
    def values(self) -> dict[str, float | None]:
        """For a plan file."""
        values = {f"{figure.key}_today": figure.value for figure in self._reach(self.stage.today)}
        values |= {figure.key: figure.value for figure in self.figures}
        return {key: float(value) if math.isfinite(value) else None for key, value in values.items()}

    @property
    def shares(self) -> tuple[str, str]:
        """A label, and the share of people near care today and as planned."""
        today, planned = shown_share(self.stage.today), shown_share(self.stage.care)
        label = tr("Within {minutes:,g} min of care", minutes=self.limit_minutes)
        return label, compose("{today:.0%} → {planned:.0%}", today=today, planned=planned)

    def column(self, stage: Stage | None, *, paths: bool = False) -> dict[str, str]:
        """Each figure's label and words, today or after a plan of the chain. `paths` adds those who have none."""
        today = self.stage.today
        care, nothing = stage.care if stage else today, compose("–")
        cost = sum(self.costs[: len(stage.chain)] if stage else (), MonthlyCost())
        gained, (near, mean, longest, pathless) = people_near(care) - people_near(today), self._reach(care)
        share = shown_share(care)
        words = {
            near.label: compose("{people:,.0f} ({share:.0%})", people=near.value, share=share),
            tr("People gained"): compose("{people:,.0f}", people=gained) if stage else nothing,
            (days := self._days(care)).label: days.show(),
            mean.label: mean.show(),
            longest.label: longest.show(),
            **({pathless.label: pathless.show()} if paths else {}),
            self.priced(tr("Added cost a month")): cost.words() if stage else nothing,
            self.priced(_EACH): cost.words(gained, 2) if stage else nothing,
        }
        return {str(label): str(value) for label, value in words.items()}

    @property
    def has_pathless(self) -> bool:
        return any(care.people[np.isinf(care.minutes)].any() for care in (self.stage.today, self.stage.care))

    def table(self, *, whole: bool = False) -> Table:
        """With `whole`, the plans of a chain are taken together."""
        stage = self.stage
        stages: dict[str, Stage | None] = {tr("Today"): None}
        if stage.earlier and not whole:
            stages |= {tr("With the earlier plans"): stage.earlier[-1], tr("With this plan too"): stage}
        else:
            stages[tr("With this plan")] = stage
        return table_of({name: self.column(each, paths=self.has_pathless) for name, each in stages.items()})

    @property
    def cost_notes(self) -> tuple[str, ...]:
        notes = []
        if missing := self.cost.missing:
            names = join("; ", missing)
            notes.append(tr("The cost is not known until these prices are given: {prices}.", prices=names))
            if any(charge.each is None for stage in self.stage.chain for charge in stage.work.charges):
                notes.append(tr("What a post costs to open and to operate is among the settings of the posts."))
        if self.cost.has_opening:
            years = self.money.opening_years
            notes.append(
                trn(
                    "Opening costs are spread over {count:,g} year.",
                    "Opening costs are spread over {count:,g} years.",
                    years,
                )
            )
        return tuple(notes)

    @property
    def notes(self) -> tuple[str, ...]:
        """The method, and whatever limits the figures."""
        today, care = self.stage.today, self.stage.care
        notes = [
            tr(
                "Times are on foot, at {kmh:g} km/h on the flat, for people at their villages. A facility or post "
                "counts for everyone near it, and workers and teams for the villages that they serve, whether or not "
                "everyone can be seen. Costs are those added to today's.",
                kmh=care.travel.walk_kmh,
            )
        ]
        if self.has_pathless:
            notes.append(tr("People with no path to care have no part in the mean and longest walks."))
        if not np.allclose(care.people, care.places.population):
            notes.append(tr("People who move are counted as an average over the seasons."))
        if unknown := int(care.places.population_unknown.sum()):
            notes.append(
                trn(
                    "{count:,.0f} village of unknown population is not counted.",
                    "{count:,.0f} villages of unknown population are not counted.",
                    unknown,
                )
            )
        if any(_prices_open_facilities(stage) for stage in self.stage.chain):
            notes.append(
                tr(
                    "The plan chooses among facilities that count as open today, so they gain nobody. If they are "
                    'only possible sites, give the facilities a column "existing" with "no".'
                )
            )
        if lost := float(care.people[today.near & ~care.near].sum()):
            closed = joined([care.places.names[place] for place in sorted(self.stage.closes)])
            notes.append(
                tr("Closing {closed} puts {people} beyond the limit.", closed=closed, people=people_words(lost))
            )
        return (*self.cost_notes, *notes)

    def priced(self, label: str) -> str:
        currency = self.money.currency
        return compose("{label} ({currency})", label=label, currency=currency) if currency else label

    def _reach(self, care: Care) -> tuple[Figure, Figure, Figure, Figure]:
        walking = np.isfinite(care.minutes) & (care.people > 0)
        minutes, people, unit = care.minutes[walking], care.people[walking], tr("minutes")
        mean, longest = (np.average(minutes, weights=people), minutes.max()) if walking.any() else (math.nan, math.nan)
        within = tr("People within {minutes:,g} minutes of care", minutes=self.limit_minutes)
        pathless = float(care.people[~walking].sum())
        return (
            Figure("people_near_care", within, people_near(care), better="higher"),
            Figure("mean_walk_minutes", tr("Mean walk to care"), float(mean), unit, better="lower"),
            Figure("longest_walk_minutes", tr("Longest walk to care"), float(longest), unit, better="lower"),
            Figure("people_without_path", tr("People with no path to care"), pathless, better="lower"),
        )

    def _days(self, care: Care) -> Figure:
        days = mean_days(care, care.near & ~self.stage.today.near)
        label = tr("Days with care a month, for those gained")
        return Figure("care_days_a_month", label, days, decimals=1, better="higher")

    def _cost_of(self, stage: Stage) -> MonthlyCost:
        work = replace(stage.work, charges=tuple(each for each in stage.work.charges if not each.existing))
        budget = budget_of(work, self.money, self.calendar.model_copy(update={"start": None}))
        opening = known_total(line for line in budget.average if line.once)
        known = budget.known_a_month + opening / (12 * self.money.opening_years)
        return MonthlyCost(known, budget.missing, opening > 0)


def people_near(care: Care) -> float:
    return float(care.people[care.near].sum())


def shown_share(care: Care) -> float:
    """Of the people who are near care. It never rounds up to 100%, which would hide those who are left."""
    share = people_near(care) / (float(care.people.sum()) or 1)
    return min(share, 0.99) if care.people[~care.near].any() else share


def mean_days(care: Care, chosen: Flags) -> float:
    people = care.people[chosen]
    return float(np.average(care.days[chosen], weights=people)) if people.any() else math.nan


def table_of(columns: dict[str, dict[str, str]]) -> Table:
    labels = list(dict.fromkeys(label for column in columns.values() for label in column))
    cells = {str(name): [column.get(label, "–") for label in labels] for name, column in columns.items()}
    return Table(tr("Against today"), pd.DataFrame({str(tr("Figure")): labels, **cells}))


def _prices_open_facilities(stage: Stage) -> bool:
    posts = {each.place for each in stage.work.fixed if not each.workers}
    return bool(posts & set(stage.today.facilities)) and not getattr(stage.parameters, "keep_existing", False)
