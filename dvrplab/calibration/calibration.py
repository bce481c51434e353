"""From the days of an order log to a fitted scenario, and how far to trust it."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dvrplab.calibration.fitting import LEAST_LEGS, fit
from dvrplab.calibration.legs import History, Legs, has_free_speed
from dvrplab.calibration.model import Model
from dvrplab.calibration.operation import fleet_of, hours_of
from dvrplab.calibration.validation import Validation, validate
from dvrplab.calibration.wording import description, trust
from dvrplab.days.observed.findings import Findings
from dvrplab.days.observed.reconstruction import has_assumed_hours, refuse_misread_completions
from dvrplab.days.observed.sources import RealDay, real_days
from dvrplab.days.observed.tours import tours_of
from dvrplab.scenario.depots import keys_of
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.setup import setup_on
from dvrplab.scenario.starter import starter_scenario
from sim.clock import HOUR, format_time
from sim.errors import InputError
from sim.log.events import Finding

# The fit that is tested knows this share of the days, and is tested on those after them.
_SHARE_FITTED = 2 / 3
_FIGURES = {"service": "service_time", "pace": "speed", "service_cv": "service_cv"}
_FIGURES |= {"travel_cv": "travel_cv"}
_FITTED_KEYS = ("service_time", "fleet.speed", "fleet.vehicles", ".opens", ".closes")
_ADVICE = """
# `dvrplab study` runs every day of this scenario. To set a smaller fleet against what really
# happened, add lines such as these:
# baseline: real
# sweep: {{fleet.vehicles: [{fewer}, {vehicles}]}}
"""


class Calibration(NamedTuple):
    """`result` is what `--json` prints. `day` is the first, and stands for all."""

    result: dict[str, Any]
    validation: Validation | None
    day: RealDay


def calibration_of(draft: Draft) -> Calibration:
    """The scenario gets the fit to all days. The tested one knows only the earlier days."""
    first, dates, history, findings = _read(draft)
    day, legs, tours = first.instance, history.legs(), history.tours
    is_free, kind = has_free_speed(day.travel), day.vehicle_type
    speed = day.travel.speed * kind.speed_factor
    assumed = Model(None, 1 / speed if is_free else 1.0, kind.setup_time)
    if (model := fit(legs, assumed, is_speed_free=is_free)) is None:
        raise InputError(
            f"{first.scenario.instance}: has too little to fit. It needs at least {LEAST_LEGS} "
            "completions that follow another of the same vehicle within an hour, with the order "
            "already known and its window open."
        )
    known = dates[: max(round(_SHARE_FITTED * len(dates)), 1)]
    is_known = np.isin([tour.date for tour in tours], known)[legs.tour.astype(int)]
    early = None if is_known.all() else fit(legs[is_known], assumed, is_speed_free=is_free)
    validation = validate(legs[~is_known], tours, early, assumed) if early else None
    result = {
        "name": day.name,
        "clock": day.clock,
        "days": len(dates),
        "tours": len(tours),
        "legs": len(legs),
        **_figures(model, legs, first),
        **_operation(model, legs, history, first),
        "validation": None,
        "findings": findings,
        "assumptions": [
            note for note in day.assumptions if not note.removesuffix(").").endswith(_FITTED_KEYS)
        ],
    }
    if early and validation:
        result["validation"] = {
            "days_fitted": len(known),
            "days_tested": len(dates) - len(known),
            "first_day_tested": dates[len(known)],
            "fit": _figures(early, legs[is_known], first),
            **validation.figures,
        }
    result |= {"description": description(result), "trust": trust(result)}
    return Calibration(result, validation, first)


def _read(draft: Draft) -> tuple[RealDay, list[str], History, list[Finding]]:
    first, dates, history, findings = None, [], History(), Findings()
    faults: dict[str, str] = {}
    completed = 0
    for real in real_days(draft):
        if not isinstance(real, RealDay):
            faults[real[0]] = real[1]
            continue
        tours = tours_of(real, until_closing=True)
        findings.include(tours.findings)
        history.add(real.date, tours)
        first, completed = first or real, completed + real.completions
        dates.append(real.date)
    if first is None:
        raise InputError(next(iter(faults.values())))
    found = findings.listed(until_closing=True)
    refuse_misread_completions(first, found, completed)
    for date, fault in list(faults.items())[:1]:
        text = (
            f"Days that cannot be read, and are left out: {len(faults):,}; first, {date}: {fault}"
        )
        found.append(Finding(kind="unreadable_day", count=len(faults), text=text, requests=[]))
    return first, dates, history, found


def _rounded(figure: float) -> float:
    return float(f"{figure:.3g}")


def _figures(model: Model, legs: Legs, real: RealDay) -> dict[str, Any]:
    day, travel = real.instance, real.instance.travel
    speed = (HOUR if day.clock else 1) / model.pace
    return {
        "service_time": _rounded(model.serving(legs).sum() / legs.stops.sum()),
        "speed": _rounded(speed) if has_free_speed(travel) else None,
        "detour": travel.detour if travel.distances is None else None,
        "setup_time": _rounded(model.setup),
        "service_cv": round(model.service_cv, 3),
        "travel_cv": round(model.travel_cv, 3),
        "rush_hours": [
            {"from": begins, "to": ends, "speed": max(round(1 / slowness, 2), 0.01)}
            for begins, ends, slowness in model.slow_spells
        ],
        "keeps_service_times": model.service is None,
        "has_arrivals": model.has_arrivals,
        "standard_errors": {
            _FIGURES[name]: model.errors[name]
            for name in ("service", "pace")
            if name in model.errors
        },
        "cannot_be_told": [
            *(figure for name, figure in _FIGURES.items() if name not in model.errors),
            *(["detour"] if travel.distances is None else []),
        ],
    }


def _operation(model: Model, legs: Legs, history: History, real: RealDay) -> dict[str, Any]:
    """Hours and a fleet that the scenario or the file gives are facts, and they stay."""
    day, service = real.instance, model.serving(legs).sum() / legs.stops.sum()
    hours = dict(zip(("opens", "closes"), hours_of(history.tours, model, service), strict=True))
    given = {key: getattr(day, key) for key in hours if not has_assumed_hours(real, key)}
    if (hours | given)["closes"] <= (hours | given)["opens"]:
        given = {"opens": day.opens, "closes": day.closes}
    usual, least, most = fleet_of(history.tours)
    if day.vehicle_type.vehicles:
        given["vehicles"] = day.vehicle_type.vehicles
    return {**hours, "vehicles": usual, **given, "given": [*given], "vehicles_seen": [least, most]}


def scenario_text(calibration: Calibration, draft: Draft, folder: Path) -> str:
    """Return the scenario as YAML, with its files as they are found from `folder`."""
    found, (_, scenario, reading, day) = calibration.result, calibration.day
    opens, closes, name = found["opens"], found["closes"], day.vehicle_type.name
    own = (scenario.fleet.types or {}).get(name)
    fleet, depot = f"fleet.types.{name}" if own else "fleet", keys_of(day.depot, scenario)[0]

    def spelt(time: float) -> str | float:
        return format_time(time, True, seconds=time % 1 > 0) if day.clock else time

    def moment(time: float) -> str | float:
        time = min(max(time, opens), closes)
        return spelt(time) if day.clock else (time - opens) / (closes - opens)

    keys = {
        "service_time": None if found["keeps_service_times"] else found["service_time"],
        f"{fleet if own and own.speed else 'fleet'}.speed": found["speed"],
        f"{fleet}.setup_time": found["setup_time"] or None,
        "disruptions.service_cv": min(found["service_cv"], 10),
        "disruptions.travel_cv": min(found["travel_cv"], 10),
        "commitment": scenario.commitment,
    }
    keys["disruptions.rush_hours"] = [
        spell | {"from": moment(spell["from"]), "to": moment(spell["to"])}
        for spell in found["rush_hours"]
        if spell["from"] < closes and spell["to"] > opens
    ] or None
    keys |= {f"{depot}.{key}": spelt(found[key]) for key in ("opens", "closes")}
    if "vehicles" not in found["given"]:
        keys[f"{fleet}.vehicles"] = found["vehicles"]
    setup = setup_on(day, scenario.model_copy(update={"forecast": draft.validated().forecast}))
    setup = replace(setup, instance=day.with_vehicles(vehicles=found["vehicles"]))
    advice = _ADVICE.format(fewer=math.ceil(found["vehicles"] / 2), vehicles=found["vehicles"])
    return starter_scenario(draft.changed(keys), setup, reading, folder, advice)
