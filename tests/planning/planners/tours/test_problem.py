import pytest

from geodata.language.messages import Message
from tests.planning.planners.tours.districts import problem_of, valley


def test_names_that_a_plan_gave_its_areas_can_be_translated():
    problem = problem_of(valley())
    for stored in ("Whole district", "Unit 1", f"{problem.names[0]} area"):
        assert isinstance(problem.area_name(stored), Message)
        assert problem.area_name(stored) == stored


@pytest.mark.parametrize("own", ["Lakeside area", "Whole district"])
def test_her_own_names_for_areas_are_not_translated(own):
    problem = problem_of(valley(village_columns={"zone": [own] * 4}), area_column="zone")
    assert not isinstance(problem.area_name(own), Message)
    assert not isinstance(problem.area_name("Hill area"), Message)
