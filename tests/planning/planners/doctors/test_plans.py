"""Checking, describing and typing in a plan, on a road with a hospital at km 0 and villages at km 10, 20 and 30."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from geodata.errors import InputError
from geodata.travel.tables import Travel
from planning.contract.description import Role
from planning.contract.situation import Lock
from planning.planners.doctors.month.patterns import VISITS, allowed_patterns, slots_in
from planning.planners.doctors.month.time_names import when
from planning.planners.doctors.plan import Month, plan_of
from planning.planners.doctors.planner import PLANNER
from tests.planning.planners.doctors.brute_force import patterns, problem_of
from tests.situations import random_situation, situation_at

ROAD = situation_at([(10, 0, 900), (20, 0, 200), (30, 0, 50)], [(0, 0), (40, 0)])
SLOTS = {0: [0, 1, 10, 11, 20, 21, 30, 31], 1: [2, 22], 2: [3]}


def bits(slots):
    return sum(1 << slot for slot in slots)


def plan_with(*doctors):
    """Each doctor is a base's place number, and half-days by village."""
    months = [Month.of(base, [(village, bits(at)) for village, at in slots.items()]) for base, slots in doctors]
    return plan_of(ROAD.places, months)


PLAN = plan_with((3, SLOTS))


def judged(plan=PLAN, situation=ROAD, **settings):
    return PLANNER.evaluate(problem_of(situation, **settings), plan, {})


@pytest.mark.parametrize("whole_days", [False, True])
@pytest.mark.parametrize("visits", VISITS)
def test_the_patterns_are_the_ministrys(visits, whole_days):
    ours = sorted(list(slots_in(pattern)) for pattern in allowed_patterns(visits, whole_days))
    assert ours == sorted(patterns(visits, whole_days))


def test_population_sets_the_half_days_unless_a_column_does():
    villages = [(1, 1, people) for people in (0, 100, 101, 300, 301, 750, 751, 1000, 1001)]
    assert problem_of(situation_at(villages, [(0, 0)])).visits.tolist() == [0, 1, 2, 2, 4, 4, 8, 8, 12]
    situation = situation_at(villages[:3], [(0, 0)], village_columns={"visits": ["12", "", "0"]})
    assert problem_of(situation, max_people_1=50).visits.tolist() == [12, 2, 0]


def test_figures_worked_out_by_hand():
    evaluation = judged()
    figures = {figure.key: figure.value for figure in evaluation.figures}
    assert not evaluation.breaches and evaluation.objective == figures["km"] == 60 + 20 + 40 + 20
    assert (figures["half_days"], figures["people"], figures["busy"]) == (11, 1150, 11 / 40)
    assert figures["midday_minutes"] == pytest.approx(20)
    assert judged(return_daily=True).objective == 4 * 20 + 60 + 40


@pytest.mark.parametrize(
    ("doctors", "settings", "words"),
    [
        ([(3, SLOTS | {1: [2, 12]})], {}, "should be two half-days in a row"),
        ([(3, SLOTS | {1: [2]})], {}, "Village 2 gets 1 half-day a month, and is due 2"),
        ([(3, SLOTS | {2: []})], {}, "No doctor visits Village 3"),
        ([(3, SLOTS | {1: [5, 6]})], {"whole_days": True}, "straddle a night"),
        ([(3, SLOTS)], {"max_midday_minutes": 19}, "20 minutes from Village 2 to Village 3 at midday on Tuesday"),
        ([(3, SLOTS), (3, {2: [3]})], {"doctors": 2}, "Village 3 must have one doctor"),
        ([(3, SLOTS | {2: []}), (4, {2: [3]})], {}, "The plan has 2 doctors"),
        ([(3, SLOTS | {2: []}), (4, {2: [3]})], {"doctors": 2, "bases": 1}, "from 2 hospitals, and the limit is 1"),
        ([(3, SLOTS)], {"doctors": 2, "even_workloads": True}, "among 2 doctors"),
    ],
)
def test_each_broken_rule_is_named(doctors, settings, words):
    plan = plan_with(*doctors)
    assert words in judged(plan, **settings).breaches[0].message
    assert PLANNER.describe(problem_of(ROAD, **settings), plan, {}).headline


def test_broken_locks_are_named():
    locks = Lock(place="F2", role="base"), Lock(place="F1", role="base", rule="must_not")
    first, second = judged(situation=replace(ROAD, locks=locks)).breaches
    assert "Facility 2 must have" in first.message and "Facility 1 must not have" in second.message


