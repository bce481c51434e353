"""The keys of a scenario. Each docstring is the help that editors show."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from dvrplab.scenario.fleet_keys import Depot, Fleet, VehicleCosts
from dvrplab.scenario.study_keys import StudyKeys
from dvrplab.scenario.values import (
    Amount,
    Date,
    Moment,
    Number,
    Positive,
    Promise,
    Section,
    Share,
    Whole,
    listed,
)
from optim.registry import DEFAULT
from sim import limits
from sim.formats.numbers import DecimalMark
from sim.formats.reading import CoordinateUnit, DateOrder, DistanceUnit, DurationUnit, TimeUnit
from sim.generator import Arrivals, Kind, Places, Sizes
from sim.model.instance import Loading
from sim.model.policy import AfterCutOff, Commitment, Trigger
from sim.model.travel import Rounding
from sim.plausibility import Doubt

SCENARIO_VERSION = 1
EARLIER, GENERATED, NO_HISTORY = "earlier", "generated", "none"


class Releases(Section):
    dod: Share | None = None
    """The share of requests that is released before the cut-off; the rest are known at opening."""
    arrivals: Arrivals = "steady"
    """How releases are spread over time."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] | None = None
    """Fixes the day, so that the scenario's seed changes only the search and the disruptions."""


class Generate(Releases):
    kind: Kind | None = None
    """Deliveries from the depot, which is the default; or pairs, for couriers or of meals."""
    requests: Annotated[Whole, Field(ge=1, le=limits.REQUESTS)] = 150
    places: Places = "mixed"
    sizes: Sizes = "uniform"
    area: Positive = 50.0
    """The side of the square around the depot."""
    window: Annotated[list[Share], Field(max_length=2), BeforeValidator(listed)] = []
    """The width of time windows as a share of the day, or the least and the most."""
    loads: dict[str, Positive] | None = None
    """The mean load of a request in each unit, as {weight: 40, volume: 0.3}."""
    skills: dict[str, Share] | None = None
    """The share of requests that needs each skill, as {cold: 20%}."""
    restaurants: Annotated[Whole, Field(ge=1, le=limits.REQUESTS)] | None = None
    """How many a day of meals has."""
    preparation: Amount | None = None
    """The mean minutes from a meal's release until it can be picked up."""


class Forecast(Section):
    history: Annotated[str, Field(min_length=1)]
    """Past days: an order log, a run's log, a pattern of them, `earlier`, `generated` or `none`."""
    days: Annotated[Whole, Field(ge=1, le=366)] | None = None
    """How many of the most recent days are kept, or how many are generated."""
    volume: Annotated[Positive, Field(le=limits.REQUESTS)] | None = None
    """Scales the requests of the past days, in place of the scenario's `volume`."""
    generate: Generate | None = None
    """The keys in which generated past days differ from today. A `seed` gives another town."""

    @model_validator(mode="after")
    def _has_an_effect(self) -> Self:
        if self.generate is not None and self.history not in (GENERATED, NO_HISTORY):
            raise ValueError(f"`generate` has no effect unless `history` is {GENERATED}")
        return self

    @property
    def is_in_files(self) -> bool:
        return self.history not in (GENERATED, NO_HISTORY)


class Costs(VehicleCosts):
    """Prices, all in one currency. Without a clock, an hour is 60 units of time."""

    per_late_hour: Amount | None = None
    """For each hour that a service starts after its window."""
    per_waiting_hour: Amount | None = None
    """For each hour from a request's release to its service."""
    per_rejection: Amount | None = None
    """For each rejected request without a value of its own. At 0, serving comes first."""


