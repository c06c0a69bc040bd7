import json
import socket
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import osmnx
import pytest

from geodata.download import overpass
from geodata.download.areas import SeveralAreasError
from geodata.download.request import Download, Request, bounds_around
from geodata.errors import InputError
from geodata.reading.formats.osm import CREDIT
from tests.files import read, rows
from tests.openstreetmap import DISTRICT, ELEMENTS, MockServer

EVERYTHING = ("roads", "villages", "facilities")
REQUEST = Request((-15.7, 12.6, -15.4, 12.9), kinds=EVERYTHING)


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))
    # osmnx changes both of these for the whole process, so the tests that call it directly put them back.
    monkeypatch.setattr(socket, "getaddrinfo", socket.getaddrinfo)
    for name in osmnx.settings.__annotations__:
        monkeypatch.setattr(osmnx.settings, name, getattr(osmnx.settings, name))
    with MockServer() as mock:
        for name, value in mock.environment.items():
            monkeypatch.setenv(name, value)
        yield mock


def test_a_download_is_read_credited_and_cached(server):
    path = Download(REQUEST).result()
    region = read(path, facilities=path, roads=path)
    assert rows(region) == [("n1", "Kolé", -15.55, 12.705, 900)]
    assert region.places.names[1:] == ["Post"]
    assert region.roads[["road_class", "grade_separated"]].to_numpy().tolist() == [["track", True], ["path", False]]
    assert region.credits == (CREDIT,)
    again = Download(REQUEST)
    assert (again.from_cache, again.result(), len(server.queries)) == (True, path, 1)


def test_an_area_by_name(server):
    overpass.fetch(request := Request(place="Invented district", kinds=EVERYTHING))
    assert len(rows(read(request.path))) == 1
    server.places = []
    with pytest.raises(InputError, match='no area called "Nowhere"'):
        overpass.fetch(Request(place="Nowhere"))


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [
        (504, "", "too busy"),
        (403, "", "refused the request"),
        (200, json.dumps({"elements": ELEMENTS, "remark": "runtime error: Query timed out"}), "only part"),
        (200, json.dumps({"elements": ELEMENTS[1:]}), "only part"),
        (200, '{"elements": [{"type"', "only part"),
        (200, "<html>Log in</html>", "log-in page"),
        (200, '{"elements": []}', "has no roads"),
    ],
)
def test_a_bad_reply_is_explained_at_once_and_not_kept(server, status, body, message):
    server.status, server.body = status, body
    with pytest.raises(InputError, match=message):
        overpass.fetch(REQUEST)
    assert len(server.queries) == 1
    assert not REQUEST.path.exists()


def test_she_chooses_among_areas_of_one_name(server):
    far = {"type": "Polygon", "coordinates": [[[30, 1], [30.1, 1], [30.1, 1.1], [30, 1]]]}
    server.places = [
        DISTRICT | {"osm_type": "relation", "osm_id": 1, "display_name": "Kolé, Far", "geojson": far},
        DISTRICT | {"display_name": "Kolé, a well", "geojson": {"type": "Point", "coordinates": [1, 1]}},
        DISTRICT | {"osm_type": "relation", "osm_id": 2, "display_name": "Kolé, Near"},
    ]
    request = Request(place="Kolé", kinds=EVERYTHING)
    with pytest.raises(SeveralAreasError) as raised:
        Download(request).result()
    assert [area.name for area in raised.value.areas] == ["Kolé, Far", "Kolé, Near"]
    assert not server.queries
    overpass.fetch(chosen := replace(request, area=raised.value.areas[1].key))
    assert len(rows(read(chosen.path))) == 1
    offline = Download(request)
    assert offline.from_cache
    with pytest.raises(SeveralAreasError):
        offline.result()
    assert Download(chosen).from_cache


def test_a_slow_status_page_does_not_end_the_download(server, monkeypatch):
    monkeypatch.setattr(overpass, "_CONTACT_S", (30, 0.05))
    server.slow_status = True
    overpass.fetch(REQUEST)
    assert REQUEST.path.exists()


@pytest.fixture
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(overpass, "time", SimpleNamespace(sleep=slept.append))
    monkeypatch.setattr("geodata.download.pause.time", SimpleNamespace(time=lambda: sum(slept)))
    return slept


