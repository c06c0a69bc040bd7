"""The map on the page. Roads and places load once, and each redraw sends only the plan, so pan and zoom survive."""

import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import folium
import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from dashboard.live_map.leaflet import ASSETS, SCRIPTS, Script, empty_map, leaflet_folder
from dashboard.live_map.payload import base_payload, encode_shapes, plan_payload, script_json
from dashboard.views.closures import Extent, chosen_extent, road_parts
from dashboard.views.scene import Bounds, Scene
from geodata.files import replacing
from geodata.geography import Geography
from geodata.region import Region
from geodata.travel.cache import digest


@dataclass(frozen=True)
class Click:
    """A place number, or a row of the roads, or neither for a click on nothing."""

    place: int | None = None
    road: int | None = None
    at: tuple[float, float] | None = field(default=None, compare=False)  # x and y, as in Places
    extent: Extent | None = field(default=None, compare=False)  # how much of the road she has chosen


class _Overlay(Script):
    def render(self, **kwargs: Any) -> str:
        """streamlit-folium takes the script from the template. Rendering would only compile it all again."""
        return ""


def live_map(
    scene: Scene,
    *,
    key: str,
    height: int = 480,
    on_click: Callable[[Click], None] | None = None,
    selected: Click | None = None,
    old: bool = False,
    tiles: bool = False,
    linked: str = "",
    focus: Bounds | None = None,
) -> Bounds | None:
    """Draw the scene, and return the view if she has panned or zoomed.

    `old` fades a plan that is out of date. Maps with the same `linked` word move together. Each new `focus`
    is zoomed to.
    """
    region = scene.geography.region
    base_file = _base_file(region)
    vendor, assets, data = (
        declare_component(name, path=str(folder)).name
        for name, folder in (("leaflet", leaflet_folder()), ("assets", ASSETS), ("data", _data_folder().name))
    )
    canvas = empty_map(plane=region.places.plane)
    links = [f"../{vendor}/leaflet.js", *(f"../{assets}/{name}" for name in SCRIPTS), f"../{data}/{base_file}"]
    canvas.default_js = [(link, link) for link in links]
    canvas.default_css = [("leaflet_css", f"../{vendor}/leaflet.css")]
    options = script_json({"live": on_click is not None, "linked": linked and linked + base_file})
    Script(f"CareReachMap.start(MAP, window.careReachBase, {options});", "map_div").add_to(canvas)

    plan = _plan_json(scene)
    state = {"old": old, "tiles": tiles and not region.places.plane, "stamp": digest(plan)[:8], "focus": focus}
    overlay = folium.FeatureGroup(control=False)
    code = f"careReach.show(Object.assign({plan}, {script_json(state | _selection(scene.geography, selected))}));"
    _Overlay(code, "map_div").add_to(overlay)
    name = f"{key}-{base_file}"  # scripts load only when the frame is new, so new data needs a new name

    def changed() -> None:
        click = (st.session_state.get(name) or {}).get("click")
        if on_click and click and click != st.session_state.get(f"{key}-click"):
            st.session_state[f"{key}-click"] = click
            x, y = float(click["x"]), float(click["y"])
            x = x if region.places.plane else math.remainder(x, 360)  # the map runs on past 180°
            on_click(Click(click.get("place"), click.get("road"), (x, y)))

    sent = st_folium(
        canvas,
        key=name,
        height=height,
        use_container_width=True,
        feature_group_to_add=overlay,
        returned_objects=[],
        render=False,
        on_change=changed,
    )
    if not (sent or {}).get("bounds"):
        return None
    west, south, east, north = map(float, sent["bounds"])
    return west, south, east, north


def _selection(geography: Geography, click: Click | None) -> dict[str, Any]:
    """The place to ring, and the lines of road to mark."""
    click, roads, lines = click or Click(), geography.region.roads, []
    if click.road is not None and roads is not None and click.road < len(roads):
        parts = road_parts(geography, click.road, click.at if geography.basis == "roads" else None)
        lines = parts[chosen_extent(geography, parts, click.extent)].lines
    return {"place": click.place, "picked": encode_shapes(geography.region, lines)}


@lru_cache(maxsize=1)
def _data_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="carereach-", ignore_cleanup_errors=True)


@lru_cache(maxsize=6)
def _base_file(region: Region) -> str:
    script = f"window.careReachBase={script_json(base_payload(region))};"
    path = Path(_data_folder().name, f"{digest(script)}.js")
    if not path.exists():  # Windows cannot replace it while it is being sent to another tab
        with replacing(path) as scratch:
            scratch.write_text(script, encoding="ascii")
    return path.name


@lru_cache(maxsize=6)
def _plan_json(scene: Scene) -> str:
    return script_json(plan_payload(scene))
