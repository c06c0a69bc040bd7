"""`carereach sweep`."""

from __future__ import annotations

import argparse
import math
import re
import sys
import time
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.commands import arguments as flags
from geodata.errors import InputError, suggest

if TYPE_CHECKING:
    from planning.contract.scenario import Scenario
    from planning.contract.situation import Situation
    from planning.sweeps.batch import Batch, Row
    from planning.sweeps.solvers import Solvers

HELP = "Solve every combination of some settings' values, and write a row for each."
_SLIDER_POINTS = 10
_WRITE_EVERY_S = 1
_MOST_FAULTS = 5
_VALUE = re.compile(r"""(?:"[^"]*"|\[[^\]]*\]|\{[^}]*\}|[^,])+""")  # a comma in quotes or brackets is part of it
_STATUS_WORDS = {
    "optimal": "proven best",
    "feasible": "with a plan not proven best",
    "infeasible": "with no possible plan",
    "no_plan": "with no plan found in time",
    "error": "with an error",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scenario_arguments(parser)
    parser.add_argument(
        "--vary", action="append", default=[], metavar="KEY=A,B,C", help="a KEY alone goes across its slider"
    )
    parser.add_argument("--each", metavar="COLUMN", help="repeat for each value of this column of the villages")
    parser.add_argument("--out", type=Path, required=True, metavar="sweep.csv", help="run again to resume")
    flags.add_solver_arguments(parser)
    parser.add_argument("--jobs", type=_jobs, metavar="N", help="solves at once; default: one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster")


def run(arguments: argparse.Namespace) -> int:
    from planning.contract.planner import planner_named
    from planning.runtime.loading import situation_for
    from planning.runtime.solving import method_module
    from planning.sweeps.areas import split_by
    from planning.sweeps.batch import Batch
    from planning.sweeps.journal import Journal

    scenario = flags.scenario_from(arguments)
    if not arguments.vary and not arguments.each:
        raise InputError("Say what to sweep: --vary KEY=A,B,C, or --each COLUMN, or both.")
    method_module(planner_named(scenario.planner), arguments.method)
    flags.check_output(arguments, scenario)
    flags.show_progress("Reading the data and working out travel…")
    areas = split_by(scenario, arguments.each) if arguments.each else {"": scenario}
    axes = _axes(scenario, arguments.vary, None if arguments.each else situation_for(scenario))
    journal = Journal(Path(f"{arguments.out}.resume"), arguments.time_limit, arguments.seed)
    batch = Batch(areas, axes, journal, **flags.solver_options(arguments))
    if batch.resumed_rows:
        _tell(f"Carrying on: {batch.resumed_rows:,} of {len(batch.rows):,} rows were solved before.")
    try:
        with closing(_solvers(arguments, len(batch.rows) - batch.resumed_rows)) as solvers:
            _follow(batch, solvers, arguments)
    except KeyboardInterrupt:
        _tell("Stopped. Run the same command again to carry on from here.")
        return flags.INTERRUPTED
    finally:
        flags.show_progress("")
    if not batch.broken_off:
        journal.discard()
    return _report(batch, arguments.out)


def _axes(scenario: Scenario, varied: list[str], situation: Situation | None) -> dict[str, list[Any]]:
    axes = {}
    for flag in varied:
        key, equals, text = flag.partition("=")
        key = key.strip().removeprefix("parameters.")
        if key in axes:
            raise InputError(f'--vary names "{key}" twice. Give all its values at once, as in {key}=A,B,C.')
        if key.partition(".")[0] in ("planner", "format"):
            raise InputError(f'"{key}" cannot be varied. Sweep each planner from its own scenario.')
        words = [word.strip() for word in _VALUE.findall(text) if word.strip()]
        if not key or (equals and not words):
            raise InputError(f'--vary "{flag}" needs a key, an equals sign and values, as in radius_km=2,3,4.')
        values = [flags.typed_value(scenario, key, word) for word in words] or _across_slider(scenario, key, situation)
        axes[key] = [value for at, value in enumerate(values) if value not in values[:at]]
    return axes


def _across_slider(scenario: Scenario, key: str, situation: Situation | None) -> list[Any]:
    from planning.contract.controls import controls_for
    from planning.contract.planner import planner_named

    planner = planner_named(scenario.planner)
    problem = planner.prepare(situation, scenario.parameters) if situation else None
    known = {name: each for name, each in controls_for(planner, scenario.parameters, problem).items() if each.stops}
    if key not in known:
        raise InputError(f'"{key}" has no slider, so give its values, as in {key}=A,B,C. {suggest(key, known)}')
    return known[key].spread(_SLIDER_POINTS)


def _solvers(arguments: argparse.Namespace, tasks: int) -> Solvers:
    from planning.sweeps.cluster import ClusterSolvers
    from planning.sweeps.solvers import LocalSolvers

    if arguments.scheduler is None:
        return LocalSolvers(arguments.jobs, tasks)
    flags.show_progress(f"Connecting to {arguments.scheduler}…")
    return ClusterSolvers(arguments.scheduler, arguments.jobs)


def _follow(batch: Batch, solvers: Solvers, arguments: argparse.Namespace) -> None:
    """Run the sweep, with its progress on standard error and its file kept up to date."""
    from dashboard.exports.data.sweep_csv import write_sweep

    def write() -> None:
        if any(row.status not in ("waiting", "error") for row in batch.rows):  # or an earlier file stays as it is
            write_sweep(arguments.out, batch.rows, arguments.each)

    def warn(area: str, scenario: Scenario) -> None:
        warned.update(flags.warn_of_data(scenario, area, warned))

    warned: set[str] = set()
    started, total, told = time.monotonic(), len(batch.rows), batch.resumed_rows
    written, written_at, idle = 0, -math.inf, False
    try:
        for running in batch.run(solvers, warn):
            done, now = sum(row.outcome is not None for row in batch.rows), time.monotonic()
            if done > written and now - written_at > _WRITE_EVERY_S:
                with suppress(InputError):  # she may be looking at it in Excel, which locks it; the last write tells
                    write()
                written, written_at = done, time.monotonic()
            line = f"{max(done, told):,} of {total:,} rows{_time_left(now - started, done, batch)}"
            flags.show_progress(line)
            if done > told and not sys.stderr.isatty():
                _tell(line)
            told = max(done, told)
            was_idle, idle = idle, not running and done < total and not solvers.capacity
            if idle and not was_idle:
                _tell("The cluster has no workers. Waiting for one to join…")
    finally:
        write()


def _time_left(seconds: float, done: int, batch: Batch) -> str:
    solved, left = done - batch.resumed_rows, len(batch.rows) - done
    if solved < 2 or not left:
        return ""
    left_s = seconds * left / solved
    amount = (
        f"{left_s:.0f} s" if left_s < 90 else f"{left_s / 60:.0f} min" if left_s < 5400 else f"{left_s / 3600:.1f} h"
    )
    return f", about {amount} left"


def _report(batch: Batch, out: Path) -> int:
    from geodata.wording import counted

    counts = Counter(row.status for row in batch.rows)
    faults = list({row.outcome: row for row in batch.rows if isinstance(row.outcome, str)}.values())
    for row in faults[:_MOST_FAULTS]:
        _tell(f"{_named(row)}: {row.outcome}")
    if len(faults) > _MOST_FAULTS:
        _tell(f"…and {counted(len(faults) - _MOST_FAULTS, 'other error')}.")
    if counts["error"] == len(batch.rows):
        return flags.BAD_INPUT
    parts = [f"{counts[status]:,} {words}" for status, words in _STATUS_WORDS.items() if counts[status]]
    print(f"Wrote {counted(len(batch.rows), 'row')} to {out}: {', '.join(parts)}.")
    if batch.broken_off:
        _tell("Run the same command again to retry only the searches that failed.")
    if counts["optimal"] or counts["feasible"]:
        return 0
    _tell('No row has a plan. The column "reason" says which limit is at fault.')
    return flags.NO_PLAN


def _named(row: Row) -> str:
    settings = (f"{key}={flags.flag_words(value)}" for key, value in row.point.changes.items())
    return ", ".join(filter(None, (row.area, *settings))) or "The villages without an area"


def _tell(line: str) -> None:
    flags.show_progress("")
    print(line, file=sys.stderr, flush=True)


def _jobs(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 10_000:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of solves. Give a whole number, 1 or more.')
    return int(text)
