"""Pinning, exporting, and the ways to the Data page."""

import streamlit as st

from dashboard.exports.subject import Subject
from dashboard.screens import text
from dashboard.screens.planner import curves
from dashboard.screens.planner.session import Sitting
from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import Shown
from dashboard.views.scene import Bounds
from dashboard.workspace import state
from dashboard.workspace.kept_files import kept_path
from dashboard.workspace.pins import Pin, pin_of, saved_pins
from geodata.wording import counted
from planning.runtime.loading import findings_for


def show_buttons(sitting: Sitting, shown: Shown | None) -> None:
    left, right = st.columns(2, gap="xsmall")
    menu = left.popover("Pin", icon=":material/push_pin:", width="stretch", key="pin", on_change="rerun")
    if menu.open:
        with menu:
            _pin_menu(sitting, shown)
    right.button(
        "Export",
        icon=":material/download:",
        width="stretch",
        type="primary",
        disabled=shown is None,
        on_click=open_dialog,
        args=("export",),
    )


def open_dialog(name: str) -> None:
    st.session_state["dialog"] = name


def show_dialog(sitting: Sitting, shown: Shown | None, bounds: Bounds | None) -> bool:
    """Open the dialog that was asked for, if one was."""
    asked = st.session_state.pop("dialog", "")
    if asked == "export" and shown:
        from dashboard.screens.export_dialog import export_dialog

        pin = baseline(sitting)
        differs = pin and (pin.result.plan, pin.view, pin.result.parameters) != (
            shown.result.plan,
            shown.view,
            shown.result.parameters,
        )
        comparisons = (Comparison(pin.shown, shown),) if pin and differs else ()
        export_dialog(Subject(shown, curves.exhibits(sitting), comparisons, bounds))
        return True
    if asked == "speeds":
        _speeds_dialog()
    return bool(asked == "speeds")


def baseline(sitting: Sitting) -> Pin | None:
    """The pin that figures are set against: the one chosen, or else the latest for these villages."""
    pins, chosen = _own_pins(sitting), sitting.screen.baseline
    return next((pin for pin in reversed(pins) if chosen in (None, pin.id)), None)


def data_button() -> None:
    st.button("Go to the Data page", on_click=setattr, args=(state.tab(), "go_to", "data"))


def data_notice(sitting: Sitting) -> None:
    if sitting.situation.travel.basis == "straight":
        st.html('<span class="aside">No roads: distances are straight lines.</span>', width="content")
    if needed := sum(finding.level == "attention" for finding in findings_for(sitting.scenario)):
        words = f"{counted(needed, 'thing')} to check in the data"
        st.button(
            words, type="tertiary", icon=":material/warning:", on_click=setattr, args=(state.tab(), "go_to", "data")
        )


def _own_pins(sitting: Sitting) -> list[Pin]:
    pins = saved_pins(sitting.name)
    villages = kept_path(sitting.scenario.data.villages) if pins else None
    return [pin for pin in pins if pin.scenario.data.villages == villages]


def _pin_menu(sitting: Sitting, shown: Shown | None) -> None:
    pins, screen = _own_pins(sitting), sitting.screen
    usual = next(name for number in range(1, len(pins) + 2) if (name := f"Plan {number}") not in [p.name for p in pins])

    def pin() -> None:
        with state.reporting_faults():
            if shown:
                pin_of(shown, st.session_state["pin-name"].strip() or usual).save()
                screen.baseline, st.session_state["pin"] = None, False

    with st.form("pin-form", border=False, clear_on_submit=True):
        st.text_input("Name for this plan", placeholder=usual, max_chars=60, key="pin-name")
        st.form_submit_button("Pin this plan", type="primary", disabled=shown is None, on_click=pin)
    text.say("Every figure then shows its change from the pinned plan. Compare sets two side by side.", "small")
    if pins:
        names, chosen = {"": "Nothing"} | {pin.id: pin.name for pin in pins}, baseline(sitting)
        bound = state.bind_choice(
            f"{sitting.name}.baseline", chosen.id if chosen else "", lambda key: setattr(screen, "baseline", key), names
        )
        st.selectbox("Show changes from", format_func=names.__getitem__, **bound)


@st.dialog("Speeds and closed roads", width="medium", on_dismiss="rerun")
def _speeds_dialog() -> None:
    from dashboard.screens.travel_editor import speed_editor

    speed_editor()
    if st.button("Replan", type="primary"):
        st.rerun()
