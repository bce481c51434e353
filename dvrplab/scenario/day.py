"""The instance that a scenario describes: its file's or a generated one, with its changes."""

import math
from dataclasses import replace
from functools import partial

from dvrplab.scenario.costs import with_costs
from dvrplab.scenario.depots import with_docks, with_hours, with_places
from dvrplab.scenario.doubts import insisted_on
from dvrplab.scenario.fleet import (
    notes_on_fleet,
    refuse_speed_without_effect,
    with_speed,
    with_types,
)
from dvrplab.scenario.generated import generated_orders, recipe_of, with_times_of_pairs
from dvrplab.scenario.past.checks import with_past
from dvrplab.scenario.past.generated import with_generated_past
from dvrplab.scenario.past.settings import with_past_as_today
from dvrplab.scenario.promise import (
    assumed_promise,
    note_on_promise,
    with_assumed_promise,
    with_promise,
)
from dvrplab.scenario.schema import GENERATED, Generate, Scenario
from dvrplab.scenario.times import share_of_day
from sim import generator, limits
from sim.errors import InputError
from sim.formats.reading import Reading
from sim.formats.split_pairs import pickup_name
from sim.model.instance import DEPOT_ID, Instance


def instance_of(scenario: Scenario, reading: Reading | None) -> Instance:
    promise = None
    if reading and scenario.instance:
        instance = with_past(reading.instance, reading, scenario)
        day = _from_file(scenario, replace(reading, instance=instance))
        if "promise" in reading.assumed:
            whole = reading.all_days and _as_changed(reading.all_days, scenario)
            promise = assumed_promise(day, whole, scenario)
        if promise:
            notes = [note for note in day.assumptions if not note.endswith("(promise).")]
            day = replace(day, assumptions=(*notes, note_on_promise(promise, day.clock)))
            day = with_assumed_promise(day, promise)
    else:
        town = reading if scenario.travel.streets else None
        day = with_past(_generated(scenario, town), reading, scenario)
        if scenario.forecast and scenario.forecast.history == GENERATED:
            day = with_generated_past(day, scenario, partial(_unmanned, town=town))
    # A file's releases can lie at any time before opening, or be absent.
    requests = (
        r if r.release >= day.opens else replace(r, release=day.opens) for r in day.requests
    )
    day = with_costs(replace(day, requests=tuple(requests)), scenario)
    all_days = reading.all_days if reading else None
    _refuse_loading_without_effect(all_days or day, scenario)
    day = _with_lateness(with_promise(day, scenario.promise), scenario, all_days)
    return with_past_as_today(day, scenario, _with_releases, promise)


def place_labels(day: Instance, reading: Reading | None) -> list[str] | None:
    """Return the label of each stop's place, if the day's log gave any."""
    if reading is None or not reading.places:
        return None
    known = {DEPOT_ID: DEPOT_ID, **reading.places}
    # Without a matrix, a repeat lies a little way from its original, and so at a place of its own.
    is_moved = day.travel.distances is None and day.travel.durations is None
    names = [
        pickup_name(request.id) if stop < partner else request.id
        for stop, (request, partner) in enumerate(zip(day.request_at, day.partners, strict=True))
    ]
    return [
        known.get(name, name if is_moved else known.get(generator.original_of(name), ""))
        for name in names
    ]


def _generated(scenario: Scenario, town: Reading | None) -> Instance:
    keys = scenario.generate or Generate()
    day = _unmanned(scenario, None, town)
    day = _with_fleet(day, scenario, notes := [*day.assumptions])
    if scenario.fleet.vehicles is None and not (scenario.fleet.types or day.has_pairs):
        day = day.with_vehicles(vehicles=generator.suitable_fleet(recipe_of(keys), day))
    return replace(day, assumptions=tuple(notes))


def _unmanned(scenario: Scenario, past_of: int | None, town: Reading | None) -> Instance:
    """Return a generated day before its fleet, so that every fleet is given the same windows."""
    keys = scenario.generate or Generate()
    recipe, seed = recipe_of(keys), scenario.seed if keys.seed is None else keys.seed
    day = _as_changed(generated_orders(scenario, keys, seed, town, past_of), scenario)
    day = _with_releases(with_hours(day, None, scenario, []), scenario)
    if day.has_pairs:
        return with_times_of_pairs(day, keys, seed)
    return generator.with_windows(day, recipe.window, seed) if recipe.window else day


