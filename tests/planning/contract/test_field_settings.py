from datetime import date, time

import pytest

from geodata.errors import InputError
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import SolveRequest
from tests.scenarios import write_scenario

TABLES = """
[calendar]
start = 2027-03-01
weekdays = ["Sunday", "mon-wed"]
start_time = 07:30:00
holidays = [2027-03-09, "2027-03-02"]
[money]
currency = "INR"
fuel_price = 95
[[microplan.groups]]
name = "Infants"
share = 0.02
contacts = 4
[report]
logo = "logo.png"
"""


def test_the_tables_are_read_saved_and_read_again(tmp_path):
    scenario = load_scenario(write_scenario(tmp_path, TABLES))
    assert scenario.calendar.weekdays == ("mon", "tue", "wed", "sun") and scenario.calendar.start_time == time(7, 30)
    assert scenario.calendar.holidays == (date(2027, 3, 2), date(2027, 3, 9))
    assert scenario.report.logo_file == tmp_path / "logo.png"
    scenario.save(tmp_path / "again.toml")
    assert 'logo = "logo.png"' in (tmp_path / "again.toml").read_text()
    assert load_scenario(tmp_path / "again.toml") == scenario
    assert scenario.changed({"calendar.start": "off"}).calendar.start is None


def test_none_of_them_calls_for_a_new_solve(tmp_path):
    bare, full = (load_scenario(write_scenario(tmp_path, more)) for more in ("", TABLES))
    assert SolveRequest(bare).key == SolveRequest(full).key


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("calendar.start", "01/03/2027", "2027-03-01"),
        ("calendar.start", "2027-02-30", "not a date"),
        ("calendar.start", 2027, "not a date"),
        ("calendar.holidays", "2027-03-01,soon", '"soon"'),
        ("calendar.weekdays", "mon,funday", '"funday"'),
        ("calendar.weekdays", [], "at least one"),
        ("calendar.start_time", "25:00", "24-hour"),
        ("calendar.weeks", 5000, "106"),
        ("calendar.strat", "2027-03-01", '"start"'),
        ("money.fuel_price", -1, "0"),
        ("money.fuel_price", True, "number"),
        ("microplan.outreach_km", 2, "fixed"),
    ],
)
def test_a_mistake_names_the_setting_and_the_fix(tmp_path, key, value, advice):
    with pytest.raises(InputError) as error:
        load_scenario(write_scenario(tmp_path)).changed({key: value})
    assert key.partition(".")[0] in str(error.value) and advice in str(error.value)
