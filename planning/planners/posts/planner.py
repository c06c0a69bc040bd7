"""Seasonal posts, in the shape of every planner."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import pandas as pd

from geodata.language.messages import tr, tr_later
from planning.contract.description import Description, Sheet, View
from planning.contract.evaluation import Evaluation
from planning.contract.parameters import Slider
from planning.contract.planner import Method, Planner, Study
from planning.contract.situation import Situation
from planning.contract.work import Work
from planning.planners.posts.evaluate import evaluate
from planning.planners.posts.parameters import PostsParameters
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.presentation import ranges, story
from planning.planners.posts.presentation.describe import describe
from planning.planners.posts.presentation.spreadsheet import HELP, from_rows, to_rows
from planning.planners.posts.presentation.work import work
from planning.planners.posts.problem import POST, VILLAGE_POST, Problem, prepare


class PostsPlanner(Planner[PostsParameters, Problem, PostsPlan]):
    name = "posts"
    title = tr_later("Seasonal posts")
    question = tr_later("Where do we open posts, and in which season, for people who move?")
    citation = (
        "Ndiaye, M. and Alfares, H. (2008). Modeling health care facility location for moving population groups. "
        "Computers & Operations Research 35, 2154–2161."
    )
    methods = MappingProxyType(
        {
            "auto": Method(tr_later("Fast search, with proof"), "planning.planners.posts.solver.auto"),
            "paper": Method(tr_later("The study's own model"), "planning.planners.posts.study.paper"),
        }
    )
    lock_roles = (POST, VILLAGE_POST)
    studies = (
        Study(tr_later("Posts open"), ("max_open",), ("cost", "mean_journey_km", "open")),
        Study(tr_later("Posts open and operated"), ("max_open", "operated"), ("cost", "mean_journey_km")),
        Study(tr_later("Posts operated in each season"), ("operated", "operated"), ("cost", "open")),
        Study(tr_later("People gained for each further post"), ("max_open",), ("people_covered", "people_gained")),
    )
    rows_help = HELP
    parameters = PostsParameters
    plan = PostsPlan

    def prepare(self, situation: Situation, parameters: PostsParameters) -> Problem:
        return prepare(situation, parameters)

    def evaluate(self, problem: Problem, plan: PostsPlan, view: View) -> Evaluation:
        return evaluate(problem, plan, view)

    def describe(self, problem: Problem, plan: PostsPlan, view: View) -> Description:
        return describe(problem, plan, view)

    def story(self, problem: Problem, plan: PostsPlan, view: View, place: int) -> list[str]:
        return story.story(problem, plan, view, place)

    def sheets(self, problem: Problem, plan: PostsPlan, view: View) -> list[Sheet]:
        return story.sheets(problem, plan, view)

    def work(self, problem: Problem, plan: PostsPlan, view: View) -> Work:
        return work(problem, plan)

    def to_rows(self, problem: Problem, plan: PostsPlan, view: View) -> pd.DataFrame:
        return to_rows(problem, plan, view)

    def from_rows(self, problem: Problem, rows: pd.DataFrame) -> PostsPlan:
        return from_rows(problem, rows)

    def question_for(self, parameters: PostsParameters) -> str:
        return tr("Where should the next facilities go?") if parameters.covers else self.question

    def maximises(self, parameters: PostsParameters) -> bool:
        return parameters.covers

    def needs_every_season(self, parameters: PostsParameters) -> bool:
        return parameters.seasonal_roads

    def sliders(self, problem: Problem) -> Mapping[str, Slider]:
        return ranges.sliders(problem)

    def seasons(self, problem: Problem) -> tuple[str, ...]:
        return problem.seasons

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        return ranges.starting_values(situation)

    def usual_seconds(self, problem: Problem) -> float:
        return 10 if problem.to_serve.sum() * problem.candidate.sum() <= 1_000_000 else 40


PLANNER = PostsPlanner()
