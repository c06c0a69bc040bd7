from dataclasses import replace

import numpy as np
import pytest
import shapely

from dashboard.views.reach import CIRCLES, REACH
from dashboard.views.scene import scene_of
from geodata.travel.direct import apart_km
from tests.districts import district, first_plan

LIMIT_KM = 3


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    scenario = district(tmp_path_factory.mktemp("district"), 40).scenario("chw")
    return first_plan(scenario.changed({"radius_km": LIMIT_KM, "facility_km": 0}))


def features(scene, kind):
    return [feature for feature in scene.features if feature.kind == kind]


def test_each_walk_is_drawn_as_long_as_it_is_and_lies_in_the_reach(described):
    scene = scene_of(described)
    reach = shapely.MultiLineString([line for lines in scene.reach.values() for line in lines])
    assert features(scene, "assignment") and not features(scene, "radius")
    for walk in features(scene, "assignment"):
        km = apart_km(walk.points[:-1], walk.points[1:], plane=False).sum()
        assert km == pytest.approx(described.situation.travel.km[walk.places], rel=0.01)
        assert reach.distance(shapely.MultiPoint(walk.points)) < 1e-5


def test_the_reach_stays_within_the_circles_which_are_still_a_choice(described):
    circles = scene_of(replace(described, view={REACH: CIRCLES}))
    centres = np.vstack([feature.points for feature in features(circles, "radius")])
    points = np.vstack([line for lines in scene_of(described).reach.values() for line in lines])
    assert not circles.reach and all(len(walk.points) == 2 for walk in features(circles, "assignment"))
    assert apart_km(points[:, None], centres[None], plane=False).min(axis=1).max() <= LIMIT_KM * 1.01
