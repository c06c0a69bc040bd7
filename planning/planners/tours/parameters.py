"""The settings of the tours planner."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from geodata.language.messages import tr, tr_later
from planning.contract.parameters import Parameters, Setting
from planning.contract.served import FacilityKm

LEVEL_KEYS = ("max_unproductive", "max_mean_walk_km", "max_uncovered")
USUAL_DAY_HOURS = 8.0


def _count(label: str, meaning: str, lowest: int, highest: int) -> Setting:
    return Setting(label, help=meaning, limits=(lowest, highest), shown=False)


def _share(label: str, meaning: str) -> Setting:
    return Setting(label, help=meaning, limits=(0, 1), share=True, shown=False)


class ToursParameters(Parameters):
    units: Annotated[
        int,
        Setting(
            tr_later("Mobile units"),
            help=tr_later(
                "The villages are split by road distance into this many areas of about equal size, one for each unit."
            ),
            limits=(1, 500),
            slider=(1, 12, 1),
            main=True,
        ),
    ] = 1
    period_hours: Annotated[
        float,
        Setting(
            tr_later("Working time for one tour"),
            tr_later("hours"),
            help=tr_later("Driving, setting up and seeing patients all come out of this. 40 hours is a weekly tour."),
            limits=(0.1, 10_000),
            slider=(8, 160, 4),
            main=True,
        ),
    ] = 40
    walk_km: Annotated[
        float,
        Setting(
            tr_later("Walking limit"),
            tr_later("km"),
            help=tr_later("People who live further than this from a stop are left out."),
            limits=(0, 1000),
            slider=(1, 15, 0.5),
            main=True,
            walking=True,
        ),
    ] = 8
    facility_km: FacilityKm = None
    max_unproductive: Annotated[
        float,
        Setting(
            tr_later("Most time driving and setting up"),
            help=tr_later("Tours that spend more of the working time on this are greyed out."),
            limits=(0, 1),
            slider=(0.05, 1, 0.01),
            share=True,
            main=True,
            resolves=False,
        ),
    ] = 0.9
    max_mean_walk_km: Annotated[
        float,
        Setting(
            tr_later("Longest average walk"),
            tr_later("km"),
            help=tr_later("Tours on which the average person walks further to a stop are greyed out."),
            limits=(0, 10_000),
            slider=(0, 15, 0.1),
            main=True,
            resolves=False,
        ),
    ] = 3
    max_uncovered: Annotated[
        float,
        Setting(
            tr_later("Most people left out"),
            help=tr_later("Tours that leave more of the people beyond the walking limit are greyed out."),
            limits=(0, 1),
            slider=(0, 1, 0.01),
            share=True,
            main=True,
            resolves=False,
        ),
    ] = 0.4
    min_stay_minutes: Annotated[
        float,
        Setting(
            tr_later("Shortest stay with patients"),
            tr_later("minutes"),
            help=tr_later("Every stop of every tour gets at least this long, after setting up."),
            limits=(0, 1440),
            slider=(0, 240, 15),
        ),
    ] = 0
    day_hours: Annotated[
        float | None,
        Setting(
            tr_later("Working day"),
            tr_later("hours"),
            help=tr_later("The working time is split into equal days of at most this length, and no day overruns."),
            limits=(1, 24),
            slider=(4, 12, 0.5),
            off=tr_later("One stretch, with no nights"),
        ),
    ] = None
    nights: Annotated[
        Literal["road", "depot"],
        Setting(
            tr_later("Where the team sleeps"),
            help=tr_later("On the road, it sleeps at a stop. Otherwise each working day is a trip from the depot."),
            options={"road": tr_later("On the road"), "depot": tr_later("At the depot")},
        ),
    ] = "road"
    setup_minutes: Annotated[
        float,
        Setting(
            tr_later("Setting up at a stop"),
            tr_later("minutes"),
            help=tr_later("Unpacking and packing, at every stop and at the depot."),
            limits=(0, 1440),
            slider=(0, 120, 5),
        ),
    ] = 10
    depot: Annotated[
        str | None,
        Setting(
            tr_later("Depot"),
            help=tr_later("Where every unit starts and ends its tour. A scenario file may name a facility instead."),
            place="villages",
            off=tr_later("The largest village of each area"),
        ),
    ] = None
    area_column: Annotated[
        str | None,
        Setting(
            tr_later("Service areas"),
            help=tr_later(
                "A column that names each village's area. Each area gets one unit, whatever the number of units says."
            ),
            column="villages",
            off=tr_later("Split by road distance"),
        ),
    ] = None
    count_facilities: Annotated[
        bool,
        Setting(
            tr_later("Existing facilities serve people too"),
            help=tr_later("People walk to a facility if it is nearer than a stop."),
        ),
    ] = False
    attendance_share: Annotated[
        float,
        Setting(
            tr_later("People who come, with no walk"),
            help=tr_later("The share of a stop's own village that comes in one tour. Take it from your own records."),
            limits=(0, 1),
            slider=(0.005, 0.25, 0.005),
            share=True,
            resolves=False,
        ),
    ] = 0.02
    attendance_half_km: Annotated[
        float,
        Setting(
            tr_later("Walk that halves attendance"),
            tr_later("km"),
            help=tr_later("From this far away, half as many people come."),
            limits=(0.1, 1000),
            slider=(0.5, 15, 0.5),
            resolves=False,
            walking=True,
        ),
    ] = 3.5  # as Müller and others (1998) measured at a rural health centre in Papua New Guinea
    attendance_curve: Annotated[
        Literal["exponential", "bell", "linear"],
        Setting(
            tr_later("How attendance falls with the walk"),
            help=tr_later("Each curve passes through a half at the walk that halves attendance."),
            options={
                "exponential": tr_later("Quickly at first"),
                "bell": tr_later("Slowly at first"),
                "linear": tr_later("In a straight line"),
            },
            resolves=False,
        ),
    ] = "exponential"

    ants: Annotated[int, _count(tr_later("Ants"), tr_later("P-ACO: tours built in each round."), 1, 1000)] = 20
    ranked_ants: Annotated[
        int, _count(tr_later("Ranked ants"), tr_later("P-ACO: the best of a round, which lay pheromone."), 1, 1000)
    ] = 3
    weightings: Annotated[
        int, _count(tr_later("Weightings"), tr_later("P-ACO: periods, each with its own weights."), 1, 10**6)
    ] = 30
    rounds: Annotated[int, _count(tr_later("Rounds"), tr_later("P-ACO: rounds in each period."), 1, 10**6)] = 30
    evaporation: Annotated[float, _share(tr_later("Evaporation"), tr_later("P-ACO: pheromone lost in a round."))] = 0.01
    population_size: Annotated[
        int, _count(tr_later("Population"), tr_later("VEGA and MOGA: tours in a generation."), 6, 2000)
    ] = 100
    generations: Annotated[
        int, _count(tr_later("Generations"), tr_later("VEGA and MOGA: how many are bred."), 1, 10**7)
    ] = 600
    crossover_rate: Annotated[
        float, _share(tr_later("Crossover"), tr_later("VEGA and MOGA: pairs that are crossed."))
    ] = 0.6
    mutation_rate: Annotated[
        float, _share(tr_later("Mutation"), tr_later("VEGA and MOGA: tours that undergo each mutation."))
    ] = 0.1

    @model_validator(mode="after")
    def _check_ants(self) -> Self:
        if self.ranked_ants > self.ants:
            raise ValueError(
                tr("ranked_ants cannot be more than ants. Use a whole number from 1 to {most}.", most=self.ants)
            )
        return self

    @property
    def days(self) -> int | None:
        """The number of working days, if there are any. Nights at the depot need some, so they get the usual day."""
        hours = self.day_hours or (USUAL_DAY_HOURS if self.nights == "depot" else None)
        return None if hours is None else max(1, math.ceil(self.period_hours / hours - 1e-9))

    @property
    def levels(self) -> tuple[float, float, float]:
        """The aspiration levels, in the order of a tour's costs."""
        return self.max_unproductive, self.max_mean_walk_km, self.max_uncovered
