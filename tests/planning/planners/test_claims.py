"""What a heuristic happened to find is never given as a proof."""

from planning.contract.situation import Lock
from planning.planners.clinics.solver import routes
from tests.situations import situation_at, solve


def test_a_lock_that_fails_in_automatic_areas_is_no_proof_that_tours_have_no_plan():
    villages, locks = [(0, 0, 900), (1, 0, 50), (20, 0, 50), (100, 0, 900)], [Lock(place="V3", role="stop")]
    situation = situation_at(
        [*villages, (101, 0, 50), (102, 0, 50)], locks=locks, village_columns={"a": list("AAABBB")}
    )
    assert solve("tours", situation, area_column="a", period_hours=1).status == "infeasible"
    result = solve("tours", situation, units=2, period_hours=1)
    assert result.status == "no_plan" and "split automatically" in result.reason
    assert solve("tours", situation, units=2, **result.remedies[0].changes).plan


def test_a_budget_is_called_the_least_only_if_every_route_was_tried(monkeypatch):
    situation = situation_at([(4, 0, 80), (4, 1, 80), (5, 0, 80)], [(0, 0)])
    assert "least workable budget is 302" in solve("clinics", situation, budget=100).reason
    monkeypatch.setattr(routes, "MOST_ROUTES", 3)
    result = solve("clinics", situation, budget=100)
    assert result.status == "infeasible" and "least budget that was found to work is 302" in result.reason
    result = solve("clinics", situation, budget=300)
    assert result.status == "no_plan" and "one may exist" in result.reason
