"""Reading the files of a scenario: the instance, which may be a log, and its road matrices."""

import json
from dataclasses import replace
from pathlib import Path

from dvrplab.scenario.files import find_file, is_log
from dvrplab.scenario.optimizers import is_safe
from dvrplab.scenario.pair_roads import with_matrices_for_pairs
from dvrplab.scenario.past.files import date_of_log
from dvrplab.scenario.past.reading import read_past
from dvrplab.scenario.roads import with_matrices
from dvrplab.scenario.schema import Scenario
from sim.clock import next_morning_if_before, parse_clock
from sim.default_hours import extremes
from sim.errors import InputError
from sim.formats.orders.needs import load_roles
from sim.formats.reading import ORDER_LOG, Hints, Listing, Reading
from sim.formats.registry import read_instance
from sim.generator import Recipe, generate
from sim.log.reader import LogReader
from sim.model.instance import DEPOT_ID
from sim.model.policy import Policy

POLICY_KEYS = tuple(Policy.__dataclass_fields__)
_INPUT_KEYS = {"instance", "date", "columns", "read", "travel", "depot", "depots"}
_FOR_ORDER_LOGS = ("columns", "date", "where", "ignore", "service_unit", "coordinate_unit")
_OTHER_NAMES = {
    f"{end}_{alias}": f"{end}_{role}"
    for end in ("pickup", "delivery")
    for alias, role in (("earliest", "window_start"), ("latest", "window_end"))
}


def input_keys(scenario: Scenario) -> str:
    """Return, as JSON, a scenario that has only what bears on reading its files."""
    keys = scenario.model_dump(mode="json", include=_INPUT_KEYS)
    capacity = dict.fromkeys(scenario.fleet.units(), 1) or None
    keys["fleet"] = {"capacity": capacity, "skills": _skills_of(scenario)}
    keys["insist"] = ["depot_service"] if _ignores_depot_service(scenario) else None
    if scenario.forecast and scenario.forecast.is_in_files:
        keys["forecast"] = scenario.forecast.model_dump(include={"history", "days"})
    if scenario.travel.streets:
        types = {
            name: {"profile": own.profile} for name, own in (scenario.fleet.types or {}).items()
        }
        keys["fleet"] |= {"profile": scenario.fleet.profile, "types": types or None}
        keys["generate"] = scenario.generate and {"area": scenario.generate.area}
    return json.dumps(keys)


def hints_of(scenario: Scenario) -> Hints:
    depots, units = scenario.depot_sections(), scenario.fleet.units()
    opens, closes = (
        [parse_clock(t) or 0.0 if isinstance(t, str) else t for t in times if t is not None]
        for times in ([keys.opens for keys in depots], [keys.closes for keys in depots])
    )
    first = min(opens, default=None)
    hints = Hints(
        date=None if scenario.date == "all" else scenario.date,
        opens=first,
        closes=max(closes, key=lambda t: next_morning_if_before(t, first or 0), default=None),
        has_matrix=scenario.travel.has_matrix(),
        units=units,
        skills=_skills_of(scenario),
        depots=tuple(scenario.depots or (DEPOT_ID,)),
        has_loading_time=not _ignores_depot_service(scenario),
        **scenario.read.model_dump(exclude_none=True),
    )
    columns, roles = scenario.columns.model_dump(exclude_none=True), load_roles(hints)
    for unit, header in columns.pop("loads", {}).items():
        if unit not in roles:
            raise InputError(
                f"columns.loads.{unit}: has no effect, since no capacity is in this unit. Give "
                f"one, as fleet.capacity: {{{unit}: ...}}"
            )
        if columns.setdefault(roles[unit], header) != header:
            raise InputError(f"columns.size: columns.loads.{unit} takes its place; remove it")
    for alias, role in _OTHER_NAMES.items():
        if alias in columns and columns.setdefault(role, header := columns.pop(alias)) != header:
            raise InputError(f"columns.{alias}: is another name for columns.{role}; give one")
    return replace(hints, columns=columns)


