"""A clicked place's story, the what-ifs that it offers, and the list of those in force."""

from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.planner import edits
from dashboard.screens.planner.session import PlannerSession
from dashboard.screens.roads import closing, drawing, in_force
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.language.messages import tr, tr_later
from geodata.wording import people_words
from planning.contract.situation import Lock, LockRole
from planning.runtime.loading import geography_for

_RULES = {"must": tr_later("Must"), "free": tr_later("Either"), "must_not": tr_later("Must not")}


def count(session: PlannerSession) -> int:
    scenario = session.scenario
    return len(scenario.locks) + len(scenario.populations) + in_force.count(scenario.travel)


def show(session: PlannerSession, described: DescribedPlan | None) -> None:
    clicked, geography = session.page_state.clicked, geography_for(session.scenario)
    if drawing.is_on(geography):
        drawing.controls(geography)
        return
    if clicked.place is not None and clicked.place < len(session.situation.places):
        _place(session, described, clicked.place)
    elif clicked.road is not None:
        closing.show(geography, session.page_state)
    else:
        text.say(
            tr("Click a village or a facility to read its story and try a what-if, or a road to close it."), "small"
        )
    _find(session)
    _in_force(session)


def _find(session: PlannerSession) -> None:
    page_state, places = session.page_state, session.situation.places

    def found(place: int | None) -> None:
        page_state.clicked = type(page_state.clicked)(place)

    st.selectbox(
        tr("Find a place"),
        format_func=lambda place: f"{places.names[place]} ({places.ids[place]})",
        placeholder=tr("Find a place by name"),
        label_visibility="collapsed",
        **state.bind_choice(f"{session.name}.find", None, found, range(len(places))),
    )


def _place(session: PlannerSession, described: DescribedPlan | None, place: int) -> None:
    places = session.situation.places
    is_village, key = place < len(places.villages), places.ids[place]
    text.say(places.names[place], "title")
    text.say(described.story(place) if described else [])
    for role in session.planner.lock_roles:
        if (role.kind == "villages") == is_village:
            _lock_switch(session, role, key)
    if is_village:
        people = round(places.population[place] / (1 + session.scenario.population_margin))  # it goes on top
        bound = state.bind(f"{session.name}.people.{key}", people, partial(edits.set_population, key))
        st.number_input(tr("What if it had this many people?"), min_value=0, step=50, **bound)


def _lock_switch(session: PlannerSession, role: LockRole, place: str) -> None:
    held = [lock for lock in session.scenario.locks if (lock.place, lock.role) == (place, role.key)]

    def choose(rule: str) -> None:
        edits.remove_locks(session.name, *held)
        if rule != "free":
            edits.add_lock(session.name, Lock.model_validate({"place": place, "role": role.key, "rule": rule}))

    st.segmented_control(
        text.label(tr("Have {service} here", service=role.words)),
        list(_RULES),
        format_func=lambda rule: str(_RULES[rule]),
        required=True,
        width="stretch",
        **state.bind_buttons(f"{session.name}.lock.{role.key}.{place}", held[0].rule if held else "free", choose),
    )


def _in_force(session: PlannerSession) -> None:
    scenario, places = session.scenario, session.situation.places
    roles = {role.key: role for role in session.planner.lock_roles}
    undo: list[in_force.Undoable] = [
        (roles[lock.role].phrase(lock, places), partial(edits.remove_locks, session.name, lock))
        for lock in scenario.locks
    ]
    for key, people in scenario.populations.items():
        words = tr(
            "{village} has {people}", village=places.names[places.village_numbers[key]], people=people_words(people)
        )
        undo.append((words, partial(edits.set_population, key, None)))
    in_force.show([*undo, *in_force.undoable(geography_for(scenario))])
