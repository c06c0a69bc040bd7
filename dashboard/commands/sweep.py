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
from geodata.language.messages import join, tr, tr_later, trn

if TYPE_CHECKING:
    from planning.contract.scenario import Scenario
    from planning.contract.situation import Situation
    from planning.sweeps.batch import Batch, Row
    from planning.sweeps.solvers import Solvers

HELP = tr_later("Solve every combination of some settings' values, and write a row for each.")
_SLIDER_POINTS = 10
_WRITE_EVERY_S = 1
_MOST_FAULTS = 5
_VALUE = re.compile(r"""(?:"[^"]*"|\[[^\]]*\]|\{[^}]*\}|[^,])+""")  # a comma in quotes or brackets is part of it


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scenario_arguments(parser)
    parser.add_argument(
        "--vary", action="append", default=[], metavar="KEY=A,B,C", help=tr("a KEY alone goes across its slider")
    )
    parser.add_argument("--each", metavar="COLUMN", help=tr("repeat for each value of this column of the villages"))
    parser.add_argument("--out", type=Path, required=True, metavar="sweep.csv", help=tr("run again to resume"))
    flags.add_solver_arguments(parser)
    parser.add_argument("--jobs", type=_jobs, metavar="N", help=tr("solves at once; default: one for each core"))
    parser.add_argument("--scheduler", metavar="ADDRESS", help=tr("solve on this Dask cluster"))


def run(arguments: argparse.Namespace) -> int:
    from planning.contract.planner import planner_named
    from planning.runtime.loading import situation_for
    from planning.runtime.solving import method_module
    from planning.sweeps.areas import split_by
    from planning.sweeps.batch import Batch
    from planning.sweeps.journal import Journal

    scenario = flags.scenario_from(arguments)
    if not arguments.vary and not arguments.each:
        raise InputError(tr("Say what to sweep: --vary KEY=A,B,C, or --each COLUMN, or both."))
    method_module(planner_named(scenario.planner), arguments.method)
    flags.check_output(arguments, scenario)
    flags.show_progress(tr("Reading the data and working out travel…"))
    areas = split_by(scenario, arguments.each) if arguments.each else {"": scenario}
    axes = _axes(scenario, arguments.vary, None if arguments.each else situation_for(scenario))
    journal = Journal(Path(f"{arguments.out}.resume"), arguments.time_limit, arguments.seed)
    batch = Batch(areas, axes, journal, **flags.solver_options(arguments))
    if batch.resumed_rows:
        _tell(
            tr(
                "Carrying on: {done:,} of {total:,} rows were solved before.",
                done=batch.resumed_rows,
                total=len(batch.rows),
            )
        )
    try:
        with closing(_solvers(arguments, len(batch.rows) - batch.resumed_rows)) as solvers:
            _follow(batch, solvers, arguments)
    except KeyboardInterrupt:
        _tell(tr("Stopped. Run the same command again to carry on from here."))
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
            raise InputError(tr('--vary names "{key}" twice. Give all its values at once, as in {key}=A,B,C.', key=key))
        if key.partition(".")[0] in ("planner", "format"):
            raise InputError(tr('"{key}" cannot be varied. Sweep each planner from its own scenario.', key=key))
        words = [word.strip() for word in _VALUE.findall(text) if word.strip()]
        if not key or (equals and not words):
            raise InputError(
                tr('--vary "{flag}" needs a key, an equals sign and values, as in radius_km=2,3,4.', flag=flag)
            )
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
        raise InputError(
            tr(
                '"{key}" has no slider, so give its values, as in {key}=A,B,C. {suggestion}',
                key=key,
                suggestion=suggest(key, known),
            )
        )
    return known[key].spread(_SLIDER_POINTS)


def _solvers(arguments: argparse.Namespace, tasks: int) -> Solvers:
    from planning.sweeps.cluster import ClusterSolvers
    from planning.sweeps.solvers import LocalSolvers

    if arguments.scheduler is None:
        return LocalSolvers(arguments.jobs, tasks)
    flags.show_progress(tr("Connecting to {address}…", address=arguments.scheduler))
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
            line = tr("{done:,} of {total:,} rows", done=max(done, told), total=total)
            if left := _time_left(now - started, done, batch):
                line = tr("{progress}, about {time} left", progress=line, time=left)
            flags.show_progress(line)
            if done > told and not sys.stderr.isatty():
                _tell(line)
            told = max(done, told)
            was_idle, idle = idle, not running and done < total and not solvers.capacity
            if idle and not was_idle:
                _tell(tr("The cluster has no workers. Waiting for one to join…"))
    finally:
        write()


def _time_left(seconds: float, done: int, batch: Batch) -> str:
    solved, left = done - batch.resumed_rows, len(batch.rows) - done
    if solved < 2 or not left:
        return ""
    left_s = seconds * left / solved
    if left_s < 90:
        return tr("{seconds:.0f} s", seconds=left_s)
    return tr("{minutes:.0f} min", minutes=left_s / 60) if left_s < 5400 else tr("{hours:.1f} h", hours=left_s / 3600)


def _report(batch: Batch, out: Path) -> int:

    counts: Counter[str] = Counter(row.status for row in batch.rows)
    faults = list({row.outcome: row for row in batch.rows if isinstance(row.outcome, str)}.values())
    for row in faults[:_MOST_FAULTS]:
        _tell(f"{_named(row)}: {row.outcome}")
    if len(faults) > _MOST_FAULTS:
        _tell(trn("…and {count:,.0f} other error.", "…and {count:,.0f} other errors.", len(faults) - _MOST_FAULTS))
    if counts["error"] == len(batch.rows):
        return flags.BAD_INPUT
    values = {"file": str(out), "outcomes": _outcomes(counts)}
    print(
        trn(
            "Wrote {count:,.0f} row to {file}: {outcomes}.",
            "Wrote {count:,.0f} rows to {file}: {outcomes}.",
            len(batch.rows),
            **values,
        )
    )
    if batch.broken_off:
        _tell(tr("Run the same command again to retry only the searches that failed."))
    if counts["optimal"] or counts["feasible"]:
        return 0
    _tell(tr('No row has a plan. The column "reason" says which limit is at fault.'))
    return flags.NO_PLAN


def _outcomes(counts: Counter[str]) -> str:
    words = {
        "optimal": trn("{count:,} proven best", "{count:,} proven best", counts["optimal"]),
        "feasible": tr("{count:,} with a plan not proven best", count=counts["feasible"]),
        "infeasible": tr("{count:,} with no possible plan", count=counts["infeasible"]),
        "no_plan": tr("{count:,} with no plan found in time", count=counts["no_plan"]),
        "error": tr("{count:,} with an error", count=counts["error"]),
    }
    return join(", ", [each for status, each in words.items() if counts[status]])


def _named(row: Row) -> str:
    settings = (f"{key}={flags.flag_words(value)}" for key, value in row.point.changes.items())
    return ", ".join(filter(None, (row.area, *settings))) or tr("The villages without an area")


def _tell(line: str) -> None:
    flags.show_progress("")
    print(line, file=sys.stderr, flush=True)


def _jobs(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 10_000:
        raise argparse.ArgumentTypeError(
            tr('"{text}" is not a number of solves. Give a whole number, 1 or more.', text=text)
        )
    return int(text)
