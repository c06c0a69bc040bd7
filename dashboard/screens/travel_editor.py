"""The editor of speeds, seasons and closed roads, for the Data page and for the planners' dialog."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.live_map.payload import road_words
from dashboard.screens import text
from dashboard.views.closures import closure_words
from dashboard.views.described_plan import season_words
from dashboard.workspace import state
from geodata import seasons
from geodata.errors import InputError
from geodata.geography import Geography, geography_of
from geodata.language.messages import compose, join, tr, tr_later, trn
from geodata.load import read_region
from geodata.roads.classes import DRIVABLE_PATH
from geodata.roads.speeds import OWN_SPEED, SpeedClass
from geodata.settings import ALL_SEASONS, MOST_SEASONS, TOP_SPEED_KMH, TravelSettings
from geodata.wording import listed, season_name

_MOST_LISTED = 20
_NUMBERS = {  # the settings that matter on each basis, and their steps
    "roads": {"off_road_kmh": 1.0, "off_road_km": 0.5, "join_m": 5.0, "walk_ferry_km": 0.5},
    "straight": {"detour": 0.1, "speed_kmh": 5.0},
    "table": {"speed_kmh": 5.0},
}
_DETAILS = {
    "unpaved": tr_later("unpaved"),
    "dirt": tr_later("dirt"),
    "rough": tr_later("rough"),
    "very rough": tr_later("very rough"),
    "barely passable": tr_later("barely passable"),
    DRIVABLE_PATH: tr_later("open to vehicles"),
    OWN_SPEED: tr_later("own speed"),
}


def speed_editor() -> None:
    """Every change goes straight into the tab's workspace, and holds for all planners."""
    geography = _geography()
    # A dialog is redrawn without the top of the page, so what came of her last change is said here.
    with st.container():
        text.say(*st.session_state.pop("travel.message", ((), "note")))
    if geography.basis != "roads":
        source = (
            tr("Travel comes from your travel table, the same in every season.")
            if geography.basis == "table"
            else tr("Travel comes from straight lines, the same in every season.")
        )
        text.say(join(" ", [source, tr("Speeds and closures need roads.")]), "small")
        _numbers(geography)
        _on_foot(geography)
        return
    parts = [
        (tr("Speeds"), _speeds),
        (tr("Closed roads"), _closed_roads),
        (tr("Seasons"), _seasons),
        (tr("Off the road"), _numbers),
        (tr("On foot"), _on_foot),
    ]
    for tab, (_, draw) in zip(st.tabs([title for title, _ in parts], key="travel.part"), parts, strict=True):
        with tab:
            draw(geography)


def _geography() -> Geography:
    return geography_of(read_region(state.workspace().data), state.workspace().travel, any_size=True)


def _change(make: Callable[[Geography], TravelSettings]) -> None:
    _changed(make)


def _changed(make: Callable[[Geography], TravelSettings]) -> bool:
    """Make a change, or else leave a message on why it cannot be made."""
    try:
        state.set_workspace(state.workspace().with_travel(make(_geography())))
    except InputError as error:
        st.session_state["travel.message"] = error.faults, "error"
        return False
    return True