def test_the_rains_show_who_is_cut_off():
    island = np.array([0, 0, 1, 0, 0])
    km = np.where(island[:, None] == island, ROAD.travel.km, np.inf)
    rains = replace(ROAD, travel=Travel(km, km / 30, km))
    evaluation = judged(situation=rains)
    (breach,) = evaluation.breaches
    assert "is cut (week 1)" in breach.message and breach.villages == (2,)
    assert [left.village for left in evaluation.unserved] == [2]
    assert np.isnan(evaluation.service.values).tolist() == [False, False, True]
    problem = problem_of(rains)
    assert "road cut" in PLANNER.describe(problem, PLAN, {}).layers[0].items[0].note
    assert "the road is cut" in PLANNER.story(problem, PLAN, {}, 2)[1]


def test_a_plan_for_other_places_is_refused():
    with pytest.raises(InputError, match='"V3", which is not an id of the villages'):
        judged(situation=situation_at([(1, 1, 5), (2, 2, 5)], [(0, 0)]))


@pytest.mark.parametrize(
    ("slots", "words"),
    [
        ([2, 22], "Tuesday mornings, weeks 1 and 3"),
        ([19], "Friday afternoon, week 2"),
        ([1, 2], "Monday afternoon and Tuesday morning, week 1"),
        (range(0, 40, 5), "Monday mornings and Wednesday afternoons, every week"),
        (
            [at + step for at in range(4, 40, 10) for step in range(3)],
            "all day Wednesday and Thursday mornings, every week",
        ),
    ],
)
def test_when_the_doctor_comes(slots, words):
    assert when(bits(slots)) == words


def test_the_description_shows_any_week_and_the_whole_month():
    problem = problem_of(ROAD)
    month = PLANNER.describe(problem, PLAN, {"week": "stale"})
    assert month.headline == "1 doctor from 1 base visits 3 villages, driving 140 km a month"
    (calendar,) = month.calendars
    assert [len(row) for row in calendar.cells] == [10] * 4 and calendar.cells[2][2].text == "Village 2"
    assert month.tables[0].rows.loc[0, ["Driving (km a month)", "Workload (half-days a month)"]].tolist() == [140, 11]
    week = {layer.role: layer.items for layer in PLANNER.describe(problem, PLAN, {"week": "3"}).layers}
    assert [item.places for item in week[Role.ROUTE]] == [(3, 0, 1, 3)]
    assert [item.places for item in week[Role.BASE]] == [(3,)]


def test_stories_and_sheets():
    problem = problem_of(ROAD)
    assert PLANNER.story(problem, PLAN, {}, 1)[0] == "The doctor comes Tuesday mornings, weeks 1 and 3."
    assert PLANNER.story(problem, PLAN, {}, 3)[0] == "The base of Doctor 1."
    assert PLANNER.story(problem, PLAN, {}, 4) == ["No doctor is based here."]
    (sheet,) = PLANNER.sheets(problem, PLAN, {})
    assert sheet.itinerary.rows["Drive there (km)"].sum() == 140
    assert sheet.itinerary.rows.loc[0, ["When", "Where"]].tolist() == ["All day Monday", "Village 1"]


@pytest.mark.parametrize("seed", range(5))
def test_rows_read_back_as_the_same_plan(seed):
    situation = random_situation(seed, 30, 3, people=(30, 1300))
    names = np.random.default_rng(seed).choice(["Twin", "twin", "V1", "<b>x</b> {{7*7}}", *"abcdefghijklmnop"], 30)
    places = replace(situation.places, villages=situation.places.villages.assign(name=names))
    problem = problem_of(replace(situation, places=places))
    plan = plan_of(places, problem.packed)
    assert PLANNER.from_rows(problem, PLANNER.to_rows(problem, plan, {}).astype(str)) == plan


def typed(*rows):
    frame = pd.DataFrame(rows, index=range(2, 2 + len(rows)))
    return PLANNER.from_rows(problem_of(ROAD), frame)


def test_a_wall_calendar_may_use_shorthand():
    plan = typed(
        {"Doctor": "A", "Monday morning": "village 1", "Monday afternoon": "V1"},
        {"Week": "1 and 3", "Tuesday morning": "V2"},
        {"Week": "1.0", "Tuesday afternoon": "V3"},
    )
    assert plan == PLAN


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"Week": "5"}, 'Row 3: the week cannot be "5"'),
        ({"Base": "F2"}, "Row 3 gives .* a second base"),
        ({"Week": "2-3", "Monday morning": "V2"}, "two villages on Monday morning of week 2"),
        ({"Friday morning": "Vilage 2"}, 'Row 3, Friday morning: "Vilage 2" is not among'),
    ],
)
def test_a_faulty_row_is_named(row, words):
    with pytest.raises(InputError, match=words):
        typed({"Doctor": "A", "Base": "F1", "Monday morning": "V1"}, row)
