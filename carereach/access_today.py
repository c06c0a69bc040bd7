"""Who is how far from care today, for scripts."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from geodata.language.locales import checked_locale
from geodata.language.reader import reading_in
from planning.access.analysis import Access, access_for, for_surface_alone
from planning.access.presentation import figures, method, tables
from planning.contract.scenario import Scenario


@dataclass(frozen=True, eq=False)
class AccessToday:
    """Each part is worked out when it is first asked for."""

    scenario: Scenario

    @property
    def villages(self) -> pd.DataFrame:
        """A row for each village, with its nearest `facility`, and the `km` and `minutes` to it. NaN is no route."""
        return tables.plain_rows(self._access)

    @property
    def figures(self) -> dict[str, float]:
        return {figure.key: float(figure.value) for figure in figures.figures(self._access)}

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Those of the page that apply to this data, under the headers that it shows."""
        return {key: rows() for key, (_, rows) in tables.table_makers(self._access).items()}

    @property
    def notes(self) -> tuple[str, ...]:
        """Which method and which people the figures rest on, and then any warnings and assumptions."""
        return (method.basis_words(self._access), *method.warnings(self._access), *method.notes(self._access))

    def people_within(self, minutes: float) -> float:
        return self._access.people_within(minutes)

    def save(self, path: str | Path, *, language: str = "en") -> tuple[str, ...]:
        """Write what `carereach access --out` does. Returns warnings, such as of faults in the data."""
        from dashboard.exports.access import RASTERS, export_access  # drawing is slow to import
        from dashboard.exports.subject import Subject
        from dashboard.views.described_access import DescribedAccess

        scenario = for_surface_alone(self.scenario) if Path(path).suffix.lower() in RASTERS else self.scenario
        with reading_in(checked_locale(language)):
            return tuple(map(str, export_access(Subject(DescribedAccess.of(scenario)), Path(path))))

    @property
    def _access(self) -> Access:
        return access_for(self.scenario)


def access(scenario: Scenario) -> AccessToday:
    """Access under the scenario's data, season and `[access]` table, whatever planner it names."""
    return AccessToday(scenario)
