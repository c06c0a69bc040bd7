"""The steps, then their plans in turn, then the whole district on one map."""

import time
from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.exports.subject import Subject
from dashboard.live_map.live import Click, live_map
from dashboard.screens import text
from dashboard.screens.charts import show_chart
from dashboard.screens.district import steps, yardstick
from dashboard.screens.district.replanning import Waiting, open_button, replan
from dashboard.screens.planner import actions
from dashboard.screens.planner.heading import figure_html
from dashboard.screens.tabs import open_tab
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import DistrictPlan, district_plan
from dashboard.views.scene import Bounds, Scene, plain_scene, scene_of
from dashboard.workspace import state
from dashboard.workspace.pins import pin_of
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import in_english, join, tr
from planning.contract.planner import planner_named
from planning.contract.steps import result_in
from planning.runtime.loading import geography_for
from planning.runtime.pool import Job

NAME = "district"
_MOST_WARNINGS = 4


def show() -> None:
    tab = state.tab()
    with st.sidebar:
        steps.choose()
    if not (chain := tab.workspace.chain):
        tab.solve_queue.close()
        _invitation()
        return
    reading, top, middle, bottom = (st.container(key=part) for part in ("waiting", "top", "middle", "bottom"))
    with reading, st.spinner(str(tr("Reading the data and working out travel…"))):
        waiting = replan(chain)
    page_state = tab.page_state(NAME)
    if not waiting:
        page_state.described = _up_to_date(page_state.described)
    district = page_state.described if isinstance(page_state.described, DistrictPlan) else None

    with top:
        _heading(district, waiting)
    left, right = middle.columns([2.2, 1], gap="small")
    with left:
        bounds = _map(district, old=waiting is not None)
    with right, st.container(key="panel", height=400, border=False, gap="small"):
        if district and (place := page_state.clicked.place) is not None:
            text.say(map(str, district.story(place)), "note")
        steps.standings(district, waiting)
        if district and not waiting:
            text.say(text.first(list(map(str, district.description.warnings)), _MOST_WARNINGS), "warning")
    if district and not waiting:
        with bottom:
            _details(district)
    with st.sidebar:
        yardstick.limit_box("district.limit")
        exporting = _buttons(None if waiting else district)
        pricing = yardstick.prices_button()
    if exporting and district:
        from dashboard.screens.export_dialog import export_dialog

        export_dialog(Subject(district, bounds=bounds))
    elif waiting and waiting.answer.job and not pricing:  # a rerun would close a dialog
        _watch(waiting.answer.job)


def _invitation() -> None:
    st.html(f'<h1 class="headline">{text.escape(tr("One plan for the district, made in steps"))}</h1>')
    words = tr(
        "Each step plans only for the people whom the earlier ones leave far from care. You get one map and one "
        "report, with nobody counted twice. Each planner's page then shows its own step."
    )
    text.say(str(words), "note")
    label = tr("New posts, then health workers, then mobile tours")
    st.button(str(label), key="district.usual", type="primary", on_click=steps.set_chain, args=(steps.USUAL,))
    text.say(str(tr("Or choose your own steps on the left.")), "small")


def _up_to_date(shown: DescribedPlan | None) -> DescribedPlan | None:
    """The one that is shown again if nothing has changed, so that a rerun works nothing out twice."""
    workspace = state.workspace()
    scenario, kept = workspace.scenario(workspace.chain[-1]), workspace.setup(workspace.chain[-1]).kept
    if kept is None:
        return None
    last = DescribedPlan(scenario, result_in(kept.solved), kept.view)
    before = shown.last if isinstance(shown, DistrictPlan) else None
    same = before and (before.scenario, before.result, before.view) == (scenario, last.result, last.view)
    return shown if same else district_plan(last)


