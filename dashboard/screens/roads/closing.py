"""A clicked road: how much of it to close, and in which seasons."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.live_map.payload import road_words
from dashboard.screens import text
from dashboard.views.closures import Extent, RoadPart, chosen_extent, is_closed, road_parts, with_part
from dashboard.views.described_plan import season_words
from dashboard.workspace import state
from geodata.geography import Geography, geography_of
from geodata.language.messages import join, tr, trn


def show(geography: Geography, page_state: state.PageState) -> None:
    roads, row = geography.region.roads, page_state.clicked.road
    if roads is None or row is None or row >= len(roads):
        return
    road = roads.iloc[row]
    text.say(road_words(road["id"], road["name"], road["road_class"]), "title")
    if geography.basis != "roads":
        text.say(tr("Distances come from your travel table, so closing a road would change nothing."), "small")
        return
    parts = road_parts(geography, row, page_state.clicked.at)
    extent = chosen_extent(geography, parts, page_state.clicked.extent)

    def choose(extent: Extent) -> None:
        page_state.clicked = replace(page_state.clicked, extent=extent)

    def switch(season: str, closed: bool) -> None:
        choose(extent)
        now = geography_of(geography.region, state.workspace().travel, any_size=True)
        state.set_workspace(state.workspace().with_travel(with_part(now, parts[extent], season, closed=closed)))

    if len(parts) > 1:
        words = {each: _extent_words(each, parts) for each in parts}
        bound = state.bind_choice(f"road.{road['id']}.extent", extent, choose, parts)
        st.radio(tr("How much of it?"), format_func=words.__getitem__, **bound)
    for season in geography.seasons:
        part, speed_kmh = parts[extent], geography.road_states(season).speed_kmh[row]
        usual = tr("When open: {kmh:g} km/h.", kmh=speed_kmh) if speed_kmh else tr("When open: no vehicles.")
        st.toggle(
            text.label(tr("Closed in season: {season}", season=str(season_words(season)).lower())),
            disabled=_stays_closed(geography, part, season),
            help=join(" ", [usual, tr("A road that the roads file closes can be reopened only there.")]),
            **state.bind(f"road.{road['id']}.{season}", is_closed(geography, part, season), partial(switch, season)),
        )
    text.say(tr("Neither vehicles nor walkers can pass what is closed, and villages along it are cut off."), "small")


def _extent_words(extent: Extent, parts: dict[Extent, RoadPart]) -> str:
    km = parts[extent].km
    if extent == "stretch":
        return tr("Between two junctions ({km:,.1f} km)", km=km)
    if extent == "road":
        return trn(
            "{count:,} piece ({km:,.1f} km)", "All {count:,} pieces ({km:,.1f} km)", len(parts[extent].rows), km=km
        )
    return tr("This piece ({km:,.1f} km)", km=km) if "road" in parts else tr("The whole road ({km:,.1f} km)", km=km)


def _stays_closed(geography: Geography, part: RoadPart, season: str) -> bool:
    """The roads file closes it, or it is a stretch of a piece that is closed from end to end."""
    rows = list(part.rows)
    by_hand = geography.road_ids.closed_rows(geography.settings.closed.get(season, ()))[rows].any()
    return bool(geography.road_states(season).closed[rows].all() and (part.span or not by_hand))
