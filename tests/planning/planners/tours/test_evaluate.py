import pandas as pd
import pytest

from geodata.errors import InputError
from planning.planners.tours.planner import PLANNER
from tests.planning.planners.tours.districts import cut_off, locked, plan_of, problem_of, valley
from tests.situations import random_situation, solve


def judged(situation, *stops, **parameters):
    problem, plan = problem_of(situation, **parameters), plan_of(situation, *stops)
    assert PLANNER.describe(problem, plan, {}).headline and PLANNER.sheets(problem, plan, {})
    evaluation = PLANNER.evaluate(problem, plan, {})
    return evaluation, {figure.key: figure.value for figure in evaluation.figures}


def test_figures_worked_out_by_hand():
    evaluation, figures = judged(valley(), "V1", "V3", period_hours=4, setup_minutes=30)
    assert not evaluation.breaches
    assert figures == pytest.approx(
        {"mean_walk_km": 3.6, "uncovered": 0.2, "unproductive": 0.5, "stops": 2, "drive_km": 30, "drive_hours": 1}
        | {"patient_hours": 2, "people_covered": 800, "villages_left_out": 1, "tours": 1, "tours_within_levels": 1}
        | {
            "shortest_stay_minutes": 45,
            "attendance": (coming := 14 + 2 * 0.5 ** (6 / 3.5)),
            "minutes_a_patient": 120 / coming,
        }
    )
    assert [(left.village, left.reason) for left in evaluation.unserved] == [
        (3, "The nearest stop, Village 3, is 15.0 km away.")
    ]


def test_facilities_can_serve_people_too():
    _, figures = judged(valley(), "V1", "V3", count_facilities=True)
    assert (figures["mean_walk_km"], figures["uncovered"]) == pytest.approx((0.8, 0))


@pytest.mark.parametrize(("on_foot", "mean_km", "words"), [(False, 3, "15.0 km away"), (True, 0, "No path")])
def test_a_village_that_is_cut_off_is_listed_and_leaves_the_figures_finite(on_foot, mean_km, words):
    result = solve("tours", cut_off(valley(), [3], on_foot=on_foot), max_mean_walk_km=mean_km)
    assert (result.figures["mean_walk_km"], result.figures["uncovered"]) == pytest.approx((mean_km, 0.2))
    (left,) = result.unserved
    assert left.id == "V4" and left.reason.startswith("The unit cannot drive here.") and words in left.reason


@pytest.mark.parametrize(
    ("situation", "stops", "parameters", "words", "losers"),
    [
        (valley(), "V1 V3 V4", {"period_hours": 2}, 'No time is left for "Village 4"', (3,)),
        (cut_off(valley(), [2]), "V1 V3 V4", {}, 'cannot drive to 1 stop ("Village 3")', (2,)),
        (valley(), "V1 V2 V3 V2", {}, 'more than once at "Village 2"', ()),
        (valley(), "V2 V3", {"depot": "V1"}, "its depot is Village 1", ()),
        (valley(), "V1 F1", {}, "outside its villages", ()),
        (valley(village_columns={"can_stop": [1, 0, 1, 1]}), "V1 V2", {}, "where the unit cannot", ()),
        (locked(valley(), ("V2", "stop", "must")), "V1 V3", {}, '"Village 2 must have a stop"', ()),
        (locked(valley(), ("V1", "depot", "must_not")), "V1", {}, '"Village 1 must not have a depot"', ()),
    ],
)
def test_each_broken_rule_is_named(situation, stops, parameters, words, losers):
    (breach,) = judged(situation, *stops.split(), **parameters)[0].breaches
    assert words in breach.message and breach.villages == losers


def test_a_plan_for_other_data_is_an_input_error():
    with pytest.raises(InputError, match='"V9", which is not in the data'):
        judged(valley(), "V1", "V9")


def test_rows_read_back_as_the_same_tours():
    situation = random_situation(0, 16)
    problem = problem_of(situation, units=2)
    plan = PLANNER.plan.model_validate(solve("tours", situation, units=2).plan)
    rows = PLANNER.to_rows(problem, plan, {"pick": "walk"})
    entered = PLANNER.from_rows(problem, rows)
    assert PLANNER.to_rows(problem, entered, {}).equals(rows)
    assert not PLANNER.evaluate(problem, entered, {}).breaches
    fewer = PLANNER.evaluate(problem_of(situation), entered, {})
    assert [breach.message for breach in fewer.breaches] == ["The plan needs 2 units, and you have 1."]


def test_rows_take_names_and_a_closing_depot_and_report_every_bad_row():
    problem = problem_of(valley())
    rows = pd.DataFrame({"Unit": ["A", "", ""], "Stop": ["village 1", "", "V1"], "Name": ["", "Village 3", ""]})
    assert PLANNER.from_rows(problem, rows).areas[0].front[0].stops == ("V1", "V3")
    with pytest.raises(InputError) as error:
        PLANNER.from_rows(problem, rows.assign(Stop=["Vilage 1", "V2", "V7"]).set_axis([2, 3, 4]))
    assert [fault[:5] for fault in error.value.faults] == ["Row 2", "Row 4"]
    with pytest.raises(InputError, match="no stops"):
        PLANNER.from_rows(problem, rows[:0])
