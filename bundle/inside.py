"""Run by the zip's own Python, in the example's folder: solve with each planner, and write each kind of export."""

import sys
from pathlib import Path

from dashboard.cli import main
from dashboard.exports.formats import KINDS
from planning.contract.planner import PLANNER_NAMES
from planning.contract.result import load_result

_SMALLEST_EXPORT_BYTES = 100


def _command(*words: str) -> None:
    if code := main(words):
        sys.exit(f"carereach {' '.join(words)} ended with code {code}.")


def solve_and_export() -> None:
    for planner in PLANNER_NAMES:
        _command("solve", f"{planner}.toml", "--time-limit=3", f"--out={planner}.json")
        if load_result(f"{planner}.json").plan is None:
            sys.exit(f"The {planner} planner found no plan.")
    exports = [(suffix, kind) for suffix, kinds in KINDS.items() for kind in kinds]
    for number, (suffix, kind) in enumerate(exports):
        planner = "doctors" if kind == "calendars" else PLANNER_NAMES[number % len(PLANNER_NAMES)]  # posts have none
        path = Path(f"{planner} {kind} été{suffix}").absolute()
        path.write_bytes(b"an earlier export, which has to be replaced")
        choice = [f"--as={kind}"] if len(KINDS[suffix]) > 1 else []
        dated = "--set=calendar.start=2027-03-01"  # calendars need a first day
        _command("export", f"{planner}.toml", f"--plan={planner}.json", f"--out={path}", dated, *choice)
        if path.stat().st_size < _SMALLEST_EXPORT_BYTES:
            sys.exit(f"{path.name} was not written.")
    print(f"{len(PLANNER_NAMES)} planners solved, and {len(exports)} exports were written.")


if __name__ == "__main__":
    solve_and_export()
