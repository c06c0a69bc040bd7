"""The download process: asks OpenStreetMap through osmnx, writes a GeoPackage, and hands over any faults."""

import json
import os
import pickle
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import geopandas as gpd
import osmnx
import requests
import shapely

from geodata.download.areas import Area, SeveralAreasError, keep_areas
from geodata.download.pause import ask_for_pause, pause_left_s
from geodata.download.request import MOST_AREA_KM2, MUST_CHOOSE, REFUSED, Request, area_km2, check_area, none_words
from geodata.errors import InputError
from geodata.files import replacing
from geodata.language.messages import tr, tr_later, trn
from geodata.reading.formats.osm import CREDIT, GROUND_COLUMNS, GROUND_TAGS, PLACE_TAGS, ROAD_TAGS, Element, tabulate
from geodata.reading.meaning.projection import WGS84
from geodata.reading.road_tags.keys import OSM_KEYS
from geodata.reading.words import clean
from geodata.scratch import written_by_gdal

_CONTACT_S = 5
_TRIES = 3
_MOST_WAIT_S = 300
_MOST_AREAS = 20
_AREA_LEVELS = [str(level) for level in range(4, 10)]  # the outline of a country can outweigh a district's roads
_WHOLE = ("roads", "water")  # kept also beyond the outline of the area
_BUSY = tr_later("OpenStreetMap's server is too busy, and refused. Try again in a few minutes.")
_OFFLINE = tr_later(
    "OpenStreetMap cannot be reached. Check the internet connection, or load a roads file. Areas "
    "that you downloaded before work offline."
)
_PARTIAL = tr_later("OpenStreetMap sent only part of the area, so nothing was kept. Try again, or try a smaller area.")

_Reply = TypeVar("_Reply")


class _TooManyRequestsError(InputError):
    """The server has asked for a pause."""


def fetch(request: Request) -> None:
    _configure()
    outline = None if request.bounds else _outline(request)
    bounds = request.bounds or shapely.bounds(outline).tolist()
    check_area(bounds)
    tags: dict[str, Any] = dict(ROAD_TAGS) if "roads" in request.kinds else {}
    for kind in set(request.kinds) & set(PLACE_TAGS):
        tags |= PLACE_TAGS[kind]
    if "water" in request.kinds:
        tags |= GROUND_TAGS["water"]
    if "areas" in request.kinds:
        tags["admin_level"] = _AREA_LEVELS
    elements = _elements(tuple(bounds), tags)
    places = [item for item in elements if outline is None or outline.intersects(item[2])]
    tables = {kind: tabulate("OpenStreetMap", kind, elements if kind in _WHOLE else places) for kind in request.kinds}
    tables = {kind: table for kind, table in tables.items() if len(table)}
    if not tables:
        raise InputError(
            tr("OpenStreetMap has no {kinds} in this area. Check it, or load a file.", kinds=none_words(request.kinds))
        )
    request.path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(request.path) as unfinished, written_by_gdal(unfinished) as scratch:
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


def _patiently(url: str, ask: Callable[[], _Reply]) -> _Reply:
    """Ask a server, after any pause that it has asked for."""
    for _ in range(_TRIES):
        if (seconds := pause_left_s()) > _MOST_WAIT_S:
            raise InputError(
                trn(
                    "OpenStreetMap's server has asked for a pause. Try again in {count:.0f} minute.",
                    "OpenStreetMap's server has asked for a pause. Try again in {count:.0f} minutes.",
                    seconds / 60,
                )
            )
        time.sleep(seconds)
        # A network that swallows requests would keep her waiting for minutes. A server that is only slow is there.
        with suppress(requests.ReadTimeout):
            requests.head(f"{url.rstrip('/')}/status", timeout=_CONTACT_S, headers={"User-Agent": "CareReach"})
        with suppress(_TooManyRequestsError):
            return ask()
    raise InputError(_BUSY)