@pytest.mark.parametrize(
    ("header", "seconds"), [("", 30), ("45", 45), ("Thu, 01 Jan 1970 00:01:00 GMT", 60), ("?", 30)]
)
def test_a_429_is_followed_by_the_pause_asked_for(server, pauses, header, seconds):
    server.refusals = [header]
    overpass.fetch(REQUEST)
    assert (pauses, len(server.queries), REQUEST.path.exists()) == ([0, seconds], 2, True)


def test_the_pause_outlasts_a_download_that_gave_up(server, pauses):
    server.status = 429
    with pytest.raises(InputError, match="too busy"):
        overpass.fetch(REQUEST)
    server.status, server.refusals = 200, ["1200"]
    with pytest.raises(InputError, match="in 20 minutes"):
        overpass.fetch(REQUEST)
    assert (pauses, len(server.queries)) == ([0, 30, 30, 30], 4)


def test_a_download_keeps_tags_barriers_and_ferries(server):
    block = ELEMENTS[2] | {"tags": {"barrier": "block"}}
    ways = [
        {"type": "way", "id": 10, "nodes": [1, 3], "tags": {"highway": "primary", "surface": "dirt", "foot": "no"}},
        {"type": "way", "id": 11, "nodes": [1, 2], "tags": {"route": "ferry"}},
        {"type": "way", "id": 12, "nodes": [2, 3], "tags": {"barrier": "fence"}},
    ]
    server.body = json.dumps({"elements": [*ELEMENTS[:2], block, *ways]})
    overpass.fetch(REQUEST)
    region = read(REQUEST.path, roads=REQUEST.path)
    assert region.roads[["id", "structure", "surface", "walkers", "barriers"]].to_numpy().tolist() == [
        ["w10", "", "dirt", False, ((-15.6, 12.8, True, False),)],
        ["w11", "ferry", "", True, ()],
    ]
    assert "not lines" not in [finding.kind for finding in region.findings]


def test_offline(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # ours, but not listening
        monkeypatch.setenv("CAREREACH_OVERPASS_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}/api")
        with pytest.raises(InputError, match="cannot be reached") as raised:
            Download(REQUEST).result()
    assert [fault.source for fault in raised.value.faults] == [overpass._OFFLINE.source]  # it can still be translated


def test_cancelling_does_not_wait_for_the_server(server):
    server.released.clear()
    download = Download(REQUEST)
    assert server.asked.wait(120)
    assert not download.done()
    download.cancel()
    download.cancel()  # a double click
    assert download.done()
    with pytest.raises(InputError, match="cancelled"):
        download.result()
    assert not REQUEST.path.exists()


def test_a_huge_area_is_refused_without_asking(server):
    with pytest.raises(InputError, match="at most 100,000 km²"):
        Download(Request((0, 0, 10, 10)))
    assert not server.queries


def test_the_box_ignores_a_stray_village():
    assert bounds_around(np.array([[30, 0], [30.1, 0.1], [30.2, 0], [3, 0]])) == (29.95, -0.05, 30.25, 0.15)


def test_water_and_boundaries_come_with_the_roads(server):
    corners = [(-15.69, 12.61), (-15.41, 12.61), (-15.41, 12.89), (-15.69, 12.89)]
    nodes = [{"type": "node", "id": 20 + at, "lon": lon, "lat": lat} for at, (lon, lat) in enumerate(corners)]
    boundary = {"type": "boundary", "boundary": "administrative", "admin_level": "6", "name": "Isle"}
    ground = [
        {"type": "way", "id": 30, "nodes": [20, 21, 22, 23, 20], "tags": {"natural": "coastline"}},
        {"type": "way", "id": 31, "nodes": [20, 22], "tags": {"waterway": "river", "intermittent": "yes"}},
        {"type": "relation", "id": 40, "members": [{"type": "way", "ref": 30, "role": "outer"}], "tags": boundary},
    ]
    server.body = json.dumps({"elements": [*ELEMENTS, *nodes, *ground]})
    overpass.fetch(request := replace(REQUEST, kinds=(*EVERYTHING, "water", "areas")))
    region = read(request.path, roads=request.path, water=request.path, areas=request.path)
    water = region.terrain.water
    assert dict(zip(water["kind"], water["seasonal"], strict=True)) == {"coast": False, "river": True, "sea": False}
    assert len(region.roads) == 2 and list(region.places.villages["area"]) == ["Isle"]
    assert "waterway" in server.queries[0] and "admin_level" in server.queries[0]
