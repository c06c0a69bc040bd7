"""The files are read back with vobject, which shares no code with the library that writes them."""

import zipfile
from datetime import date, datetime

import pytest
import vobject

from dashboard.cli import main
from geodata.errors import InputError
from tests.dashboard.exports.district import ARABIC, FORMULA, MARKUP, described_in

DATES = {"calendar.start": "2027-03-01", "calendar.weeks": 2}


def events(content):
    calendar = vobject.readOne(content.decode(), validate=True)
    assert all(len(line) <= 75 for line in content.split(b"\r\n")) and b"\n" not in content.replace(b"\r\n", b"")
    found = {event.uid.value: event for event in calendar.vevent_list}
    assert len(found) == len(calendar.vevent_list)
    return found


@pytest.mark.parametrize("planner", ["chw", "tours", "clinics", "doctors"])
def test_each_visit_is_an_event_on_a_working_day(district, written, planner):
    described = described_in(district, planner, **DATES, holidays="2027-03-02", start_time="07:00")
    found = events(written(described, "plan.ics").read_bytes()).values()
    assert len(found) >= sum(
        bool(stop.villages) for day in described.fieldwork.schedule.days for stop in day.work.stops
    )
    for event in found:
        start = event.dtstart.value
        assert start.weekday() < 5 and start.date() != date(2027, 3, 2) and start.hour >= 7
        assert datetime(2027, 3, 1) < start < event.dtend.value < datetime(2027, 3, 15)


def test_names_stay_text_and_a_uid_outlasts_a_holiday_and_a_new_title(district, written):
    first = events(written(described_in(district, "clinics", **DATES), "a.ics").read_bytes())
    changed = described_in(district, "clinics", **DATES, holidays="2027-03-01", title="New", currency="INR")
    second = events(written(changed, "b.ics").read_bytes())
    assert {FORMULA, MARKUP, ARABIC} <= {event.location.value for event in first.values()}
    assert second.keys() < first.keys()
    for uid, event in second.items():
        assert event.summary.value == first[uid].summary.value and event.dtstart.value > first[uid].dtstart.value


def test_the_teams_own_files_hold_the_same_events_as_the_whole(district, tmp_path):
    def run(name, *more):
        files = [district / "clinics.toml", "--plan", district / "clinics.json", "--out", tmp_path / name]
        assert main(["export", *map(str, files), "--set", "calendar.start=2027-03-01", *more]) == 0
        return tmp_path / name

    whole, second = events(run("all.ics").read_bytes()), events(run("two.ics", "--team", "2").read_bytes())
    with zipfile.ZipFile(run("each.zip", "--as", "calendars")) as archive:
        each = {name: events(archive.read(name)) for name in archive.namelist()}
    assert list(each) == ["clinic_1.ics", "clinic_2.ics"] and each["clinic_2.ics"].keys() == second.keys()
    assert sorted(uid for own in each.values() for uid in own) == sorted(whole)


def test_a_calendar_needs_a_first_day_and_a_team(district, written):
    with pytest.raises(InputError, match=r"calendar\.start"):
        written(described_in(district, "chw"), "plan.ics")
    with pytest.raises(InputError, match="no teams"):
        written(described_in(district, "posts", **DATES), "plan.ics")
