"""The files that the live map's frame fetches. Each is named for its content, so a browser fetches it once."""

import hashlib
import json
import tempfile
from functools import lru_cache
from pathlib import Path

from streamlit.components.v1 import declare_component

from dashboard.live_map.leaflet import ASSETS, SCRIPTS, data_uri, leaflet_folder, map_css
from dashboard.live_map.payload import base_payload, script_json
from geodata.files import replacing
from geodata.language.caching import lru_cache_by_language
from geodata.region import Region

# streamlit-folium gives up for good, and says nothing, if one script fails to load.
_RETRY = b'addEventListener("error", (e) => e.target.src && setTimeout(() => location.reload(), 1500), true);'
_PAGE_SCRIPTS = ("sketch.js", "frame.js")


def script_links(region: Region) -> list[str]:
    """In the order in which they must load. The last is the region's own."""
    base, pictures = _base(region)
    for picture in pictures:
        link(*picture)
    return [data_uri("text/javascript", _RETRY), link(_program(), "js"), link(base, "js")]


def link(content: bytes, suffix: str) -> str:
    """A file that has gone is written again: Windows clears out temporary folders, even of running programs."""
    folder = Path(_folder().name)
    folder.mkdir(exist_ok=True)
    path = folder / f"{_name(content)}.{suffix}"
    if not path.exists():  # Windows cannot replace it while it is being sent to another tab
        with replacing(path) as scratch:
            scratch.write_bytes(content)
    return f"../{declare_component('files', path=str(folder)).name}/{path.name}"


@lru_cache(maxsize=12)
def _name(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


@lru_cache(maxsize=1)
def _folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="carereach-", ignore_cleanup_errors=True)


@lru_cache(maxsize=1)
def _program() -> bytes:
    """One file, because each request waits its turn at a busy server."""
    files = [leaflet_folder() / "leaflet.js", *(ASSETS / name for name in (*SCRIPTS, *_PAGE_SCRIPTS))]
    style = f'document.body.appendChild(document.createElement("style")).append({json.dumps(map_css().decode())});'
    return b"\n;".join([*(file.read_bytes() for file in files), style.encode()])


@lru_cache_by_language(maxsize=6)
def _base(region: Region) -> tuple[bytes, list[tuple[bytes, str]]]:
    """The script with the places, the roads and the ground, and the pictures that it names."""
    pictures: list[tuple[bytes, str]] = []

    def noted(content: bytes, suffix: str) -> str:
        pictures.append((content, suffix))
        return link(content, suffix)

    return f"window.careReachBase={script_json(base_payload(region, noted))};".encode(), pictures
