"""Where walks are timed, a limit stands for a time towards care, and a length stays a length."""

from dataclasses import replace

import numpy as np
import pytest

from tests.situations import situation_at, solve


def on_a_slope(villages, facilities=()):
    """Walking east takes twice as long as on the flat, and walking west 0.8 times."""
    situation = situation_at(villages, facilities)
    east = situation.places.xy[:, 0]
    timed_km = situation.travel.km * np.where(east > east[:, None], 2, 0.8)
    return replace(situation, travel=replace(situation.travel, timed_km=timed_km))


def test_a_village_below_a_facility_needs_a_worker_and_a_farther_one_above_does_not():
    result = solve("chw", on_a_slope([(-4, 0, 100), (6, 0, 100)], [(0, 0)]))
    assert result.plan["assignment"] == {"V1": "V1"}


def test_a_worker_serves_those_who_can_walk_to_her_in_time():
    result = solve("chw", on_a_slope([(0, 0, 150), (-2, 0, 40), (3, 0, 40)]))
    assert result.plan["assignment"] == {"V1": "V1", "V2": "V2", "V3": "V1"}
    assert result.figures["mean_walk_km"] == pytest.approx(3 * 40 / 230)


def test_a_tour_covers_by_time_and_reports_lengths():
    situation = on_a_slope([(0, 0, 100), (-4, 0, 200), (6, 0, 100)])
    (area,) = solve("tours", situation, depot="V1", walk_km=5, time_limit=3).plan["areas"]
    costs = {tuple(tour["stops"]): (tour["mean_walk_km"], tour["uncovered"]) for tour in area["front"]}
    assert costs["V1",] == pytest.approx((3.5, 0.5))
    assert costs["V1", "V2"] == pytest.approx((1.5, 0))


def test_a_post_must_be_in_time_and_its_cost_goes_by_length():
    situation = on_a_slope([(0, 0, 100)], [(3, 0), (-6, 0)])
    result = solve("posts", situation, max_journey_km=5)
    assert (list(result.plan["open"]), result.figures["mean_journey_km"]) == (["F2"], pytest.approx(6))
    refused = solve("posts", situation, max_journey_km=4)
    assert refused.plan is None
    assert "4 km (48 minutes)" in refused.reason
    assert "58 minutes away" in refused.reason
