"""The settings of the health worker planner."""

from typing import Annotated

from geodata.language.messages import tr_later
from planning.contract.parameters import Parameters, Setting


class ChwParameters(Parameters):
    radius_km: Annotated[
        float,
        Setting(
            tr_later("Walking limit"),
            "km",
            help=tr_later("The farthest that a health worker walks from home to a village that she serves."),
            limits=(0, 100),
            slider=(0.5, 8, 0.5),
            main=True,
            eases=1,
            walking=True,
        ),
    ] = 2.5
    max_people: Annotated[
        int,
        Setting(
            tr_later("People per worker"),
            help=tr_later("The most people that one health worker looks after. A larger village gets several workers."),
            limits=(10, 1_000_000),
            slider=(100, 1500, 50),
            main=True,
            eases=1,
        ),
    ] = 250
    max_route_km: Annotated[
        float,
        Setting(
            tr_later("Longest daily route"),
            "km",
            help=tr_later("The farthest that a supervisor rides in one day, from home and back."),
            limits=(0, 2000),
            slider=(10, 100, 5),
            main=True,
            eases=1,
        ),
    ] = 30
    visit_hours: Annotated[
        float,
        Setting(
            tr_later("Time per visit"),
            tr_later("hours"),
            help=tr_later("How long a supervisor spends with each health worker, once a week."),
            limits=(0.05, 24),
            slider=(0.5, 4, 0.25),
            main=True,
            eases=-1,
        ),
    ] = 2
    facility_km: Annotated[
        float,
        Setting(
            tr_later("Near a facility means within"),
            "km",
            help=tr_later("Villages within this walk of a facility use it, and get no health worker."),
            limits=(0, 1000),
            slider=(0, 15, 0.5),
            walking=True,
        ),
    ] = 5
    day_hours: Annotated[
        float,
        Setting(
            tr_later("Supervisor's working day"),
            tr_later("hours"),
            help=tr_later("The riding and the visits of one day must fit in this time."),
            limits=(0.5, 24),
            slider=(4, 12, 0.5),
            eases=1,
        ),
    ] = 8
    days_per_week: Annotated[
        int,
        Setting(
            tr_later("Supervisor's days a week"),
            help=tr_later("The most days that a supervisor spends on visits."),
            limits=(1, 7),
            slider=(1, 7, 1),
            eases=1,
        ),
    ] = 4
    chw_salary: Annotated[
        float,
        Setting(
            tr_later("Health worker's pay"),
            tr_later("a week"),
            help=tr_later("In the same currency as the other costs."),
            money=True,
            limits=(0, 1e9),
            slider=(0, 100, 5),
            eases=-1,
        ),
    ] = 15
    supervisor_salary: Annotated[
        float,
        Setting(
            tr_later("Supervisor's pay"),
            tr_later("a week"),
            help=tr_later("Paid in full, however many days the supervisor works."),
            money=True,
            limits=(0, 1e9),
            slider=(0, 300, 10),
            eases=-1,
        ),
    ] = 60
    cost_per_km: Annotated[
        float,
        Setting(
            tr_later("Cost of riding"),
            tr_later("per km"),
            help=tr_later("Fuel and upkeep for a supervisor's motorbike."),
            money=True,
            limits=(0, 1e7),
            slider=(0, 1, 0.05),
            eases=-1,
        ),
    ] = 0.05
    max_supervisors_per_village: Annotated[
        int | None,
        Setting(
            tr_later("Most supervisors living in one village"),
            help=tr_later("A village never houses more supervisors than health workers. The study allowed only one."),
            limits=(1, 10_000),
            slider=(1, 5, 1),
            off=tr_later("No limit"),
            eases=1,
        ),
    ] = None
    budget: Annotated[
        float | None,
        Setting(
            tr_later("Budget"),
            tr_later("a week"),
            help=tr_later("With a budget, the plan reaches as many people as the money allows, instead of everybody."),
            money=True,
            limits=(0, 1e12),
            slider=(100, 5000, 100),
            off=tr_later("No limit"),
            eases=1,
        ),
    ] = None
    even_workloads: Annotated[
        bool,
        Setting(
            tr_later("Even out the workloads"),
            help=tr_later(
                "Shares hours between supervisors, and people between workers, as evenly as the same cost allows."
            ),
        ),
    ] = False
