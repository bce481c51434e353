"""Which swept keys matter, and which interact: an analysis of variance with repeated measures."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import special

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.statistics import ALPHA, ROUNDING, holm
from sim.model.travel import Floats


class Effect(NamedTuple):
    """Of one key, or the interaction of two.

    `share` is its part of the variation between the settings. `means` has the metric by the values
    of its keys, averaged over the other keys.
    """

    keys: tuple[str, ...]
    share: float
    is_clear: bool
    means: Floats


def varied_keys(analysis: Analysis) -> list[str]:
    outline = analysis.outline
    return [key for key in outline.setting_keys if len(outline.axes[key]) > 1]


def effects(analysis: Analysis, metric: str) -> list[Effect]:
    """Return them with the largest first; none unless all settings have two results in common."""
    keys, table = varied_keys(analysis), _repeats(analysis, metric)
    if len(keys) < 2 or table.shape[1] < 2:
        return []
    cube = table.reshape(*(len(analysis.outline.axes[key]) for key in keys), -1)
    total = cube.mean(axis=-1).var()
    if total <= (ROUNDING * cube.mean()) ** 2:
        return []
    found, p = [], []
    for axes in (*combinations(range(len(keys)), 1), *combinations(range(len(keys)), 2)):
        margins = term = cube.mean(axis=tuple(set(range(len(keys))) - set(axes)))
        for axis in range(len(axes)):
            term = term - term.mean(axis=axis, keepdims=True)
        share = float((term.mean(axis=-1) ** 2).mean() / total)
        p.append(_p_value(term.reshape(-1, table.shape[1])) if share > ROUNDING else 1.0)
        found.append(Effect(tuple(keys[n] for n in axes), share, False, margins.mean(axis=-1)))
    are_clear = (holm(np.array(p)) < ALPHA).tolist()
    found = [e._replace(is_clear=is_clear) for e, is_clear in zip(found, are_clear, strict=True)]
    return sorted(found, key=lambda effect: -effect.share)


def _repeats(analysis: Analysis, metric: str) -> Floats:
    table = analysis.overall.shared_by().repeats(metric)
    return table[:, np.isfinite(table).all(axis=0)]


def _p_value(term: Floats) -> float:
    """Test a term, given by cell and repeat, by F with Greenhouse and Geisser's correction."""
    repeats, means = term.shape[1], term.mean(axis=1)
    residuals = term - means[:, None]
    scatter = (residuals**2).sum()
    if scatter <= ROUNDING**2 * (term**2).sum():
        return 0.0
    freedom = scatter**2 / (np.linalg.svd(residuals, compute_uv=False) ** 4).sum()
    f = repeats * (means**2).sum() / (scatter / (repeats - 1))
    return float(special.fdtrc(freedom, freedom * (repeats - 1), f))
