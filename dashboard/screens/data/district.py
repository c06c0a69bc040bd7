"""Choosing, from the boundaries, the district to plan for and the areas that the villages are named after."""

import streamlit as st

from dashboard.screens.data import intake
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.words import compact
from geodata.region import Region
from geodata.sources import DataSources
from geodata.wording import listed


def show(data: DataSources, region: Region | None) -> None:
    from geodata.terrain.district import areas_of, level_in_use

    try:
        table = areas_of(data).table
    except InputError:  # the page says why
        return
    names = table["name"].tolist()
    spelled = {compact(name): name for name in names}
    chosen = [name if name in names else spelled.get(compact(name), name) for name in data.district]
    bound = state.bind_buttons("data.district", chosen, lambda new: intake.change_keys(district=tuple(new)))
    options = list(dict.fromkeys([*names, *chosen]))
    st.multiselect(tr("Plan only for"), options, placeholder=tr("Everywhere"), **bound)
    if region is None or table["level"].nunique() < 2:
        return
    near = region.terrain.areas if region.terrain and region.terrain.areas is not None else table
    levels = {
        int(level): tr(
            "Such as {names}", names=listed(list(near["name"][near["level"] == level])[:2] or [rows.iloc[0]])
        )
        for level, rows in table.groupby("level")["name"]
    }
    level = level_in_use(data, region.places.villages)
    bound = state.bind_choice("data.area_level", level, lambda new: intake.change_keys(area_level=new), levels)
    hint = tr('Mobile tours can then give each area a unit: choose "area" under Service areas.')
    st.selectbox(tr("Each village's area"), format_func=levels.__getitem__, help=hint, **bound)
