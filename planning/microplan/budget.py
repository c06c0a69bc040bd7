"""What a plan costs, by team and month. A cost whose price is not known stays not known, and is never taken as 0."""

import math
from calendar import monthrange
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum

from geodata.language.messages import tr
from geodata.travel.tables import Travel
from planning.contract.field_settings import CalendarSettings, MoneySettings
from planning.contract.work import WEEKS_A_MONTH, Charge, Period, Staff, Team, Transport, Work
from planning.microplan.schedule import DatedDay, Schedule, schedule_of


class Item(StrEnum):
    DRIVING = "driving"
    DAYS = "days"
    NIGHTS = "nights"
    FIXED = "fixed"  # pay, and whatever else is paid by the period


@dataclass(frozen=True)
class Rate:
    """A unit cost, or a number that multiplies one. None is not known.

    The cost of a km comes from `fuel`, its price and its use per 100 km, where both are known, or else from `instead`.
    """

    label: str
    value: float | None
    fuel: tuple["Rate", ...] = ()
    instead: "Rate | None" = None


@dataclass(frozen=True)
class Cost:
    item: Item
    quantity: float
    rates: tuple[Rate, ...]

    @property
    def amount(self) -> float | None:
        values = [rate.value for rate in self.rates]
        if not self.quantity or 0 in values:
            return 0
        known = [value for value in values if value is not None]
        return self.quantity * math.prod(known) if len(known) == len(values) else None


@dataclass(frozen=True)
class Line:
    """What one team, or one of the plan's other charges, costs in a month. A `month` of None is an average one."""

    name: str
    month: date | None
    costs: tuple[Cost, ...]
    unit: str  # of the fixed cost's quantity
    team: int | None = None
    once: bool = False

    def cost(self, item: Item) -> Cost | None:
        return next((cost for cost in self.costs if cost.item == item), None)


@dataclass(frozen=True)
class Budget:
    """`lines` are those of the calendar's months if it has dates, and otherwise the same as `average`."""

    lines: tuple[Line, ...]
    average: tuple[Line, ...]  # a month with no holidays, and what is paid once

    @property
    def a_month(self) -> float | None:
        return total(line for line in self.average if not line.once)

    @property
    def known_a_month(self) -> float:
        return known_total(line for line in self.average if not line.once)

    @property
    def once(self) -> float | None:
        return total(line for line in self.average if line.once)

    @property
    def missing(self) -> tuple[str, ...]:
        """The labels of the rates that are needed and not known."""
        costs = (cost for line in (*self.average, *self.lines) for cost in line.costs if cost.amount is None)
        rates = (part for cost in costs for rate in cost.rates if rate.value is None for part in rate.fuel or [rate])
        return tuple(dict.fromkeys(rate.label for rate in rates if rate.value is None))


def total(lines: Iterable[Line]) -> float | None:
    amounts = [cost.amount for line in lines for cost in line.costs]
    return None if None in amounts else sum(amount or 0 for amount in amounts)


def known_total(lines: Iterable[Line]) -> float:
    return sum(cost.amount or 0 for line in lines for cost in line.costs)


def budget_of(work: Work, money: MoneySettings, calendar: CalendarSettings, travel: Travel | None = None) -> Budget:
    """With `travel`, it counts the drives that holidays and repeats add."""
    usual = schedule_of(work, calendar.model_copy(update={"start": None}))
    cycles = WEEKS_A_MONTH / work.cycle_weeks(len(calendar.weekdays)) if work.cycle_days else 0
    month = _Month(None, 1, WEEKS_A_MONTH, cycles, first=True, repeats=cycles)
    average = tuple(_lines(usual, money, month))
    if calendar.start is None:
        return Budget(average, average)
    schedule = schedule_of(work, calendar, travel)
    return Budget(tuple(line for month in _months(schedule) for line in _lines(schedule, money, month)), average)


def months_of(schedule: Schedule) -> list[date]:
    """The first day of each month that it touches."""
    days = (schedule.first + timedelta(number) for number in range((schedule.last - schedule.first).days + 1))
    return sorted({day.replace(day=1) for day in days})


