"""The settlements that stand in for villages: how far apart they lie, and a table of them to edit."""

from collections.abc import Callable

import streamlit as st

from dashboard.screens import text
from dashboard.workspace import state
from geodata.geography import Geography
from geodata.language.messages import tr
from geodata.sources import DataSources, Edits
from planning.contract.description import Table


def show(
    data: DataSources, geography: Geography | None, change: Callable[[Callable[[DataSources], DataSources]], None]
) -> None:
    def space(km: float | None) -> None:
        edits = Edits(facilities=data.edits.facilities)  # the villages' ids will mean other places
        change(lambda present: present.model_copy(update={"settlement_km": km, "edits": edits}))

    st.number_input(
        str(tr("Settlements this far apart (km)")),
        0.2,
        100.0,
        step=0.5,
        format="%g",
        placeholder=str(tr("To suit the area")),
        help=text.label(tr("They are made from the raster of people, and the planners use them as villages.")),
        **state.bind("data.settlement_km", data.settlement_km, space),
    )
    if geography is None:
        return
    from dashboard.exports.data.spreadsheets import table_csv

    rows = geography.region.places.villages[["id", "name", "population", "x", "y"]]
    st.download_button(
        str(tr("Settlements as a table")),
        table_csv(Table("", rows.rename(columns={"x": "lon", "y": "lat"}))),
        "settlements.csv",
        "text/csv",
        icon=":material/download:",
        key="data.settlements",
        on_click="ignore",
    )