def _check_reply(reply: requests.Response, **_: Any) -> None:
    """Stop where osmnx would retry for ever, or would take half an answer for a whole one."""
    if reply.is_redirect:
        return
    if reply.status_code == 429:
        ask_for_pause(reply.headers.get("Retry-After", "").strip())
        raise _TooManyRequestsError(_BUSY)
    if reply.status_code in (503, 504):
        raise InputError(_BUSY)
    if not reply.ok:
        raise InputError(
            tr("OpenStreetMap's server refused the request (error {code}). Try again later.", code=reply.status_code)
        )
    try:
        content = reply.json()
    except requests.JSONDecodeError:
        if reply.text.lstrip().startswith(("{", "[")):
            raise InputError(_PARTIAL) from None
        raise InputError(
            tr("The reply was not from OpenStreetMap. If this network has a log-in page, log in.")
        ) from None
    if isinstance(content, dict):
        elements = content.get("elements", [])
        nodes = {element["id"] for element in elements if element["type"] == "node"}
        if "remark" in content or any(not nodes.issuperset(element.get("nodes", ())) for element in elements):
            raise InputError(_PARTIAL)


def _outline(request: Request) -> Any:
    """osmnx would take the first area of the name, which may lie in another country."""
    settings = osmnx.settings

    def search() -> Any:
        return requests.get(
            f"{settings.nominatim_url.rstrip('/')}/search",
            {"q": request.place, "format": "json", "polygon_geojson": "1", "limit": str(_MOST_AREAS)},
            headers={"User-Agent": settings.http_user_agent, "Accept-Language": settings.http_accept_language},
            timeout=settings.requests_timeout,
            hooks={"response": _check_reply},
        ).json()

    outlines: dict[Area, Any] = {}
    for found in _patiently(settings.nominatim_url, search):
        if isinstance(found, dict) and found.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
            outline = shapely.geometry.shape(found["geojson"])
            name = clean(found.get("display_name", request.place))
            key = f"{found['osm_type']} {found['osm_id']}" if {"osm_type", "osm_id"} <= found.keys() else name
            kind = clean(found.get("addresstype") or found.get("type", "")).replace("_", " ")
            outlines[Area(key, name, kind, area_km2(outline.bounds))] = outline
    if not outlines:
        raise InputError(
            tr(
                'OpenStreetMap knows no area called "{place}". Name a district or an island, with its country.',
                place=request.place,
            )
        )
    if len(chosen := [area for area in outlines if request.area in ("", area.key)]) == 1:
        return outlines[chosen[0]]
    keep_areas(request.areas_path, list(outlines))
    raise SeveralAreasError(request.place, list(outlines))


def _elements(bounds: Any, tags: dict[str, Any]) -> list[Element]:
    try:
        features = _patiently(osmnx.settings.overpass_url, lambda: osmnx.features_from_bbox(bounds, tags))
    except osmnx._errors.InsufficientResponseError:
        return []
    others = ("name", "population", "boundary", *OSM_KEYS, *GROUND_COLUMNS["water"])
    wanted = [name for name in dict.fromkeys((*tags, *others)) if name in features]
    elements: list[Element] = []
    rows = zip(features.index, features[wanted].to_dict("records"), features.geometry, strict=True)
    for (element, number), row, shape in rows:
        found = {tag: clean(text) for tag, text in row.items() if isinstance(text, str)}
        elements.append((f"{element[0]}{number}", found, shape))
    return elements


def main() -> int:
    fields = json.loads(sys.argv[1])
    try:
        bounds = fields["bounds"] and tuple(fields["bounds"])
        fetch(Request(bounds, fields["place"], tuple(fields["kinds"]), fields["area"]))
    except SeveralAreasError:
        return MUST_CHOOSE
    except InputError as error:
        faults = error.faults
    except requests.exceptions.ChunkedEncodingError:
        faults = (_PARTIAL,)
    except requests.ReadTimeout:
        faults = (tr("OpenStreetMap's server did not answer in time. Try again later, or try a smaller area."),)
    except requests.RequestException:
        faults = (_OFFLINE,)
    else:
        return 0
    sys.stdout.buffer.write(pickle.dumps(faults))  # as messages, since the language is not known here
    return REFUSED


if __name__ == "__main__":
    sys.exit(main())
