"""The settings of the posts planner."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from geodata.language.messages import tr, tr_later
from geodata.settings import ALL_SEASONS
from planning.contract.parameters import OFF, Parameters, Setting

_TYPICAL = tr_later("As at a typical site")
_MOST_MONEY = 1e12  # the solver's tolerances mean nothing far beyond this

_MAIN_FOR_COVERAGE = ("goal", "coverage_km", "max_open", "keep_existing", "village_sites")


class PostsParameters(Parameters):
    goal: Annotated[
        Literal["cost", "coverage"],
        Setting(
            tr_later("Goal"),
            help=tr_later(
                "Give everybody a post at the least cost and travel, or bring the most people within a walk of one."
            ),
            options={"cost": tr_later("Least cost and travel"), "coverage": tr_later("Most people near a post")},
            main=True,
        ),
    ] = "cost"
    coverage_km: Annotated[
        float,
        Setting(
            tr_later("Covered within"),
            "km",
            help=tr_later(
                'People count as covered up to this walk from a post, for the goal "Most people near a post".'
            ),
            slider=(0.5, 20, 0.5),
            eases=1,
            walking=True,
        ),
    ] = 5
    max_open: Annotated[
        int | None,
        Setting(
            tr_later("Most posts open"),
            help=tr_later("How many posts may exist. A post counts once, however many seasons it works in."),
            limits=(1, math.inf),
            slider=(1, 30, 1),
            main=True,
            eases=1,
            off=tr_later("No limit"),
        ),
    ] = None
    operated: Annotated[
        dict[str, int],
        Setting(
            tr_later("Posts operated"),
            help=tr_later("How many of the open posts have staff in a season."),
            slider=(1, 30, 1),
            main=True,
            off=tr_later("No limit"),
            per_season=True,
        ),
    ] = Field(default={})
    operated_rule: Annotated[
        Literal["at_most", "at_least"],
        Setting(
            tr_later("The number operated is"),
            help=tr_later("Whether the number of posts operated in a season is a ceiling or a promise."),
            options={"at_most": tr_later("A maximum"), "at_least": tr_later("A minimum")},
            main=True,
        ),
    ] = "at_most"
    opening_costs: Annotated[
        bool,
        Setting(
            tr_later("Count opening costs"),
            help=tr_later("Switch this off if somebody else pays for the buildings."),
            main=True,
        ),
    ] = True
    cost_per_person_km: Annotated[
        float,
        Setting(
            tr_later("Cost of travel"),
            tr_later("per person-km"),
            help=tr_later("What it is worth to bring a post 1 km nearer to one person for a season."),
            money=True,
            limits=(0, 1e6),
            slider=(0, 5, 0.1),
            main=True,
            eases=-1,
        ),
    ] = 1
    max_journey_km: Annotated[
        float | None,
        Setting(
            tr_later("Longest journey"),
            "km",
            help=tr_later("Nobody is sent to a post farther than this, on foot."),
            slider=(1, 100, 1),
            main=True,
            eases=1,
            walking=True,
            off=tr_later("No limit"),
        ),
    ] = None
    budget: Annotated[
        float | None,
        Setting(
            tr_later("Budget"),
            help=tr_later("The most to spend on opening and operating posts. People's travel is not paid from it."),
            money=True,
            slider=(0, 2_000_000, 50_000),
            eases=1,
            off=tr_later("No limit"),
        ),
    ] = None
    workload_share: Annotated[
        float,
        Setting(
            tr_later("Minimum workloads applied"),
            help=tr_later("Scales every post's minimum workload. At 0% a post may work for any number of people."),
            limits=(0, 10),
            slider=(0, 2, 0.05),
            eases=-1,
            share=True,
        ),
    ] = 1
    capacity: Annotated[
        float | None,
        Setting(
            tr_later("Capacity of a post"),
            tr_later("people"),
            help=tr_later("The most people that one post serves in a season."),
            slider=(500, 20_000, 500),
            eases=1,
            off=tr_later("No limit"),
        ),
    ] = None
    capacity_column: Annotated[
        str | None,
        Setting(
            tr_later("Capacities from the column"),
            help=tr_later(
                "Each site's own capacity, in people. Where a cell is empty, the capacity of a post applies."
            ),
            column="facilities",
            off=tr_later("None"),
        ),
    ] = None
    keep_existing: Annotated[
        bool,
        Setting(
            tr_later("Existing posts stay open"),
            help=tr_later(
                'Facilities marked yes in the column "existing", or all of them if there is no such column, '
                "stay open and cost nothing to open."
            ),
        ),
    ] = False
    village_sites: Annotated[
        bool,
        Setting(
            tr_later("Any village can have a post"),
            help=tr_later("Villages and camps are candidate sites, as facilities are."),
        ),
    ] = False
    seasonal_roads: Annotated[
        bool,
        Setting(
            tr_later("Each season on its own roads"),
            help=tr_later("Journeys in each season avoid the roads that are closed in the season of the same name."),
        ),
    ] = False
    default_opening_cost: Annotated[
        float | None,
        Setting(
            tr_later("Opening cost, where not given"),
            help=tr_later('For sites with no "opening_cost". A typical site has the median of those given, or 0.'),
            money=True,
            limits=(0, _MOST_MONEY),
            slider=(0, 300_000, 10_000),
            off=_TYPICAL,
            off_first=True,
        ),
    ] = None
    default_operating_cost: Annotated[
        float | None,
        Setting(
            tr_later("Operating cost, where not given"),
            tr_later("per season"),
            help=tr_later(
                'For sites with no "operating_cost_SEASON". A typical site has the median of those given, or 0.'
            ),
            money=True,
            limits=(0, _MOST_MONEY),
            slider=(0, 150_000, 5_000),
            off=_TYPICAL,
            off_first=True,
        ),
    ] = None
    default_min_workload: Annotated[
        float | None,
        Setting(
            tr_later("Minimum workload, where not given"),
            tr_later("people"),
            help=tr_later('For sites with no "min_workload". A typical site has the median of those given, or 0.'),
            limits=(0, 1e9),
            slider=(0, 5_000, 100),
            off=_TYPICAL,
            off_first=True,
        ),
    ] = None

    @field_validator("operated", mode="wrap")
    @classmethod
    def _by_season(cls, value: Any, convert: Any) -> Any:
        """A plain number stands for every season, and a season that is off is left out."""
        parts = value if isinstance(value, Mapping) else {ALL_SEASONS: value}
        return convert({season: part for season, part in parts.items() if part not in (None, OFF, math.inf)})

    @property
    def covers(self) -> bool:
        return self.goal == "coverage"

    @property
    def reach_km(self) -> float:
        """The longest walk that covers."""
        return self.coverage_km if self.max_journey_km is None else min(self.coverage_km, self.max_journey_km)

    def shown_as(self, key: str) -> Setting:
        setting = super().shown_as(key)
        if not self.covers:
            return setting
        if key == "max_open":
            label = tr("Posts, existing and new") if self.keep_existing else setting.label
            setting = replace(setting, label=label, every_step=True)
        return replace(setting, main=key in _MAIN_FOR_COVERAGE)

    def get(self, key: str) -> Any:
        name, _, season = key.partition(".")
        if name != "operated" or not season:
            return super().get(key)
        given = {part.casefold(): count for part, count in self.operated.items()}
        return given.get(season.casefold(), given.get(ALL_SEASONS))
