"""Plan rural health services on real road distances. This is the whole Python interface: see docs/python.md."""

from importlib.metadata import version
from pathlib import Path

from carereach.access_today import AccessToday, access
from carereach.geography import TravelTables, places, road_graph, travel_tables, trip_line
from geodata.errors import InputError
from geodata.language.locales import checked_locale
from geodata.language.messages import tr
from geodata.language.reader import reading_in
from planning.contract.planner import planner_named
from planning.contract.result import Result, load_result
from planning.contract.scenario import Scenario, load_scenario
from planning.district.chain import with_earlier_solved
from planning.planners.tours.fronts.merging import compare_fronts, front_hypervolume, merge_fronts
from planning.runtime.cautions import with_cautions
from planning.runtime.loading import task_for
from planning.runtime.solving import method_module, solve_task

__version__ = version("carereach")
__all__ = [
    "AccessToday",
    "InputError",
    "Result",
    "Scenario",
    "TravelTables",
    "access",
    "compare_fronts",
    "export",
    "front_hypervolume",
    "load_result",
    "load_scenario",
    "merge_fronts",
    "places",
    "road_graph",
    "solve",
    "travel_tables",
    "trip_line",
]


def solve(scenario: Scenario, *, method: str = "auto", time_limit: float | None = None, seed: int = 0) -> Result:
    """Search for `time_limit` seconds, or until the plan is proven best. The default limit suits the problem's size.

    Limits that allow no plan are not an error: the result then has no `plan`, and says why in `reason`.
    The plans that the scenario builds on are solved first, each within the same limit.
    """
    if time_limit is not None and not 0 < time_limit < float("inf"):
        raise InputError(tr("time_limit cannot be {given}. Give seconds, more than 0.", given=str(time_limit)))
    if not isinstance(seed, int) or not 0 <= seed < 2**31:
        raise InputError(
            tr("seed cannot be {given}. Give a whole number from 0 to {most}.", given=repr(seed), most=2**31 - 1)
        )
    method_module(planner_named(scenario.planner), method)

    def one(each: Scenario, its_method: str) -> Result:
        return solve_task(task_for(each, method=its_method, time_limit=time_limit, seed=seed))

    scenario, blocked = with_earlier_solved(scenario, one)
    return with_cautions(blocked or one(scenario, method), scenario)


def export(
    scenario: Scenario,
    result: Result,
    path: str | Path,
    *,
    kind: str | None = None,
    team: int | None = None,
    step: str | None = None,
    language: str = "en",
) -> tuple[str, ...]:
    """Write a map, a report or data, by the extension of `path`. Returns warnings, such as of faults in the data.

    `kind`, `team`, `step` and `language` are the command line's `--as`, `--team`, `--step` and `--language`.
    """
    from dashboard.exports.formats import export_plan  # drawing is slow to import

    with reading_in(checked_locale(language)):
        return tuple(map(str, export_plan(scenario, result, path, kind=kind, team=team, step=step)))
