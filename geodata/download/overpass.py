"""The download process: asks OpenStreetMap through osmnx, writes a GeoPackage, and prints the reason if it fails."""

import json
import os
import sys
from typing import Any

import geopandas as gpd
import osmnx
import requests
import shapely

from geodata.download.request import MOST_AREA_KM2, Request, check_area
from geodata.errors import InputError
from geodata.files import replacing
from geodata.reading.formats.osm import CREDIT, PLACE_TAGS, Element, tabulate
from geodata.reading.meaning.projection import WGS84
from geodata.reading.words import clean

_CONTACT_S = 5
_OFFLINE = (
    "OpenStreetMap cannot be reached. Check the internet connection, or load a roads file. "
    "Areas that you downloaded before work offline."
)
_PARTIAL = "OpenStreetMap sent only part of the area, so nothing was kept. Try again, or try a smaller area."


def fetch(request: Request) -> None:
    _configure()
    outline = None if request.bounds else _outline(request.place)
    bounds = request.bounds or shapely.bounds(outline).tolist()
    check_area(bounds)
    tags: dict[str, Any] = {"highway": True} if "roads" in request.kinds else {}
    for kind in set(request.kinds) & set(PLACE_TAGS):
        tags |= PLACE_TAGS[kind]
    elements = _elements(tuple(bounds), tags)
    lines = [element for element in elements if element[2].geom_type == "LineString"]
    places = [item for item in elements if outline is None or outline.intersects(item[2])]
    tables = {kind: tabulate("OpenStreetMap", kind, lines if kind == "roads" else places) for kind in request.kinds}
    tables = {kind: table for kind, table in tables.items() if len(table)}
    if not tables:
        raise InputError(f"OpenStreetMap has no {' or '.join(request.kinds)} in this area. Check it, or load a file.")
    request.path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(request.path) as scratch:
        for kind, table in tables.items():
            layer = gpd.GeoDataFrame(table.columns, geometry=table.shapes, crs=WGS84)
            layer.to_file(scratch, layer=kind, layer_metadata={"credit": CREDIT})


def _configure() -> None:
    settings = osmnx.settings
    settings.overpass_url = os.environ.get("CAREREACH_OVERPASS_URL", settings.overpass_url)
    settings.nominatim_url = os.environ.get("CAREREACH_NOMINATIM_URL", settings.nominatim_url)
    settings.http_user_agent = settings.http_referer = f"CareReach ({settings.http_user_agent})"
    settings.use_cache = False  # it would keep partial replies too
    settings.overpass_rate_limit = False  # offline, asking for a slot waits a minute before it fails
    settings.doh_url_template = None  # or else a failed name look-up is sent to a third party
    settings.max_query_area_size = 4 * MOST_AREA_KM2 * 1e6  # one request, so that no rate limit is met half way
    settings.requests_kwargs = {"hooks": {"response": _check_reply}}


def _check_contact(url: str) -> None:
    """A network that swallows requests would otherwise keep the user waiting for minutes."""
    requests.head(f"{url.rstrip('/')}/status", timeout=_CONTACT_S, headers={"User-Agent": "CareReach"})


def _check_reply(reply: requests.Response, **_: Any) -> None:
    """Stop where osmnx would retry for ever, or would take half an answer for a whole one."""
    if reply.is_redirect:
        return
    if reply.status_code in (429, 503, 504):
        raise InputError("OpenStreetMap's server is too busy, and refused. Try again in a few minutes.")
    if not reply.ok:
        raise InputError(f"OpenStreetMap's server refused the request (error {reply.status_code}). Try again later.")
    try:
        content = reply.json()
    except requests.JSONDecodeError:
        if reply.text.lstrip().startswith(("{", "[")):
            raise InputError(_PARTIAL) from None
        raise InputError("The reply was not from OpenStreetMap. If this network has a log-in page, log in.") from None
    if isinstance(content, dict):
        elements = content.get("elements", [])
        nodes = {element["id"] for element in elements if element["type"] == "node"}
        if "remark" in content or any(not nodes.issuperset(element.get("nodes", ())) for element in elements):
            raise InputError(_PARTIAL)


def _outline(place: str) -> Any:
    _check_contact(osmnx.settings.nominatim_url)
    try:
        return osmnx.geocode_to_gdf(place).geometry.iloc[0]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f'OpenStreetMap knows no area called "{place}". Name a district or an island, with its country.'
        ) from None


def _elements(bounds: Any, tags: dict[str, Any]) -> list[Element]:
    _check_contact(osmnx.settings.overpass_url)
    try:
        features = osmnx.features_from_bbox(bounds, tags)
    except osmnx._errors.InsufficientResponseError:
        return []
    wanted = [
        name for name in (*tags, "name", "population", "surface", "bridge", "tunnel", "layer") if name in features
    ]
    return [
        (f"{element[0]}{number}", {tag: clean(text) for tag, text in row.items() if isinstance(text, str)}, shape)
        for (element, number), row, shape in zip(
            features.index, features[wanted].to_dict("records"), features.geometry, strict=True
        )
    ]


def main() -> int:
    fields = json.loads(sys.argv[1])
    try:
        fetch(Request(fields["bounds"] and tuple(fields["bounds"]), fields["place"], tuple(fields["kinds"])))
    except InputError as error:
        reason = str(error)
    except requests.exceptions.ChunkedEncodingError:
        reason = _PARTIAL
    except requests.ReadTimeout:
        reason = "OpenStreetMap's server did not answer in time. Try again later, or try a smaller area."
    except requests.RequestException:
        reason = _OFFLINE
    else:
        return 0
    sys.stdout.buffer.write(reason.encode())
    return 2


if __name__ == "__main__":
    sys.exit(main())
