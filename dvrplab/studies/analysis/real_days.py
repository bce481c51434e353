"""A study's settings beside what really happened, which is no setting and is never ranked."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis

_OF_A_DIFFERENCE = ("diff", "diff_low", "diff_high", "p", "verdict")


def beside_real(analysis: Analysis) -> Analysis | None:
    """Return the analysis with the real days added last, as its baseline; None without any.

    Of a race, it has the seeds that every setting was given.
    """
    if (real := analysis.outline.real) is None:
        return None
    figures = analysis.figures.on_first(int(analysis.figures.seeds.min()))
    values = {}
    for metric, runs in figures.values.items():
        days = np.array([(day or {}).get(metric) for day in real.figures], dtype=float)
        values[metric] = np.concatenate([runs, np.broadcast_to(days[:, None], runs[:1].shape)])
    return Analysis(
        replace(
            figures,
            settings=[*figures.settings, dict.fromkeys(figures.settings[0], "real")],
            baseline=len(figures.settings),
            values=values,
            prices=[*figures.prices, figures.prices[figures.baseline]],
            fresh=None,
        )
    )


def rows_of(analysis: Analysis, *, pooled: bool) -> Iterator[dict[str, Any]]:
    """Yield the rows of a table. With real days, its differences are from those."""
    rows = analysis.pooled_rows() if pooled else analysis.summary_rows()
    if (real := beside_real(analysis)) is None:
        yield from rows
        return
    beside = list(real.pooled_rows() if pooled else real.summary_rows())
    each = len(beside) // len(real.figures.settings)
    for index, row in enumerate(rows):
        was = beside[len(beside) - each + index % each]
        for metric in analysis.metrics:
            names = (f"{metric}_{end}" for end in _OF_A_DIFFERENCE)
            row |= {name: beside[index][name] for name in names}
            row[f"{metric}_real"] = was[f"{metric}_mean"]
        yield row
