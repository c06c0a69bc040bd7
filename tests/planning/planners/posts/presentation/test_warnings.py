from planning.planners.posts.planner import PLANNER
from tests.situations import situation_at, solve

SITUATION = situation_at([(1, 0, 5000), (30, 0, 40), (45, 0, 60)], [(0, 0)])


def judged(**settings):
    plan = PLANNER.plan.model_validate(solve("posts", SITUATION, **settings).plan)
    problem = PLANNER.prepare(SITUATION, PLANNER.parameters.read(settings))
    return PLANNER.describe(problem, plan, {}), PLANNER.evaluate(problem, plan, {})


def test_a_short_mean_journey_does_not_hide_the_long_ones_unless_she_allowed_them():
    assert judged()[0].warnings == ("The post is over 20 km away for 100 people in 2 villages, who count as served.",)
    assert judged(max_journey_km=50)[0].warnings == ()


def test_kilometres_are_not_called_a_cost():
    assert judged()[1].figures[0].show() == "8,900 person-km"
    assert judged(default_operating_cost=100)[1].figures[0].show() == "9,000"
