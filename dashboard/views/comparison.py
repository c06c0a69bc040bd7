"""Two plans side by side: their figures, the settings that differ, and which villages gain or lose."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from dashboard.views.described_plan import DescribedPlan
from geodata.language.caching import cached_by_language
from geodata.language.messages import compose, tr, tr_in, tr_later, trn
from geodata.wording import people_words
from planning.contract.description import Table
from planning.contract.evaluation import Figure, Service
from planning.district.whole import walk_service
from planning.district.yardstick import Yardstick

GAINS, LOSES = tr_later("Gains"), tr_later("Loses")
UNNAMED = tr_later("Latest plan")
_NOTICEABLE = 0.05  # in the service's own unit: 50 m of walk, or a twentieth of a visit
_NOTICEABLE_MINUTES = 1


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
    if figure.show_change(rise) == figure.show_change(0):  # 0.214 and 0.216 only round apart
        return None
    good = None if figure.better is None else (rise > 0) == (figure.better == "higher")
    return Change(f"{'▲' if rise > 0 else '▼'} {figure.show_change(rise)}", good)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Changes read from `first` to `second`. Plans of different planners are compared by the yardstick alone."""

    first: DescribedPlan
    second: DescribedPlan
    limit_minutes: float | None = None  # that both are measured by; without it, the second's

    @property
    def is_mixed(self) -> bool:
        return self.first.planner.name != self.second.planner.name

    @property
    def title(self) -> str:
        """What kind of plans they are."""
        first, second = self.first.planner.title, self.second.planner.title
        return tr("{others} and {last}", others=first, last=second) if self.is_mixed else second

    @property
    def question(self) -> str:
        mixed = tr("Which plan brings more people near care, and at what cost?")
        return mixed if self.is_mixed else self.second.planner.question_for(self.second.scenario.parameters)

    @cached_by_language
    def yardsticks(self) -> tuple[Yardstick, Yardstick]:
        limit = self.limit_minutes or self.second.yardstick.limit_minutes
        return self.first.yardstick.within(limit), self.second.yardstick.within(limit)

    @cached_by_language
    def figure_pairs(self) -> list[tuple[Figure, Figure]]:
        """Each figure in both plans. Where the first has no such figure, its value is NaN."""
        first, second = (
            {figure.key: figure for figure in (*(() if self.is_mixed else plan.evaluation.figures), *each.figures)}
            for plan, each in zip((self.first, self.second), self.yardsticks, strict=True)
        )
        return [(first.get(key, replace(figure, value=math.nan)), figure) for key, figure in second.items()]

    @cached_by_language
    def services(self) -> tuple[Service, Service]:
        if self._by_walk:
            return walk_service(self.first.stage), walk_service(self.second.stage)
        return self.first.evaluation.service, self.second.evaluation.service

    @property
    def _by_walk(self) -> bool:
        """A planner's own measure knows nothing of other plans."""
        return self.is_mixed or bool(self.first.scenario.builds_on or self.second.scenario.builds_on)

    @property
    def names(self) -> tuple[str, str]:
        # They head columns, so they must differ from each other and from the fixed headers.
        return _lettered("A", self.first.name or UNNAMED), _lettered("B", self.second.name or UNNAMED)

    @cached_by_language
    def figures(self) -> Table:
        rows = []
        for before, figure in self.figure_pairs:
            change = change_of(figure, before.value) if before.unit == figure.unit else None
            rows.append((str(figure.label), str(before.show()), str(figure.show()), _change_words(change)))
        return Table(
            tr("Figures"), pd.DataFrame(rows, columns=[tr("Figure"), *self.names, tr_in("difference", "Change")])
        )

    @cached_by_language
    def settings(self) -> Table:
        first, second = (
            described.settings() | {tr("Data"): ", ".join(path.name for path in described.scenario.data.paths_of())}
            for described in (self.first, self.second)
        )
        rows = [(title, first.get(title, "–"), second.get(title, "–")) for title in first | second]
        if self.is_mixed:  # one planner's own settings say nothing about the other's
            own = set(map(str, self.first.parameter_words() | self.second.parameter_words()))
            rows = [row for row in rows if row[0] not in own]
            rows.insert(0, (tr("Planner"), str(self.first.planner.title), str(self.second.planner.title)))
        differing = [row for row in rows if row[1] != row[2]]
        return Table(tr("Settings that differ"), pd.DataFrame(differing, columns=[tr("Setting"), *self.names]))

    @cached_by_language
    def changes(self) -> dict[int, tuple[str, float, float]]:
        """For each village of the second plan whose service changes: GAINS or LOSES, and the service in each plan."""
        (before, after), noticeable = self.services, _NOTICEABLE_MINUTES if self._by_walk else _NOTICEABLE
        earlier, decimals = self.first.places.village_numbers, 0 if self._by_walk else 2
        changes: dict[int, tuple[str, float, float]] = {}
        for key, village in self.second.places.village_numbers.items():
            if key not in earlier:
                continue
            old, new = before.values[earlier[key]], after.values[village]
            if math.isnan(old) != math.isnan(new):
                gains = math.isnan(old)
            elif abs(new - old) >= noticeable:
                gains = (new > old) == (after.better == "higher")
            else:
                continue
            changes[village] = GAINS if gains else LOSES, round(old, decimals), round(new, decimals)
        return changes

    @cached_by_language
    def villages(self) -> Table:
        """Those with the most people first."""
        places, service = self.second.places, self.services[1]
        rows = [
            (places.names[at], round(places.population[at]), str(word), old, new)
            for at, (word, old, new) in self.changes.items()
        ]
        measure = compose("{label} ({unit})", label=service.label, unit=service.unit) if service.unit else service.label
        people, measures = str(tr("People")), (_lettered(letter, measure) for letter in "AB")
        frame = pd.DataFrame(rows, columns=[tr("Village"), people, tr("In B"), *measures])
        return Table(tr("Who gains or loses"), frame.sort_values(people, ascending=False, ignore_index=True))

    @property
    def summary(self) -> str:
        if not self.changes:
            return tr("Every village is served as well in B as in A.")

        def counts(wanted: str) -> tuple[int, str]:
            chosen = [at for at, (word, _, _) in self.changes.items() if word == wanted]
            return len(chosen), people_words(self.second.places.population[chosen].round().sum())

        count, people = counts(GAINS)
        gains = (
            trn("{count:,.0f} village ({people}) gains", "{count:,.0f} villages ({people}) gain", count, people=people)
            if count
            else tr("no village gains")
        )
        count, people = counts(LOSES)
        loses = (
            trn("{count:,.0f} village ({people}) loses", "{count:,.0f} villages ({people}) lose", count, people=people)
            if count
            else tr("no village loses")
        )
        return tr("From A to B, {gains} and {loses}.", gains=gains, loses=loses)


def _lettered(letter: str, words: str) -> str:
    return str(tr("{plan}: {words}", plan=letter, words=words))


def _change_words(change: Change | None) -> str:
    if change is None or change.good is None:
        return change.text if change else ""
    return tr("{change} (better)", change=change.text) if change.good else tr("{change} (worse)", change=change.text)
