"""Two plans side by side."""

from functools import lru_cache, partial

import streamlit as st

from dashboard.exports.subject import Subject
from dashboard.live_map.live import live_map
from dashboard.screens import text
from dashboard.views.comparison import UNNAMED, Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Scene, changes_scene, scene_of
from dashboard.workspace import state
from dashboard.workspace.pins import Pin, saved_pins
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.result import ENTERED
from planning.runtime.known_plans import SolveRequest

_ON_SCREEN = "screen"


def show() -> None:
    tab, pins = state.tab(), saved_pins()
    pinned = [name for name in PLANNER_NAMES if any(pin.scenario.planner == name for pin in pins)]
    if not pinned:
        st.html('<h1 class="headline">Nothing to compare yet</h1>')
        text.say("On a planner's page, press Pin to keep a plan. Then change a setting and come back here.", "note")
        return
    with st.sidebar:
        planner = st.selectbox(
            "Planner",
            pinned,
            index=pinned.index(tab.workspace.planner) if tab.workspace.planner in pinned else 0,
            format_func=lambda name: planner_named(name).title,
        )
    own = {pin.id: pin for pin in pins if pin.scenario.planner == planner}
    names = {key: f"{pin.name} ({pin.made.astimezone():%d %b, %H:%M:%S})" for key, pin in own.items()}
    if latest := _on_screen(planner):
        names[_ON_SCREEN] = UNNAMED

    headline, chosen = st.empty(), []
    for column, letter, usual in zip(st.columns(2), "AB", (max(0, len(names) - 2), len(names) - 1), strict=True):
        with column:
            key = st.selectbox(
                f"Plan {letter}",
                list(names),
                index=usual,
                format_func={key: f"{letter}: {name}" for key, name in names.items()}.__getitem__,
                label_visibility="collapsed",
                key=f"compare.{planner}.{letter}.{len(names)}",
            )
            described = latest if latest and key == _ON_SCREEN else own[key].described
            chosen.append(described)
            answer, quality = text.escape(described.description.headline), text.escape(described.quality)
            st.html(f'<div class="line"><b>{answer}</b><br>{quality}</div>')
            live_map(_scene(described), key=f"compare-{letter}", tiles=tab.tiles, linked="compare")
    comparison = Comparison(*chosen)
    summary = comparison.summary
    if comparison.first is comparison.second:
        summary = f"A and B are the same plan. {'Choose' if len(names) > 1 else 'Pin'} another to compare it with."
    headline.html(f'<h1 class="headline">{text.escape(summary)}</h1>')

    for column, table in zip(st.columns([1.2, 1]), (comparison.figures, comparison.settings), strict=True):
        with column:
            text.say(table.title, "title")
            text.table(table.rows) if len(table.rows) else text.say("None.")
    if len(comparison.villages.rows):
        text.say(comparison.villages.title, "title")
        left, right = st.columns([1.2, 1])
        with left:
            text.table(comparison.villages.rows)
        with right:
            live_map(changes_scene(comparison), key="compare-changes", height=430, tiles=tab.tiles)
    with st.sidebar:
        _manage(list(own.values()))
        exporting = st.button("Export", icon=":material/download:", type="primary", width="stretch")
    if exporting:
        from dashboard.screens.export_dialog import export_dialog

        export_dialog(Subject(comparison.second, comparisons=(comparison,), side_by_side=True))


def _on_screen(planner: str) -> DescribedPlan | None:
    """The plan for that planner's present settings, if its page has been opened and has found one."""
    tab = state.tab()
    setup = tab.workspace.setup(planner)
    if setup.suggested is None:
        return None
    scenario = tab.workspace.scenario(planner)
    entry = tab.solve_queue.known_plans.get(SolveRequest(scenario, setup.method))
    return DescribedPlan(scenario, entry.result, setup.view) if entry and entry.result.plan is not None else None


def _manage(pins: list[Pin]) -> None:
    text.say("Pinned plans", "title")
    for pin in reversed(pins):
        with st.expander(text.label(pin.name)):
            text.say(f"Villages from {pin.scenario.data.people_file.name}", "small")
            bound = state.bind(f"rename.{pin.id}", pin.name, partial(_rename, pin))
            st.text_input("Name", max_chars=60, **bound)
            st.button(
                "Go back to its settings", key=f"restore.{pin.id}", width="stretch", on_click=_restore, args=(pin,)
            )
            with st.popover("Remove", key=f"remove.{pin.id}", width="stretch"):
                st.button("Remove it for good", key=f"removed.{pin.id}", type="primary", on_click=_remove, args=(pin,))


def _rename(pin: Pin, name: str) -> None:
    pin.rename(name.strip() or pin.name)


def _remove(pin: Pin) -> None:
    with state.reporting_faults():
        pin.remove()


def _restore(pin: Pin) -> None:
    tab, scenario = state.tab(), pin.scenario
    with state.reporting_faults():
        state.set_workspace(
            tab.workspace.with_scenario(scenario).with_setup(scenario.planner, view=pin.view, method="auto")
        )
        if not pin.described.evaluation.breaches and pin.result.method != ENTERED:
            tab.solve_queue.known_plans.record(
                SolveRequest(tab.workspace.scenario(scenario.planner)), pin.described.result, float("inf")
            )
        tab.go_to = scenario.planner


@lru_cache(maxsize=4)
def _scene(described: DescribedPlan) -> Scene:
    return scene_of(described)
