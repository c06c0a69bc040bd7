"""A margin on the populations, which reaches every planner through the scenario."""

from dataclasses import replace

import pytest

from geodata.errors import InputError
from planning.contract.people import with_margin
from planning.contract.planner import planner_named
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import SolveRequest
from planning.runtime.loading import situation_for
from tests.scenarios import write_scenario
from tests.situations import situation_at, solve


def test_it_raises_every_season_and_every_what_if_and_is_saved(tmp_path):
    path = write_scenario(tmp_path, "[populations]\nB = 50")
    (tmp_path / "villages.csv").write_text("id,x,y,population_dry,population_rainy\nA,0,0,100,40\nB,1,1,10,10\n")
    plain = load_scenario(path)
    plain.changed({"population_margin": 0.1}).save(path)
    villages = situation_for(load_scenario(path)).places.villages
    columns = ["population", "population_dry", "population_rainy"]
    assert villages[columns].to_numpy().tolist() == [[110, 110, 44], [55] * 3]
    assert situation_for(plain).places.population.tolist() == [100, 50]
    with_it, without = SolveRequest(load_scenario(path)), SolveRequest(plain)
    assert with_it.key != without.key and with_it.distance(without) == without.distance(with_it) > 0


@pytest.mark.parametrize("margin", [-0.1, 20, "a fifth"])
def test_a_margin_that_is_no_share_is_refused(tmp_path, margin):
    with pytest.raises(InputError, match="population_margin"):
        load_scenario(write_scenario(tmp_path)).changed({"population_margin": margin})


@pytest.mark.parametrize(("name", "settings"), [("chw", {}), ("doctors", {}), ("posts", {"capacity": 560})])
def test_a_full_plan_falls_short_with_more_people_and_one_made_for_them_holds(name, settings):
    situation = situation_at([(10, 0, 240), (20, 0, 290)], [(0, 0), (40, 0)])
    larger, planner = replace(situation, places=with_margin(situation.places, 0.2)), planner_named(name)
    problem = planner.prepare(larger, planner.parameters.read(settings))
    plain, made_for_it = (
        planner.plan.model_validate(solve(name, each, **settings).plan) for each in (situation, larger)
    )
    assert planner.evaluate(problem, plain, {}).breaches
    assert not planner.evaluate(problem, made_for_it, {}).breaches
