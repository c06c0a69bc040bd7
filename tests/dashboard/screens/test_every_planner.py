"""What the pages rely on, of all five planners alike."""

import json

import pandas as pd
import pytest

from dashboard.live_map.payload import base_payload, plan_payload, script_json
from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import scene_of
from dashboard.views.spreadsheet_plan import entered_plan, template
from geodata.errors import InputError
from planning.contract.controls import controls_for
from planning.contract.planner import PLANNER_NAMES
from tests.districts import AWKWARD, MORE_AWKWARD, district, first_plan


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return district(tmp_path_factory.mktemp("district"))


@pytest.fixture(scope="module", params=PLANNER_NAMES)
def described(request, workspace):
    return first_plan(workspace.opened(request.param).scenario(request.param))


def test_every_view_of_a_plan_can_be_drawn(described):
    views = [{choice.key: value} for choice in described.description.choices for value in choice.options]
    for view in [{}, *views]:
        seen = DescribedPlan(described.scenario, described.result, view)
        assert not seen.evaluation.breaches
        assert seen.description.headline
        assert "NaN" not in script_json(plan_payload(scene_of(seen)))
    assert scene_of(described).features


def test_every_place_has_a_story(described):
    assert all(described.story(place) for place in range(len(described.places)))


def test_the_studies_name_real_settings_and_figures(described):
    figures = {figure.key for figure in described.evaluation.figures}
    offered = [study for study in described.planner.studies if study.figures[0] in figures]
    assert len(offered) == len(described.planner.studies) or (offered and described.planner.name == "posts")
    for study in offered:
        assert set(study.keys) <= set(described.scenario.parameters.settings())
        assert set(study.figures) <= figures


def test_a_plan_can_be_judged_at_both_ends_of_every_slider_and_in_every_season(described):
    controls = controls_for(described.planner, described.scenario.parameters, described.problem)
    changes = [{key: end} for key, control in controls.items() for end in (*control.stops[:1], *control.stops[-1:])]
    judged = 0
    for change in [*changes, {"season": "rainy"}, {"season": "all"}]:
        try:
            moved = DescribedPlan(described.scenario.changed(change), described.result)
            assert moved.description.headline and scene_of(moved).legend
        except InputError:  # a sentence is a fine answer, and any other exception fails the test
            continue
        judged += 1
    assert judged > len(changes) * 0.7


def test_the_template_loads_back_as_the_same_plan(described, tmp_path):
    path = tmp_path / "current.xlsx"
    path.write_bytes(template(described))
    entered = entered_plan(path, described)
    assert not entered.evaluation.breaches
    assert entered.evaluation.objective == pytest.approx(described.evaluation.objective)
    assert entered.quality == "Entered from a spreadsheet"
    assert Comparison(entered, described).villages.rows.empty


def test_a_spreadsheet_with_an_unknown_place_names_the_file_and_row(described, tmp_path):
    rows = described.planner.to_rows(described.problem, described.plan, {}).astype(str)
    known = {*described.places.names, *described.places.ids}
    row, column = next((r, c) for c in rows for r in rows.index if rows.at[r, c] in known)
    rows.at[row, column] = "Nowhere"
    rows.to_csv(path := tmp_path / "ours.csv", index=False)
    with pytest.raises(InputError, match=rf"ours\.csv: Row {row + 2}\b.*Nowhere"):
        entered_plan(path, described)


def test_a_spreadsheet_about_something_else_is_refused(described, tmp_path):
    pd.DataFrame({"Drug": ["Zinc"], "Stock": ["low"]}).to_csv(path := tmp_path / "stock.csv", index=False)
    with pytest.raises(InputError, match="Start from the template"):
        entered_plan(path, described)


def test_names_reach_the_map_unchanged_and_cannot_end_its_script(described):
    text = script_json(base_payload(described.geography.region))
    assert json.loads(text)["names"][:5] == [AWKWARD, *MORE_AWKWARD]
    assert not any(mark in text for mark in ("<", "{{", "{%", "{#"))
