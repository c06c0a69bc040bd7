"""The clinics planner."""

from collections.abc import Mapping
from typing import Any, ClassVar

import pandas as pd

from geodata.language.messages import tr_later
from planning.contract.description import Description, Sheet, View
from planning.contract.evaluation import Evaluation
from planning.contract.parameters import Slider
from planning.contract.planner import Method, Planner, Study
from planning.contract.situation import Situation
from planning.contract.work import Work
from planning.planners.clinics.evaluate import evaluate
from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.presentation import ranges
from planning.planners.clinics.presentation.describe import describe, sheets
from planning.planners.clinics.presentation.spreadsheet import HELP, from_rows, to_rows
from planning.planners.clinics.presentation.story import story
from planning.planners.clinics.presentation.work import work
from planning.planners.clinics.problem import DEPOT, STOP, Problem, prepare

_CARE = ("villages_covered", "mean_seen_once", "mean_seen_twice", "mean_seen_three_times")
# Counted for each person, every consultation earns alike, so that reaching more villages costs no points. The reward
# starts from 0, because hers is on the scale of points for each person.
_BY_VILLAGE = {"score_per": "village", "coverage_benefit": 0}
_NO_BUDGET = {"budget": None}


class ClinicsPlanner(Planner[ClinicsParameters, Problem, ClinicsPlan]):
    name = "clinics"
    title = tr_later("Clinic deployment")
    question = tr_later("With this fleet and budget, which clinic goes where on which day?")
    citation = (
        "Santa González, Cherkesly, Crainic and Rancourt (2020). Mobile clinics deployment for humanitarian relief: "
        "a multi-period location-routing problem. CIRRELT-2020-39."
    )
    methods: ClassVar[Mapping[str, Method]] = {
        "auto": Method(tr_later("Automatic"), "planning.planners.clinics.solver.auto"),
        "paper": Method(tr_later("The study's model (slow)"), "planning.planners.clinics.study.paper"),
    }
    lock_roles = (DEPOT, STOP)
    studies = (
        Study(
            tr_later("More villages, or more repeat visits?"),
            ("coverage_benefit",),
            (*_CARE, "clusters_covered"),
            _BY_VILLAGE,
        ),
        Study(tr_later("Size of the fleet"), ("clinics",), ("benefit", *_CARE, "clusters_covered"), _NO_BUDGET),
        Study(tr_later("Worth of a repeat consultation"), ("benefit_curve",), _CARE),
        Study(tr_later("Ways to share the day's patients"), ("split",), _CARE),
        Study(
            tr_later("Fleet size and the reward for each village"),
            ("clinics", "coverage_benefit"),
            _CARE,
            _BY_VILLAGE | _NO_BUDGET,
        ),
    )
    rows_help = HELP
    parameters = ClinicsParameters
    plan = ClinicsPlan

    def prepare(self, situation: Situation, parameters: ClinicsParameters) -> Problem:
        return prepare(situation, parameters)

    def evaluate(self, problem: Problem, plan: ClinicsPlan, view: View) -> Evaluation:
        return evaluate(problem, plan, view)

    def describe(self, problem: Problem, plan: ClinicsPlan, view: View) -> Description:
        return describe(problem, plan, view)

    def story(self, problem: Problem, plan: ClinicsPlan, view: View, place: int) -> list[str]:
        return story(problem, plan, place)

    def sheets(self, problem: Problem, plan: ClinicsPlan, view: View) -> list[Sheet]:
        return sheets(problem, plan)

    def work(self, problem: Problem, plan: ClinicsPlan, view: View) -> Work:
        return work(problem, plan)

    def to_rows(self, problem: Problem, plan: ClinicsPlan, view: View) -> pd.DataFrame:
        return to_rows(problem, plan)

    def from_rows(self, problem: Problem, rows: pd.DataFrame) -> ClinicsPlan:
        return from_rows(problem, rows)

    def maximises(self, parameters: ClinicsParameters) -> bool:
        return True

    def sliders(self, problem: Problem) -> Mapping[str, Slider]:
        return ranges.sliders(problem)

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        return ranges.starting_values(situation)

    def usual_seconds(self, problem: Problem) -> float:
        size = max(problem.village_count, problem.parameters.clinics * problem.parameters.days)
        return 5 if size <= 100 else 20 if size <= 1000 else 40


PLANNER = ClinicsPlanner()
