"""Fitting the service time, the speed and their scatter to the legs of real tours."""

from dataclasses import replace

import numpy as np

from dvrplab.calibration.legs import Legs
from dvrplab.calibration.model import LONGEST_GAP, Model, slowed
from dvrplab.calibration.regression import (
    Line,
    line,
    line_of_totals,
    scatter_of,
    sums,
    without_outliers,
    without_standstills,
)
from dvrplab.calibration.slow_hours import slow_spells
from sim.model.travel import Floats

LEAST_LEGS = 5
# A figure cannot be told if its standard error is a larger share of it.
_LARGEST_ERROR = 0.25
# Legs whose way is a guess are left out, if at least this share of all legs then remains.
_SHARE_SURE = 0.25
# With fewer tours, their totals say less than their legs do.
_LEAST_TOURS = 12
# A file's own service times are kept if the real ones are within this share of them.
_CLOSE_ENOUGH = 0.1
# Each drive has a fixed part only if that is at least this share of the mean drive.
_LEAST_SETUP = 0.15


def fit(legs: Legs, assumed: Model, *, is_speed_free: bool) -> Model | None:
    """What the legs cannot tell stays as `assumed`. Return None if they tell nothing."""
    legs = legs[(legs.is_direct > 0) & (legs.time > 0)]
    if (sure := legs[legs.is_sure > 0]) and len(sure) >= _SHARE_SURE * len(legs):
        legs = sure
    # Which gaps are pauses depends on the model, where legs are long. So the fit is made twice.
    short = legs[legs.time <= LONGEST_GAP * legs.stops]
    model = _fit(short if 2 * len(short) > len(legs) else legs, assumed, is_speed_free)
    return model and _fit(legs[~model.pauses(legs)], assumed, is_speed_free)


def _fit(legs: Legs, assumed: Model, is_speed_free: bool) -> Model | None:
    timed = legs[~np.isnan(legs.arrival)]
    drives = timed[(timed.known <= timed.begins) & (timed.length > 0)]
    # An arrival that is only a copy of the completion tells nothing.
    has_arrivals = 2 * np.sum(timed.arrival < timed.ends) > len(legs) and len(drives) >= LEAST_LEGS
    busy = legs[(legs.known <= legs.begins) & (legs.opens <= legs.begins)]
    if not has_arrivals and len(busy) < LEAST_LEGS:
        return None
    rounding = _rounding(legs)

    def fitted(service: Floats, of_timed: Floats) -> Model:
        if has_arrivals:
            model = _of_drives(drives, assumed, is_speed_free, rounding)
            return _of_stops(timed, of_timed, model, rounding)
        return _of_completions(busy, service, assumed, is_speed_free, rounding)

    if np.ptp(legs.planned / legs.stops) > 1e-9:
        model = fitted(busy.planned, timed.planned)
        if abs((model.service or 0.0) - 1) <= _CLOSE_ENOUGH:
            return replace(model, service=None)
    return fitted(busy.stops, timed.stops)


def _rounding(legs: Legs) -> float:
    """Return the variance of a difference of two times, where they are given in whole minutes."""
    return 1 / 6 if np.allclose(legs.ends, legs.ends.round(), rtol=0, atol=1e-6) else 0.0


def _is_told(found: Line, column: int) -> bool:
    return bool(found.errors[column] < _LARGEST_ERROR * found.values[column])


def _share(found: Line, column: int) -> float:
    return found.errors.item(column) / found.values.item(column)


def _of_a_scatter(name: str, weights: Floats) -> dict[str, float]:
    """Return a scatter's standard error, which for skewed times is about 1 / sqrt(n), if small."""
    error = float(max(weights.sum(), 1) ** -0.5)
    return {name: error} if error < _LARGEST_ERROR else {}


def _of_stops(legs: Legs, service: Floats, model: Model, rounding: float) -> Model:
    times = np.maximum(legs.ends - np.maximum(legs.arrival, legs.opens), 0.0)
    weights = without_outliers(service[:, None], times)
    found = line_of_totals(service[:, None], times, weights)
    scatter = scatter_of(times, service * found.values, weights, rounding)
    errors = {"service": _share(found, 0)} if _is_told(found, 0) else {}
    errors |= _of_a_scatter("service_cv", weights)
    return replace(
        model, service=found.values.item(), service_cv=scatter, errors=model.errors | errors
    )


