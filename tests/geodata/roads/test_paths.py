import numpy as np
import pytest

from geodata.roads.paths import all_pairs, between


def floyd_warshall(size, ends, cost):
    best = np.full((size, size), np.inf, dtype=cost.dtype)
    np.fill_diagonal(best, 0)
    for (start, end), value in zip(ends, cost, strict=True):
        best[start, end] = best[end, start] = np.minimum(best[start, end], value)
    for via in range(size):
        best = np.minimum(best, best[:, [via]] + best[[via]])
    return best


@pytest.mark.parametrize("seed", range(24))
def test_all_pairs_equal_floyd_warshall(seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(2, 220))
    ends = random.integers(size, size=(int(size * random.choice([0.6, 1.2, 2, 6])), 2))
    cost = np.where(random.random(len(ends)) < 0.1, np.inf, random.uniform(0.1, 5, len(ends)))
    if seed % 2:
        cost = cost + 1j * random.uniform(0.1, 5, len(ends))
    nodes = random.integers(size, size=int(random.integers(1, 150)))

    found = all_pairs(size, ends, cost, nodes, lambda done: None)

    expected = floyd_warshall(size, ends, cost)[np.ix_(nodes, nodes)]
    reached = np.isfinite(expected)
    assert np.array_equal(np.isfinite(found), reached)
    np.testing.assert_allclose(found[reached], expected[reached])
    assert np.array_equal(found.real, found.real.T)


def test_nothing_is_reached_when_every_edge_is_closed():
    found = all_pairs(2, np.array([[0, 1]]), np.array([np.inf + 1j]), np.array([0, 1]), lambda done: None)
    assert found.real.tolist() == [[0, np.inf], [np.inf, 0]]


@pytest.mark.parametrize("seed", range(12))
def test_a_part_equals_that_of_all_pairs(seed):
    """On a long strip, the sources and the targets lie at its two ends, or overlap."""
    random, size = np.random.default_rng(seed), 900
    tails = random.integers(size - 6, size=1500)
    ends = np.column_stack([tails, tails + random.integers(1, 7, len(tails))])
    cost = random.uniform(0.1, 5, (len(ends), 2))
    cost = (cost, cost[:, 0], cost @ [1, 1j])[seed % 3]
    sources, targets = random.integers(0, 480, 300), random.integers(450 if seed % 4 else 0, size, 200 + 20 * seed)

    found = between(size, ends, cost, sources, targets)

    expected = all_pairs(size, ends, cost, np.arange(size))[np.ix_(sources, targets)]
    reached = np.isfinite(expected)
    assert np.array_equal(np.isfinite(found), reached)
    np.testing.assert_allclose(found[reached], expected[reached])
