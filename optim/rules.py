"""A type of vehicle as optimizers see it, with its depot's hours folded in."""

from typing import NamedTuple

from sim.model.fleet import Break
from sim.model.instance import Instance


class Rules(NamedTuple):
    """It works from `opens` until `closes`. Infinity stands for no limit."""

    name: str
    depot: str
    opens: float
    closes: float
    capacity: float
    further_capacities: tuple[float, ...]
    reloads: bool
    returns: bool
    max_duration: float
    breaks: tuple[Break, ...]
    skills: frozenset[str]
    loading_time: float
    late_by: float
    setup_time: float


def rules_of(view: Instance) -> Rules:
    kind, depot = view.vehicle_type, view.depot
    return Rules(
        name=kind.name,
        depot=depot.name,
        opens=view.starts,
        closes=view.ends,
        capacity=kind.capacity,
        further_capacities=kind.further_capacities,
        reloads=kind.reloads,
        returns=kind.returns,
        max_duration=kind.max_duration,
        breaks=kind.breaks,
        skills=kind.skills,
        loading_time=depot.loading_time,
        late_by=view.late_by,
        setup_time=kind.setup_time,
    )
