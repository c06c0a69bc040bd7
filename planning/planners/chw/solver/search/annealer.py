"""Runs of the annealing loop on one group of villages, cut into calls short enough to stop between."""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from planning.planners.chw.problem import Numbers
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.greedy import greedy_roster
from planning.planners.chw.solver.groups import Ways
from planning.planners.chw.solver.search.loop import SMALL, anneal
from planning.planners.chw.solver.search.state import (
    BEST,
    BEST_SCORE,
    KEPT,
    MISSING,
    WORTH,
    DistrictBuilder,
    best_roster,
    rules_of,
    state_of,
)
from planning.toolkit.annealing import Cooling, between

CALL_STEPS = 3000
POLISH_FIRST_RIDES, POLISH_LAST_RIDES = 2, 0.05  # temperatures, in the cost of a ride between neighbours


class Exploring(NamedTuple):
    """The first part of a run, in which visits may be missing cheaply."""

    share: float
    first_workers: float  # the temperature falls from this share of a worker's cost
    last_rides: float  # to this many rides
    missing_visits: float  # what a missing visit costs at first, in well-planned visits


EXPLORING = Exploring(0.7, 0.1, 1, 1.5)
EXPLORING_IF_LARGE = Exploring(0.85, 0.05, 2, 1.8)  # there is less time to mend each part


class Aim(Enum):
    POLISH = auto()  # shorten the riding of a plan
    EXPLORE = auto()
    ONE_FEWER = auto()  # manage with one supervisor fewer


class Annealer:
    def __init__(self, ways: Ways, villages: Numbers, seed: int) -> None:
        self._ways, self._rules, self._builder = ways, rules_of(ways), DistrictBuilder(ways, villages)
        self._random = np.random.default_rng([seed % 2**32, int(villages[0])])
        self._villages: list[int] = villages.tolist()
        self._people = float(ways.problem.people[villages].sum())
        self._worth = 0.0  # under a budget: what the last run found that reaching one more person costs

    def run(self, start: Roster, aim: Aim, steps: int, seconds: float, stop: Callable[[], bool]) -> Roster | None:
        """Cool once, over `steps` or `seconds`, whichever ends first, and give the best whole plan met on the way."""
        cooling = Cooling(steps, seconds)
        while not self._builder.advance():
            if stop():
                return None
        district, rules = self._builder.district, self._rules
        if aim is Aim.ONE_FEWER:  # those who are left work for nothing, so that no more of them are let go
            start, rules = self._without_a_supervisor(start), rules._replace(supervisor_cost=0.0)
        state = state_of(self._ways, district, start, may_hire=aim is not Aim.ONE_FEWER)
        state.totals[BEST_SCORE] = math.inf
        legs = district.km[district.facts[:, 0], district.facts[district.near[:, min(5, len(district.near) - 1)], 0]]
        ride = rules.km_cost * max(0.5, float(np.minimum(legs, rules.route_km / 2).mean()))
        worker = rules.worker_cost + rules.visit_share + ride
        ride = max(ride, 1e-7 * worker) or 1e-9
        strict = 2 * (self._rules.supervisor_cost + worker + rules.km_cost * rules.route_km) + 1e-6
        is_large = len(district.facts) > SMALL and not math.isfinite(rules.budget)
        exploring = EXPLORING_IF_LARGE if is_large else EXPLORING
        hottest = max(exploring.first_workers * worker, 2 * exploring.last_rides * ride)
        if math.isfinite(rules.budget):
            hottest *= self._random.uniform(1, 4)  # it takes more heat to move a whole team to another area
            usual_load = 0.7 * min(self._ways.problem.parameters.max_people, self._people + 1)
            state.totals[WORTH] = self._worth or (worker or 1e-6) / usual_load
        is_polishing, first = False, exploring.share if aim is Aim.POLISH else 0
        for count, share in cooling.calls(lambda: max(20, min(CALL_STEPS, steps // 30)), stop):
            progress = first + (1 - first) * share
            if progress < exploring.share:
                temperature = between(hottest, exploring.last_rides * ride, progress / exploring.share)
                penalty = exploring.missing_visits * (rules.visit_share + ride) + 1e-9
            else:
                if not is_polishing and math.isfinite(state.totals[BEST_SCORE]) and len(district.facts) <= SMALL:
                    state.villages[:BEST], state.days[:BEST] = state.villages[BEST], state.days[BEST]
                is_polishing = True
                temperature = ride * between(
                    POLISH_FIRST_RIDES, POLISH_LAST_RIDES, (progress - exploring.share) / (1 - exploring.share)
                )
                penalty = strict
            anneal(district, rules, state, count, temperature, penalty, int(self._random.integers(2**31)))
        self._worth = float(state.totals[WORTH])
        earlier = best_roster(self._ways, district, state) if math.isfinite(state.totals[BEST_SCORE]) else None
        if is_large and state.totals[MISSING]:
            # In a large district some visit is nearly always missing somewhere, which must not cost the whole run.
            state.villages[BEST], state.days[BEST] = state.villages[KEPT], state.days[KEPT]
            mended = greedy_roster(self._ways.problem, self._villages, best_roster(self._ways, district, state))
            return mended if earlier is None else min(earlier, mended, key=lambda each: each.cost(self._ways.problem))
        return earlier

    def _without_a_supervisor(self, roster: Roster) -> Roster:
        """One with few visits, more likely than not. A locked base keeps its supervisor."""
        team, must_base = roster.supervisors, self._ways.problem.must_base
        weights = [(1 + each.visit_count) * self._random.uniform(0.2, 1) + 1e9 * must_base[each.base] for each in team]
        leaver = team[int(np.argmin(weights))]
        return replace(roster, supervisors=[each for each in team if each is not leaver or must_base[each.base]])
