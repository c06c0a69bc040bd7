import pytest

from tests.dashboard.exports.district import ACCENTED, FORMULA, described_in

START = {"calendar.start": "2027-03-01"}
TEAMS = ["chw", "tours", "clinics", "doctors"]


@pytest.mark.parametrize("planner", TEAMS)
def test_sheets_calendars_and_tables_show_dates(district, planner):
    described = described_in(district, planner, **START)
    for rows in (described.sheets()[0].itinerary.rows, described.dated_tables["Timetable"]().rows):
        assert rows["Date"][0].startswith("Mon 1 Mar")
    assert "1 Mar" in str(described.description.calendars[0])


def test_a_driver_reads_each_leg_with_its_times(district):
    described = described_in(district, "clinics", **START, start_time="07:30", setup_minutes=10, patient_minutes=2)
    first, second, home = described.sheets()[0].itinerary.rows[:3].to_dict("records")
    minutes = round(60 * described.situation.travel.hours[6, 0])
    assert (first["Leave"], first["From"], first["Place"]) == ("07:30", "Hospital", FORMULA)
    assert (first["Arrive"], first["Until"]) == (f"07:{30 + minutes}", f"08:{30 + minutes}")
    assert (second["Leave"], second["Place"], second["What to do"]) == (first["Until"], ACCENTED, "See 25 patients.")
    assert home["Place"] == "Hospital"


@pytest.mark.parametrize("planner", ["chw", "tours", "doctors"])
def test_a_holiday_that_changes_a_visit_is_a_warning_and_a_row(district, planner):
    given = START | ({"day_hours": 8} if planner == "tours" else {})
    usual, described = (described_in(district, planner, **given, holidays=day) for day in ("2027-03-06", "2027-03-01"))
    added = set(described.description.warnings) - set(usual.description.warnings)
    assert any("Mon 1 Mar 2027" in words for words in added)
    assert list(usual.dated_tables) == ["Timetable"] and len(described.dated_tables["Calendar changes"]().rows)
    assert described.sheets()[0].itinerary.rows["What to do"][0].startswith("Holiday.")


def test_a_repeat_that_breaks_the_days_of_rest_is_a_warning(district):
    once, repeated = (described_in(district, "clinics", **START, weeks=weeks) for weeks in ("off", 1))
    assert {"repeat": True} in [remedy.changes for remedy in repeated.description.suggestions]
    assert [any("days of rest" in words for words in each.description.warnings) for each in (once, repeated)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("planner", ["chw", "clinics", "posts"])
def test_every_cost_has_the_currency(district, planner):
    priced = {"default_opening_cost": 100, "default_operating_cost": 10} if planner == "posts" else {}
    described = described_in(district, planner, currency="KMF", **priced)
    shown = {figure.label: figure.show() for figure in described.evaluation.figures} | described.parameter_words()
    for table in (
        *(table.rows for table in described.description.tables),
        *(c.rows for c in described.description.charts),
    ):
        shown |= {heading: "" for heading in table.columns if "%" not in heading}
    costs = [
        f"{label} {value}" for label, value in shown.items() if {"cost", "pay", "budget"} & set(label.lower().split())
    ]
    assert len(costs) > 5 and [words for words in costs if "KMF" not in words and "olumn" not in words] == []
    stories = [line for place in range(8) for line in described.story(place) if "cost" in line]
    assert all("KMF" in line for line in stories)


def test_an_example_price_is_not_passed_off_as_one_in_her_currency(district):
    notes = " ".join(described_in(district, "chw", currency="KMF", chw_salary=9000).notes)
    assert "Supervisor's pay" in notes and "Health worker's pay" not in notes


def test_doctors_days_have_the_names_of_her_working_week(district):
    described = described_in(district, "doctors", weekdays="sun-thu")
    assert "Sunday morning" in described.story(0)[0] and described.description.calendars[0].column_labels[0] == "Sun am"
    assert described.sheets()[0].itinerary.rows["Day"][0] == "Week 1, Sunday"


def test_a_sheet_gives_the_driving_of_all_its_dates(district):
    described = described_in(district, "clinics", **START, weeks=2)
    km = 5 * sum(day.km for day in described.work.teams[0].days)
    assert f"days of work, 10; nights away, 0; driving, {km:,.0f} km" in described.sheets()[0].summary
