"""The map on the page. Roads and places load once, and each redraw sends only the plan, so pan and zoom survive."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import folium
import streamlit as st
from streamlit_folium import st_folium

from dashboard.live_map.leaflet import Script, empty_map
from dashboard.live_map.payload import encode_shapes, plan_payload, script_json
from dashboard.live_map.served_files import link, script_links
from dashboard.views.closures import Extent, chosen_extent, road_parts
from dashboard.views.scene import Bounds, Scene
from geodata.geography import Geography
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import tr
from geodata.travel.cache import digest

_USUAL_HEIGHT = 480


@dataclass(frozen=True)
class Click:
    """A place number, or a row of the roads, or neither for a click on nothing."""

    place: int | None = None
    road: int | None = None
    at: tuple[float, float] | None = field(default=None, compare=False)  # x and y, as in Places
    extent: Extent | None = field(default=None, compare=False)  # how much of the road she has chosen


@dataclass(frozen=True)
class Sketch:
    """Lets her draw a line. `done` gets its corners, or none if she gives up. A new `round` starts a new line.

    A corner's `road` counts on past the region's roads, through the scene's drawn ones.
    """

    round: int
    done: Callable[[list[Click]], None]


class _Overlay(Script):
    def render(self, **kwargs: Any) -> str:
        """streamlit-folium takes the script from the template. Rendering would only compile it all again."""
        return ""


def live_map(
    scene: Scene,
    *,
    key: str,
    height: int | None = None,
    on_click: Callable[[Click], None] | None = None,
    selected: Click | None = None,
    old: bool = False,
    tiles: bool = False,
    linked: str = "",
    focus: Bounds | None = None,
    sketch: Sketch | None = None,
) -> Bounds | None:
    """Draw the scene, and return the view if she has panned or zoomed.

    `old` fades a plan that is out of date. Maps with the same `linked` word move together. Each new `focus`
    is zoomed to. Without a `height`, the map reaches down to the foot of the window.
    """
    region = scene.geography.region
    canvas, links = empty_map(plane=region.places.plane), script_links(region)
    canvas.default_js, canvas.default_css = [(each, each) for each in links], []
    base_file = digest(links[-1])
    options = script_json({"live": on_click is not None, "linked": linked and linked + base_file, "framed": True})
    Script(f"CareReachMap.start(MAP, window.careReachBase, {options});", "map_div").add_to(canvas)

    plan = _plan_json(scene)
    state = {"old": old, "tiles": tiles and not region.places.plane, "stamp": digest(plan)[:8], "focus": focus}
    state |= {"sketch": _sketch_words(sketch)} if sketch else {}
    overlay = folium.FeatureGroup(control=False)
    code = f"careReach.show(Object.assign({plan}, {script_json(state | _selection(scene.geography, selected))}));"
    _Overlay(code, "map_div").add_to(overlay)
    name = f"{key}-{base_file}"  # scripts load only when the frame is new, so new data needs a new name

    def click_of(point: dict[str, Any]) -> Click:
        x, y = float(point["x"]), float(point["y"])
        x = x if region.places.plane else math.remainder(x, 360)  # the map runs on past 180°
        return Click(point.get("place"), point.get("road"), (x, y))

    def news(kind: str) -> Any:
        """The frame sends its last click and its last line with every report."""
        value = (st.session_state.get(name) or {}).get(kind)
        if not value or value == st.session_state.get(f"{name}-{kind}"):
            return None
        st.session_state[f"{name}-{kind}"] = value
        return value

    def changed() -> None:
        if (click := news("click")) and on_click:
            on_click(click_of(click))
        if (line := news("line")) and sketch:
            sketch.done([click_of(point) for point in line["points"]])

    with st.container(key=f"map-{'fixed' if height else 'filling'}-{key}"):
        sent = st_folium(
            canvas,
            key=name,
            height=height or _USUAL_HEIGHT,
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


def _sketch_words(sketch: Sketch) -> dict[str, Any]:
    return {
        "round": sketch.round,
        "length": tr("{km} km", km="{}"),
        "first": tr("Click where it starts: on a road or a village, so that it joins them."),
        "next": tr("Click each bend, and then where it ends."),
        "back": tr("Step back"),
        "finish": tr("Finish"),
        "cancel": tr("Cancel"),
    }


@lru_cache_by_language(maxsize=6)
def _plan_json(scene: Scene) -> str:
    return script_json(plan_payload(scene, link))
