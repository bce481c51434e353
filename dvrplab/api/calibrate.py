"""Fitting a scenario to days that really happened."""

from pathlib import Path
from typing import Any

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.calibration.calibration import calibration_of, scenario_text
from dvrplab.paths import PathLike
from dvrplab.reports.calibration_page import calibration_page
from dvrplab.scenario.draft import Settings, Source, draft_of
from sim.errors import InputError
from sim.files.saving import save
from sim.garbage_collector import collecting_seldom


@collecting_seldom()
def calibrate(
    source: Source,
    settings: Settings = None,
    *,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> dict[str, Any]:
    """Fit the model to an order log with a vehicle and a completion time, or to its scenario.

    The result has `service_time`, `speed`, `detour` and the other figures, those of them that
    `cannot_be_told`, the `validation` on later days, and in `trust` what that comes to. `out` gets
    the scenario, and a file beside it that ends in .html gets the report.
    """
    draft = draft_of(source, settings)
    if out is None:
        return calibration_of(draft).result
    file = Path(out)
    if file.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{file}: a scenario's name must end in .yaml")
    page = file.with_suffix(".html")
    for path in (file, page):
        refuse_to_overwrite(path, overwrite)
    calibration = calibration_of(draft)
    save(file, scenario_text(calibration, draft, file.parent))
    save(page, calibration_page(calibration))
    return calibration.result | {"file": str(file), "report": str(page)}
