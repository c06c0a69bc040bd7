from datetime import date, datetime, time

import openpyxl
import pytest
from xlsxwriter import Workbook

from dashboard.exports.formats import export
from dashboard.exports.microplan.cells import DAY, FIRST_ROW, Cell, Page, write_pages
from dashboard.exports.subject import Subject
from geodata.language.reader import reading_in
from planning.microplan.budget import known_total
from tests.dashboard.exports.district import FORMULA, PLANS, described_in
from tests.dashboard.exports.microplan.formulas import LIBREOFFICE, evaluated, recalculated, stored_values

DATES = {"calendar.start": "2027-03-22", "calendar.weeks": 4, "calendar.holidays": "2027-03-23"}
MONEY = {"currency": "INR", "fuel_price": 95, "vehicle_litres_per_100_km": 12, "day_allowance": 300, "team_size": 3}


@pytest.fixture(scope="module")
def microplans(district, tmp_path_factory):
    """Each planner's with dates and some prices, and one with neither."""
    folder = tmp_path_factory.mktemp("microplans")
    plans = {planner: described_in(district, planner, **DATES, **MONEY) for planner in PLANS}
    plans["bare"] = described_in(district, "doctors")
    for name, described in plans.items():
        export(Subject(described), folder / f"{name}.xlsx", kind="microplan")
    return {name: (described, folder / f"{name}.xlsx") for name, described in plans.items()}


def rows(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows(min_row=5, values_only=True))


def row_named(sheet, name):
    return next(row for row in sheet.iter_rows(min_row=5) if row[0].value == name)


def reworked(path):
    """With the price of fuel doubled, and a team's pay filled in."""
    book = openpyxl.load_workbook(path)
    row_named(book["Unit costs"], "Fuel, a litre")[1].value = 190
    row_named(book["Unit costs"], "A mobile team's pay, a month")[1].value = 1000
    return book


def grand_total(book, values):
    return values["Budget", row_named(book["Budget"], "Total")[-1].coordinate]


def test_every_formula_gives_the_value_that_is_stored_with_it(microplans):
    for name, (described, path) in microplans.items():
        book = openpyxl.load_workbook(path)
        values = evaluated(book)
        assert len(values) > 40 and values == pytest.approx(stored_values(path)), name
        assert grand_total(book, values) == pytest.approx(known_total(described.budget.lines)), name


def test_the_totals_follow_her_unit_costs(district, microplans):
    book = reworked(microplans["clinics"][1])
    changed = described_in(district, "clinics", **DATES, **MONEY | {"fuel_price": 190, "team_pay": 1000})
    assert not changed.budget.missing
    assert grand_total(book, evaluated(book)) == pytest.approx(known_total(changed.budget.lines))


@pytest.mark.skipif(not LIBREOFFICE, reason="LibreOffice Calc is not installed: put `soffice` on the path")
def test_libreoffice_works_out_the_same_values(microplans, tmp_path):
    books = [
        *(openpyxl.load_workbook(microplans[name][1]) for name in ("chw", "posts", "bare")),
        reworked(microplans["clinics"][1]),
    ]
    for book, values in zip(books, recalculated(books, tmp_path), strict=True):
        assert values == pytest.approx(evaluated(book))


def test_villages_go_to_the_nearest_facility_with_the_strategy_of_their_distance(district, written):
    described = described_in(district, "clinics", **{"microplan.fixed_km": 2, "microplan.outreach_km": 6})
    found = {row[1]: (row[0], row[4]) for row in rows(written(described, "m.xlsx", kind="microplan"), "Strategy")}
    assert found[FORMULA] == ("Hospital", "Outreach") and found["Island"] == ("None in reach", "Mobile")
    assert sorted(strategy for _, strategy in found.values()) == ["Fixed", "Mobile", "Mobile", *["Outreach"] * 3]


def test_sessions_are_the_contacts_due_over_those_of_a_session(district, written):
    groups = [{"name": "=Infants", "share": 0.1, "contacts": 5}]
    described = described_in(district, "clinics", **{"microplan.groups": groups, "microplan.contacts_per_session": 20})
    sessions = {row[1]: row[3:7] for row in rows(written(described, "m.xlsx", kind="microplan"), "Sessions")}
    assert sessions[FORMULA] == (90, 9, 45, 3)


def test_the_calendar_has_real_dates_and_follow_up_has_room_beside_each_visit(microplans):
    path = microplans["clinics"][1]
    calendar, follow_up = rows(path, "Calendar"), rows(path, "Follow-up")
    assert calendar[0][:3] == (datetime(2027, 3, 22), "Clinic 1", FORMULA) and time(8) < calendar[0][3] < time(9)
    assert datetime(2027, 3, 23) not in [row[0] for row in calendar]
    assert follow_up[0][3:7] == (1, None, 25, None) and follow_up[-1][3] == len(calendar)


def test_a_cost_that_is_not_known_is_never_shown_as_0(microplans):
    path = microplans["bare"][1]
    assert rows(path, "Budget lines")[0][7:11] == ("not known",) * 4
    assert rows(path, "Budget")[-1][:2] == ("Costs not known", 4)


def test_dates_are_in_the_files_language_and_text_stands_clear_of_numbers(tmp_path):
    page = Page("Page", "", ["Day", "Km", "Village"])
    page.add(Cell(date(2027, 3, 1), DAY), 2.5, "Aa")
    with reading_in("fr_SN"), Workbook(tmp_path / "book.xlsx") as book:
        write_pages(book, [page], "")
    day, _, village = openpyxl.load_workbook(tmp_path / "book.xlsx")["Page"][FIRST_ROW]
    assert day.number_format == "[$-40C]ddd d mmm yyyy"
    assert (village.alignment.horizontal, village.alignment.indent) == ("left", 1)
