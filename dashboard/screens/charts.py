"""A description's charts and calendars, on the screen."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.screens import text
from dashboard.views import style
from geodata.language.messages import compose
from geodata.language.number_marks import number_marks
from planning.contract.description import Calendar, Chart

Spec = dict[str, Any]
_NUMBER = ",.6~r"
_BAR_PIXELS = 17
_LEGEND_LETTERS = 30  # that fit on one line beside the map
_TEXT = {"labelFontSize": 12, "titleFontSize": 12, "labelColor": style.INK, "titleColor": style.INK}


def show_chart(chart: Chart, *, key: str, height: int = 320, on_pick: Callable[[str], object] | None = None) -> None:
    """`on_pick` gets the `value` of a clicked point. Bars that need more height than is offered take it."""
    rows = _plain_columns(chart)
    # Vega-Lite is written directly, since building and validating the same through Altair doubles a redraw's time.
    spec = {"bars": _bars, "tornado": _bars, "scatter": _scatter, "line": _line, "heat": _heat}[chart.kind](chart, rows)
    if chart.kind == "scatter":
        rows = rows.sort_values("faded", ascending=False, kind="stable")  # the faded ones underneath
    elif chart.kind in ("bars", "tornado"):
        bars = rows["y"].nunique()
        height = min(max(height, _BAR_PIXELS * bars + 90), 44 * bars + 110)
    legend: Spec = {"orient": "top", "labelLimit": 220, "offset": 18 if chart.limit else 6, **_TEXT}
    if chart.kind == "bars":  # from the left, it would start where the bars do, and run out of a narrow chart
        legend["layout"] = {"top": {"anchor": "end"}}
    numbers = {**number_marks(), "grouping": [3], "currency": ["", ""]}
    spec |= {
        "config": {"axis": {"labelLimit": 150, **_TEXT}, "legend": legend, "locale": {"number": numbers}},
        "padding": dict.fromkeys(("left", "top", "right", "bottom"), 2),
    }
    if on_pick is None or not chart.selects:
        st.vega_lite_chart(rows, spec, height=height, key=key)
        return

    def picked() -> None:
        if points := st.session_state[key]["selection"].get("pick"):
            on_pick(points[0]["value"])

    pick = {"name": "pick", "select": {"type": "point", "fields": ["value"], "toggle": False}}
    target = next(layer for layer in spec["layer"] if "tooltip" in layer["encoding"])
    target["params"], target["mark"]["cursor"] = [pick], "pointer"
    st.vega_lite_chart(rows, spec, height=height, key=key, on_select=picked)


def show_calendar(calendar: Calendar) -> None:
    def cell(words: str, shade: int | None) -> str:
        fill = "" if shade is None else f' style="background:{style.CELL_COLOURS[shade % len(style.CELL_COLOURS)]}"'
        return f"<td{fill}>{text.escape(words) or '&nbsp;'}</td>"

    head = "".join(f"<th>{text.escape(label)}</th>" for label in ("", *calendar.column_labels))
    body = "".join(
        f"<tr><th>{text.escape(label)}</th>{''.join(cell(c.text, c.shade) for c in cells)}</tr>"
        for label, cells in zip(calendar.row_labels, calendar.cells, strict=True)
    )
    st.html(
        f'<div class="calendar" style="--columns:{len(calendar.column_labels) + 1}"><table>'
        f"<caption>{text.escape(calendar.title)}</caption><tr>{head}</tr>{body}</table></div>"
    )


def _plain_columns(chart: Chart) -> pd.DataFrame:
    """Vega-Lite reads dots and brackets in a column's name as a path, so the names stay in titles only."""
    given = chart.rows
    rows = pd.DataFrame({"x": given[chart.x], "y": given[chart.y], "c": given[chart.colour] if chart.colour else ""})
    for name, otherwise in (("faded", False), ("chosen", False), ("tag", ""), ("value", "")):
        rows[name] = given.get(name, otherwise)
    return rows.assign(order=pd.factorize(rows["c"])[0], tag=rows["tag"].fillna("")).reset_index(drop=True)


