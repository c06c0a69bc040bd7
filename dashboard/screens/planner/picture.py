"""The map, and the choices of what to see on it."""

from functools import partial

import streamlit as st

from dashboard.live_map.live import Click, live_map
from dashboard.screens import text
from dashboard.screens.planner import edits, seasons
from dashboard.screens.planner.session import PlannerSession
from dashboard.screens.roads import drawing
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.reach import CIRCLES, PATHS, REACH, follows_paths
from dashboard.views.scene import Bounds, Scene, plain_scene, scene_of
from dashboard.workspace import state
from geodata.geography import Geography
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import tr
from planning.contract.description import Choice
from planning.runtime.loading import geography_for

_FULL_SCREEN = "full screen"
_MOST_BUTTON_LETTERS = 30


def is_full_screen() -> bool:
    return bool(st.session_state.get(_FULL_SCREEN))


def paired_choice(session: PlannerSession, described: DescribedPlan | None) -> Choice | None:
    """The choice whose options she has put side by side."""
    choices = described.description.choices if described else ()
    return next((each for each in choices if _can_pair(each) and st.session_state.get(_pair_key(session, each))), None)


def show(session: PlannerSession, described: DescribedPlan | None, *, old: bool) -> Bounds | None:
    page_state, geography = session.page_state, geography_for(session.scenario)

    def clicked(click: Click) -> None:
        page_state.clicked = click
        if click != Click():
            page_state.panel = "place"

    with st.container(horizontal=True, vertical_alignment="center", key="choices", wrap=False):
        for choice in described.description.choices if described else ():
            if not (_can_pair(choice) and st.toggle(str(tr("Side by side")), key=_pair_key(session, choice))):
                _choice(session, choice)
        seasons.test_switch(session)
    with st.container(key="maps"):
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False, key="map-tools"):
            if not drawing.is_on(geography):  # the map then has its own bar there
                _tools(session, described, geography)
        sketch, tiles = drawing.sketch(geography), state.tab().tiles
        draw = partial(live_map, on_click=clicked, selected=page_state.clicked, old=old, tiles=tiles, sketch=sketch)
        if not (described and (paired := paired_choice(session, described))):
            return draw(_scene(described) if described else plain_scene(geography, session.scenario.season), key="map")
        options = list(paired.options.items())
        for first in range(0, len(options), 2):
            for column, (value, words) in zip(st.columns(2, gap="xsmall"), options[first : first + 2], strict=False):
                with column:
                    text.say(words, "title")
                    draw(_scene(described, (paired.key, value)), key=f"map-{value}", linked="options")
    return None


def _can_pair(choice: Choice) -> bool:
    return choice.side_by_side and len(choice.options) > 1


def _pair_key(session: PlannerSession, choice: Choice) -> str:
    return f"{session.name}.{choice.key}.together"


def _tools(session: PlannerSession, described: DescribedPlan | None, geography: Geography) -> None:
    if described and follows_paths(described):
        words = {PATHS: str(tr("Paths")), CIRCLES: str(tr("Circles"))}
        shown = state.workspace().setup(session.name).view.get(REACH, PATHS)
        st.segmented_control(
            str(tr("How the walking limit is drawn")),
            list(words),
            format_func=words.__getitem__,
            required=True,
            label_visibility="collapsed",
            **state.bind_buttons(f"{session.name}.reach", shown, lambda to: edits.set_view(session.name, {REACH: to})),
        )
    drawing.start_button(geography, "draw-road")
    full_screen_button()


def full_screen_button() -> None:
    full = is_full_screen()
    st.button(
        str(tr("Leave full screen") if full else tr("Full screen")),
        key="leave-full-screen" if full else "enter-full-screen",
        icon=":material/fullscreen_exit:" if full else ":material/fullscreen:",
        on_click=st.session_state.update,
        args=({_FULL_SCREEN: not full},),
    )


def _choice(session: PlannerSession, choice: Choice) -> None:
    options = choice.options
    if len(options) < 2:
        return
    key, label = f"{session.name}.view.{choice.key}", text.label(choice.label)

    def look(value: str) -> None:
        edits.set_view(session.name, {choice.key: value}, keep_clicked=not choice.overrides)

    if sum(len(str(words)) for words in options.values()) + 3 * len(options) <= _MOST_BUTTON_LETTERS:
        bound = state.bind_buttons(key, choice.value, look)
        words = {value: text.label(word) for value, word in options.items()}
        st.segmented_control(
            label, list(options), format_func=words.__getitem__, required=True, label_visibility="collapsed", **bound
        )
    else:
        bound = state.bind_choice(key, choice.value, look, options)
        st.selectbox(
            label, format_func=lambda value: str(options[value]), label_visibility="collapsed", width=215, **bound
        )


@lru_cache_by_language(maxsize=6)
def _scene(described: DescribedPlan, option: tuple[str, str] | None = None) -> Scene:
    return scene_of(
        DescribedPlan(described.scenario, described.result, {**described.view, option[0]: option[1]})
        if option
        else described
    )
