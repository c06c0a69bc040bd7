"""`carereach fronts`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.commands import arguments as flags
from geodata.language.messages import tr, tr_later, trn

if TYPE_CHECKING:
    import pandas as pd

HELP = tr_later("Compare the fronts in several plan files for mobile tours, and merge them.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "plans", type=Path, nargs="+", metavar="plan.json", help=tr("two or more, of the same scenario")
    )
    parser.add_argument("--out", type=Path, metavar="merged.json", help=tr("write the tours that none of them beats"))


def run(arguments: argparse.Namespace) -> int:
    from geodata.errors import InputError
    from planning.contract.result import load_result
    from planning.planners.tours.fronts.merging import compare_fronts, front_hypervolume, merge_fronts

    results = {str(path): load_result(path) for path in arguments.plans}
    if len(results) < 2:
        raise InputError(tr("Give two or more different plan files, such as those of two methods."))
    if arguments.out:
        flags.check_writable(arguments.out)
    for area, rows in compare_fronts(results).groupby("area", sort=False):
        print(f"{area}\n{_table(rows)}\n")
    print(tr("Each pair is the tours of the row that the column beats / those that remain."))
    merged = merge_fronts(*results.values())
    tours = sum(len(area["front"]) for area in (merged.plan or {})["areas"])
    print(
        trn(
            "Merged: {count:,.0f} tour, hypervolume {volume:.4f}.",
            "Merged: {count:,.0f} tours, hypervolume {volume:.4f}.",
            tours,
            volume=front_hypervolume(merged),
        )
    )
    if arguments.out:
        merged.save(arguments.out)
    return 0


def _table(rows: pd.DataFrame) -> str:
    import pandas as pd

    pairs = rows.assign(pair=rows["beaten"].astype(str) + " / " + rows["remaining"].astype(str))
    own = pairs.groupby("front", sort=False)[["tours", "hypervolume"]].first()
    grid = pairs.pivot(index="front", columns="against", values="pair")[list(own.index)]
    return str(pd.concat([own.round(4), grid.fillna("")], axis=1).rename_axis(index=None).to_string())
