"""The keys of vehicles, depots and prices. Each docstring is the help that editors show."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema

from dvrplab.scenario.changes import plain_key
from dvrplab.scenario.values import Amount, Number, Positive, Section, Time, Whole, listed, number
from sim import limits
from sim.model.streets import Profile


def _capacity(value: Any) -> float | dict[str, float]:
    if isinstance(value, list | tuple) or value == {}:
        raise ValueError("give a number, or name each unit, as {weight: 800, volume: 6}")
    if not isinstance(value, Mapping):
        if (amount := number(value)) < 1e-9:
            raise ValueError(f"it should be greater than 0, not {value}")
        return amount
    amounts = {str(unit): number(amount) for unit, amount in value.items()}
    if min(amounts.values()) < 0:
        raise ValueError("a capacity cannot be negative")
    return amounts


def _two_times(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f'give a first and a last time, as ["7:00", "15:00"], not {value!r:.60}')
    return value


_UNITS = {"type": "object", "additionalProperties": {"type": "number", "minimum": 0}}
Capacity = Annotated[
    float | dict[str, float],
    PlainValidator(_capacity),
    WithJsonSchema({"anyOf": [{"type": "number", "minimum": 1e-9}, _UNITS]}),
]
Name = Annotated[str, AfterValidator(plain_key)]
Period = Annotated[list[Time], BeforeValidator(_two_times)]


class VehicleCosts(Section):
    """The prices that a type of vehicle can have its own of."""

    per_vehicle: Amount | None = None
    """For each vehicle that is used."""
    per_owned_vehicle: Amount | None = None
    """For each vehicle in the fleet, used or not."""
    per_distance: Amount | None = None
    """For each km where the day has a clock; else for each unit of distance."""
    per_hour: Amount | None = None
    """From a vehicle's first departure to its last arrival."""
    per_driving_hour: Amount | None = None
    per_overtime_hour: Amount | None = None
    """For each hour that a vehicle is out after closing, on top of `per_hour`."""


class Break(Section):
    length: Positive
    between: Period
    """The earliest and the latest time for it to start."""


class Vehicles(Section):
    vehicles: Annotated[Whole, Field(ge=0, le=limits.VEHICLES)] | None = None
    """How many there are. With 0, the day runs without this type."""
    capacity: Capacity | None = None
    """A number, or one for each unit of load, as {weight: 800, volume: 6}."""
    speed: Positive | None = None
    """In km/h where the day has a clock; else distance per unit of time."""
    profile: Profile | None = None
    """Which of the streets in travel.streets it may use, and how fast."""
    reloads: bool | None = None
    """Whether a vehicle may come back to the depot and set off again."""
    returns: bool | None = None
    """If false, a route ends at its last stop."""
    depot: Name | None = None
    """The name of one of `depots`."""
    skills: Annotated[list[Name], BeforeValidator(listed)] | None = None
    """A vehicle serves an order only if it has every skill that the order needs."""
    shift: Period | None = None
    """When a vehicle may start, and when it must be back."""
    max_duration: Positive | None = None
    """The longest time from a vehicle's first loading or departure to its last arrival."""
    breaks: Annotated[list[Break], BeforeValidator(listed)] | None = None
    setup_time: Amount | None = None
    """The time to park and reach the door, paid once for stops in a row at one address."""
    costs: VehicleCosts | None = None
    """Prices that take the place of the day's."""


class Fleet(Vehicles):
    """Keys beside `types` hold for every type that does not give its own."""

    vehicles: Annotated[Whole, Field(ge=1, le=limits.VEHICLES)] | None = None
    types: dict[str, Vehicles] | None = None
    """Types of vehicle, by name."""

    def sections(self) -> Iterator[tuple[str, Vehicles]]:
        """Yield the fleet's own keys and then each type's, with their dotted key."""
        yield "fleet", self
        yield from ((f"fleet.types.{name}", keys) for name, keys in (self.types or {}).items())

    def units(self) -> tuple[str, ...]:
        """Return the units that capacities are given in, in order of first mention."""
        named = (keys.capacity for _, keys in self.sections() if isinstance(keys.capacity, dict))
        return tuple(dict.fromkeys(unit for capacity in named for unit in capacity))

    def gives(self, key: str) -> bool:
        return any(getattr(keys, key) is not None for _, keys in self.sections())


class Position(Section):
    lat: Number | None = None
    lon: Number | None = None
    x: Number | None = None
    y: Number | None = None


class Depot(Section):
    opens: Time | None = None
    closes: Time | None = None
    at: Position | None = None
    loading_time: Amount | None = None
    """How long a vehicle is loaded before each trip."""
    docks: Annotated[Whole, Field(ge=1, le=limits.VEHICLES)] | None = None
    """How many vehicles can be loaded at once. The others queue."""