@dataclass(frozen=True)
class _Month:
    """How much of each period lies in it. Each day of the schedule that it holds counts `repeats` times."""

    begins: date | None
    months: float
    weeks: float
    cycles: float
    first: bool
    repeats: float = 1

    def holds(self, day: date) -> bool:
        return self.begins in (None, day.replace(day=1))


def _months(schedule: Schedule) -> Iterator[_Month]:
    starts = [slot.due for slot in schedule.slots if slot.day == 0 and slot.due]
    for number, begins in enumerate(months_of(schedule)):
        length = monthrange(begins.year, begins.month)[1]
        days = (min(begins.replace(day=length), schedule.last) - max(begins, schedule.first)).days + 1
        cycles = sum(day.replace(day=1) == begins for day in starts)
        yield _Month(begins, days / length, days / 7, cycles, first=number == 0)


def _lines(schedule: Schedule, money: MoneySettings, month: _Month) -> Iterator[Line]:
    work = schedule.work
    pay = {charge.team: charge for charge in work.charges if charge.is_pay and charge.team is not None}
    for number, team in enumerate(work.teams):
        if not team.days and number not in pay:
            continue
        days = [day for day in schedule.by_team.get(number, ()) if month.holds(day.on)]
        if number in pay:
            paid, unit = _charged(pay[number], month)
        else:
            rate = _rate(money, "doctor_pay" if team.staff == Staff.DOCTOR else "team_pay")
            paid, unit = Cost(Item.FIXED, month.months, (rate,)), tr("months")
        costs = (replace(cost, quantity=cost.quantity * month.repeats) for cost in _field(work, team, days, money))
        yield Line(team.name, month.begins, (*costs, paid), unit, number)
    for charge in work.charges:
        cost, unit = _charged(charge, month)
        if cost.quantity and charge is not pay.get(charge.team or 0):
            yield Line(charge.label, month.begins, (cost,), unit, charge.team, once=charge.period == Period.ONCE)


def _field(work: Work, team: Team, days: Sequence[DatedDay], money: MoneySettings) -> Iterator[Cost]:
    """A day is in the field if any of it is spent away from the base, even a day off between two nights away."""
    if team.people is not None:
        people = Rate(tr("People who travel together"), team.people)
    else:
        people = _rate(money, "doctor_team_size" if team.staff == Staff.DOCTOR else "team_size")
    away = sum(
        any(place != team.base for place in (day.work.start, *(s.place for s in day.work.stops))) for day in days
    )
    yield Cost(Item.DRIVING, sum(day.work.km for day in days), (_km_rate(work, team, money),))
    yield Cost(Item.DAYS, away + sum(max(day.nights - 1, 0) for day in days), (people, _rate(money, "day_allowance")))
    yield Cost(Item.NIGHTS, sum(day.nights for day in days), (people, _rate(money, "night_allowance")))


def _km_rate(work: Work, team: Team, money: MoneySettings) -> Rate:
    price, use = _rate(money, "fuel_price"), _rate(money, f"{team.transport}_litres_per_100_km")
    instead = None if work.cost_per_km is None else Rate(tr("A km, if fuel is not given"), work.cost_per_km)
    value = work.cost_per_km if price.value is None or use.value is None else price.value * use.value / 100
    label = tr("A km by motorbike") if team.transport == Transport.MOTORBIKE else tr("A km by vehicle")
    return Rate(label, value, (price, use), instead)


def _rate(money: MoneySettings, key: str) -> Rate:
    return Rate(str(MoneySettings.model_fields[key].title), getattr(money, key))


def _charged(charge: Charge, month: _Month) -> tuple[Cost, str]:
    name = charge.label
    periods, label, unit = {
        Period.WEEK: (month.weeks, tr("{cost}, each, a week", cost=name), tr("weeks")),
        Period.CYCLE: (month.cycles, tr("{cost}, each, a cycle of the plan", cost=name), tr("cycles")),
        Period.YEAR: (month.months / 12, tr("{cost}, each, a year", cost=name), tr("years")),
        Period.ONCE: (float(month.first), tr("{cost}, each, paid once", cost=name), tr("paid once")),
    }[charge.period]
    return Cost(Item.FIXED, charge.count * periods, (Rate(label, charge.each),)), unit
