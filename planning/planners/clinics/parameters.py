"""The settings of the clinics planner."""

from typing import Annotated, Literal

from geodata.language.messages import tr_later
from planning.contract.parameters import Parameters, Setting
from planning.contract.served import FacilityKm

MOST_DAYS = 62  # the search keeps a village's visit days as the bits of one integer
MOST_CLINICS = 200
_MONEY = (0, 1e12)


class ClinicsParameters(Parameters):
    coverage_benefit: Annotated[
        float,
        Setting(
            tr_later("Reward for each village"),
            tr_later("points"),
            help=tr_later(
                "Points for every village that is visited at all, on top of the points for the people seen there."
            ),
            limits=(0, 1e12),
            slider=(0, 700, 50),
            main=True,
            eases=1,
            ends=(tr_later("See the same people again"), tr_later("Reach more villages")),
        ),
    ] = 0
    clinics: Annotated[
        int,
        Setting(
            tr_later("Mobile clinics"),
            help=tr_later("Vehicles, each with its own team."),
            limits=(1, MOST_CLINICS),
            slider=(1, 30, 1),
            main=True,
            eases=1,
        ),
    ] = 5
    budget: Annotated[
        float | None,
        Setting(
            tr_later("Budget"),
            help=tr_later("The most that depots, villages and driving may cost over all the days of the plan."),
            money=True,
            limits=_MONEY,
            slider=(500, 15000, 250),
            main=True,
            eases=1,
            off=tr_later("No limit"),
        ),
    ] = 5000
    patients_per_day: Annotated[
        int,
        Setting(
            tr_later("Patients a day"),
            help=tr_later("Consultations that one clinic gives in a day. More of them leave less time for driving."),
            limits=(1, 10_000),
            slider=(10, 100, 5),
            main=True,
        ),
    ] = 50
    rest_days: Annotated[
        int,
        Setting(
            tr_later("Rest between visits"),
            tr_later("days"),
            help=tr_later("The fewest working days that lie between two visits to the same village."),
            limits=(0, 365),
            slider=(0, 9, 1),
            main=True,
            eases=-1,
        ),
    ] = 2
    facility_km: FacilityKm = None
    days: Annotated[
        int,
        Setting(
            tr_later("Working days"), help=tr_later("The length of the plan."), limits=(1, MOST_DAYS), slider=(1, 30, 1)
        ),
    ] = 10
    repeat: Annotated[
        bool,
        Setting(
            tr_later("The plan repeats"),
            help=tr_later("The rest between visits also holds from the plan's end into its next run."),
        ),
    ] = False
    day_minutes: Annotated[
        float,
        Setting(
            tr_later("Working day"),
            tr_later("minutes"),
            help=tr_later("Driving, setting up and consultations all fit in this. So does a move to another depot."),
            limits=(1, 1440),
            slider=(240, 720, 15),
            eases=1,
        ),
    ] = 360
    setup_minutes: Annotated[
        float,
        Setting(
            tr_later("Setting up at a stop"),
            tr_later("minutes"),
            help=tr_later("Unpacking and packing again, at every village of the day."),
            limits=(0, 1440),
            slider=(0, 90, 5),
            eases=-1,
        ),
    ] = 30
    patient_minutes: Annotated[
        float,
        Setting(
            tr_later("One consultation"),
            tr_later("minutes"),
            help=tr_later("The time for each patient."),
            limits=(0, 1440),
            slider=(1, 15, 0.5),
            eases=-1,
        ),
    ] = 5
    split: Annotated[
        Literal["equal", "population", "score", "vulnerability", "access"],
        Setting(
            tr_later("Share the day's patients"),
            help=tr_later(
                "How a day's consultations are divided between its stops: equally, or by a column of the villages."
            ),
            options={
                "equal": tr_later("Equally"),
                "population": tr_later("By population"),
                "score": tr_later("By need score"),
                "vulnerability": tr_later("By vulnerability"),
                "access": tr_later("By access score"),
            },
        ),
    ] = "equal"
    benefit_curve: Annotated[
        Literal["linear", "smooth", "steep"],
        Setting(
            tr_later("Worth of a repeat consultation"),
            help=tr_later("How much a person's second and later consultations count, next to the first."),
            options={
                "linear": tr_later("As much as the first"),
                "smooth": tr_later("Less each time"),
                "steep": tr_later("Far less than the first"),
            },
        ),
    ] = "linear"
    max_visits: Annotated[
        int,
        Setting(
            tr_later("Useful consultations a person"),
            help=tr_later("Seeing one person more often than this earns no more points."),
            limits=(1, 100),
            slider=(1, 10, 1),
        ),
    ] = 4
    score_per: Annotated[
        Literal["person", "village"],
        Setting(
            tr_later("The need score counts"),
            help=tr_later(
                "For each person, a large village can earn more than a small one. For the village, both earn alike."
            ),
            options={"person": tr_later("For each person"), "village": tr_later("Once for the village")},
        ),
    ] = "person"
    depot_cost: Annotated[
        float,
        Setting(
            tr_later("Cost of a depot"),
            help=tr_later("Paid once for each facility that is used as a depot."),
            money=True,
            limits=_MONEY,
            slider=(0, 1000, 25),
            eases=-1,
        ),
    ] = 250
    village_cost: Annotated[
        float,
        Setting(
            tr_later("Cost of a village"),
            help=tr_later("Paid once for each village visited, for arranging its visits."),
            money=True,
            limits=_MONEY,
            slider=(0, 200, 5),
            eases=-1,
        ),
    ] = 40
    cost_per_km: Annotated[
        float,
        Setting(
            tr_later("Cost of driving"),
            tr_later("per km"),
            help=tr_later("Fuel and wear."),
            money=True,
            limits=_MONEY,
            slider=(0, 5, 0.1),
            eases=-1,
        ),
    ] = 1.5
    depot_cost_column: Annotated[
        str | None,
        Setting(
            tr_later("Column with each depot's cost"),
            help=tr_later("A column of the facilities. An empty cell means the usual cost of a depot."),
            column="facilities",
            off=tr_later("The same for all"),
        ),
    ] = None
    village_cost_column: Annotated[
        str | None,
        Setting(
            tr_later("Column with each village's cost"),
            help=tr_later("A column of the villages. An empty cell means the usual cost of a village."),
            column="villages",
            off=tr_later("The same for all"),
        ),
    ] = None
    clusters: Annotated[
        int | None,
        Setting(
            tr_later("Clusters of villages"),
            help=tr_later(
                "Neighbouring villages are grouped, to count the parts of the district that get a visit. "
                "This does not change the plan."
            ),
            limits=(1, 200),
            slider=(1, 30, 1),
            off=tr_later("Chosen from the map"),
            off_first=True,
            resolves=False,
        ),
    ] = None