class Roads(Section):
    distances: str | None = None
    """A matrix in CSV or .npy."""
    durations: str | None = None
    """A matrix in CSV or .npy."""
    osrm: str | None = None
    """A saved reply of OSRM's table service."""
    streets: str | None = None
    """An OpenStreetMap extract, as .osm.pbf or .osm."""
    distance_unit: DistanceUnit = "km"
    duration_unit: DurationUnit = "minutes"
    detour: Annotated[Number, Field(ge=1, le=100)] | None = None
    """How much longer roads are than straight lines."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.streets is not None and (self.has_matrix() or self.detour):
            raise ValueError("`streets` takes the place of a matrix and of `detour`; remove one")
        return self

    def has_matrix(self) -> bool:
        return bool(self.distances or self.durations or self.osrm)


class Columns(Section):
    id: str | None = None
    place: str | None = None
    """The label of each order's place in the matrices. Orders may share one."""
    lat: str | None = None
    lon: str | None = None
    x: str | None = None
    y: str | None = None
    release: str | None = None
    release_date: str | None = None
    """The date of ordering, where it stands apart from the time."""
    date: str | None = None
    size: str | None = None
    service: str | None = None
    window_start: str | None = None
    window_end: str | None = None
    window: str | None = None
    value: str | None = None
    """What rejecting each order costs. It is read only if named here, and needs `costs`."""
    loads: dict[str, str] | None = None
    """The column of each unit that a capacity is in, where its header is not the unit's name."""
    skills: str | None = None
    """The skills that each order needs, with commas or semicolons between them."""
    depot: str | None = None
    """The name of the depot that must serve each order. An empty cell is any."""
    vehicle: str | None = None
    """Who really served each order. `reconstruct` and `calibrate` read this and the next two."""
    done: str | None = None
    """When each order was really completed."""
    arrival: str | None = None
    """When the vehicle really got there."""
    pickup_done: str | None = None
    pickup_arrival: str | None = None
    delivery_done: str | None = None
    """Another name for done."""
    delivery_arrival: str | None = None
    """Another name for arrival."""
    pickup_place: str | None = None
    pickup_lat: str | None = None
    pickup_lon: str | None = None
    pickup_x: str | None = None
    pickup_y: str | None = None
    pickup_service: str | None = None
    pickup_window_start: str | None = None
    pickup_window_end: str | None = None
    pickup_window: str | None = None
    pickup_earliest: str | None = None
    """Another name for pickup_window_start."""
    pickup_latest: str | None = None
    """Another name for pickup_window_end."""
    delivery_place: str | None = None
    delivery_lat: str | None = None
    delivery_lon: str | None = None
    delivery_x: str | None = None
    delivery_y: str | None = None
    delivery_service: str | None = None
    delivery_window_start: str | None = None
    delivery_window_end: str | None = None
    delivery_window: str | None = None
    delivery_earliest: str | None = None
    """Another name for delivery_window_start."""
    delivery_latest: str | None = None
    """Another name for delivery_window_end."""


def _texts(value: Any) -> Any:
    return [str(item) if isinstance(item, bool | dt.date) else item for item in listed(value)]


def _doubts(value: Any) -> Any:
    return list(get_args(Doubt)) if value is True else [] if value is False else listed(value)


Texts = Annotated[list[str], Field(min_length=1), BeforeValidator(_texts)]


class Read(Section):
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    time_unit: TimeUnit | None = None
    """What times that are plain numbers count."""
    service_unit: DurationUnit | None = None
    """What the service times count, or their first part if they are written as 04:30."""
    coordinate_unit: CoordinateUnit | None = None
    """What x and y count."""
    timezone: str | None = None
    sheet: str | None = None
    where: dict[str, Texts] | None = None
    """Keeps only the rows that have this value, or one of these, in each column named."""
    ignore: Texts | None = None
    """Columns that play no part, whatever they are called."""


class RushHour(Section):
    begins: Moment = Field(alias="from")
    to: Moment
    speed: Annotated[Share, Field(ge=0.01)]
    """The share of the usual speed."""


class Disruptions(Section):
    travel_cv: Annotated[Amount, Field(le=10)] = 0.0
    """The standard deviation of a drive's duration, as a share of the planned one."""
    service_cv: Annotated[Amount, Field(le=10)] = 0.0
    """The same for unloading."""
    cancel_share: Share = 0.0
    breakdown_share: Share = 0.0
    repair_share: Share = 0.5
    """The share of breakdowns that are repaired; the others last the day."""
    repair_time: Share = 0.1
    """How long a repair takes, as a share of the day."""
    rush_hours: Annotated[list[RushHour], BeforeValidator(listed)] = []


