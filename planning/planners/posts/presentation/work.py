"""The posts that are operated in each season, and what they cost."""

from collections import Counter

import numpy as np

from geodata.language.messages import tr
from geodata.wording import season_name
from planning.contract.work import Charge, FixedCare, Period, Work
from planning.planners.posts.layout import layout_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import Problem


def work(problem: Problem, plan: PostsPlan) -> Work:
    layout, seasonal = layout_of(problem, plan), len(problem.seasons) > 1
    fixed = tuple(
        FixedCare(
            post,
            tuple(villages := layout.villages_of(season, post)),
            season=name if seasonal else "",
            walks_km=tuple(layout.km[season, villages].tolist()),
            people=tuple(problem.people[season, villages].tolist()),
        )
        for season, name in enumerate(problem.seasons)
        for post in np.flatnonzero(layout.operated[season]).tolist()
    )
    # The planner takes a cost that nobody gave as 0. In a budget, that is a cost that is not known.
    limits, new = problem.parameters, layout.open & ~problem.kept
    operating_known = limits.default_operating_cost is not None or problem.operating_cost.any()
    opening_known = limits.default_opening_cost is not None or problem.opening_cost.any() or not limits.opening_costs
    charges = [
        Charge(
            tr("Operating posts ({season})", season=season_name(name)) if seasonal else tr("Operating posts"),
            count,
            each if operating_known else None,
            Period.YEAR,
            existing=kept,
        )
        for season, name in enumerate(problem.seasons)
        for kept, posts in ((True, problem.kept), (False, ~problem.kept))
        for each, count in Counter(problem.operating_cost[season, layout.operated[season] & posts].tolist()).items()
    ]
    charges += [
        Charge(tr("Opening posts"), count, each if opening_known else None, Period.ONCE)
        for each, count in sorted(Counter(problem.opening_cost[new].tolist()).items())
    ]
    return Work(fixed=fixed, charges=tuple(charges))
