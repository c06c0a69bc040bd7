"""`carereach access`."""

import argparse
import sys
from pathlib import Path

from dashboard.commands import arguments as flags
from geodata.language.messages import compose, tr, tr_later

HELP = tr_later("Work out who is how far from care today.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scenario_arguments(parser)
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help=tr("each village's time: .csv; the surface: .tif; or any file that `carereach export` writes"),
    )
    parser.add_argument("--as", dest="kind", choices=("report", "map", "sheets"), help=tr("what a .pdf holds"))
    parser.add_argument("--size", choices=("a4", "slide"), default="a4", help=tr("of the map; default: a4"))
    parser.add_argument("--table", metavar="TITLE", help=tr("another table for a .csv, such as Catchments"))


def run(arguments: argparse.Namespace) -> int:
    from dashboard.exports.access import RASTERS, check_name, export_access
    from dashboard.exports.subject import Subject
    from dashboard.views.described_access import DescribedAccess
    from planning.access.analysis import for_surface_alone
    from planning.access.presentation import figures, method
    from planning.runtime.cautions import caution_lines

    out, options = arguments.out, {"kind": arguments.kind, "size": arguments.size, "table": arguments.table}
    scenario = given = flags.scenario_from(arguments)
    if out:
        check_name(out, **options)
        flags.check_output(arguments, scenario)
    if is_raster := bool(out and out.suffix.lower() in RASTERS):
        scenario = for_surface_alone(scenario)
    described = DescribedAccess.of(scenario)
    flags.show_progress(tr("Reading the data and working out travel…"))
    try:
        access, lines = described.access, []
        if is_raster:
            lines.append(method.surface_words(access))
        else:
            lines += [
                compose("{words}.", words=words) for words in (figures.headline(access), described.not_reached) if words
            ]
            lines.append(described.quality)
            lines += [
                compose("  {line}", line=tr("{label}: {value}", label=each.label, value=each.show()))
                for each in described.evaluation.figures
            ]
            lines += method.notes(access)
        told = caution_lines(described.cautions, advice=True) if scenario is given else []
        warnings = export_access(Subject(described), out, **options) if out else tuple(method.warnings(access))
    finally:
        flags.show_progress("")
    told += [
        tr("Warning: {words}", words=each)
        for each in warnings
        if not any(str(line).startswith(str(each)) for line in told)
    ]
    for line in told:
        print(line, file=sys.stderr)
    for line in [*lines, *([tr("Wrote {file}.", file=str(out))] if out else [])]:
        print(line)
    return 0
