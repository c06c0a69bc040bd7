"""The Export dialog of the planners' pages and of Compare. Nothing is made until she asks for it."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.exports.access import export_access
from dashboard.exports.data.tables import all_tables
from dashboard.exports.formats import ON_THE_GLOBE, export
from dashboard.exports.subject import Exhibit, Subject, paired_choice
from dashboard.exports.text import file_stem
from dashboard.screens import text
from dashboard.screens.language_menu import locale_for
from geodata.errors import InputError
from geodata.language.catalogues import languages
from geodata.language.locales import language_name, language_of
from geodata.language.messages import (
    in_english,
    tr,
    tr_later,
)
from geodata.language.reader import reader_locale, reading_in


@dataclass(frozen=True)
class _Offer:
    use: str
    formats: dict[str, str]  # the words for each extension
    kind: str | None = None


_REPORT, _SHEETS = tr_later("Report"), tr_later("Field sheets")
_OFFERS: dict[str, _Offer] = {
    tr_later("Map"): _Offer(
        tr_later("For a document or a slide"),
        {".png": tr_later("PNG picture"), ".pdf": "PDF", ".svg": tr_later("SVG drawing")},
        "map",
    ),
    _REPORT: _Offer(tr_later("The answer, map, schedules and settings"), {".pdf": "PDF", ".docx": "Word"}, "report"),
    _SHEETS: _Offer(tr_later("A page for each team, with its itinerary"), {".pdf": "PDF"}, "sheets"),
    tr_later("Microplan"): _Offer(
        tr_later("Catchments, targets, calendar and budget"), {".xlsx": "Excel"}, "microplan"
    ),
    tr_later("Catchment pages"): _Offer(tr_later("A page for each facility"), {".pdf": "PDF"}, "catchments"),
    tr_later("Village notices"): _Offer(tr_later("A page for each chief"), {".pdf": "PDF", ".docx": "Word"}, "notices"),
    tr_later("Calendars"): _Offer(
        tr_later("For the teams' phones"),
        {".ics": tr_later("Together"), ".zip": tr_later("One for each team")},
        "calendars",
    ),
    tr_later("Interactive map"): _Offer(
        tr_later("One file to e-mail; opens with no internet"), {".html": tr_later("Web page")}
    ),
    tr_later("Tables"): _Offer(
        tr_later("For a spreadsheet"), {".xlsx": "Excel", ".csv": tr_later("One CSV"), ".zip": tr_later("All as CSV")}
    ),
    tr_later("GIS layers"): _Offer(tr_later("For QGIS"), {".gpkg": "GeoPackage", ".geojson": "GeoJSON"}),
    tr_later("Routes for a phone"): _Offer(tr_later("For a map app or a GPS"), {".gpx": "GPX", ".kml": "KML"}),
}
_FOR_THE_FIELD = ("microplan", "catchments", "notices", "calendars")
_SIZES: dict[str, str] = {"a4": tr_later("A4 page"), "slide": tr_later("Slide (16:9)")}


def export_dialog(subject: Subject, exhibits: Callable[[], tuple[Exhibit, ...]] = tuple) -> None:
    """`exhibits` makes the curves that go with it, in whichever language she asks for."""
    st.dialog(tr("Export"), width="medium", on_dismiss="rerun")(_offer)(subject, exhibits)


def _offer(subject: Subject, exhibits: Callable[[], tuple[Exhibit, ...]]) -> None:
    def worded(subject: Subject) -> Subject:
        return replace(subject, exhibits=(*subject.exhibits, *exhibits()))

    offers = _OFFERS if subject.described.is_plan else _access_offers(subject)
    if any(plan.is_whole for plan in subject.plans):  # what is for the field comes from each step's own page
        offers = {name: offer for name, offer in offers.items() if offer.kind in (None, "map", "report")}
    left, right = st.columns([1, 1.35], gap="medium")
    uses = [str(offer.use) for offer in offers.values()]
    name = left.radio(
        tr("What to export"), list(offers), captions=uses, label_visibility="collapsed", key="export.what"
    )
    offer, plane = offers[name], subject.described.places.plane
    with right:
        formats = {suffix: words for suffix, words in offer.formats.items() if not (plane and suffix in ON_THE_GLOBE)}
        if not formats:
            text.say(tr("A phone needs longitude and latitude, and these places are kilometres on a plane."), "note")
            return
        suffix, options = _pick(tr("Format"), formats, in_english(name)), dict[str, Any](kind=offer.kind)
        if offer.kind == "map":
            options["size"] = _pick(tr("Size"), _SIZES)
        table = _table_number(worded(subject)) if suffix == ".csv" else None
        subject = _narrowed(subject, offer, suffix)
        if offer.kind == "calendars" and subject.described.work.teams and not subject.described.scenario.calendar.start:
            text.say(tr("A calendar needs its first day. Set it under “Dates, money and titles”."), "note")
            return
        locale, button = _locale(), st.empty()
        if button.button(tr("Make the file"), type="primary", width="stretch", key="export.make"):
            with reading_in(locale):
                subject = worded(subject)
                if table is not None:
                    options["table"] = name = str(all_tables(subject)[table].title)
                about = tr("compared") if subject.comparison else ""
                stem = file_stem(f"{subject.described.planner.title} {about} {name}")
            _make(subject, f"{stem}_{date.today()}{suffix}", options, locale, button)


def _table_number(subject: Subject) -> int:
    titles = [str(table.title) for table in all_tables(subject)]
    return st.selectbox(tr("Table"), range(len(titles)), format_func=titles.__getitem__, key="export.table")


def _locale() -> str:
    """The file's language. It starts as the screen's."""
    options, own = languages(), language_of(reader_locale())
    return locale_for(st.selectbox(tr("Language"), options, options.index(own), language_name, key=f"export.in.{own}"))


def _access_offers(subject: Subject) -> dict[str, _Offer]:
    uses: dict[str, str] = {
        _REPORT: tr("The answer, map, tables and method"),
        _SHEETS: tr("A page for each facility, with its villages"),
    }
    offers = {
        name: replace(offer, use=uses.get(name, offer.use))
        for name, offer in _OFFERS.items()
        if offer.kind not in _FOR_THE_FIELD
    }
    surface: dict[str, _Offer] = {
        tr_later("Travel time surface"): _Offer(tr("Minutes to care in each cell, for QGIS"), {".tif": "GeoTIFF"})
    }
    return offers if subject.described.places.plane else offers | surface


def _pick(label: str, options: dict[str, str], key: str = "") -> str:
    first = next(iter(options))
    words = {value: text.label(each) for value, each in options.items()}
    chosen = st.segmented_control(
        label,
        list(options),
        default=first,
        format_func=words.__getitem__,
        required=True,
        key=f"export.{in_english(label)}.{key}",
    )
    return chosen or first


def _narrowed(subject: Subject, offer: _Offer, suffix: str) -> Subject:
    """The part of the area, the seasons or the one plan that she wants."""
    if offer.kind in ("sheets", *_FOR_THE_FIELD):
        if pair := subject.comparison:
            return Subject(
                pair.first if _pick(tr("Plan"), {"A": tr("Plan A"), "B": tr("Plan B")}) == "A" else pair.second
            )
        return subject
    if not (offer.kind or suffix == ".html"):
        return subject
    if subject.bounds and _pick(tr("Area"), {"whole": tr("Whole area"), "view": tr("Current view")}) == "whole":
        subject = replace(subject, bounds=None)
    if offer.kind == "report" or subject.comparison:
        return subject
    maps: dict[str, str] = {"one": tr("This plan")}
    maps |= {"options": tr("Every season")} if paired_choice(subject.described) else {}
    maps |= {"pinned": tr("Beside the pinned")} if subject.comparisons else {}
    match _pick(tr("Show"), maps, " ".join(maps)) if len(maps) > 1 else "one":
        case "options":
            return subject.every_season
        case "pinned":
            return replace(subject, side_by_side=True)
    return subject


def _make(subject: Subject, name: str, options: dict[str, Any], locale: str, slot: Any) -> None:
    waiting = text.label(tr("Making the file…"))

    def progress(done: float) -> None:
        slot.progress(done, waiting)

    progress(0.03)
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, reading_in(locale):
            write = export if subject.described.is_plan else export_access
            warnings = write(subject, Path(folder, name), progress=progress, **options)
            content = Path(folder, name).read_bytes()
    except InputError as error:
        with slot.container():
            text.say(error.faults, "error")
        return
    size = (
        tr("{size:.1f} MB", size=len(content) / 1e6)
        if len(content) >= 1e6
        else tr("{size:.0f} kB", size=max(len(content) / 1e3, 1))
    )
    with slot.container():
        look: dict[str, Any] = {"type": "primary", "icon": ":material/download:", "width": "stretch"}
        st.download_button(tr("Download ({size})", size=size), content, name, on_click="ignore", **look)
        text.say(warnings, "warning")
        if name.endswith(".png"):
            st.image(content, width=300)
