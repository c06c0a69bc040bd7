"""`carereach matrix`."""

import argparse
import sys
from pathlib import Path

from dashboard.commands import arguments as flags
from geodata.language.messages import tr, tr_later, trn

HELP = tr_later("Write the distances, driving times and walking times between all places.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scenario_arguments(parser)
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="travel.csv",
        help=tr("from,to,km,hours,drive_km,walk_hours; - prints it"),
    )


def run(arguments: argparse.Namespace) -> int:
    from geodata.files import replacing
    from geodata.travel.csv_file import write_travel
    from planning.runtime.cautions import cautions_for
    from planning.runtime.loading import geography_for

    scenario, printing = flags.scenario_from(arguments), str(arguments.out) == "-"
    if not printing:
        flags.check_output(arguments, scenario)
    flags.show_progress(tr("Reading the data…"))
    geography = geography_for(scenario)
    places, season = geography.region.places, scenario.season_in_force
    travel = geography.travel(season, lambda done: flags.show_progress(tr("Working out travel: {done:.0%}", done=done)))
    flags.warn_of_data(scenario)
    cautions = cautions_for(scenario)
    for finding in geography.findings:
        if finding not in cautions:
            print(finding.message, file=sys.stderr)
    if travel.basis == "straight":
        print(tr("There are no roads or travel table, so distances are straight lines."), file=sys.stderr)
    if printing:
        write_travel(sys.stdout, places, travel)
        return 0
    with replacing(arguments.out) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        rows = write_travel(
            file, places, travel, lambda done: flags.show_progress(tr("Writing: {done:.0%}", done=done))
        )
    flags.show_progress("")
    print(
        trn(
            "Wrote {count:,.0f} row for {places} to {file} (season: {season}).",
            "Wrote {count:,.0f} rows for {places} to {file} (season: {season}).",
            rows,
            places=trn("{count:,.0f} place", "{count:,.0f} places", len(places)),
            file=str(arguments.out),
            season=season,
        )
    )
    return 0
