"""The health worker planner."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from geodata.language.messages import tr_later
from planning.contract.parameters import Slider
from planning.contract.planner import Method, Planner, Study
from planning.contract.situation import Situation
from planning.planners.chw import evaluate
from planning.planners.chw.parameters import ChwParameters
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.presentation import describe, spreadsheet, story, work
from planning.planners.chw.problem import BASE, WORKER, ChwProblem, prepare

_STAFF = ("cost", "workers", "supervisors", "road_km")


class ChwPlanner(Planner[ChwParameters, ChwProblem, ChwPlan]):
    name = "chw"
    title = tr_later("Health workers")
    question = tr_later("How many community health workers and supervisors, where, and on which rounds?")
    citation = (
        "Cherkesly, Rancourt and Smilowitz (2017). A set-partitioning formulation for community healthcare network "
        "design in underserved areas. CIRRELT-2017-24."
    )
    methods: ClassVar[Mapping[str, Method]] = {
        "auto": Method(tr_later("Fastest (recommended)"), "planning.planners.chw.solver.auto"),
        "paper": Method(tr_later("The study's integer program"), "planning.planners.chw.study.paper"),
        "two-step": Method(tr_later("Workers first, then supervisors"), "planning.planners.chw.study.two_step"),
    }
    lock_roles = (WORKER, BASE)
    studies = (
        Study(tr_later("Longer daily routes"), ("max_route_km",), (*_STAFF, "supervisor_work_hours")),
        Study(tr_later("A wider walking limit"), ("radius_km",), (*_STAFF, "mean_walk_km")),
        Study(tr_later("More people per worker"), ("max_people",), _STAFF),
        Study(tr_later("Shorter or longer visits"), ("visit_hours",), (*_STAFF, "supervisor_work_hours")),
        Study(tr_later("What a budget buys"), ("budget",), ("people_reached", "workers", "supervisors")),
    )
    rows_help = spreadsheet.ROWS_HELP
    parameters = ChwParameters
    plan = ChwPlan

    prepare = staticmethod(prepare)
    evaluate = staticmethod(evaluate.evaluate)
    sheets = staticmethod(describe.sheets)
    describe = staticmethod(describe.describe)
    story = staticmethod(story.story)
    work = staticmethod(work.work)
    to_rows = staticmethod(spreadsheet.to_rows)
    from_rows = staticmethod(spreadsheet.from_rows)

    def maximises(self, parameters: ChwParameters) -> bool:
        return parameters.budget is not None

    def sliders(self, problem: ChwProblem) -> Mapping[str, Slider]:
        """A budget that runs to about what it costs to reach everybody, in round steps."""
        limits, people = problem.parameters, problem.people[problem.underserved]
        workers = float(np.ceil(people / limits.max_people).sum())
        top = max(20, workers * (limits.chw_salary + limits.supervisor_salary / 6))
        power = 10 ** math.floor(math.log10(top / 20))
        step = max(factor * power for factor in (1, 2, 5) if factor * power <= top / 20)
        return {"budget": (step, step * math.ceil(top / step), step)}

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        """Where every village is near a facility, a shorter distance, so that there is something to plan."""
        nearest_km = prepare(situation, ChwParameters()).facility_flat_km
        if not len(nearest_km) or nearest_km.max() > ChwParameters().facility_km:
            return {}
        return {"facility_km": math.floor(2 * float(np.median(nearest_km))) / 2}

    def usual_seconds(self, problem: ChwProblem) -> float:
        return float(np.interp(problem.underserved.sum(), (80, 200, 3000), (5, 15, 45)))


PLANNER = ChwPlanner()
