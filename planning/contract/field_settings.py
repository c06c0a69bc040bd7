"""The scenario's `[calendar]`, `[money]`, `[microplan]` and `[report]` tables.

They say how a plan is carried out and presented. No solver sees them, so changing one never calls for a new solve.
"""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, time
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, field_serializer, field_validator, model_validator

from geodata.language.messages import tr, tr_later

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EMBEDDED = "data:image/png;base64,"
MOST_WEEKS = 106
MOST_MONEY = 1e12

Amount = Annotated[float | None, Field(ge=0, le=MOST_MONEY)]
Line = Annotated[str, Field(max_length=150)]


class FieldSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    def changed(self, **changes: Any) -> Self:
        """A checked copy with some keys replaced."""
        return self.model_validate(self.model_dump() | changes)

    @field_validator("*", mode="before")
    @classmethod
    def _plain(cls, value: Any, info: Any) -> Any:
        """TOML has no None, so "off" stands for it. Text keeps to one line."""
        if cls.model_fields[info.field_name].default is None and value in ("off", ""):
            return None
        if isinstance(value, bool):
            raise ValueError(tr("It cannot be true or false. Give a number or text."))
        if isinstance(value, str) and not value.startswith(EMBEDDED):
            return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in value).strip()
        return value


class CalendarSettings(FieldSettings):
    start: date | None = Field(
        None, title=tr_later("First day"), description=tr_later("Without it, days have numbers instead of dates.")
    )
    weeks: int | None = Field(
        None,
        ge=1,
        le=MOST_WEEKS,
        title=tr_later("Repeat for (weeks)"),
        description=tr_later("How long the plan repeats. If this is empty, it is carried out once."),
    )
    weekdays: tuple[str, ...] = Field(
        WEEKDAYS[:5], title=tr_later("Working days"), description=tr_later("The days of the week on which teams work.")
    )
    start_time: time = Field(
        time(8), title=tr_later("Work starts at"), description=tr_later("When teams set out in the morning.")
    )
    holidays: tuple[date, ...] = Field(
        (), max_length=1000, title=tr_later("Holidays"), description=tr_later("Dates on which no team works.")
    )

    @field_validator("start", mode="before")
    @classmethod
    def _read_start(cls, value: Any) -> Any:
        return None if value in (None, "", "off") else _date(value)

    @field_validator("holidays", mode="before")
    @classmethod
    def _read_holidays(cls, value: Any) -> Any:
        return sorted({_date(each) for each in _parts(value)})

    @field_validator("weekdays", mode="before")
    @classmethod
    def _read_weekdays(cls, value: Any) -> Any:
        chosen: set[int] = set()
        for part in _parts(value):
            first, _, last = str(part).partition("-")
            start, end = _weekday(first), _weekday(last or first)
            chosen.update((start + step) % 7 for step in range((end - start) % 7 + 1))
        if not chosen:
            raise ValueError(tr("Name at least one working day."))
        return tuple(WEEKDAYS[day] for day in sorted(chosen))

    @field_validator("start_time", mode="before")
    @classmethod
    def _read_time(cls, value: Any) -> Any:
        if isinstance(value, time):
            return time(value.hour, value.minute)
        found = re.fullmatch(r"(\d{1,2})(?:[:h](\d\d)(?::00)?)?", str(value).strip())
        if not found or int(found[1]) > 23 or int(found[2] or 0) > 59:
            raise ValueError(tr('Give a time on the 24-hour clock, such as "07:30".'))
        return time(int(found[1]), int(found[2] or 0))

    @field_serializer("start_time", when_used="json")
    def _write_time(self, value: time) -> str:
        return f"{value:%H:%M}"


