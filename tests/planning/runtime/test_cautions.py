import pytest

import carereach
from dashboard.views.described_plan import DescribedPlan
from geodata.region import Finding
from planning.runtime.cautions import caution_lines, worst_first
from tests.scenarios import VILLAGES, write_scenario
from tests.situations import situation_at

PLACES = situation_at([(x, 0, 100) for x in range(100)]).places
SPOT = ((0.0, 0.0),)
FINDINGS = [
    Finding("a", "note", "Many walk.", 900, SPOT),
    Finding("b", "repaired", "Gaps joined.", 5000, SPOT),
    Finding("c", "attention", "Twin facilities.", 0, SPOT),
    Finding("d", "attention", "Few cut off.", 20, SPOT),
    Finding("e", "note", "Read as Latin-1."),
    Finding("f", "attention", "Many cut off.", 700, SPOT),
    Finding("g", "attention", "Half the file is {missing}."),
]


def test_what_needs_the_user_leads_with_the_most_people_first_and_repairs_are_left_out():
    assert "".join(finding.kind for finding in worst_first(FINDINGS * 2, PLACES)) == "fgcda"


def test_a_short_list_counts_what_it_leaves_out():
    first, second, rest = caution_lines(worst_first(FINDINGS, PLACES), 2)
    assert (second, first) == ("Check the data: Half the file is {missing}.", "Check the data: Many cut off.")
    assert "3 more findings" in rest


def test_a_result_and_its_file_carry_the_findings(tmp_path):
    path = write_scenario(tmp_path)
    (tmp_path / "villages.csv").write_text(VILLAGES + "06,Fifth,100.1,1,70,North\n")
    carereach.solve(carereach.load_scenario(path), time_limit=2).save(tmp_path / "plan.json")
    (finding,) = carereach.load_result(tmp_path / "plan.json").findings
    assert (finding.kind, finding.level, finding.people) == ("duplicates", "attention", 70)


@pytest.mark.parametrize(("more", "ferry"), [("", True), ('[travel.closed]\ndry = ["F"]', False)])
def test_a_plan_says_when_its_driving_is_by_ferry(tmp_path, more, ferry):
    """The ferry is quicker than the long road round the bay."""
    (tmp_path / "villages.csv").write_text("id,name,x,y,population\nA,Amba,0,0,400\nB,Bay,6,0,300\nC,Cape,-3,0,200\n")
    (tmp_path / "roads.csv").write_text(
        'id,class,wkt\nW,primary,"LINESTRING (-3 0, 1 0)"\nF,ferry,"LINESTRING (1 0, 3 1.5, 5 0)"\n'
        'E,primary,"LINESTRING (5 0, 6 0)"\nR,track,"LINESTRING (1 0, 1 -30, 5 -30, 5 0)"\n'
    )
    (tmp_path / "bay.toml").write_text(
        'format = 1\nplanner = "tours"\nlocks = [{place = "B", role = "stop"}]\n'
        f'[data]\nvillages = "villages.csv"\nroads = "roads.csv"\ncrs = "plane"\n{more}'
    )
    scenario = carereach.load_scenario(tmp_path / "bay.toml")
    result = carereach.solve(scenario)
    for warnings in (result.warnings, DescribedPlan(scenario, result).description.warnings):
        assert any("includes 10.0 km by ferry" in words and "Bay" in words for words in warnings) == ferry
        assert any("ferry" in words for words in warnings) == ferry
