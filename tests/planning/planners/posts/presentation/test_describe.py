from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from geodata.errors import InputError
from planning.contract.description import Role
from planning.planners.posts.layout import plan_of
from planning.planners.posts.planner import PLANNER
from tests.planning.planners.posts.regions import problem_of, tangled, valley
from tests.situations import solve


def planned(situation, **settings):
    return problem_of(situation, **settings), PLANNER.plan.model_validate(solve("posts", situation, **settings).plan)


def rows(*cells):
    return pd.DataFrame(cells, columns=["Post", "Season", "Village"], index=range(2, len(cells) + 2))


def test_each_season_has_its_own_map():
    problem, plan = planned(valley(), max_open=2)

    def drawn(season):
        layers = PLANNER.describe(problem, plan, {"season": season}).layers
        return {layer.role: [item.places for item in layer.items] for layer in layers}

    assert drawn("dry") == drawn("no such season")
    assert drawn("dry") == {
        Role.ASSIGNMENT: [(0, 3), (1, 3)],
        Role.MOVE: [(2, 1)],
        Role.CANDIDATE: [(4,)],
        Role.IDLE: [(5,)],
        Role.STOP: [(3,)],
    }
    assert drawn("rainy") == {
        Role.ASSIGNMENT: [(0, 3), (2, 5)],
        Role.MOVE: [(1, 2)],
        Role.CANDIDATE: [(4,)],
        Role.STOP: [(3,), (5,)],
    }


def test_headline_costs_and_calendar():
    description = PLANNER.describe(*planned(valley(), max_open=2), {})
    assert description.headline == "2 posts serve 400 people, who travel 1.2 km on average"
    assert description.choices[0].side_by_side
    costs = next(table.rows for table in description.tables if table.title == "Costs")
    assert costs["Cost"].tolist() == [1000, 0, 100, 200, 1000, 2300]
    assert description.charts[0].rows["Cost"].sum() == 2300
    cells = [[cell.text for cell in row] for row in description.calendars[0].cells]
    assert cells == [["400 people", "300 people"], ["Idle", "100 people"]]


def test_stories_and_field_sheets():
    problem, plan = planned(valley(), max_open=2)
    assert PLANNER.story(problem, plan, {}, 1) == [
        "100 people live here in the dry season. Their post is Facility 1, 10.0 km away.",
        "Nobody lives here in the rainy season: the group is at Village 3.",
    ]
    assert "A post here would be nearer for 100 people in the dry season." in PLANNER.story(problem, plan, {}, 4)
    _, far = PLANNER.sheets(problem, plan, {})
    assert far.title == "Post 2: Facility 3"
    assert far.itinerary.rows.to_numpy().tolist() == [["Rainy", "Village 3", 100, 0]]


@pytest.mark.parametrize("seed", range(15))
def test_any_plan_can_be_judged_and_described(seed):
    situation, settings = tangled(seed)
    problem, random = problem_of(situation, **settings), np.random.default_rng(seed)
    opened, operated = random.random(10) < seed / 20, random.random((2, 10)) < seed / 30
    plan = plan_of(problem, opened, operated, random.integers(-1, 10, (2, 6)))
    evaluation = PLANNER.evaluate(problem, plan, {})
    assert evaluation.breaches
    assert np.isfinite(evaluation.objective)
    words = [PLANNER.describe(problem, plan, {}).headline, *(breach.message for breach in evaluation.breaches)]
    words += [line for place in range(10) for line in PLANNER.story(problem, plan, {}, place)]
    words += [sheet.summary for sheet in PLANNER.sheets(problem, plan, {})]
    assert not {"inf", "nan"} & set(" ".join(words).replace(".", " ").split())


@pytest.mark.parametrize("seed", range(25))
def test_a_plan_survives_the_spreadsheet(seed):
    situation, _ = tangled(seed)
    situation = replace(situation, locks=())
    problem, plan = planned(situation, keep_existing=True, workload_share=0.4, village_sites=True, max_open=5)
    assert PLANNER.from_rows(problem, PLANNER.to_rows(problem, plan, {})) == plan


def test_todays_posts_by_name():
    table = rows(("facility 1", "", ""), ("F2", "idle", ""), ("", "", ""), ("Facility 3", "Rainy", "Village 1"))
    assert PLANNER.from_rows(problem_of(valley()), table).model_dump(mode="json") == {
        "open": ["F1", "F2", "F3"],
        "seasons": {
            "dry": {"operated": ["F1"], "assignment": {"V1": "F1", "V2": "F1"}},
            "rainy": {"operated": ["F1", "F3"], "assignment": {"V1": "F3", "V3": "F3"}},
        },
    }


def test_every_wrong_row_is_named():
    table = rows(("F7", "", ""), ("F1", "monsoon", ""), ("", "dry", "V1"), ("F1", "dry", "V1"), ("F2", "dry", "V1"))
    with pytest.raises(InputError) as caught:
        PLANNER.from_rows(problem_of(valley()), table)
    assert [fault[:5] for fault in caught.value.faults] == ["Row 2", "Row 3", "Row 4", "Row 6"]
