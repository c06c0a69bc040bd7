import pytest

from planning.contract.field_settings import CalendarSettings, MoneySettings
from planning.contract.work import WEEKS_A_MONTH, Charge, Period, Work
from planning.microplan.budget import budget_of, total
from tests.planning.microplan.teams import ROAD, calendar, team

MONEY = MoneySettings(
    fuel_price=2, vehicle_litres_per_100_km=10, day_allowance=5, night_allowance=7, team_size=3, team_pay=930
)
TRIP = Work((team([1, 2, 3], sleeps_out=True),), 3, week_days=3)  # 60 km, 3 days and 2 nights a week


def test_each_month_pays_for_the_days_that_fall_in_it():
    lines = budget_of(TRIP, MONEY, calendar(start=29, weeks=2), ROAD).lines
    assert [(line.month.month, [cost.amount for cost in line.costs]) for line in lines] == [
        (3, pytest.approx([12, 45, 42, 930 * 3 / 31])),
        (4, pytest.approx([12, 45, 42, 930 * 11 / 30])),
    ]


def test_a_holiday_on_the_road_is_a_day_and_a_night_more():
    usual, with_holiday = (total(budget_of(TRIP, MONEY, each, ROAD).lines) for each in (calendar(), calendar(2)))
    assert with_holiday - usual == pytest.approx(3 * (5 + 7))


def test_an_average_month_needs_no_dates():
    assert budget_of(TRIP, MONEY, CalendarSettings()).a_month == pytest.approx(99 * WEEKS_A_MONTH + 930)


def test_a_price_that_is_not_given_is_not_known_and_0_is_free():
    budget = budget_of(TRIP, MONEY.changed(fuel_price=None), CalendarSettings())
    assert (budget.a_month, budget.missing) == (None, ("Fuel, a litre",))
    assert budget.known_a_month == pytest.approx(87 * WEEKS_A_MONTH + 930)
    free = MONEY.changed(day_allowance=0, night_allowance=0, team_size=None)
    assert budget_of(TRIP, free, CalendarSettings()).a_month == pytest.approx(12 * WEEKS_A_MONTH + 930)


def test_a_rate_that_nothing_needs_is_not_missed():
    work = Work((team([1]),), 1, week_days=1)
    assert budget_of(work, MONEY.changed(night_allowance=None), CalendarSettings()).missing == ()


def test_fuel_replaces_the_planners_cost_of_a_km_and_is_not_added_to_it():
    work = Work(TRIP.teams, 3, week_days=3, cost_per_km=1.5)
    driving = [budget_of(work, money, calendar()).lines[0].costs[0].amount for money in (MoneySettings(), MONEY)]
    assert driving == pytest.approx([90, 12])


def test_posts_cost_a_year_of_operating_and_one_opening():
    work = Work(charges=(Charge("Operating", 2, 600, Period.YEAR), Charge("Opening", 1, 5000, Period.ONCE)))
    budget = budget_of(work, MoneySettings(), calendar())
    assert (budget.a_month, budget.once, total(budget.lines)) == pytest.approx((100, 5000, 6200))
