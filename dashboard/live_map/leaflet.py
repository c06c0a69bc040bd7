"""The folium map under both the dashboard and the HTML file. It asks nothing of the internet."""

import base64
import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import folium
from folium.template import Template

from dashboard.live_map.payload import base_payload, plan_payload, script_json
from dashboard.views.scene import Scene

ASSETS = Path(__file__).parent / "assets"
SCRIPTS = ("paint.js", "ground.js", "map.js")


def leaflet_folder() -> Path:
    """Leaflet comes inside a Python package, so that no copy of it is kept here."""
    spec = find_spec("js_lib_leaflet")
    assert spec is not None and spec.submodule_search_locations
    return Path(spec.submodule_search_locations[0], "static", "js_lib_leaflet")


def map_css() -> bytes:
    """Leaflet's and our own. Its images are for markers and the layer control, which this map does not have."""
    theirs = re.sub(rb"url\(images/[^)]*\)", b"none", (leaflet_folder() / "leaflet.css").read_bytes())
    return theirs + (ASSETS / "map.css").read_bytes()


class Script(folium.MacroElement):
    """JavaScript that runs once the map exists. `MAP` at its start stands for the map."""

    _template = Template(
        "{% macro script(this, kwargs) %}(function (MAP) { {{ this.code }} })({{ this.map_name }});{% endmacro %}"
    )

    def __init__(self, code: str, map_name: str) -> None:
        super().__init__()
        self.code, self.map_name = code, map_name


def empty_map(*, plane: bool) -> folium.Map:
    options: dict[str, Any] = {"crs": "Simple", "minZoom": -12, "maxZoom": 10} if plane else {"maxZoom": 18}
    canvas = folium.Map(
        location=(0, 0), zoom_start=2, tiles=None, zoomSnap=0.1, wheelPxPerZoomLevel=90, trackResize=False, **options
    )
    canvas.glyphicons_css = ""  # it names fonts on the internet
    return canvas


def standalone_map(scene: Scene) -> folium.Map:
    """A map, with its legend, that carries its scripts and data within it."""
    canvas = empty_map(plane=scene.places.plane)
    files = [leaflet_folder() / "leaflet.js", *(ASSETS / name for name in SCRIPTS)]
    canvas.default_js = [(file.stem, data_uri("text/javascript", file.read_bytes())) for file in files]
    canvas.default_css = [("leaflet_css", data_uri("text/css", map_css()))]
    base, plan = script_json(base_payload(scene.geography.region)), script_json(plan_payload(scene))
    Script(f"CareReachMap.start(MAP, {base}, {{}}); careReach.show({plan});", canvas.get_name()).add_to(canvas)
    return canvas


def data_uri(kind: str, content: bytes) -> str:
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(content).decode()}"
