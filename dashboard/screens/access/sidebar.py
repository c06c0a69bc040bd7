"""The season and the settings of access, drawn from their declarations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import settlements
from dashboard.screens.planner import actions, edits
from dashboard.views.described_access import DescribedAccess
from dashboard.views.described_plan import season_words
from dashboard.workspace import state
from geodata.language.messages import tr
from geodata.sources import DataSources
from planning.access.homes import population_raster
from planning.access.settings import AccessSettings

NAME = "access"


def change(key: str, value: Any) -> None:
    workspace = state.workspace()
    state.set_workspace(workspace.model_copy(update={"access": workspace.access.changed({key: value})}))


def show(described: DescribedAccess) -> None:
    access = described.access
    _choice(access.settings, "mode")
    seasons = list(access.geography.seasons)
    if len(seasons) > 1:
        words = {season: season_words(season) for season in dict.fromkeys([*seasons, access.season])}
        _buttons(tr("Season"), words, state.bind_buttons(f"{NAME}.season", access.season, edits.set_season))
    for key, setting in access.settings.settings().items():
        if setting.main and setting.slider:
            low, high, step = setting.slider
            stops = sorted({*np.arange(low, high + step, step, dtype=float).tolist(), float(access.settings.get(key))})
            bound = state.bind(f"{NAME}.{key}", float(access.settings.get(key)), partial(change, key))
            st.select_slider(
                text.label(setting.title),
                stops,
                format_func={stop: str(setting.show(stop)) for stop in stops}.__getitem__,
                help=text.label(setting.help),
                **bound,
            )
    more = st.expander(str(tr("More settings")), key="more", on_change="rerun")
    if more.open:
        with more:
            _more(described)


def reset_button() -> None:
    def reset() -> None:
        state.set_workspace(state.workspace().model_copy(update={"access": AccessSettings()}))

    if state.workspace().access != AccessSettings():
        st.button(str(tr("Reset these settings")), key="reset-settings", on_click=reset)


def type_order(described: DescribedAccess) -> None:
    facilities = described.access.facilities
    present = [name for name in dict.fromkeys(facilities.types) if name]
    chosen = [name for level in facilities.order for name in level]
    st.multiselect(
        str(tr("Types of facility, from the lowest to the highest")),
        present,
        placeholder=str(tr("Choose the types")),
        help=str(tr("Take types out, and add them again in the right order. Those left out rank below all others.")),
        **state.bind_buttons(f"{NAME}.types", chosen, lambda types: change("types", tuple(types))),
    )


def _choice(settings: AccessSettings, key: str) -> None:
    setting = settings.settings()[key]
    bound = state.bind_buttons(f"{NAME}.{key}", settings.get(key), partial(change, key))
    _buttons(setting.title, dict(setting.options or {}), bound | {"help": text.label(setting.help)})


def _buttons(title: str, options: dict[str, str], bound: dict[str, Any]) -> None:
    words = {value: text.label(each) for value, each in options.items()}
    st.segmented_control(text.label(title), list(words), format_func=words.__getitem__, required=True, **bound)


def _more(described: DescribedAccess) -> None:
    access, data, declared = described.access, described.scenario.data, AccessSettings.settings()
    if not access.places.plane:
        method = declared["method"]
        methods = [
            key for key in method.options or () if key != "auto" and (key != "raster" or population_raster(data))
        ]
        bound = state.bind_choice(f"{NAME}.method", access.method, partial(change, "method"), methods)
        st.radio(
            text.label(method.title),
            format_func=lambda key: text.label(method.show(key)),
            help=text.label(method.help),
            **bound,
        )
    if access.has_ground:
        cell, now = declared["cell_m"], access.settings.cell_m
        sizes = [None, *sorted({30.0, 60.0, 90.0, 250.0, 500.0, 1000.0, now or 90.0})]
        bound = state.bind_choice(
            f"{NAME}.cell", sizes.index(now), lambda at: change("cell_m", sizes[at]), range(len(sizes))
        )
        st.selectbox(
            text.label(cell.title),
            format_func=lambda at: str(cell.show(sizes[at])),
            help=text.label(cell.help),
            **bound,
        )
    if data.villages is None:
        settlements.show(data, access.geography, _change_data)
    st.button(
        str(tr("Speeds and closed roads")),
        key="open-speeds",
        width="stretch",
        on_click=actions.open_dialog,
        args=("speeds",),
    )
    reset_button()


def _change_data(make: Callable[[DataSources], DataSources]) -> None:
    state.set_workspace(state.workspace().with_data(make(state.workspace().data)))
