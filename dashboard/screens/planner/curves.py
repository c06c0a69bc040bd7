"""Curves, heat maps and "What matters most?", which fill in as their points are solved."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from dashboard.exports.subject import Exhibit
from dashboard.screens import text
from dashboard.screens.charts import show_chart
from dashboard.screens.planner.session import Sitting
from dashboard.views.described_plan import Shown
from dashboard.views.sensitivity import UNPROVEN, Readings
from dashboard.workspace import state
from planning.contract.controls import Control
from planning.contract.evaluation import Figure
from planning.contract.planner import Study
from planning.sweeps.sweep import Sweep

BESIDE, BELOW = "beside", "below"
_CURVE_POINTS, _HEAT_POINTS = 10, 5
_MATTERS = "What matters most?"


def look_ahead(sitting: Sitting) -> None:
    """Solve the values next to the slider last moved, while there is nothing else to do."""
    control = sitting.controls.get(sitting.screen.moved)
    wanted = control and control.numeric and not sitting.fault and sitting.question.method == "auto"
    sweep = _sweep(sitting, [{control.key: value} for value in control.beside()]) if control and wanted else None
    state.tab().desk.explore("ahead", sweep, sitting.usual_s, ahead=True)


def beside_map(sitting: Sitting, shown: Shown | None) -> None:
    screen, controls = sitting.screen, _variable(sitting)
    figures = _figures(sitting, shown)
    if not figures or sitting.fault:
        text.say("A curve can be drawn once there is a plan.", "small")
        return
    screen.moved = screen.moved if screen.moved in controls else next(iter(controls))
    figure = st.selectbox(
        "Figure",
        list(figures),
        format_func=lambda key: figures[key].title,
        label_visibility="collapsed",
        key=f"{sitting.name}.curve.figure",
    )
    chart = st.container(gap="xsmall")
    st.selectbox(
        "Against",
        format_func=lambda key: f"Against: {controls[key].setting.title}",
        label_visibility="collapsed",
        **state.bind_choice(
            f"{sitting.name}.curve.setting", screen.moved, lambda key: setattr(screen, "moved", key), controls
        ),
    )
    with chart:
        _show(sitting, BESIDE, _grid(sitting, [screen.moved]), [figures[figure]], height=270)


def explorer(sitting: Sitting, shown: Shown | None) -> None:
    """Below the map: the study's own analyses at a click, or any one or two settings against any figures."""
    controls, figures, name = _variable(sitting), _figures(sitting, shown), sitting.name
    if not figures or sitting.fault:
        text.say("Curves can be drawn once there is a plan.", "small")
        return
    asked: dict[str, list[str] | None] = st.session_state.setdefault(
        f"{name}.explorer", {"keys": None, "figures": list(figures)[:1]}
    )
    with st.container(horizontal=True):
        everything = partial(asked.update, keys=None)
        st.button(_MATTERS, type="primary" if asked["keys"] is None else "secondary", on_click=everything)
        for study in sitting.planner.studies:
            keys = _study_keys(study, controls)
            choose = partial(asked.update, keys=keys, figures=list(study.figures))
            st.button(
                text.label(study.label), type="primary" if keys == asked["keys"] else "secondary", on_click=choose
            )
    left, right = st.columns(2)
    keys = left.multiselect(
        "Settings to vary (one for a curve, two for a heat map)",
        list(controls),
        format_func=lambda key: controls[key].setting.title,
        max_selections=2,
        placeholder="Each in turn",
        **state.bind_buttons(
            f"{name}.explorer.keys",
            [key for key in asked["keys"] or [] if key in controls],
            lambda keys: asked.update(keys=keys or None),
        ),
    )
    chosen = right.multiselect(
        "Figures to plot",
        list(figures),
        format_func=lambda key: figures[key].title,
        **state.bind_buttons(
            f"{name}.explorer.figures",
            [key for key in asked["figures"] or [] if key in figures],
            lambda keys: asked.update(figures=keys),
        ),
    )
    sweep = _grid(sitting, keys) if keys else _each_in_turn(sitting)
    _show(sitting, BELOW, sweep, [figures[key] for key in chosen or list(figures)[:1]], height=300 if keys else 420)


