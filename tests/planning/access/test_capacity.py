import numpy as np
import pytest
from scipy.optimize import linprog

from planning.access.capacity import share_out
from planning.access.trips import Pairs


def random_problem(seed, homes, facilities):
    random = np.random.default_rng(seed)
    people = random.integers(0, 60, homes) * random.choice([1, 0.25])
    capacity = random.integers(0, 50 * homes // facilities + 1, facilities).astype(float)
    capacity[random.random(facilities) < 0.1] = np.inf
    home, facility = np.nonzero(random.random((homes, facilities)) < 0.45)
    order = random.permutation(len(home))
    return people, Pairs(home[order], facility[order], random.integers(0, 60, len(home)).astype(float)), capacity


def by_linear_program(people, pairs, capacity):
    """The most people served, and then their least minutes."""
    rows = np.vstack(
        [pairs.home == np.arange(len(people))[:, None], pairs.facility == np.arange(len(capacity))[:, None]]
    )
    limits, everybody = np.minimum([*people, *capacity], 1e9), np.ones((1, len(pairs.home)))
    most = -linprog(-everybody[0], rows, limits).fun
    return most, linprog(pairs.minutes, rows, limits, everybody, [most]).fun


def check_limits(flows, people, pairs, capacity):
    assert (flows >= 0).all()
    assert (np.bincount(pairs.home, flows, len(people)) <= people + 1e-6).all()
    assert (np.bincount(pairs.facility, flows, len(capacity)) <= capacity + 1e-6).all()


def test_nobody_is_left_out_because_a_neighbour_took_the_only_facility_in_reach():
    pairs = Pairs(np.array([0, 0, 1]), np.array([0, 1, 0]), np.array([1.0, 59, 50]))
    assert share_out(np.array([100.0, 100]), pairs, np.array([100.0, 100])).tolist() == [0, 100, 100]


@pytest.mark.parametrize("seed", range(40))
def test_it_serves_the_most_people_with_the_least_travel(seed):
    problem = random_problem(seed, 6 + seed, 2 + seed % 7)
    flows = share_out(*problem)
    check_limits(flows, *problem)
    assert (flows.sum(), flows @ problem[1].minutes) == pytest.approx(by_linear_program(*problem))


@pytest.mark.parametrize("seed", range(3))
def test_merging_many_homes_keeps_the_number_served(seed):
    problem = random_problem(seed, 1000, 3)
    flows = share_out(*problem)
    check_limits(flows, *problem)
    assert flows.sum() == pytest.approx(by_linear_program(*problem)[0])
