"""What if we build it? She says what it is beside the map, and draws it on the map."""

import time
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from dashboard.live_map.live import Click, Sketch
from dashboard.screens import text
from dashboard.views.described_plan import season_words
from dashboard.views.drawn_roads import driven_classes, held_point
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.geography import Geography
from geodata.language.messages import tr, tr_later, trn
from geodata.settings import MOST_DRAWN, MOST_DRAWN_POINTS, DrawnRoad

_KINDS = {
    "road": tr_later("Road"),
    "path": tr_later("Path"),
    "bridge": tr_later("Bridge"),
    "footbridge": tr_later("Footbridge"),
}
_ON_FOOT, _BRIDGES = ("path", "footbridge"), ("bridge", "footbridge")
_KEY = "drawing"


@dataclass
class _Drawing:
    """What the line that she is drawing will be."""

    round: int = field(default_factory=lambda: time.time_ns() // 1_000_000)
    kind: str = "road"
    road_class: str = ""
    seasons: list[str] = field(default_factory=list)  # none stands for all
    name: str = ""


def start() -> None:
    st.session_state[_KEY] = _Drawing()


def stop() -> None:
    st.session_state.pop(_KEY, None)


def is_on(geography: Geography) -> bool:
    return _KEY in st.session_state and not geography.why_no_drawing


def start_button(geography: Geography, key: str) -> None:
    why_not = geography.why_no_drawing
    st.button(
        str(tr("Draw a road")),
        key=key,
        icon=":material/edit_road:",
        help=text.label(why_not) if why_not else None,
        disabled=bool(why_not),
        on_click=start,
    )


def sketch(geography: Geography) -> Sketch | None:
    """For `live_map`, while she is drawing."""
    return Sketch(st.session_state[_KEY].round, partial(_build, geography)) if is_on(geography) else None


def controls(geography: Geography) -> None:
    """What it is, and when it is open. Nothing is shown unless she is drawing."""
    if not is_on(geography):
        return
    drawing: _Drawing = st.session_state[_KEY]
    settings, classes = geography.settings, driven_classes(geography)

    def class_words(name: str) -> str:
        return str(tr("{name} ({kmh:g} km/h)", name=name, kmh=settings.speed(name, settings.seasons[0])))

    text.say(tr("What if we build it?"), "title")
    st.segmented_control(
        str(tr("What is built")),
        list(_KINDS),
        format_func=lambda kind: str(_KINDS[kind]),
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **state.bind_buttons("drawing.kind", drawing.kind, partial(setattr, drawing, "kind")),
    )
    if drawing.kind not in _ON_FOOT:
        chosen = drawing.road_class if drawing.road_class in classes else classes[0]
        bound = state.bind_choice("drawing.class", chosen, partial(setattr, drawing, "road_class"), classes)
        st.selectbox(str(tr("Class")), format_func=class_words, **bound)
    if len(settings.seasons) > 1:
        st.pills(
            str(tr("Open in")),
            settings.seasons,
            selection_mode="multi",
            format_func=lambda season: text.label(season_words(season)),
            **state.bind_buttons(
                "drawing.seasons",
                list(_open_seasons(drawing, geography) or settings.seasons),
                partial(setattr, drawing, "seasons"),
            ),
        )
    bound = state.bind("drawing.name", drawing.name, partial(setattr, drawing, "name"))
    st.text_input(str(tr("Name (optional)")), max_chars=60, **bound)
    text.say(tr("Now draw it on the map. It holds for every planner, and your files stay as they are."), "small")


def _open_seasons(drawing: _Drawing, geography: Geography) -> tuple[str, ...]:
    """None, if it is open in all. It then stays open when a season is added."""
    seasons = tuple(season for season in geography.seasons if season in drawing.seasons)
    return () if seasons == geography.seasons else seasons


def _build(geography: Geography, corners: list[Click]) -> None:
    drawing: _Drawing | None = st.session_state.pop(_KEY, None)
    if drawing is None or not corners:
        return
    with state.reporting_faults():
        points = tuple(held_point(geography, each.at, each.place, each.road) for each in corners if each.at)
        travel, classes = state.workspace().travel, driven_classes(geography)
        if len(set(points)) < 2:
            raise InputError(tr("That line starts and ends at the same spot. Zoom in, and draw it again."))
        if len(points) > MOST_DRAWN_POINTS:
            raise InputError(tr("That line has over {most:,} bends. Draw it in parts.", most=MOST_DRAWN_POINTS))
        if len(travel.drawn) >= MOST_DRAWN:
            raise InputError(
                trn(
                    "At most {count:,} road can be drawn. Undo one first.",
                    "At most {count:,} roads can be drawn. Undo one first.",
                    MOST_DRAWN,
                )
            )
        driven = drawing.road_class if drawing.road_class in classes else classes[0]
        road = DrawnRoad(
            points=points,
            road_class="path" if drawing.kind in _ON_FOOT else driven,
            bridge=drawing.kind in _BRIDGES,
            seasons=_open_seasons(drawing, geography),
            name=drawing.name.strip(),
        )
        state.set_workspace(state.workspace().with_travel(travel.with_drawn(road)))
