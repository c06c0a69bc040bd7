import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from planning.contract.field_settings import WEEKDAYS, CalendarSettings
from planning.contract.work import Work, timed
from planning.microplan.schedule import schedule_of
from tests.planning.microplan.teams import ROAD, calendar, march, team


def visits(schedule):
    return [(day.on.day, day.work.stops[0].place) for day in schedule.days]


def weekly(*teams):
    days = max(each.days[-1].day for each in teams) + 1
    return Work(teams, days, week_days=days, day_minutes=150)


def test_a_cycle_takes_the_working_days_in_turn_and_steps_over_a_holiday():
    schedule = schedule_of(Work((team([1, 2, 3]),), 3), calendar(5, start=4), ROAD)
    assert visits(schedule) == [(4, 1), (8, 2), (9, 3)]
    assert (schedule.last, schedule.holidays, schedule.lost) == (march(9), [march(5)], ())


def test_a_day_from_home_moves_to_the_free_day_of_its_week():
    schedule = schedule_of(weekly(team([1, 2, 3, 4])), calendar(2, weeks=2), ROAD)
    assert visits(schedule) == [(1, 1), (3, 3), (4, 4), (5, 2), (8, 1), (9, 2), (10, 3), (11, 4)]
    assert [day.on.day for day in schedule.days if day.moved] == [5]


def test_a_trip_slips_as_a_whole_and_its_nights_are_counted():
    schedule = schedule_of(weekly(team([1, 2, 3], sleeps_out=True)), calendar(2), ROAD)
    assert visits(schedule) == [(1, 1), (3, 2), (4, 3)]
    assert [day.nights for day in schedule.days] == [2, 1, 0]


def test_a_full_week_loses_the_day_and_drives_on_from_where_it_is():
    schedule = schedule_of(weekly(team([1, 2, 7, 4, 5], sleeps_out=True)), calendar(2), ROAD)
    after = schedule.days[1]
    assert [lost.slot.due for lost in schedule.lost] == [march(2)]
    assert (after.work.start, after.work.km, after.work.stops[0].arrive) == (1, 60, 120)
    assert schedule.overruns(after)


def test_a_team_sets_out_earlier_rather_than_keep_a_village_waiting():
    trip = team([1, 2, 3, 4, 5], sleeps_out=True)
    later = [replace(day, stops=timed(ROAD, day.start, day.stops, 60)) for day in trip.days]
    after = schedule_of(weekly(replace(trip, days=tuple(later))), calendar(2), ROAD).days[1].work.stops[0]
    assert (after.km, after.arrive) == (20, 80)


def test_a_team_goes_home_before_a_holiday_that_ends_its_week():
    last = schedule_of(weekly(team([1, 2, 3, 4, 5], sleeps_out=True)), calendar(5), ROAD).days[-1]
    assert (last.on, last.work.end, last.work.km, last.nights) == (march(4), 0, 50, 0)


def test_a_weekly_plan_begins_with_her_own_working_week():
    schedule = schedule_of(weekly(team([1, 2])), calendar(weekdays="sun-thu"), ROAD)
    assert visits(schedule) == [(7, 1), (8, 2)]


def test_days_that_a_short_week_has_no_room_for_are_lost_and_not_hidden():
    schedule = schedule_of(weekly(team([1, 2, 3])), calendar(weekdays="mon,thu"), ROAD)
    assert visits(schedule) == [(1, 1), (4, 2)] and [lost.work.day for lost in schedule.lost] == [2]


def test_days_of_rest_are_checked_from_one_cycle_into_the_next():
    work = Work((team([1, 2, 3, 1]),), 4, rest_days=2)
    assert schedule_of(work, calendar(), ROAD).too_soon == []
    assert schedule_of(work, calendar(weeks=1), ROAD).too_soon == [(1, march(4), march(5))]


def test_without_a_first_day_there_is_one_cycle_and_no_holiday():
    schedule = schedule_of(weekly(team([1, 2])), CalendarSettings(weeks=9, holidays=["2001-01-01"]), ROAD)
    assert not schedule.dated and len(schedule.days) == 2 and not any(day.moved for day in schedule.days)


@pytest.mark.parametrize("seed", range(60))
def test_every_day_is_worked_or_reported_and_no_team_is_in_two_places(seed):
    draw = random.Random(seed)
    teams = [
        team(
            draw.choices(range(1, 8), k=draw.randint(1, 4)),
            sleeps_out=draw.random() < 0.5,
            first_day=draw.randint(0, 1),
        )
        for _ in range(3)
    ]
    work = weekly(*teams) if seed % 2 else Work(tuple(teams), 5)
    holidays, weekdays = draw.sample(range(1, 32), draw.randint(0, 12)), draw.sample(WEEKDAYS, draw.randint(1, 7))
    given = calendar(*holidays, start=draw.randint(1, 7), weekdays=weekdays, weeks=draw.choice([None, 1, 3]))
    schedule = schedule_of(work, given, ROAD)
    due = Counter(
        (n, slot) for slot in schedule.slots for n in range(3) for day in teams[n].days if day.day == slot.day
    )
    assert Counter((day.team, day.slot) for day in (*schedule.days, *schedule.lost)) == due
    for day in schedule.days:
        assert day.on not in given.holidays and WEEKDAYS[day.on.weekday()] in weekdays
        assert given.start <= schedule.first <= day.on <= schedule.last
        assert day.work.stops[0].km == ROAD.km[day.work.start, day.work.stops[0].place]
    for days in schedule.by_team.values():
        assert days[0].work.start == 0
        assert all(one.on < other.on and one.work.end == other.work.start for one, other in pairwise(days))