def _field(rows: pd.DataFrame, name: str, title: str) -> Spec:
    if pd.api.types.is_numeric_dtype(rows[name]):
        return {"field": name, "type": "quantitative", "title": str(title)}
    return {"field": name, "type": "ordinal", "title": str(title), "sort": list(dict.fromkeys(rows[name]))}


def _tooltip(chart: Chart, rows: pd.DataFrame) -> list[Spec]:
    fields = [
        _field(rows, name, title) for name, title in (("y", chart.y), ("x", chart.x), ("c", chart.colour)) if title
    ]
    return [
        {key: field[key] for key in ("field", "type", "title")} | ({} if "sort" in field else {"format": _NUMBER})
        for field in fields
    ]


def _limit(chart: Chart) -> list[Spec]:
    if chart.limit is None:
        return []
    shared = {"data": {"values": [{}]}, "encoding": {"x": {"datum": chart.limit[0], "type": "quantitative"}}}
    words = {
        "type": "text",
        "text": str(chart.limit[1]),
        "align": "right",
        "baseline": "bottom",
        "y": -2,
        "color": style.INK,
    }
    return [{**shared, "mark": {"type": "rule", "strokeDash": [4, 3], "color": style.INK}}, {**shared, "mark": words}]


def _bars(chart: Chart, rows: pd.DataFrame) -> Spec:
    rows["y"] = rows["y"].astype(str)
    encoding: Spec = {
        "y": _field(rows, "y", "")
        | {"axis": {"labelLimit": 440 if chart.kind == "tornado" else 165, "labelOverlap": False}},
        "x": _field(rows, "x", chart.x) | {"stack": None if chart.kind == "tornado" else "zero"},
        "tooltip": _tooltip(chart, rows),
    }
    if chart.colour:
        parts = list(dict.fromkeys(rows["c"]))
        across = 3 if sum(len(str(part)) for part in parts[:3]) <= _LEGEND_LETTERS else 2
        scale = {"domain": parts, "range": style.PART_COLOURS}
        encoding["color"] = {
            "field": "c",
            "type": "nominal",
            "scale": scale,
            "title": None,
            "legend": {"columns": across},
        }
        encoding["order"] = {"field": "order"}
    mark = {"type": "bar", "color": style.ACCENT, "opacity": 0.85 if chart.kind == "tornado" else 1}
    return {"layer": [{"mark": mark, "encoding": encoding}, *_limit(chart)]}


def _position(chart: Chart, rows: pd.DataFrame) -> Spec:
    def axis(name: str, title: str) -> Spec:
        field = _field(rows, name, title)
        if "sort" in field:
            return field | {"axis": {"labelAngle": 0, "labelOverlap": True}}
        whole = bool((rows[name].dropna() % 1 == 0).all())
        ticks = {"tickCount": 6, "tickMinStep": int(whole), "format": _NUMBER}
        return field | {"scale": {"zero": False, "padding": 12, "nice": False}, "axis": ticks}

    return {"x": axis("x", chart.x), "y": axis("y", chart.y)}


def _ring(position: Spec) -> Spec:
    mark = {"type": "point", "size": 300, "strokeWidth": 2.5, "color": "#d55e00", "opacity": 1, "fill": None}
    return {"transform": [{"filter": "datum.chosen"}], "mark": mark, "encoding": position}


