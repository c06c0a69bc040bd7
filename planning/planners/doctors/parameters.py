"""The settings of the doctors planner."""

from typing import Annotated

from planning.contract.parameters import Parameters, Setting, Slider


def _threshold(label: str, slider: Slider, patterns: str) -> Setting:
    return Setting(label, "people", help=f"Villages up to this size get {patterns}", slider=slider, main=True)


class DoctorsParameters(Parameters):
    doctors: Annotated[
        int | None,
        Setting(
            "Doctors",
            help="The most doctors that can be sent out. One who would save no driving is left free.",
            limits=(1, 10_000),
            slider=(1, 40, 1),
            main=True,
            eases=1,
            off="Fewest that suffice",
            off_first=True,
        ),
    ] = None
    bases: Annotated[
        int | None,
        Setting(
            "Base hospitals",
            help="The most facilities that doctors may start from. The plan chooses which.",
            limits=(1, 10_000),
            slider=(1, 10, 1),
            main=True,
            eases=1,
            off="Any number",
        ),
    ] = None
    max_people_1: Annotated[
        float, _threshold("1 half-day a month, up to", (0, 500, 25), "one half-day, at any time of the month.")
    ] = 100
    max_people_2: Annotated[
        float,
        _threshold("2 half-days a month, up to", (0, 1000, 50), "two half-days in a row, or one every other week."),
    ] = 300
    max_people_4: Annotated[
        float,
        _threshold(
            "4 half-days a month, up to", (0, 2000, 50), "two half-days in a row every other week, or one every week."
        ),
    ] = 750
    max_people_8: Annotated[
        float,
        _threshold(
            "8 half-days a month, up to",
            (0, 5000, 100),
            "two half-days in a row every week, or one in every five. Larger ones get three in a row every week.",
        ),
    ] = 1000
    return_daily: Annotated[
        bool,
        Setting("Return to base every evening", help="Otherwise doctors sleep in the villages from Monday to Friday."),
    ] = False
    max_midday_minutes: Annotated[
        float | None,
        Setting(
            "Longest midday drive",
            "minutes",
            help="The longest drive from a morning's village to the same afternoon's.",
            slider=(0, 180, 10),
            off="No limit",
        ),
    ] = None
    whole_days: Annotated[
        bool,
        Setting(
            "Whole days only",
            help="Two half-days in a row are the morning and afternoon of one day, and never straddle a night.",
        ),
    ] = False
    even_workloads: Annotated[
        bool,
        Setting(
            "Even workloads",
            help="Every doctor works, within two half-days a month of the average, or as near as the visits allow.",
        ),
    ] = False
    cluster_rounds: Annotated[
        int,
        Setting(
            "Clusterings tried", help="How many clusterings cluster-first routes.", limits=(1, 10_000), shown=False
        ),
    ] = 20
    cluster_variant: Annotated[
        int,
        Setting(
            "Clustering variant",
            help="In variant 1 of cluster-first, each round's first cluster may not come back. In variant 2 it may.",
            limits=(1, 2),
            shown=False,
        ),
    ] = 1
