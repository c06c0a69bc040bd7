"""Scoring today's arrangement, from a spreadsheet, against the best plan."""

from pathlib import Path

import streamlit as st

from dashboard.screens import text
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.spreadsheet_plan import NAME, entered_plan, template
from dashboard.workspace import state
from dashboard.workspace.kept_files import keep_files
from dashboard.workspace.pins import pin_of
from geodata.errors import InputError
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import tr, trn
from geodata.language.reader import for_this_reader

_MOST_FAULTS = 12


def show(session: PlannerSession, described: DescribedPlan | None) -> None:
    page_state, key = session.page_state, f"{session.name}.current"
    if described is None:
        text.say(tr("Your plan can be scored once there is a plan to set it against."), "small")
        return

    def uploaded() -> None:
        file, page_state.current_plan_file = st.session_state[key], None
        with state.reporting_faults():
            page_state.current_plan_file = keep_files({file.name: file.getvalue()}) / file.name if file else None

    left, right = st.columns(2, gap="large")
    with left:
        text.say(tr("1. Write down what you do today"), "title")
        text.say(session.planner.rows_help, "small")
        st.download_button(
            tr("Download the template"),
            for_this_reader(lambda: template(described)),
            file_name=f"current-{session.name}.xlsx",
            icon=":material/download:",
            help=tr("It is filled in with the plan on the screen, for you to overwrite."),
            on_click="ignore",
            key=f"{key}.template",
        )
    with right:
        text.say(tr("2. Load it here"), "title")
        st.file_uploader(str(NAME), ["xlsx", "xls", "csv"], label_visibility="collapsed", key=key, on_change=uploaded)
    if page_state.current_plan_file:
        try:
            _score(session, _comparison(page_state.current_plan_file, described))
        except InputError as error:
            text.say(text.first(error.faults, _MOST_FAULTS), "error")


def _score(session: PlannerSession, comparison: Comparison) -> None:
    current, breaches = comparison.first, comparison.first.evaluation.breaches

    def compare() -> None:
        with state.reporting_faults():
            pin_of(current, str(NAME)).save()
            session.page_state.baseline, state.tab().go_to = None, "compare"

    text.say(tr("{label}: {value}", label=NAME, value=current.description.headline), "title")
    left, right = st.columns([1.7, 1], gap="medium")
    with left:
        text.table(comparison.figures.rows)
    with right:
        broken = trn("It breaks {count:,.0f} rule", "It breaks {count:,.0f} rules", len(breaches))
        text.say(broken if breaches else tr("It breaks no rule"), "title")
        text.say(text.first([f"• {breach.message}" for breach in breaches], _MOST_FAULTS))
        text.say(comparison.summary, "note")
        st.button(
            tr("Pin it and see both maps"),
            type="primary",
            icon=":material/compare:",
            key="current.pin",
            on_click=compare,
        )
    if len(breaches) > _MOST_FAULTS:
        text.table(current.breaches_table().rows)


@lru_cache_by_language(maxsize=4)
def _comparison(path: Path, best: DescribedPlan) -> Comparison:
    return Comparison(entered_plan(path, best), best)
