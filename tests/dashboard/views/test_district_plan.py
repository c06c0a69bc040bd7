from dataclasses import replace

import pandas as pd
import pytest

import carereach
from dashboard.exports.data.tables import all_tables
from dashboard.exports.documents.blocks import Heading
from dashboard.exports.documents.report import Report
from dashboard.exports.maps.map_figure import for_print
from dashboard.exports.subject import Subject
from dashboard.views.comparison import GAINS, Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import district_plan, steps_of
from dashboard.views.scene import scene_of
from dashboard.views.value_for_money import ValueForMoney, with_prices
from geodata.errors import InputError
from planning.contract.field_settings import MoneySettings
from planning.runtime.cautions import with_cautions
from tests.chains import PRICES, planned, write_chain


@pytest.fixture
def last(tmp_path):
    return DescribedPlan(*planned(write_chain(tmp_path)))


def named(last):
    return [replace(step, name=step.planner.name) for step in steps_of(last)]


def test_the_whole_district_has_everyone_once(last):
    district = district_plan(last)
    assert district.description.headline == "1,140 more people within 60 minutes of care: 99%, from 8% today"
    assert district.description.charts[0].rows["People"].tolist() == [100, 700, 400, 40, 10]
    villages, sites = (table.rows for table in district.description.tables)
    assert villages.groupby("Near care through")["People"].sum().sum() == 1250
    assert sites.iloc[:, -1].tolist() == [700, 400, 40]
    assert district.unserved_table().rows["Village"].tolist() == ["Hh"]
    assert {"1. New post", "2. Health workers", "3. Mobile team's stop"} <= {n for _, n in scene_of(district).legend}
    assert all(district.story(place) for place in range(len(district.places)))


def test_the_printed_legend_names_the_new_posts_once(last):
    district = district_plan(last)
    names = [name for _, name in for_print(scene_of(district), district.description.groups, 12).legend]
    assert [name for name in names if name.startswith("1. ")] == ["1. New post"]


@pytest.mark.parametrize("whole", [False, True])
def test_reports_have_the_yardstick(last, whole):
    blocks = Report(Subject(district_plan(last) if whole else last)).body()
    assert {"Against today", "Steps"} <= {block.text for block in blocks if isinstance(block, Heading)}


def test_a_plan_file_is_exported_whole_or_by_step(last, tmp_path):
    scenario, result = carereach.load_scenario(tmp_path / "district.toml"), with_cautions(last.result, last.scenario)
    assert "Out of date" not in str(carereach.export(scenario, result, tmp_path / "whole.csv"))
    assert pd.read_csv(tmp_path / "whole.csv").set_index("Id")["Near care through"]["E"] == "2. Health workers"
    carereach.export(scenario, result, tmp_path / "step.xlsx", step="chw")
    assert "Health workers" in pd.ExcelFile(tmp_path / "step.xlsx").sheet_names
    stale = carereach.export(scenario.changed({"builds_on.posts.max_open": 3}), result, tmp_path / "whole.csv")
    assert stale[0].startswith("Out of date")
    with pytest.raises(InputError, match='no step "doctors"'):
        carereach.export(scenario, result, tmp_path / "none.csv", step="doctors")


def test_plans_of_different_planners_are_compared_by_the_yardstick_alone(last):
    pair = Comparison(*named(last)[:2])
    assert "cost" not in [figure.key for _, figure in pair.figure_pairs]  # a week's in one, a year's in the other
    assert pair.figures.rows.set_index("Figure").loc["People gained"].tolist() == ["700", "1,100", "▲ 400 (better)"]
    assert pair.changes == {3: (GAINS, 360, 0), 4: (GAINS, 372, 12)}
    assert all_tables(Subject(pair.second, comparisons=(pair,), side_by_side=True))[0].title == "Figures compared"


def test_people_gained_against_cost(last):
    value = ValueForMoney(named(last), 60)
    assert value.chart.rows.to_numpy().tolist() == [
        [0, 0, "Today", False],
        [120, 700, "posts", False],
        [511, 1100, "chw", False],
        [511, 1140, "tours (part of its cost)", True],
    ]
    assert ValueForMoney([*named(last)[:1], replace(named(last)[0], name="twin")], 60).summary.startswith(
        '"posts" and "twin" gain the most: 700 people each.'
    )
    assert value.summary.endswith("“posts” costs least for each person gained: 0.17 a month.")


def test_costs_in_two_currencies_share_no_axis(last):
    posts, workers, _ = named(last)
    rupees = replace(workers, scenario=workers.scenario.changed({**PRICES, "money.currency": "INR"}))
    value = ValueForMoney([posts, rupees], 60)
    assert value.chart.rows["tag"].tolist() == ["Today", "chw"]
    assert "costs least" not in value.summary


def test_a_pin_takes_only_the_prices_that_it_lacks():
    present = MoneySettings(currency="INR", fuel_price=9, team_pay=5)
    assert with_prices(MoneySettings(fuel_price=0), present) == present.changed(fuel_price=0)
    assert with_prices(MoneySettings(currency="FCFA"), present).team_pay is None
