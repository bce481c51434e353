"""The instance that a scenario describes: its file's or a generated one, with its changes."""

import math
from dataclasses import replace

from dvrplab.scenario.costs import with_costs
from dvrplab.scenario.doubts import insisted_on
from dvrplab.scenario.schema import Generate, Position, Scenario
from sim import generator, limits
from sim.clock import DAY, format_time, next_morning_if_before, parse_clock
from sim.default_hours import default_closing, default_opening
from sim.errors import InputError
from sim.formats.orders.places import fault_of
from sim.formats.reading import Reading
from sim.model.instance import DEPOT_ID, Instance
from sim.model.middle import middle_of
from sim.model.travel import Travel


def instance_of(scenario: Scenario, reading: Reading | None) -> Instance:
    day = _generated(scenario) if reading is None else _from_file(scenario, reading)
    # A file's releases can lie at any time before opening, or be absent.
    requests = (
        r if r.release >= day.opens else replace(r, release=day.opens) for r in day.requests
    )
    return with_costs(replace(day, requests=tuple(requests)), scenario)


def place_labels(day: Instance, reading: Reading | None) -> list[str] | None:
    """Return the label of each stop's place, if the day's log gave any."""
    if reading is None or not reading.places:
        return None
    known = {DEPOT_ID: DEPOT_ID, **reading.places}
    # Without a matrix, a repeat lies a little way from its original, and so at a place of its own.
    is_moved = day.travel.distances is None and day.travel.durations is None
    return [
        known.get(r.id, r.id if is_moved else known.get(generator.original_of(r.id), ""))
        for r in day.request_at
    ]


def share_of_day(moment: float | str, day: Instance, key: str) -> float:
    if not isinstance(moment, str):
        return moment
    share = (time_in_shift(moment, day, key) - day.opens) / day.day_length
    if not 0 <= share <= 1:
        hours = f"{format_time(day.opens, True)} to {format_time(day.closes, True)}"
        raise InputError(f"{key}: {moment} is outside the depot's hours, {hours}")
    return share


def _generated(scenario: Scenario) -> Instance:
    keys = scenario.generate or Generate()
    seed = scenario.seed if keys.seed is None else keys.seed
    limits.at_most(keys.requests * scenario.volume, limits.REQUESTS, "requests", "volume")
    widths = (min(keys.window), max(keys.window)) if keys.window else None
    recipe = generator.Recipe(keys.requests, keys.places, keys.sizes, keys.area, widths)
    day = generator.generate(replace(recipe, requests=round(keys.requests * scenario.volume)), seed)
    if isinstance(scenario.depot.opens, str) or isinstance(scenario.depot.closes, str):
        day = replace(day, clock=True).with_hours(
            opens=day.opens + 8 * 60, closes=day.closes + 8 * 60
        )
    day = _with_hours(with_fleet(_with_changes(day, scenario), scenario), None, scenario, [])
    if scenario.fleet.vehicles is None:
        vehicles = generator.suitable_fleet(recipe, day)
        day = day.with_vehicles(vehicles=vehicles)
    day = _with_releases(day, scenario)
    return generator.with_windows(day, widths, seed) if widths else day


def _from_file(scenario: Scenario, reading: Reading) -> Instance:
    stated = set(scenario.stated_keys())
    notes = [f"{note} ({key})." for key, note in reading.assumed.items() if key not in stated]
    _ask_which_load(scenario, reading)
    day = _as_changed(reading.instance, scenario)
    all_days = reading.all_days and _as_changed(reading.all_days, scenario)
    day = _with_hours(day, all_days, scenario, notes)
    notes += insisted_on(day, share_of_day(scenario.t_co, day, "t_co"), scenario, reading)
    if scenario.volume != 1:
        wanted = round(len(day.requests) * scenario.volume)
        limits.at_most(wanted, limits.REQUESTS, "requests", "volume")
        day = generator.with_volume(day, scenario.volume, scenario.seed)
    if scenario.redraw is not None:
        day = _with_releases(day, scenario)
    return replace(day, assumptions=(*day.assumptions, *notes))


def _ask_which_load(scenario: Scenario, reading: Reading) -> None:
    if reading.loads and scenario.fleet.capacity is not None:
        names = " or ".join(f"'{name}'" for name in reading.loads)
        names += "" if "size" in reading.columns else ", or a number of orders"
        raise InputError(
            f"{scenario.instance}: is fleet.capacity in {names}? Name the column that counts as "
            "columns.size, or list those that do not in read.ignore."
        )


def _as_changed(day: Instance, scenario: Scenario) -> Instance:
    day = with_fleet(_with_changes(day, scenario), scenario)
    travel = day.travel
    if travel.coordinates is None and travel.distances is None and travel.durations is not None:
        return replace(day, travel=replace(travel, distances=travel.durations * travel.speed))
    return day


