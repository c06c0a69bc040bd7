"""A small invented district on disk, and plans for it."""

import pandas as pd

from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace.workspace import Workspace
from geodata.example import write_example
from planning.runtime.loading import task_for
from planning.runtime.solving import solve_task

AWKWARD = "<b>x</b> {{7*7}} ${1+1}"
MORE_AWKWARD = ("</script><img src=x onerror=alert(1)>", "{% x `a` a{#b", "**bold** :red[x] $a$ _map_div", "=1+1")


def district(folder, villages=25):
    """Its first villages have names that a page or a spreadsheet could mistake for code."""
    sources = write_example(folder, villages=villages)
    table = pd.read_csv(sources.villages, dtype=str)
    names = (AWKWARD, *MORE_AWKWARD)
    table.loc[: len(names) - 1, "name"] = names
    table.to_csv(sources.villages, index=False)
    return Workspace(data=sources)


def first_plan(scenario):
    """The search ends at its first plan, however slow the computer."""
    found = []
    result = solve_task(task_for(scenario, time_limit=120), report=found.append, cancelled=lambda: bool(found))
    return DescribedPlan(scenario, result)
