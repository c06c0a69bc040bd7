"""The shape that every planner has."""

import importlib
import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

import pandas as pd
from pydantic import BaseModel, ConfigDict

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from planning import planners
from planning.contract.description import Description, Sheet, View
from planning.contract.evaluation import Evaluation
from planning.contract.parameters import Parameters, Slider
from planning.contract.situation import LockRole, Situation
from planning.contract.work import Work
from planning.toolkit.front_proof import FrontProof, Planes

_FIRST = ("chw", "tours", "clinics", "doctors", "posts")  # in the order of their pages; any other follows by name
_FOUND = [module.name for module in pkgutil.iter_modules(planners.__path__) if module.ispkg]
PLANNER_NAMES = (*(name for name in _FIRST if name in _FOUND), *sorted(set(_FOUND) - set(_FIRST)))


class PlanPart(BaseModel):
    """The base of a plan and its parts, in the form of the plan file: places by id, and fields of None left out."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)


ParametersT = TypeVar("ParametersT", bound=Parameters)
ProblemT = TypeVar("ProblemT")
PlanT = TypeVar("PlanT", bound=PlanPart)


@dataclass(frozen=True)
class Method:
    """A solver: a module with `solve(problem, search)` and, if it has compiled code, `warm_up()`.

    One that can make a first plan without that code sets `STARTS_AT_ONCE`, and calls `search.wait_for_compiler()`.
    It is named and not imported, so that the dashboard's own process never loads numba or HiGHS.
    """

    label: str
    module: str


@dataclass(frozen=True)
class Study:
    """One of the study's own analyses: a curve over one setting, or a heat map over two."""

    label: str
    keys: tuple[str, ...]  # a per-season key stands for its first season, or for two seasons if given twice
    figures: tuple[str, ...]
    settings: Mapping[str, Any] = field(default_factory=dict)  # that it sets at every point, as the study did


class Planner(ABC, Generic[ParametersT, ProblemT, PlanT]):
    """`PLANNER` in `planners/NAME/planner.py`. All but the methods run on every redraw, so they are quick."""

    name: ClassVar[str]
    title: ClassVar[str]
    question: ClassVar[str]
    citation: ClassVar[str]
    methods: ClassVar[Mapping[str, Method]]  # "auto" first
    lock_roles: ClassVar[tuple[LockRole, ...]]
    studies: ClassVar[tuple[Study, ...]]
    rows_help: ClassVar[str]  # how to fill in the spreadsheet of `to_rows`
    trade_offs: ClassVar[bool] = False  # its plan is a set of them, with no one objective
    parameters: type[ParametersT]
    plan: type[PlanT]

    @abstractmethod
    def prepare(self, situation: Situation, parameters: ParametersT) -> ProblemT:
        """The problem as plain arrays. Raises InputError for unusable data, but not for limits that allow no plan."""

    @abstractmethod
    def evaluate(self, problem: ProblemT, plan: PlanT, view: View) -> Evaluation:
        """Check any plan against every rule and lock, and compute its figures.

        The plan may come from other settings, another season or the user's spreadsheet: whatever is wrong with it,
        an impassable leg included, is a Breach. Only an id that is not in the data is an InputError.
        """

    @abstractmethod
    def describe(self, problem: ProblemT, plan: PlanT, view: View) -> Description:
        """The plan for people. It works for a plan that breaks rules, too."""

    @abstractmethod
    def story(self, problem: ProblemT, plan: PlanT, view: View, place: int) -> list[str]:
        """A few sentences on what the plan means for one village or facility."""

    @abstractmethod
    def sheets(self, problem: ProblemT, plan: PlanT, view: View) -> list[Sheet]:
        """The field sheets."""

    @abstractmethod
    def to_rows(self, problem: ProblemT, plan: PlanT, view: View) -> pd.DataFrame:
        """The plan as one simple table that a user can overwrite with today's arrangement."""

    @abstractmethod
    def from_rows(self, problem: ProblemT, rows: pd.DataFrame) -> PlanT:
        """The plan in such a table. It has the columns of `to_rows`, all text, and its index is the file's row."""

    def work(self, problem: ProblemT, plan: PlanT, view: View) -> Work:
        """Who goes where and when, in the whole plan. It works for a plan that breaks rules, too."""
        return Work()

    def front_proof(self, parameters: ParametersT, plan: PlanT, planes: Planes) -> FrontProof | None:
        """For a set of trade-offs: what follows from the planes that its solver offered with it."""
        return None

    def question_for(self, parameters: ParametersT) -> str:
        """What a plan with these settings answers."""
        return self.question

    def maximises(self, parameters: ParametersT) -> bool:
        return False

    def needs_every_season(self, parameters: ParametersT) -> bool:
        return False

    def sliders(self, problem: ProblemT) -> Mapping[str, Slider]:
        """Ranges that suit this data better than the declared ones. They must not move with the setting itself."""
        return {}

    def seasons(self, problem: ProblemT) -> tuple[str, ...]:
        """The seasons that a per-season setting has parts for."""
        return ()

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        """Settings that suit newly loaded data better than the defaults. Only the dashboard uses them."""
        return {}

    def usual_seconds(self, problem: ProblemT) -> float:
        """How long to search when nobody says."""
        return 10


AnyPlanner = Planner[Any, Any, Any]


def planner_named(name: str) -> AnyPlanner:
    if name not in PLANNER_NAMES:
        raise InputError(
            tr('There is no planner called "{name}". {hint}', name=name, hint=suggest(name, PLANNER_NAMES))
        )
    planner: AnyPlanner = importlib.import_module(f"planning.planners.{name}.planner").PLANNER
    return planner
