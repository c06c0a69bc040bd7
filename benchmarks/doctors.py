"""Compare the doctors planner's `auto` in 5 s with both variants of the study's `cluster-first` given a minute.

    python -m benchmarks.doctors [--villages 12 26 45] [--seed 4]

The districts are seeded and invented, at the study's three sizes, with the fewest doctors that suffice and a base for
every two of them. Cluster-first ends sooner if it has routed its 20 clusterings. The exit code is 1 if it ever wins.
"""

import argparse
import sys

from benchmarks.common import header, region, row
from planning.planners.doctors.planner import PLANNER
from planning.runtime.loading import situation_for, task_for
from planning.runtime.solving import solve_task

AUTO_SECONDS, STUDY_SECONDS = 5, 60


def compare(villages, seed):
    """Print a row, and say whether `auto` was at least as good."""
    with region(villages, seed=seed) as workspace:
        scenario = workspace.scenario("doctors")
        doctors = PLANNER.prepare(situation_for(scenario), scenario.parameters).doctors
        scenario = scenario.changed({"bases": (doctors + 1) // 2})
        auto = solve_task(task_for(scenario, time_limit=AUTO_SECONDS))
        variants = [
            solve_task(
                task_for(
                    scenario.changed({"cluster_variant": number}), method="cluster-first", time_limit=STUDY_SECONDS
                )
            )
            for number in (1, 2)
        ]
    rival = min(result.objective for result in variants)
    cells = (f"{result.objective:,.1f} in {result.seconds:.1f} s" for result in (auto, *variants))
    row(villages, doctors, *cells, f"{1 - auto.objective / rival:z.1%}")
    return auto.objective <= rival + 1e-6


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--villages", type=int, nargs="+", default=[12, 26, 45])
    parser.add_argument("--seed", type=int, default=4, help="of the districts")
    arguments = parser.parse_args()
    header("villages", "doctors", "auto (km)", "cluster-first 1 (km)", "cluster-first 2 (km)", "auto saves")
    losses = [villages for villages in arguments.villages if not compare(villages, arguments.seed)]
    if losses:
        sys.exit(f"Cluster-first won at {losses} villages.")


if __name__ == "__main__":
    main()
