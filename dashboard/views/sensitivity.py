"""Sweeps as charts, sentences and tables: a curve, a heat map, and what matters most."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from geodata.language.messages import compose, join, tr, tr_later
from geodata.wording import joined
from planning.contract.controls import Control
from planning.contract.description import Chart, Table
from planning.contract.evaluation import Figure
from planning.contract.result import Result
from planning.runtime.known_plans import KnownPlans
from planning.sweeps.sweep import Point, Sweep

PICKS = "point"
_NO_PLAN, _UNSOLVED = tr_later("no plan"), "…"
UNPROVEN = {
    1: tr_later("Hollow points are not proven best."),
    2: tr_later("Starred values are not proven best."),
}  # by settings varied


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
        words = [
            tr('"{setting}" is set to {value}', setting=setting.label, value=setting.show_with_unit(value))
            for setting, value in settings
        ]
        return tr("As in the study, {settings} at every point.", settings=joined(words)) if words else ""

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
        titles = [str(control.setting.title) for control in self.varied]
        rows = pd.DataFrame(
            {
                titles[0]: self._axis(across, as_text=bool(up)),
                **({titles[1]: self._axis(up[0], as_text=True)} if up else {}),
                (name := _column(figure)): [_plotted(figure, result) for result in self.results],
                "faded": [result is not None and result.status != "optimal" for result in self.results],
                "chosen": [self._is_present(point) for point in self.sweep.points],
                "tag": [str(_state(point, result)) if up else "" for point, result in self._pairs()],
                "value": [str(number) for number in range(len(self.results))],
            }
        )
        if up:
            return Chart("heat", figure.title, rows, titles[0], titles[1], name, selects=PICKS)
        return Chart("line", figure.title, rows, titles[0], name, selects=PICKS)

    def summary(self, figure: Figure) -> str:
        if self.is_tornado:
            return self._top_sentence(figure)
        solved = [(point, value) for point, result in self._pairs() if math.isfinite(value := _value(figure, result))]
        if len(solved) < 2:
            return ""
        low, high = min(solved, key=lambda pair: pair[1]), max(solved, key=lambda pair: pair[1])
        if figure.show(low[1]) == figure.show(high[1]):
            sentence = tr("{figure} stays at {value} throughout.", figure=figure.label, value=figure.show(low[1]))
        else:
            sentence = tr(
                "{figure} runs from {low} at {low_point} to {high} at {high_point}.",
                figure=figure.label,
                low=figure.show(low[1]),
                low_point=self._words(low[0]),
                high=figure.show(high[1]),
                high_point=self._words(high[0]),
            )
        without = [self._words(point) for point, result in self._pairs() if _state(point, result) == _NO_PLAN]
        points = join("; ", without[:4])
        gaps = tr("No plan at {points}…", points=points) if without[4:] else tr("No plan at {points}.", points=points)
        return join(" ", [sentence, gaps]) if without else sentence

    def table(self, figures: Sequence[Figure]) -> Table:
        """The points that are solved."""
        rows = []
        for point, result in (pair for pair in self._pairs() if _state(*pair) != _UNSOLVED):
            named = {
                str(self.controls[key].setting.title): str(self.controls[key].setting.show(v))
                for key, v in point.changes.items()
            }
            row: dict[str, Any] = named
            if self.is_tornado:
                row = {tr("Setting"): next(iter(named)), tr("Set to"): next(iter(named.values()))}
            row |= {_column(figure): _plotted(figure, result) for figure in figures}
            rows.append(row | {tr("How good"): str(result.quality if result else point.fault)})
        return Table(tr("Values tried"), pd.DataFrame(rows))

    def _pairs(self) -> list[tuple[Point, Result | None]]:
        return list(zip(self.sweep.points, self.results, strict=True))

    def _is_present(self, point: Point) -> bool:
        return all(self.controls[key].value == value for key, value in {**self.sweep.held, **point.changes}.items())

    def _words(self, point: Point) -> str:
        settings = [(self.controls[key].setting, value) for key, value in point.changes.items()]
        if len(settings) == 1:
            return settings[0][0].show_with_unit(settings[0][1])
        return joined(
            [
                compose("{setting} {value}", setting=_lower(setting.label), value=setting.show_with_unit(value))
                for setting, value in settings
            ]
        )

    def _axis(self, control: Control, *, as_text: bool) -> list[Any]:
        values = [point.changes[control.key] for point in self.sweep.points]
        if as_text or not control.numeric or None in values:
            return [str(control.setting.show(value)) for value in values]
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
            name = tr(
                "{plan}: {words}", plan=setting.title, words=join(" / ", [setting.show(value) for value, _ in tried])
            )
            for value, rise in tried:
                side = tr("Setting lowered") if value < control.value else tr("Setting raised")
                rows.append((name, round(rise * (100 if figure.share else 1), figure.decimals + 1), side))
        across = tr("Change in {figure}", figure=within_sentence(figure.title))
        frame = pd.DataFrame(rows, columns=[tr("Setting"), across, tr("Direction")])
        return Chart(
            "tornado",
            tr("What moves {figure} most", figure=_lower(figure.label)),
            frame,
            across,
            tr("Setting"),
            tr("Direction"),
        )

    def _top_sentence(self, figure: Figure) -> str:
        control, tried = self._effects(figure)[0]
        value, rise = max(((v, r) for v, r in tried if r == r), key=lambda pair: abs(pair[1]), default=(None, 0))
        if figure.show(abs(rise)) == figure.show(0):
            return (
                ""
                if self.waiting
                else tr("No setting moves {figure} within a quarter of its value.", figure=_lower(figure.label))
            )
        setting = control.setting
        values = {
            "setting": setting.label,
            "now": setting.show_with_unit(control.value),
            "tried": setting.show_with_unit(value),
            "figure": _lower(figure.label),
            "change": figure.show_change(rise),
        }
        if rise > 0:
            return tr("{setting} matters most: going from {now} to {tried} raises {figure} by {change}.", **values)
        return tr("{setting} matters most: going from {now} to {tried} lowers {figure} by {change}.", **values)


def within_sentence(label: str) -> str:
    """A label in the reader's language, without its opening capital."""
    return str(label)[:1].lower() + str(label)[1:]


def _lower(label: str) -> str:
    return str(label).lower()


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
