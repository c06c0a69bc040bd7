"""Rules, figures, descriptions and rows, on a district small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from geodata.errors import InputError
from geodata.travel.tables import Travel
from planning.contract.description import Role
from planning.contract.situation import Lock
from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.planner import PLANNER
from planning.planners.clinics.problem import benefit_curve
from tests.situations import situation_at

VILLAGES = [(3, 0, 40), (6, 0, 160), (53, 0, 100), (56, 0, 30), (200, 0, 70)]
COLUMNS = {"score": [4, 1, 2, 2, 2], "vulnerability": [1, 2, 1, 1, 1], "access": [9, 1, 1, 1, 1]}
DAYS = [{"route": ["F1", "V1", "V2"]}, {}, {"route": ["F1", "V1"]}, {"move": "F2"}, {"route": ["F2", "V3"]}]


def district(**options):
    return situation_at(VILLAGES, [(0, 0), (50, 0), (25, 0)], **{"village_columns": COLUMNS} | options)


def problem_for(situation=None, **settings):
    parameters = ClinicsParameters.read({"clinics": 1, "days": 5, "rest_days": 1} | settings)
    return PLANNER.prepare(situation or district(), parameters)


def plan_of(days=DAYS, depots=("F1", "F2"), copies=1):
    return ClinicsPlan.model_validate({"depots": depots, "clinics": [{"start": "F1", "days": days}] * copies})


def figures(problem, plan=None):
    return {figure.key: figure.value for figure in PLANNER.evaluate(problem, plan or plan_of(), {}).figures}


def cut_between(first, second):
    situation = district()
    km = situation.travel.km.copy()
    km[first, second] = km[second, first] = np.inf
    return replace(situation, travel=Travel(situation.travel.km, km / 30, km))


def test_figures():
    problem = problem_for(coverage_benefit=10)
    assert PLANNER.evaluate(problem, plan_of(), {}).breaches == ()
    expected = {
        "consultations": 25 + 25 + 40 + 50,  # Village 1 has only 40 people to see in a day
        "benefit": 3 * 10 + (4 * 65 + 1 * 25 + 2 * 50) / 4,
        "km": 12 + 6 + 50 + 6,
        "cost": 2 * 250 + 3 * 40 + 74 * 1.5,
        "villages_covered": 3,
        "people_seen": 115,
        "seen_once": 115 / 300,
        "seen_twice": 25 / 300,
        "seen_three_times": 0,
        "moves": 1,
        "unvisited_within_5_km": 0.5,
        "unvisited_max_km": 147,
    }
    assert {key: figures(problem)[key] for key in expected} == pytest.approx(expected)


def test_clusters_are_found_or_chosen():
    assert [figures(problem_for())[key] for key in ("clusters", "clusters_covered")] == [3, 2]
    assert [figures(problem_for(clusters=2))[key] for key in ("clusters", "clusters_covered")] == [2, 1]
    assert figures(problem_for(clusters=30))["clusters"] == 5


@pytest.mark.parametrize(
    ("split", "shares"),
    [
        ("equal", [25, 25]),
        ("population", [10, 40]),
        ("score", [40, 10]),
        ("vulnerability", [16, 33]),
        ("access", [40, 5]),
    ],
)
def test_shares_round_down_and_stop_at_the_population(split, shares):
    assert problem_for(split=split).patients([0, 1]) == shares


def test_benefit_curves():
    assert benefit_curve("linear", 4) == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert benefit_curve("smooth", 4) == pytest.approx([0, 0.5, 0.8071, 0.9660, 1], abs=1e-4)
    assert benefit_curve("steep", 4) == pytest.approx([0, 0.8, 0.9, 0.95, 1])
    assert benefit_curve("steep", 1).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("settings", "plan", "words"),
    [
        ({"rest_days": 2}, plan_of(), "Village 1 is visited on day 1 and again on day 3"),
        ({"repeat": True}, plan_of([DAYS[2], {}, {}, {}, DAYS[2]]), "day 1 of the next run"),
        ({"day_minutes": 330}, plan_of(), "takes 334 minutes"),
        ({"budget": 700}, plan_of(), "costs 731.00"),
        ({"days": 6}, plan_of(), "plan for 5 days, not 6"),
        ({"patients_per_day": 1}, plan_of(), "sees nobody"),
        ({}, plan_of(copies=2), "uses 2 clinics"),
        ({}, plan_of(depots=["F1"]), "Facility 2, which is not an open depot"),
        ({}, plan_of([*DAYS[:3], {}, DAYS[4]]), "the clinic is at Facility 1"),
        ({}, plan_of([DAYS[0] | DAYS[3], {}, {}, {}, {}]), "cannot both"),
        ({}, plan_of([{"route": ["F1"]}, {}, {}, {}, {}]), "has no village"),
    ],
)
def test_each_broken_rule_is_named(settings, plan, words):
    problem = problem_for(**settings)
    assert any(words in breach.message for breach in PLANNER.evaluate(problem, plan, {}).breaches)
    assert PLANNER.describe(problem, plan, {}).headline


def test_a_broken_lock_is_named():
    locks = [Lock(place="V4", role="stop"), Lock(place="F2", role="depot", rule="must_not")]
    first, second = PLANNER.evaluate(problem_for(district(locks=locks)), plan_of(), {}).breaches
    assert "Village 4 must have a clinic stop" in first.message
    assert "Facility 2 must not have a depot" in second.message


@pytest.mark.parametrize(("cut", "losers"), [((0, 1), (0, 1)), ((5, 6), (2,))])
def test_a_cut_road_says_who_loses_care(cut, losers):
    problem = problem_for(cut_between(*cut))
    (breach,) = PLANNER.evaluate(problem, plan_of(), {}).breaches
    assert "is cut" in breach.message
    assert breach.villages == losers
    assert PLANNER.describe(problem, plan_of(), {}).tables[0].rows["Driving (km)"].isna().sum() == 1
    assert PLANNER.sheets(problem, plan_of(), {})


def test_an_unknown_id_is_bad_input():
    with pytest.raises(InputError, match="V9"):
        figures(problem_for(), plan_of([{"route": ["F1", "V9"]}]))


def test_a_village_out_of_reach_is_listed_with_the_reason():
    _, far = PLANNER.evaluate(problem_for(), plan_of(), {}).unserved
    assert far.village == 4
    assert far.reason == "No depot can reach it within a day: that takes a working day of 880 minutes."


def test_costs_come_from_columns_where_those_are_filled():
    situation = district(village_columns={"fee": [1, 2, None, 4, 5]}, facility_columns={"rent": [100, 200, 0]})
    found = figures(problem_for(situation, village_cost_column="fee", depot_cost_column="Rent"))
    assert (found["villages_cost"], found["depots_cost"]) == (43, 300)
    with pytest.raises(InputError, match='no column "rnt"'):
        problem_for(situation, depot_cost_column="rnt")


def test_missing_scores_are_assumed_aloud_and_wrong_ones_refused():
    bare = problem_for(district(village_columns={}), split="access")
    assert bare.patients([0, 1]) == [25, 25]
    assert [note[:26] for note in PLANNER.describe(bare, plan_of(), {}).notes] == [
        'The villages have no "scor',
        'With no "access" column, a',
    ]
    assert "middle value" in problem_for(district(village_columns={"score": [1, None, 3, 3, 5]})).notes[0]
    with pytest.raises(InputError, match=r'Village 2 \(id V2\) has "high"'):
        problem_for(district(village_columns={"score": ["1", "high", "", "3", "5"]}))


def test_the_map_shows_all_days_or_one():
    problem = problem_for()
    whole, first = (PLANNER.describe(problem, plan_of(), view) for view in ({"day": "stale"}, {"day": "1"}))

    def drawn(description, role):
        return [item.places for layer in description.layers if layer.role == role for item in layer.items]

    assert whole.headline == "1 clinic from 2 depots sees 115 people in 3 of 5 villages"
    assert drawn(whole, Role.ROUTE) == [(5, 0, 1, 5), (5, 0, 5), (6, 2, 6)]
    assert (drawn(whole, Role.MOVE), drawn(whole, Role.BASE)) == ([(5, 6)], [(5,), (6,)])
    assert (drawn(first, Role.ROUTE), drawn(first, Role.STOP)) == ([(5, 0, 1, 5)], [(0,), (1,)])
    assert whole.shading.of_village == (1, 0, 0, -1, -1)
    cells = [cell.text for cell in whole.calendars[0].cells[0]]
    assert cells == ["Village 1, Village 2", "Rest", "Village 1", "Move to Facility 2", "Village 3"]


def test_tables_hold_every_village_and_the_whole_budget():
    tables = {table.title: table.rows for table in PLANNER.describe(problem_for(), plan_of(), {}).tables}
    assert len(tables["Villages visited"]) + len(tables["Villages not visited"]) == len(VILLAGES)
    assert tables["Budget"]["Cost"].tolist() == [500, 120, 111, 731, 4269]


@pytest.mark.parametrize("plan", [plan_of(), ClinicsPlan(depots=(), clinics=())])
def test_every_place_has_a_story(plan):
    problem = problem_for(district(locks=[Lock(place="F3", role="depot", rule="must_not")]))
    assert all(PLANNER.story(problem, plan, {}, place) for place in range(len(problem.places)))
    assert PLANNER.describe(problem, plan, {}).headline


def test_a_village_hears_its_days_and_a_clinic_its_patients():
    assert PLANNER.story(problem_for(), plan_of(), {}, 0)[0] == "Visited on days 1 and 3, by clinic 1 from Facility 1."
    (sheet,) = PLANNER.sheets(problem_for(), plan_of(), {})
    assert sheet.itinerary.rows["Stops"][0] == "Village 1 (25 patients), then Village 2 (25 patients)"


@pytest.mark.parametrize("plan", [plan_of(), plan_of([DAYS[3], DAYS[4], {}, {}, {}], depots=("F1", "F2", "F3"))])
def test_rows_round_trip(plan):
    problem = problem_for()
    assert PLANNER.from_rows(problem, PLANNER.to_rows(problem, plan, {}).astype(str)) == plan


def test_rows_may_leave_out_depots_and_moves():
    def read(*rows):
        return PLANNER.from_rows(problem_for(), pd.DataFrame(rows, columns=["Clinic", "Day", "Depot", "Village"]))

    rows = ("A", "1", "F1", "village 1"), ("a", "Day 1", "", "V2"), ("A", "3", "", "V1"), ("A", "5", "F2", "V3")
    assert read(*rows) == plan_of()
    assert read(("A", "1", "", "V3")).depots == ("F2",)
    with pytest.raises(InputError, match=r'(?s)Row 0: "Monday" is not a day.*Row 1: "Nowhere"'):
        read(("A", "Monday", "F1", "V1"), ("A", "2", "F1", "Nowhere"))


def test_the_main_slider_scales_with_the_scores():
    small, large = (
        PLANNER.sliders(problem_for(district(village_columns={"score": [score] * 5})))["coverage_benefit"]
        for score in (1, 1000)
    )
    assert (small, large) == ((0, 20, 1), (0, 20_000, 1000))


def test_new_data_opens_with_a_day_long_enough_to_reach_most_people():
    assert PLANNER.starting_values(situation_at([(40, 0, 100)], [(0, 0)]))["day_minutes"] == 450
    assert "day_minutes" not in PLANNER.starting_values(district())