def with_fleet(day: Instance, scenario: Scenario) -> Instance:
    changes, travel = scenario.fleet.model_dump(exclude_none=True), day.travel
    if (speed := changes.pop("speed", None)) is not None:
        travel = replace(travel, speed=speed / (60 if day.clock else 1))
    if travel.speed != day.travel.speed:
        _refuse_speed_without_effect(travel)
    return replace(day, travel=travel).with_vehicles(**changes)


def _refuse_speed_without_effect(travel: Travel) -> None:
    """Where durations are all that is known, the speed turns them into distances."""
    has_lengths = travel.distances is not None or travel.coordinates is not None
    if travel.durations is not None and has_lengths:
        raise InputError("fleet.speed: has no effect where a matrix gives the durations; remove it")


def _with_changes(day: Instance, scenario: Scenario) -> Instance:
    travel = day.travel
    if travel.distances is not None and (scenario.rounding or scenario.travel.detour):
        raise InputError("`rounding` and `travel.detour` are for coordinates, not for a matrix")
    if scenario.fleet.speed:
        _refuse_speed_without_effect(travel)
    travel = replace(
        travel,
        rounding=scenario.rounding or travel.rounding,
        detour=scenario.travel.detour or travel.detour,
    )
    if scenario.depot.at is not None:
        travel = with_depot_at(travel, scenario.depot.at)
    if scenario.service_time is not None:
        day = day.with_orders(replace(order, service=scenario.service_time) for order in day.orders)
    return replace(day, travel=travel, loading=scenario.loading or day.loading)


def with_depot_at(travel: Travel, at: Position) -> Travel:
    axes = ("lon", "lat") if travel.geographic else ("x", "y")
    given = at.model_dump(exclude_none=True)
    if travel.coordinates is None:
        raise InputError("depot.at: this day has no coordinates; its matrix places the depot")
    if given.keys() != set(axes):
        raise InputError(f"depot.at: this day's places need {{{axes[1]}: ..., {axes[0]}: ...}}")
    places = travel.coordinates.copy()
    places[0] = [given[axis] for axis in axes]
    others = places[1:] if len(places) > 1 else travel.coordinates  # all may be at the depot
    if travel.geographic and (fault := fault_of(places[0], middle_of(others, True))):
        raise InputError(f"depot.at: {fault}")
    return replace(travel, coordinates=places)


def _with_hours(
    day: Instance, all_days: Instance | None, scenario: Scenario, notes: list[str]
) -> Instance:
    """Default hours fit `all_days` where there are several, so that each has the same."""
    depot, fitted = scenario.depot, all_days or day
    if depot.opens is not None:
        day = day.with_hours(opens=_time_of(depot.opens, day, "depot.opens"))
    elif math.isinf(day.opens):
        day = day.with_hours(opens=default_opening(fitted))
        notes.append(f"The depot opens at {format_time(day.opens, day.clock)} (depot.opens).")
    if depot.closes is not None:
        closes = _time_of(depot.closes, day, "depot.closes")
        if isinstance(depot.closes, str) and closes < day.opens and closes < DAY / 2:
            closes += DAY
            notes.append(f"The depot closes on the next day, at {format_time(closes, True)}.")
        day = day.with_hours(closes=closes)
    elif math.isinf(day.closes):
        fitted, is_redrawn = fitted.with_hours(opens=day.opens), scenario.redraw is not None
        day = day.with_hours(closes=default_closing(fitted, for_new_releases=is_redrawn))
        notes.append(f"The depot closes at {format_time(day.closes, day.clock)} (depot.closes).")
    if day.day_length < 1e-3:
        first, last = (format_time(time, day.clock) for time in (day.opens, day.closes))
        raise InputError(f"depot: it closes at {last}, which is not after it opens at {first}")
    return day


def time_in_shift(value: float | str, day: Instance, key: str) -> float:
    """Read a time within the day, where 01:00 on a night shift is 25:00."""
    time = _time_of(value, day, key)
    is_night = isinstance(value, str) and time + DAY <= day.closes
    return next_morning_if_before(time, day.opens) if is_night else time


def _time_of(value: float | str, day: Instance, key: str) -> float:
    if isinstance(value, str) and not day.clock:
        raise InputError(
            f"{key}: {value} is a clock time, and this day has no clock; give a number"
        )
    if not isinstance(value, str) and day.clock and 0 < value <= 24:
        raise InputError(f"{key}: this day has a clock, so write {value:g} as a time such as 08:00")
    return parse_clock(value) or 0.0 if isinstance(value, str) else value


def _with_releases(day: Instance, scenario: Scenario) -> Instance:
    keys = scenario.redraw or scenario.generate or Generate()
    t_co = share_of_day(scenario.t_co, day, "t_co")
    if keys.dod and not t_co:
        raise InputError(f"t_co: 0 leaves no time for the releases that dod {keys.dod:g} asks for")
    seed = scenario.seed if keys.seed is None else keys.seed
    return generator.with_releases(day, keys.arrivals, keys.dod, t_co, seed)
