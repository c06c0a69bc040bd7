"""The tours planner."""

from collections.abc import Mapping
from typing import Any, ClassVar

from planning.parameters import Slider
from planning.planner import Method, Planner, Study
from planning.situation import Situation
from planning.tours import describe, evaluate, itinerary, problem, rows, sizing, story
from planning.tours.parameters import ToursParameters
from planning.tours.plan import ToursPlan
from planning.tours.problem import ToursProblem

_COSTS = ("mean_walk_km", "uncovered", "unproductive")


class ToursPlanner(Planner[ToursParameters, ToursProblem, ToursPlan]):
    name = "tours"
    title = "Mobile tours"
    question = "Which villages should a mobile unit stop in, and in what order?"
    citation = (
        "Doerner, Focke and Gutjahr (2007). Multicriteria tour planning for mobile healthcare facilities in a "
        "developing country."
    )
    methods: ClassVar[Mapping[str, Method]] = {
        "auto": Method("Automatic", "planning.tours.auto"),
        "p-aco": Method("The study's ant colony (P-ACO)", "planning.tours.p_aco"),
        "vega": Method("The study's first genetic search (VEGA)", "planning.tours.vega"),
        "moga": Method("The study's second genetic search (MOGA)", "planning.tours.moga"),
        "exact": Method("The study's exact model (small areas)", "planning.tours.exact"),
    }
    lock_roles = (problem.STOP, problem.DEPOT)
    studies = (
        Study("How many units?", ("units",), _COSTS),
        Study("How long a tour?", ("period_hours",), _COSTS),
        Study("How far can people walk?", ("walk_km",), ("uncovered", "unproductive")),
    )
    rows_help = rows.ROWS_HELP
    parameters = ToursParameters
    plan = ToursPlan

    prepare = staticmethod(problem.prepare)
    evaluate = staticmethod(evaluate.evaluate)
    describe = staticmethod(describe.describe)
    story = staticmethod(story.story)
    sheets = staticmethod(itinerary.sheets)
    to_rows = staticmethod(rows.to_rows)
    from_rows = staticmethod(rows.from_rows)

    def sliders(self, problem: ToursProblem) -> Mapping[str, Slider]:
        return sizing.sliders(problem)

    def starting_values(self, situation: Situation) -> Mapping[str, Any]:
        return sizing.starting_values(situation)

    def usual_seconds(self, problem: ToursProblem) -> float:
        return min(30, max(3, round(len(problem.people) / 50)))


PLANNER = ToursPlanner()
