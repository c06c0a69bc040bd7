"""Settings, then the plan, then the display."""

import time

import streamlit as st

from dashboard.screens import text
from dashboard.screens.district.replanning import place_in_chain
from dashboard.screens.planner import actions, curves, details, heading, panel, picture, seasons, sidebar, what_ifs
from dashboard.screens.planner.session import PlannerSession, open_session
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.errors import InputError
from planning.runtime.heap import set_aside
from planning.runtime.solve_queue import Answer

_PATIENCE_S = 0.8  # a first plan that comes within this is drawn in the same pass as the slider's move
_START_WATCHING_S = 0.15
_CALM_S = 0.5, 1.5  # the least time between two redraws for improvements, at first and later


def show(name: str) -> None:
    tab = state.tab()
    if tab.workspace.planner != name:
        tab.solve_queue.close()
    waiting, top, middle, bottom = (st.container(key=part) for part in ("waiting", "top", "middle", "bottom"))
    try:
        with waiting:
            session = open_session(name)
    except InputError as error:
        tab.solve_queue.close()
        text.say(error.faults, "error")
        actions.data_button()
        return
    is_new = _begin(session)  # first, so that the search goes on while the settings are drawn
    left, right = middle.columns([2.2, 1], gap="small")
    full_screen = picture.is_full_screen()
    with right:
        beside = panel.container() if full_screen else st.sidebar
    what_if = beside.container(gap="xsmall") if full_screen else beside
    with beside.container(key="full-screen") if full_screen else beside:
        place_in_chain(name)
        sidebar.show_settings(session)

    answer = _answer(session, _PATIENCE_S if is_new else 0)
    fresh = session.described(answer.result) if answer.result and answer.result.plan is not None else None
    # The old plan stays, marked as out of date, until there is an answer.
    old = session.page_state.described if answer.result is None and answer.job else None
    described = seasons.tested(session, fresh) if fresh else old

    with top:
        heading.show(session, answer, described, old=old is not None)
    with left:
        bounds = picture.show(session, described, old=old is not None)
    if not full_screen:
        with right:
            panel.show(session, described, fresh)
    elif panel.trying_what_if(session):
        session.page_state.panel = "place"
        with what_if:
            what_ifs.show(session, described)
    with bottom:
        details.show(session, described)
    if not session.waiting:
        curves.look_ahead(session)
    with st.sidebar:
        actions.show_buttons(session, described if fresh else None)
    if fresh:
        set_aside("a planner's page")
    if not actions.show_dialog(session, described, bounds):  # a rerun would close it
        _watch(session, answer, fresh)


def _begin(session: PlannerSession) -> bool:
    """Whether a search has to find the first answer."""
    return not (session.waiting or session.fault or state.tab().solve_queue.begin(session.request, session.seconds))


def _answer(session: PlannerSession, patience_s: float) -> Answer:
    solve_queue = state.tab().solve_queue
    if session.waiting:
        return session.waiting.answer
    if session.fault:
        solve_queue.close()
        return Answer(None, solve_queue.version, fault=session.fault)
    last = session.page_state.described
    return solve_queue.ask(session.request, session.seconds, patience_s=patience_s, unlike=last and last.result.plan)


def _watch(session: PlannerSession, answer: Answer, fresh: DescribedPlan | None) -> None:
    """Redraw when there is news. Nothing runs once all searches have ended.

    The fragment waits on the server, because each of its runs makes the browser go over the whole page. That cannot
    happen in the page's own run, which has to end before Streamlit removes what is out of date.
    """
    solve_queue, job, seen, drawn = state.tab().solve_queue, answer.job, answer.version, time.monotonic()
    if not solve_queue.busy and solve_queue.version == seen:
        return
    stage, drawing = job.stage if job else "", True
    # A redraw takes processor time from the search, so they come less often as it goes on.
    calm_s = min(_CALM_S[1], max(_CALM_S[0], (drawn - job.since) / 2)) if job else _CALM_S[1]
    calm_s = calm_s * max(1, len(fresh.places) / 1500) if fresh else 0

    def is_worth_drawing() -> bool:
        """The first plan that is not the one from before her move does not wait."""
        known = solve_queue.known_plans.get(session.request) if answer.is_unchanged else None
        return time.monotonic() - drawn > calm_s or bool(known and fresh and known.result.plan != fresh.result.plan)

    def news() -> bool:
        moved_on = job is not None and job.stage != stage and (fresh is None or job.stage == "ended")
        return moved_on or not solve_queue.busy or (solve_queue.version != seen and is_worth_drawing())

    @st.fragment(run_every=_START_WATCHING_S)
    def watch() -> None:
        if drawing:
            return
        while not news():
            time.sleep(0.02)
            state.tab()  # reading the session is where Streamlit ends this run, once she has done something
        st.rerun()

    watch()
    drawing = False
