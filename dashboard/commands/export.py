"""`carereach export`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.commands import arguments as flags
from dashboard.commands.solve import report_no_plan, solve_chain
from geodata.errors import InputError
from geodata.language.messages import tr, tr_later

if TYPE_CHECKING:
    from planning.contract.result import Result
    from planning.contract.scenario import Scenario

HELP = tr_later("Write a plan as a map, a report or data, by the file's extension.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scenario_arguments(parser)
    parser.add_argument("--plan", type=Path, metavar="plan.json", help=tr("without it, the scenario is solved first"))
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help=tr(
            "map: .png .svg .html; report: .pdf .docx; tables: .xlsx .csv .zip; GIS: .gpkg .geojson; "
            "phone: .gpx .kml; calendar: .ics"
        ),
    )
    parser.add_argument(
        "--as",
        dest="kind",
        choices=("report", "map", "sheets", "catchments", "notices", "microplan", "calendars", "data"),
        help=tr(
            "what the file holds: microplan for .xlsx, calendars (one for each team) for .zip, the others for .pdf"
        ),
    )
    parser.add_argument("--team", type=int, metavar="N", help=tr("only this team's calendar or field sheet"))
    parser.add_argument(
        "--step", metavar="PLANNER", help=tr("of a plan that builds on others, only this planner's part")
    )
    parser.add_argument("--size", choices=("a4", "slide"), default="a4", help=tr("of the map; default: a4"))
    parser.add_argument("--bounds", type=float, nargs=4, metavar=("W", "S", "E", "N"), help=tr("map only this part"))
    parser.add_argument("--view", action="append", default=[], metavar="KEY=VALUE", help=tr("such as day=3"))
    parser.add_argument("--table", metavar="TITLE", help=tr("the table that a .csv holds; default: the first"))
    flags.add_solver_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from dashboard.exports.formats import check_settings, checked_kind, export_plan
    from planning.contract.result import load_result

    options = {"kind": arguments.kind, "size": arguments.size, "table": arguments.table}
    view = dict(flags.split_pair("--view", pair) for pair in arguments.view)
    kind = checked_kind(arguments.out, **options, team=arguments.team)
    flags.check_writable(arguments.out)
    scenario = flags.scenario_from(arguments)
    if any(arguments.out.resolve() == file for file in (*scenario.data.files(), scenario.report.logo_file)):
        raise InputError(
            tr("{file} is one of the scenario's data files. Give the export another name.", file=str(arguments.out))
        )
    check_settings(scenario, kind)
    result = load_result(arguments.plan) if arguments.plan else None
    if result:
        scenario = _as_solved(scenario, result, [flags.split_pair("--set", pair)[0] for pair in arguments.set])
    flags.show_progress(tr("Reading the data and working out travel…"))
    told = flags.warn_of_data(scenario)
    if result is None:
        scenario, result = solve_chain(scenario, arguments)
    if result.plan is None:
        return report_no_plan(result)
    flags.show_progress(tr("Writing {file}…", file=arguments.out.name))
    try:
        warnings = export_plan(
            scenario,
            result,
            arguments.out,
            view=view,
            bounds=arguments.bounds,
            team=arguments.team,
            step=arguments.step,
            **options,
        )
    finally:
        flags.show_progress("")
    for warning in warnings:
        if not any(str(line).startswith(str(warning)) for line in told):  # there, advice may follow it
            print(tr("Warning: {words}", words=warning), file=sys.stderr)
    print(tr("Wrote {file}.", file=str(arguments.out)))
    return 0


def _as_solved(scenario: Scenario, result: Result, set_keys: list[str]) -> Scenario:
    """The scenario with the settings that the plan file records, apart from those that `--set` gives."""
    if result.planner != scenario.planner:
        raise InputError(
            tr(
                "The plan is for {planned}, but the scenario is for {wanted}. Give the plan's scenario.",
                planned=result.planner,
                wanted=scenario.planner,
            )
        )
    now: dict[str, Any] = {**scenario.parameters.model_dump(mode="json"), "season": scenario.season_in_force}
    then = {**result.parameters, "season": result.season or now["season"]}
    given = {key.removeprefix("parameters.").partition(".")[0] for key in set_keys}
    changes = {key: value for key, value in then.items() if key in now.keys() - given and value != now[key]}
    if not changes:
        return scenario
    print(
        tr("Using the plan file's {keys}, not the scenario's. --set overrides both.", keys=", ".join(changes)),
        file=sys.stderr,
    )
    return scenario.changed(changes)