def _skills_of(scenario: Scenario) -> tuple[str, ...] | None:
    skills = {skill for _, keys in scenario.fleet.sections() for skill in keys.skills or ()}
    return tuple(sorted(skills)) if scenario.fleet.gives("skills") else None


def _ignores_depot_service(scenario: Scenario) -> bool:
    return "depot_service" in (scenario.insist or ())


def read_inputs(scenario: Scenario, folder: Path) -> Reading | None:
    """Return what the files say; None for a generated day that needs none."""
    hints = hints_of(scenario)
    _refuse_units_without_matrices(scenario)
    reading = _read_today(scenario, folder, hints)
    if scenario.forecast and scenario.forecast.is_in_files:
        # A generated day has a stand-in, as it has on streets.
        reading = reading or Reading(generate(Recipe(requests=1), 0), "generated day", {})
        reading = replace(reading, past=read_past(reading, scenario, folder, hints))
    return reading


def _read_today(scenario: Scenario, folder: Path, hints: Hints) -> Reading | None:
    has_past = scenario.forecast and scenario.forecast.is_in_files
    own = Hints(date=hints.date) if has_past else hints  # the rest may be meant for past days
    if scenario.instance is None:
        if hints.has_matrix:
            raise InputError("travel: a matrix needs an `instance` whose places it connects")
        _refuse_keys_of_order_logs(own, "this day is generated")
        if scenario.travel.streets:
            from dvrplab.scenario.generated_streets import read_town

            return read_town(scenario, folder)
        return None
    path = find_file(scenario.instance, folder)
    reading = _from_log(path) if is_log(path) else read_instance(path, hints)
    if reading.kind != ORDER_LOG:
        _refuse_keys_of_order_logs(own, f"{path} is a {reading.kind} file")
    if hints.has_matrix:
        has_pairs = (reading.all_days or reading.instance).has_pairs
        has_ends = has_pairs or "pickup_place" in reading.columns
        laid_over = with_matrices_for_pairs if has_ends else with_matrices
        reading = laid_over(reading, scenario, folder, hints)
    if scenario.travel.streets:
        from dvrplab.scenario.streets import with_streets  # SciPy is slow to import

        reading = with_streets(reading, scenario, folder)
    # A study sends the reading along with each run, so the other days are cut down to what counts.
    all_days = reading.all_days and extremes(reading.all_days)
    return replace(reading, all_days=all_days, listing=Listing(), place_columns=())


def _refuse_keys_of_order_logs(hints: Hints, reason: str) -> None:
    for name in _FOR_ORDER_LOGS:
        if getattr(hints, name):
            key = name if name in Scenario.model_fields else f"read.{name}"
            raise InputError(f"{key}: is for order logs, and {reason}; remove it")


def _refuse_units_without_matrices(scenario: Scenario) -> None:
    """OSRM's own units may be stated too, though its reply is always read in them."""
    roads = scenario.travel
    for key, matrix, harmless in (
        ("distance_unit", "distances", ("km", roads.osrm and "m")),
        ("duration_unit", "durations", ("minutes", roads.osrm and "seconds")),
    ):
        if getattr(roads, key) not in harmless and not getattr(roads, matrix):
            raise InputError(
                f"travel.{key}: has no effect without a matrix in travel.{matrix}. An order log's "
                "own units are read.coordinate_unit, read.time_unit and read.service_unit."
            )


def _from_log(path: Path) -> Reading:
    """Take a log's requests, with its settings as the defaults."""
    log = LogReader(path)
    logged = log.header["scenario"]
    defaults = {key: logged[key] for key in (*POLICY_KEYS, "disruptions", "seed") if key in logged}
    reading = Reading(log.instance, "log", defaults, date=date_of_log(log))
    if is_safe(logged.get("optimizer")):
        return replace(reading, defaults=defaults | {"optimizer": logged["optimizer"]})
    note = "The default optimizer takes the place of the log's, which runs only if named again"
    return replace(reading, assumed={"optimizer": note})
