import json
import socket

import numpy as np
import osmnx
import pytest

from geodata.download import overpass
from geodata.download.request import Download, Request, bounds_around
from geodata.errors import InputError
from geodata.reading.formats.osm import CREDIT
from tests.files import read, rows
from tests.openstreetmap import ELEMENTS, MockServer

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
        (429, "", "too busy"),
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


def test_offline(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # ours, but not listening
        monkeypatch.setenv("CAREREACH_OVERPASS_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}/api")
        with pytest.raises(InputError, match="cannot be reached"):
            Download(REQUEST).result()


def test_cancelling_does_not_wait_for_the_server(server):
    server.released.clear()
    download = Download(REQUEST)
    assert server.asked.wait(120)
    assert not download.done()
    download.cancel()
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
