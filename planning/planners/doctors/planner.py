"""The doctors planner, wired up."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import pandas as pd

from geodata.language.messages import tr_later
from planning.contract.description import Description, Sheet, View
from planning.contract.evaluation import Evaluation
from planning.contract.parameters import Slider
from planning.contract.planner import Method, Planner, Study
from planning.contract.served import starting_facility_km
from planning.contract.situation import Situation
from planning.contract.work import Work
from planning.planners.doctors.evaluate import evaluate
from planning.planners.doctors.parameters import DoctorsParameters
from planning.planners.doctors.plan import DoctorsPlan
from planning.planners.doctors.presentation.describe import describe
from planning.planners.doctors.presentation.spreadsheet import ROWS_HELP, from_rows, to_rows
from planning.planners.doctors.presentation.story import sheets, story
from planning.planners.doctors.presentation.work import work
from planning.planners.doctors.problem import BASE, Problem, prepare


class DoctorsPlanner(Planner[DoctorsParameters, Problem, DoctorsPlan]):
    name = "doctors"
    title = tr_later("Doctor schedules")
    question = tr_later("Which doctor visits which village on which half-day of the month?")
    citation = (
        "Savaşer, S. (2017). Periodic location routing problem: an application of mobile health services in rural "
        "areas. MSc thesis, Bilkent University."
    )
    methods = MappingProxyType(
        {
            "auto": Method(tr_later("Automatic"), "planning.planners.doctors.solver.auto"),
            "paper": Method(tr_later("The study's exact model"), "planning.planners.doctors.study.paper"),
            "cluster-first": Method(
                tr_later("The study's clusters first, routes second"), "planning.planners.doctors.study.cluster_first"
            ),
        }
    )
    lock_roles = (BASE,)
    studies = (
        Study(tr_later("Number of doctors"), ("doctors",), ("km", "most_km")),
        Study(tr_later("Number of base hospitals"), ("bases",), ("km", "most_km")),
        Study(tr_later("Doctors and bases together"), ("doctors", "bases"), ("km",)),
    )
    rows_help = ROWS_HELP
    parameters = DoctorsParameters
    plan = DoctorsPlan

    def prepare(self, situation: Situation, parameters: DoctorsParameters) -> Problem:
        return prepare(situation, parameters)

    def evaluate(self, problem: Problem, plan: DoctorsPlan, view: View) -> Evaluation:
        return evaluate(problem, plan, view)

    def describe(self, problem: Problem, plan: DoctorsPlan, view: View) -> Description:
        return describe(problem, plan, view)

    def story(self, problem: Problem, plan: DoctorsPlan, view: View, place: int) -> list[str]:
        return story(problem, plan, place)

    def sheets(self, problem: Problem, plan: DoctorsPlan, view: View) -> list[Sheet]:
        return sheets(problem, plan)

    def work(self, problem: Problem, plan: DoctorsPlan, view: View) -> Work:
        return work(problem, plan)

    def to_rows(self, problem: Problem, plan: DoctorsPlan, view: View) -> pd.DataFrame:
        return to_rows(problem, plan)

    def from_rows(self, problem: Problem, rows: pd.DataFrame) -> DoctorsPlan:
        return from_rows(problem, rows)

    def sliders(self, problem: Problem) -> Mapping[str, Slider]:
        enough = problem.staffing.enough
        return {
            "doctors": (max(1, enough - 1), enough + max(5, enough // 3), 1),
            "bases": (1, max(2, min(len(problem.places.facilities), enough + 5)), 1),
        }

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        """Only the villages that are far from care."""
        return {"facility_km": starting_facility_km(situation)}

    def usual_seconds(self, problem: Problem) -> float:
        return min(45, max(10, len(problem.villages) / 12))


PLANNER = DoctorsPlanner()
