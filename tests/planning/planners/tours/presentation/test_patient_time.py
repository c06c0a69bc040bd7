"""A tour that helps nobody says so, and a default depot is one that a vehicle can leave."""

import pytest

from planning.planners.tours.planner import PLANNER
from tests.planning.planners.tours.districts import cut_off, plan_of, problem_of, valley
from tests.situations import situation_at, solve


def described(situation, *stops, **parameters):
    return PLANNER.describe(problem_of(situation, **parameters), plan_of(situation, *stops), {})


def test_four_minutes_with_patients_is_no_care_and_the_suggested_units_give_some():
    far_apart = situation_at([(0, 0, 500), (594, 0, 400)])
    description = described(far_apart, "V1", "V2")
    assert description.headline == "A tour of 2 stops leaves next to no time for patients: 4 min in all"
    assert not any("Most time driving" in warning for warning in description.warnings)
    units, hours = (remedy.changes for remedy in description.suggestions)
    assert (units, hours) == ({"units": 2}, {"period_hours": 80})
    assert solve("tours", far_apart, **units).figures["patient_hours"] > 79


@pytest.mark.parametrize(("period_hours", "is_rushed"), [(3.3, True), (3.4, False)])
def test_a_tenth_of_the_week_is_too_little_if_it_is_under_ten_minutes_a_stop(period_hours, is_rushed):
    description = described(valley(), "V1", "V2", "V3", "V4", period_hours=period_hours)  # 2 h 40 min are lost
    assert ("brings care" not in description.headline) == bool(description.suggestions) == is_rushed


def test_more_units_are_not_offered_where_a_column_sets_them():
    situation = valley(village_columns={"zone": ["All"] * 4})
    description = described(situation, "V1", "V4", period_hours=2.4, area_column="zone")
    assert [list(remedy.changes) for remedy in description.suggestions] == [["period_hours"]]


@pytest.mark.parametrize("units", [1, 2, 3])
def test_the_largest_village_is_no_depot_if_only_a_path_leads_there(units):
    situation = cut_off(situation_at([(8, 0, 400), (12, 0, 400), (0, 3, 900)]), [2])
    depots = {area["depot"] for area in solve("tours", situation, units=units).plan["areas"]}
    assert depots == ({"V1"} if units == 1 else {"V1", "V2"})


def test_a_chosen_depot_with_no_road_is_named():
    warning, *_ = described(cut_off(valley(), [2]), "V3", depot="V3").warnings
    assert warning.startswith("No vehicle can leave the depot at Village 3.")
