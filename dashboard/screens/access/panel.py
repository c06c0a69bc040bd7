"""Beside the map: the curve, the worst-served villages, or what was clicked and the what-ifs."""

from functools import partial

import numpy as np
import streamlit as st

from dashboard.live_map.live import Click
from dashboard.screens import text
from dashboard.screens.access.sidebar import NAME, change
from dashboard.screens.charts import show_chart
from dashboard.screens.planner import edits
from dashboard.screens.planner.panel import container as container
from dashboard.screens.roads import closing, drawing, in_force
from dashboard.views.described_access import DescribedAccess
from dashboard.workspace import state
from geodata.language.messages import compose, tr
from planning.access.presentation.tables import slowest_first
from planning.contract.people import inhabited, population_words

_WORST = 25
_CHART_HEIGHT = 190


def trying_what_if(described: DescribedAccess) -> bool:
    return state.tab().page_state(NAME).clicked != Click() or drawing.is_on(described.geography)


def show(described: DescribedAccess) -> None:
    page_state, count = state.tab().page_state(NAME), len(_undoable(described))
    if drawing.is_on(described.geography):
        page_state.panel, page_state.clicked = "place", Click()
    what_if = tr("What-ifs ({count})", count=count) if count else tr("What-ifs")
    panels = {"chart": str(tr("Who is far")), "place": str(what_if)}
    st.segmented_control(
        str(tr("Beside the map")),
        list(panels),
        format_func=panels.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **state.bind_buttons(f"{NAME}.panel", page_state.panel, lambda panel: setattr(page_state, "panel", panel)),
    )
    with container():
        if page_state.panel == "place":
            what_ifs(described)
        else:
            show_chart(described.description.charts[0], key=f"{NAME}.chart", height=_CHART_HEIGHT)
            _worst_served(described)


def what_ifs(described: DescribedAccess) -> None:
    page_state, geography, places = state.tab().page_state(NAME), described.geography, described.places
    clicked = page_state.clicked
    if drawing.is_on(geography):
        drawing.controls(geography)
        return
    if clicked.place is not None and clicked.place < len(places):
        _place(described, clicked.place)
    elif clicked.road is not None:
        closing.show(geography, page_state)
    else:
        text.say(
            tr("Click a facility or a road to close it, or draw a road or a bridge. The map shows who gains or loses."),
            "small",
        )
    st.selectbox(
        str(tr("Find a facility")),
        format_func=lambda place: compose("{name} ({key})", name=places.names[place], key=places.ids[place]),
        placeholder=str(tr("Find a facility by name")),
        label_visibility="collapsed",
        **state.bind_choice(f"{NAME}.find", None, _select, places.facility_numbers.values()),
    )
    in_force.show(_undoable(described))


def _select(place: int | None) -> None:
    page_state = state.tab().page_state(NAME)
    page_state.clicked, page_state.panel = Click(place), "place"


def _worst_served(described: DescribedAccess) -> None:
    places, minutes, order = described.places, described.access.of_villages.minutes, slowest_first(described.access)
    text.say(tr("The worst served"), "title")
    with st.container(gap=None, key="worst-served"):
        for village in order[inhabited(places)[order]][:_WORST].tolist():
            name = f"\u2068{places.names[village]}\u2069"  # or one in Arabic would draw the minutes to its left
            values = {"village": name, "people": population_words(places, village)}
            words = tr("{village}: no route, {people}", **values)
            if np.isfinite(minutes[village]):
                words = tr("{village}: {minutes:,.0f} minutes, {people}", minutes=minutes[village], **values)
            st.button(text.label(words), key=f"worst-{village}", type="tertiary", on_click=_select, args=(village,))


def _place(described: DescribedAccess, place: int) -> None:
    places, facilities = described.places, described.access.facilities
    text.say(places.names[place], "title")
    text.say(described.story(place))
    if (row := place - len(places.villages)) >= 0 and (place in facilities.open or facilities.closed[row]):
        key = places.ids[place]
        bound = state.bind(f"{NAME}.closed.{key}", bool(facilities.closed[row]), partial(_close, key))
        st.toggle(str(tr("What if it closed?")), **bound)


def _close(facility: str, closed: bool) -> None:
    others = tuple(key for key in state.workspace().access.closed if key != facility)
    change("closed", (*others, facility) if closed else others)


def _undoable(described: DescribedAccess) -> list[in_force.Undoable]:
    places = described.places
    closed: list[in_force.Undoable] = [
        (tr("Closed: {facility}", facility=places.names[places.facility_numbers[key]]), partial(_close, key, False))
        for key in described.access.settings.closed
    ]
    for key, people in described.scenario.populations.items():
        words = tr(
            "People in {village}: {people:,.0f}", village=places.names[places.village_numbers[key]], people=people
        )
        closed.append((words, partial(edits.set_population, key, None)))
    return [*closed, *in_force.undoable(described.geography)]
