"""Access today, in the form in which pages and exports take a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, cast

import numpy as np

from dashboard.views import style
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.images import CLEAR, Surface
from dashboard.views.scene import Feature, Scene
from geodata.check import check_data, check_region
from geodata.geography import Geography
from geodata.language.caching import cached_by_language
from geodata.language.messages import join, tr, tr_later
from geodata.region import Finding, Places
from geodata.wording import people_words
from planning.access.analysis import Access, access_for
from planning.access.changes import Changes
from planning.access.presentation import describe, figures, method
from planning.contract.description import Description, Sheet
from planning.contract.evaluation import Evaluation
from planning.contract.people import villages_and_people
from planning.contract.planner import AnyPlanner
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.runtime.cautions import worst_first

TITLE = tr_later("Access today")
CATCHMENTS, SURFACE = "catchments", "surface"  # keys of the view, each "on" or "off"
# From near to far. They darken, so that they read in greyscale, and have no blue, which is water's.
_BAND_COLOURS = ("#ffffd9", "#fdc86e", "#e0784f", "#6f3f86")
_LOSS = replace(style.LOSS, colour=style.ALERT, outline="#ffffff")  # the usual orange is one of those


class _Topic:
    """What exports ask of a plan's planner."""

    name, title, citation = "access", TITLE, ""
    question = tr_later("Who is far from care now, and how far?")
    lock_roles = ()

    def question_for(self, parameters: object) -> str:
        return self.question

    def seasons(self, problem: object) -> tuple[str, ...]:
        return ()


@dataclass(frozen=True, eq=False)
class DescribedAccess(DescribedPlan):
    """The page makes its tables one at a time, so it leaves them out here."""

    with_tables: bool = True
    is_plan: ClassVar[bool] = False

    @classmethod
    def of(
        cls, scenario: Scenario, view: Mapping[str, str] | None = None, *, with_tables: bool = True
    ) -> DescribedAccess:
        result = Result(planner=_Topic.name, status="optimal", plan={})
        return cls(scenario.model_copy(update={"locks": ()}), result, dict(view or {}), with_tables=with_tables)

    @cached_property
    def access(self) -> Access:
        return access_for(self.scenario)

    @cached_property
    def changes(self) -> Changes | None:
        return Changes.of(self.access)

    @cached_property
    def planner(self) -> AnyPlanner:
        return cast(AnyPlanner, _Topic())

    @cached_property
    def geography(self) -> Geography:
        return self.access.geography

    @property
    def places(self) -> Places:
        return self.access.places

    @cached_property
    def problem(self) -> Access:
        return self.access

    @cached_by_language
    def evaluation(self) -> Evaluation:
        return describe.evaluate(self.access)

    @cached_by_language
    def description(self) -> Description:
        catchments = self.view.get(CATCHMENTS) == "on"
        return describe.describe(self.access, catchments=catchments, with_tables=self.with_tables)

    def story(self, place: int) -> list[str]:
        return describe.story(self.access, place)

    def sheets(self) -> list[Sheet]:
        return describe.sheets(self.access)

    @property
    def quality(self) -> str:
        """In place of a proof: what the figures rest on, and what any what-ifs have done to them."""
        return join(" ", [method.basis_words(self.access), figures.change_words(self.changes) if self.changes else ""])

    @cached_by_language
    def notes(self) -> tuple[str, ...]:
        return self.description.notes

    @cached_by_language
    def findings(self) -> tuple[Finding, ...]:
        """Across the ground nobody needs a road, so who is far from one is no fault."""
        found = check_data(self.geography)
        if self.access.method != "routes":
            of_files = check_region(self.geography.region)
            found = tuple(finding for finding in found if not finding.people or finding in of_files)
        return tuple(finding for finding in found if finding.kind != "too many places")

    @cached_by_language
    def cautions(self) -> tuple[Finding, ...]:
        return worst_first(self.findings, self.places)

    @cached_by_language
    def not_reached(self) -> str:
        if self.access.method == "raster":
            people = round(self.access.people_without_route)
            return tr("No route to care: {who}", who=people_words(people)) if people else ""
        left = [each.village for each in self.evaluation.unserved]
        return tr("No route to care: {who}", who=villages_and_people(self.places, left)) if left else ""

    def parameter_words(self) -> dict[str, str]:
        settings, places = self.access.settings, self.places
        words = {each.title: each.show(settings.get(key)) for key, each in settings.settings().items() if each.shown}
        if settings.closed:
            names = [places.names[places.facility_numbers[key]] for key in settings.closed]
            words[settings.settings()["closed"].title] = join("; ", names)
        return words

    def completed(self, scene: Scene) -> Scene:
        """With the surface under the villages, one legend for both, and who gains or loses by the what-ifs."""
        access, words = self.access, describe.band_words(self.access)
        colours = (*_BAND_COLOURS[: len(words) - 1], _BAND_COLOURS[-1])
        looks = [replace(style.VILLAGE, colour=colour, outline=style.INK) for colour in colours]
        assert self.description.shading is not None
        villages = tuple([*looks, style.VILLAGE_OUTSIDE][band] for band in self.description.shading.of_village)
        key, surface = list(zip(looks, words, strict=True)), None
        if access.has_ground and self.view.get(SURFACE) != "off":
            minutes = access.surface.minutes(access.facilities.open)
            bands = np.where(np.isnan(minutes), CLEAR, describe.band_of(access, minutes)).astype(np.uint8)
            surface = Surface(access.surface.ground.grid, bands, colours)
            village = tr("Village, in the colour of its time")
            village = village if self.scenario.data.villages else tr("Settlement, in the colour of its time")
            key = [*surface.legend(words), (looks[1], village)]
        marks = self._change_marks()
        legend = [*{mark.symbol: mark.layer for mark in marks}.items(), *key]
        legend += [entry for entry in scene.legend if entry[0] not in set(scene.villages)]
        features = (*marks, *scene.features)
        return replace(scene, villages=villages, surface=surface, features=features, legend=tuple(legend))

    def _change_marks(self) -> list[Feature]:
        if self.changes is None:
            return []
        looks = {1: (tr("Gains by the what-ifs"), style.GAIN), -1: (tr("Loses by the what-ifs"), _LOSS)}
        signs = self.changes.village_signs * np.isfinite(self.access.of_villages.minutes)  # the rest have a cross
        return [
            Feature("change", name, replace(symbol, size=5.5), self.places.xy[[village]], (village,))
            for sign, (name, symbol) in looks.items()
            for village in np.flatnonzero(signs == sign).tolist()
        ]
