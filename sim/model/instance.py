"""A day's work: the requests, the depot's hours, the fleet and the roads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from sim.model.travel import Travel

DEPOT = 0
DEPOT_ID = "depot"

Loading = Literal["bulk", "per_request"]


@dataclass(frozen=True, slots=True)
class Request:
    """One order. Unloading takes `service` and must start between `earliest` and `latest`."""

    id: str
    size: float = 0.0
    service: float = 0.0
    release: float = 0.0
    earliest: float = -math.inf
    latest: float = math.inf


@dataclass(frozen=True, slots=True)
class Fleet:
    """Identical vehicles. `vehicles` is None, and `capacity` infinite, where there is no limit."""

    vehicles: int | None = None
    capacity: float = math.inf
    reloads: bool = True


@dataclass(frozen=True, eq=False)
class Instance:
    """The request at index i is at place i + 1 of `travel`. Ids are unique and never `depot`.

    With `clock`, times are minutes from midnight and distances are km. `assumptions` says, in
    words for the user, what was taken for granted where the input was silent.
    """

    name: str
    requests: tuple[Request, ...]
    travel: Travel
    opens: float
    closes: float
    fleet: Fleet = Fleet()
    loading: Loading = "bulk"
    clock: bool = False
    assumptions: tuple[str, ...] = ()

    @property
    def day_length(self) -> float:
        return self.closes - self.opens

    @cached_property
    def at(self) -> tuple[Request, ...]:
        """The request at each place, with the depot as one that takes no room and no time."""
        return (Request(DEPOT_ID, release=-math.inf), *self.requests)

    @cached_property
    def place_of(self) -> dict[str, int]:
        return {request.id: place for place, request in enumerate(self.at)}

    @cached_property
    def with_windows(self) -> int:
        """How many requests have a window that is narrower than the depot's hours."""
        return sum(r.earliest > self.opens or r.latest < self.closes for r in self.requests)

    def among(self, places: Sequence[int]) -> "Instance":
        """Return the day with the requests at these places alone, in the order given."""
        at = self.at
        requests = tuple([at[place] for place in places])
        return replace(self, requests=requests, travel=self.travel.among([DEPOT, *places]))
