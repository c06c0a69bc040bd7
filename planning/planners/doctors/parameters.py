"""The settings of the doctors planner."""

from typing import Annotated

from geodata.language.messages import tr_later
from planning.contract.parameters import Parameters, Setting, Slider
from planning.contract.served import FacilityKm


def _threshold(label: str, slider: Slider, meaning: str) -> Setting:
    return Setting(label, tr_later("people"), help=meaning, slider=slider, main=True)


class DoctorsParameters(Parameters):
    doctors: Annotated[
        int | None,
        Setting(
            tr_later("Doctors"),
            help=tr_later("The most doctors that can be sent out. One who would save no driving is left free."),
            limits=(1, 10_000),
            slider=(1, 40, 1),
            main=True,
            eases=1,
            off=tr_later("Fewest that suffice"),
            off_first=True,
        ),
    ] = None
    bases: Annotated[
        int | None,
        Setting(
            tr_later("Base hospitals"),
            help=tr_later("The most facilities that doctors may start from. The plan chooses which."),
            limits=(1, 10_000),
            slider=(1, 10, 1),
            main=True,
            eases=1,
            off=tr_later("Any number"),
        ),
    ] = None
    facility_km: FacilityKm = None
    max_people_1: Annotated[
        float,
        _threshold(
            tr_later("1 half-day a month, up to"),
            (0, 500, 25),
            tr_later("Villages up to this size get one half-day, at any time of the month."),
        ),
    ] = 100
    max_people_2: Annotated[
        float,
        _threshold(
            tr_later("2 half-days a month, up to"),
            (0, 1000, 50),
            tr_later("Villages up to this size get two half-days in a row, or one every other week."),
        ),
    ] = 300
    max_people_4: Annotated[
        float,
        _threshold(
            tr_later("4 half-days a month, up to"),
            (0, 2000, 50),
            tr_later("Villages up to this size get two half-days in a row every other week, or one every week."),
        ),
    ] = 750
    max_people_8: Annotated[
        float,
        _threshold(
            tr_later("8 half-days a month, up to"),
            (0, 5000, 100),
            tr_later(
                "Villages up to this size get two half-days in a row every week, or one in every five. "
                "Larger ones get three in a row every week."
            ),
        ),
    ] = 1000
    return_daily: Annotated[
        bool,
        Setting(
            tr_later("Return to base every evening"),
            help=tr_later("Otherwise doctors sleep in the villages from Monday to Friday."),
        ),
    ] = False
    max_midday_minutes: Annotated[
        float | None,
        Setting(
            tr_later("Longest midday drive"),
            tr_later("minutes"),
            help=tr_later("The longest drive from a morning's village to the same afternoon's."),
            slider=(0, 180, 10),
            off=tr_later("No limit"),
        ),
    ] = None
    max_drive_minutes: Annotated[
        float | None,
        Setting(
            tr_later("Longest morning or evening drive"),
            tr_later("minutes"),
            help=tr_later(
                "The longest drive from or to the base, or to the next day's village. No midday drive is longer "
                "either. A village that is further than this from every base is not visited."
            ),
            slider=(30, 360, 10),
            off=tr_later("No limit"),
        ),
    ] = None
    half_day_hours: Annotated[
        float,
        Setting(
            tr_later("Length of a half-day"),
            tr_later("hours"),
            help=tr_later("The time with patients in a morning or an afternoon, if driving takes none of it."),
            limits=(0.5, 6),
            slider=(2, 5, 0.5),
            resolves=False,
        ),
    ] = 3
    between_minutes: Annotated[
        float,
        Setting(
            tr_later("Time for driving outside the half-days"),
            tr_later("minutes"),
            help=tr_later("Before the morning, at midday and after the afternoon. A longer drive shortens a visit."),
            limits=(0, 180),
            slider=(0, 120, 15),
            resolves=False,
        ),
    ] = 60
    whole_days: Annotated[
        bool,
        Setting(
            tr_later("Whole days only"),
            help=tr_later(
                "Two half-days in a row are the morning and afternoon of one day, and never straddle a night."
            ),
        ),
    ] = False
    even_workloads: Annotated[
        bool,
        Setting(
            tr_later("Even workloads"),
            help=tr_later(
                "Every doctor works, within two half-days a month of the average, or as near as the visits allow."
            ),
        ),
    ] = False
    cluster_rounds: Annotated[
        int,
        Setting(
            tr_later("Clusterings tried"),
            help=tr_later("How many clusterings cluster-first routes."),
            limits=(1, 10_000),
            shown=False,
        ),
    ] = 20
    cluster_variant: Annotated[
        int,
        Setting(
            tr_later("Clustering variant"),
            help=tr_later(
                "In variant 1 of cluster-first, each round's first cluster may not come back. In variant 2 it may."
            ),
            limits=(1, 2),
            shown=False,
        ),
    ] = 1

    @property
    def day_minutes(self) -> float:
        """From setting out in the morning to being back in the evening."""
        return 2 * 60 * self.half_day_hours + 3 * self.between_minutes
