"""Testing a plan in another season, and the cost of one plan for all seasons."""

from functools import lru_cache

import streamlit as st

from dashboard.screens import text
from dashboard.screens.planner import edits
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.comparison import change_of
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.settings import ALL_SEASONS
from geodata.wording import counted
from planning.sweeps.sweep import Sweep

_MOST_BREACHES = 30


def tested(session: PlannerSession, described: DescribedPlan) -> DescribedPlan:
    """The same plan on the roads of the season under test, if there is one."""
    if session.page_state.test_season not in _other_seasons(session):
        session.page_state.test_season = ""
    return _in_season(described, session.page_state.test_season) if session.page_state.test_season else described


def test_switch(session: PlannerSession) -> None:
    page_state, others = session.page_state, _other_seasons(session)

    def test(season: str) -> None:
        page_state.test_season, page_state.panel = season, "test"

    about = "Keeps the plan as it is, and shows what breaks on that season's roads."
    if len(others) == 1:
        bound = state.bind(
            f"{session.name}.test", bool(page_state.test_season), lambda on: test(others[0] if on else "")
        )
        st.toggle(text.label(f"Test this plan in {_phrase(others[0])}"), help=about, **bound)
    elif others:
        st.selectbox(
            "Test this plan in another season",
            format_func=lambda season: f"Test this plan in {_phrase(season)}" if season else "No season test",
            label_visibility="collapsed",
            **state.bind_choice(f"{session.name}.tests", page_state.test_season, test, ["", *others]),
        )


def test_headline(session: PlannerSession, described: DescribedPlan) -> str:
    season, plain = session.page_state.test_season, session.page_state.described
    if not season or plain is None:
        return ""
    before, now = ({left.village for left in each.evaluation.unserved} for each in (plain, described))
    lost = sorted((now | set(described.affected)) - before)
    if not lost:
        return (
            f"In {_phrase(season)}, this plan {'breaks some rules' if described.evaluation.breaches else 'still holds'}"
        )
    people = counted(described.places.population[lost].sum(), "person", "people")
    return f"In {_phrase(season)}, this plan fails {people} in {counted(len(lost), 'village')}"


def test_status(session: PlannerSession, described: DescribedPlan) -> str:
    breaches = len(described.evaluation.breaches)
    return f"{counted(breaches, 'rule')} broken" if breaches else "✓ No rule is broken"


def test_panel(session: PlannerSession, described: DescribedPlan) -> None:
    season, breaches = session.page_state.test_season, described.evaluation.breaches
    with st.container(horizontal=True):
        st.button(text.label(f"Plan for {_phrase(season)}"), on_click=edits.set_season, args=(season,))
        st.button("Plan for all seasons", type="primary", on_click=edits.set_season, args=(ALL_SEASONS,))
    lines = text.first([f"• {breach.message}" for breach in breaches], _MOST_BREACHES)
    text.say(lines or ["No route is cut, and none becomes too long."])


def cost_of_all_seasons(session: PlannerSession, described: DescribedPlan) -> str:
    """Set against the best plan for the usual season alone, which is sought in the background."""
    solve_queue, usual = state.tab().solve_queue, session.scenario.travel.seasons[0]
    if session.scenario.season_in_force != ALL_SEASONS or described.scenario != session.scenario:
        solve_queue.explore("usual season", None)
        return ""
    sweep = Sweep.grid(session.scenario, {"season": [usual, ALL_SEASONS]}, session.request.method)
    solve_queue.explore("usual season", sweep, session.usual_s)
    result = sweep.result(solve_queue.known_plans, sweep.points[0])
    if result is None or result.plan is None:
        return "Holds in every season."
    figures = [figure for figure in described.evaluation.figures if figure.main]
    changes = [(figure, change_of(figure, result.figures.get(figure.key))) for figure in figures]
    costs = [f"{figure.label.lower()} {change.text}" for figure, change in changes if change][:2]
    if more := len(described.evaluation.unserved) - len(result.unserved):
        costs.append(f"{counted(abs(more), 'village')} {'fewer' if more > 0 else 'more'} reached")
    return f"Against a plan for {_phrase(usual)} alone: {', '.join(costs) or 'no extra cost'}."


def _other_seasons(session: PlannerSession) -> list[str]:
    scenario = session.scenario
    if session.situation.travel.basis != "roads" or session.planner.needs_every_season(scenario.parameters):
        return []
    return [season for season in scenario.travel.seasons if scenario.season_in_force not in (season, ALL_SEASONS)]


def _phrase(season: str) -> str:
    return "the rains" if season == "rainy" else f"the {season} season"


@lru_cache(maxsize=4)
def _in_season(described: DescribedPlan, season: str) -> DescribedPlan:
    # Nothing was proven about this season, so the plan carries no claim into it.
    result = described.result.model_copy(update={"status": "feasible", "bound": None})
    return DescribedPlan(described.scenario.changed({"season": season}), result, described.view, described.name)
