"""A plan describes itself once. The page, the print map, the report and the data files all draw from this.

Every text is plain, never HTML or Markdown. Places are place numbers. A `group` is a position in
`Description.groups` (a supervisor, a clinic, a doctor) and gives the same colour everywhere.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Literal

import pandas as pd

if TYPE_CHECKING:  # the search imports the contract
    from planning.toolkit.search import Remedy

View = Mapping[str, str]  # what the user chose to look at, by `Choice.key`; a missing or stale value means the default


class Role(StrEnum):
    """What a layer is, which decides its look. Roads, villages, facilities and unserved villages are always drawn."""

    RADIUS = "radius"  # a circle of `Layer.radius_km` round one place
    ASSIGNMENT = "assignment"  # a thin straight line between two places: who is served from where
    ROUTE = "route"  # a drive along roads through the places, in order; a loop repeats its first place at the end
    MOVE = "move"  # an arrow from one place to another
    CANDIDATE = "candidate"  # a site that was not chosen
    IDLE = "idle"  # a site that is open but not in use
    STOP = "stop"  # where care is given
    BASE = "base"  # where staff or vehicles start from


@dataclass(frozen=True)
class Item:
    places: tuple[int, ...]
    group: int | None = None
    label: str = ""  # up to three characters, drawn inside a stop or a base
    note: str = ""  # a line for the tooltip and the data files


@dataclass(frozen=True)
class Layer:
    role: Role
    name: str  # its line in the legend
    items: tuple[Item, ...]
    radius_km: float = 0


@dataclass(frozen=True)
class Shading:
    """Fills villages from light to dark by up to five classes. Class -1 greys a village out, as `outside`."""

    classes: tuple[str, ...]  # each a whole line of the legend, such as "Village seen twice"
    of_village: tuple[int, ...]
    outside: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Headers are the user's words, with units. Numbers stay numbers, rounded as they should be shown.

    The headers in `money` get the currency. Columns in `clock` hold minutes after work starts, and are shown as times.
    Those in `days` hold a working day of the cycle from 1, or several with commas, and are shown as dates if any.
    """

    title: str  # short enough for a tab and a sheet name
    rows: pd.DataFrame
    money: tuple[str, ...] = ()
    clock: tuple[str, ...] = ()
    days: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    """Columns are named as their axes should be.

    `bars` are horizontal: `y` names each bar, `x` is its length, and the text column `colour` stacks parts.
    In a `scatter`, `colour` is a numeric column. If the rows have them, the bool column "faded" greys points out,
    the bool column "chosen" rings one, and the text column "tag" names some. With `selects`, a click on a point
    sets that key of the view to the point's text in the column "value".

    Sweeps add three kinds. A `line` joins its points in order, and `x` may be text. In a `heat` map, `x` and `y` are
    text, in order, and `colour` is numeric. In both, "faded" marks what is not proven, and NaN is no plan, except in
    a cell marked "blank", which is left out. A `tornado` is bars from zero that overlap instead of stacking.
    """

    kind: Literal["bars", "scatter", "line", "heat", "tornado"]
    title: str
    rows: pd.DataFrame
    x: str
    y: str
    colour: str = ""
    limit: tuple[float, str] | None = None  # a labelled line across the x axis
    selects: str = ""


@dataclass(frozen=True)
class Cell:
    text: str = ""
    shade: int | None = None  # cells with the same number get the same colour; None is an empty cell


@dataclass(frozen=True)
class Calendar:
    title: str
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    cells: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Choice:
    """A way to look at the same plan: a day, a week, a season, one tour of a front."""

    key: str
    label: str
    options: Mapping[str, str]  # each value, and its words
    value: str  # the one in force
    side_by_side: bool = False  # offer one map for each option at once
    overrides: bool = False  # choosing here replaces a point that was clicked on a chart


@dataclass(frozen=True)
class Sheet:
    """What one supervisor, unit, clinic, doctor or post takes into the field, whatever the view.

    With a `team`, a position in `Work.teams`, that team's timetable is printed in place of the itinerary.
    """

    title: str
    summary: str
    layers: tuple[Layer, ...]
    itinerary: Table
    calendar: Calendar | None = None
    team: int | None = None


@dataclass(frozen=True)
class Description:
    headline: str  # the answer in one sentence that fits one line, about 80 characters
    layers: tuple[Layer, ...]
    groups: tuple[str, ...] = ()
    shading: Shading | None = None
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()  # the first stands beside the map
    calendars: tuple[Calendar, ...] = ()
    choices: tuple[Choice, ...] = ()
    notes: tuple[str, ...] = ()  # what was assumed about the data
    warnings: tuple[str, ...] = ()  # what she must know before she trusts the plan
    suggestions: tuple["Remedy", ...] = ()  # changes that may settle the warnings: a button each, or a line to type
