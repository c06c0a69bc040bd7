import carereach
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
