"""A scenario file to start from, with what was assumed spelt out as keys to change."""

import math
import os
from pathlib import Path
from typing import Any

import yaml

from dvrplab.scenario.changes import changed
from dvrplab.scenario.depots import keys_of
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.files import find_file, root_of
from dvrplab.scenario.schema import EARLIER, SCENARIO_VERSION, Scenario
from dvrplab.scenario.setup import MATRIX_KEYS, Setup
from sim.clock import format_time
from sim.file_names import escaped
from sim.formats.reading import Reading
from sim.model.instance import DEPOT, Instance

_ADVICE = """
# `dvrplab run` simulates this day. To compare cut-offs, add a line such as this one and use
# `dvrplab study`:
# sweep: {t_co: [0.5, 0.75, 1]}
"""


def starter_scenario(draft: Draft, setup: Setup, reading: Reading | None, folder: Path) -> str:
    day, scenario = setup.instance, setup.scenario

    def from_folder(name: str | None) -> str | None:
        return name and escaped(os.path.relpath(find_file(name, draft.folder), folder))

    files = {f"travel.{key}": from_folder(getattr(scenario.travel, key)) for key in MATRIX_KEYS}
    files["instance"] = from_folder(scenario.instance)
    if (forecast := scenario.forecast) and forecast.is_in_files and forecast.history != EARLIER:
        root = root_of(forecast.history, draft.folder)
        files["forecast.history"] = escaped(os.path.relpath(root / forecast.history, folder))
    keys: dict[str, Any] = {
        "format_version": SCENARIO_VERSION,
        "instance": files["instance"],
        "columns": dict(reading.columns) if reading and reading.columns else None,
        **_plain_fleet(day, scenario),
        **_assumed(setup, reading),
        **{key: getattr(scenario, key) for key in ("t_co", "after_cut_off", "n_ts", "t_ac")},
    }
    merged = changed(changed(changed({}, keys), draft.keys), {k: v for k, v in files.items() if v})
    text = yaml.safe_dump(merged, sort_keys=False, allow_unicode=True, default_flow_style=None)
    is_unlimited = day.numbering.size is None and len(day.vehicle_types) == 1
    limit = "# The fleet has no limit until you give fleet.vehicles.\n" * is_unlimited
    return limit + text + _ADVICE


def _plain_fleet(day: Instance, scenario: Scenario) -> dict[str, Any]:
    """Return each depot's hours, and the count and capacity of a fleet without types."""

    def spell(time: float) -> str | float:
        return format_time(time, clock=True, seconds=time % 1 > 0) if day.clock else time

    keys: dict[str, Any] = {}
    for depot in day.depots if scenario.depots or len(day.depots) == 1 else ():
        keys[keys_of(depot, scenario)[0]] = {
            "opens": spell(depot.opens),
            "closes": spell(depot.closes),
        }
    if len(day.vehicle_types) == 1 and not scenario.fleet.types:
        kind = day.vehicle_type
        keys["fleet.vehicles"] = kind.vehicles
        keys["fleet.capacity"] = (
            kind.capacity if kind.capacity < math.inf and not day.units else None
        )
    return keys


def _assumed(setup: Setup, reading: Reading | None) -> dict[str, Any]:
    day, travel = setup.instance, setup.instance.travel
    values: dict[str, Any] = {
        "fleet.speed": travel.speed * (60 if day.clock else 1),
        "travel.detour": travel.detour,
        "rounding": travel.rounding,
        "loading": day.loading,
        "service_time": day.order_at[-1].service,
        "replan_on": list(setup.policy.replan_on),
    }
    if len({stop.service for stop in day.stops[1:]}) > 1:  # only one end of a pair has its own
        del values["service_time"]
    if "fleet.speed" in setup.scenario.stated_keys() or travel.others:
        del values["fleet.speed"]
    if travel.coordinates is not None and not setup.scenario.depots:
        axes = ("lon", "lat") if travel.geographic else ("x", "y")
        values["depot.at"] = dict(zip(axes, travel.coordinates[DEPOT].tolist(), strict=True))
    return {key: value for key, value in values.items() if reading and key in reading.assumed}