def _heading(district: DistrictPlan | None, waiting: Waiting | None) -> None:
    headline = district.description.headline if district else tr("Planning the district, step by step")
    figures = "".join(figure_html(each, None) for each in district.evaluation.figures if each.main) if district else ""
    st.html(
        f'<div class="{"old" if waiting and district else ""}"><h1 class="headline">{text.escape(headline)}</h1>'
        f'<div class="figures">{figures}</div></div>'
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="statusline"):
        if waiting and waiting.answer.job:
            words = tr("Planning {planner}…", planner=waiting.title)
            words = tr("Out of date. Replanning {planner}…", planner=waiting.title) if district else words
            st.html(f'<span class="status working" role="status">{text.escape(words)}</span>', width="content")
        elif district and not waiting:
            st.html(
                f'<span class="status proven" role="status">✓ {text.escape(tr("Up to date"))}</span>', width="content"
            )
            st.html(f'<span class="not-reached">{text.escape(district.not_reached)}</span>', width="content")
            actions.cautions_notice(district.cautions)
    if waiting and waiting.answer.fault:
        text.say(str(waiting.answer.fault), "error")
        open_button(waiting.planner, key="district.mend", primary=True)


def _map(district: DistrictPlan | None, *, old: bool) -> Bounds | None:
    tab = state.tab()
    page_state, scenario = tab.page_state(NAME), tab.workspace.scenario(tab.workspace.chain[0])

    def clicked(click: Click) -> None:
        page_state.clicked = click if click.place is not None else Click()

    scene = _scene(district) if district else plain_scene(geography_for(scenario), scenario.season)
    return live_map(scene, key="map", on_click=clicked, selected=page_state.clicked, old=old, tiles=tab.tiles)


def _details(district: DistrictPlan) -> None:
    page_state, tables = state.tab().page_state(NAME), district.description.tables

    def against_today() -> None:
        yardstick.against_today(district)
        chart = district.description.charts[0]
        text.say(str(chart.title), "title")
        show_chart(chart, key="district.chart")

    parts: dict[str, Callable[[], None]] = {
        tr("Against today"): against_today,
        **{table.title: partial(text.table, table.rows) for table in (*tables, district.unserved_table())},
    }
    titles = {in_english(title): title for title in parts}
    opened = page_state.detail if page_state.detail in titles else next(iter(titles))
    with open_tab("district.detail", titles, opened, partial(setattr, page_state, "detail")):
        parts[titles[opened]]()
    text.say([*map(str, district.notes), *district.geography.region.credits], "small")


def _buttons(district: DistrictPlan | None) -> bool:
    """Whether she asks to export."""
    usual = str(join(" + ", [planner_named(name).title for name in state.workspace().chain]))

    def pin() -> None:
        with state.reporting_faults():
            if district:
                pin_of(district, st.session_state["district.pin-name"].strip() or usual).save()
                st.session_state["district.pin"] = False

    left, right = st.columns(2, gap="xsmall")
    menu = left.popover(
        str(tr("Pin")), icon=":material/push_pin:", width="stretch", key="district.pin", on_change="rerun"
    )
    with menu, st.form("district.pin-form", border=False, clear_on_submit=True):
        st.text_input(str(tr("Name for this plan")), placeholder=usual, max_chars=60, key="district.pin-name")
        st.form_submit_button(str(tr("Pin this plan")), type="primary", disabled=district is None, on_click=pin)
    label = str(tr("Export"))
    return right.button(
        label, key="open-export", icon=":material/download:", width="stretch", type="primary", disabled=district is None
    )


def _watch(job: Job) -> None:
    """Redraw when this step's search ends. As on a planner's page, the fragment waits on the server."""
    drawing = True

    @st.fragment(run_every=0.2)
    def watch() -> None:
        if drawing:
            return
        while job.stage != "ended":
            time.sleep(0.05)
            state.tab()  # reading the session is where Streamlit ends this run, once she has done something
        st.rerun()

    watch()
    drawing = False


@lru_cache_by_language(maxsize=2)
def _scene(district: DistrictPlan) -> Scene:
    return scene_of(district)