def _scatter(chart: Chart, rows: pd.DataFrame) -> Spec:
    position = _position(chart, rows)
    colour: Spec = {"value": style.ACCENT}
    if chart.colour:
        inside = rows["c"][~rows["faded"]] if not rows["faded"].all() else rows["c"]
        scale = {"scheme": "viridis", "domain": [float(inside.min()), float(inside.max())], "clamp": True}
        legend = {"gradientLength": 190, "gradientThickness": 8, "titleLimit": 300, "format": _NUMBER}
        colour = _field(rows, "c", chart.colour) | {"scale": scale, "legend": legend}
    fill = {"condition": {"test": "datum.faded", "value": "#d3d8d8"}, **colour}
    points = {
        "mark": {"type": "circle", "size": 46, "opacity": 0.9},
        "encoding": position | {"color": fill, "tooltip": _tooltip(chart, rows)},
    }
    tagged = {"transform": [{"filter": "datum.tag"}]}
    rows["far"] = rows["x"] > rows["x"].min() + 0.7 * (rows["x"].max() - rows["x"].min())
    side = {"align": {"expr": "datum.far ? 'right' : 'left'"}, "dx": {"expr": "datum.far ? 4 : 11"}}
    rows["dy"] = _tag_offsets(rows)
    words = {"type": "text", **side, "dy": {"expr": "datum.dy"}, "fontWeight": "bold", "color": style.INK}
    tags = {**tagged, "mark": words, "encoding": position | {"text": {"field": "tag"}}}
    halos = {**tags, "mark": words | {"stroke": "#ffffff", "strokeWidth": 4, "strokeJoin": "round", "aria": False}}
    marks = {**tagged, "mark": {"type": "point", "size": 70, "color": style.INK, "fill": None}, "encoding": position}
    return {"layer": [*_limit(chart), points, marks, _ring(position), halos, tags]}


def _tag_offsets(rows: pd.DataFrame) -> "pd.Series[int]":
    """In pixels: above its point, or else in a line of its own below those of its neighbours."""
    spots = rows[["x", "y"]].astype(float)
    spots = ((spots - spots.min()) / (spots.max() - spots.min())).fillna(0)[rows["tag"] != ""]
    spots = spots.sort_values("y", ascending=False, kind="stable")
    close = (abs(spots.to_numpy()[:, None] - spots.to_numpy()) < (0.3, 0.08)).all(axis=2)
    above = pd.Series(np.tril(close, -1).sum(axis=1), spots.index).reindex(rows.index, fill_value=0)
    return (14 * above).where(above > 0, -13)


def _line(chart: Chart, rows: pd.DataFrame) -> Spec:
    position = _position(chart, rows)
    if "sort" in position["x"]:
        position["x"]["scale"] = {"domain": position["x"]["sort"]}
    else:  # the axis stays still while the points fill in
        position["x"]["scale"]["domain"] = [float(rows["x"].min()), float(rows["x"].max())]
    solved = {"transform": [{"filter": "isValid(datum.y) && isFinite(datum.y)"}]}
    fill = {"condition": {"test": "datum.faded", "value": "#ffffff"}, "value": style.ACCENT}
    points = {
        **solved,
        "mark": {"type": "point", "size": 95, "color": style.ACCENT, "opacity": 1},
        "encoding": position | {"fill": fill, "tooltip": _tooltip(chart, rows)},
    }
    line = {**solved, "mark": {"type": "line", "color": style.ACCENT}, "encoding": position}
    return {"layer": [line, _ring(position), points]}


def _cell_words(value: float) -> str:
    return compose("{value:,.0f}" if abs(value) >= 100 or value % 1 == 0 else "{value:,.1f}", value=value)


def _heat(chart: Chart, rows: pd.DataFrame) -> Spec:
    position = {"x": _field(rows, "x", chart.x) | {"axis": {"labelAngle": 0}}, "y": _field(rows, "y", chart.y)}
    position["y"]["sort"].reverse()
    rows["words"] = [
        tag if pd.isna(value) else _cell_words(value) + ("*" if faded else "")
        for value, faded, tag in zip(rows["c"], rows["faded"], rows["tag"], strict=True)
    ]
    scale = {"range": list(style.SHADES[:3]), "zero": False}
    unsolved = {"test": "!isValid(datum.c) || !isFinite(datum.c)", "value": "#f0f2f2"}
    fill = {"condition": unsolved, **_field(rows, "c", chart.colour), "scale": scale, "legend": None}
    cells = {
        "mark": {"type": "rect", "stroke": "#ffffff", "invalid": None},
        "encoding": position | {"fill": fill, "tooltip": _tooltip(chart, rows)},
    }
    frame = {"type": "rect", "fill": None, "stroke": "#d55e00", "strokeWidth": 3}
    words = {
        "mark": {"type": "text", "fontSize": 13, "color": style.INK},
        "encoding": position | {"text": {"field": "words"}},
    }
    return {"layer": [cells, {"transform": [{"filter": "datum.chosen"}], "mark": frame, "encoding": position}, words]}
