"""The Export dialog of the planners' pages and of Compare. Nothing is made until she asks for it."""

import tempfile
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.exports.access import export_access
from dashboard.exports.data.tables import all_tables
from dashboard.exports.formats import ON_THE_GLOBE, export
from dashboard.exports.subject import Subject, paired_choice
from dashboard.exports.text import file_stem
from dashboard.screens import text
from geodata.errors import InputError
from geodata.language.messages import tr, tr_later


@dataclass(frozen=True)
class _Offer:
    use: str
    formats: dict[str, str]  # the words for each extension
    kind: str | None = None


_OFFERS = {
    "Map": _Offer("For a document or a slide", {".png": "PNG picture", ".pdf": "PDF", ".svg": "SVG drawing"}, "map"),
    "Report": _Offer("The answer, map, schedules and settings", {".pdf": "PDF", ".docx": "Word"}, "report"),
    "Field sheets": _Offer("A page for each team, with its itinerary", {".pdf": "PDF"}, "sheets"),
    "Microplan": _Offer(tr_later("Catchments, targets, calendar and budget"), {".xlsx": "Excel"}, "microplan"),
    "Catchment pages": _Offer(tr_later("A page for each facility"), {".pdf": "PDF"}, "catchments"),
    "Village notices": _Offer(tr_later("A page for each chief"), {".pdf": "PDF", ".docx": "Word"}, "notices"),
    "Calendars": _Offer(
        tr_later("For the teams' phones"),
        {".ics": tr_later("Together"), ".zip": tr_later("One for each team")},
        "calendars",
    ),
    "Interactive map": _Offer("One file to e-mail; opens with no internet", {".html": "Web page"}),
    "Tables": _Offer("For a spreadsheet", {".xlsx": "Excel", ".csv": "One CSV", ".zip": "All as CSV"}),
    "GIS layers": _Offer("For QGIS", {".gpkg": "GeoPackage", ".geojson": "GeoJSON"}),
    "Routes for a phone": _Offer("For a map app or a GPS", {".gpx": "GPX", ".kml": "KML"}),
}
_FOR_THE_FIELD = ("microplan", "catchments", "notices", "calendars")
_SIZES = {"a4": "A4 page", "slide": "Slide (16:9)"}


@st.dialog("Export", width="medium", on_dismiss="rerun")
def export_dialog(subject: Subject) -> None:
    offers = _OFFERS if subject.described.is_plan else _access_offers(subject)
    if any(plan.is_whole for plan in subject.plans):  # what is for the field comes from each step's own page
        offers = {name: offer for name, offer in offers.items() if offer.kind in (None, "map", "report")}
    left, right = st.columns([1, 1.35], gap="medium")
    uses = [offer.use for offer in offers.values()]
    name = left.radio("What to export", list(offers), captions=uses, label_visibility="collapsed", key="export.what")
    offer, plane = offers[name], subject.described.places.plane
    with right:
        formats = {suffix: words for suffix, words in offer.formats.items() if not (plane and suffix in ON_THE_GLOBE)}
        if not formats:
            text.say("A phone needs longitude and latitude, and these places are kilometres on a plane.", "note")
            return
        suffix, options = _pick("Format", formats, name), dict[str, Any](kind=offer.kind)
        if offer.kind == "map":
            options["size"] = _pick("Size", _SIZES)
        if suffix == ".csv":
            options["table"] = st.selectbox("Table", [table.title for table in all_tables(subject)])
        subject = _narrowed(subject, offer, suffix)
        if offer.kind == "calendars" and subject.described.work.teams and not subject.described.scenario.calendar.start:
            text.say(tr("A calendar needs its first day. Set it under “Dates, money and titles”."), "note")
            return
        button = st.empty()
        if button.button("Make the file", type="primary", width="stretch"):
            about = "compared" if subject.comparison and offer.kind not in ("sheets", *_FOR_THE_FIELD) else ""
            stem = file_stem(f"{subject.described.planner.title} {about} {options.get('table', name)}")
            _make(subject, f"{stem}_{date.today()}{suffix}", options, button)


def _access_offers(subject: Subject) -> dict[str, _Offer]:
    uses = {
        "Report": tr("The answer, map, tables and method"),
        "Field sheets": tr("A page for each facility, with its villages"),
    }
    offers = {
        name: replace(offer, use=uses.get(name, offer.use))
        for name, offer in _OFFERS.items()
        if offer.kind not in _FOR_THE_FIELD
    }
    surface = {
        str(tr("Travel time surface")): _Offer(tr("Minutes to care in each cell, for QGIS"), {".tif": "GeoTIFF"})
    }
    return offers if subject.described.places.plane else offers | surface


def _pick(label: str, options: dict[str, str], key: str = "") -> str:
    first = next(iter(options))
    words = {value: text.label(each) for value, each in options.items()}
    chosen = st.segmented_control(
        label, list(options), default=first, format_func=words.__getitem__, required=True, key=f"export.{label}.{key}"
    )
    return chosen or first


def _narrowed(subject: Subject, offer: _Offer, suffix: str) -> Subject:
    """The part of the area, the seasons or the one plan that she wants."""
    if offer.kind in ("sheets", *_FOR_THE_FIELD):
        if pair := subject.comparison:
            return Subject(pair.first if _pick("Plan", {"A": "Plan A", "B": "Plan B"}) == "A" else pair.second)
        return subject
    if not (offer.kind or suffix == ".html"):
        return subject
    if subject.bounds and _pick("Area", {"whole": "Whole area", "view": "Current view"}) == "whole":
        subject = replace(subject, bounds=None)
    if offer.kind == "report" or subject.comparison:
        return subject
    maps = {"one": "This plan"}
    maps |= {"options": "Every season"} if paired_choice(subject.described) else {}
    maps |= {"pinned": "Beside the pinned"} if subject.comparisons else {}
    match _pick("Show", maps, " ".join(maps)) if len(maps) > 1 else "one":
        case "options":
            return subject.every_season
        case "pinned":
            return replace(subject, side_by_side=True)
    return subject


def _make(subject: Subject, name: str, options: dict[str, Any], slot: Any) -> None:
    def progress(done: float) -> None:
        slot.progress(done, "Making the file…")

    progress(0.03)
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            write = export if subject.described.is_plan else export_access
            warnings = write(subject, Path(folder, name), progress=progress, **options)
            content = Path(folder, name).read_bytes()
    except InputError as error:
        with slot.container():
            text.say(error.faults, "error")
        return
    size = f"{len(content) / 1e6:.1f} MB" if len(content) >= 1e6 else f"{max(len(content) / 1e3, 1):.0f} kB"
    with slot.container():
        look: dict[str, Any] = {"type": "primary", "icon": ":material/download:", "width": "stretch"}
        st.download_button(f"Download ({size})", content, name, on_click="ignore", **look)
        text.say(warnings, "warning")
        if name.endswith(".png"):
            st.image(content, width=300)
