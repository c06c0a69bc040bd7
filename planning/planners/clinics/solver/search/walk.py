"""The state of the calendar search, in the arrays that its compiled loops work on."""

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from planning.planners.clinics.parameters import MOST_DAYS
from planning.planners.clinics.problem import Floats, Integers
from planning.toolkit.compiled import FunctionT, inner

MOST_STOPS = 48
MOST_DRAFTS = 2 * MOST_DAYS + 2 * MOST_STOPS  # enough for every visit to two villages, or all that clash with a loop
NEIGHBOURS = 24
NOBODY = -1

Records = NDArray[Any]

# One clinic's one day. `depot` is NOBODY on the day of a move. In a draft, `slot` is the one that it would replace.
# A `frozen` slot keeps its loop.
SLOT = np.dtype(
    [
        *((name, np.int64) for name in ("slot", "depot", "day", "count", "frozen")),
        ("km", np.float64),
        ("stops", np.int32, MOST_STOPS),
        ("patients", np.float64, MOST_STOPS),
    ],
    align=True,
)
# `days` has a bit for each day with a visit. The `new_` fields hold a move on trial while `trial` is the current one.
VILLAGE = np.dtype(
    [
        *((name, np.float64) for name in ("people", "weight", "split_weight", "reward", "cost")),
        *((name, np.float64) for name in ("seen", "points", "new_seen", "new_points")),
        *((name, np.int64) for name in ("days", "new_days", "trial", "near_count")),
        ("near", np.int32, NEIGHBOURS),
    ],
    align=True,
)
# `overspend_price` is what each unit of money above the budget costs in points, and `thrift` what any unit costs.
# The price sets in gradually, from `give` below the budget.
STATE = np.dtype(
    [
        *((name, np.float64) for name in ("patients", "free_minutes", "setup_minutes", "cost_per_km", "budget")),
        *((name, np.float64) for name in ("points", "cost", "new_points", "new_cost", "best_score")),
        *((name, np.float64) for name in ("overspend_price", "usual_price", "thrift", "give")),
        *((name, np.int64) for name in ("most_stops", "draft_count", "touched_count", "trial", "best_unsaved")),
        *((name, np.int64) for name in ("open_count", "days", "spacing", "most_visits")),
        ("random", np.uint64),
        ("clashes", np.int64, MOST_DAYS),  # for each day, the bits of the days that are too close to it
    ],
    align=True,
)


def inlined(function: FunctionT) -> FunctionT:
    """An `inner` function that is merged into its callers. Passing a whole Walk costs more than most of them do."""
    dispatcher: Any = inner(function)
    dispatcher.targetoptions["forceinline"] = True
    return cast(FunctionT, dispatcher)


class Walk(NamedTuple):
    state: Records  # one STATE
    slots: Records  # by clinic × days + day
    open_slots: Integers  # the first `open_count` are those that may change
    best: Records
    drafts: Records
    villages: Records
    touched: Integers  # the villages that the move on trial changes
    slot_of: NDArray[np.int32]  # by village and day, where `days` has that bit
    reach: NDArray[np.int32]  # by facility: the number of villages in reach, then those, the most promising first
    hours: Floats
    km: Floats
    curve: Floats
