"""The five kinds of chart, for paper. Parts differ in lightness or shape as well as in colour."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_hex
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from dashboard.exports.graphics.canvas import RULE, SOFT_INK, TINT, WHITE, Box, Canvas
from dashboard.exports.graphics.fonts import shortened, width_of
from dashboard.exports.maps.labels import Space
from dashboard.exports.maps.symbols import ink_on
from dashboard.exports.text import clean, written
from dashboard.views.style import ACCENT, ALERT, INK, PART_COLOURS, SHADES
from geodata.language.messages import compose, tr
from planning.contract.description import Chart

MOST_BARS = 40
_SIZE = 7.5
_RAMP = LinearSegmentedColormap.from_list("shades", SHADES)
_FADED = "#c9cfcf"


def chart_height(chart: Chart) -> float:
    if chart.kind in ("bars", "tornado"):
        bars = min(chart.rows[chart.y].nunique(), MOST_BARS)
        return 56 + bars * (15 if bars <= 15 else 10.5)
    return (
        56 + 20 * min(chart.rows[chart.y].nunique(), 20) if chart.kind == "heat" else 235 - 50 * (chart.kind == "line")
    )


def chart_note(chart: Chart) -> str:
    """What a reader must be told beside the title."""
    if chart.kind in ("bars", "tornado") and (bars := chart.rows[chart.y].nunique()) > MOST_BARS:
        return tr("The first {shown} of {bars:,}.", shown=MOST_BARS, bars=bars)
    notes = []
    if chart.kind in ("line", "heat"):
        values = _numbers(chart.rows[chart.y if chart.kind == "line" else chart.colour])
        if (_flags(chart, "faded") & ~np.isnan(values)).any():
            notes.append(
                tr("Hollow points are not proven best.")
                if chart.kind == "line"
                else tr("Figures marked * are not proven best.")
            )
        if chart.kind == "line" and np.isnan(values).any():
            notes.append(tr("A cross marks a value with no plan."))
    if _flags(chart, "chosen").any() and not (chart.kind == "line" and chart.limit):  # there, it is on the limit
        notes.append(
            tr("The frame marks the plan shown.") if chart.kind == "heat" else tr("The ring marks the plan shown.")
        )
    return " ".join(notes)


def draw_chart(canvas: Canvas, box: Box, chart: Chart) -> None:
    plot = _Plot(canvas, box, chart)
    {"bars": plot.bars, "tornado": plot.bars, "scatter": plot.scatter, "line": plot.line, "heat": plot.heat}[
        chart.kind
    ]()


def _number_words(value: float) -> str:
    return str(compose("{value:,.10g}", value=round(value, 9) + 0)).replace("\u202f", "\xa0")  # as in `fonts`


def _numbers(column: pd.Series) -> NDArray[np.float64]:
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def _flags(chart: Chart, column: str) -> NDArray[np.bool_]:
    rows = chart.rows
    return np.asarray(rows[column].eq(True) if column in rows else np.zeros(len(rows)), dtype=bool)


class _Plot:
    """Matplotlib draws the axes and the marks. Users' words go on the canvas, which reads no markup."""

    def __init__(self, canvas: Canvas, box: Box, chart: Chart) -> None:
        self.canvas, self.box, self.chart, self.rows = canvas, box, chart, chart.rows
        canvas.set_zorder(1)

    def bars(self) -> None:
        chart, rows = self.chart, self.rows
        names = list(dict.fromkeys(rows[chart.y]))[:MOST_BARS]
        parts = rows[chart.colour] if chart.colour else pd.Series("", index=rows.index)
        area = self.box.inset(left=self._room_for(names), top=17, right=34, bottom=28)
        axes, ends, key = self._axes(area, grid="x"), np.zeros(len(names)), []
        for number, part in enumerate(dict.fromkeys(parts)):
            chosen = rows[parts == part]
            lengths = pd.Series(_numbers(chosen[chart.x])).groupby(chosen[chart.y].to_numpy()).sum().reindex(names)
            lengths, colour = lengths.fillna(0).to_numpy(), PART_COLOURS[number % len(PART_COLOURS)]
            stacked = chart.kind == "bars"
            thickness = 0.68 if stacked or not number else 0.46
            axes.barh(range(len(names)), lengths, thickness, left=ends, color=colour, edgecolor=WHITE, linewidth=0.3)
            ends = ends + lengths * stacked
            key.append((colour, clean(part)))
        axes.set_ylim(len(names) - 0.4, -0.6)
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
        axes.axvline(0, color=INK, linewidth=0.6)
        self._limit(axes, area)
        if chart.kind == "bars" and ends.min() >= 0:
            axes.set_xlim(0, None if ends.any() or chart.limit else 1)
        self._number_ticks(axes.xaxis, _numbers(rows[chart.x]))
        totals = written(pd.Series(ends.round(0 if ends.max(initial=0) >= 100 else 1 if ends.max() >= 2 else 2)))
        for number, name in enumerate(names):
            x, y = self._at(axes, area, max(ends[number], 0), number)
            self.canvas.text(area.left - 5, y, shortened(clean(name), 170, _SIZE), _SIZE, align="right")
            if chart.kind == "bars":
                self.canvas.text(x + 3, y, totals[number], _SIZE - 0.5, colour=SOFT_INK, halo=WHITE)
        self._titles(area, chart.x, "")
        x = area.left
        for colour, part in key if chart.colour else []:
            self.canvas.rectangle(Box(x, self.box.top + 1, 7, 7), fill=colour)
            self.canvas.text(x + 10, self.box.top + 4.5, part, _SIZE)
            x += 22 + width_of(part, _SIZE)

    def scatter(self) -> None:
        chart = self.chart
        area = self.box.inset(left=46, top=14, right=62 if chart.colour else 10, bottom=28)
        axes, faded = self._axes(area, grid="both"), _flags(chart, "faded")
        x, y = _numbers(self.rows[chart.x]), _numbers(self.rows[chart.y])
        dot = 24 if len(x) < 80 else 11
        axes.scatter(x[faded], y[faded], dot * 0.5, marker="x", color=_FADED, linewidths=0.6)
        values = _numbers(self.rows[chart.colour]) if chart.colour else None
        if values is not None and not np.isnan(values).all():
            scale = self._colour_bar(area, values if faded.all() else values[~faded])
            fills = scale.to_rgba(values[~faded])
            axes.scatter(x[~faded], y[~faded], dot, color=fills, edgecolors=INK, linewidths=0.25)
        else:
            axes.scatter(x[~faded], y[~faded], dot, color=ACCENT, edgecolors=WHITE, linewidths=0.25)
        self._finish_points(axes, area, x, y)
        self._number_ticks(axes.xaxis, x)

    def line(self) -> None:
        chart = self.chart
        area = self.box.inset(left=52, top=14, right=10, bottom=28)
        axes, y, faded = self._axes(area, grid="y"), _numbers(self.rows[chart.y]), _flags(chart, "faded")
        numeric = pd.api.types.is_numeric_dtype(self.rows[chart.x]) and self.rows[chart.x].dtype != bool
        x = _numbers(self.rows[chart.x]) if numeric else np.arange(len(y), dtype=float)
        axes.plot(x, y, color=ACCENT, linewidth=1.4)
        axes.scatter(x, y, 20, color=np.where(faded, WHITE, ACCENT).tolist(), edgecolors=ACCENT, zorder=3)
        gone = x[np.isnan(y)]
        axes.plot(gone, np.full(len(gone), 0.04), "x", color=ALERT, markersize=4, transform=axes.get_xaxis_transform())
        self._finish_points(axes, area, x, y)
        if numeric:
            self._number_ticks(axes.xaxis, x)
        else:
            self._word_ticks(axes, area, written(self.rows[chart.x]))

    def heat(self) -> None:
        chart, rows = self.chart, self.rows
        columns, lines = (list(dict.fromkeys(written(rows[name]))) for name in (chart.x, chart.y))
        area = self.box.inset(left=self._room_for(lines) + 14, top=14, right=62, bottom=28)
        values = _numbers(rows[chart.colour])
        scale, width, height = self._colour_bar(area, values), area.width / len(columns), area.height / len(lines)
        top = np.nanmax(np.abs(values), initial=0)
        words = written(pd.Series(values.round(0 if top >= 100 else 1 if top >= 2 else 2)))
        size = min(_SIZE, (width - 3) / max(width_of(f"{word or tr('No plan')}*", 1) for word in words))
        faded, blank, cells = _flags(chart, "faded"), _flags(chart, "blank"), []
        for number, (across, up) in enumerate(zip(written(rows[chart.x]), written(rows[chart.y]), strict=True)):
            left, above = area.left + columns.index(across) * width, area.bottom - (lines.index(up) + 1) * height
            cells.append(Box(left, above, width, height))
            if blank[number]:
                continue
            fill = to_hex(scale.to_rgba(values)[number].tolist()) if words[number] else TINT
            self.canvas.rectangle(cells[-1], fill=fill, colour=WHITE, width=1)
            word = words[number] + "*" * int(faded[number]) if words[number] else tr("No plan")
            self.canvas.text(*cells[-1].centre, word, size, colour=ink_on(fill), align="centre")
        for number in np.flatnonzero(_flags(chart, "chosen")).tolist():
            self.canvas.rectangle(cells[number], colour=ALERT, width=1.4)
        for number, word in enumerate(columns):
            x = area.left + (number + 0.5) * width
            self.canvas.text(x, area.bottom + 8, shortened(word, width - 2, _SIZE), _SIZE, align="centre")
        for number, word in enumerate(lines):
            y = area.bottom - (number + 0.5) * height
            self.canvas.text(area.left - 5, y, shortened(word, 170, _SIZE), _SIZE, align="right")
        self._titles(area, chart.x, chart.y)

    def _axes(self, area: Box, grid: str) -> Axes:
        page = self.canvas.box
        shares = area.left / page.width, 1 - area.bottom / page.height, area.width / page.width
        axes = self.canvas.page.add_axes((*shares, area.height / page.height), facecolor="none")
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[:].set(color=SOFT_INK, linewidth=0.5)
        family = self.canvas.fonts.set("0", _SIZE)[1].get_family()[0]
        axes.tick_params(labelsize=_SIZE, labelfontfamily=family, colors=SOFT_INK, length=2.5, width=0.5, pad=2)
        for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
            if grid in (name, "both"):
                axis.grid(color=RULE, linewidth=0.35)
        axes.set_axisbelow(True)
        return axes

    def _finish_points(self, axes: Axes, area: Box, x: NDArray[np.float64], y: NDArray[np.float64]) -> None:
        chosen = _flags(self.chart, "chosen")
        axes.scatter(x[chosen], y[chosen], 110, facecolors="none", edgecolors=ALERT, linewidths=1.3, zorder=4)
        axes.margins(0.05, 0.1)
        self._limit(axes, area)
        self._number_ticks(axes.yaxis, y)
        self._titles(area, self.chart.x, self.chart.y)
        if "tag" not in self.rows:
            return
        known = np.flatnonzero(~np.isnan(x + y)).tolist()
        space, points = Space(area.grown(4)), {number: self._at(axes, area, x[number], y[number]) for number in known}
        for number, point in points.items():
            space.take_disc(*point, 6 if chosen[number] else 2.5, 3)
        for number, tag in enumerate(written(self.rows["tag"])):
            if tag and number in points:
                radius, width = 5.5 if chosen[number] else 3, width_of(tag, _SIZE)
                if spot := space.label(*points[number], radius, width, _SIZE * 1.1, tolerance=1e4, leaders=True):
                    if spot.leader:
                        self.canvas.line(*spot.leader, width=0.4)
                    self.canvas.text(spot.box.left, spot.box.centre[1], tag, _SIZE, halo=WHITE)

    def _limit(self, axes: Axes, area: Box) -> None:
        if self.chart.limit and np.isfinite(value := self.chart.limit[0]):
            axes.axvline(value, color=ALERT, linewidth=0.8, dashes=(4, 2))
            axes.update_datalim([(value * 1.02, 0)], updatey=False)
            axes.autoscale_view(scaley=False)
            words, x = self.chart.limit[1], self._at(axes, area, value, 0)[0]
            x = min(x, self.box.right - width_of(words, _SIZE) / 2)
            self.canvas.text(x, area.top - 4.5, words, _SIZE, colour=ALERT, align="centre")

    def _colour_bar(self, area: Box, values: NDArray[np.float64]) -> ScalarMappable:
        known = values[~np.isnan(values)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0, 0)
        scale = ScalarMappable(Normalize(low, high if high > low else low + 1), _RAMP)
        bar = Box(area.right + 9, area.top, 7, area.height)
        for step in range(48):
            slab = bar.inset(bottom=bar.height * step / 48)
            self.canvas.rectangle(slab, fill=to_hex(_RAMP(step / 47)))
        self.canvas.rectangle(bar, colour=SOFT_INK, width=0.3)
        ticks = [tick for tick in MaxNLocator(4).tick_values(low, high) if low <= tick <= high] if high > low else [low]
        for tick in ticks:
            y = bar.bottom - bar.height * (tick - low) / (high - low or 1)
            self.canvas.text(bar.right + 3, y, _number_words(tick), _SIZE - 0.5, colour=SOFT_INK)
        title = shortened(self.chart.colour, self.box.width / 2, _SIZE)
        self.canvas.text(self.box.right, self.box.top + 4, title, _SIZE, align="right")
        return scale

    def _titles(self, area: Box, x_title: str, y_title: str) -> None:
        self.canvas.text(area.centre[0], self.box.bottom - 5, x_title, _SIZE + 0.5, align="centre")
        if y_title:
            size = min(_SIZE + 0.5, max(6, self.box.height / max(width_of(y_title, 1), 1)))
            words = shortened(y_title, self.box.height, size)
            middle = max(area.centre[1], self.box.top + width_of(words, size) / 2)
            self.canvas.text(self.box.left + 5, middle, words, size, upright=True)

    def _word_ticks(self, axes: Axes, area: Box, words: Sequence[str]) -> None:
        axes.set_xticks(range(len(words)), [""] * len(words))
        for number, word in enumerate(words):
            x = self._at(axes, area, number, 0)[0]
            word = shortened(word, area.width / len(words), _SIZE)
            self.canvas.text(x, area.bottom + 9, word, _SIZE, colour=SOFT_INK, align="centre")

    @staticmethod
    def _number_ticks(axis: Axis, values: NDArray[np.float64]) -> None:
        whole = bool(np.all(np.nan_to_num(values) % 1 == 0))
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _number_words(value)))

    @staticmethod
    def _room_for(names: Sequence[object]) -> float:
        return min(170, max(width_of(clean(name), _SIZE) for name in names)) + 7

    @staticmethod
    def _at(axes: Axes, area: Box, x: float, y: float) -> tuple[float, float]:
        (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
        return area.left + area.width * (x - left) / (right - left), area.bottom - area.height * (y - low) / (
            high - low
        )
