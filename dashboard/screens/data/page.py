"""Files in, then how they were read, then the map and the check."""

from pathlib import Path

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import check, intake, openstreetmap, parts, places, uploads, waiting
from dashboard.screens.data.intake import Reading
from dashboard.screens.roads import drawing
from dashboard.views.scene import Bounds
from dashboard.workspace import state
from geodata.check import check_data
from geodata.geography import Geography
from geodata.language.messages import join, tr, trn
from geodata.reading.question import Question
from geodata.region import PlaceKind
from geodata.wording import facilities_words, joined, people_words

_HEIGHT = 560  # until page.css fits it to the window
_PLACE_KINDS: tuple[PlaceKind, ...] = ("villages", "facilities")


def show() -> None:
    st.html(Path(__file__).with_suffix(".css"))
    st.html(uploads.box_style())
    with st.container(key="waiting"), st.spinner(tr("Reading the files and checking them…")):
        openstreetmap.collect()
        reading = intake.read()
    with st.container(key="data-top", gap="xsmall"):
        _heading(reading)
        openstreetmap.show_progress()
    left, right = st.container(key="data-middle").columns([1.3, 1], gap="small")
    with st.sidebar:
        uploads.show_sidebar(reading)
    with left:
        if reading.geography:
            _under_map(reading.geography, check.show_map(reading.geography))
        else:
            waiting.show(reading)
    with right:
        _beside_map(reading)
    if reading.geography and not _is_sketch(reading.geography):
        with st.container(key="data-bottom"):
            _grid(reading, reading.geography)


def _heading(reading: Reading) -> None:
    tab, current, geography = state.tab(), intake.intake(), reading.geography
    if geography:
        needed = sum(finding.level == "attention" for finding in check_data(geography))
        headline = _headline(geography)
        look = "working" if needed else "proven"
        status = (
            trn("{count:,.0f} thing to check", "{count:,.0f} things to check", needed)
            if needed
            else tr("✓ Ready to plan")
        )
        aside = tr("This is an example. Load your own files on the left.") if intake.is_example(reading.sources) else ""
    else:
        asked = isinstance(reading.trouble, Question)
        headline = tr("One question about your files") if asked else tr("These files cannot be planned yet")
        headline = headline if reading.trouble else tr("Load your villages")
        look, status = "working", tr("Not in use yet")
        aside = tr("The planners keep the earlier data until this is settled.") if current.draft else ""
    st.html(f'<h1 class="headline">{text.escape(headline)}</h1>')
    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        st.html(f'<span class="status {look}" role="status">{text.escape(status)}</span>', width="content")
        if geography and look == "working" and current.part != "check":
            st.button(
                tr("See the check"),
                key="data.see",
                type="tertiary",
                icon=":material/warning:",
                on_click=_choose,
                args=("check",),
            )
        st.html(f'<span class="aside">{text.escape(aside)}</span>')
        if reading.sources.bounds:
            st.button(
                tr("Whole area again"),
                key="data.whole",
                icon=":material/crop_free:",
                on_click=lambda: intake.change_keys(bounds=None),
            )
        st.button(
            tr("Undo"), icon=":material/undo:", key="data.undo", disabled=not current.history, on_click=intake.undo
        )
        if geography:
            go = (tab, "go_to", tab.workspace.planner)
            st.button(
                tr("Make a plan"),
                key="data.plan",
                type="primary",
                icon=":material/arrow_forward:",
                on_click=setattr,
                args=go,
            )
        elif current.draft:
            st.button(tr("Back to the earlier data"), key="data.discard", on_click=intake.discard)


def _headline(geography: Geography) -> str:
    found, roads = geography.region.places, geography.region.roads
    people = people_words(found.population.sum())
    villages = trn(
        "{count:,.0f} village with {people}", "{count:,.0f} villages with {people}", len(found.villages), people=people
    )
    facilities = facilities_words(len(found.facilities)) if len(found.facilities) else tr("no facilities")
    ways = tr("no roads") if roads is None else trn("{count:,.0f} road", "{count:,.0f} roads", len(roads))
    return joined([villages, facilities, tr("your table of distances") if geography.basis == "table" else ways])


def _under_map(geography: Geography, view: Bounds | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="data-under-map"):
        text.say(
            join(" ", geography.region.credits) or tr("Click a place to correct it, or a spot to add one."), "small"
        )
        if view and not _is_sketch(geography):
            limits = tuple(round(limit, 5) for limit in view)
            st.button(
                tr("Keep only what is in view"),
                key="data.crop",
                icon=":material/crop:",
                on_click=lambda: intake.change_keys(bounds=limits),
            )


def _beside_map(reading: Reading) -> None:
    current, kinds = intake.intake(), {part: kind for kind, part in intake.PART_OF.items()}

    bound = state.bind_buttons("data.part", None if current.clicked else current.part, _choose)
    st.segmented_control(
        tr("Part"),
        list(intake.part_words()),
        format_func=intake.part_words().__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **bound,
    )
    with st.container(height=_HEIGHT, border=False, key="data-panel", gap="xsmall"):
        if reading.geography and drawing.is_on(reading.geography):
            drawing.controls(reading.geography)
        elif reading.geography and current.clicked and not _is_sketch(reading.geography):
            places.show_clicked(reading.sources, reading.geography.region.places, current.clicked)
        elif current.part in kinds:
            parts.show(reading, kinds[current.part])
        else:
            check.show_list(reading)


def _choose(part: str) -> None:
    current = intake.intake()
    current.part, current.clicked = part, None
    drawing.stop()


def _grid(reading: Reading, geography: Geography) -> None:
    text.say(tr("Add or correct places"), "title")
    kind = st.segmented_control(
        tr("Places"),
        _PLACE_KINDS,
        default=_PLACE_KINDS[0],
        format_func=intake.part_words().__getitem__,
        required=True,
        label_visibility="collapsed",
        key="data.grid",
    )
    places.show_grid(reading.sources, geography.region.places, kind or "villages")


def _is_sketch(geography: Geography) -> bool:
    """Positions that were made up from a table of distances cannot be edited."""
    return any(finding.kind == "no coordinates" for finding in geography.region.findings)
