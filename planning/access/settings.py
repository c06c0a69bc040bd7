"""The scenario's `[access]` table."""

from typing import Annotated, Literal

from geodata.language.messages import tr_later
from planning.contract.parameters import Parameters, Setting

Mode = Literal["walk", "vehicle"]
Method = Literal["routes", "grid", "raster"]
_MINUTES = (1, 10_000)


class AccessSettings(Parameters):
    mode: Annotated[
        Mode,
        Setting(
            tr_later("People travel"),
            help=tr_later("By vehicle, those who have no road, or are quicker without, still walk."),
            options={"walk": tr_later("On foot"), "vehicle": tr_later("By vehicle")},
            main=True,
        ),
    ] = "walk"
    near_minutes: Annotated[
        float,
        Setting(
            tr_later("Near"),
            tr_later("minutes"),
            help=tr_later("The shortest of the three times that people are counted within."),
            limits=_MINUTES,
            slider=(5, 120, 5),
            main=True,
        ),
    ] = 30
    limit_minutes: Annotated[
        float,
        Setting(
            tr_later("Time limit"),
            tr_later("minutes"),
            help=tr_later("Care counts as within reach up to this time. The headline and the capacities go by it."),
            limits=_MINUTES,
            slider=(10, 240, 5),
            main=True,
        ),
    ] = 60
    far_minutes: Annotated[
        float,
        Setting(
            tr_later("Far"),
            tr_later("minutes"),
            help=tr_later("The longest of the three times that people are counted within."),
            limits=_MINUTES,
            slider=(30, 480, 10),
            main=True,
        ),
    ] = 120
    method: Annotated[
        Literal["auto", "routes", "grid", "raster"],
        Setting(
            tr_later("Method"),
            help=tr_later("How times are worked out, and where people are taken to live."),
            options={
                "auto": tr_later("To suit the data"),
                "routes": tr_later("As the planners travel"),
                "grid": tr_later("Across the ground, from villages"),
                "raster": tr_later("Across the ground, from a raster"),
            },
        ),
    ] = "auto"
    cell_m: Annotated[
        float | None,
        Setting(
            tr_later("Cell of the surface"),
            "m",
            help=tr_later("Smaller cells take longer. A raster of walking speeds keeps its own cells."),
            limits=(10, 10_000),
            slider=(30, 1000, 10),
            off=tr_later("To suit the area"),
        ),
    ] = None
    closed: Annotated[
        tuple[str, ...],
        Setting(tr_later("Closed facilities"), help=tr_later("A what-if: their ids."), shown=False, place="facilities"),
    ] = ()
    types: Annotated[
        tuple[str, ...],
        Setting(
            tr_later("Types of facility, from the lowest"),
            help=tr_later("For referral. If this is empty, the order is guessed from the types' words."),
            shown=False,
        ),
    ] = ()

    @property
    def thresholds(self) -> list[float]:
        """The three times in rising order, once each."""
        return sorted({self.near_minutes, self.limit_minutes, self.far_minutes})
