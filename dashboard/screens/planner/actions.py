"""Pinning, exporting, and the ways to the Data page."""

from collections.abc import Sequence

import streamlit as st

from dashboard.exports.subject import Subject
from dashboard.screens import text
from dashboard.screens.planner import curves
from dashboard.screens.planner.session import PlannerSession
from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Bounds
from dashboard.workspace import state
from dashboard.workspace.kept_files import kept_path
from dashboard.workspace.pins import Pin, pin_of, saved_pins
from geodata.language.messages import tr, trn
from geodata.region import Finding
from planning.runtime.cautions import caution_lines, cautions_for


def show_buttons(session: PlannerSession, described: DescribedPlan | None) -> None:
    left, right = st.columns(2, gap="xsmall")
    menu = left.popover(tr("Pin"), icon=":material/push_pin:", width="stretch", key="pin", on_change="rerun")
    if menu.open:
        with menu:
            _pin_menu(session, described)
    right.button(
        tr("Export"),
        key="open-export",
        icon=":material/download:",
        width="stretch",
        type="primary",
        disabled=described is None,
        on_click=open_dialog,
        args=("export",),
    )
    words = tr("Dates, money and titles")
    st.button(words, key="open-field", icon=":material/event:", width="stretch", on_click=open_dialog, args=("field",))


def open_dialog(name: str) -> None:
    st.session_state["dialog"] = name


def show_dialog(session: PlannerSession, described: DescribedPlan | None, bounds: Bounds | None) -> bool:
    """Open the dialog that was asked for, if one was."""
    asked = st.session_state.pop("dialog", "")
    if asked == "export" and described:
        from dashboard.screens.export_dialog import export_dialog

        pin = baseline(session)
        differs = pin and (pin.result.plan, pin.view, pin.result.parameters) != (
            described.result.plan,
            described.view,
            described.result.parameters,
        )
        comparisons = (Comparison(pin.described, described),) if pin and differs else ()
        export_dialog(Subject(described, (), comparisons, bounds), lambda: curves.exhibits(session))
        return True
    if asked == "speeds":
        speeds_dialog()
    if asked == "field":
        from dashboard.screens.field_editor import field_dialog

        field_dialog()
    return asked in ("speeds", "field")


def baseline(session: PlannerSession) -> Pin | None:
    """The pin that figures are set against: the one chosen, or else the latest for these villages."""
    pins, chosen = _own_pins(session), session.page_state.baseline
    return next((pin for pin in reversed(pins) if chosen in (None, pin.id)), None)


def data_button(key: str = "go-to-data") -> None:
    st.button(tr("Go to the Data page"), key=key, on_click=setattr, args=(state.tab(), "go_to", "data"))


def data_notice(session: PlannerSession) -> None:
    if session.situation.travel.basis == "straight":
        words = text.escape(tr("No roads: distances are straight lines."))
        st.html(f'<span class="aside">{words}</span>', width="content")
    cautions_notice(cautions_for(session.scenario))


def cautions_notice(cautions: Sequence[Finding]) -> None:
    if cautions:
        needed = sum(finding.level == "attention" for finding in cautions)
        words = trn("{count:,.0f} thing to check in the data", "{count:,.0f} things to check in the data", needed)
        icon = ":material/warning:"
        if not needed:
            words = trn("{count:,.0f} note on the data", "{count:,.0f} notes on the data", len(cautions))
            icon = ":material/info:"
        with st.popover(words, type="tertiary", icon=icon):
            text.say(caution_lines(cautions))
            data_button("cautions")


def worst_caution(session: PlannerSession) -> None:
    first_caution(cautions_for(session.scenario))


def first_caution(cautions: Sequence[Finding]) -> None:
    """One line, so that the map stays in sight. The notice above it opens the whole list."""
    if urgent := [finding for finding in cautions if finding.level == "attention"]:
        words = text.escape(urgent[0].message)
        st.html(f'<div class="caution" title="{words}">{words}</div>')


def _own_pins(session: PlannerSession) -> list[Pin]:
    pins = saved_pins(session.name)
    villages = kept_path(session.scenario.data.people_file) if pins else None
    return [pin for pin in pins if pin.scenario.data.people_file == villages]


def _pin_menu(session: PlannerSession, described: DescribedPlan | None) -> None:
    pins, page_state = _own_pins(session), session.page_state
    numbered = (str(tr("Plan {number}", number=number)) for number in range(1, len(pins) + 2))
    usual = next(name for name in numbered if name not in [pin.name for pin in pins])

    def pin() -> None:
        with state.reporting_faults():
            if described:
                pin_of(described, st.session_state["pin-name"].strip() or usual).save()
                page_state.baseline, st.session_state["pin"] = None, False

    with st.form("pin-form", border=False, clear_on_submit=True):
        st.text_input(tr("Name for this plan"), placeholder=usual, max_chars=60, key="pin-name")
        st.form_submit_button(tr("Pin this plan"), type="primary", disabled=described is None, on_click=pin)
    text.say(tr("Every figure then shows its change from the pinned plan. Compare sets two side by side."), "small")
    if pins:
        names, chosen = {"": str(tr("Nothing"))} | {pin.id: pin.name for pin in pins}, baseline(session)
        bound = state.bind_choice(
            f"{session.name}.baseline",
            chosen.id if chosen else "",
            lambda key: setattr(page_state, "baseline", key),
            names,
        )
        st.selectbox(tr("Show changes from"), format_func=names.__getitem__, **bound)


def speeds_dialog() -> None:
    st.dialog(tr("Speeds and closed roads"), width="medium", on_dismiss="rerun")(_speeds)()


def _speeds() -> None:
    from dashboard.screens.travel_editor import speed_editor

    speed_editor()
    if st.button(tr("Replan"), key="replan", type="primary"):
        st.rerun()
