"""The values that a slider or a curve can take for each setting, for the data in hand."""

import math
from dataclasses import dataclass, replace
from typing import Any

from geodata.language.messages import join, tr_later
from geodata.wording import season_name
from planning.contract.parameters import Parameters, Setting, Slider
from planning.contract.planner import AnyPlanner

_MOST_STOPS = 400
_NUDGE = 0.25  # how far "What matters most?" moves each setting, as a share of its value


@dataclass(frozen=True)
class Control:
    """`stops` are in order and include `value`. They are empty for a place or a column, which the data decides."""

    key: str
    setting: Setting
    value: Any
    stops: tuple[Any, ...]
    whole: bool = False

    @property
    def numeric(self) -> bool:
        return self.setting.slider is not None

    def spread(self, count: int) -> list[Any]:
        """About `count` evenly spaced stops from end to end, and the present value."""
        last = len(self.stops) - 1
        chosen = {round(step * last / (count - 1)) for step in range(count)} | {self.stops.index(self.value)}
        return [self.stops[position] for position in sorted(chosen)]

    def curve(self, count: int) -> list[Any]:
        """The values of a curve over this setting alone."""
        if self.setting.every_step:
            return [stop for stop in self.stops if stop is not None or self.value is None]
        return self.spread(count)

    def beside(self) -> list[Any]:
        """The stops within two moves of the present value, nearest first."""
        here = self.stops.index(self.value)
        return [self.stops[here + step] for step in (1, -1, 2, -2) if 0 <= here + step < len(self.stops)]

    def nudged(self) -> tuple[Any, Any]:
        """A quarter less and a quarter more, as far as that is allowed. From zero, the next stop."""
        (low, high), step = self.setting.limits, abs(self.value) * _NUDGE
        if not step:
            return self.value, next((stop for stop in self.stops if stop is not None and stop > 0), self.value)
        if self.whole:
            step = max(1, round(step))
            return round(max(low, self.value - step)), round(min(high, self.value + step))
        return max(low, float(f"{self.value - step:.3g}")), min(high, float(f"{self.value + step:.3g}"))


def controls_for(
    planner: AnyPlanner, parameters: Parameters, problem: object | None, currency: str = ""
) -> dict[str, Control]:
    """The settings that the dashboard shows, by key. Without a problem, they have their declared ranges."""
    sliders = {} if problem is None else planner.sliders(problem)
    seasons = () if problem is None else planner.seasons(problem)
    controls = {}
    for name in parameters.settings():
        declared = parameters.shown_as(name).in_currency(currency)
        parts = {name: declared} if declared.shown else {}
        if parts and declared.per_season:
            labels = {
                season: join(", ", [declared.label, season_name(season)]) if len(seasons) > 1 else declared.label
                for season in seasons
            }
            off = declared.off or tr_later("No limit")
            parts = {f"{name}.{season}": replace(declared, label=label, off=off) for season, label in labels.items()}
        whole = "float" not in str(type(parameters).model_fields[name].annotation)
        for key, setting in parts.items():
            value = parameters.get(key)
            slider = sliders.get(key) or sliders.get(name) or setting.slider
            stops = _numbers(slider, setting, value, whole) if slider else _choices(setting, value)
            controls[key] = Control(key, replace(setting, slider=slider), value, stops, whole)
    return controls


def _numbers(slider: Slider, setting: Setting, value: float | None, whole: bool) -> tuple[Any, ...]:
    low, high, step = slider
    step *= math.ceil((high - low) / step / _MOST_STOPS) or 1
    numbers = {round(low + step * count, 9) for count in range(math.floor((high - low) / step + 1e-9) + 1)} | {high}
    numbers = {number for number in numbers if setting.limits[0] <= number <= setting.limits[1]}
    stops = [round(n) if whole else float(n) for n in sorted(numbers | ({value} if value is not None else set()))]
    stops = list(dict.fromkeys(stops))
    return tuple(stops) if not setting.off else (None, *stops) if setting.off_first else (*stops, None)


def _choices(setting: Setting, value: object) -> tuple[Any, ...]:
    if isinstance(value, bool):
        return False, True
    return (*([None] if setting.off else []), *setting.options) if setting.options else ()