def _speeds(geography: Geography) -> None:
    rows = seasons.speed_rows(geography)
    table = {
        name: {season: None if math.isnan(kmh) else kmh for season, kmh in row.kmh.items()}
        for name, row in rows.items()
    }
    # The grid lays her edits over what it is given, so it must start afresh when the speeds change elsewhere.
    expected, edition = st.session_state.get("travel.grid", (None, 0))
    edition += expected != table
    st.session_state["travel.grid"] = table, edition
    key = f"travel.speeds.{edition}"
    columns = {f"season {number}": season for number, season in enumerate(geography.seasons)}

    def edited() -> None:
        typed: dict[str, dict[str, Any]] = {name: dict(row) for name, row in table.items()}
        for row, cells in st.session_state[key]["edited_rows"].items():
            typed[list(table)[int(row)]] |= {columns[column]: speed for column, speed in cells.items()}
        filled = {
            name: {season: math.nan if speed is None else speed for season, speed in row.items()}
            for name, row in typed.items()
        }
        if _changed(lambda now: seasons.with_speeds(now.settings, filled, [row.speed_class for row in rows.values()])):
            st.session_state["travel.grid"] = typed, edition

    facts = pd.DataFrame(
        {
            "class": ["⚠ " * (row.origin == "guessed") + _class_words(row.speed_class) for row in rows.values()],
            "km": [round(row.km, 1) for row in rows.values()],
        }
    )
    speeds = {column: [float(row.kmh[season]) for row in rows.values()] for column, season in columns.items()}
    speed = partial(st.column_config.NumberColumn, min_value=0, max_value=TOP_SPEED_KMH, format="localized")
    text.say(tr("Type over the speeds with what your drivers know."), "small")
    if guessed := [_class_words(row.speed_class) for row in rows.values() if row.origin == "guessed"]:
        text.say(
            tr("⚠ The meaning of {classes} is only guessed. Check these speeds first.", classes=listed(guessed)), "note"
        )
    st.data_editor(
        facts.assign(**speeds),
        column_config={
            "class": tr("Road class"),
            "km": st.column_config.NumberColumn("km", help=tr("The length of all its roads"), format="localized"),
            **{column: speed(f"{season_words(season)} (km/h)") for column, season in columns.items()},
        },
        disabled=list(facts),
        hide_index=True,
        placeholder=tr("its own"),
        key=key,
        on_change=edited,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        text.say(tr("0 closes the class to vehicles, but not to walkers."), "small")
        st.button(
            tr("Back to the built-in speeds"),
            key="travel.reset",
            disabled=not geography.settings.speeds,
            on_click=_change,
            args=(lambda now: now.settings.changed(speeds={}),),
        )


def _class_words(speed_class: SpeedClass) -> str:
    detail = str(_DETAILS.get(speed_class.detail, speed_class.detail))
    return speed_class._replace(detail=detail).name or tr("(no class)")


def _closed_roads(geography: Geography) -> None:
    roads = _roads(geography)
    # An id closes all its pieces. A click on the map closes one.
    named = roads.drop_duplicates("file_id")[["file_id", "name", "road_class"]].to_numpy()
    words = {key: road_words(key, name, kind) for key, name, kind in named}
    choices = [*geography.seasons, ALL_SEASONS]
    text.say(
        tr("Nobody can drive or walk along a closed road. To close part of one, click it on a plan's map."), "small"
    )
    with st.container(horizontal=True):
        season = st.selectbox(
            tr("Close roads in"), choices, len(choices) - 2, format_func=season_words, key="travel.closing", width=170
        )
        st.selectbox(
            tr("One road, by name"),
            format_func=lambda key: f"{words[key]} ({key})",
            placeholder=tr("Type a name or an id"),
            **state.bind_choice("travel.road", None, lambda key: _set_roads([key], season, closed=True), words),
        )
    _close_by_column(season)
    for name in geography.seasons:
        _list_closed(geography, name, words)


def _close_by_column(season: str) -> None:
    data = state.workspace().data
    if not (columns := seasons.road_columns(data)):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        column = st.selectbox(
            tr("Or many, by a column"),
            list(columns),
            index=None,
            key="travel.column",
            placeholder=tr("Choose a column"),
            width=170,
        )
        counts, key = columns.get(column or "", {}), f"travel.values.{column}"
        values = st.multiselect(
            tr("that says"),
            list(counts),
            format_func=lambda v: compose("{value} ({count:,})", value=v, count=counts[v]),
            key=key,
            disabled=not column,
            placeholder=tr("Choose one or more"),
        )

        def closing(now: Geography) -> TravelSettings:
            ids = seasons.roads_with(data, str(column), values)
            if not ids:
                raise InputError(
                    tr(
                        'No road in this area has {values} in the column "{column}".',
                        values=listed(values),
                        column=column,
                    )
                )
            st.session_state[key] = []
            return now.settings.with_roads(ids, season, closed=True)

        st.button(tr("Close them"), key="travel.close", disabled=not values, on_click=_change, args=(closing,))


def _list_closed(geography: Geography, season: str, words: dict[str, str]) -> None:
    own = geography.settings.closed.get(season, ())
    ids, rows = _roads(geography)["file_id"], geography.road_states(season).closed
    by_file = [words[key] for key in ids[rows & ~geography.road_ids.closed_rows(own)].unique()]
    closed = {*ids[rows], *(ids.iloc[stretch.row] for stretch in geography.closed_stretches(season).values())}
    with st.container(horizontal=True, vertical_alignment="center"):
        name = season_words(season)
        title = trn(
            "{season}: {count:,.0f} road closed", "{season}: {count:,.0f} roads closed", len(closed), season=name
        )
        text.say(title if closed else tr("{season}: no road closed", season=name), "title")
        if len(own) > 1:
            _undo(tr("Undo all {count:,}", count=len(own)), f"travel.reopen.{season}", own, season)
    if by_file:
        text.say(tr("The roads file closes {roads}. To change that, edit the file.", roads=listed(by_file)), "small")
    for key in own[: -_MOST_LISTED - 1 : -1]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.say(closure_words(geography, key))
            _undo(tr("Undo"), f"travel.reopen.{season},{key}", (key,), season)
    if len(own) > _MOST_LISTED:
        text.say(
            tr("…and {count:,} more. Click one on a plan's map to reopen it alone.", count=len(own) - _MOST_LISTED),
            "small",
        )


def _undo(words: str, key: str, ids: tuple[str, ...], season: str) -> None:
    reopen = partial(_set_roads, list(ids), season, closed=False)
    st.button(words, key=key, type="tertiary", icon=":material/undo:", on_click=reopen)


def _set_roads(ids: list[str], season: str, *, closed: bool) -> None:
    _change(lambda now: now.settings.with_roads(ids, season, closed=closed))


def _seasons(geography: Geography) -> None:
    text.say(tr("Type over a name to change it. Plans are made for the first season until you switch."), "small")
    for number, season in enumerate(geography.seasons):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            bound = state.bind(f"travel.season.{number}", str(season_name(season)), partial(_rename, season))
            st.text_input(tr("Name of season {number}", number=number + 1), label_visibility="collapsed", **bound)
            st.button(
                tr("Remove"),
                key=f"travel.remove.{number}",
                help=tr("Its speeds and closed roads go with it."),
                disabled=len(geography.seasons) == 1,
                on_click=_change,
                args=(partial(seasons.remove_season, name=season),),
            )
    if len(geography.seasons) < MOST_SEASONS:
        with st.form("travel.new", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(tr("Another season"), placeholder=tr("such as snow"), key="travel.new.name")
            st.selectbox(
                tr("starting as a copy of"), geography.seasons, format_func=season_words, key="travel.new.like"
            )
            st.form_submit_button(tr("Add season"), key="travel.new.add", on_click=_add)


def _rename(old: str, new: str) -> None:
    in_force = state.workspace().season == old
    if _changed(partial(seasons.rename_season, old=old, new=new)) and in_force:
        state.set_workspace(state.workspace().model_copy(update={"season": new.strip()}))


def _add() -> None:
    name, like = st.session_state["travel.new.name"], st.session_state["travel.new.like"]
    if _changed(partial(seasons.add_season, name=name, like=like)):
        st.session_state["travel.new.name"] = ""
        st.session_state["travel.message"] = (
            [tr('Added "{season}". Now set its speeds and closed roads.', season=name.strip())],
            "note",
        )


def _on_foot(geography: Geography) -> None:
    _numbers(geography, {"walk_kmh": 0.5})
    terrain, settings, fields = geography.region.terrain, geography.settings, TravelSettings.model_fields
    if terrain is None:
        text.say(tr("To count slopes and rivers in every walk, add heights and water under Ground."), "small")
    if terrain is None or terrain.water is None or geography.basis == "table":
        return
    bound = state.bind("travel.streams_block", settings.streams_block, partial(_set, "streams_block"))
    st.toggle(str(fields["streams_block"].title), **bound)
    text.say(str(fields["streams_block"].description), "small")
    if geography.basis == "roads":
        key = f"travel.closed_crossings.{settings.seasons}"
        st.session_state[key] = list(settings.closed_crossings)
        st.multiselect(
            str(fields["closed_crossings"].title),
            settings.seasons,
            format_func=season_words,
            placeholder=str(tr("No season")),
            select_all=False,
            key=key,
            on_change=lambda: _set("closed_crossings", st.session_state[key]),
        )
        text.say(str(fields["closed_crossings"].description), "small")


def _set(name: str, value: object) -> None:
    _change(lambda now: now.settings.changed(**{name: value}))


def _numbers(geography: Geography, steps: dict[str, float] | None = None) -> None:
    for name, step in (steps or _NUMBERS[geography.basis]).items():
        field, limits = TravelSettings.model_fields[name], TravelSettings.model_json_schema()["properties"][name]
        limits = limits.get("anyOf", [limits])[0]  # a setting that may be empty
        bound = state.bind(f"travel.{name}", getattr(geography.settings, name), partial(_set_number, name))
        if field.default is None:  # only a box whose default is empty can be emptied again
            st.session_state[bound["key"]], bound["value"] = bound["value"], None
        st.number_input(
            str(field.title), float(limits["minimum"]), float(limits["maximum"]), step=step, format="%g", **bound
        )
        text.say(str(field.description), "small")


def _set_number(name: str, value: float | None) -> None:
    _set(name, value and round(value, 6))


def _roads(geography: Geography) -> pd.DataFrame:
    assert geography.region.roads is not None
    roads: pd.DataFrame = geography.region.roads
    return roads
