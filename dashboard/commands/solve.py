"""`carereach solve`."""

from __future__ import annotations

import argparse
import shlex
import signal
import sys
import threading
from concurrent.futures import wait
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.commands import arguments as flags
from geodata.language.messages import compose, tr, tr_later, trn

if TYPE_CHECKING:
    from planning.contract.result import Result
    from planning.contract.scenario import Scenario
    from planning.district.yardstick import Yardstick
    from planning.runtime.solving import Task
    from planning.toolkit.search import Remedy

HELP = tr_later("Solve a scenario and print a summary.")
_COMPILING = tr_later(
    "This planner is being prepared for this computer, which takes up to a minute, once. "
    "Ctrl+C keeps the best plan so far."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scenario_arguments(parser)
    flags.add_solver_arguments(parser)
    parser.add_argument("--out", type=Path, metavar="plan.json", help=tr("write the plan file"))


def run(arguments: argparse.Namespace) -> int:
    from planning.runtime.cautions import with_cautions
    from planning.runtime.loading import situation_for, task_for, yardstick_for

    scenario = flags.scenario_from(arguments)
    if arguments.out:
        flags.check_output(arguments, scenario)
    flags.show_progress(tr("Reading the data and working out travel…"))
    situation_for(scenario)
    flags.warn_of_data(scenario)
    scenario, result = solve_chain(scenario, arguments)
    result = with_cautions(result, scenario)
    if arguments.out:
        result.save(arguments.out)
    if result.plan is None:
        return report_no_plan(result)
    print(summary(task_for(scenario), result), *against_today(yardstick_for(scenario, result)), sep="\n")
    return 0


def solve_chain(scenario: Scenario, arguments: argparse.Namespace) -> tuple[Scenario, Result]:
    """Solve the plans that it builds on, and then its own. Each gets the time limit."""
    from planning.contract.planner import planner_named
    from planning.district.chain import with_earlier_solved
    from planning.runtime.loading import task_for
    from planning.runtime.solving import method_module

    def solve(each: Scenario, method: str) -> Result:
        return solve_with_progress(task_for(each, **{**flags.solver_options(arguments), "method": method}))

    method_module(planner_named(scenario.planner), arguments.method)
    scenario, blocked = with_earlier_solved(scenario, solve)
    return scenario, blocked or solve(scenario, arguments.method)


def against_today(yardstick: Yardstick) -> list[str]:
    from geodata.wording import people_words
    from planning.district.tables import gained_by, step_name

    table, stage = yardstick.table(), yardstick.stage
    rows = [list(map(str, row)) for row in (["", *table.rows.columns[1:]], *table.rows.to_numpy().tolist())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["", table.title]
    lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if stage.earlier:
        lines.append("")
        lines += [
            tr(
                "{step} gains {people}. {headline}. {quality}.",
                step=step_name(each),
                people=people_words(gained_by(each)),
                headline=each.description.headline,
                quality=each.quality,
            )
            for each in stage.chain
        ]
    return [*lines, *yardstick.notes]


def solve_with_progress(task: Task) -> Result:
    """Solve with a status line. Ctrl+C ends the search and keeps the best plan so far; a second one quits."""
    from planning.runtime.solving import must_compile, solve_task

    def report(result: Result) -> None:
        value = "" if result.objective is None else compose("{value:,.2f}  ", value=result.objective)
        flags.show_progress(
            compose("{seconds:5.1f} s  {value}{quality}", seconds=result.seconds, value=value, quality=result.quality)
        )

    def interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    interrupted = threading.Event()
    if compiler := must_compile(task):
        flags.show_progress("")
        print(_COMPILING, file=sys.stderr)
        task = replace(task, eager=True)
    flags.show_progress(tr("Searching…"))
    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        result = solve_task(task, report=report if sys.stderr.isatty() else None, cancelled=interrupted.is_set)
        while compiler and not interrupted.is_set() and not wait([compiler], 0.05).done:
            pass  # the plan needed no compiled code, but the next one may
        return result
    finally:
        signal.signal(signal.SIGINT, usual)
        flags.show_progress("")


def report_no_plan(result: Result) -> int:
    print(f"{result.quality}. {result.reason}", file=sys.stderr)
    for remedy in result.remedies:
        print(remedy_line(remedy), file=sys.stderr)
    return flags.NO_PLAN


def remedy_line(remedy: Remedy) -> str:
    sets = " ".join(f"--set {shlex.quote(f'{key}={flags.flag_words(new)}')}" for key, new in remedy.changes.items())
    return f"  {remedy.label} ({sets})" if sets else f"  {remedy.label}"


def summary(task: Task, result: Result) -> str:
    from planning.contract.currency import in_currency, with_currency
    from planning.contract.people import villages_and_people
    from planning.contract.planner import planner_named

    planner = planner_named(task.planner)
    problem, plan = planner.prepare(task.situation, task.parameters), planner.plan.model_validate(result.plan)
    with in_currency(task.currency):
        description = planner.describe(problem, plan, {})
    figures = [with_currency(figure, task.currency) for figure in planner.evaluate(problem, plan, {}).figures]
    width = max(len(str(figure.label)) for figure in figures)
    lines = [
        description.headline,
        tr("{quality}, after {seconds:.1f} s.", quality=result.quality, seconds=result.seconds),
    ]
    lines += [*result.warnings, *map(remedy_line, description.suggestions), ""]
    lines += [f"  {figure.label:<{width}}  {figure.show()}" for figure in figures]
    notes = [*([result.front_proof.explanation] if result.front_proof else []), *description.notes]
    if task.situation.travel.basis == "straight":
        notes.append(tr("There are no roads or travel table, so distances are straight lines."))
    if left := sorted(result.unserved, key=lambda village: -village.population):
        places = task.situation.places
        villages = villages_and_people(places, [places.village_numbers[village.id] for village in left])
        notes.append(tr("Not reached: {villages}.", villages=villages))
        notes += [f"  {village.name}: {village.reason}" for village in left[:10]]
        if (more := len(left) - 10) > 0:
            rest = trn(
                "…and {count} more, listed in the plan file.", "…and {count} more, listed in the plan file.", more
            )
            notes.append(f"  {rest}")
    return "\n".join(map(str, lines + (["", *notes] if notes else [])))
