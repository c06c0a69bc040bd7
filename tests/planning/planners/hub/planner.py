from dataclasses import dataclass
from types import MappingProxyType
from typing import Annotated

import numpy as np
import pandas as pd

from geodata.region import Places
from planning.contract.description import Description, Item, Layer, Role, Sheet, Table
from planning.contract.evaluation import Evaluation, Figure, Service
from planning.contract.parameters import Parameters, Setting
from planning.contract.planner import Method, Planner, PlanPart
from planning.contract.situation import find_place


class HubParameters(Parameters):
    trips: Annotated[int, Setting("Trips a year", help="How often each person comes.", slider=(1, 12, 1))] = 1


class HubPlan(PlanPart):
    hub: str


@dataclass(frozen=True, eq=False)
class Problem:
    places: Places
    km: np.ndarray
    trips: int

    def hub_of(self, plan):
        return find_place(self.places, "villages", plan.hub, "The plan")


class HubPlanner(Planner):
    name = "hub"
    title = "Hub"
    question = "Which village is nearest to everybody?"
    citation = "Invented for a test."
    methods = MappingProxyType({"auto": Method("Every village in turn", "planning.planners.hub.solver")})
    lock_roles = ()
    studies = ()
    rows_help = "Name the village."
    parameters = HubParameters
    plan = HubPlan

    def prepare(self, situation, parameters):
        return Problem(situation.places, situation.travel.km[: len(situation.places.villages)], parameters.trips)

    def evaluate(self, problem, plan, view):
        km = problem.km[:, problem.hub_of(plan)]
        total = problem.trips * float(km @ problem.places.population)
        figure = Figure("person_km", "Distance travelled", total, "km", better="lower", main=True)
        return Evaluation(total, (figure,), Service("Journey", "km", "lower", km))

    def describe(self, problem, plan, view):
        hub = problem.hub_of(plan)
        layer = Layer(Role.STOP, "Hub", (Item((hub,)),))
        table = Table("Hub", self.to_rows(problem, plan, view))
        return Description(f"The hub is {problem.places.names[hub]}.", (layer,), tables=(table,))

    def story(self, problem, plan, view, place):
        return ["This is the hub." if place == problem.hub_of(plan) else "This is not the hub."]

    def sheets(self, problem, plan, view):
        described = self.describe(problem, plan, view)
        return [Sheet("Hub", described.headline, described.layers, described.tables[0])]

    def to_rows(self, problem, plan, view):
        return pd.DataFrame({"Village": [plan.hub]})

    def from_rows(self, problem, rows):
        return HubPlan(hub=rows["Village"].iloc[0])


PLANNER = HubPlanner()
