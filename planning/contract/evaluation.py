"""What a plan is worth and which rules it breaks, worked out without any solver."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import compose, in_english, join, tr, trn

Better = Literal["lower", "higher"]


@dataclass(frozen=True)
class Figure:
    """One number about a plan. `key` names it in plan files and sweeps, so it is a promise to users."""

    key: str
    label: str
    value: float
    unit: str = ""
    _: KW_ONLY
    decimals: int = 0
    share: bool = False  # from 0 to 1, shown as a percentage
    money: bool = False  # an amount in the scenario's currency, which is put before `unit`
    better: Better | None = None
    main: bool = False  # one of the four or five above the map; the first of them is what curves plot

    @property
    def title(self) -> str:
        unit = "%" if self.share else self.unit
        return compose("{label} ({unit})" if unit else "{label}", label=self.label, unit=unit)

    def show(self, value: float | None = None) -> str:
        """The value, or another of its kind, with its unit."""
        value = self.value if value is None else value
        if not math.isfinite(value):
            return "–"
        if self.share:
            return compose(f"{{share:,.{self.decimals}%}}", share=float(value))
        if not self.decimals and in_english(self.unit) == "minutes":
            return trn("{count:,.0f} minute", "{count:,.0f} minutes", float(value))
        if not self.decimals and in_english(self.unit) == "half-days":
            return trn("{count:,.0f} half-day", "{count:,.0f} half-days", float(value))
        return join(" ", [self._number(value), self.unit])

    def show_change(self, rise: float) -> str:
        """The size of a change. That of a percentage is in points."""
        if self.share and math.isfinite(rise):
            return tr("{number} points", number=self._number(100 * abs(rise)))
        return self.show(abs(rise))

    def _number(self, value: float) -> str:
        return compose(f"{{value:,.{self.decimals}f}}", value=float(value))


@dataclass(frozen=True)
class Breach:
    """A broken rule, as a sentence with names. `villages` are those that lose their service through it."""

    message: str
    villages: tuple[int, ...] = ()


@dataclass(frozen=True)
class Unserved:
    """A village that needs the service and does not get it, and why, as a short sentence.

    One that is `passed_over` could be served, had the plan not chosen others. There may be hundreds, so the map
    leaves them to the planner's shading. They are counted and listed like the rest.
    """

    village: int
    reason: str
    passed_over: bool = False


@dataclass(frozen=True, eq=False)
class Service:
    """How well each village is served, for telling who gains and who loses. NaN means not at all."""

    label: str
    unit: str
    better: Better
    values: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`objective` is None where the answer is a set of trade-offs. A lower `tie_break` wins among equal objectives."""

    objective: float | None
    figures: tuple[Figure, ...]
    service: Service
    breaches: tuple[Breach, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    tie_break: float = 0
