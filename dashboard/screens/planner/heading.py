"""Above the map: the answer in a sentence, the main figures, and how good the plan is known to be."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.screens import text
from dashboard.screens.district import replanning, yardstick
from dashboard.screens.planner import actions, edits, seasons
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.comparison import change_of
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.language.messages import join, tr
from planning.contract.description import Description
from planning.contract.evaluation import Figure
from planning.contract.result import Result
from planning.runtime.preparing import is_prepared
from planning.runtime.solve_queue import Answer
from planning.toolkit.search import Remedy

_LONGER = 4  # each "Search longer" multiplies the time by this


def show(session: PlannerSession, answer: Answer, described: DescribedPlan | None, *, old: bool) -> None:
    baseline = actions.baseline(session)
    if described:
        headline = seasons.test_headline(session, described) or described.description.headline
        figures = "".join(
            figure_html(figure, baseline.figures if baseline else None)
            for figure in described.evaluation.figures
            if figure.main
        ) + yardstick.tile_html(described)
    else:
        question = session.planner.question_for(session.scenario.parameters)
        headline, figures = answer.result.quality if answer.result else question, ""
    st.html(
        f'<div class="{"old" if old else ""}"><h1 class="headline">{text.escape(headline)}</h1>'
        f'<div class="figures">{figures}</div></div>'
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="statusline"):
        _status(session, answer, described, old)
        if described and described.not_reached:
            st.html(f'<span class="not-reached">{text.escape(described.not_reached)}</span>', width="content")
        if baseline and described:
            against = text.escape(tr("against “{name}”", name=baseline.name))
            st.html(f'<span class="aside">▲▼ {against}</span>', width="content")
        if described and (cost := seasons.cost_of_all_seasons(session, described)):
            st.html(f'<span class="aside">{text.escape(cost)}</span>', width="content")
        actions.data_notice(session)
    actions.worst_caution(session)
    if answer.fault:
        text.say(str(answer.fault), "error")
        if session.waiting:
            replanning.open_button(session.waiting.planner, key="earlier", primary=True)
        elif session.fault:
            actions.data_button()
        else:
            st.button(tr("Try again"), key="try-again", type="primary", on_click=state.tab().solve_queue.drop)
    elif answer.result and answer.result.plan is None:
        _no_plan(session, answer.result)
    elif described:
        _warnings(session, described.description, old=old)


def figure_html(figure: Figure, before: Mapping[str, float | None] | None) -> str:
    change = change_of(figure, before.get(figure.key)) if before else None
    verdict = "" if change is None or change.good is None else "good" if change.good else "bad"
    arrow = f'<span class="change {verdict}">{text.escape(change.text)}</span>' if change else ""
    return (
        f'<div><div class="figure-label">{text.escape(figure.label)}</div>'
        f'<div class="figure-value">{text.escape(figure.show())}{arrow}</div></div>'
    )


def _status(session: PlannerSession, answer: Answer, described: DescribedPlan | None, old: bool) -> None:
    result, job = answer.result, answer.job
    words: str
    meaning = ""
    if job and session.waiting:
        kind, words = "working", tr("Out of date. First replanning {planner}…", planner=session.waiting.title)
    elif job and not is_prepared(session.planner.methods[session.request.method].module):
        words = tr("This planner is being prepared for this computer, once. Better plans follow within a minute.")
        kind, words = "working", tr("Out of date. Getting ready… (up to a minute, once)") if old else words
    elif job and (old or described is None):
        kind, words = "working", tr("Out of date. Searching…") if old else tr("Searching…")
    elif result is None or described is None:
        kind, words = "", ""
    elif described.evaluation.breaches or session.page_state.testing:
        kind, words = "broken" if described.evaluation.breaches else "proven", seasons.test_status(session, described)
    elif result.status == "optimal":
        kind, words = "proven", f"✓ {result.quality}"
    else:
        quality, proof = described.quality, described.proven.front_proof
        kind, words = ("working", tr("{quality}, improving…", quality=quality)) if job else ("", quality)
        meaning = f' title="{text.escape(proof.explanation)}"' if proof else ""
    if words:
        st.html(f'<span class="status {kind}" role="status"{meaning}>{text.escape(words)}</span>', width="content")
    if result and not job and result.status in ("feasible", "no_plan") and not session.page_state.testing:
        seconds = session.seconds * _LONGER

        def longer() -> None:
            session.page_state.longer = session.request.key, seconds
            state.tab().solve_queue.known_plans.unsettle(session.request)

        more = tr("Search {seconds:,.0f} s more", seconds=seconds)
        st.button(more, key="search-longer", type="tertiary", icon=":material/more_time:", on_click=longer)


def _no_plan(session: PlannerSession, result: Result) -> None:
    text.say(result.reason, "warning")
    with st.container(horizontal=True):
        _remedy_buttons(session, result.remedies)


def _warnings(session: PlannerSession, description: Description, *, old: bool) -> None:
    """With their buttons beside them, so that the map stays in sight."""
    if description.warnings:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="warnings"):
            text.say(join(" ", description.warnings), "warning")
            _remedy_buttons(session, description.suggestions, disabled=old)


def _remedy_buttons(session: PlannerSession, remedies: Sequence[Remedy], *, disabled: bool = False) -> None:
    def take(remedy: Remedy) -> None:
        edits.remove_locks(session.name, *remedy.unlock)
        edits.change_settings(session.name, remedy.changes)

    for number, remedy in enumerate(remedies):
        words = text.label(remedy.label)
        st.button(words, key=f"remedy-{number}", type="primary", disabled=disabled, on_click=take, args=(remedy,))
