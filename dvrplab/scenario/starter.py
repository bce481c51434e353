"""A scenario file to start from, with what was assumed spelt out as keys to change."""

import math
import os
from pathlib import Path
from typing import Any

import yaml

from dvrplab.scenario.changes import changed
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.files import find_file
from dvrplab.scenario.schema import SCENARIO_VERSION
from dvrplab.scenario.setup import MATRIX_KEYS, Setup
from sim.clock import format_time
from sim.file_names import escaped
from sim.formats.reading import Reading
from sim.model.instance import DEPOT

_ADVICE = """
# `dvrplab run` simulates this day. To compare cut-offs, add a line such as this one and use
# `dvrplab study`:
# sweep: {t_co: [0.5, 0.75, 1]}
"""


def starter_scenario(draft: Draft, setup: Setup, reading: Reading | None, folder: Path) -> str:
    day, scenario = setup.instance, setup.scenario

    def from_folder(name: str | None) -> str | None:
        return name and escaped(os.path.relpath(find_file(name, draft.folder), folder))

    def spell(time: float) -> str | float:
        return format_time(time, clock=True, seconds=time % 1 > 0) if day.clock else time

    files = {f"travel.{key}": from_folder(getattr(scenario.travel, key)) for key in MATRIX_KEYS}
    files["instance"] = from_folder(scenario.instance)
    keys: dict[str, Any] = {
        "format_version": SCENARIO_VERSION,
        "instance": files["instance"],
        "columns": dict(reading.columns) if reading and reading.columns else None,
        "depot": {"opens": spell(day.opens), "closes": spell(day.closes)},
        "fleet.vehicles": day.vehicle_type.vehicles,
        "fleet.capacity": day.vehicle_type.capacity
        if math.isfinite(day.vehicle_type.capacity)
        else None,
        **_assumed(setup, reading),
        **{key: getattr(scenario, key) for key in ("t_co", "after_cut_off", "n_ts", "t_ac")},
    }
    merged = changed(changed(changed({}, keys), draft.keys), {k: v for k, v in files.items() if v})
    text = yaml.safe_dump(merged, sort_keys=False, allow_unicode=True, default_flow_style=None)
    limit = "# The fleet has no limit until you give fleet.vehicles.\n" * (
        not day.vehicle_type.vehicles
    )
    return limit + text + _ADVICE


def _assumed(setup: Setup, reading: Reading | None) -> dict[str, Any]:
    day, travel = setup.instance, setup.instance.travel
    values: dict[str, Any] = {
        "fleet.speed": travel.speed * (60 if day.clock else 1),
        "travel.detour": travel.detour,
        "rounding": travel.rounding,
        "loading": day.loading,
        "service_time": day.order_at[-1].service,
    }
    if travel.coordinates is not None:
        axes = ("lon", "lat") if travel.geographic else ("x", "y")
        values["depot.at"] = dict(zip(axes, travel.coordinates[DEPOT].tolist(), strict=True))
    return {key: value for key, value in values.items() if reading and key in reading.assumed}
