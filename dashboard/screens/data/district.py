"""Choosing, from the boundaries, the district to plan for and the areas that the villages are named after."""

import streamlit as st

from dashboard.screens.data import intake
from dashboard.workspace import state
from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.reading.words import compact
from geodata.region import Region
from geodata.sources import DataSources


def show(data: DataSources, region: Region | None) -> None:
    from geodata.terrain.district import area_names, areas_of, level_in_use

    try:
        file = areas_of(data)
    except InputError:  # the page says why
        return
    table = file.table
    names = table["name"].tolist()
    spelled = {compact(name): name for name in names}
    chosen = [name if name in names else spelled.get(compact(name), name) for name in data.district]
    bound = state.bind_buttons("data.district", chosen, lambda new: intake.change_keys(district=tuple(new)))
    options = list(dict.fromkeys([*names, *chosen]))
    st.multiselect(tr("Plan only for"), options, placeholder=tr("Everywhere"), **bound)
    if region is None or table["level"].nunique() < 2:
        return
    points = region.places.xy[: len(region.places.villages)]
    levels = {}
    for level in map(int, table["level"].unique()):
        found = sorted(set(area_names(file, level, points)) - {""})
        levels[level] = (
            trn("{count:,.0f} area: {name}", "{count:,.0f} areas, such as {name}", len(found), name=found[0])
            if found
            else tr("Level {level}, which holds no village", level=level)
        )
    level = level_in_use(data, region.places.villages)
    bound = state.bind_choice("data.area_level", level, lambda new: intake.change_keys(area_level=new), levels)
    hint = tr('Mobile tours can then give each area a unit: choose "area" under Service areas.')
    st.selectbox(tr("Each village's area"), format_func=levels.__getitem__, help=hint, **bound)
