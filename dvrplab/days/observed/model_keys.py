"""The travel and service model under which the rest of a real day is simulated."""

from typing import Any

from dvrplab.paths import PathLike
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.times import time_in_shift
from sim.clock import HOUR, format_time
from sim.errors import InputError
from sim.model.disruptions import Disruptions
from sim.model.instance import Instance


def model_keys(file: PathLike, day: Instance) -> dict[str, Any]:
    """Return a scenario's speed, service time and disruptions, as settings for a fork of a day."""
    scenario = draft_of(file).validated()
    speed, chances = scenario.fleet.speed, scenario.disruptions
    if speed is None and scenario.service_time is None:
        raise InputError(
            f"{file}: has neither fleet.speed nor service_time. Give a scenario that does, as "
            "`dvrplab calibrate` writes."
        )
    if speed and scenario.travel.detour:  # the past was measured with the day's own detour
        speed *= day.travel.detour / scenario.travel.detour

    def share(moment: float | str) -> float:
        if not isinstance(moment, str):
            return moment
        time = time_in_shift(moment, day, "disruptions.rush_hours")
        return min(max((time - day.opens) / day.day_length, 0.0), 1.0)

    spells = [(share(s.begins), share(s.to), s.speed) for s in chances.rush_hours]
    keys = {
        "service_time": scenario.service_time,
        "fleet.speed": speed,
        "fleet.setup_time": scenario.fleet.setup_time,
        "disruptions": chances.model_dump(exclude={"rush_hours"})
        | {"rush_hours": [{"from": a, "to": b, "speed": s} for a, b, s in spells if a < b]},
    }
    return {key: value for key, value in keys.items() if value is not None}


def model_in_words(day: Instance, chances: Disruptions) -> str:
    travel, minutes = day.travel, " min" * day.clock
    services = {stop.service for stop in day.stops[1:]}
    parts = [f"{min(services):.3g}{minutes} a stop" if len(services) == 1 else "each stop's time"]
    if setup := day.vehicle_types[0].setup_time:
        parts.append(f"{setup:.3g}{minutes} to set up")
    if travel.durations is not None and travel.profile is None:
        parts.append("the durations of its matrix")
    else:
        speed = f"{travel.speed * HOUR:.3g} km/h" if day.clock else f"speed {travel.speed:.3g}"
        is_longer = travel.distances is None and travel.detour != 1
        parts.append(speed + f" on roads {travel.detour:g} times the straight line" * is_longer)
    scatter = (
        f"a scatter of {chances.service_cv:.0%} in stops and {chances.travel_cv:.0%} in drives"
    )
    parts.append(scatter if chances.service_cv or chances.travel_cv else "no scatter")
    for begins, ends, share in chances.rush_hours:
        hours = (format_time(day.opens + at * day.day_length, day.clock) for at in (begins, ends))
        parts.append(f"{share:.0%} of that speed from {' to '.join(hours)}")
    return ", ".join(parts)
