"""What stands beside the map, apart from the check: one part for each kind of data."""

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import file_panel, ground, intake, matches, settlements, uploads
from dashboard.screens.data.intake import Reading
from dashboard.screens.travel_editor import speed_editor
from dashboard.workspace import state
from geodata.language.messages import tr, tr_later
from geodata.reading.formats.detection import format_of
from geodata.sources import TERRAIN_KINDS, FileKind
from planning.access.homes import population_raster

_MISSING = {
    "villages": tr_later("No villages yet. Load a file on the left, or get them from OpenStreetMap."),
    "facilities": tr_later("No facilities file. Load one on the left, or click the map to add a facility."),
    "roads": tr_later(
        "No roads, so distances are straight lines. Load a file on the left, or get them from OpenStreetMap."
    ),
}
_MATCHES = {"": tr_later("Whichever matches more villages"), "id": tr_later("Id"), "name": tr_later("Name")}
_LARGEST_TRAVEL_SHOWN = 5_000_000


def show(reading: Reading, kind: FileKind) -> None:
    if kind == "population":
        _people(reading)
    elif kind in TERRAIN_KINDS:
        ground.show(reading)
    elif kind == "travel":
        _travel(reading)
    elif kind in intake.files_of(reading.sources):
        file_panel.show(reading.sources, kind)
    else:
        text.say(str(_MISSING[kind]))


def _people(reading: Reading) -> None:
    data = reading.sources
    if "villages" not in intake.files_of(data):
        _people_alone(reading)
        return
    if data.population is None:
        text.say(tr("Populations from another file"), "title")
        text.say(
            tr(
                "A table with each village's id or name and its people, or a GeoTIFF of people per cell, such "
                "as WorldPop's. If they are in the villages' own file, choose their column under Villages."
            ),
            "small",
        )
        uploads.uploader("population", tr("Populations"))
    elif format_of(data.population) == "raster":
        file_panel.show_title(data, "population", tr("Each cell's people are counted at the nearest village."))
        radius = state.bind(
            "data.radius", float(data.population_radius_km), lambda km: intake.change_keys(population_radius_km=km)
        )
        st.number_input(
            tr("Count people up to this far from a village (km)"), 0.01, 100.0, step=1.0, format="%g", **radius
        )
    else:
        join = matches.join_of(data)
        if join:
            matches.show_offers(data, join)
        file_panel.show(data, "population")
        match = state.bind_choice(
            "data.match", data.population_by, lambda by: intake.change_keys(population_by=by), _MATCHES
        )
        st.selectbox(tr("Match its rows to the villages by"), format_func=lambda by: str(_MATCHES[by]), **match)
        if join:
            matches.show_areas(data, join)
    text.say(tr("Villages without a figure"), "title")
    people = None if data.default_population is None else float(data.default_population)
    default = state.bind("data.default", people, lambda people: intake.change_keys(default_population=people))
    st.number_input(
        tr("Take each to have this many people"), 0.0, step=50.0, format="%g", placeholder=tr("Not set"), **default
    )


def _people_alone(reading: Reading) -> None:
    data = reading.sources
    if population_raster(data) is None:
        text.say([_MISSING["villages"], tr("Or give a GeoTIFF of people per cell, such as WorldPop's.")])
        uploads.uploader("population", tr("Populations"))
        return
    file_panel.show_title(data, "population", tr("With no file of villages, its people are gathered into settlements."))
    settlements.show(data, reading.geography, intake.change)


def _travel(reading: Reading) -> None:
    data = reading.sources
    if reading.geography:
        speed_editor()
    if data.travel is None:
        with st.expander(tr("Use my own table of distances"), key="data.travel.own"):
            text.say(tr("Its columns are from, to and km, with ids. It may have hours and drive_km too."), "small")
            uploads.uploader("travel", tr("Table of distances"))
    elif data.travel.is_file() and data.travel.stat().st_size <= _LARGEST_TRAVEL_SHOWN:
        file_panel.show(data, "travel")
    else:
        file_panel.show_title(data, "travel")
