"""Time every export of every planner, on a seeded invented district or on scenarios of your own.

    python -m benchmarks.exports [--villages 400] [SCENARIO.toml ...]

Each plan is exported in a new process, once its data is loaded. The first column therefore includes loading the
drawing libraries and tracing the routes along the roads, as a first export from the dashboard does.
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.common import apart, header, region, row, scenario_for, timed
from dashboard.exports.formats import export
from dashboard.exports.subject import Subject
from dashboard.views.described_plan import DescribedPlan
from planning.contract.planner import PLANNER_NAMES
from planning.contract.scenario import load_scenario
from planning.runtime.loading import task_for
from planning.runtime.solving import solve_task

SOLVING_S = 5
FILES = {
    "PNG map": ("map.png", "map"),
    "PDF map": ("map.pdf", "map"),
    "PDF report": ("report.pdf", "report"),
    "Word": ("report.docx", None),
    "field sheets": ("sheets.pdf", "sheets"),
    "Excel": ("tables.xlsx", None),
    "GeoPackage": ("layers.gpkg", None),
    "HTML": ("map.html", None),
}


def measure(scenario, result):
    subject = Subject(DescribedPlan(scenario, result))
    cells = [scenario.planner, f"{len(subject.described.places.villages):,}"]
    with tempfile.TemporaryDirectory() as folder:
        for name, kind in FILES.values():
            _, seconds = timed(lambda name=name, kind=kind: export(subject, Path(folder, name), kind=kind))
            cells.append(f"{seconds:.1f}")
        return [*cells, f"{Path(folder, 'map.html').stat().st_size / 1e6:.1f}"]


def report(scenario):
    row(*apart(measure, scenario, solve_task(task_for(scenario, time_limit=SOLVING_S))))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="*", type=Path, metavar="SCENARIO.toml")
    parser.add_argument("--villages", type=int, default=400)
    arguments = parser.parse_args()
    header("planner", "villages", *(f"{title} (s)" for title in FILES), "HTML (MB)")
    for path in arguments.scenarios:
        report(load_scenario(path))
    if not arguments.scenarios:
        with region(arguments.villages) as workspace:
            for planner in PLANNER_NAMES:
                report(scenario_for(workspace, planner))


if __name__ == "__main__":
    main()
