"""Writing a scenario's day to a file."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.paths import PathLike
from dvrplab.scenario.day import place_labels
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.setup import gather, set_up
from sim.errors import InputError, InputWarning
from sim.files.saving import save
from sim.formats.registry import write_instance
from sim.model.fleet import VehicleType
from sim.model.instance import Instance


def generate(
    source: Source = None,
    settings: Settings = None,
    *,
    out: PathLike,
    seed: int | None = None,
    overwrite: bool = False,
) -> Path:
    """Write the day as .vrp (VRPTEST), .csv or .tsv (an order log), or .json (loses nothing)."""
    scenario, reading = gather(draft_of(source, settings, seed))
    path, instance = Path(out), set_up(scenario, reading).instance
    lost = [] if path.suffix.lower() == ".json" else _beyond_orders(instance)
    if path.suffix.lower() == ".vrp" and instance.has_pickups:
        raise InputError(
            f"{path}: VRPTEST holds no pairs or collections; write .csv or .json instead"
        )
    if path.suffix.lower() == ".vrp" and not instance.has_plain_fleet:
        raise InputError(
            f"{path}: VRPTEST holds one depot and a plain fleet alone; write .json instead"
        )
    with TemporaryDirectory() as folder:
        draft = Path(folder, path.name)
        try:
            write_instance(instance, draft, place_labels(instance, reading))
        except InputError as error:
            raise InputError(str(error).replace(str(draft), str(path))) from None
        content = draft.read_bytes()
    refuse_to_overwrite(path, overwrite or (path.is_file() and path.read_bytes() == content))
    save(path, content)
    if instance.costs and path.suffix.lower() != ".json":
        warnings.warn(_lost_prices(instance, path), InputWarning, stacklevel=2)
    if lost:
        problem = f"has no room for {' or '.join(lost)}, which a scenario must give again"
        warnings.warn(f"{path}: {problem}. A .json file keeps everything.", InputWarning, 2)
    return path


def _beyond_orders(day: Instance) -> list[str]:
    kind = day.vehicle_types[0]
    plain = VehicleType(kind.vehicles, kind.capacity, kind.reloads, kind.name, kind.depot)
    has = {
        "the types and rules of `fleet`": day.vehicle_types != (plain,),
        "further `depots`": len(day.depots) > 1,
        "`docks`": any(depot.docks for depot in day.depots),
        "`late_by`": day.late_by > 0,
    }
    return [what for what, holds in has.items() if holds]


def _lost_prices(day: Instance, path: Path) -> str:
    values = ""
    if day.has_values and path.suffix.lower() == ".vrp":
        values = ", nor for the values of orders"
    elif day.has_values:
        values = ", and its column `value` is read only if columns.value names it"
    return f"{path}: has no room for `costs`{values}. A .json file keeps everything."
