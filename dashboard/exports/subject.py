"""What an export is about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dashboard.views.comparison import Comparison
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Bounds
from dashboard.views.sensitivity import Readings
from geodata.language.messages import join, tr
from planning.contract.description import Chart, Choice, Table
from planning.contract.evaluation import Figure


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A curve, heat map or tornado that the user made."""

    title: str
    summary: str
    charts: tuple[Chart, ...]
    table: Table | None = None

    @classmethod
    def of(cls, title: str, readings: Readings, figures: Sequence[Figure]) -> "Exhibit":
        """Without the points that are not solved yet."""
        sentences = [readings.summary(figures[0]), readings.held_words]
        if unsolved := sum(readings.unsolved):
            sentences.append(
                tr(
                    "Left out, as not solved yet: {unsolved} of the {points} points.",
                    unsolved=unsolved,
                    points=len(readings.results),
                )
            )
        charts = tuple(readings.solved_chart(figure) for figure in figures)
        return cls(title, join(" ", sentences), charts, readings.table(figures))


@dataclass(frozen=True, eq=False)
class Subject:
    """A plan, and what was made beside it. `bounds` is the live map's current view.

    With `side_by_side`, the map shows both plans of the first comparison, and the tables lead with that comparison.
    If there is none, it shows one map for each option of the choice that offers this, such as each season.
    """

    described: DescribedPlan
    exhibits: tuple[Exhibit, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    bounds: Bounds | None = None
    side_by_side: bool = False
    team: int | None = None  # the only one whose calendar or field sheet is wanted, from 0

    @property
    def comparison(self) -> Comparison | None:
        """The comparison that the export is chiefly about, if any."""
        return self.comparisons[0] if self.side_by_side and self.comparisons else None

    @property
    def plans(self) -> tuple[DescribedPlan, ...]:
        return (self.comparison.first, self.comparison.second) if self.comparison else (self.described,)

    @property
    def panels(self) -> dict[str, DescribedPlan]:
        """What each map shows, by its title."""
        if self.comparison:
            return dict(zip(self.comparison.names, self.plans, strict=True))
        if self.side_by_side and (choice := paired_choice(self.described)):
            views = {words: {**self.described.view, choice.key: value} for value, words in choice.options.items()}
            return {words: replace(self.described, view=view) for words, view in views.items()}
        return {"": self.described}

    @property
    def every_season(self) -> "Subject":
        """With a map for each season, if the plan has seasons. A comparison stays as it is."""
        return self if self.comparison else replace(self, side_by_side=True, comparisons=())


def paired_choice(described: DescribedPlan) -> Choice | None:
    """The choice whose options can be mapped side by side."""
    offered = (choice for choice in described.description.choices if choice.side_by_side and len(choice.options) > 1)
    return next(offered, None)
