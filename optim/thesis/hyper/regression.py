"""Least squares with backward selection by AIC, and its leave-one-out test (thesis 8.4.5)."""

import math

import numpy as np

from sim.model.travel import Floats


def select_and_fit(features: Floats, ratios: Floats) -> tuple[list[int], Floats]:
    """Return the columns that are kept, and the intercept followed by their coefficients."""
    columns = [c for c in range(features.shape[1]) if np.ptp(features[:, c]) > 1e-9]
    while columns:
        fewer = ([c for c in columns if c != dropped] for dropped in columns)
        best = min(fewer, key=lambda kept: _aic(features[:, kept], ratios))
        # With as many terms as days the fit is exact, and its AIC means nothing.
        is_determined = len(columns) + 2 < len(ratios)
        if is_determined and _aic(features[:, best], ratios) >= _aic(features[:, columns], ratios):
            break
        columns = best
    return columns, _least_squares(features[:, columns], ratios)[0]


def leave_one_out(features: Floats, ratios: Floats) -> Floats:
    """Predict each day from a model that was selected and fitted without it."""
    predictions = np.empty(len(ratios))
    for day in range(len(ratios)):
        columns, terms = select_and_fit(np.delete(features, day, axis=0), np.delete(ratios, day))
        predictions[day] = terms[0] + features[day, columns] @ terms[1:]
    return predictions


def _least_squares(features: Floats, ratios: Floats) -> tuple[Floats, float]:
    design = np.column_stack([np.ones(len(ratios)), features])
    terms = np.linalg.lstsq(design, ratios)[0]
    return terms, float(((design @ terms - ratios) ** 2).sum())


def _aic(features: Floats, ratios: Floats) -> float:
    residual = max(_least_squares(features, ratios)[1], 1e-20)
    return len(ratios) * math.log(residual / len(ratios)) + 2 * (features.shape[1] + 1)
