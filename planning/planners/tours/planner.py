"""The tours planner."""

from collections.abc import Mapping
from typing import Any, ClassVar

from geodata.language.messages import tr_later
from planning.contract.parameters import Slider
from planning.contract.planner import Method, Planner, Study
from planning.contract.situation import Situation
from planning.planners.tours import evaluate, problem
from planning.planners.tours.fronts import ceiling
from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.presentation import describe, itinerary, ranges, spreadsheet, story, work
from planning.planners.tours.problem import ToursProblem

_COSTS = ("mean_walk_km", "uncovered", "unproductive")


class ToursPlanner(Planner[ToursParameters, ToursProblem, ToursPlan]):
    name = "tours"
    title = tr_later("Mobile tours")
    question = tr_later("Which villages should a mobile unit stop in, and in what order?")
    citation = (
        "Doerner, Focke and Gutjahr (2007). Multicriteria tour planning for mobile healthcare facilities in a "
        "developing country."
    )
    methods: ClassVar[Mapping[str, Method]] = {
        "auto": Method(tr_later("Automatic"), "planning.planners.tours.solver.auto"),
        "p-aco": Method(tr_later("The study's ant colony (P-ACO)"), "planning.planners.tours.study.p_aco"),
        "vega": Method(tr_later("The study's first genetic search (VEGA)"), "planning.planners.tours.study.vega"),
        "moga": Method(tr_later("The study's second genetic search (MOGA)"), "planning.planners.tours.study.moga"),
        "exact": Method(tr_later("The study's exact model (small areas)"), "planning.planners.tours.study.exact"),
    }
    lock_roles = (problem.STOP, problem.DEPOT)
    studies = (
        Study(tr_later("How many units?"), ("units",), _COSTS),
        Study(tr_later("How long a tour?"), ("period_hours",), _COSTS),
        Study(tr_later("How far can people walk?"), ("walk_km",), ("uncovered", "unproductive")),
    )
    rows_help = spreadsheet.ROWS_HELP
    trade_offs = True
    parameters = ToursParameters
    plan = ToursPlan

    prepare = staticmethod(problem.prepare)
    evaluate = staticmethod(evaluate.evaluate)
    front_proof = staticmethod(ceiling.front_proof)
    describe = staticmethod(describe.describe)
    story = staticmethod(story.story)
    sheets = staticmethod(itinerary.sheets)
    work = staticmethod(work.work)
    to_rows = staticmethod(spreadsheet.to_rows)
    from_rows = staticmethod(spreadsheet.from_rows)

    def sliders(self, problem: ToursProblem) -> Mapping[str, Slider]:
        return ranges.sliders(problem)

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        return ranges.starting_values(situation)

    def usual_seconds(self, problem: ToursProblem) -> float:
        return min(30, max(3, round(len(problem.people) / 50)))


PLANNER = ToursPlanner()