class MoneySettings(FieldSettings):
    """A rate of None is not known, which is not the same as 0."""

    currency: str = Field(
        "", max_length=12, title=tr_later("Currency"), description=tr_later("Shown on every cost, such as INR or FCFA.")
    )
    fuel_price: Amount = Field(None, title=tr_later("Fuel, a litre"), description=tr_later("The price of a litre."))
    vehicle_litres_per_100_km: float | None = Field(
        None,
        ge=0,
        le=200,
        title=tr_later("A vehicle's fuel use (litres per 100 km)"),
        description=tr_later("For mobile units, clinics and doctors."),
    )
    motorbike_litres_per_100_km: float | None = Field(
        None,
        ge=0,
        le=200,
        title=tr_later("A motorbike's fuel use (litres per 100 km)"),
        description=tr_later("For supervisors."),
    )
    day_allowance: Amount = Field(
        None, title=tr_later("Daily allowance"), description=tr_later("For each person, on each day in the field.")
    )
    night_allowance: Amount = Field(
        None,
        title=tr_later("Night allowance"),
        description=tr_later("For each person, for each night away from the base, on top of the daily allowance."),
    )
    team_size: int | None = Field(
        None,
        ge=1,
        le=100,
        title=tr_later("People in a mobile team"),
        description=tr_later("In each mobile unit or clinic, with the driver."),
    )
    team_pay: Amount = Field(
        None,
        title=tr_later("A mobile team's pay, a month"),
        description=tr_later("For the whole team. Give 0 if another budget pays it."),
    )
    doctor_team_size: int = Field(
        1,
        ge=1,
        le=100,
        title=tr_later("People in a doctor's team"),
        description=tr_later("The doctor, and any driver or nurse who travels too."),
    )
    doctor_pay: Amount = Field(
        None,
        title=tr_later("A doctor's team's pay, a month"),
        description=tr_later("For the whole team. Give 0 if another budget pays it."),
    )
    opening_years: float = Field(
        10,
        ge=1,
        le=100,
        title=tr_later("Spread opening costs over (years)"),
        description=tr_later("So that a new post's cost a month can be set against that of other plans."),
    )


class TargetGroup(FieldSettings):
    name: Line
    share: float = Field(gt=0, le=1)
    contacts: float = Field(gt=0, le=365)  # for each person, in a year


class MicroplanSettings(FieldSettings):
    fixed_km: float = Field(
        5,
        ge=0,
        le=1000,
        title=tr_later("Fixed strategy up to (km)"),
        description=tr_later("People within this walk of a facility come to it."),
    )
    outreach_km: float = Field(
        15,
        ge=0,
        le=1000,
        title=tr_later("Outreach up to (km)"),
        description=tr_later("A team goes there and back in a day. Villages beyond need a mobile team."),
    )
    contacts_per_session: float = Field(
        30,
        ge=1,
        le=10_000,
        title=tr_later("Contacts a session"),
        description=tr_later("How many people a team sees in one session."),
    )
    groups: tuple[TargetGroup, ...] = Field(
        (),
        max_length=12,
        title=tr_later("Target groups"),
        description=tr_later("Each has a name, a share of the population, and the contacts due to a person in a year."),
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.outreach_km < self.fixed_km:
            raise ValueError(tr("The limit for outreach cannot be below that for the fixed strategy."))
        return self


class ReportSettings(FieldSettings):
    title: Line = Field("", title=tr_later("Title"), description=tr_later("Heads reports and maps."))
    district: Line = Field("", title=tr_later("District"), description=tr_later("The area that the plan is for."))
    organisation: Line = Field("", title=tr_later("Organisation"), description=tr_later("Who made the plan."))
    logo: str = Field("", title=tr_later("Logo"), description=tr_later("A PNG or JPEG picture."))

    @property
    def logo_file(self) -> Path | None:
        """None if there is no logo, or if `logo` holds the picture itself, as it does in pins, tabs and projects."""
        return Path(self.logo) if self.logo and not self.logo.startswith(EMBEDDED) else None

    def with_logo_file(self, change: Callable[[Path], Path]) -> Self:
        return self.model_copy(update={"logo": change(self.logo_file).as_posix()}) if self.logo_file else self


FIELD_TABLES: dict[str, type[FieldSettings]] = {
    "calendar": CalendarSettings,
    "money": MoneySettings,
    "microplan": MicroplanSettings,
    "report": ReportSettings,
}


def _parts(value: Any) -> list[Any]:
    """A list, or text with commas, as a flag gives it."""
    if isinstance(value, str):
        return [part for part in re.split(r"[\s,;]+", value) if part and part != "off"]
    return list(value) if isinstance(value, list | tuple) else [value]


def _date(value: Any) -> date:
    """Only the order that every country reads alike."""
    try:
        day = date(value.year, value.month, value.day) if isinstance(value, date) else date.fromisoformat(value.strip())
    except (ValueError, AttributeError):
        raise ValueError(
            tr('"{given}" is not a date. Give the year, month and day, such as 2027-03-01.', given=str(value))
        ) from None
    if not 1970 <= day.year <= 2200:
        raise ValueError(tr("{given} is not between the years 1970 and 2200. Check the year.", given=day.isoformat()))
    return day


def _weekday(word: str) -> int:
    folded = word.strip().casefold()
    found = [day for day, name in enumerate(_FULL_WEEKDAYS) if len(folded) > 1 and name.startswith(folded)]
    if not found:
        raise ValueError(tr('"{given}" is not a day of the week. Use {days}.', given=word, days=", ".join(WEEKDAYS)))
    return found[0]
