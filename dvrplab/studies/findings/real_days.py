"""What each setting would have changed against what really happened, in words."""

from collections.abc import Iterator

import numpy as np

from dvrplab.formatting import counted, figure
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.real_days import beside_real
from dvrplab.studies.findings.against_baseline import MOST_TOLD, changes_of
from dvrplab.studies.findings.names import Names, listing


def against_what_you_did(analysis: Analysis, pick: int | None) -> Iterator[str]:
    """Where there is no room for every setting, the `pick` and the scenario's own come first."""
    if (real := beside_real(analysis)) is None:
        return
    settings, label = analysis.figures.settings, Names(analysis.outline).label
    has_results = np.isfinite(analysis.overall.means["distance"].mean)
    first = dict.fromkeys([pick, analysis.figures.baseline, *range(len(settings))])
    told = [index for index in first if index is not None and has_results[index]][:MOST_TOLD]
    told.sort(key=lambda index: (index != pick, index))
    metrics = list(dict.fromkeys(["share_served", real.aim, "distance", "waiting_mean"]))
    for index in told:
        changes = list(changes_of(real, index, metrics)) or ["nothing clearly changes"]
        yield f"Against what you did, with {label(settings[index])}: {listing(changes)}."
    yield _what_you_did(real)
    assert analysis.outline.real is not None
    yield from analysis.outline.real.findings


def _what_you_did(real: Analysis) -> str:
    def was(metric: str, factor: float = 1.0) -> str:
        value = float(real.overall.means[metric].mean[-1] * factor)
        return figure(metric, value, real.outline.clock)

    days = counted(int(real.days_counted[-1]), "day")
    return (
        f"On {days}, you served {was('share_served')} of the requests on their own day, with "
        f"{was('vehicles_used', real.per_day('vehicles_used'))} vehicles a day and a mean wait of "
        f"{was('waiting_mean')}. A part of each gap is the model's, whose drivers never idle; "
        "`dvrplab calibrate` says how large."
    )
