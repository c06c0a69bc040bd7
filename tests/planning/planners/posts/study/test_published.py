"""Tables 3 to 5 of Ndiaye and Alfares (2008). A setting is (most open, operated in summer, operated in winter)."""

import pandas as pd
import pytest

from planning.planners.posts.bedouin import write_bedouin
from planning.planners.posts.planner import PLANNER
from planning.runtime.loading import situation_for, task_for
from planning.runtime.solving import solve_task
from tests.planning.planners.posts.regions import problem_of
from tests.situations import solve

AT_MOST = {"opening_costs": False}
AT_LEAST = {"opening_costs": False, "operated_rule": "at_least"}
OPENING = {"opening_costs": True}
PRINTED = [  # settings, total cost, sites in summer, sites in winter
    (AT_MOST, (3, 3, 2), 2_068_851, (3, 6, 10), (3, 10)),
    (AT_MOST, (4, 3, 2), 2_040_853, (3, 6, 10), (3, 8)),
    (AT_MOST, (5, 3, 2), 2_040_853, (3, 6, 10), (3, 8)),
    (AT_MOST, (4, 3, 3), 1_880_812, (3, 6, 10), (3, 7, 10)),
    (AT_MOST, (5, 2, 3), 1_851_694, (6, 10), (3, 7, 9)),
    (AT_MOST, (6, 4, 3), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_MOST, (6, 3, 3), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_MOST, (7, 4, 3), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_MOST, (7, 3, 4), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_LEAST, (5, 3, 2), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_LEAST, (5, 3, 3), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_LEAST, (6, 3, 3), 1_834_587, (3, 6, 10), (3, 7, 9)),
    (AT_LEAST, (7, 4, 3), 2_101_842, (3, 6, 7, 9), (3, 7, 9)),
    (AT_LEAST, (7, 3, 4), 2_301_061, (3, 6, 10), (3, 7, 9, 10)),
    (OPENING, (3, 3, 2), 2_634_734, (4, 8), (4, 8)),
    (OPENING, (3, 2, 3), 2_634_734, (4, 8), (4, 8)),
    (OPENING, (5, 3, 2), 2_634_734, (4, 8), (4, 8)),
    (OPENING, (5, 2, 3), 2_634_734, (4, 8), (4, 8)),
]


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return write_bedouin(tmp_path_factory.mktemp("bedouin"))


def run(scenario, method, rules, limits):
    most, summer, winter = limits
    settings = {**rules, "max_open": most, "operated": {"summer": summer, "winter": winter}}
    return solve("posts", situation_for(scenario), method=method, time_limit=600, **settings)


@pytest.mark.parametrize("method", PLANNER.methods)
@pytest.mark.parametrize(("rules", "limits", "cost", "summer", "winter"), PRINTED)
def test_printed_costs_and_sites(scenario, method, rules, limits, cost, summer, winter):
    result = run(scenario, method, rules, limits)
    assert (result.status, round(result.objective)) == ("optimal", cost)
    for season, sites in (("summer", summer), ("winter", winter)):
        assert result.plan["seasons"][season]["operated"] == [f"S{site}" for site in sites]


@pytest.mark.parametrize("limits", [(6, 4, 3), (6, 4, 4)])
def test_the_two_misprinted_settings(scenario, limits):
    """The study prints 2,624,203 for sites 3, 7 and 9, which is 40,000 less than they cost."""
    result = run(scenario, "auto", OPENING, limits)
    assert (result.status, round(result.objective), result.plan["open"]) == ("optimal", 2_634_734, ["S4", "S8"])
    problem = problem_of(situation_for(scenario))
    printed = PLANNER.from_rows(problem, pd.DataFrame({"Post": ["S3", "S7", "S9"]}))
    assert round(PLANNER.evaluate(problem, printed, {}).objective) == 2_664_203


def test_the_example_opens_as_a_published_run_on_no_map(scenario):
    task = task_for(scenario, time_limit=600)
    assert task.situation.places.plane
    assert "Ndiaye and Alfares (2008)" in scenario.data.credits[0]
    assert round(solve_task(task).objective) == 2_040_853
