"""What an export is about."""

from dataclasses import dataclass

from dashboard.comparison import Comparison
from dashboard.maps.scene import Bounds
from dashboard.shown import Shown
from planning.description import Chart, Table


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A curve, heat map or tornado that the user made."""

    title: str
    summary: str
    charts: tuple[Chart, ...]
    table: Table | None = None


@dataclass(frozen=True, eq=False)
class Subject:
    """A plan, and what was made beside it. `bounds` is the live map's current view.

    With `side_by_side`, the map shows both plans of the first comparison, and the tables lead with that comparison.
    If there is none, it shows one map for each option of the choice that offers this, such as each season.
    """

    shown: Shown
    exhibits: tuple[Exhibit, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    bounds: Bounds | None = None
    side_by_side: bool = False
