"""Sweeps as charts, sentences and tables: a curve, a heat map, and what matters most."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from geodata.wording import joined
from planning.contract.controls import Control
from planning.contract.description import Chart, Table
from planning.contract.evaluation import Figure
from planning.contract.result import Result
from planning.runtime.known_plans import KnownPlans
from planning.sweeps.sweep import Point, Sweep

PICKS = "point"
_NO_PLAN, _UNSOLVED = "no plan", "…"
UNPROVEN = {1: "Hollow points are not proven best.", 2: "Starred values are not proven best."}  # by settings varied


@dataclass(frozen=True, eq=False)
class Readings:
    """A sweep's results as they stand. `controls` holds at least the settings that it varies or holds."""

    sweep: Sweep
    controls: Mapping[str, Control]
    results: Sequence[Result | None]

    @classmethod
    def of(cls, sweep: Sweep, controls: Mapping[str, Control], known_plans: KnownPlans) -> "Readings":
        return cls(sweep, controls, [sweep.result(known_plans, point) for point in sweep.points])

    @property
    def varied(self) -> list[Control]:
        return [self.controls[key] for key in dict.fromkeys(key for p in self.sweep.points for key in p.changes)]

    @property
    def is_tornado(self) -> bool:
        return len(self.varied) > len(self.sweep.points[0].changes)

    @property
    def waiting(self) -> int:
        return sum(r is None and p.request is not None for p, r in zip(self.sweep.points, self.results, strict=True))

    @property
    def unsolved(self) -> list[bool]:
        """The points with neither a plan nor a proof that there is none."""
        return [_state(point, result) == _UNSOLVED for point, result in self._pairs()]

    @property
    def held_words(self) -> str:
        """The settings that are set at every point, as a sentence."""
        varied = {control.key for control in self.varied}
        settings = [(self.controls[key].setting, value) for key, value in self.sweep.held.items() if key not in varied]
        words = [f'"{setting.label}" is set to {setting.show_with_unit(value)}' for setting, value in settings]
        return f"As in the study, {joined(words)} at every point." if words else ""

    def solved_chart(self, figure: Figure) -> Chart:
        """For paper, which does not fill in later. A gap in it means that there is no plan, and nothing else."""
        chart = self.chart(figure)
        if chart.kind == "tornado":
            return replace(chart, rows=chart.rows.dropna().reset_index(drop=True))
        blank = [
            _state(point, result) != _NO_PLAN and math.isnan(_value(figure, result)) for point, result in self._pairs()
        ]
        rows = chart.rows.assign(blank=blank)
        return replace(chart, rows=rows if chart.kind == "heat" else rows[~rows["blank"]].reset_index(drop=True))

    def chart(self, figure: Figure) -> Chart:
        if self.is_tornado:
            return self._tornado(figure)
        across, *up = self.varied
        rows = pd.DataFrame(
            {
                across.setting.title: self._axis(across, as_text=bool(up)),
                **({up[0].setting.title: self._axis(up[0], as_text=True)} if up else {}),
                (name := _column(figure)): [_plotted(figure, result) for result in self.results],
                "faded": [result is not None and result.status != "optimal" for result in self.results],
                "chosen": [self._is_present(point) for point in self.sweep.points],
                "tag": [_state(point, result) if up else "" for point, result in self._pairs()],
                "value": [str(number) for number in range(len(self.results))],
            }
        )
        if up:
            return Chart("heat", figure.title, rows, across.setting.title, up[0].setting.title, name, selects=PICKS)
        return Chart("line", figure.title, rows, across.setting.title, name, selects=PICKS)

    def summary(self, figure: Figure) -> str:
        if self.is_tornado:
            return self._top_sentence(figure)
        solved = [(point, value) for point, result in self._pairs() if math.isfinite(value := _value(figure, result))]
        if len(solved) < 2:
            return ""
        low, high = min(solved, key=lambda pair: pair[1]), max(solved, key=lambda pair: pair[1])
        if figure.show(low[1]) == figure.show(high[1]):
            sentence = f"{figure.label} stays at {figure.show(low[1])} throughout."
        else:
            ends = [f"{figure.show(value)} at {self._words(point)}" for point, value in (low, high)]
            sentence = f"{figure.label} runs from {ends[0]} to {ends[1]}."
        without = [self._words(point) for point, result in self._pairs() if _state(point, result) == _NO_PLAN]
        return sentence + (f" No plan at {'; '.join(without[:4])}{'…' if len(without) > 4 else '.'}" if without else "")

    def table(self, figures: Sequence[Figure]) -> Table:
        """The points that are solved."""
        rows = []
        for point, result in (pair for pair in self._pairs() if _state(*pair) != _UNSOLVED):
            named = {
                self.controls[key].setting.title: self.controls[key].setting.show(v) for key, v in point.changes.items()
            }
            row: dict[str, Any] = named
            if self.is_tornado:
                row = {"Setting": next(iter(named)), "Set to": next(iter(named.values()))}
            row |= {_column(figure): _plotted(figure, result) for figure in figures}
            rows.append(row | {"How good": result.quality if result else point.fault})
        return Table("Values tried", pd.DataFrame(rows))

    def _pairs(self) -> list[tuple[Point, Result | None]]:
        return list(zip(self.sweep.points, self.results, strict=True))

    def _is_present(self, point: Point) -> bool:
        return all(self.controls[key].value == value for key, value in {**self.sweep.held, **point.changes}.items())

    def _words(self, point: Point) -> str:
        settings = [(self.controls[key].setting, value) for key, value in point.changes.items()]
        if len(settings) == 1:
            return settings[0][0].show_with_unit(settings[0][1])
        return " and ".join(f"{setting.label.lower()} {setting.show_with_unit(value)}" for setting, value in settings)

    def _axis(self, control: Control, *, as_text: bool) -> list[Any]:
        values = [point.changes[control.key] for point in self.sweep.points]
        if as_text or not control.numeric or None in values:
            return [control.setting.show(value) for value in values]
        return [value * 100 if control.setting.share else value for value in values]

    def _effects(self, figure: Figure) -> list[tuple[Control, list[tuple[Any, float]]]]:
        """For each setting, strongest first: each value tried, and how far the figure moved."""
        here = next((_value(figure, result) for point, result in self._pairs() if self._is_present(point)), math.nan)
        effects = []
        for control in self.varied:
            tried = [
                (p.changes[control.key], _value(figure, r) - here) for p, r in self._pairs() if control.key in p.changes
            ]
            effects.append((control, [(value, rise) for value, rise in tried if value != control.value]))
        return sorted(effects, key=lambda effect: -max((abs(rise) for _, rise in effect[1] if rise == rise), default=0))

    def _tornado(self, figure: Figure) -> Chart:
        rows = []
        for control, tried in self._effects(figure):
            setting = control.setting
            name = f"{setting.title}: {' / '.join(setting.show(value) for value, _ in tried)}"
            for value, rise in tried:
                side = "Setting lowered" if value < control.value else "Setting raised"
                rows.append((name, round(rise * (100 if figure.share else 1), figure.decimals + 1), side))
        across = f"Change in {figure.title[:1].lower()}{figure.title[1:]}"
        frame = pd.DataFrame(rows, columns=["Setting", across, "Direction"])
        return Chart("tornado", f"What moves {figure.label.lower()} most", frame, across, "Setting", "Direction")

    def _top_sentence(self, figure: Figure) -> str:
        control, tried = self._effects(figure)[0]
        value, rise = max(((v, r) for v, r in tried if r == r), key=lambda pair: abs(pair[1]), default=(None, 0))
        if figure.show(abs(rise)) == figure.show(0):
            return "" if self.waiting else f"No setting moves {figure.label.lower()} within a quarter of its value."
        setting = control.setting
        return (
            f"{setting.label} matters most: going from {setting.show_with_unit(control.value)} to "
            f"{setting.show_with_unit(value)} {'raises' if rise > 0 else 'lowers'} {figure.label.lower()} by "
            f"{figure.show_change(rise)}."
        )


def _value(figure: Figure, result: Result | None) -> float:
    value = result.figures.get(figure.key) if result else None
    return math.nan if value is None else value


def _plotted(figure: Figure, result: Result | None) -> float:
    return round(_value(figure, result) * (100 if figure.share else 1), figure.decimals + 1)


def _column(figure: Figure) -> str:
    """A figure may have the same title as a setting, such as "Doctors", and both are columns of one table."""
    return f"{figure.title} "


def _state(point: Point, result: Result | None) -> str:
    if point.request is None or (result is not None and result.status == "infeasible"):
        return _NO_PLAN
    return _UNSOLVED if result is None or result.plan is None else ""
