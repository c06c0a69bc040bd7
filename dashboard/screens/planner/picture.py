"""The map, and the choices of what to see on it."""

from functools import lru_cache

import streamlit as st

from dashboard.live_map.live import Click, live_map
from dashboard.screens import text
from dashboard.screens.planner import edits, seasons
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Bounds, Scene, plain_scene, scene_of
from dashboard.workspace import state
from planning.contract.description import Choice
from planning.runtime.loading import geography_for

HEIGHT = 510
_MOST_BUTTON_LETTERS = 30


def show(session: PlannerSession, described: DescribedPlan | None, *, old: bool) -> Bounds | None:
    page_state, tiles = session.page_state, state.tab().tiles

    def clicked(click: Click) -> None:
        page_state.clicked = click
        if click != Click():
            page_state.panel = "place"

    paired = None
    with st.container(horizontal=True, vertical_alignment="center", key="choices", wrap=False):
        for choice in described.description.choices if described else ():
            together = choice.side_by_side and len(choice.options) > 1
            if together and st.toggle("Side by side", key=f"{session.name}.{choice.key}.together"):
                paired = choice
            else:
                _choice(session, choice)
        seasons.test_switch(session)
    if described and paired:
        options = list(paired.options.items())
        for first in range(0, len(options), 2):
            for column, (value, words) in zip(st.columns(2, gap="xsmall"), options[first : first + 2], strict=False):
                with column:
                    text.say(words, "title")
                    scene = _scene(described, (paired.key, value))
                    live_map(scene, key=f"map-{value}", height=HEIGHT - 35, on_click=clicked, old=old, linked="options")
        return None
    scene = _scene(described) if described else plain_scene(geography_for(session.scenario), session.scenario.season)
    return live_map(
        scene, key="map", height=HEIGHT, on_click=clicked, selected=page_state.clicked, old=old, tiles=tiles
    )


def _choice(session: PlannerSession, choice: Choice) -> None:
    options = choice.options
    if len(options) < 2:
        return
    key, label = f"{session.name}.view.{choice.key}", text.label(choice.label)

    def look(value: str) -> None:
        edits.set_view(session.name, {choice.key: value}, keep_clicked=not choice.overrides)

    if sum(map(len, options.values())) + 3 * len(options) <= _MOST_BUTTON_LETTERS:
        bound = state.bind_buttons(key, choice.value, look)
        words = {value: text.label(word) for value, word in options.items()}
        st.segmented_control(
            label, list(options), format_func=words.__getitem__, required=True, label_visibility="collapsed", **bound
        )
    else:
        bound = state.bind_choice(key, choice.value, look, options)
        st.selectbox(label, format_func=options.__getitem__, label_visibility="collapsed", width=215, **bound)


@lru_cache(maxsize=6)
def _scene(described: DescribedPlan, option: tuple[str, str] | None = None) -> Scene:
    return scene_of(
        DescribedPlan(described.scenario, described.result, {**described.view, option[0]: option[1]})
        if option
        else described
    )
