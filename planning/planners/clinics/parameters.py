"""The settings of the clinics planner."""

from typing import Annotated, Literal

from planning.contract.parameters import Parameters, Setting
from planning.contract.served import FacilityKm

MOST_DAYS = 62  # the search keeps a village's visit days as the bits of one integer
MOST_CLINICS = 200
_MONEY = (0, 1e12)


class ClinicsParameters(Parameters):
    coverage_benefit: Annotated[
        float,
        Setting(
            "Reward for each village",
            "points",
            help="Points for every village that is visited at all, on top of the points for the people seen there.",
            limits=(0, 1e12),
            slider=(0, 700, 50),
            main=True,
            eases=1,
            ends=("See the same people again", "Reach more villages"),
        ),
    ] = 0
    clinics: Annotated[
        int,
        Setting(
            "Mobile clinics",
            help="Vehicles, each with its own team.",
            limits=(1, MOST_CLINICS),
            slider=(1, 30, 1),
            main=True,
            eases=1,
        ),
    ] = 5
    budget: Annotated[
        float | None,
        Setting(
            "Budget",
            help="The most that depots, villages and driving may cost over all the days of the plan.",
            money=True,
            limits=_MONEY,
            slider=(500, 15000, 250),
            main=True,
            eases=1,
            off="No limit",
        ),
    ] = 5000
    patients_per_day: Annotated[
        int,
        Setting(
            "Patients a day",
            help="Consultations that one clinic gives in a day. More of them leave less time for driving.",
            limits=(1, 10_000),
            slider=(10, 100, 5),
            main=True,
        ),
    ] = 50
    rest_days: Annotated[
        int,
        Setting(
            "Rest between visits",
            "days",
            help="The fewest working days that lie between two visits to the same village.",
            limits=(0, 365),
            slider=(0, 9, 1),
            main=True,
            eases=-1,
        ),
    ] = 2
    facility_km: FacilityKm = None
    days: Annotated[
        int,
        Setting("Working days", help="The length of the plan.", limits=(1, MOST_DAYS), slider=(1, 30, 1)),
    ] = 10
    repeat: Annotated[
        bool,
        Setting("The plan repeats", help="The rest between visits also holds from the plan's end into its next run."),
    ] = False
    day_minutes: Annotated[
        float,
        Setting(
            "Working day",
            "minutes",
            help="Driving, setting up and consultations all fit in this. So does a move to another depot.",
            limits=(1, 1440),
            slider=(240, 720, 15),
            eases=1,
        ),
    ] = 360
    setup_minutes: Annotated[
        float,
        Setting(
            "Setting up at a stop",
            "minutes",
            help="Unpacking and packing again, at every village of the day.",
            limits=(0, 1440),
            slider=(0, 90, 5),
            eases=-1,
        ),
    ] = 30
    patient_minutes: Annotated[
        float,
        Setting(
            "One consultation",
            "minutes",
            help="The time for each patient.",
            limits=(0, 1440),
            slider=(1, 15, 0.5),
            eases=-1,
        ),
    ] = 5
    split: Annotated[
        Literal["equal", "population", "score", "vulnerability", "access"],
        Setting(
            "Share the day's patients",
            help="How a day's consultations are divided between its stops: equally, or by a column of the villages.",
            options={
                "equal": "Equally",
                "population": "By population",
                "score": "By need score",
                "vulnerability": "By vulnerability",
                "access": "By access score",
            },
        ),
    ] = "equal"
    benefit_curve: Annotated[
        Literal["linear", "smooth", "steep"],
        Setting(
            "Worth of a repeat consultation",
            help="How much a person's second and later consultations count, next to the first.",
            options={"linear": "As much as the first", "smooth": "Less each time", "steep": "Far less than the first"},
        ),
    ] = "linear"
    max_visits: Annotated[
        int,
        Setting(
            "Useful consultations a person",
            help="Seeing one person more often than this earns no more points.",
            limits=(1, 100),
            slider=(1, 10, 1),
        ),
    ] = 4
    score_per: Annotated[
        Literal["person", "village"],
        Setting(
            "The need score counts",
            help="For each person, a large village can earn more than a small one. For the village, both earn alike.",
            options={"person": "For each person", "village": "Once for the village"},
        ),
    ] = "person"
    depot_cost: Annotated[
        float,
        Setting(
            "Cost of a depot",
            help="Paid once for each facility that is used as a depot.",
            money=True,
            limits=_MONEY,
            slider=(0, 1000, 25),
            eases=-1,
        ),
    ] = 250
    village_cost: Annotated[
        float,
        Setting(
            "Cost of a village",
            help="Paid once for each village visited, for arranging its visits.",
            money=True,
            limits=_MONEY,
            slider=(0, 200, 5),
            eases=-1,
        ),
    ] = 40
    cost_per_km: Annotated[
        float,
        Setting(
            "Cost of driving", "per km", help="Fuel and wear.", money=True, limits=_MONEY, slider=(0, 5, 0.1), eases=-1
        ),
    ] = 1.5
    depot_cost_column: Annotated[
        str | None,
        Setting(
            "Column with each depot's cost",
            help="A column of the facilities. An empty cell means the usual cost of a depot.",
            column="facilities",
            off="The same for all",
        ),
    ] = None
    village_cost_column: Annotated[
        str | None,
        Setting(
            "Column with each village's cost",
            help="A column of the villages. An empty cell means the usual cost of a village.",
            column="villages",
            off="The same for all",
        ),
    ] = None
    clusters: Annotated[
        int | None,
        Setting(
            "Clusters of villages",
            help="Neighbouring villages are grouped, to count the parts of the district that get a visit. "
            "This does not change the plan.",
            limits=(1, 200),
            slider=(1, 30, 1),
            off="Chosen from the map",
            off_first=True,
            resolves=False,
        ),
    ] = None
