"""Curves, heat maps and "What matters most?", which fill in as their points are solved."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from dashboard.exports.subject import Exhibit
from dashboard.screens import text
from dashboard.screens.charts import show_chart
from dashboard.screens.planner import edits
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.sensitivity import UNPROVEN, Readings
from dashboard.workspace import state
from geodata.language.messages import join, tr, tr_later
from geodata.wording import joined
from planning.contract.controls import Control, controls_for
from planning.contract.evaluation import Figure
from planning.contract.planner import Study
from planning.runtime.known_plans import SolveRequest
from planning.sweeps.sweep import Sweep

BESIDE, BELOW = "beside", "below"
_CURVE_POINTS, _HEAT_POINTS = 10, 5
_MATTERS = tr_later("What matters most?")


def look_ahead(session: PlannerSession) -> None:
    """Solve the values next to the slider last moved, while there is nothing else to do."""
    control = session.controls.get(session.page_state.moved)
    wanted = control and control.numeric and not session.fault and session.request.method == "auto"
    sweep = _sweep(session, [{control.key: value} for value in control.beside()]) if control and wanted else None
    state.tab().solve_queue.explore("ahead", sweep, session.usual_s, ahead=True)


def beside_map(session: PlannerSession, described: DescribedPlan | None) -> None:
    page_state, controls = session.page_state, _variable(session)
    figures = _figures(session, described)
    if not figures or session.fault:
        text.say(tr("A curve can be drawn once there is a plan."), "small")
        return
    page_state.moved = page_state.moved if page_state.moved in controls else next(iter(controls))
    plotted = f"{session.name}.curve.plotted"
    figure = st.session_state[plotted] if st.session_state.get(plotted) in figures else next(iter(figures))
    st.selectbox(
        tr("Figure"),
        format_func=lambda key: str(figures[key].title),
        label_visibility="collapsed",
        **state.bind_choice(
            f"{session.name}.curve.figure", figure, lambda key: st.session_state.update({plotted: key}), figures
        ),
    )
    chart = st.container(gap="xsmall")
    st.selectbox(
        tr("Against"),
        format_func=lambda key: str(tr("Against: {setting}", setting=controls[key].setting.title)),
        label_visibility="collapsed",
        **state.bind_choice(
            f"{session.name}.curve.setting", page_state.moved, lambda key: setattr(page_state, "moved", key), controls
        ),
    )
    with chart:
        _show(session, BESIDE, _grid(session, [page_state.moved]), [figures[figure]], height=270)


def explorer(session: PlannerSession, described: DescribedPlan | None) -> None:
    """Below the map: the study's own analyses at a click, or any one or two settings against any figures."""
    controls, figures, name = _variable(session), _figures(session, described), session.name
    if not figures or session.fault:
        text.say(tr("Curves can be drawn once there is a plan."), "small")
        return
    asked: dict[str, Any] = st.session_state.setdefault(
        f"{name}.explorer", {"keys": None, "figures": list(figures)[:1], "held": {}}
    )
    with st.container(horizontal=True):
        everything = partial(asked.update, keys=None, held={})
        st.button(
            str(_MATTERS),
            key=f"{name}.explorer.all",
            type="primary" if asked["keys"] is None else "secondary",
            on_click=everything,
        )
        for number, study in enumerate(each for each in session.planner.studies if each.figures[0] in figures):
            keys = _study_keys(study, controls)
            choose = partial(asked.update, keys=keys, figures=list(study.figures), held=study.settings)
            is_shown = (keys, study.settings) == (asked["keys"], asked["held"])
            st.button(
                text.label(study.label),
                key=f"{name}.study.{number}",
                type="primary" if is_shown else "secondary",
                on_click=choose,
            )
    left, right = st.columns(2)
    keys = left.multiselect(
        tr("Settings to vary (one for a curve, two for a heat map)"),
        list(controls),
        format_func=lambda key: str(controls[key].setting.title),
        max_selections=2,
        placeholder=tr("Each in turn"),
        **state.bind_buttons(
            f"{name}.explorer.keys",
            [key for key in asked["keys"] or [] if key in controls],
            lambda keys: asked.update(keys=keys or None, held={}),
        ),
    )
    chosen = right.multiselect(
        tr("Figures to plot"),
        list(figures),
        format_func=lambda key: str(figures[key].title),
        placeholder=tr("Choose figures"),
        **state.bind_buttons(
            f"{name}.explorer.figures",
            [key for key in asked["figures"] or [] if key in figures],
            lambda keys: asked.update(figures=keys),
        ),
    )
    sweep = _grid(session, keys, asked["held"]) if keys else _each_in_turn(session)
    _show(session, BELOW, sweep, [figures[key] for key in chosen or list(figures)[:1]], height=300 if keys else 420)


