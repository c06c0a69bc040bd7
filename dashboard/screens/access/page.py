"""Settings, then access, then the display."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.exports.subject import Subject
from dashboard.live_map.live import Click, live_map
from dashboard.screens import text
from dashboard.screens.access import panel, sidebar
from dashboard.screens.planner import actions, picture
from dashboard.screens.planner.heading import figure_html
from dashboard.screens.roads import drawing
from dashboard.screens.tabs import open_tab
from dashboard.views.described_access import CATCHMENTS, SURFACE, DescribedAccess
from dashboard.views.scene import Bounds, Scene, scene_of
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import join, tr
from planning.access.presentation import figures, method, tables

NAME = sidebar.NAME


def show() -> None:
    waiting, top, middle, bottom = (st.container(key=part) for part in ("waiting", "top", "middle", "bottom"))
    left, right = middle.columns([2.2, 1], gap="small")
    full_screen = picture.is_full_screen()
    try:
        with waiting, st.spinner(str(tr("Working out everybody's way to care…"))):
            described = _described()
            scene = _scene(described)
    except InputError as error:
        with top:
            text.say(error.faults, "error")
            sidebar.reset_button()
            actions.data_button()
        return
    with right:
        beside = panel.container() if full_screen else st.sidebar
        if not full_screen:
            panel.show(described)
    if full_screen and panel.trying_what_if(described):
        with beside:
            panel.what_ifs(described)
    with beside.container(key="full-screen") if full_screen else beside:
        sidebar.show(described)
    with top:
        _heading(described)
    with left:
        bounds = _map(described, scene)
    with bottom:
        _details(described)
    if st.sidebar.button(tr("Export"), key="open-export", icon=":material/download:", width="stretch", type="primary"):
        from dashboard.screens.export_dialog import export_dialog

        export_dialog(Subject(replace(described, with_tables=True), bounds=bounds))
    elif st.session_state.pop("dialog", "") == "speeds":
        actions.speeds_dialog()


def _described() -> DescribedAccess:
    """The last one again if nothing has changed, so that a rerun works nothing out twice."""
    page_state, scenario, view = state.tab().page_state(NAME), state.workspace().access_scenario(), _view()
    last = page_state.described
    if not (isinstance(last, DescribedAccess) and last.scenario == scenario and last.view == view):
        last = page_state.described = DescribedAccess.of(scenario, view, with_tables=False)
    return last


def _view() -> dict[str, str]:
    return dict(st.session_state.get(f"{NAME}.view", {SURFACE: "on", CATCHMENTS: "off"}))


@lru_cache_by_language(maxsize=4)
def _scene(described: DescribedAccess) -> Scene:
    return scene_of(described)


def _heading(described: DescribedAccess) -> None:
    before = described.changes and {each.key: each.value for each in figures.figures(described.changes.before)}
    shown = "".join(figure_html(figure, before or None) for figure in described.evaluation.figures if figure.main)
    st.html(
        f'<h1 class="headline">{text.escape(described.description.headline)}</h1><div class="figures">{shown}</div>'
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="statusline"):
        st.html(f'<span class="aside">{text.escape(method.basis_words(described.access))}</span>', width="content")
        if described.not_reached:
            st.html(f'<span class="not-reached">{text.escape(described.not_reached)}</span>', width="content")
        actions.cautions_notice(described.cautions)
    actions.first_caution(described.cautions)
    if described.changes:
        text.say(figures.change_words(described.changes), "note")
    if warnings := described.description.warnings:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="warnings"):
            text.say(join(" ", warnings), "warning")
            actions.data_button("warned")


def _map(described: DescribedAccess, scene: Scene) -> Bounds | None:
    page_state, geography = state.tab().page_state(NAME), described.geography

    def clicked(click: Click) -> None:
        page_state.clicked = click
        if click != Click():
            page_state.panel = "place"

    def switch(key: str, words: str) -> None:
        def look(on: bool) -> None:
            st.session_state[f"{NAME}.view"] = _view() | {key: "on" if on else "off"}

        st.toggle(str(words), **state.bind(f"{NAME}.{key}", described.view[key] == "on", look))

    with st.container(horizontal=True, vertical_alignment="center", key="choices", wrap=False):
        if described.access.has_ground:
            switch(SURFACE, tr("Travel time surface"))
        switch(CATCHMENTS, tr("Lines to the nearest facility"))
    with st.container(key="maps"):
        with st.container(horizontal=True, gap="xsmall", width="content", wrap=False, key="map-tools"):
            if not drawing.is_on(geography):
                drawing.start_button(geography, "draw-road")
                picture.full_screen_button()
        sketch, tiles = drawing.sketch(geography), state.tab().tiles
        return live_map(scene, key="map", on_click=clicked, selected=page_state.clicked, tiles=tiles, sketch=sketch)


def _details(described: DescribedAccess) -> None:
    """Only the open tab is worked out."""
    page_state, makers = state.tab().page_state(NAME), tables.table_makers(described.access)
    titles = {key: title for key, (title, _) in makers.items()} | {"figures": tr("All figures")}
    opened = page_state.detail if page_state.detail in titles else next(iter(titles))
    with open_tab(f"{NAME}.detail", titles, opened, partial(setattr, page_state, "detail")):
        if opened == "figures":
            shown = "".join(figure_html(figure, None) for figure in described.evaluation.figures)
            st.html(f'<div class="figures all">{shown}</div>')
        else:
            if opened == "referral":
                sidebar.type_order(described)
            with st.spinner(str(tr("Working it out…"))):
                rows = makers[opened][1]()
            text.table(rows) if len(rows) else text.say(tr("Nobody."))
    text.say([*described.notes, *described.geography.region.credits], "small")
