"""A short search against a long one, on an invented county of hamlets or on your own scenarios."""

import argparse
import os
import tempfile
from pathlib import Path

import carereach
from benchmarks.common import header, row
from benchmarks.county import write_county
from planning.contract.planner import planner_named


def compare(name, scenario, short_s, long_s):
    short, long = (carereach.solve(scenario, time_limit=seconds) for seconds in (short_s, long_s))
    if long.objective is None:
        behind = 1 - carereach.front_hypervolume(short) / carereach.front_hypervolume(long)
    else:
        sign = -1 if planner_named(scenario.planner).maximises(scenario.parameters) else 1
        behind = sign * (short.objective / long.objective - 1)
    gap = "none" if long.gap is None else f"{long.gap:.1%}"
    row(
        name,
        f"{(carereach.places(scenario)['kind'] == 'village').sum():,}",
        scenario.planner,
        short_s,
        f"{behind:.1%}",
        gap,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", type=Path, metavar="SCENARIO.toml")
    parser.add_argument("--seconds", type=int, nargs=2, default=[5, 60], metavar=("SHORT", "LONG"))
    parser.add_argument("--villages", type=int, default=2300, help="of the invented county")
    given = parser.parse_args()
    header("district", "villages", "planner", "short (s)", "behind the long search", "its proven gap")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CAREREACH_HOME"] = str(Path(folder, "home"))
        for path in given.scenarios:
            compare(path.stem, carereach.load_scenario(path), *given.seconds)
        if not given.scenarios:
            data = write_county(Path(folder), villages=given.villages)
            for planner in ("chw", "doctors"):
                scenario = carereach.Scenario(
                    planner=planner, data=data, parameters=planner_named(planner).parameters()
                )
                compare("invented county", scenario, *given.seconds)


if __name__ == "__main__":
    main()
