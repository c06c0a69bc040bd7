"""A district small enough to work out by hand."""

from planning.planners.chw.planner import PLANNER
from tests.situations import situation_at

# V1 has 400 people and V2, 2 km away, 100. V3 is 10 km down the road, and V4 lies beside the facility.
VILLAGES = [(0, 0, 400), (2, 0, 100), (10, 0, 200), (40, 0, 90)]
FACILITIES = [(41, 0)]
BEST_COST = 3 * 15 + 60 + 20 * 0.05


def valley(**options):
    return situation_at(VILLAGES, FACILITIES, **options)


def problem_of(situation=None, **settings):
    return PLANNER.prepare(situation or valley(), PLANNER.parameters.read(settings))


def plan_of(**changes):
    """The best plan of the valley, or one that differs from it."""
    days = [{"route": ["V1", "V3"], "visits": {"V1": 2, "V3": 1}}]
    content = {
        "chws": {"V1": 2, "V3": 1},
        "assignment": {"V1": "V1", "V2": "V1", "V3": "V3"},
        "supervisors": [{"base": "V1", "days": changes.pop("days", days)}],
    }
    return PLANNER.plan.model_validate(content | changes)