def _of_drives(legs: Legs, assumed: Model, is_speed_free: bool, rounding: float) -> Model:
    def drive_line(own: Legs, columns: Floats) -> tuple[Line, Floats]:
        times = own.arrival - own.begins
        weights = without_standstills(columns, times, rounding)
        return line_of_totals(columns, times, weights), weights

    def pace_of(own: Legs) -> tuple[float, float]:
        found = drive_line(own, np.column_stack([own.drives, own.length][not has_setup :]))[0]
        return found.values.item(-1), found.errors.item(-1)

    times = legs.arrival - legs.begins
    found, weights = drive_line(legs, np.column_stack([legs.drives, legs.length]))
    least = max(_LEAST_SETUP * np.average(times, weights=weights), 4 * found.errors[0])
    has_setup = bool(found.values[0] > least)
    spells = slow_spells(legs, pace_of) if is_speed_free else ()
    lengths = slowed(legs, spells)
    found, weights = drive_line(legs, np.column_stack([legs.drives, lengths][not has_setup :]))
    errors = _of_a_scatter("travel_cv", weights)
    if is_speed_free and _is_told(found, -1):
        pace, setup = found.values.item(-1), found.values.item(0) * has_setup
        errors["pace"] = _share(found, -1)
    else:
        pace, spells, lengths = assumed.pace, (), legs.length
        setup = max(float(np.average(times - pace * lengths, weights=weights)), 0.0)
    scatter = scatter_of(times, setup + pace * lengths, weights, rounding)
    return Model(None, pace, setup, 0.0, scatter, spells, errors, has_arrivals=True)


def _of_completions(
    legs: Legs, service: Floats, assumed: Model, is_speed_free: bool, rounding: float
) -> Model:
    """Tell stops from drives by how the gaps between completions grow with the distance.

    The legs give the pace, since stops and distance grow together in the totals of tours. The
    totals then give the service time: a late scan does not change them, and the long tours, whose
    couriers have the least slack, count the most.
    """
    weights = without_outliers(np.column_stack([service, legs.length]), legs.time)
    legs, service = legs[weights > 0], service[weights > 0]

    def pace_of(own: Legs) -> tuple[float, float]:
        found = line_of_totals(np.column_stack([own.stops, own.length]), own.time)
        return found.values.item(1), found.errors.item(1)

    spells = slow_spells(legs, pace_of) if is_speed_free else ()
    table = np.column_stack([service, slowed(legs, spells), legs.time])
    _, tours = np.unique(legs.tour, return_inverse=True)
    totals = np.column_stack([sums(tours, column) for column in table.T])
    found = line_of_totals(table[:, :2], legs.time)
    has_tours = len(totals) >= _LEAST_TOURS
    if has_tours and not _is_told(found, 1):
        found = line(totals[:, :2], totals[:, 2])
    errors = {"pace": _share(found, 1)} if is_speed_free and _is_told(found, 1) else {}
    pace = found.values.item(1) if errors else assumed.pace
    stops, lengths, times = (totals if has_tours else table).T
    rest = line(stops[:, None], times - pace * lengths)
    if is_speed_free and not errors and rest.values[0] == 0:
        # Driving alone would take too long at the assumed speed, so both shrink alike.
        planned = legs.planned.sum() / service.sum()
        scale = times.sum() / (planned * stops + pace * lengths).sum()
        pace, rest = pace * scale, Line(np.array([planned * scale]), np.array([np.inf]))
    # Whatever is wrong with the pace is in the service time too; if it is assumed, all of it.
    doubt = errors.get("pace", float(is_speed_free)) * pace * lengths.sum() / stops.sum()
    rest = Line(rest.values, np.hypot(rest.errors, doubt))
    errors |= {"service": _share(rest, 0)} if _is_told(rest, 0) else {}
    model = Model(rest.values.item(), pace, slow_spells=spells, errors=errors)
    return _with_scatter(model, legs, table, rounding)


def _with_scatter(model: Model, legs: Legs, table: Floats, rounding: float) -> Model:
    """A leg's variance is that of its stops and that of its drive, which grows with the length."""
    parts = table[:, :2] * [model.service, model.pace]
    columns = np.square(parts) / np.column_stack([legs.stops, np.maximum(legs.drives, 1)])
    misses = np.square(legs.time - parts.sum(axis=1)) - rounding
    sizes = np.maximum(columns.sum(axis=1), 1e-9)
    found = line(columns, misses, 1 / np.square(sizes))
    # Half of a variance's error goes into its root.
    if all(found.errors < np.maximum(2 * _LARGEST_ERROR * found.values, 0.005)):
        service, travel = np.sqrt(found.values).tolist()
        shares = (found.errors / np.maximum(2 * found.values, 1e-9)).tolist()
        errors = model.errors | dict(zip(("service_cv", "travel_cv"), shares, strict=True))
        return replace(model, service_cv=service, travel_cv=travel, errors=errors)
    both = float(np.sqrt(max(np.mean(misses / sizes), 0.0)))
    return replace(model, service_cv=both, travel_cv=both)
