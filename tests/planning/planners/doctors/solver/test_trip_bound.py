import itertools
from dataclasses import replace

import numpy as np
import pytest

from geodata.travel.tables import Travel
from planning.planners.doctors.solver.proof import trips
from planning.planners.doctors.solver.proof.pricing import Pricing
from planning.toolkit.search import Search
from tests.planning.planners.doctors.brute_force import least_km, problem_of, small_case, solved_case
from tests.situations import random_situation, situation_at


def bound_of(situation, settings):
    search = Search(None, time_limit=3600)
    rounds = itertools.count()
    trips.prove_trip_bound(problem_of(situation, **settings), search, lambda: next(rounds) > 500)
    return search.bound


@pytest.mark.parametrize("seed", range(42))
def test_the_bound_never_passes_what_brute_force_finds(seed, monkeypatch):
    if seed % 4 == 3:  # as in a large district
        monkeypatch.setattr(trips, "_MOST_WORK", 0)
    situation, settings, least = solved_case(seed)
    assert (0.3 * least if np.isfinite(least) else 0) < bound_of(situation, settings) <= least + 1e-6


@pytest.mark.parametrize("seed", [0, 2, 5, 7, 12, 19])
def test_it_holds_where_drives_are_limited_and_roads_are_cut(seed):
    situation, settings = small_case(seed)
    km = situation.travel.km.copy()
    if seed % 2:  # two networks, and in every other case a village with no road
        side = np.arange(len(km)) % 2
        side[0] += 2 * (seed % 4 == 3)
        km[side[:, None] != side] = np.inf
    situation = replace(situation, travel=Travel(km, km / 30, km))
    limit = 2 * float(np.quantile(km[np.isfinite(km)], 0.8)) + 0.01
    settings |= {"doctors": 2, "bases": 2, "max_drive_minutes": limit}
    assert 0 < bound_of(situation, settings) <= least_km(situation, settings) + 1e-6 < np.inf


def test_it_allows_for_a_village_that_is_passed_twice_in_a_week():
    situation = situation_at([(1, 0, 900), (2, 0, 2000)], [(0, 0)])
    km = situation.travel.km.copy()
    km[1, 2] = km[2, 1] = 100
    situation = replace(situation, travel=Travel(km, km / 30, km))
    least = least_km(situation, {"doctors": 1, "bases": 1})
    assert least == pytest.approx(4 * 4)
    assert 0.9 * least < bound_of(situation, {}) <= least


@pytest.mark.parametrize("seed", range(6))
def test_no_trip_is_cheaper_than_pricing_says_among_more_villages_than_it_remembers(seed):
    count, trip, random = 16, 4, np.random.default_rng(seed)
    table = random_situation(seed, count, 3).travel.km * random.uniform(0.5, 1.5, (count + 3,) * 2)
    table = np.minimum(table, table.T)
    km, home = table[:count, :count] + np.diag([np.inf] * count), table[count:, :count].copy()
    prices = random.uniform(0, table.mean(), count)
    costs, found = Pricing(km, np.ones(count, dtype=np.int64), trip).cheapest(km, home, prices, lambda: False)

    least = np.zeros(count)
    for size in range(1, trip + 1):
        ways = np.array(list(itertools.permutations(range(count), size)))
        totals = km[ways[:, :-1], ways[:, 1:]].sum(axis=1) - prices[ways].sum(axis=1)
        np.minimum.at(least, ways[:, -1], totals + (home[:, ways[:, 0]] + home[:, ways[:, -1]]).min(axis=0))
    assert least.any() and (costs <= least + 1e-9).all()
    for village in np.flatnonzero(costs):
        way, out = found.stops[village, found.lengths[village] > 0], home[found.bases[village]]
        cost = out[way[0]] + km[way[:-1], way[1:]].sum() + out[way[-1]] - prices[way].sum()
        assert (way[0], cost) == (village, pytest.approx(costs[village]))
