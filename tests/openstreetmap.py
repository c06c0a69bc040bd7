"""A local stand-in for OpenStreetMap's two servers, with an invented district."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote_plus


def _node(number, lon, lat, **tags):
    return {"type": "node", "id": number, "lon": lon, "lat": lat} | ({"tags": tags} if tags else {})


ELEMENTS = [
    _node(1, -15.55, 12.705, place="village", name="Kolé", population="900"),
    _node(2, -15.425, 12.65, amenity="clinic", name="Post"),
    _node(3, -15.6, 12.8, highway="crossing"),
    {"type": "way", "id": 10, "nodes": [1, 2], "tags": {"highway": "track", "bridge": "yes"}},
    {"type": "way", "id": 11, "nodes": [1, 3], "tags": {"highway": "path"}},
]
_OUTLINE = [[[-15.7, 12.6], [-15.4, 12.6], [-15.4, 12.9], [-15.7, 12.9], [-15.7, 12.6]]]
DISTRICT = {
    "geojson": {"type": "Polygon", "coordinates": _OUTLINE},
    "boundingbox": ["12.6", "12.9", "-15.7", "-15.4"],
    "importance": 1,
    "lat": "12.7",
    "lon": "-15.5",
}


class MockServer(ThreadingHTTPServer):
    """Answers each query with `status` and `body`, once `released` is set."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.status, self.body, self.places = 200, json.dumps({"elements": ELEMENTS}), [DISTRICT]
        self.queries = []
        self.refusals = []  # the Retry-After of each 429 that comes first, "" for none
        self.slow_status = False
        self.asked, self.released = threading.Event(), threading.Event()
        self.released.set()
        threading.Thread(target=self.serve_forever, kwargs={"poll_interval": 0.05}, daemon=True).start()

    @property
    def environment(self):
        url = f"http://127.0.0.1:{self.server_port}"
        return {"CAREREACH_OVERPASS_URL": f"{url}/api", "CAREREACH_NOMINATIM_URL": url, "no_proxy": "127.0.0.1"}

    def handle_error(self, request, client_address):
        """A cancelled download hangs up in mid-reply."""

    def __exit__(self, *fault):
        self.released.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        if self.server.slow_status:
            self.server.asked.wait(60)
        self._reply(200, "")

    def do_GET(self):
        self._reply(200, json.dumps(self.server.places))

    def do_POST(self):
        self.server.queries.append(unquote_plus(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.server.asked.set()
        self.server.released.wait()
        if self.server.refusals:
            self._reply(429, "", self.server.refusals.pop(0))
        else:
            self._reply(self.server.status, self.server.body)

    def _reply(self, status, body, retry_after=""):
        self.send_response(status)
        if retry_after:
            self.send_header("Retry-After", retry_after)
        self.send_header("Content-Length", str(len(body.encode())))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *parts):
        """Keeps the test output quiet."""
