"""From a key press on a slider to the painted map, in Chromium, on an invented county or your own scenario."""

import argparse
import statistics
from itertools import cycle, islice
from pathlib import Path

from benchmarks.browser import main_sliders, move, opened_on, spread
from benchmarks.common import header, region, row
from benchmarks.county import write_county
from dashboard.workspace.workspace import Workspace
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.scenario import load_scenario
from planning.runtime.solving import load_solver
from tests.browser import chromium

MOVES = 6
PAUSE_MS = 2500  # she looks at each plan, while its search goes on


def measure(user, sliders):
    """Only the slider last moved is solved ahead, so sliders in turn give new values. Then all is taken back."""
    moves = list(islice(cycle(sliders.items()), MOVES))
    times = []
    for label, step in (*moves, *((label, -step) for label, step in reversed(moves))):
        user.page.wait_for_timeout(PAUSE_MS)
        times.append(move(user, label, step, patience_s=3))
    return [[seconds for seconds in part if seconds] for part in (times[:MOVES], times[MOVES:])]


def report(name, new, seen):
    usual = statistics.median(seen)
    row(name, len(new), spread(new), spread(seen), spread([seconds / usual for seconds in new]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", type=Path)
    parser.add_argument("--planners", nargs="+", default=PLANNER_NAMES)
    given = parser.parse_args()
    for name in given.planners:
        load_solver(planner_named(name).methods["auto"].module)
    header("planner", "moves that changed the map", "new value (s)", "seen before (s)", "times as long")
    with region(400, write_county) as county, chromium() as browser:
        own = load_scenario(given.scenario) if given.scenario else county.scenario("chw")
        workspace, every = Workspace(data=own.data, travel=own.travel), ([], [])
        with opened_on(browser, workspace) as (user, _):
            for name in given.planners:
                user.go(planner_named(name).title)
                user.planned()
                new, seen = measure(user, main_sliders(workspace, name))
                if new and seen:
                    report(name, new, seen)
                every[0].extend(new)
                every[1].extend(seen)
        report("all", *every)


if __name__ == "__main__":
    main()
