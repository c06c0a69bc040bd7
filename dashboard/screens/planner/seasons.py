"""Testing a plan in another season or with more people, and the cost of one plan for all seasons."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from dashboard.screens import text
from dashboard.screens.planner import edits
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.comparison import change_of
from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace import state
from geodata.language.messages import compose, join, tr, trn
from geodata.settings import ALL_SEASONS
from geodata.wording import people_words, villages_words
from planning.sweeps.sweep import Sweep

_MOST_BREACHES, _MOST_CHANGES = 30, 8
TEST_MARGIN = 0.2


def tested(session: PlannerSession, described: DescribedPlan) -> DescribedPlan:
    """The same plan on the roads of the season under test, and with the people under test, if there are any."""
    page_state = session.page_state
    if page_state.test_season not in _other_seasons(session):
        page_state.test_season = ""
    if page_state.test_margin <= session.scenario.population_margin:
        page_state.test_margin = 0
    return _under_test(described, page_state.test_season, page_state.test_margin) if page_state.testing else described


def test_switch(session: PlannerSession) -> None:
    page_state, others = session.page_state, _other_seasons(session)

    def test(season: str) -> None:
        page_state.test_season, page_state.panel = season, "test"

    def test_people(on: bool) -> None:
        page_state.test_margin, page_state.panel = TEST_MARGIN * on, "test"

    with st.popover(
        text.label(tr("Testing") if page_state.testing else tr("Test this plan")), icon=":material/science:"
    ):
        about = tr("Keeps the plan as it is, and shows what breaks on that season's roads.")
        if len(others) == 1:
            on = bool(page_state.test_season)
            bound = state.bind(f"{session.name}.test", on, lambda on: test(others[0] if on else ""))
            st.toggle(text.label(_test_words(others[0])), help=about, **bound)
        elif others:
            st.selectbox(
                tr("Test this plan in another season"),
                format_func=_test_words,
                label_visibility="collapsed",
                **state.bind_choice(f"{session.name}.tests", page_state.test_season, test, ["", *others]),
            )
        st.toggle(
            text.label(tr("Test this plan with {margin:.0%} more people", margin=TEST_MARGIN)),
            help=text.label(tr("Keeps the plan as it is, and shows what breaks if the populations are too low.")),
            disabled=session.scenario.population_margin >= TEST_MARGIN,
            **state.bind(f"{session.name}.test-people", bool(page_state.test_margin), test_people),
        )


def _test_words(season: str) -> str:
    return tr("Test this plan in {season}", season=_phrase(season)) if season else tr("No season test")


def test_headline(session: PlannerSession, described: DescribedPlan) -> str:
    page_state, plain = session.page_state, session.page_state.described
    if not page_state.testing or plain is None:
        return ""
    before, now = ({left.village for left in each.evaluation.unserved} for each in (plain, described))
    lost = sorted((now | set(described.affected)) - before)
    people, villages = people_words(described.places.population[lost].sum()), villages_words(len(lost))
    values: dict[str, object] = {"season": _phrase(page_state.test_season), "margin": page_state.test_margin}
    values |= {"people": people, "villages": villages}
    if not page_state.test_margin:
        holds = tr("In {season}, this plan still holds", **values)
        breaks = tr("In {season}, this plan breaks some rules", **values)
        fails = tr("In {season}, this plan fails {people} in {villages}", **values)
    elif not page_state.test_season:
        holds = tr("With {margin:.0%} more people, this plan breaks no rule", **values)
        breaks = tr("With {margin:.0%} more people, this plan breaks some rules", **values)
        fails = tr("With {margin:.0%} more people, this plan falls short for {people} in {villages}", **values)
    else:
        holds = tr("In {season} and with {margin:.0%} more people, this plan breaks no rule", **values)
        breaks = tr("In {season} and with {margin:.0%} more people, this plan breaks some rules", **values)
        fails = tr("In {season} and with {margin:.0%} more people, this plan fails {people} in {villages}", **values)
    return fails if lost else breaks if described.evaluation.breaches else holds


def test_status(session: PlannerSession, described: DescribedPlan) -> str:
    breaches = len(described.evaluation.breaches)
    if breaches:
        return trn("{count:,.0f} rule broken", "{count:,.0f} rules broken", breaches)
    return compose("✓ {words}", words=tr("No rule is broken"))


def test_panel(session: PlannerSession, described: DescribedPlan) -> None:
    page_state = session.page_state
    season, margin = page_state.test_season, page_state.test_margin
    with st.container(horizontal=True):
        if season:
            words = text.label(tr("Plan for {season}", season=_phrase(season)))
            st.button(words, key="plan-for-season", on_click=edits.set_season, args=(season,))
            st.button(
                tr("Plan for all seasons"),
                key="plan-for-all-seasons",
                type="primary",
                on_click=edits.set_season,
                args=(ALL_SEASONS,),
            )
        if margin:
            words = text.label(tr("Plan for {margin:.0%} more people", margin=margin))
            st.button(words, key="plan-for-margin", type="primary", on_click=edits.set_margin, args=(margin,))
    lines = text.first([f"• {breach.message}" for breach in described.evaluation.breaches], _MOST_BREACHES)
    if lines or not margin or page_state.described is None:
        text.say(lines or [tr("No route is cut, and none becomes too long.")])
    else:  # a plan with no limit on its patients breaks no rule, but gives each of them less
        text.say([tr("No rule is broken, but these figures move."), *_moved(page_state.described, described)])


def _moved(plain: DescribedPlan, tested: DescribedPlan) -> Sequence[str]:
    before = {figure.key: figure.show() for figure in plain.evaluation.figures}
    return [
        compose("• {label}: {before} → {now}", label=figure.label, before=before[figure.key], now=figure.show())
        for figure in tested.evaluation.figures
        if before.get(figure.key, figure.show()) != figure.show()
    ][:_MOST_CHANGES]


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
        return tr("Holds in every season.")
    figures = [figure for figure in described.evaluation.figures if figure.main]
    changes = [(figure, change_of(figure, result.figures.get(figure.key))) for figure in figures]
    costs = [f"{str(figure.label).lower()} {change.text}" for figure, change in changes if change][:2]
    more = len(described.evaluation.unserved) - len(result.unserved)
    if more > 0:
        costs.append(trn("{count:,.0f} village fewer reached", "{count:,.0f} villages fewer reached", more))
    elif more < 0:
        costs.append(trn("{count:,.0f} village more reached", "{count:,.0f} villages more reached", -more))
    if not costs:
        return tr("Against a plan for {season} alone: no extra cost.", season=_phrase(usual))
    return tr("Against a plan for {season} alone: {costs}.", season=_phrase(usual), costs=join(", ", costs))


def _other_seasons(session: PlannerSession) -> list[str]:
    scenario = session.scenario
    if session.situation.travel.basis != "roads" or session.planner.needs_every_season(scenario.parameters):
        return []
    return [season for season in scenario.travel.seasons if scenario.season_in_force not in (season, ALL_SEASONS)]


def _phrase(season: str) -> str:
    usual = {"rainy": tr("the rains"), "dry": tr("the dry season")}
    return usual.get(season) or tr("the {season} season", season=season)


@lru_cache(maxsize=4)
def _under_test(described: DescribedPlan, season: str, margin: float) -> DescribedPlan:
    # Nothing was proven about this season or these people, so the plan carries no claim there.
    result = described.result.unproven()
    changes = {key: value for key, value in (("season", season), ("population_margin", margin)) if value}
    return DescribedPlan(described.scenario.changed(changes), result, described.view, described.name)
