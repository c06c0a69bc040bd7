"""The front as a chart, and the choices that go with it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from geodata.language.messages import tr, tr_later
from planning.contract.description import Chart, Choice, View
from planning.planners.tours.circuits import Circuit
from planning.planners.tours.fronts.picks import PICKS, click_key, click_value, named_picks, pick_in, shortlist
from planning.planners.tours.problem import Floats, Numbers

TIME = tr_later("Driving and setting up (%)")
WALK = tr_later("Average walk (km)")
LEFT_OUT = tr_later("People left out (%)")
_MOST_POINTS, _MOST_FADED = 300, 100
_TAG_SIZE = 0.35, 0.05  # as shares of the chart's width and height
_TAGS = {
    "balanced": tr_later("Balanced"),
    "time": tr_later("Most time"),
    "walk": tr_later("Shortest walks"),
    "coverage": tr_later("Fewest left out"),
}


def charted(circuits: Sequence[Circuit], view: View) -> Circuit:
    """The area whose front is on the chart."""
    return next((each for each in circuits if each.area.name == view.get("area")), circuits[0])


def choices(circuits: Sequence[Circuit], view: View) -> tuple[Choice, ...]:
    found = []
    clicked = any(circuit.clicked for circuit in circuits)
    if any(len(circuit.costs) > 1 for circuit in circuits):
        options = PICKS | ({"clicked": tr("Your pick on the chart")} if clicked else {})
        found.append(Choice("pick", tr("Tour"), options, "clicked" if clicked else pick_in(view), overrides=True))
    if len(circuits) > 1:
        names = {circuit.area.name: tr("Chart: {area}", area=circuit.name) for circuit in circuits}
        found.append(Choice("area", tr("Area on the chart"), names, charted(circuits, view).area.name))
    return tuple(found)


def front_chart(circuit: Circuit, levels: Sequence[float], *, named: bool) -> Chart:
    costs = circuit.costs
    picks, listed = named_picks(costs, levels), shortlist(costs, levels)
    # Tours with hardly any stops have walks so long that they would squeeze the rest into a corner.
    near = np.flatnonzero(costs[:, 1] <= 2.5 * max(costs[listed, 1].max(), levels[1]))
    shown = np.unique(
        [
            circuit.index,
            *picks.values(),
            *_spread(costs, listed, _MOST_POINTS),
            *_spread(costs, np.setdiff1d(near, listed), _MOST_FADED),
        ]
    )
    tags = _tags(costs / np.maximum(np.ptp(costs[shown], axis=0), 1e-9), picks)
    rows = pd.DataFrame(
        {
            str(TIME): np.round(100 * costs[shown, 0], 1),
            str(WALK): np.round(costs[shown, 1], 2),
            str(LEFT_OUT): np.round(100 * costs[shown, 2], 1),
            tr("Stops"): [len(circuit.area.front[index].stops) - circuit.first for index in shown.tolist()],
            "faded": ~np.isin(shown, listed),
            "chosen": shown == circuit.index,
            "tag": [tags.get(index, "") for index in shown.tolist()],
            "value": [click_value(row) for row in costs[shown].tolist()],
        }
    )
    title = tr("Tours for {area}", area=circuit.name) if named else tr("Tours to choose from")
    return Chart(
        "scatter", title, rows, str(TIME), str(WALK), colour=str(LEFT_OUT), selects=click_key(circuit.position)
    )


def _tags(positions: Floats, picks: Mapping[str, int]) -> dict[int, str]:
    """The names of the picks, apart from any that would be written over an earlier one."""
    tags: dict[int, str] = {}
    for name, index in picks.items():
        if not any((np.abs(positions[index, :2] - positions[other, :2]) < _TAG_SIZE).all() for other in tags):
            tags[index] = str(_TAGS[name])
    return tags


def _spread(costs: Floats, tours: Numbers, most: int) -> Numbers:
    """At most `most` tours: one for each square of the finest grid over the chart that allows it."""
    if len(tours) <= most:
        return tours
    tours = tours[np.argsort(costs[tours, 2], kind="stable")]
    position = (costs[tours, :2] - costs[tours, :2].min(axis=0)) / np.maximum(np.ptp(costs[tours, :2], axis=0), 1e-9)
    squares = 128
    while True:
        kept = np.unique(np.floor(position * squares) @ (squares + 1, 1), return_index=True)[1]
        if len(kept) <= most:
            return tours[kept]
        squares = squares * 3 // 4