class OptimizerKeys(Section):
    """Any other key is an option of the optimizer that is named."""

    model_config = ConfigDict(extra="allow")

    name: Any = DEFAULT
    evaluations: Annotated[Whole, Field(ge=1, le=10**12)] | None = None
    """The whole day's search budget. Results can be reproduced."""
    seconds: Positive | None = None
    """The whole day's budget in wall-clock time. Results cannot be reproduced."""

    @model_validator(mode="after")
    def _has_one_budget(self) -> Self:
        if self.evaluations is not None and self.seconds is not None:
            raise ValueError("give evaluations or seconds, not both")
        return self


class Scenario(StudyKeys):
    format_version: Literal[1] = 1
    description: str = ""

    instance: str | None = None
    """An order log, a benchmark file or a run's log: beside this file, or under $DVRPLAB_DATA."""
    generate: Generate | None = None
    """A generated day, in place of `instance`."""
    redraw: Releases | None = None
    """New release times for the instance."""
    volume: Annotated[Positive, Field(le=limits.REQUESTS)] = 1.0
    """Scales the number of requests, and leaves the fleet as it is."""
    date: Date | None = None
    """The day to take from an order log of several."""
    columns: Columns = Columns()
    read: Read = Read()
    insist: Annotated[list[Doubt], BeforeValidator(_doubts)] | None = None
    """Runs a day that looks implausible in these ways; `true` stands for all."""

    fleet: Fleet = Fleet()
    costs: Costs = Costs()
    depot: Depot = Depot()
    depots: dict[str, Depot] | None = None
    """Several depots by name, in place of `depot`."""
    travel: Roads = Roads()
    service_time: Amount | None = None
    rounding: Rounding | None = None
    loading: Loading | None = None
    promise: Promise | None = None
    """How long after its release a request's last stop must start at the latest; or `none`."""
    late_by: Amount | None = None
    """How far past its window a stop may be planned."""

    t_co: Moment = 0.5
    """The cut-off: a share of the day, or a clock time."""
    after_cut_off: AfterCutOff = "known_at_start"
    n_ts: Annotated[Whole, Field(ge=1, le=limits.SLICES)] = 40
    """The number of slices."""
    slice_length: Positive | None = None
    """The time from one plan to the next, in place of `n_ts`: minutes, on a day with a clock."""
    t_ac: Share = 0.04
    """The commitment buffer, as a share of the day."""
    commitment: Commitment = "latest"
    latency: Annotated[Amount, Field(le=limits.SLICES)] = 0.0
    """How long a plan takes to arrive, as a share of a slice."""
    replan_on: Annotated[list[Trigger], BeforeValidator(listed)] = []
    """What starts an epoch, besides the slices."""
    forecast: Forecast | None = None
    """Earlier days, from which an optimizer draws likely futures."""
    disruptions: Disruptions = Disruptions()

    optimizer: OptimizerKeys = OptimizerKeys()
    on_optimizer_error: Literal["stop", "insertion"] = "stop"
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1

    @model_validator(mode="after")
    def _has_one_day(self) -> Self:
        if self.instance is not None and self.generate is not None:
            raise ValueError("give `instance` or `generate`, not both")
        if self.slice_length is not None and "n_ts" in self.model_fields_set:
            raise ValueError("give `n_ts` or `slice_length`, not both")
        if self.redraw is not None and self.instance is None:
            raise ValueError("`redraw` needs an `instance`; a generated day takes generate.dod")
        if self.depots and (keys := self.depot.model_dump(exclude_none=True)):
            raise ValueError(
                f"give `depot` or `depots`, not both; move depot.{min(keys)} to each of `depots`"
            )
        return self

    def depot_sections(self) -> list[Depot]:
        """Return the keys of each depot, the first one first."""
        return list(self.depots.values()) if self.depots else [self.depot]

    def stated_keys(self) -> Iterator[str]:
        """Yield the keys that were given, and not left to their defaults, two levels deep."""
        for key in self.model_fields_set:
            yield key
            if isinstance(section := getattr(self, key), Section):
                yield from (f"{key}.{inner}" for inner in section.model_fields_set)
        if self.slice_length:
            yield "n_ts"
        if self.depots:
            yield from (f"depot.{key}" for key in self.depot_sections()[0].model_fields_set)
        if types := self.fleet.types:
            yield from ("fleet.vehicles", "fleet.capacity")  # each type has its own note on these
            if all(keys.speed for keys in types.values()):
                yield "fleet.speed"
