"""The table of walking speeds for each kind of land cover and each season."""

from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake
from dashboard.views.described_plan import season_words
from geodata.geography import Geography
from geodata.language.messages import tr
from geodata.region import Region
from geodata.sources import FASTEST_WALK_KMH, DataSources
from geodata.terrain.check import cover_shares
from geodata.terrain.cover import WORLD_COVER, cover_kmh, with_cover_kmh


def show(data: DataSources, geography: Geography) -> None:
    if not (shares := _shares(geography.region)):
        return
    codes, seasons = list(shares), geography.seasons
    columns = {f"season {number}": season for number, season in enumerate(seasons)}
    key = f"data.cover.{intake.intake().edition}"

    def edited() -> None:
        speeds = data.cover_speeds
        for row, cells in st.session_state[key]["edited_rows"].items():
            for column, kmh in cells.items():
                speeds = with_cover_kmh(speeds, codes[int(row)], columns[column], kmh, seasons)
        intake.change_keys(cover_speeds=speeds)

    def name(code: int) -> str:
        if code in WORLD_COVER:
            return str(WORLD_COVER[code].name)
        return "" if str(code) in data.cover_speeds else tr("⚠ Unknown")

    facts = pd.DataFrame({"code": codes, "cover": map(name, codes), "share": [100 * shares[code] for code in codes]})
    speeds = {
        column: [cover_kmh(code, season, data.cover_speeds) for code in codes] for column, season in columns.items()
    }
    speed = partial(st.column_config.NumberColumn, min_value=0, max_value=FASTEST_WALK_KMH, format="localized")
    text.say(tr("Walking speeds off the road, on the flat, in km/h. Type over them. 0 means nobody passes."), "small")
    st.data_editor(
        facts.assign(**speeds),
        column_config={
            "code": tr("Code"),
            "cover": tr("Cover"),
            "share": st.column_config.NumberColumn(tr("Share"), format="%.0f%%"),
            **{column: speed(season_words(season)) for column, season in columns.items()},
        },
        disabled=list(facts),
        hide_index=True,
        key=key,
        on_change=edited,
    )
    if data.cover_speeds:
        st.button(
            tr("Back to the built-in speeds"),
            key="data.cover.reset",
            on_click=lambda: intake.change_keys(cover_speeds={}),
        )


@lru_cache(maxsize=2)
def _shares(region: Region) -> dict[int, float]:
    cover = region.terrain.land_cover if region.terrain else None
    return cover_shares(cover, region.places.xy) if cover else {}
