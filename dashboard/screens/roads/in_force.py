"""The list of what-ifs in force, each with Undo."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.views.closures import closure_words
from dashboard.views.drawn_roads import drawn_words
from dashboard.workspace import state
from geodata.geography import Geography
from geodata.language.messages import tr
from geodata.roads.drawn import drawn_name
from geodata.settings import DrawnRoad, TravelSettings
from geodata.wording import season_name

Undoable = tuple[str, Callable[[], None]]  # a what-if in words, and what undoes it


def count(travel: TravelSettings) -> int:
    return len(travel.drawn) + sum(map(len, travel.closed.values()))


def undoable(geography: Geography) -> list[Undoable]:
    """The roads that are drawn or closed."""
    closed: list[Undoable] = [
        (
            tr("Closed ({season}): {road}", season=season_name(season), road=closure_words(geography, key)),
            partial(_reopen, key, season),
        )
        for season, keys in geography.settings.closed.items()
        for key in keys
    ]
    return [*drawn(geography), *closed]


def drawn(geography: Geography) -> list[Undoable]:
    """Under the names that the data check knows them by."""
    plane = geography.region.places.plane
    return [
        (drawn_words(road.model_copy(update={"name": drawn_name(number, road)}), plane=plane), partial(_remove, road))
        for number, road in enumerate(geography.settings.drawn)
    ]


def show(what_ifs: Sequence[Undoable]) -> None:
    if what_ifs:
        text.say(tr("What-ifs in force"), "title")
    for number, (words, action) in enumerate(what_ifs):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.say(words)
            st.button(str(tr("Undo")), key=f"undo-{number}", type="tertiary", icon=":material/undo:", on_click=action)


def _reopen(key: str, season: str) -> None:
    state.set_workspace(state.workspace().with_travel(state.workspace().travel.with_road(key, season, closed=False)))


def _remove(road: DrawnRoad) -> None:
    """By what it is and not by its number, or a second click would remove the next one."""
    if road in (travel := state.workspace().travel).drawn:
        state.set_workspace(state.workspace().with_travel(travel.without_drawn(travel.drawn.index(road))))
