"""People gained against cost, for all the pinned plans of one district."""

import streamlit as st

from dashboard.exports.subject import Exhibit
from dashboard.screens import text
from dashboard.screens.charts import show_chart
from dashboard.screens.district.yardstick import limit_box, prices_button
from dashboard.views.value_for_money import ValueForMoney
from geodata.language.messages import join, trn


def show(value: ValueForMoney, others: int) -> None:
    """`others` is the number of pins that are for other villages."""
    left, right = st.columns([2.2, 1], gap="medium")
    with left:
        if chart := value.chart:
            show_chart(chart, key="compare.value", height=340)
    with right:
        limit_box("compare.limit")
        notes = value.notes
        if others:
            notes.append(trn("{count} pin is for other villages.", "{count} pins are for other villages.", others))
        text.say(map(str, notes), "small")
        prices_button()
    with st.container() if chart else left:
        text.table(value.table.rows)


def exhibit(value: ValueForMoney) -> Exhibit:
    chart = value.chart
    return Exhibit(value.title, join(" ", [value.summary, *value.notes]), (chart,) if chart else (), value.table)