def exhibits(sitting: Sitting) -> tuple[Exhibit, ...]:
    """The curves made so far that pass through the present plan, for the report."""
    made = []
    for title, (sweep, figures) in sitting.screen.explored.items():
        keys = [point.question.key for point in sweep.points if point.question]
        readings = Readings.of(sweep, sitting.controls, state.tab().desk.book)
        if sitting.question.key in keys and len(keys) - readings.waiting > 2:
            charts = tuple(readings.chart(figure) for figure in figures)
            made.append(Exhibit(title, readings.summary(figures[0]), charts, readings.table(figures)))
    return tuple(made)


def _show(sitting: Sitting, slot: str, sweep: Sweep, figures: Sequence[Figure], height: int) -> None:
    desk = state.tab().desk
    sweep = desk.explore(slot, sweep, sitting.usual_s) or sweep
    readings = Readings.of(sweep, sitting.controls, desk.book)
    title = _MATTERS if readings.is_tornado else " and ".join(control.setting.label for control in readings.varied)
    sitting.screen.explored[title] = sweep, tuple(figures)

    def go_to(number: str) -> None:
        sitting.change(sweep.points[int(number)].changes)

    if slot == BELOW:
        text.say(readings.summary(figures[0]) or "Solving…", "title")
    across = min(len(figures), 3 if len(readings.varied) == 1 else 2)
    for first in range(0, len(figures), across):
        for column, figure in zip(st.columns(across), figures[first : first + across], strict=False):
            with column:
                chart = readings.chart(figure)
                text.say(chart.title if chart.kind == "heat" else "")
                show_chart(chart, key=f"{sitting.name}.{slot}.{figure.key}", height=height, on_pick=go_to)
    faults = list(dict.fromkeys(job.fault for job in desk.jobs(slot) if job.fault))
    working = any(job.stage != "ended" for job in desk.jobs(slot))
    count = len({point.question.key for point in sweep.points if point.question})
    notes = [f"Solved {count - readings.waiting} of {count}…" if readings.waiting else "Refining…"] if working else []
    notes += [readings.summary(figures[0])] if slot == BESIDE and not readings.waiting else []
    unproven = any(result and result.status == "feasible" for result in readings.results)
    if readings.is_tornado:
        notes.append("Each setting is moved by about a quarter, with the others held.")
        notes += ["Not every plan is proven best, so a short bar may be chance."] if unproven else []
    else:
        notes += ["Click a point to go to its plan.", *([UNPROVEN[len(readings.varied)]] if unproven else [])]
    text.say(" ".join(notes), "small")
    text.say(faults[:1], "warning")


def _variable(sitting: Sitting) -> dict[str, Control]:
    """Those on the sliders first."""
    controls = sorted(sitting.controls.values(), key=lambda control: not control.setting.main)
    return {control.key: control for control in controls if len(control.stops) > 1}


def _figures(sitting: Sitting, shown: Shown | None) -> dict[str, Figure]:
    latest = shown or sitting.screen.shown
    return {f.key: f for f in sorted(latest.evaluation.figures, key=lambda f: not f.main)} if latest else {}


def _study_keys(study: Study, controls: Mapping[str, Control]) -> list[str]:
    keys: list[str] = []
    for name in study.keys:
        keys += [key for key in controls if key.partition(".")[0] == name and key not in keys][:1]
    return keys


def _sweep(sitting: Sitting, changes: Sequence[Mapping[str, Any]]) -> Sweep:
    return Sweep(sitting.scenario, changes, sitting.question.method)


def _grid(sitting: Sitting, keys: Sequence[str]) -> Sweep:
    count = _CURVE_POINTS if len(keys) == 1 else _HEAT_POINTS
    return Sweep.grid(
        sitting.scenario, {key: sitting.controls[key].spread(count) for key in keys}, sitting.question.method
    )


def _each_in_turn(sitting: Sitting) -> Sweep:
    changes = []
    for control in _variable(sitting).values():
        if control.numeric and control.value is not None:
            lower, higher = control.nudged()
            changes += [{control.key: value} for value in dict.fromkeys((lower, control.value, higher))]
    return _sweep(sitting, changes)