def exhibits(session: PlannerSession) -> tuple[Exhibit, ...]:
    """The curves made so far that pass through the present plan, for the report."""
    made = []
    for sweep, figures in session.page_state.explored.values():
        keys = [point.request.key for point in sweep.points if point.request]
        readings = Readings.of(sweep, session.controls, state.tab().solve_queue.known_plans)
        present = SolveRequest(session.scenario.changed(sweep.held), session.request.method)
        if present.key in keys and len(keys) - sum(readings.unsolved) > 2:
            made.append(Exhibit.of(_title(readings), readings, figures))
    return tuple(made)


def _title(readings: Readings) -> str:
    return _MATTERS if readings.is_tornado else joined([control.setting.label for control in readings.varied])


def _show(session: PlannerSession, slot: str, sweep: Sweep, figures: Sequence[Figure], height: int) -> None:
    solve_queue = state.tab().solve_queue
    sweep = solve_queue.explore(slot, sweep, session.usual_s) or sweep
    readings = Readings.of(sweep, session.controls, solve_queue.known_plans)
    varied = "" if readings.is_tornado else " ".join(control.key for control in readings.varied)
    session.page_state.explored[varied] = sweep, tuple(figures)

    def go_to(number: str) -> None:
        edits.change_settings(session.name, {**sweep.held, **sweep.points[int(number)].changes})

    if slot == BELOW:
        text.say(readings.summary(figures[0]) or tr("Solving…"), "title")
        text.say(readings.held_words)
    across = min(len(figures), 3 if len(readings.varied) == 1 else 2)
    for first in range(0, len(figures), across):
        for column, figure in zip(st.columns(across), figures[first : first + across], strict=False):
            with column:
                chart = readings.chart(figure)
                text.say(chart.title if chart.kind == "heat" else "")
                show_chart(chart, key=f"{session.name}.{slot}.{figure.key}", height=height, on_pick=go_to)
    faults = list(dict.fromkeys(job.fault for job in solve_queue.jobs(slot) if job.fault))
    working = any(job.stage != "ended" for job in solve_queue.jobs(slot))
    count = len({point.request.key for point in sweep.points if point.request})
    solved = tr("Solved {done} of {total}…", done=count - readings.waiting, total=count)
    notes: list[str] = [solved if readings.waiting else tr("Refining…")] if working else []
    notes += [readings.summary(figures[0])] if slot == BESIDE and not readings.waiting else []
    unproven = any(result and result.status == "feasible" for result in readings.results)
    if readings.is_tornado:
        notes.append(tr("Each setting is moved by about a quarter, with the others held."))
        notes += [tr("Not every plan is proven best, so a short bar may be chance.")] if unproven else []
    else:
        notes += [tr("Click a point to go to its plan."), *([UNPROVEN[len(readings.varied)]] if unproven else [])]
    text.say(join(" ", notes), "small")
    text.say(faults[:1], "warning")


def _variable(session: PlannerSession) -> dict[str, Control]:
    """Those on the sliders first."""
    controls = sorted(session.controls.values(), key=lambda control: not control.setting.main)
    return {control.key: control for control in controls if len(control.stops) > 1}


def _figures(session: PlannerSession, described: DescribedPlan | None) -> dict[str, Figure]:
    latest = described or session.page_state.described
    return {f.key: f for f in sorted(latest.evaluation.figures, key=lambda f: not f.main)} if latest else {}


def _study_keys(study: Study, controls: Mapping[str, Control]) -> list[str]:
    keys: list[str] = []
    for name in study.keys:
        keys += [key for key in controls if key.partition(".")[0] == name and key not in keys][:1]
    return keys


def _sweep(session: PlannerSession, changes: Sequence[Mapping[str, Any]]) -> Sweep:
    return Sweep(session.scenario, changes, session.request.method)


def _grid(session: PlannerSession, keys: Sequence[str], held: Mapping[str, Any] | None = None) -> Sweep:
    scenario, controls, planner = session.scenario, session.controls, session.planner
    if held:  # other settings may give a slider another range
        parameters = scenario.changed(held).parameters
        problem = planner.prepare(session.situation, parameters)
        controls = controls_for(planner, parameters, problem, session.scenario.money.currency)
    axes = {
        key: controls[key].curve(_CURVE_POINTS) if len(keys) == 1 else controls[key].spread(_HEAT_POINTS)
        for key in keys
    }
    return Sweep.grid(scenario, axes, session.request.method, held)


def _each_in_turn(session: PlannerSession) -> Sweep:
    changes = []
    for control in _variable(session).values():
        if control.numeric and control.value is not None:
            lower, higher = control.nudged()
            changes += [{control.key: value} for value in dict.fromkeys((lower, control.value, higher))]
    return _sweep(session, changes)
