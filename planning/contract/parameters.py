"""A parameter is declared once. Its validation, slider, scenario key, sweep range and docs row come from that."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache, reduce
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, ValidatorFunctionWrapHandler
from pydantic import field_validator as validates

from geodata.errors import InputError, suggest
from geodata.language.messages import compose, join, tr
from geodata.language.validation import fault_words
from geodata.region import PlaceKind
from geodata.travel.tables import Travel
from geodata.wording import season_name, timed_words

Slider = tuple[float, float, float]  # lowest, highest, step
OFF = "off"  # how files and flags say None, which TOML cannot write


@dataclass(frozen=True)
class Setting:
    """Annotates a field of `Parameters`: `radius_km: Annotated[float, Setting("Walking limit", "km", ...)] = 2.5`.

    A field is a number, a bool, a text, or a table of numbers by season; any of them may allow None.
    """

    label: str
    unit: str = ""
    _: KW_ONLY
    help: str
    limits: tuple[float, float] = (0, math.inf)  # what is accepted
    slider: Slider | None = None  # what is offered, and swept; every number that is `shown` has one
    main: bool = False  # in the sidebar, instead of under More settings
    shown: bool = True  # False keeps a setting to scenario files
    eases: Literal[-1, 0, 1] = 0  # 1: a higher value can never make the best objective worse; -1: a lower one
    off: str = ""  # the words for None, such as "No limit"; a field allows None only if it has them
    off_first: bool = False  # None stands at the slider's low end, instead of its high end
    ends: tuple[str, str] | None = None  # words for the two ends of the slider
    options: Mapping[str, str] | None = None  # for a choice: each value, and its words
    place: PlaceKind | None = None  # the value is the id of such a place
    column: PlaceKind | None = None  # the value is the name of a column of that table
    share: bool = False  # stored from 0 to 1, shown as a percentage
    walking: bool = False  # a walking limit, which on terrain stands for a time
    walk_kmh: float | None = None  # never declared: `on` sets it
    money: bool = False  # an amount in the scenario's currency
    per_season: bool = False  # a table by season, whose parts have the keys NAME.SEASON
    every_step: bool = False  # a curve over it has a point at each step of its slider
    resolves: bool = True  # False: moving it changes how the plan is read, and needs no new solve

    @property
    def title(self) -> str:
        unit = "%" if self.share else self.unit
        return compose("{label} ({unit})" if unit else "{label}", label=self.label, unit=unit)

    def on(self, travel: Travel) -> Self:
        """The setting as it is shown for this travel: a walking limit with its minutes, where walks are timed."""
        return replace(self, walk_kmh=travel.walk_kmh) if self.walking and travel.is_timed else self

    def in_currency(self, currency: str) -> Self:
        """With the currency before its unit, if it is an amount of money."""
        return replace(self, unit=join(" ", [currency, self.unit])) if self.money and currency else self

    def show(self, value: object) -> str:
        """A value in the user's words."""
        if value is None:
            return compose("{words}", words=self.off)
        if isinstance(value, bool):
            return tr("Yes") if value else tr("No")
        if isinstance(value, int | float) and self.walk_kmh:
            return timed_words(value, value / self.walk_kmh)
        if isinstance(value, int | float):
            return compose("{number:,.10g}", number=value * 100 if self.share else value)
        if isinstance(value, Mapping):
            parts = [
                tr("{season}: {value}", season=season_name(season), value=self.show(part))
                for season, part in value.items()
            ]
            return join(", ", parts or [self.off])
        return compose("{words}", words=(self.options or {}).get(str(value), str(value)))

    def show_with_unit(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return tr("“{words}”", words=self.show(value))
        if self.walk_kmh:
            return self.show(value)
        return tr("{number}%", number=self.show(value)) if self.share else join(" ", [self.show(value), self.unit])

    def allowed(self, *, whole: bool = False) -> str:
        """What may be given, to follow the word "use"."""
        words: str
        if self.options:
            quoted = [f'"{option}"' for option in self.options]
            words = reduce(lambda one, other: tr("{one} or {other}", one=one, other=other), quoted)
        elif self.place:
            words = tr("an id from the villages") if self.place == "villages" else tr("an id from the facilities")
        elif self.column:
            words = tr("a column of the villages") if self.column == "villages" else tr("a column of the facilities")
        else:
            words = _range_words(*self.limits, whole=whole)
        if self.per_season:
            words = tr("{allowed} for each season", allowed=words)
        return tr('{allowed}, or "{off}"', allowed=words, off=OFF) if self.off else words


class Parameters(BaseModel):
    """The base of each planner's parameters. A rule between fields is a model validator that raises ValueError."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    @cache
    def settings(cls) -> dict[str, Setting]:
        return {
            key: next(note for note in field.metadata if isinstance(note, Setting))
            for key, field in cls.model_fields.items()
        }

    @classmethod
    def read(cls, values: Mapping[str, Any]) -> Self:
        """Validate `values`, and report every fault at once."""
        known = cls.model_fields
        faults = [
            tr('"{key}" is not a setting. {hint}', key=key, hint=suggest(key, known))
            for key in values
            if key not in known
        ]
        try:
            parameters = cls.model_validate({key: value for key, value in values.items() if key in known})
        except ValidationError as error:
            raise InputError(*faults, *map(fault_words, error.errors())) from None
        if faults:
            raise InputError(*faults)
        return parameters

    def shown_as(self, key: str) -> Setting:
        """A setting as the page offers it, which may depend on the others."""
        return self.settings()[key]

    def get(self, key: str) -> Any:
        """The value of a key, which may be NAME.SEASON."""
        name, _, season = key.partition(".")
        value = getattr(self, name)
        return value.get(season) if season and isinstance(value, Mapping) else value

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with some keys changed."""
        values = self.model_dump()
        for key, value in changes.items():
            name, _, season = key.partition(".")
            if season and name in values and self.settings()[name].per_season:
                parts = {**(values[name] if isinstance(values[name], Mapping) else {}), season: value}
                values[name] = {part: number for part, number in parts.items() if not _means_off(number)}
            else:
                values[key] = value
        return self.read(values)

    @validates("*", mode="wrap")
    @classmethod
    def _check(cls, value: Any, convert: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        key = str(info.field_name)
        setting, kind = cls.settings()[key], cls.model_fields[key].annotation
        if setting.off and _means_off(value):
            value = None
        try:
            result = convert(value)
            parts = result.values() if isinstance(result, Mapping) else [result]
            numbers = [part for part in parts if isinstance(part, int | float) and not isinstance(part, bool)]
            inside = all(setting.limits[0] <= number <= setting.limits[1] for number in numbers)
            if inside and not (numbers and isinstance(value, bool)):
                return result
            fix = setting.allowed()
        except ValidationError as error:
            whole = any(fault["type"] == "int_from_float" for fault in error.errors())
            fix = tr("true or false") if kind is bool else setting.allowed(whole=whole)
        raise ValueError(
            tr(
                "{setting} ({key}) cannot be {value}. Use {allowed}.",
                setting=setting.label,
                key=key,
                value=repr(value),
                allowed=fix,
            )
        )


def _range_words(low: float, high: float, *, whole: bool) -> str:
    if high == math.inf:
        if whole:
            return tr("a whole number from {low:,.10g} up", low=low)
        return tr("a number from {low:,.10g} up", low=low)
    if whole:
        return tr("a whole number from {low:,.10g} to {high:,.10g}", low=low, high=high)
    return tr("a number from {low:,.10g} to {high:,.10g}", low=low, high=high)


def _means_off(value: object) -> bool:
    return value is None or value is False or value == math.inf or (isinstance(value, str) and value.lower() == OFF)
