"""Two plans side by side: their figures, the settings that differ, and which villages gain or lose."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from dashboard.views.described_plan import DescribedPlan
from geodata.wording import counted
from planning.contract.description import Table
from planning.contract.evaluation import Figure

GAINS, LOSES = "Gains", "Loses"
UNNAMED = "Latest plan"
_NOTICEABLE = 0.05  # in the service's own unit: 50 m of walk, or a twentieth of a visit


@dataclass(frozen=True)
class Change:
    """A figure against its earlier value. `good` is None where neither direction is better."""

    text: str
    good: bool | None


def change_of(figure: Figure, before: float | None) -> Change | None:
    """None when the figure reads the same as before."""
    if before is None or not math.isfinite(before - figure.value) or figure.show() == figure.show(before):
        return None
    rise = figure.value - before
    good = None if figure.better is None else (rise > 0) == (figure.better == "higher")
    return Change(f"{'▲' if rise > 0 else '▼'} {figure.show_change(rise)}", good)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Both plans are from the same planner. Changes read from `first` to `second`."""

    first: DescribedPlan
    second: DescribedPlan

    @property
    def names(self) -> tuple[str, str]:
        # They head columns, so they must differ from each other and from the fixed headers.
        return f"A: {self.first.name or UNNAMED}", f"B: {self.second.name or UNNAMED}"

    @cached_property
    def figures(self) -> Table:
        before = {figure.key: figure.value for figure in self.first.evaluation.figures}
        rows = []
        for figure in self.second.evaluation.figures:
            change = change_of(figure, before.get(figure.key))
            verdict = "" if change is None or change.good is None else " (better)" if change.good else " (worse)"
            earlier = figure.show(before.get(figure.key, math.nan))
            rows.append((figure.label, earlier, figure.show(), change.text + verdict if change else ""))
        return Table("Figures", pd.DataFrame(rows, columns=["Figure", *self.names, "Change"]))

    @cached_property
    def settings(self) -> Table:
        first, second = (
            described.settings() | {"Data": ", ".join(path.name for path in described.scenario.data.paths_of())}
            for described in (self.first, self.second)
        )
        rows = [(title, first.get(title, "–"), second.get(title, "–")) for title in first | second]
        differing = [row for row in rows if row[1] != row[2]]
        return Table("Settings that differ", pd.DataFrame(differing, columns=["Setting", *self.names]))

    @cached_property
    def changes(self) -> dict[int, tuple[str, float, float]]:
        """For each village of the second plan whose service changes: GAINS or LOSES, and the service in each plan."""
        before, after = self.first.evaluation.service, self.second.evaluation.service
        earlier, changes = self.first.places.village_numbers, {}
        for key, village in self.second.places.village_numbers.items():
            if key not in earlier:
                continue
            old, new = before.values[earlier[key]], after.values[village]
            if math.isnan(old) != math.isnan(new):
                gains = math.isnan(old)
            elif abs(new - old) >= _NOTICEABLE:
                gains = (new > old) == (after.better == "higher")
            else:
                continue
            changes[village] = GAINS if gains else LOSES, round(old, 2), round(new, 2)
        return changes

    @cached_property
    def villages(self) -> Table:
        """Those with the most people first."""
        places, service = self.second.places, self.second.evaluation.service
        rows = [(places.names[at], round(places.population[at]), *change) for at, change in self.changes.items()]
        measure = f"{service.label} ({service.unit})" if service.unit else service.label
        frame = pd.DataFrame(rows, columns=["Village", "People", "In B", f"A: {measure}", f"B: {measure}"])
        return Table("Who gains or loses", frame.sort_values("People", ascending=False, ignore_index=True))

    @property
    def summary(self) -> str:
        rows = self.villages.rows
        if rows.empty:
            return "Every village is served as well in B as in A."

        def part(word: str, one: str, many: str) -> str:
            chosen = rows[rows["In B"] == word]
            if chosen.empty:
                return f"no village {one}"
            people = counted(chosen["People"].sum(), "person", "people")
            return f"{counted(len(chosen), 'village')} ({people}) {one if len(chosen) == 1 else many}"

        return f"From A to B, {part(GAINS, 'gains', 'gain')} and {part(LOSES, 'loses', 'lose')}."
