"""What a study gives back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.breaking_points import breaking_points
from dvrplab.studies.analysis.figures import run_rows
from dvrplab.studies.analysis.real_days import rows_of
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.selection.recommendation import recommendation_of
from dvrplab.studies.store import TABLE_FILES, Store
from sim.errors import InputError, missing_extra


@dataclass(frozen=True)
class Study:
    """`runs` counts the study's runs, and `new` the simulations that were not yet in its folder."""

    folder: Path
    runs: int
    new: int
    _analysis: Analysis = field(repr=False)

    def _repr_html_(self) -> str:
        from dvrplab.studies.findings.notebook import study_display

        return study_display(self._analysis, self.folder)

    @property
    def failed(self) -> int:
        return self._analysis.figures.failed

    @property
    def finding(self) -> list[str]:
        """What the study found, in sentences."""
        return finding(self._analysis)

    @property
    def recommended(self) -> dict[str, Any] | None:
        """The `setting` to take, with its `saving` and `levels`; None if there is none."""
        found = recommendation_of(self._analysis)
        return found.as_data() if found else None

    @property
    def breaking_points(self) -> list[dict[str, Any]]:
        return list(breaking_points(self._analysis))

    def rows(
        self, table: Literal["runs", "summary", "pooled"] = "runs"
    ) -> Iterator[dict[str, Any]]:
        """Yield the rows of runs.csv, summary.csv or pooled.csv."""
        if table not in TABLE_FILES:
            raise InputError(f"there is no table '{table}'; choose from {', '.join(TABLE_FILES)}")
        if table == "runs":
            return run_rows(self._analysis.outline, Store(self.folder))
        analysis, found = self._analysis, recommendation_of(self._analysis)
        rows = rows_of(analysis, pooled=table == "pooled")
        if found is None:
            return rows
        each = len(analysis.figures.days) if table == "summary" else 1
        return (row | {"standing": found.standings[n // each]} for n, row in enumerate(rows))

    def to_pandas(self, table: Literal["runs", "summary", "pooled"] = "runs") -> Any:
        try:
            import pandas
        except ImportError:
            raise missing_extra("to_pandas", "pandas") from None
        return pandas.DataFrame(self.rows(table))
