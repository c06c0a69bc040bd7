from planning.planners.tours.fronts.merging import front_hypervolume
from tests.situations import random_situation, solve


def test_the_ants_are_competitive_as_the_study_found_and_do_not_stagnate():
    situation = random_situation(1, 70, side_km=50, people=(30, 2000))

    def volume(method, **settings):
        return front_hypervolume(solve("tours", situation, method=method, time_limit=600, walk_km=3, **settings))

    ants = volume("p-aco")
    assert ants > volume("vega") and ants > 0.95 * volume("moga")
    assert ants > 1.02 * volume("p-aco", weightings=5)
