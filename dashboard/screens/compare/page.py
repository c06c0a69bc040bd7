"""Two plans side by side, and people gained against cost for all of them."""

from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from dashboard.exports.subject import Subject
from dashboard.live_map.live import live_map
from dashboard.screens import text
from dashboard.screens.compare import all_pins
from dashboard.views.comparison import UNNAMED, Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import DistrictPlan, district_plan
from dashboard.views.scene import Scene, changes_scene, scene_of
from dashboard.views.value_for_money import ValueForMoney, with_prices
from dashboard.workspace import state
from dashboard.workspace.chain import install_earlier
from dashboard.workspace.kept_files import kept_path
from dashboard.workspace.pins import Pin, saved_pins
from geodata.language.caching import lru_cache_by_language
from geodata.language.messages import compose, tr
from planning.contract.field_settings import MoneySettings
from planning.contract.result import ENTERED
from planning.runtime.known_plans import SolveRequest

_ON_SCREEN = "screen"


def show() -> None:
    tab, pins = state.tab(), saved_pins()
    if not pins:
        st.html(f'<h1 class="headline">{text.escape(tr("Nothing to compare yet"))}</h1>')
        text.say(tr("On a planner's page, press Pin to keep a plan. Then change a setting and come back here."), "note")
        return
    own = {pin.id: pin for pin in pins}
    names: dict[str, str] = {key: _pin_words(pin) for key, pin in own.items()}
    if latest := _on_screen(tab.workspace.planner):
        names[_ON_SCREEN] = compose("{name} · {planner}", name=UNNAMED, planner=latest.planner.title)
    money, limit_minutes = tab.workspace.money, tab.workspace.access.limit_minutes

    headline, chosen = st.empty(), []
    for column, letter, usual in zip(st.columns(2), "AB", _usual_pair(pins, latest), strict=True):
        with column:
            key = st.selectbox(
                tr("Plan {number}", number=letter),
                list(names),
                index=usual,
                format_func={
                    key: compose("{a}: {name}", a=letter, name=name) for key, name in names.items()
                }.__getitem__,
                label_visibility="collapsed",
                key=f"compare.{letter}.{len(names)}",
            )
            described = latest if latest and key == _ON_SCREEN else _priced(own[key].described, money)
            chosen.append(described)
            answer, quality = text.escape(described.description.headline), text.escape(described.quality)
            st.html(f'<div class="line"><b>{answer}</b><br>{quality}</div>')
            live_map(_scene(described), key=f"compare-{letter}", tiles=tab.tiles, linked="compare")
    comparison = Comparison(chosen[0], chosen[1], limit_minutes)
    summary = comparison.summary
    if comparison.first is comparison.second:
        summary = tr("A and B are the same plan. Pin another to compare it with.")
        if len(names) > 1:
            summary = tr("A and B are the same plan. Choose another to compare it with.")
    headline.html(f'<h1 class="headline">{text.escape(summary)}</h1>')

    people_file = kept_path(comparison.second.scenario.data.people_file)
    plans = [_priced(pin.described, money) for pin in pins if pin.scenario.data.people_file == people_file]
    others = len(pins) - len(plans)
    if latest and latest in chosen and not any(_is_same(latest, plan) for plan in plans):
        plans.append(replace(latest, name=UNNAMED))
    value = ValueForMoney(plans, limit_minutes)
    text.say(str(value.title), "title")
    text.say(str(value.summary))
    all_pins.show(value, others)

    for table in (comparison.figures, comparison.settings):
        text.say(table.title, "title")
        text.table(table.rows) if len(table.rows) else text.say(tr("None."))
    if len(comparison.villages.rows):
        text.say(comparison.villages.title, "title")
        text.table(comparison.villages.rows)
        live_map(changes_scene(comparison), key="compare-changes", height=430, tiles=tab.tiles)
    with st.sidebar:
        _manage(list(own.values()))
        exporting = st.button(
            tr("Export"), key="open-export", icon=":material/download:", type="primary", width="stretch"
        )
    if exporting:
        from dashboard.screens.export_dialog import export_dialog

        export_dialog(
            Subject(comparison.second, (), (comparison,), side_by_side=True), lambda: (all_pins.exhibit(value),)
        )


def _pin_words(pin: Pin) -> str:
    made = pin.made.astimezone()
    when = compose("{day:dd MMM}, {time}", day=made.date(), time=f"{made:%H:%M:%S}")
    return compose("{name} ({when}) · {planner}", name=pin.name, when=when, planner=pin.title)


def _usual_pair(pins: list[Pin], latest: DescribedPlan | None) -> tuple[int, int]:
    """The latest plan against the last pin, or else the last two pins. Both are for the same villages, if any are."""
    second = len(pins) if latest and not (len(pins) > 1 and _is_pinned(latest, pins[-1])) else len(pins) - 1
    scenario = latest.scenario if latest and second == len(pins) else pins[-1].scenario
    people_file = kept_path(scenario.data.people_file)
    alike = [at for at, pin in enumerate(pins[:second]) if pin.scenario.data.people_file == people_file]
    return (alike[-1], second) if alike else (max(0, len(pins) - 2), len(pins) - 1)


def _is_pinned(latest: DescribedPlan, pin: Pin) -> bool:
    return pin.whole or _is_same(latest, pin.described)


def _is_same(latest: DescribedPlan, other: DescribedPlan) -> bool:
    other = other.last if isinstance(other, DistrictPlan) else other
    first, second = (
        (each.result.plan, each.view, each.scenario.parameters, each.scenario.season_in_force)
        for each in (latest, other)
    )
    return first == second


@lru_cache(maxsize=256)
def _priced(described: DescribedPlan, present: MoneySettings) -> DescribedPlan:
    if (money := with_prices(described.scenario.money, present)) == described.scenario.money:
        return described
    if isinstance(described, DistrictPlan):
        return district_plan(_priced(described.last, present))
    return replace(described, scenario=described.scenario.model_copy(update={"money": money}))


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
    text.say(tr("Pinned plans"), "title")
    for pin in reversed(pins):
        with st.expander(text.label(pin.name)):
            text.say(tr("Villages from {file}", file=pin.scenario.data.people_file.name), "small")
            bound = state.bind(f"rename.{pin.id}", pin.name, partial(_rename, pin))
            st.text_input(tr("Name"), max_chars=60, **bound)
            st.button(
                tr("Go back to its settings"), key=f"restore.{pin.id}", width="stretch", on_click=_restore, args=(pin,)
            )
            with st.popover(tr("Remove"), key=f"remove.{pin.id}", width="stretch"):
                st.button(
                    tr("Remove it for good"), key=f"removed.{pin.id}", type="primary", on_click=_remove, args=(pin,)
                )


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
        known_plans, restored = tab.solve_queue.known_plans, tab.workspace.scenario(scenario.planner)
        own = pin.described.last if isinstance(pin.described, DistrictPlan) else pin.described
        install_earlier(restored, known_plans)
        if not own.evaluation.breaches and pin.result.method != ENTERED:
            known_plans.record(SolveRequest(restored), own.result, float("inf"))
        tab.go_to = "district" if pin.whole else scenario.planner


@lru_cache_by_language(maxsize=4)
def _scene(described: DescribedPlan) -> Scene:
    return scene_of(described)
