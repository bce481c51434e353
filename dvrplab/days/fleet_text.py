"""A mixed fleet in words, the same in the terminal and in reports."""

from collections import Counter

from sim.log.state import State
from sim.model.instance import Instance


def type_names(day: Instance) -> list[str]:
    return [kind.name or f"type {number}" for number, kind in enumerate(day.vehicle_types, 1)]


def used_by_type(state: State) -> str:
    """Say how many of each type set off; nothing on a day with one type."""
    day = state.day
    if len(day.vehicle_types) == 1:
        return ""
    used = Counter(day.numbering.type_of(n - 1) for n, v in state.vehicles.items() if v.visits)
    return ", ".join(
        f"{name} {used[index]:,}" + ("" if kind.vehicles is None else f" of {kind.vehicles:,}")
        for index, (name, kind) in enumerate(zip(type_names(day), day.vehicle_types, strict=True))
    )