def _from_file(scenario: Scenario, reading: Reading) -> Instance:
    usual = {key for key, value in reading.defaults.items() if getattr(scenario, key) == value}
    stated = set(scenario.stated_keys()) - usual
    notes = [f"{note} ({key})." for key, note in reading.assumed.items() if key not in stated]
    _ask_which_load(scenario, reading)
    day = _as_changed(reading.instance, scenario)
    all_days = reading.all_days and _as_changed(reading.all_days, scenario)
    day = _with_fleet(with_hours(day, all_days, scenario, notes), scenario, notes)
    notes += insisted_on(day, share_of_day(scenario.t_co, day, "t_co"), scenario, reading)
    if scenario.volume != 1:
        wanted = round(len(day.requests) * scenario.volume)
        limits.at_most(wanted, limits.REQUESTS, "requests", "volume")
        day = generator.with_volume(day, scenario.volume, scenario.seed)
    if scenario.redraw is not None:
        day = _with_releases(day, scenario)
    return replace(day, assumptions=(*day.assumptions, *notes))


def _ask_which_load(scenario: Scenario, reading: Reading) -> None:
    if reading.loads and scenario.fleet.gives("capacity"):
        names = " or ".join(f"'{name}'" for name in reading.loads)
        names += "" if "size" in reading.columns else ", or a number of orders"
        raise InputError(
            f"{scenario.instance}: is fleet.capacity in {names}? Name the column that counts as "
            "columns.size, or list those that do not in read.ignore."
        )


def _as_changed(day: Instance, scenario: Scenario) -> Instance:
    day = with_speed(_with_changes(day, scenario), scenario)
    travel = day.travel
    if travel.coordinates is None and travel.distances is None and travel.durations is not None:
        return replace(day, travel=replace(travel, distances=travel.durations * travel.speed))
    return day


def _with_fleet(day: Instance, scenario: Scenario, notes: list[str]) -> Instance:
    changed = with_types(with_docks(day, scenario), scenario)
    notes += [n for n in notes_on_fleet(changed, day, scenario) if n not in day.assumptions]
    return changed


def _refuse_loading_without_effect(day: Instance, scenario: Scenario) -> None:
    is_all_picked_up = day.requests and all(r.stops[0].kind == "pickup" for r in day.requests)
    if scenario.loading == "per_request" and is_all_picked_up:
        raise InputError(
            "loading: per_request has no effect, since no order comes from the depot; remove it"
        )


def _with_lateness(day: Instance, scenario: Scenario, all_days: Instance | None) -> Instance:
    if scenario.late_by is None:
        return day
    orders = (*day.orders, *(all_days.orders if all_days else ()))
    if scenario.late_by and not any(order.latest < math.inf for order in orders):
        raise InputError("late_by: has no effect, since no order has a window that ends; remove it")
    notes = day.assumptions
    if scenario.late_by and not (day.costs and day.costs.per_late_hour):
        notes += ("Lateness within late_by costs nothing (costs.per_late_hour).",)
    return replace(day, late_by=scenario.late_by, assumptions=notes)


def _with_changes(day: Instance, scenario: Scenario) -> Instance:
    travel = day.travel
    if travel.distances is not None and (scenario.rounding or scenario.travel.detour):
        raise InputError("`rounding` and `travel.detour` are for coordinates, not for a matrix")
    if scenario.fleet.speed:
        refuse_speed_without_effect(travel)
    travel = replace(
        travel,
        rounding=scenario.rounding or travel.rounding,
        detour=scenario.travel.detour or travel.detour,
    )
    if scenario.service_time is not None:
        day = day.with_orders(replace(order, service=scenario.service_time) for order in day.orders)
    return with_places(
        replace(day, travel=travel, loading=scenario.loading or day.loading), scenario
    )


def _with_releases(day: Instance, scenario: Scenario) -> Instance:
    keys = scenario.redraw or scenario.generate or Generate()
    t_co = share_of_day(scenario.t_co, day, "t_co")
    if keys.dod and not t_co:
        raise InputError(f"t_co: 0 leaves no time for the releases that dod {keys.dod:g} asks for")
    seed = scenario.seed if keys.seed is None else keys.seed
    return generator.with_releases(day, keys.arrivals, keys.dod, t_co, seed)
